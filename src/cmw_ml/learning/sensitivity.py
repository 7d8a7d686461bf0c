"""Which inputs move a model's prediction: the one-dimensional (1d) and the data-based (dsa) sensitivity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.learning.folds import Fold, Positions, campaign_groups, training_positions
from cmw_ml.learning.metrics import t_half_width
from cmw_ml.learning.models import Recipe
from cmw_ml.learning.parallel import run_all
from cmw_ml.quantities import TARGET, Floats, is_constant

METHODS = ("1d", "dsa")
CURVE_POINTS = 25


@dataclass(frozen=True)
class Sensitivity:
    importance: pd.DataFrame
    response: pd.DataFrame
    notes: list[str]


def sweep(estimator: Any, X: Floats, levels: int) -> tuple[Floats, Floats]:
    """Move each input through its range, from the mean wall and then from every row.

    Returns the levels as inputs × levels, and the predictions as inputs × levels × (1 + rows).
    """
    baselines = np.vstack([X.mean(axis=0), X])
    values = np.linspace(X.min(axis=0), X.max(axis=0), levels).T
    walls = np.tile(baselines, (X.shape[1], levels, 1, 1))
    for column in range(X.shape[1]):
        walls[column, :, :, column] = values[column][:, None]
    return values, estimator.predict(walls.reshape(-1, X.shape[1])).reshape(walls.shape[:3])


def importances(estimator: Any, X: Floats, levels: int) -> Floats:
    """Each input's share of the variance, as methods × inputs. NaN where the model is flat in every input."""
    _, predicted = sweep(estimator, X, levels)
    variance = predicted.var(axis=1)
    variance[variance < 1e-20 * np.mean(predicted**2)] = 0.0
    shares = np.array([variance[:, 0], variance[:, 1:].mean(axis=1)])
    total = shares.sum(axis=1, keepdims=True)
    return shares / np.where(total > 0, total, np.nan)


def _fold_importances(
    recipe: Recipe, X: Floats, y: Floats, groups: Positions, chosen: Mapping[str, Any], levels: int
) -> Floats:
    return importances(recipe.fit(X, y, chosen, groups), X, levels)


def _response(recipe: Recipe, X: Floats, y: Floats, groups: Positions) -> pd.DataFrame:
    values, predicted = sweep(recipe.fit(X, y, groups=groups), X, CURVE_POINTS)
    curves = {
        "model": recipe.name,
        "input": np.repeat(recipe.inputs, CURVE_POINTS),
        "value": values.ravel(),
        "tau_1d": predicted[:, :, 0].ravel(),
        "tau_dsa": predicted[:, :, 1:].mean(axis=2).ravel(),
    }
    return pd.DataFrame(curves)[~np.repeat(is_constant(X), CURVE_POINTS)]


def analyse(
    walls: pd.DataFrame,
    inputs: Sequence[str],
    recipes: Sequence[Recipe],
    folds: Sequence[Fold],
    chosen: Mapping[str, Sequence[Mapping[str, Any]]],
    levels: int = 7,
    jobs: int = -1,
) -> Sensitivity:
    """Importance averaged over the folds' models, refitted with the settings `chosen` for each fold;
    and response curves of the models fitted on all walls."""
    y, groups = walls[TARGET].to_numpy(dtype=float), campaign_groups(walls)
    matrices = {recipe.name: recipe.matrix(walls) for recipe in recipes}
    trains = [training_positions(len(y), fold.test) for fold in folds]
    tasks = [
        (recipe, matrices[recipe.name][train], y[train], groups[train], chosen[recipe.name][at], levels)
        for at, train in enumerate(trains)
        for recipe in recipes
    ]
    shares = run_all(_fold_importances, tasks, "Sensitivity", jobs)
    constant = [name for name in inputs if is_constant(walls[name].to_numpy())]
    notes = [f"The importance of {name} is not estimated: it is the same for every wall." for name in constant]
    rows = []
    for at, recipe in enumerate(recipes):
        for method, by_fold in zip(METHODS, np.stack(shares[at :: len(recipes)], axis=1), strict=True):
            table = pd.DataFrame(by_fold, [fold.run for fold in folds], recipe.inputs).dropna()
            if flat := len(folds) - len(table):
                outcome = "is the mean of the others" if len(table) else "is not estimated"
                notes.append(
                    f"{recipe.name} is flat in {flat} of {len(folds)} folds; its {method} importance {outcome}."
                )
            table = table.reindex(columns=inputs, fill_value=0.0).assign(**dict.fromkeys(constant, np.nan))
            by_run = table.groupby(level=0).mean()
            rows += [(recipe.name, method, n, table[n].mean(), t_half_width(by_run[n].to_numpy())) for n in inputs]
    whole = [(recipe, matrices[recipe.name], y, groups) for recipe in recipes]
    curves = run_all(_response, whole, "Response curves", jobs)
    importance = pd.DataFrame(rows, columns=["model", "method", "input", "importance", "ci95"])
    return Sensitivity(importance, pd.concat(curves, ignore_index=True), notes)
