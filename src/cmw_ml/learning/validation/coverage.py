"""How often the intervals hold for walls that neither the model nor its calibration saw."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.learning.folds import MIN_TRAINING_WALLS, Fold, campaign_groups
from cmw_ml.learning.models.catalogue import Recipe
from cmw_ml.learning.parallel import run_all
from cmw_ml.learning.validation.cross_validation import predict_left_out
from cmw_ml.learning.validation.intervals import TooFewWalls, interval_factors, log_ratios, scaled
from cmw_ml.learning.validation.scores import target_of
from cmw_ml.quantities import TARGET, Floats


def outer_intervals(
    walls: pd.DataFrame, recipe: Recipe, folds: Sequence[Fold], predicted: Floats, level: float, jobs: int = -1
) -> pd.DataFrame:
    """Return each wall's interval by this one model, fitted and calibrated without the wall's fold.

    `predicted` is the model's out-of-fold prediction on these folds.
    """
    table = procedure_intervals(walls, [recipe], folds, {recipe.name: predicted}, level, jobs)
    return table.drop(columns="model")


def procedure_intervals(
    walls: pd.DataFrame,
    recipes: Sequence[Recipe],
    folds: Sequence[Fold],
    predicted: Mapping[str, Floats],
    level: float,
    jobs: int = -1,
) -> pd.DataFrame:
    """Return each wall's interval by the model that a study without its fold would choose, fit and calibrate."""
    target = recipes[0].target
    y = recipes[0].observed(walls)
    interval_factors(y, level)  # Refuse before any fitting, if even all the walls are too few.
    inner = {recipe.name: _inner_predictions(walls, recipe, folds, jobs) for recipe in recipes}
    first = recipes[0].name
    table = without_intervals(target, y, predicted[first], first)
    estimates = [f"{target}_{suffix}" for suffix in ("pred", "lower", "upper")]
    for at, fold in enumerate(folds):
        seen = ~np.isnan(inner[first][at])
        errors = {name: np.abs(inner[name][at] - y)[seen].sum() for name in inner}
        best = min(errors, key=lambda name: errors[name])
        ratios = log_ratios(y[seen], inner[best][at, seen])
        try:
            low, high = interval_factors(ratios, level)
        except TooFewWalls:
            continue
        of_fold = predicted[best][fold.test]
        table.loc[fold.test, estimates] = np.c_[of_fold, scaled(of_fold, low), scaled(of_fold, high)]
        table.loc[fold.test, "calibrated"] = True
        table.loc[fold.test, "model"] = best
    if not table["calibrated"].any():
        raise TooFewWalls(
            f"With any fold set aside, too few walls remain to fit and calibrate a {100 * level:g} % interval."
        )
    return table


def without_intervals(target: str, observed: Floats, predicted: Floats, model: str) -> pd.DataFrame:
    """Return the table of `procedure_intervals` before any wall has an interval."""
    estimates = {f"{target}_pred": predicted, f"{target}_lower": np.nan, f"{target}_upper": np.nan}
    return pd.DataFrame({target: observed, **estimates, "calibrated": False, "model": model})


def _inner_predictions(walls: pd.DataFrame, recipe: Recipe, folds: Sequence[Fold], jobs: int) -> Floats:
    """Return the out-of-fold predictions of a study without each fold, as folds × walls, with NaN where it has none.

    A study without fold i needs a fit without i and j for every other j. That fit also serves the study without j.
    """
    X = recipe.matrix(walls)
    y = recipe.observed(walls)
    groups = campaign_groups(walls)
    pairs = []
    tasks = []
    for i, j in combinations(range(len(folds)), 2):
        left_out = np.concatenate([folds[i].test, folds[j].test])
        if len(y) - len(left_out) >= MIN_TRAINING_WALLS:
            pairs.append((i, j))
            tasks.append((recipe, X, y, left_out, groups))
    results = run_all(predict_left_out, tasks, f"Interval coverage, {recipe.name}", jobs)

    inner = np.full((len(folds), len(y)), np.nan)
    for (i, j), (predicted, _) in zip(pairs, results, strict=True):
        size_of_i = len(folds[i].test)
        inner[j, folds[i].test] = predicted[:size_of_i]
        inner[i, folds[j].test] = predicted[size_of_i:]
    return inner


def summarise_coverage(intervals: pd.DataFrame) -> dict[str, Any]:
    """Return the coverage and the width of the calibrated intervals.

    A wall predicted at or below zero has no interval, and counts as a miss.
    """
    judged = intervals[intervals["calibrated"]]
    target = target_of(intervals)
    observed = judged[target]
    lower = judged[f"{target}_lower"]
    upper = judged[f"{target}_upper"]
    width = "width_mpa" if target == TARGET else "width"
    return {
        "coverage": float(observed.between(lower, upper).mean()),
        "below_lower": float((observed < lower).mean()),
        "walls": len(judged),
        "walls_not_judged": len(intervals) - len(judged),
        f"mean_{width}": float((upper - lower).mean()),
        f"median_{width}": float((upper - lower).median()),
        "median_upper_over_lower": float((upper / lower).median()),
    }
