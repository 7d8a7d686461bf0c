"""A network with one logistic hidden layer, trained by SciPy's L-BFGS-B.

It takes the steps of scikit-learn's `MLPRegressor(activation="logistic", solver="lbfgs", alpha=0)` from the
same start, and a test holds it to that. On a hundred rows the general class spends most of its time on
bookkeeping.

The 36 networks of an inner search are trained at once, and share each array operation. Each starts where `Network`
would and takes as many iterations, with a simpler line search. They only choose the number of units.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from cmw_ml.quantities import Floats

GRADIENT_TOLERANCE = 1e-4


@lru_cache(maxsize=256)
def initial_parameters(inputs: int, units: int, seed: int) -> Floats:
    """The weights of both layers, then their biases. Every fold starts from the same ones."""
    random, weights, biases = np.random.RandomState(seed), [], []
    for fan_in, fan_out in ((inputs, units), (units, 1)):
        bound = np.sqrt(2 / (fan_in + fan_out))
        weights.append(random.uniform(-bound, bound, fan_in * fan_out))
        biases.append(random.uniform(-bound, bound, fan_out))
    return np.concatenate(weights + biases)


class Network:
    def __init__(self, X: Floats, y: Floats, units: int, iterations: int, seed: int) -> None:
        self.shape = (X.shape[1], units)
        result = minimize(
            self._loss_and_gradient,
            initial_parameters(*self.shape, seed).copy(),
            args=(X, y[:, None]),
            method="L-BFGS-B",
            jac=True,
            options={"maxiter": iterations, "gtol": GRADIENT_TOLERANCE},
        )
        self.parameters, self.loss = result.x, result.fun

    def predict(self, X: Floats) -> Floats:
        return self._forward(self.parameters, X)[0][:, 0]

    def _forward(self, parameters: Floats, X: Floats) -> tuple[Floats, Floats, Floats]:
        """The output, the hidden layer's activity, and the weights between them."""
        inputs, units = self.shape
        cut = inputs * units
        outgoing = parameters[cut : cut + units].reshape(units, 1)
        hidden = expit(X @ parameters[:cut].reshape(self.shape) + parameters[cut + units : -1])
        return hidden @ outgoing + parameters[-1], hidden, outgoing

    def _loss_and_gradient(self, parameters: Floats, X: Floats, y: Floats) -> tuple[float, Floats]:
        output, hidden, outgoing = self._forward(parameters, X)
        error = output - y
        blame = error @ outgoing.T * hidden * (1 - hidden)
        gradient = np.concatenate((X.T @ blame, hidden.T @ error, blame.sum(0), error.sum(0)), axis=None)
        return 0.5 * ((error**2).sum() / len(y)), gradient / len(y)


_MEMORY = 10
_ENOUGH_DESCENT, _SHRINK, _EVALUATIONS_PER_ITERATION = 1e-4, (0.1, 0.5), 1.3


class Batch:
    """The same networks on several training sets. Parameters are (sets × networks) × the longest's length."""

    def __init__(self, sets: Sequence[tuple[Floats, Floats]], units: Sequence[int]) -> None:
        inputs, rows = sets[0][0].shape[1], max(len(y) for _, y in sets)
        self.X, self.y = np.zeros((len(sets), inputs + 1, rows)), np.zeros((len(sets), 1, rows))
        self.share = np.zeros_like(self.y)  # A row's share of its set's loss; 0 for padding.
        for at, (X, y) in enumerate(sets):
            self.X[at, :, : len(y)] = _with_ones(X)
            self.y[at, 0, : len(y)], self.share[at, 0, : len(y)] = y, 1 / len(y)
        self.length = max(units) * (inputs + 2) + 1
        self.owner = np.repeat(np.arange(len(units)), units)  # The network of each hidden unit.
        self.member = (self.owner == np.arange(len(units))[:, None]).astype(float)
        # Where each hidden unit's numbers lie in a set's parameters, which have the order of `Network`'s.
        start, size = self.owner * self.length, np.asarray(units)[self.owner]
        place = np.concatenate([np.arange(count) for count in units])
        self.incoming = (start + place)[:, None] + size[:, None] * np.r_[np.arange(inputs), inputs + 1]
        self.outgoing = start + place + size * inputs
        self.bias = np.arange(len(units)) * self.length + np.asarray(units) * (inputs + 2)

    def outputs(self, parameters: Floats, X: Floats) -> tuple[Floats, Floats]:
        """For parameters by set: sets × networks × rows, and the hidden units' activity."""
        hidden = np.tanh((0.5 * parameters[:, self.incoming]) @ X)  # The logistic function, which cannot overflow.
        hidden += 1
        hidden *= 0.5
        weights = self.member * parameters[:, None, self.outgoing]
        return weights @ hidden + parameters[:, self.bias, None], hidden

    def loss_and_gradient(self, parameters: Floats) -> tuple[Floats, Floats]:
        by_set = parameters.reshape(len(self.X), -1)
        output, hidden = self.outputs(by_set, self.X)
        error = output - self.y
        weighted = error * self.share
        blame = weighted[:, self.owner] * hidden
        gradient = np.zeros_like(by_set)
        gradient[:, self.bias], gradient[:, self.outgoing] = weighted.sum(axis=2), blame.sum(axis=2)
        blame -= blame * hidden
        gradient[:, self.incoming] = blame @ self.X.transpose(0, 2, 1) * by_set[:, self.outgoing, None]
        return (weighted * error).sum(axis=2).ravel() / 2, gradient.reshape(parameters.shape)


