"""Gaps and words among the inputs, made into numbers by the training walls alone."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.quantities import Floats

UNKNOWN = -1.0  # The code of a word that is blank, or that the table never had.
Words = Mapping[str, Sequence[str]]


def coded(walls: pd.DataFrame, inputs: Sequence[str], words: Words) -> Floats:
    """A column for each input. A gap among numbers is NaN, and a word is its place among its input's `words`."""
    places = {name: pd.Index(words[name]).get_indexer(walls[name]) for name in inputs if name in words}
    table = walls[list(inputs)].copy()
    for name, values in places.items():
        table[name] = values
    return np.ascontiguousarray(table.to_numpy(dtype=float))


def medians(X: Floats) -> Floats:
    """Of each column's values; 1 for a column that has none."""
    return np.nanmedian(np.where(np.isnan(X).all(axis=0), 1.0, X), axis=0)


def filled(X: Floats) -> Floats:
    return np.where(np.isnan(X), medians(X), X)


class Encoding:
    """A gap becomes the training walls' median, and a word becomes one 0-or-1 column for each kind among them.

    Any other word, or a blank, gets each kind's share of those walls. `columns` repeats a word's name for each kind.
    """

    def __init__(self, X: Floats, inputs: Sequence[str], words: Collection[str]) -> None:
        self.medians, self.empty = medians(X), np.isnan(X).all(axis=0)
        self.kinds: dict[int, tuple[Floats, Floats]] = {}
        self.columns: list[str] = []
        for at, name in enumerate(inputs):
            if name in words:
                known = X[X[:, at] != UNKNOWN, at]
                codes, walls = np.unique(known if len(known) else X[:, at], return_counts=True)
                self.kinds[at] = codes, walls / walls.sum()
            self.columns += [name] * (len(self.kinds[at][0]) if name in words else 1)

    def __call__(self, X: Floats) -> Floats:
        parts = np.hsplit(np.where(np.isnan(X) | self.empty, self.medians, X), X.shape[1])
        for at, (codes, shares) in self.kinds.items():
            matches = parts[at] == codes
            parts[at] = np.where(matches.any(axis=1, keepdims=True), matches, shares)
        return np.hstack(parts)


class Encoded:
    """A fitted estimator behind its encoding. Pickles name both classes, so neither may move."""

    def __init__(self, encoding: Encoding, estimator: Any) -> None:
        self.encoding, self.estimator = encoding, estimator

    def predict(self, X: Floats) -> Floats:
        return self.estimator.predict(self.encoding(X))


def own_estimator(fitted: Any) -> Any:
    return fitted.estimator if isinstance(fitted, Encoded) else fitted


def own_matrix(fitted: Any, X: Floats) -> Floats:
    """`X` as `own_estimator(fitted)` takes it."""
    return fitted.encoding(X) if isinstance(fitted, Encoded) else X
