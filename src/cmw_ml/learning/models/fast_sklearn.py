"""scikit-learn's own trees, neighbour search and kernel sums, without the checks that it repeats on every call.

On a hundred rows those checks take most of the time. The numbers are the estimators' own, and tests hold them to that.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from sklearn import config_context
from sklearn.neighbors import KDTree
from sklearn.tree import ExtraTreeRegressor

from cmw_ml.quantities import Floats

#: The kernel sums below are faster than scikit-learn's, but differ in the last digit. So they are used only from this
#: many pairs of a wall and a training wall.
MANY_PAIRS = 500_000
MANY_WALLS = 300  # Likewise, `likeliest_kernel` is used only from this many training walls.
_ROWS_IN_CACHE = 64
_JITTER = 1e-10  # `GaussianProcessRegressor`'s alpha


def gaussian_sums(X: Floats, centres: Floats, weights: Floats, gamma: float) -> Floats:
    """Return Σ weight · exp(−γ·distance²) for each row, as `SVR` predicts."""
    # −distance² = 2 x·c − c² − x², so two extra columns make it one matrix product.
    bordered = gamma * np.vstack([2 * centres.T, -(centres**2).sum(axis=1), -np.ones(len(centres))])
    rows = np.column_stack([X, np.ones(len(X)), (X**2).sum(axis=1)])
    return np.concatenate([np.exp(part @ bordered) @ weights for part in _in_parts(rows)])


def exponential_sums(X: Floats, centres: Floats, weights: Floats, length: float) -> Floats:
    """Return Σ weight · exp(−distance / length) for each row, as a Matérn-½ process predicts."""
    return np.concatenate([np.exp(cdist(part, centres) / -length) @ weights for part in _in_parts(X)])


def likeliest_kernel(X: Floats, y: Floats, _: object, start: Floats, bounds: Floats) -> tuple[Floats, float]:
    """Return the logs of the likeliest variance, length scale and noise, and the negative log-likelihood there.

    It is an `optimizer` for a Matérn-½ process with noise. It has scikit-learn's search and likelihood, but computes
    the distances once and inverts by the Cholesky factor.
    """
    distance = cdist(X, X)

    def cost(logs: Floats) -> tuple[float, Floats]:
        variance, length, noise = np.exp(logs)
        signal = variance * np.exp(distance / -length)
        factor, failed = lapack.dpotrf(signal + (noise + _JITTER) * np.eye(len(y)), lower=True)
        if failed:
            return np.inf, np.zeros(3)
        weights, _ = lapack.dpotrs(factor, y, lower=True)
        inverse, _ = lapack.dpotri(factor, lower=True)  # Only its lower triangle is filled.
        trace = np.trace(inverse)
        slopes = []
        # The covariance's derivatives by the log of the variance, and by that of the length scale.
        for derivative in (signal, signal * distance / length):
            trace_of_product = 2 * np.vdot(inverse.T, derivative) - trace * derivative[0, 0]
            slopes.append(trace_of_product - weights @ derivative @ weights)
        slopes.append(noise * (trace - weights @ weights))
        value = y @ weights / 2 + np.log(factor.diagonal()).sum() + len(y) * np.log(2 * np.pi) / 2
        return value, np.array(slopes) / 2

    found = minimize(cost, start, method="L-BFGS-B", jac=True, bounds=bounds)
    return found.x, found.fun


def _in_parts(X: Floats) -> list[Floats]:
    return np.split(X, range(_ROWS_IN_CACHE, len(X), _ROWS_IN_CACHE))


def neighbour_predictions(X: Floats, y: Floats, test: Floats, counts: Sequence[int], weighted: bool) -> list[Floats]:
    """Return what `KNeighborsRegressor` predicts for each count, with weights by inverse distance or uniform."""
    tree = KDTree(X, leaf_size=30)
    predictions = []
    for count in counts:
        distance, nearest = tree.query(test, min(count, len(y)))
        weights = np.ones_like(distance)
        if weighted:  # A wall at zero distance takes all the weight.
            exact = distance == 0
            has_exact_match = exact.any(axis=1, keepdims=True)
            inverse_distance = 1 / np.where(exact, 1, distance)
            weights = np.where(has_exact_match, exact, inverse_distance)
        predictions.append((y[nearest] * weights).sum(axis=1) / weights.sum(axis=1))
    return predictions


class Forest:
    """The trees of `ExtraTreesRegressor(trees, min_samples_leaf=leaf, random_state=seed)`."""

    def __init__(self, X: Floats, y: Floats, trees: int, seed: int | None, leaf: int = 1) -> None:
        if trees < 1:
            raise ValueError("It needs at least one tree.")
        seeds = np.random.RandomState(seed)
        random = np.random.RandomState(0)
        rows = np.ascontiguousarray(X, dtype=np.float32)
        self.trees = []
        tree = ExtraTreeRegressor(min_samples_leaf=leaf, random_state=random)
        for at in range(trees):
            random.seed(seeds.randint(np.iinfo(np.int32).max))  # Far quicker than a new generator.
            with config_context(skip_parameter_validation=at > 0):
                self.trees.append(tree.fit(rows, y, check_input=False).tree_)

    def predict(self, X: Floats) -> Floats:
        """Return the mean of the trees' predictions."""
        rows = np.ascontiguousarray(X, dtype=np.float32)
        total = np.zeros(len(X))
        for tree in self.trees:
            node_values = tree.value[:, 0, 0]
            total += node_values[tree.apply(rows)]
        return total / len(self.trees)
