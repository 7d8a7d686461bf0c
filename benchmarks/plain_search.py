"""The paper's five models as anyone would write them: pipelines in a single-process `GridSearchCV` loop.

It shares no code with `cmw_ml.learning`, so it is both the baseline for speed and a check on the predictions.
"""

import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.compose import TransformedTargetRegressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.neighbors import KNeighborsRegressor
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor

MODELS = ("regression", "svm", "knn", "tree", "mlp")


class Wrapped(RegressorMixin, BaseEstimator):
    model_: Any

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.model_.predict(X)


class NoiseSVR(Wrapped):
    def __init__(self, gamma: float = 1.0) -> None:
        self.gamma = gamma

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        residuals = y - KNeighborsRegressor(3).fit(X, y).predict(X)
        self.model_ = SVR(C=3, gamma=self.gamma, epsilon=np.sqrt(1.5 * np.mean(residuals**2) / len(y))).fit(X, y)
        return self


class BestOfThree(Wrapped):
    def __init__(self, units: int = 0, iterations: int = 100, seed: int = 0) -> None:
        self.units, self.iterations, self.seed = units, iterations, seed

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        if self.units == 0:
            self.model_ = LinearRegression().fit(X, y)
            return self
        shared = {"activation": "logistic", "solver": "lbfgs", "alpha": 0, "max_iter": self.iterations}
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            networks = [
                MLPRegressor(hidden_layer_sizes=(self.units,), random_state=self.seed + start, **shared).fit(X, y)
                for start in range(3)
            ]
        self.model_ = min(networks, key=lambda network: network.loss_)
        return self


def plain_estimator(name: str, seed: int, iterations: int = 100) -> Any:
    tree = DecisionTreeRegressor(min_samples_split=20, min_samples_leaf=7, random_state=seed)
    model, parameter, grid = {
        "regression": (LinearRegression(), "", []),
        "svm": (NoiseSVR(), "gamma", [2.0**power for power in (-15, -11, -7, -3, 1)]),
        "knn": (KNeighborsRegressor(weights="distance"), "n_neighbors", [1, 3, 5, 7, 9]),
        "tree": (tree, "ccp_alpha", np.linspace(0.01, 0.18, 5).tolist()),
        "mlp": (BestOfThree(iterations=iterations, seed=seed), "units", [0, 2, 4, 6, 8]),
    }[name]
    pipeline = Pipeline([("scale", StandardScaler()), ("model", model)])
    scaled = TransformedTargetRegressor(pipeline, transformer=StandardScaler(), check_inverse=False)
    if not grid:
        return scaled
    inner = KFold(3, shuffle=True, random_state=seed)
    return GridSearchCV(scaled, {f"regressor__model__{parameter}": grid}, scoring="neg_mean_absolute_error", cv=inner)


def plain_predictions(X: np.ndarray, y: np.ndarray, tests: Sequence[np.ndarray], seed: int) -> np.ndarray:
    """Out-of-fold predictions, fold by fold and within a fold model by model."""
    return np.concatenate(
        [
            plain_estimator(name, seed).fit(np.delete(X, test, axis=0), np.delete(y, test)).predict(X[test])
            for test in tests
            for name in MODELS
        ]
    )
