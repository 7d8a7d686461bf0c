"""What a test of a wall's own campaign is worth: errors and coverage with 0 to 3 of them, on the same walls."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.folds import Fold, Positions, campaign_groups, training_positions
from cmw_ml.learning.models import ANCHORED
from cmw_ml.learning.models.anchor import Local
from cmw_ml.learning.models.catalogue import Recipe
from cmw_ml.learning.models.encoding import own_estimator, own_matrix
from cmw_ml.learning.parallel import run_all
from cmw_ml.quantities import Floats

MOST_TESTS = 3
COLUMNS = ("model", "local_tests", "mae", "coverage", "walls")
#: The anchored model; the same with no database, as `cmw-ml calibrate` gives it; and two plain baselines.
CONTENDERS = (ANCHORED, "anchored_no_database", "scaled_formula", "mean")
_DRAWS = 12


def value_of_local_tests(
    walls: pd.DataFrame, recipe: Recipe, folds: Sequence[Fold], level: float = 0.9, seed: int = 0, jobs: int = -1
) -> pd.DataFrame:
    """Return the MAE and the coverage of each contender, for each number of local tests.

    Each campaign is left out of the fit, and then a few of its walls help to predict its other walls.
    Only campaigns with more than `MOST_TESTS` walls take part, so that every row scores the same walls.
    `coverage` is blank for a baseline, which has no interval.
    """
    X = recipe.matrix(walls)
    y = recipe.observed(walls)
    groups = campaign_groups(walls)
    in_large_campaign = np.bincount(groups)[groups] > MOST_TESTS
    tasks = [(recipe, X, y, groups, fold.test, level, seed) for fold in folds if in_large_campaign[fold.test].any()]
    if not tasks:
        return pd.DataFrame(columns=list(COLUMNS))
    rows = []
    for fold_rows in run_all(_fold, tasks, "Local tests", jobs):
        rows += fold_rows
    trials = pd.DataFrame(rows, columns=["model", "local_tests", "wall", "error", "covered"])
    by_wall = trials.groupby(["model", "local_tests", "wall"]).mean()
    table = by_wall.groupby(["model", "local_tests"]).agg(
        mae=("error", "mean"), coverage=("covered", "mean"), walls=("error", "size")
    )
    return table.reindex(CONTENDERS, level="model").reset_index()


def _fold(
    recipe: Recipe, X: Floats, y: Floats, groups: Positions, left_out: Positions, level: float, seed: int
) -> list[tuple[str, int, int, float, float]]:
    """Return a row for each prediction on one fold: contender, number of tests, wall, error, and whether covered."""
    train = training_positions(len(y), left_out)
    fitted = recipe.fit(X[train], y[train], groups=groups[train])
    model = own_estimator(fitted)
    X = own_matrix(fitted, X)
    on_database = Local.on_model(model)
    frame = model.frame_
    rows = []
    for campaign in np.unique(groups[left_out]):
        random = np.random.default_rng([seed, campaign])
        members = random.permutation(np.flatnonzero(groups == campaign))
        for tests, others in _draws(members):
            # With no local test, the mean is the database's and the formula is not scaled.
            has_tests = len(tests) > 0
            mean_strength = y[tests].mean() if has_tests else y[train].mean()
            predictions: dict[str, tuple[Floats, Floats | float]] = {
                ANCHORED: _judge(on_database, X, y, tests, others, level),
                "mean": (np.full(len(others), mean_strength), np.nan),
            }
            if frame.formula:
                shift = frame.target(X[tests], y[tests]).mean() if has_tests else 0.0
                predictions["scaled_formula"] = (np.exp(frame.log_anchor(X[others]) + shift), np.nan)
            if frame.formula in FORMULAS and has_tests:
                inputs = FORMULAS[frame.formula].inputs
                X_formula = X[:, [frame.columns.index(name) for name in inputs]]
                on_formula = Local.on_formula(inputs, X_formula[tests], y[tests], frame.formula)
                predictions["anchored_no_database"] = _judge(on_formula, X_formula, y, tests, others, level)
            for name, (predicted, covered) in predictions.items():
                errors = np.abs(predicted - y[others])
                covered_by_wall = np.broadcast_to(covered, len(others))
                for wall, error, is_covered in zip(others, errors, covered_by_wall, strict=True):
                    rows.append((name, len(tests), wall, error, is_covered))
    return rows


def _judge(
    local: Local, X: Floats, y: Floats, tests: Positions, others: Positions, level: float
) -> tuple[Floats, Floats]:
    """Return the predictions, and 1 for each wall whose strength lies inside its interval."""
    mixture = local.distribution(X[tests], y[tests], X[others])
    probability_below = mixture.below(np.log(y[others]))
    covered = np.abs(probability_below - 0.5) <= level / 2
    return np.exp(mixture.mean), covered.astype(float)


def _draws(members: Positions) -> Iterator[tuple[Positions, Positions]]:
    """Yield pairs of the local tests and the walls to predict.

    The tests rotate through the shuffled campaign, so that the walls take turns as tests.
    """
    if len(members) <= MOST_TESTS:
        return
    yield members[:0], members
    for start in np.unique(np.arange(_DRAWS) * len(members) // _DRAWS):
        turned = np.roll(members, -start)
        for size in range(1, MOST_TESTS + 1):
            yield turned[:size], turned[size:]
