"""How walls stand on each other, and so how loads and moments come down."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cmw_ml.quantities import Floats


@dataclass(frozen=True, eq=False)
class Bearings:
    """Among so many `walls`, the row `upper` stands on the row `lower` along `length`. It may stand on several."""

    walls: int
    upper: np.ndarray
    lower: np.ndarray
    length: Floats

    def stacks(self) -> np.ndarray:
        """A number from 0 for each wall. Walls that bearings join have the same."""
        return np.asarray(connected_components(self._shares(1), directed=False)[1])

    def handed_down(self, loads: Floats) -> Floats:
        """What each wall takes of the loads of those directly on it, which bear by length."""
        return np.asarray(loads @ self._shares(1))

    def moment_paths(self) -> tuple[np.ndarray, np.ndarray, Floats]:
        """Each wall with itself and with every wall under it, and the share of its moment that reaches that one.

        Bearings take a moment by their second moments of area, as they would if they turned alike.
        """
        step = self._shares(3)
        paths = further = sparse.csr_array(sparse.identity(self.walls))
        while (further := further @ step).nnz:
            paths = paths + further
        found = paths.tocoo()
        return found.row, found.col, found.data

    def _shares(self, power: int) -> sparse.csr_array:
        weights = self.length**power
        shares = weights / np.bincount(self.upper, weights)[self.upper]
        return sparse.csr_array((shares, (self.upper, self.lower)), shape=(self.walls, self.walls))
