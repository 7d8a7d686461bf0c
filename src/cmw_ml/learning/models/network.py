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
    """Return the starting weights of both layers, then their biases. Every fold starts from the same ones."""
    random = np.random.RandomState(seed)
    weights = []
    biases = []
    for fan_in, fan_out in ((inputs, units), (units, 1)):
        bound = np.sqrt(2 / (fan_in + fan_out))
        weights.append(random.uniform(-bound, bound, fan_in * fan_out))
        biases.append(random.uniform(-bound, bound, fan_out))
    return np.concatenate(weights + biases)


class Network:
    """One network, fitted from one random start. `loss` is half its mean squared error on the training rows."""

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
        self.parameters = result.x
        self.loss = result.fun

    def predict(self, X: Floats) -> Floats:
        """Return the network's output for each row."""
        output, _, _ = self._forward(self.parameters, X)
        return output[:, 0]

    def _forward(self, parameters: Floats, X: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the output, the hidden layer's activations, and the weights between them."""
        inputs, units = self.shape
        cut = inputs * units
        incoming = parameters[:cut].reshape(self.shape)
        outgoing = parameters[cut : cut + units].reshape(units, 1)
        hidden_bias = parameters[cut + units : -1]
        output_bias = parameters[-1]
        hidden = expit(X @ incoming + hidden_bias)
        return hidden @ outgoing + output_bias, hidden, outgoing

    def _loss_and_gradient(self, parameters: Floats, X: Floats, y: Floats) -> tuple[float, Floats]:
        output, hidden, outgoing = self._forward(parameters, X)
        error = output - y
        hidden_error = error @ outgoing.T * hidden * (1 - hidden)
        gradient = np.concatenate((X.T @ hidden_error, hidden.T @ error, hidden_error.sum(0), error.sum(0)), axis=None)
        return 0.5 * ((error**2).sum() / len(y)), gradient / len(y)


_MEMORY = 10
_ENOUGH_DESCENT = 1e-4  # The constant of Armijo's condition.
_SHRINK = (0.1, 0.5)  # The limits of the factor that shortens a failed step.
_EVALUATIONS_PER_ITERATION = 1.3


class Batch:
    """The same networks on several training sets.

    The parameters have a row for each set and network, padded to the length of the largest network.
    """

    def __init__(self, sets: Sequence[tuple[Floats, Floats]], units: Sequence[int]) -> None:
        inputs = sets[0][0].shape[1]
        rows = max(len(y) for _, y in sets)
        self.X = np.zeros((len(sets), inputs + 1, rows))
        self.y = np.zeros((len(sets), 1, rows))
        self.share = np.zeros_like(self.y)  # A row's share of its set's loss; 0 for padding.
        for at, (X, y) in enumerate(sets):
            self.X[at, :, : len(y)] = _with_ones(X)
            self.y[at, 0, : len(y)] = y
            self.share[at, 0, : len(y)] = 1 / len(y)
        self.length = max(units) * (inputs + 2) + 1
        self.owner = np.repeat(np.arange(len(units)), units)  # The network of each hidden unit.
        self.member = (self.owner == np.arange(len(units))[:, None]).astype(float)
        # Where each hidden unit's numbers lie in a set's parameters, which have the order of `Network`'s.
        start = self.owner * self.length
        size = np.asarray(units)[self.owner]
        place = np.concatenate([np.arange(count) for count in units])
        self.incoming = (start + place)[:, None] + size[:, None] * np.r_[np.arange(inputs), inputs + 1]
        self.outgoing = start + place + size * inputs
        self.bias = np.arange(len(units)) * self.length + np.asarray(units) * (inputs + 2)

    def outputs(self, parameters: Floats, X: Floats) -> tuple[Floats, Floats]:
        """Return the outputs as sets × networks × rows, and the hidden activations. `parameters` has a row a set."""
        hidden = np.tanh((0.5 * parameters[:, self.incoming]) @ X)  # The logistic function, which cannot overflow.
        hidden += 1
        hidden *= 0.5
        weights = self.member * parameters[:, None, self.outgoing]
        return weights @ hidden + parameters[:, self.bias, None], hidden

    def loss_and_gradient(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Return each network's loss on each set, and its gradient in the shape of `parameters`."""
        by_set = parameters.reshape(len(self.X), -1)
        output, hidden = self.outputs(by_set, self.X)
        error = output - self.y
        weighted = error * self.share
        hidden_error = weighted[:, self.owner] * hidden
        gradient = np.zeros_like(by_set)
        gradient[:, self.bias] = weighted.sum(axis=2)
        gradient[:, self.outgoing] = hidden_error.sum(axis=2)
        hidden_error -= hidden_error * hidden  # The logistic function's derivative is hidden × (1 − hidden).
        gradient[:, self.incoming] = hidden_error @ self.X.transpose(0, 2, 1) * by_set[:, self.outgoing, None]
        loss = (weighted * error).sum(axis=2).ravel() / 2
        return loss, gradient.reshape(parameters.shape)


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
        self.products = np.zeros((problems, _MEMORY, 1))
        self.scale = np.ones((problems, 1, 1))
        self.slot = 0

    def add(self, step: Floats, change: Floats) -> None:
        """Store each problem's step and the change of its gradient, in place of the oldest pair."""
        slot = self.slot
        product = _dot(step, change)
        size = _dot(change, change)
        usable = product > 1e-10 * size
        reciprocal = usable / np.where(usable, product, 1)
        self.steps[:, slot] = step
        self.changes[:, slot] = change
        self.products[:, slot, 0] = product
        self.scale[usable, 0, 0] = product[usable] / size[usable]
        # Dropping the oldest pair of a triangular matrix drops the same row and column of its inverse.
        self.inverse[:, slot] = 0
        self.inverse[:, :, slot] = 0
        new_column = self.steps @ change[:, :, None]
        self.inverse[:, :, slot] = (self.inverse @ new_column)[:, :, 0] * -reciprocal[:, None]
        self.inverse[:, slot, slot] = reciprocal
        self.slot = (slot + 1) % _MEMORY

    def direction(self, gradient: Floats) -> Floats:
        """Return each problem's search direction: minus its approximate inverse Hessian times its gradient."""
        first = self.inverse @ (self.steps @ gradient[:, :, None])
        rest = self.scale * (gradient[:, None] - first.transpose(0, 2, 1) @ self.changes)
        second = (self.products * first - self.changes @ rest.transpose(0, 2, 1)).transpose(0, 2, 1) @ self.inverse
        return -(rest + second @ self.steps)[:, 0]


def minimise(function: Callable[[Floats], tuple[Floats, Floats]], x: Floats, iterations: int) -> tuple[Floats, Floats]:
    """Minimise by L-BFGS from each row of `x`, and return the final rows and their losses.

    A step that fails is shortened in the next turn.
    """
    loss, gradient = function(x)
    curvature = _Curvature(*x.shape)
    gradient_norm = np.sqrt(_dot(gradient, gradient))
    step_length = 1 / np.maximum(gradient_norm, 1e-12)
    iterations_left = np.full(len(x), iterations)
    most_evaluations = int(_EVALUATIONS_PER_ITERATION * iterations) + 5
    for _ in range(most_evaluations):
        not_converged = np.abs(gradient).max(axis=1) > GRADIENT_TOLERANCE
        active = (iterations_left > 0) & not_converged
        if not active.any():
            break
        step = curvature.direction(gradient) * (step_length * active)[:, None]
        new_loss, new_gradient = function(x + step)
        slope = _dot(gradient, step)
        descends_enough = new_loss <= loss + _ENOUGH_DESCENT * slope
        taken = active & descends_enough & (slope < 0)

        # A failed step shrinks to the minimum of the parabola through the two losses and the slope.
        second_derivative = np.maximum(2 * (new_loss - loss - slope), 1e-300)
        shrink = np.clip(-slope / second_derivative, *_SHRINK)
        step_length = np.where(taken, 1.0, step_length * shrink)

        step = step * taken[:, None]
        change = (new_gradient - gradient) * taken[:, None]
        curvature.add(step, change)
        x = x + step
        gradient = gradient + change
        loss = np.where(taken, new_loss, loss)
        iterations_left = iterations_left - taken
    return x, loss


def search_predictions(
    splits: Sequence[tuple[Floats, Floats, Floats]], sizes: Sequence[int], iterations: int, seeds: Sequence[int]
) -> list[Floats]:
    """Return, for each split, the predictions of the best start as sizes × rows.

    A split has the training inputs, the training target and the test inputs.
    """
    inputs = splits[0][0].shape[1]
    networks = [(units, seed) for units in sizes for seed in seeds]
    training_sets = [(X, y) for X, y, _ in splits]
    batch = Batch(training_sets, [units for units, _ in networks])
    start = np.zeros((len(networks), batch.length))
    for row, (units, seed) in zip(start, networks, strict=True):
        initial = initial_parameters(inputs, units, seed)
        row[: len(initial)] = initial
    fitted, losses = minimise(batch.loss_and_gradient, np.tile(start, (len(splits), 1)), iterations)

    best_seeds = losses.reshape(len(splits), len(sizes), len(seeds)).argmin(axis=2)
    best_networks = best_seeds + len(seeds) * np.arange(len(sizes))
    by_split = fitted.reshape(len(splits), -1)
    predictions = []
    for parameters, best, (_, _, test) in zip(by_split, best_networks, splits, strict=True):
        outputs, _ = batch.outputs(parameters[None], _with_ones(test)[None])
        predictions.append(outputs[0, best])
    return predictions
