"""The table of out-of-fold predictions, and their scores against the tests."""

import numpy as np
import pandas as pd
import scipy

from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM, Fold
from cmw_ml.quantities import Floats, Mask

OWN = "own_formula"  # The kind of a contender that is a column of the user's table.


def strictest_protocol(table: pd.DataFrame) -> str:
    """Return the protocol that decides: by campaign if the table has it, and otherwise random."""
    return BY_CAMPAIGN if (table["protocol"] == BY_CAMPAIGN).any() else RANDOM


def target_of(predictions: pd.DataFrame) -> str:
    """Return the name of the target in a table of predictions, which has them in its column `<target>_pred`."""
    return next(str(name).removesuffix("_pred") for name in predictions if str(name).endswith("_pred"))


def by_model(predictions: pd.DataFrame, protocol: str) -> dict[str, Floats]:
    """Return each model's predictions as an array of runs × walls."""
    of_protocol = predictions[predictions["protocol"] == protocol]
    arrays = {}
    for model, rows in of_protocol.groupby("model", sort=False):
        arrays[str(model)] = rows.pivot(index="run", columns="wall", values=f"{target_of(rows)}_pred").to_numpy()
    return arrays


def folds_of(predictions: pd.DataFrame, protocol: str) -> list[Fold]:
    """Return the folds of one protocol, rebuilt from the table of predictions."""
    first_model = predictions["model"].iloc[0]  # Every model has the same folds.
    rows = predictions[(predictions["protocol"] == protocol) & (predictions["model"] == first_model)]
    folds = []
    for (run, number), fold_rows in rows.groupby(["run", "fold"]):
        positions = fold_rows["wall"].to_numpy() - 1
        folds.append(Fold(protocol, run, number, positions))
    return folds


SCORES = ("r", "mae", "rmse", "r2", "bias", "cov")


NEAR_ZERO = 0.1  # A prediction below this share of its test would dominate the mean and the COV of test / predicted.


def is_near_zero(tested: Floats, predicted: Floats) -> Mask:
    """Return where a prediction is so low that test / predicted means nothing."""
    return predicted < NEAR_ZERO * tested


def weighted_scores(tested: Floats, predicted: Floats, counts: Floats) -> dict[str, Floats]:
    """Return each score as samples × runs, for `predicted` of runs × walls and `counts` of samples × walls.

    A count is how often a sample holds a wall, so that a bootstrap is a few matrix products.
    `bias` and `cov` are the mean and the coefficient of variation of tested / predicted. They are NaN if any
    prediction is near or below zero.
    """
    size = counts.sum(axis=1, keepdims=True)

    def mean(values: Floats) -> Floats:
        return counts @ np.atleast_2d(values).T / size

    def variance(values: Floats) -> Floats:
        centred = values - values.mean(axis=-1, keepdims=True)
        spread = mean(centred**2) - mean(centred) ** 2
        is_rounding_error = spread < 1e-14 * mean(values**2)
        return np.where(is_rounding_error, 0.0, spread)

    def variance_or_nan(values: Floats) -> Floats:
        spread = variance(values)
        return np.where(spread > 0, spread, np.nan)

    with np.errstate(divide="ignore", invalid="ignore"):
        error = predicted - tested
        ratio = np.where(is_near_zero(tested, predicted), np.nan, tested / predicted)
        tested_variance = variance_or_nan(tested)
        predicted_variance = variance_or_nan(predicted)
        covariance = mean(tested * predicted) - mean(tested) * mean(predicted)
        return {
            "r": covariance / np.sqrt(tested_variance * predicted_variance),
            "mae": mean(np.abs(error)),
            "rmse": np.sqrt(mean(error**2)),
            "r2": 1 - mean(error**2) / tested_variance,
            "bias": mean(ratio),
            "cov": np.sqrt(variance(ratio) * size / (size - 1)) / np.abs(mean(ratio)),
        }


def score(tested: Floats, predicted: Floats) -> dict[str, float]:
    """Return the mean of each score over the runs, and `r_ci95`, the half-width of the t interval of r."""
    each_wall_once = np.ones((1, len(tested)))
    runs = weighted_scores(np.asarray(tested), np.atleast_2d(predicted), each_wall_once)
    means = {name: float(values.mean()) for name, values in runs.items()}
    return {"r": means["r"], "r_ci95": t_half_width(runs["r"][0])} | means


def t_half_width(values: Floats) -> float:
    """Return t(0.975, n − 1)·SD/√n, the half-width of the mean's 95 % interval. It is NaN for a single value."""
    if len(values) < 2:
        return np.nan
    t_quantile = scipy.special.stdtrit(len(values) - 1, 0.975)
    return float(t_quantile * np.std(values, ddof=1) / np.sqrt(len(values)))


def score_models(tested: Floats, predictions: pd.DataFrame) -> dict[str, dict[str, dict[str, float]]]:
    """Return the content of metrics.json: the scores by protocol, then by model."""
    metrics = {}
    for protocol in predictions["protocol"].unique():
        models = by_model(predictions, protocol)
        metrics[protocol] = {model: score(tested, runs) for model, runs in models.items()}
    return metrics


def score_by_completeness(tested: Floats, predictions: pd.DataFrame, filled: Mask) -> pd.DataFrame:
    """Return the content of gaps.csv: separate scores for the complete walls and for those with imputed inputs.

    `filled` marks the walls with imputed inputs. If there are none, the table is empty.
    """
    subsets = {"complete": ~filled, "filled": filled} if filled.any() else {}
    rows = []
    for subset, in_subset in subsets.items():
        if not in_subset.any():
            continue
        for protocol in predictions["protocol"].unique():
            for model, runs in by_model(predictions, protocol).items():
                labels = {"protocol": protocol, "model": model, "subset": subset, "walls": int(in_subset.sum())}
                rows.append(labels | score(tested[in_subset], runs[:, in_subset]))
    return pd.DataFrame(rows, columns=["protocol", "model", "subset", "walls", *SCORES])
