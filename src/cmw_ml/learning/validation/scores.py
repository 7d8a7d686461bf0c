"""The table of out-of-fold predictions, and their scores against the tests."""

import numpy as np
import pandas as pd
import scipy

from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM, Fold
from cmw_ml.quantities import Floats, Mask

OWN = "own_formula"  # The kind of a contender that is a column of the user's table.


def strictest_protocol(table: pd.DataFrame) -> str:
    """The protocol that decides: unseen campaigns where they were scored."""
    return BY_CAMPAIGN if (table["protocol"] == BY_CAMPAIGN).any() else RANDOM


def by_model(predictions: pd.DataFrame, protocol: str) -> dict[str, Floats]:
    """Each model's predictions as an array of runs × walls."""
    return {
        str(model): rows.pivot(index="run", columns="wall", values="tau_pred").to_numpy()
        for model, rows in predictions[predictions["protocol"] == protocol].groupby("model", sort=False)
    }


def folds_of(predictions: pd.DataFrame, protocol: str) -> list[Fold]:
    rows = predictions[(predictions["protocol"] == protocol) & (predictions["model"] == predictions["model"].iloc[0])]
    return [
        Fold(protocol, run, number, fold["wall"].to_numpy() - 1)
        for (run, number), fold in rows.groupby(["run", "fold"])
    ]


SCORES = ("r", "mae", "rmse", "r2", "bias", "cov")


def weighted_scores(tested: Floats, predicted: Floats, counts: Floats) -> dict[str, Floats]:
    """Each score as samples × runs, for `predicted` of runs × walls and `counts` of samples × walls.

    A count is how often a sample holds a wall, so that a bootstrap is a few matrix products.
    `bias` and `cov` are the mean and the coefficient of variation of tested / predicted.
    """
    size = counts.sum(axis=1, keepdims=True)

    def mean(values: Floats) -> Floats:
        return counts @ np.atleast_2d(values).T / size

    def variance(values: Floats) -> Floats:
        centred = values - values.mean(axis=-1, keepdims=True)
        spread = mean(centred**2) - mean(centred) ** 2
        return np.where(spread < 1e-14 * mean(values**2), 0.0, spread)  # The rest is rounding.

    with np.errstate(divide="ignore", invalid="ignore"):
        error, ratio = predicted - tested, tested / predicted
        of_tests, of_predictions = (np.where(v > 0, v, np.nan) for v in (variance(tested), variance(predicted)))
        covariance = mean(tested * predicted) - mean(tested) * mean(predicted)
        return {
            "r": covariance / np.sqrt(of_tests * of_predictions),
            "mae": mean(np.abs(error)),
            "rmse": np.sqrt(mean(error**2)),
            "r2": 1 - mean(error**2) / of_tests,
            "bias": mean(ratio),
            "cov": np.sqrt(variance(ratio) * size / (size - 1)) / np.abs(mean(ratio)),
        }


def score(tested: Floats, predicted: Floats) -> dict[str, float]:
    """The mean of each score over the runs, and `r_ci95`, the half-width of r's t interval."""
    runs = weighted_scores(np.asarray(tested), np.atleast_2d(predicted), np.ones((1, len(tested))))
    means = {name: float(values.mean()) for name, values in runs.items()}
    return {"r": means["r"], "r_ci95": t_half_width(runs["r"][0])} | means


def t_half_width(values: Floats) -> float:
    """t(0.975, n − 1)·SD/√n; NaN for a single value."""
    if len(values) < 2:
        return np.nan
    return float(scipy.special.stdtrit(len(values) - 1, 0.975) * np.std(values, ddof=1) / np.sqrt(len(values)))


def score_models(tested: Floats, predictions: pd.DataFrame) -> dict[str, dict[str, dict[str, float]]]:
    """The content of metrics.json: protocol, model, score."""
    return {
        protocol: {model: score(tested, runs) for model, runs in by_model(predictions, protocol).items()}
        for protocol in predictions["protocol"].unique()
    }


def score_by_completeness(tested: Floats, predictions: pd.DataFrame, filled: Mask) -> pd.DataFrame:
    """The content of gaps.csv: the same predictions, scored apart on the complete walls and on the `filled` ones."""
    subsets = {"complete": ~filled, "filled": filled} if filled.any() else {}
    rows = [
        {"protocol": protocol, "model": model, "subset": subset, "walls": int(has.sum())}
        | score(tested[has], runs[:, has])
        for subset, has in subsets.items()
        if has.any()
        for protocol in predictions["protocol"].unique()
        for model, runs in by_model(predictions, protocol).items()
    ]
    return pd.DataFrame(rows, columns=["protocol", "model", "subset", "walls", *SCORES])
