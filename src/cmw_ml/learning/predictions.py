"""Reading the table of out-of-fold predictions."""

import pandas as pd

from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM, Fold
from cmw_ml.quantities import Floats

BASELINE = "mean"  # The model that every other must beat.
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
