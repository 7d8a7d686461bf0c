"""Which inputs move a model's prediction: the one-dimensional (1d) and the data-based (dsa) sensitivity."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.formulas.inputs import words_of
from cmw_ml.learning.folds import Fold, Positions, campaign_groups, training_positions
from cmw_ml.learning.models.catalogue import Recipe
from cmw_ml.learning.models.encoding import UNKNOWN, coded, filled
from cmw_ml.learning.parallel import run_all
from cmw_ml.learning.validation.scores import t_half_width
from cmw_ml.quantities import TARGET, Floats, is_constant

METHODS = ("1d", "dsa")
LEVELS = 7  # As in the paper.
CURVE_POINTS = 25


@dataclass(frozen=True)
class Sensitivity:
    """`fits` has each recipe's model, fitted on all walls."""

    importance: pd.DataFrame
    response: pd.DataFrame
    notes: list[str]
    fits: Sequence[Any] = ()


def sweep(estimator: Any, X: Floats, levels: int) -> tuple[Floats, Floats]:
    """Move each input through its range, from the mean wall and then from every row.

    Returns the levels as inputs × levels, and the predictions as inputs × levels × (1 + rows).
    """
    values, predicted = _sweep(estimator, X, levels, ())
    return np.array(values), np.array(predicted)


def _sweep(estimator: Any, X: Floats, levels: int, words: Collection[int]) -> tuple[list[Floats], list[Floats]]:
    """A column among `words` moves through its kinds. The mean wall is of each kind by its share."""
    X = filled(X)
    baselines, values = np.vstack([X.mean(axis=0), X]), list(np.linspace(X.min(axis=0), X.max(axis=0), levels).T)
    for column in words:
        kinds = np.unique(X[:, column])
        baselines[0, column], values[column] = UNKNOWN, kinds[kinds != UNKNOWN] if len(kinds) > 1 else kinds
    columns = np.repeat(np.arange(X.shape[1]), sizes := [len(own) for own in values])
    walls = np.tile(baselines, (len(columns), 1, 1))
    walls[np.arange(len(columns)), :, columns] = np.concatenate(values)[:, None]
    predicted = estimator.predict(walls.reshape(-1, X.shape[1])).reshape(walls.shape[:2])
    return values, np.split(predicted, np.cumsum(sizes)[:-1])


def importances(estimator: Any, X: Floats, levels: int, words: Collection[int] = ()) -> Floats:
    """Each input's share of the variance, as methods × inputs. NaN where the model is flat in every input."""
    _, predicted = _sweep(estimator, X, levels, words)
    variance = np.array([own.var(axis=0) for own in predicted])
    variance[variance < 1e-20 * np.mean(np.concatenate(predicted) ** 2)] = 0.0
    shares = np.array([variance[:, 0], variance[:, 1:].mean(axis=1)])
    total = shares.sum(axis=1, keepdims=True)
    return shares / np.where(total > 0, total, np.nan)


def constant_inputs(walls: pd.DataFrame, inputs: Sequence[str]) -> list[str]:
    """Those that are the same for every wall that has them."""
    words = words_of(walls, inputs)
    X = filled(coded(walls, inputs, words))
    return [
        name for at, name in enumerate(inputs) if (len(words[name]) < 2 if name in words else is_constant(X[:, at]))
    ]


def _word_columns(recipe: Recipe) -> list[int]:
    return [recipe.inputs.index(name) for name in recipe.words]


def model_importances(recipe: Recipe, estimator: Any, X: Floats, levels: int = LEVELS) -> Floats:
    return importances(estimator, X, levels, _word_columns(recipe))


def _fold_importances(
    recipe: Recipe, X: Floats, y: Floats, groups: Positions, chosen: Mapping[str, Any], levels: int
) -> Floats:
    return model_importances(recipe, recipe.fit(X, y, chosen, groups), X, levels)


def _response(recipe: Recipe, X: Floats, y: Floats, groups: Positions) -> tuple[Any, pd.DataFrame]:
    estimator = recipe.fit(X, y, groups=groups)
    values, predicted = _sweep(estimator, X, CURVE_POINTS, _word_columns(recipe))
    curves = []
    for name, own, tau in zip(recipe.inputs, values, predicted, strict=True):
        curve = pd.DataFrame({"model": recipe.name, "input": name, "value": own})
        curve = curve.assign(tau_1d=tau[:, 0], tau_dsa=tau[:, 1:].mean(axis=1))
        if name in recipe.words:
            curve = curve.assign(value=np.nan, word=[recipe.words[name][int(code)] for code in own])
        curves.append(curve[:0] if is_constant(own) else curve)
    return estimator, pd.concat(curves)


def analyse(
    walls: pd.DataFrame,
    inputs: Sequence[str],
    recipes: Sequence[Recipe],
    folds: Sequence[Fold],
    chosen: Mapping[str, Sequence[Mapping[str, Any]]],
    levels: int = LEVELS,
    jobs: int = -1,
    measured: Mapping[str, Sequence[Any]] | None = None,
) -> Sensitivity:
    """Importance averaged over the folds' models, refitted with the settings `chosen` for each fold;
    and response curves of the models fitted on all walls.

    With `measured`, each model's `model_importances` fold by fold, no fold is fitted again.
    """
    y, groups = walls[TARGET].to_numpy(dtype=float), campaign_groups(walls)
    matrices = {recipe.name: recipe.matrix(walls) for recipe in recipes}
    trains = [training_positions(len(y), fold.test) for fold in folds]
    tasks = [
        (recipe, matrices[recipe.name][train], y[train], groups[train], chosen[recipe.name][at], levels)
        for at, train in enumerate(trains)
        for recipe in recipes
    ]
    if measured is None:
        shares = run_all(_fold_importances, tasks, "Sensitivity", jobs)
    else:
        shares = [np.array(measured[recipe.name][at], dtype=float) for at in range(len(folds)) for recipe in recipes]
    constant = constant_inputs(walls, inputs)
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
    fits, curves = zip(*run_all(_response, whole, "Response curves", jobs), strict=True)
    importance = pd.DataFrame(rows, columns=["model", "method", "input", "importance", "ci95"])
    return Sensitivity(importance, pd.concat(curves, ignore_index=True), notes, fits)