def _with_ones(X: Floats) -> Floats:
    return np.vstack([X.T, np.ones(len(X))])


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("ij,ij->i", first, second)


class _Curvature:
    """The last steps of each problem, in the compact form of L-BFGS (Byrd, Nocedal & Schnabel 1994).

    All problems write to the same slot in turn. One that took no step leaves its slot empty.
    """

    def __init__(self, problems: int, length: int) -> None:
        self.steps, self.changes = np.zeros((2, problems, _MEMORY, length))
        self.inverse = np.zeros((problems, _MEMORY, _MEMORY))  # Of the triangle of steps times changes.
        self.products, self.scale, self.slot = np.zeros((problems, _MEMORY, 1)), np.ones((problems, 1, 1)), 0

    def add(self, step: Floats, change: Floats) -> None:
        product, size, slot = _dot(step, change), _dot(change, change), self.slot
        usable = product > 1e-10 * size
        reciprocal = usable / np.where(usable, product, 1)
        self.steps[:, slot], self.changes[:, slot], self.products[:, slot, 0] = step, change, product
        self.scale[usable, 0, 0] = product[usable] / size[usable]
        # Dropping the oldest pair of a triangular matrix drops the same row and column of its inverse.
        self.inverse[:, slot] = self.inverse[:, :, slot] = 0
        self.inverse[:, :, slot] = (self.inverse @ (self.steps @ change[:, :, None]))[:, :, 0] * -reciprocal[:, None]
        self.inverse[:, slot, slot] = reciprocal
        self.slot = (slot + 1) % _MEMORY

    def direction(self, gradient: Floats) -> Floats:
        first = self.inverse @ (self.steps @ gradient[:, :, None])
        rest = self.scale * (gradient[:, None] - first.transpose(0, 2, 1) @ self.changes)
        second = (self.products * first - self.changes @ rest.transpose(0, 2, 1)).transpose(0, 2, 1) @ self.inverse
        return -(rest + second @ self.steps)[:, 0]


def minimise(function: Callable[[Floats], tuple[Floats, Floats]], x: Floats, iterations: int) -> tuple[Floats, Floats]:
    """L-BFGS on each row of `x`; returns the rows and their losses. A step that fails is shortened in the next turn."""
    (loss, gradient), curvature = function(x), _Curvature(*x.shape)
    reach, left = 1 / np.maximum(np.sqrt(_dot(gradient, gradient)), 1e-12), np.full(len(x), iterations)
    for _ in range(int(_EVALUATIONS_PER_ITERATION * iterations) + 5):
        if not (active := (left > 0) & (np.abs(gradient).max(axis=1) > GRADIENT_TOLERANCE)).any():
            break
        step = curvature.direction(gradient) * (reach * active)[:, None]
        new_loss, new_gradient = function(x + step)
        slope = _dot(gradient, step)
        taken = active & (new_loss <= loss + _ENOUGH_DESCENT * slope) & (slope < 0)
        # The least of the parabola through the two losses and the slope.
        shorter = np.clip(-slope / np.maximum(2 * (new_loss - loss - slope), 1e-300), *_SHRINK)
        reach = np.where(taken, 1.0, reach * shorter)
        step, change = step * taken[:, None], (new_gradient - gradient) * taken[:, None]
        curvature.add(step, change)
        x, gradient, loss, left = x + step, gradient + change, np.where(taken, new_loss, loss), left - taken
    return x, loss


def search_predictions(
    splits: Sequence[tuple[Floats, Floats, Floats]], sizes: Sequence[int], iterations: int, seeds: Sequence[int]
) -> list[Floats]:
    """For each split (training inputs, training target, test inputs), the best start's predictions as sizes × rows."""
    networks = [(units, seed) for units in sizes for seed in seeds]
    batch = Batch([(X, y) for X, y, _ in splits], [units for units, _ in networks])
    start = np.zeros((len(networks), batch.length))
    for row, (units, seed) in zip(start, networks, strict=True):
        own = initial_parameters(splits[0][0].shape[1], units, seed)
        row[: len(own)] = own
    fitted, losses = minimise(batch.loss_and_gradient, np.tile(start, (len(splits), 1)), iterations)
    best = losses.reshape(len(splits), len(sizes), len(seeds)).argmin(axis=2) + len(seeds) * np.arange(len(sizes))
    return [
        batch.outputs(parameters[None], _with_ones(test)[None])[0][0, chosen]
        for parameters, chosen, (_, _, test) in zip(fitted.reshape(len(splits), -1), best, splits, strict=True)
    ]
