"""A network with one logistic hidden layer, trained by SciPy's L-BFGS-B.

It takes the steps of scikit-learn's `MLPRegressor(activation="logistic", solver="lbfgs", alpha=0)` from the
same start, and a test holds it to that. On a hundred rows the general class spends most of its time on
bookkeeping.
"""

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
