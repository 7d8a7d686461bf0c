"""SHAP values, by the shap library: each input's share of the gap between a prediction and the typical one."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from cmw_ml.formulas.inputs import words_of
from cmw_ml.learning.folds import Positions
from cmw_ml.learning.models.encoding import Encoding, Words, coded, filled
from cmw_ml.quantities import EFFECT, TARGET, Floats, is_constant

if TYPE_CHECKING:
    from cmw_ml.learning.models.catalogue import Recipe

SHAP = "shap"
TYPICAL = "tau_typical"
#: For a study's summary of every model: the most walls explained, reference walls, and subsets of the inputs.
STUDY_WALLS, STUDY_REFERENCES, STUDY_SUBSETS = 200, 10, 510
#: The same for `predict --explain`.
REFERENCES, SUBSETS = 100, 2046
_WALLS_A_TASK = 4


def representatives(walls: pd.DataFrame, inputs: Sequence[str], words: Words, most: int) -> Positions:
    """Walls that stand for the table. Each is the one that brings their means and spreads closest to the table's."""
    if len(walls) <= most:
        return np.arange(len(walls))
    X = coded(walls, inputs, words)
    values = np.column_stack([Encoding(X, inputs, words)(X), walls[TARGET]])
    scaled = (values - values.mean(axis=0)) / np.where(is_constant(values), np.inf, values.std(axis=0))
    moments = np.hstack([scaled, (np.abs(scaled) - np.abs(scaled).mean(axis=0))])
    chosen: list[int] = []
    for _ in range(most):
        misfit = ((moments + moments[chosen].sum(axis=0)) ** 2).sum(axis=1)
        misfit[chosen] = np.inf
        chosen.append(int(misfit.argmin()))
    return np.sort(chosen)


def shap_values(
    predict: Callable[[Floats], Floats], references: Floats, X: Floats, subsets: int = SUBSETS, jobs: int = 1
) -> tuple[Floats, Floats]:
    """Each model's mean over the references, and the effects as walls × inputs × models.

    `predict` gives walls × models. The values are exact if 2^inputs − 2 is at most `subsets`, and sampled otherwise.
    """
    from shap import KernelExplainer

    from cmw_ml.learning.parallel import run_all

    # The library takes two values within 1e-8 for equal. So it sees each value's rank, which has no scale.
    rows = np.vstack([references, X])
    values = [np.unique(column) for column in rows.T]
    ranks = np.column_stack([np.searchsorted(own, column) for own, column in zip(values, rows.T, strict=True)])
    reference_ranks, wall_ranks = np.split(ranks.astype(float), [len(references)])

    explainer = KernelExplainer(partial(_predict_from_ranks, predict, values), reference_ranks)
    parts = np.split(wall_ranks, range(_WALLS_A_TASK, len(X), _WALLS_A_TASK))
    tasks = [(explainer, part, subsets) for part in parts]
    return np.atleast_1d(explainer.expected_value), np.concatenate(run_all(_explain, tasks, "SHAP values", jobs))


def _predict_from_ranks(predict: Callable[[Floats], Floats], values: Sequence[Floats], ranks: Floats) -> Floats:
    columns = [own[column] for own, column in zip(values, ranks.astype(np.intp).T, strict=True)]
    predicted = predict(np.column_stack(columns))
    return np.where(np.isfinite(predicted), predicted, np.nan)  # One model's overflow must not spoil the others'.


def _explain(explainer: Any, X: Floats, subsets: int) -> Floats:
    state, effects = np.random.get_state(), []
    try:
        for wall in X:
            np.random.seed(0)  # The library samples from NumPy's global generator.
            values = explainer.shap_values(wall[None], nsamples=subsets, l1_reg=False, silent=True)
            effects.append(np.reshape(values, (len(wall), -1)))
    finally:
        np.random.set_state(state)
    return np.array(effects)


def effects_table(inputs: Sequence[str], typical: float, effects: Floats) -> pd.DataFrame:
    table = pd.DataFrame(effects, columns=[EFFECT + name for name in inputs])
    table.insert(0, TYPICAL, typical)
    return table


def explain_models(
    walls: pd.DataFrame, inputs: Sequence[str], recipes: Sequence["Recipe"], fits: Sequence[Any], jobs: int = -1
) -> pd.DataFrame:
    """A row for each recipe's fitted model and each wall explained. `wall` is its place in the table, from 1."""
    words = words_of(walls, inputs)
    X, shown = filled(coded(walls, inputs, words)), representatives(walls, inputs, words, STUDY_WALLS)
    places = [[list(inputs).index(name) for name in recipe.inputs] for recipe in recipes]
    predict = partial(_predict_all, list(zip(fits, places, strict=True)))
    references = X[representatives(walls, inputs, words, STUDY_REFERENCES)]
    typical, effects = shap_values(predict, references, X[shown], STUDY_SUBSETS, jobs)
    labels, tables = pd.DataFrame({"wall": shown + 1, "specimen": walls["specimen"].to_numpy()[shown]}), []
    for at, recipe in enumerate(recipes):
        table = labels.join(effects_table(inputs, typical[at], effects[:, :, at]))
        table.insert(0, "model", recipe.name)
        tables.append(table.assign(tau_pred=typical[at] + effects[:, :, at].sum(axis=1)))
    return pd.concat(tables, ignore_index=True)


def _predict_all(models: Sequence[tuple[Any, list[int]]], X: Floats) -> Floats:
    return np.column_stack([model.predict(X[:, places]) for model, places in models])


def shap_importance(effects: pd.DataFrame, inputs: Sequence[str], constant: Sequence[str]) -> pd.DataFrame:
    """Rows for importance.csv: each input's share of the mean size of the effects. Blank for a flat model."""
    sizes = effects[[EFFECT + name for name in inputs]].abs().groupby(effects["model"], sort=False).mean()
    total = sizes.sum(axis=1)
    shares = sizes.set_axis(inputs, axis=1).div(total.where(total > 1e-9), axis=0)
    rows = [
        (model, SHAP, name, np.nan if name in constant else share, np.nan)
        for model, own in shares.iterrows()
        for name, share in own.items()
    ]
    return pd.DataFrame(rows, columns=["model", "method", "input", "importance", "ci95"])
