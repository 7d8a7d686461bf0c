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
#: For a study's summary of every model: the most walls explained, reference walls, and subsets of the inputs.
STUDY_WALLS = 200
STUDY_REFERENCES = 10
STUDY_SUBSETS = 510
#: For `predict --explain`: the most reference walls, and subsets of the inputs.
REFERENCES = 100
SUBSETS = 2046
_WALLS_A_TASK = 4


def representatives(
    walls: pd.DataFrame, inputs: Sequence[str], words: Words, most: int, target: str = TARGET
) -> Positions:
    """Return the positions of at most `most` walls that represent the table.

    They are chosen one by one. Each is the wall that brings their means and spreads closest to the table's.
    """
    if len(walls) <= most:
        return np.arange(len(walls))
    X = coded(walls, inputs, words)
    encoding = Encoding(X, inputs, words)
    values = np.column_stack([encoding(X), walls[target]])
    scale = np.where(is_constant(values), np.inf, values.std(axis=0))
    scaled = (values - values.mean(axis=0)) / scale
    deviations = np.abs(scaled)
    moments = np.hstack([scaled, deviations - deviations.mean(axis=0)])
    chosen: list[int] = []
    for _ in range(most):
        misfit = ((moments + moments[chosen].sum(axis=0)) ** 2).sum(axis=1)
        misfit[chosen] = np.inf
        chosen.append(int(misfit.argmin()))
    return np.sort(chosen)


def shap_values(
    predict: Callable[[Floats], Floats], references: Floats, X: Floats, subsets: int = SUBSETS, jobs: int = 1
) -> tuple[Floats, Floats]:
    """Return each model's mean over the references, and the effects as walls × inputs × models.

    `predict` gives walls × models. The values are exact if 2^inputs − 2 is at most `subsets`, and sampled otherwise.
    """
    from shap import KernelExplainer

    from cmw_ml.learning.parallel import run_all

    # The library takes two values within 1e-8 for equal. So it sees each value's rank, which has no scale.
    rows = np.vstack([references, X])
    values = [np.unique(column) for column in rows.T]
    rank_columns = [np.searchsorted(distinct, column) for distinct, column in zip(values, rows.T, strict=True)]
    ranks = np.column_stack(rank_columns).astype(float)
    reference_ranks, wall_ranks = np.split(ranks, [len(references)])

    explainer = KernelExplainer(partial(_predict_from_ranks, predict, values), reference_ranks)
    parts = np.split(wall_ranks, range(_WALLS_A_TASK, len(X), _WALLS_A_TASK))
    tasks = [(explainer, part, subsets) for part in parts]
    effects = run_all(_explain, tasks, "SHAP values", jobs)
    return np.atleast_1d(explainer.expected_value), np.concatenate(effects)


def _predict_from_ranks(predict: Callable[[Floats], Floats], values: Sequence[Floats], ranks: Floats) -> Floats:
    rank_columns = ranks.astype(np.intp).T
    columns = [distinct[column] for distinct, column in zip(values, rank_columns, strict=True)]
    predicted = predict(np.column_stack(columns))
    return np.where(np.isfinite(predicted), predicted, np.nan)  # One model's overflow must not spoil the others'.


def _explain(explainer: Any, X: Floats, subsets: int) -> Floats:
    state = np.random.get_state()
    effects = []
    try:
        for wall in X:
            np.random.seed(0)  # The library samples from NumPy's global generator.
            values = explainer.shap_values(wall[None], nsamples=subsets, l1_reg=False, silent=True)
            effects.append(np.reshape(values, (len(wall), -1)))
    finally:
        np.random.set_state(state)
    return np.array(effects)


def effects_table(inputs: Sequence[str], typical: float, effects: Floats, target: str = TARGET) -> pd.DataFrame:
    """Return a row for each wall, with the typical prediction and the effect of each input."""
    table = pd.DataFrame(effects, columns=[EFFECT + name for name in inputs])
    table.insert(0, f"{target}_typical", typical)
    return table


def explain_models(
    walls: pd.DataFrame, inputs: Sequence[str], recipes: Sequence["Recipe"], fits: Sequence[Any], jobs: int = -1
) -> pd.DataFrame:
    """Return the effects, with a row for each model and wall explained. `wall` is its place in the table, from 1."""
    words = words_of(walls, inputs)
    X = filled(coded(walls, inputs, words))
    target = recipes[0].target
    shown = representatives(walls, inputs, words, STUDY_WALLS, target)
    references = representatives(walls, inputs, words, STUDY_REFERENCES, target)
    models = []
    for recipe, fitted in zip(recipes, fits, strict=True):
        columns = [list(inputs).index(name) for name in recipe.inputs]
        models.append((fitted, columns))
    typical, effects = shap_values(partial(_predict_all, models), X[references], X[shown], STUDY_SUBSETS, jobs)

    labels = walls.filter(["specimen", "campaign"]).iloc[shown].reset_index(drop=True)
    labels.insert(0, "wall", shown + 1)
    tables = []
    for at, recipe in enumerate(recipes):
        model_effects = effects[:, :, at]
        table = labels.join(effects_table(inputs, typical[at], model_effects, target))
        table.insert(0, "model", recipe.name)
        table[f"{target}_pred"] = typical[at] + model_effects.sum(axis=1)
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def _predict_all(models: Sequence[tuple[Any, list[int]]], X: Floats) -> Floats:
    return np.column_stack([model.predict(X[:, places]) for model, places in models])


def shap_importance(effects: pd.DataFrame, inputs: Sequence[str], constant: Sequence[str]) -> pd.DataFrame:
    """Return rows for importance.csv: each input's share of the mean absolute effect. It is blank for a flat model."""
    absolute_effects = effects[[EFFECT + name for name in inputs]].abs()
    sizes = absolute_effects.groupby(effects["model"], sort=False).mean()
    total = sizes.sum(axis=1)
    shares = sizes.set_axis(inputs, axis=1).div(total.where(total > 1e-9), axis=0)
    rows = []
    for model, model_shares in shares.iterrows():
        for name, share in model_shares.items():
            importance = np.nan if name in constant else share
            rows.append((model, SHAP, name, importance, np.nan))
    return pd.DataFrame(rows, columns=["model", "method", "input", "importance", "ci95"])
