"""Imputing missing values and encoding categorical inputs, from the training walls alone.

`words` maps each categorical input to its categories.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.quantities import Floats

UNKNOWN = -1.0  # The code of a category that is missing, or that the table never had.
Words = Mapping[str, Sequence[str]]


def coded(walls: pd.DataFrame, inputs: Sequence[str], words: Words) -> Floats:
    """Return a column for each input. A missing number is NaN, and a category is its index in `words`."""
    places = {name: pd.Index(words[name]).get_indexer(walls[name]) for name in inputs if name in words}
    table = walls[list(inputs)].copy()
    for name, values in places.items():
        table[name] = values
    return np.ascontiguousarray(table.to_numpy(dtype=float))


def medians(X: Floats) -> Floats:
    """Return the median of each column's values, or 1 for a column that has none."""
    is_empty = np.isnan(X).all(axis=0)
    return np.nanmedian(np.where(is_empty, 1.0, X), axis=0)


def filled(X: Floats) -> Floats:
    """Return `X` with each missing value imputed by its column's median."""
    return np.where(np.isnan(X), medians(X), X)


class Encoding:
    """Imputes a missing number by the training walls' median, and one-hot encodes the categories among those walls.

    A missing or unseen category gets each category's share of the training walls.
    `columns` repeats the name of a categorical input for each of its categories.
    """

    def __init__(self, X: Floats, inputs: Sequence[str], words: Collection[str]) -> None:
        self.medians = medians(X)
        self.empty = np.isnan(X).all(axis=0)
        self.kinds: dict[int, tuple[Floats, Floats]] = {}  # By column: the categories' codes, and their shares.
        self.columns: list[str] = []
        for at, name in enumerate(inputs):
            if name not in words:
                self.columns.append(name)
                continue
            column = X[:, at]
            known = column[column != UNKNOWN]
            codes, counts = np.unique(known if len(known) else column, return_counts=True)
            self.kinds[at] = (codes, counts / counts.sum())
            self.columns += [name] * len(codes)

    def __call__(self, X: Floats) -> Floats:
        """Return `X` imputed and one-hot encoded."""
        imputed = np.where(np.isnan(X) | self.empty, self.medians, X)
        parts = np.hsplit(imputed, X.shape[1])
        for at, (codes, shares) in self.kinds.items():
            one_hot = parts[at] == codes
            is_known = one_hot.any(axis=1, keepdims=True)
            parts[at] = np.where(is_known, one_hot, shares)
        return np.hstack(parts)


class Encoded:
    """A fitted estimator behind its encoding. Pickles name both classes, so neither may move."""

    def __init__(self, encoding: Encoding, estimator: Any) -> None:
        self.encoding = encoding
        self.estimator = estimator

    def predict(self, X: Floats) -> Floats:
        """Encode `X`, and return the estimator's predictions."""
        return self.estimator.predict(self.encoding(X))


def own_estimator(fitted: Any) -> Any:
    """Return the estimator inside an `Encoded` model, or the model itself if it has no encoding."""
    return fitted.estimator if isinstance(fitted, Encoded) else fitted


def own_matrix(fitted: Any, X: Floats) -> Floats:
    """Return `X` as `own_estimator(fitted)` takes it."""
    return fitted.encoding(X) if isinstance(fitted, Encoded) else X
