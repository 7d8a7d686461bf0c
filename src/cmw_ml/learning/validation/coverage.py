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
from cmw_ml.quantities import TARGET, Floats


def outer_intervals(
    walls: pd.DataFrame, recipe: Recipe, folds: Sequence[Fold], predicted: Floats, level: float, jobs: int = -1
) -> pd.DataFrame:
    """For each fold, the interval of this one model, fitted and calibrated without that fold.

    `predicted` is the model's out-of-fold prediction on these folds.
    """
    return procedure_intervals(walls, [recipe], folds, {recipe.name: predicted}, level, jobs).drop(columns="model")


def procedure_intervals(
    walls: pd.DataFrame,
    recipes: Sequence[Recipe],
    folds: Sequence[Fold],
    predicted: Mapping[str, Floats],
    level: float,
    jobs: int = -1,
) -> pd.DataFrame:
    """For each fold, the interval of the model that a study without that fold would choose, fit and calibrate."""
    y = walls[TARGET].to_numpy(dtype=float)
    interval_factors(y, level)  # Refuse before any fitting, if even all the walls are too few.
    inner = {recipe.name: _inner_predictions(walls, recipe, folds, jobs) for recipe in recipes}
    first = recipes[0].name
    table = pd.DataFrame({"tau": y, "tau_pred": predicted[first], "tau_lower": np.nan, "tau_upper": np.nan})
    table = table.assign(calibrated=False, model=first)
    for at, fold in enumerate(folds):
        seen = ~np.isnan(inner[first][at])
        name = min(inner, key=lambda name: np.abs(inner[name][at] - y)[seen].sum())
        try:
            low, high = interval_factors(log_ratios(y[seen], inner[name][at, seen]), level)
        except TooFewWalls:
            continue
        own = predicted[name][fold.test]
        table.loc[fold.test, ["tau_pred", "tau_lower", "tau_upper"]] = np.c_[own, scaled(own, low), scaled(own, high)]
        table.loc[fold.test, ["calibrated", "model"]] = True, name
    if not table["calibrated"].any():
        raise TooFewWalls(
            f"With any fold set aside, too few walls remain to fit and calibrate a {100 * level:g} % interval."
        )
    return table


def _inner_predictions(walls: pd.DataFrame, recipe: Recipe, folds: Sequence[Fold], jobs: int) -> Floats:
    """As folds × walls: the out-of-fold predictions of a study without that fold, and NaN where it has none.

    A study without fold i needs a fit without i and j for every other j. That fit also serves the study without j.
    """
    X, y, groups = recipe.matrix(walls), walls[TARGET].to_numpy(dtype=float), campaign_groups(walls)
    pairs = [
        (i, j)
        for i, j in combinations(range(len(folds)), 2)
        if len(y) - len(folds[i].test) - len(folds[j].test) >= MIN_TRAINING_WALLS
    ]
    tasks = [(recipe, X, y, np.concatenate([folds[i].test, folds[j].test]), groups) for i, j in pairs]
    inner = np.full((len(folds), len(y)), np.nan)
    results = run_all(predict_left_out, tasks, f"Interval coverage, {recipe.name}", jobs)
    for (i, j), (both, _) in zip(pairs, results, strict=True):
        inner[j, folds[i].test], inner[i, folds[j].test] = np.split(both, [len(folds[i].test)])
    return inner


def summarise_coverage(intervals: pd.DataFrame) -> dict[str, Any]:
    """A wall predicted at or below zero has no interval, and counts as a miss."""
    judged = intervals[intervals["calibrated"]]
    width = judged["tau_upper"] - judged["tau_lower"]
    return {
        "coverage": float(judged["tau"].between(judged["tau_lower"], judged["tau_upper"]).mean()),
        "below_lower": float((judged["tau"] < judged["tau_lower"]).mean()),
        "walls": len(judged),
        "walls_not_judged": len(intervals) - len(judged),
        "mean_width_mpa": float(width.mean()),
        "median_width_mpa": float(width.median()),
        "median_upper_over_lower": float((judged["tau_upper"] / judged["tau_lower"]).median()),
    }
