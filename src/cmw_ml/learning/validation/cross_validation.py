"""Out-of-fold predictions of every model, on the same folds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.learning.folds import RANDOM, Fold, Positions, campaign_groups, training_positions
from cmw_ml.learning.models.catalogue import Recipe, chosen_settings
from cmw_ml.learning.parallel import run_all
from cmw_ml.quantities import Floats

Measure = Callable[[Recipe, Any, Floats], Any]
_WHOLE_TABLE = "all walls"
_LARGEST = 1e100  # A larger prediction is not finite once it is squared and summed.


@dataclass(frozen=True)
class Validation:
    """The result of a cross-validation.

    `predictions` has a row for each protocol, model, run and `wall`: its place in the table, from 1.

    `chosen[protocol][model]` lists, fold by fold, the settings that the inner search chose.
    `measured[model]` lists what `measure` gave on each random fold.
    `failed[model]` says why a model was left out.
    """

    predictions: pd.DataFrame
    chosen: dict[str, dict[str, list[dict[str, Any]]]]
    measured: dict[str, list[Any]] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)


class ModelFailed(InputError):
    """A model could not be fitted, or gave a number that is not finite."""


@dataclass(frozen=True)
class _Outcome:
    """What a model gave on one fold."""

    predicted: Floats
    chosen: dict[str, Any]
    measured: Any


def predict_left_out(
    recipe: Recipe, X: Floats, y: Floats, test: Positions, groups: Positions | None = None
) -> tuple[Floats, dict[str, Any]]:
    """Fit on the rows that are not in `test`. Return the predictions for those that are, and the chosen settings."""
    outcome = _fold(recipe, X, y, test, groups, None)
    if isinstance(outcome, ModelFailed):
        raise outcome
    return outcome.predicted, outcome.chosen


def _fold(
    recipe: Recipe, X: Floats, y: Floats, test: Positions, groups: Positions | None, measure: Measure | None
) -> _Outcome | ModelFailed:
    """Fit one fold. A failure is returned, and not raised, so that the other models' fits go on.

    With no test rows, the model is fitted on all walls and predicts them.
    """
    train = training_positions(len(y), test)
    train_groups = None if groups is None else groups[train]
    X_test = X[test] if len(test) else X
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            estimator = recipe.fit(X[train], y[train], groups=train_groups)
            predicted = np.asarray(estimator.predict(X_test), dtype=float)
            if not (np.abs(predicted) < _LARGEST).all():
                return ModelFailed(f"{recipe.name} gives no finite number for some walls.")
            measured = measure(recipe, estimator, X[train]) if measure else None
    except Exception as error:  # A model may be the user's own, and can fail in any way.
        first_line = str(error).strip().partition("\n")[0]
        cause = first_line.rstrip(".") or type(error).__name__
        return ModelFailed(f"{recipe.name} cannot be fitted: {cause}. Check models.options.{recipe.name}.")
    return _Outcome(predicted, chosen_settings(estimator), measured)


def cross_validate(
    walls: pd.DataFrame,
    recipes: Sequence[Recipe],
    folds: Sequence[Fold],
    jobs: int = -1,
    measure: Measure | None = None,
    leave_out_failures: bool = False,
) -> Validation:
    """Return every model's out-of-fold predictions on the same folds.

    Args:
        walls: A wall table.
        recipes: The models.
        folds: The walls to leave out in turn.
        jobs: How many processes run; -1 means one for each core.
        measure: It takes a recipe, its model on a random fold and that fold's training rows. It spares a second fit.
        leave_out_failures: Leaves out a model that fails on a fold or on all the walls, in place of raising an error.
    """
    target = recipes[0].target
    y = recipes[0].observed(walls)
    groups = campaign_groups(walls)
    matrices = {recipe.name: recipe.matrix(walls) for recipe in recipes}
    whole_table = [Fold(_WHOLE_TABLE, 1, 1, np.empty(0, dtype=np.intp))] if leave_out_failures else []
    # Fold by fold, so that slow and quick models mix and the progress bar moves evenly.
    all_pairs = [(recipe, fold) for fold in (*folds, *whole_table) for recipe in recipes]
    tasks = []
    for recipe, fold in all_pairs:
        fold_measure = measure if fold.protocol == RANDOM else None
        tasks.append((recipe, matrices[recipe.name], y, fold.test, groups, fold_measure))
    results = run_all(_fold, tasks, "Cross-validation", jobs)
    outcomes = list(zip(all_pairs, results, strict=True))
    failed = {recipe.name: str(outcome) for (recipe, _), outcome in outcomes if isinstance(outcome, ModelFailed)}
    if failed and not leave_out_failures:
        raise ModelFailed(next(iter(failed.values())))

    pairs = []
    predicted = []
    chosen: dict[str, dict[str, list[dict[str, Any]]]] = {}
    measured: dict[str, list[Any]] = {}
    for (recipe, fold), outcome in outcomes:
        if isinstance(outcome, ModelFailed) or recipe.name in failed or fold.protocol == _WHOLE_TABLE:
            continue
        pairs.append((recipe, fold))
        predicted.append(outcome.predicted)
        chosen_by_model = chosen.setdefault(fold.protocol, {})
        chosen_by_model.setdefault(recipe.name, []).append(outcome.chosen)
        if outcome.measured is not None:
            measured.setdefault(recipe.name, []).append(outcome.measured)
    labels = pd.DataFrame(
        [(fold.protocol, recipe.name, fold.run, fold.number) for recipe, fold in pairs],
        columns=["protocol", "model", "run", "fold"],
    )
    positions = np.concatenate([fold.test for _, fold in pairs])
    fold_sizes = [len(fold.test) for _, fold in pairs]
    wall_labels = labels.loc[labels.index.repeat(fold_sizes)]
    values = {"wall": positions + 1, target: y[positions], f"{target}_pred": np.concatenate(predicted)}
    predictions = wall_labels.assign(**values)
    return Validation(predictions.reset_index(drop=True), chosen, measured, failed)
