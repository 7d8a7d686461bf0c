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
from cmw_ml.quantities import Floats, is_constant

METHODS = ("1d", "dsa")
LEVELS = 7  # As in the paper.
CURVE_POINTS = 25


@dataclass(frozen=True)
class Sensitivity:
    """The importance and the response curve of each input. `fits` has each recipe's model, fitted on all walls."""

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
    """Return each input's levels, and the predictions at them as levels × (1 + rows).

    `words` has the categorical columns, whose levels are their categories. The mean wall has an unknown category,
    which the encoding turns into each category's share.
    """
    X = filled(X)
    baselines = np.vstack([X.mean(axis=0), X])
    values = list(np.linspace(X.min(axis=0), X.max(axis=0), levels).T)
    for column in words:
        categories = np.unique(X[:, column])
        if len(categories) > 1:
            categories = categories[categories != UNKNOWN]
        baselines[0, column] = UNKNOWN
        values[column] = categories

    # One copy of the baselines for each level of each input, so that one call predicts them all.
    sizes = [len(input_levels) for input_levels in values]
    varied_column = np.repeat(np.arange(X.shape[1]), sizes)
    walls = np.tile(baselines, (len(varied_column), 1, 1))
    walls[np.arange(len(varied_column)), :, varied_column] = np.concatenate(values)[:, None]
    predicted = estimator.predict(walls.reshape(-1, X.shape[1]))
    predicted = predicted.reshape(walls.shape[:2])
    return values, np.split(predicted, np.cumsum(sizes)[:-1])


def importances(estimator: Any, X: Floats, levels: int, words: Collection[int] = ()) -> Floats:
    """Return each input's share of the variance, as methods × inputs. It is NaN if the model is flat in every input."""
    _, predicted = _sweep(estimator, X, levels, words)
    variance = np.array([curves.var(axis=0) for curves in predicted])
    rounding_error = 1e-20 * np.mean(np.concatenate(predicted) ** 2)
    variance[variance < rounding_error] = 0.0
    one_dimensional = variance[:, 0]
    data_based = variance[:, 1:].mean(axis=1)
    by_method = np.array([one_dimensional, data_based])
    total = by_method.sum(axis=1, keepdims=True)
    return by_method / np.where(total > 0, total, np.nan)


def constant_inputs(walls: pd.DataFrame, inputs: Sequence[str]) -> list[str]:
    """Return the inputs that have the same value for every wall that has a value."""
    words = words_of(walls, inputs)
    X = filled(coded(walls, inputs, words))
    constant = []
    for column, name in enumerate(inputs):
        has_one_value = len(words[name]) < 2 if name in words else is_constant(X[:, column])
        if has_one_value:
            constant.append(name)
    return constant


def _word_columns(recipe: Recipe) -> list[int]:
    return [recipe.inputs.index(name) for name in recipe.words]


def model_importances(recipe: Recipe, estimator: Any, X: Floats, levels: int = LEVELS) -> Floats:
    """Return the `importances` of a model that was fitted from this recipe."""
    return importances(estimator, X, levels, _word_columns(recipe))


def _fold_importances(
    recipe: Recipe, X: Floats, y: Floats, groups: Positions, chosen: Mapping[str, Any], levels: int
) -> Floats:
    estimator = recipe.fit(X, y, chosen, groups)
    return model_importances(recipe, estimator, X, levels)


def _response(recipe: Recipe, X: Floats, y: Floats, groups: Positions) -> tuple[Any, pd.DataFrame]:
    """Fit the recipe on all walls. Return the model, and its response curve for each input that varies."""
    estimator = recipe.fit(X, y, groups=groups)
    values, predicted = _sweep(estimator, X, CURVE_POINTS, _word_columns(recipe))
    curves = []
    for name, input_levels, by_level in zip(recipe.inputs, values, predicted, strict=True):
        curve = pd.DataFrame({"model": recipe.name, "input": name, "value": input_levels})
        curve[f"{recipe.target}_1d"] = by_level[:, 0]
        curve[f"{recipe.target}_dsa"] = by_level[:, 1:].mean(axis=1)
        if name in recipe.words:
            categories = [recipe.words[name][int(code)] for code in input_levels]
            curve = curve.assign(value=np.nan, word=categories)
        if is_constant(input_levels):
            curve = curve[:0]  # No rows, but the same columns.
        curves.append(curve)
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
    """Return each input's importance and its response curve, for every model.

    The importance is averaged over the folds' models, which are refitted with the settings `chosen` for each fold.
    If `measured` has each model's `model_importances` fold by fold, no fold is fitted again.
    The response curves come from the models fitted on all walls.
    """
    y = recipes[0].observed(walls)
    groups = campaign_groups(walls)
    matrices = {recipe.name: recipe.matrix(walls) for recipe in recipes}
    if measured is None:
        tasks = []
        for at, fold in enumerate(folds):
            train = training_positions(len(y), fold.test)
            for recipe in recipes:
                X_train = matrices[recipe.name][train]
                tasks.append((recipe, X_train, y[train], groups[train], chosen[recipe.name][at], levels))
        shares = run_all(_fold_importances, tasks, "Sensitivity", jobs)
    else:
        shares = []
        for at in range(len(folds)):
            shares += [np.array(measured[recipe.name][at], dtype=float) for recipe in recipes]

    constant = constant_inputs(walls, inputs)
    notes = [f"The importance of {name} is not estimated: it is the same for every wall." for name in constant]
    runs = [fold.run for fold in folds]
    rows = []
    for at, recipe in enumerate(recipes):
        by_method = np.stack(shares[at :: len(recipes)], axis=1)  # methods × folds × inputs
        for method, by_fold in zip(METHODS, by_method, strict=True):
            table = pd.DataFrame(by_fold, index=runs, columns=recipe.inputs).dropna()
            flat = len(folds) - len(table)
            if flat:
                outcome = "is the mean of the others" if len(table) else "is not estimated"
                notes.append(
                    f"{recipe.name} is flat in {flat} of {len(folds)} folds; its {method} importance {outcome}."
                )
            table = table.reindex(columns=inputs, fill_value=0.0)
            table = table.assign(**dict.fromkeys(constant, np.nan))
            by_run = table.groupby(level=0).mean()
            for name in inputs:
                half_width = t_half_width(by_run[name].to_numpy())
                rows.append((recipe.name, method, name, table[name].mean(), half_width))
    importance = pd.DataFrame(rows, columns=["model", "method", "input", "importance", "ci95"])

    response_tasks = [(recipe, matrices[recipe.name], y, groups) for recipe in recipes]
    responses = run_all(_response, response_tasks, "Response curves", jobs)
    fits, curves = zip(*responses, strict=True)
    return Sensitivity(importance, pd.concat(curves, ignore_index=True), notes, fits)
