"""How often the intervals hold for walls that neither the model nor its calibration saw."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.learning.folds import MIN_TRAINING_WALLS, Fold
from cmw_ml.learning.intervals import TooFewWalls, interval_factors, log_ratios, scaled
from cmw_ml.learning.models import Recipe
from cmw_ml.learning.parallel import run_all
from cmw_ml.learning.validation import predict_left_out
from cmw_ml.quantities import TARGET, Floats


def outer_intervals(
    walls: pd.DataFrame, recipe: Recipe, folds: Sequence[Fold], predicted: Floats, level: float, jobs: int = -1
) -> pd.DataFrame:
    """For each fold, the interval of a predictor that was fitted and calibrated without it.

    `predicted` is the model's out-of-fold prediction on these folds. Calibrating without fold i needs a fit
    without i and j for every other j, and that one fit also serves to calibrate without j.
    """
    X, y = recipe.matrix(walls), walls[TARGET].to_numpy(dtype=float)
    interval_factors(y, level)  # Refuse before any fitting, if even all the walls are too few.
    pairs = [
        (i, j)
        for i, j in combinations(range(len(folds)), 2)
        if len(y) - len(folds[i].test) - len(folds[j].test) >= MIN_TRAINING_WALLS
    ]
    tasks = [(recipe, X, y, np.concatenate([folds[i].test, folds[j].test])) for i, j in pairs]
    ratios: list[list[float]] = [[] for _ in folds]
    for (i, j), (both, _) in zip(pairs, run_all(predict_left_out, tasks, "Interval coverage", jobs), strict=True):
        of_i, of_j = np.split(both, [len(folds[i].test)])
        ratios[i] += log_ratios(y[folds[j].test], of_j).tolist()
        ratios[j] += log_ratios(y[folds[i].test], of_i).tolist()
    table = pd.DataFrame(
        {"tau": y, "tau_pred": predicted, "tau_lower": np.nan, "tau_upper": np.nan, "calibrated": False}
    )
    for fold, calibration in zip(folds, ratios, strict=True):
        try:
            factors = interval_factors(np.array(calibration), level)
        except TooFewWalls:
            continue
        for column, factor in zip(("tau_lower", "tau_upper"), factors, strict=True):
            table.loc[fold.test, column] = scaled(predicted[fold.test], factor)
        table.loc[fold.test, "calibrated"] = True
    if not table["calibrated"].any():
        raise TooFewWalls(
            f"With any fold set aside, too few walls remain to fit and calibrate a {100 * level:g} % interval."
        )
    return table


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
