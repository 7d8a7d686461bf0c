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
from cmw_ml.quantities import TARGET, Floats

Measure = Callable[[Recipe, Any, Floats], Any]


@dataclass(frozen=True)
class Validation:
    """`predictions` has a row for each protocol, model, run and `wall`: its place in the table, from 1.

    `chosen[protocol][model]` lists, fold by fold, the settings that the inner search chose.
    `measured[model]` lists what `measure` gave on each random fold.
    """

    predictions: pd.DataFrame
    chosen: dict[str, dict[str, list[dict[str, Any]]]]
    measured: dict[str, list[Any]] = field(default_factory=dict)


def predict_left_out(
    recipe: Recipe, X: Floats, y: Floats, test: Positions, groups: Positions | None = None
) -> tuple[Floats, dict[str, Any]]:
    return _fold(recipe, X, y, test, groups, None)[:2]


def _fold(
    recipe: Recipe, X: Floats, y: Floats, test: Positions, groups: Positions | None, measure: Measure | None
) -> tuple[Floats, dict[str, Any], Any]:
    train = training_positions(len(y), test)
    try:
        estimator = recipe.fit(X[train], y[train], groups=None if groups is None else groups[train])
    except (TypeError, ValueError) as error:
        raise InputError(f"{recipe.name} cannot be fitted: {error} Check models.options.{recipe.name}.") from error
    return (
        estimator.predict(X[test]),
        chosen_settings(estimator),
        measure(recipe, estimator, X[train]) if measure else None,
    )


def cross_validate(
    walls: pd.DataFrame,
    recipes: Sequence[Recipe],
    folds: Sequence[Fold],
    jobs: int = -1,
    measure: Measure | None = None,
) -> Validation:
    """`measure` takes a recipe, its model on a random fold and that fold's training rows. It spares a second fit."""
    y, groups = walls[TARGET].to_numpy(dtype=float), campaign_groups(walls)
    matrices = {recipe.name: recipe.matrix(walls) for recipe in recipes}
    # Fold by fold, so that slow and quick models mix and the progress bar moves evenly.
    pairs = [(recipe, fold) for fold in folds for recipe in recipes]
    tasks = [
        (recipe, matrices[recipe.name], y, fold.test, groups, measure if fold.protocol == RANDOM else None)
        for recipe, fold in pairs
    ]
    results = run_all(_fold, tasks, "Cross-validation", jobs)
    chosen: dict[str, dict[str, list[dict[str, Any]]]] = {}
    measured: dict[str, list[Any]] = {}
    for (recipe, fold), (_, settings, found) in zip(pairs, results, strict=True):
        if found is not None:
            measured.setdefault(recipe.name, []).append(found)
        chosen.setdefault(fold.protocol, {}).setdefault(recipe.name, []).append(settings)
    labels = pd.DataFrame(
        [(fold.protocol, recipe.name, fold.run, fold.number) for recipe, fold in pairs],
        columns=["protocol", "model", "run", "fold"],
    )
    positions = np.concatenate([fold.test for _, fold in pairs])
    predictions = labels.loc[labels.index.repeat([len(fold.test) for _, fold in pairs])].assign(
        wall=positions + 1, tau=y[positions], tau_pred=np.concatenate([predicted for predicted, *_ in results])
    )
    return Validation(predictions.reset_index(drop=True), chosen, measured)
