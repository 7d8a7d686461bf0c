"""The learned models, as scikit-learn estimators. docs/methods.md explains their settings."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor
from sklearn.utils.validation import check_is_fitted, validate_data

from cmw_ml.errors import ignoring
from cmw_ml.formulas.published import find_formula
from cmw_ml.learning.models.fast_sklearn import (
    MANY_PAIRS,
    MANY_WALLS,
    Forest,
    exponential_sums,
    gaussian_sums,
    likeliest_kernel,
    neighbour_predictions,
)
from cmw_ml.learning.models.network import Network, search_predictions
from cmw_ml.learning.models.searched import SearchedRegressor, Split
from cmw_ml.quantities import Floats


class Regression(SearchedRegressor):
    """Least squares."""

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return the one least-squares fit, in a list."""
        return [LinearRegression().fit(X, y)]


def noise_epsilon(X: Floats, y: Floats) -> float:
    """Return rminer's ε = s/√N, where s² is 1.5 times the mean squared in-sample residual of three neighbours.

    Args:
        X: The standardised inputs.
        y: The standardised strengths.
    """
    residuals = y - neighbour_predictions(X, y, X, [3], weighted=False)[0]
    return float(np.sqrt(1.5 * np.mean(residuals**2) / len(y)))


class SupportVectors(SearchedRegressor):
    """ε-SVR with a Gaussian kernel.

    Args:
        gamma: The kernel widths to choose from, on standardised inputs.
        C: The penalty.
        random_state: The seed.
    """

    searched = "gamma"

    def __init__(
        self, gamma: Any = (2.0**-15, 2.0**-11, 2.0**-7, 2.0**-3, 2.0), C: float = 3.0, random_state: int = 0
    ) -> None:
        self.gamma = gamma
        self.C = C
        self.random_state = random_state

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return a fitted SVR for each value of `gamma`."""
        epsilon = noise_epsilon(X, y)
        return [SVR(C=self.C, gamma=gamma, epsilon=epsilon).fit(X, y) for gamma in values]

    def predict_standardised(self, X: Floats) -> Floats:
        """Return the standardised predictions. Many rows take a faster kernel sum."""
        model = self.model_
        if len(X) * len(model.support_) < MANY_PAIRS:
            return model.predict(X)
        return gaussian_sums(X, model.support_vectors_, model.dual_coef_[0], model.gamma) + model.intercept_[0]


class Neighbours(SearchedRegressor):
    """The nearest walls, weighted by inverse distance. With fewer walls than `k`, all of them.

    Args:
        random_state: The seed of the inner folds, which choose among the values of `k`.
    """

    searched = "k"

    def __init__(self, k: Any = (1, 3, 5, 7, 9), random_state: int = 0) -> None:
        self.k = k
        self.random_state = random_state

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return a fitted model for each value of `k`."""
        return [KNeighborsRegressor(min(k, len(y)), weights="distance", algorithm="kd_tree").fit(X, y) for k in values]

    def search_predictions(self, splits: Sequence[Split], values: Sequence[Any]) -> list[Sequence[Floats]]:
        """Return the predictions for each inner split and each `k`, with one search tree for each split."""
        return [neighbour_predictions(*split, values, weighted=True) for split in splits]


class Tree(SearchedRegressor):
    """A regression tree, pruned by the complexity `cp`: the share of the variance that a split must explain.

    Args:
        min_samples_split: The fewest walls that are split.
        min_samples_leaf: The fewest walls in a leaf.
        random_state: The seed.
    """

    searched = "cp"

    def __init__(
        self,
        cp: Any = (0.01, 0.0525, 0.095, 0.1375, 0.18),
        min_samples_split: int = 20,
        min_samples_leaf: int = 7,
        random_state: int = 0,
    ) -> None:
        self.cp = cp
        self.random_state = random_state
        self.min_samples_split = min_samples_split
        self.min_samples_leaf = min_samples_leaf

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return a fitted tree for each value of `cp`."""
        shared = {name: value for name, value in self.get_params().items() if name != "cp"}
        return [DecisionTreeRegressor(ccp_alpha=cp, **shared).fit(X, y) for cp in values]

    def search_predictions(self, splits: Sequence[Split], values: Sequence[Any]) -> list[Sequence[Floats]]:
        """Return the predictions for each inner split and each `cp`, without scikit-learn's input checks."""
        predictions: list[Sequence[Floats]] = []
        for X, y, test in splits:
            trees = self.fit_standardised(X, y, values)
            rows = test.astype(np.float32)
            predictions.append([tree.predict(rows, check_input=False) for tree in trees])
        return predictions


class Perceptron(SearchedRegressor):
    """One logistic hidden layer, or least squares for 0 units; the best fit of several starts.

    Args:
        units: The numbers of hidden units to choose from.
        iterations: Of L-BFGS, for each start.
        starts: How many random starts there are.
        random_state: The seed.
    """

    searched = "units"

    def __init__(
        self, units: Any = (0, 2, 4, 6, 8), iterations: int = 100, starts: int = 3, random_state: int = 0
    ) -> None:
        self.units = units
        self.iterations = iterations
        self.starts = starts
        self.random_state = random_state

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return a fitted model for each number of units: the start with the lowest loss, or least squares for 0."""
        models = []
        for units in values:
            if units:
                networks = [Network(X, y, units, self.iterations, seed) for seed in self._seeds]
                models.append(min(networks, key=lambda network: network.loss))
            else:
                models.append(LinearRegression().fit(X, y))
        return models

    def search_predictions(self, splits: Sequence[Split], values: Sequence[Any]) -> list[Sequence[Floats]]:
        """Return the predictions for each inner split and each number of units. All the networks train at once."""
        sizes = [units for units in values if units]
        if not sizes:
            return super().search_predictions(splits, values)
        by_split = search_predictions(splits, sizes, self.iterations, self._seeds)
        predictions: list[Sequence[Floats]] = []
        for by_size, (X, y, test) in zip(by_split, splits, strict=True):
            by_value = []
            for units in values:
                if units:
                    by_value.append(by_size[sizes.index(units)])
                else:
                    by_value.append(LinearRegression().fit(X, y).predict(test))
            predictions.append(by_value)
        return predictions

    @property
    def _seeds(self) -> range:
        return range(self.random_state, self.random_state + self.starts)


class ExtraTrees(SearchedRegressor):
    """Extremely randomised trees on log τ.

    Args:
        trees: How many there are.
        random_state: The seed.
    """

    log_target = True

    def __init__(self, trees: int = 200, random_state: int = 0) -> None:
        self.trees = trees
        self.random_state = random_state

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return the one fitted forest, in a list."""
        return [Forest(X, y, self.trees, self.random_state)]


class Boosting(SearchedRegressor):
    """scikit-learn's gradient boosting on log τ.

    Args:
        trees: How many there are.
        rate: The learning rate.
        depth: Of each tree.
        subsample: The fraction of the walls that each tree is fitted on.
        random_state: The seed.
    """

    log_target = True

    def __init__(
        self, trees: int = 100, rate: float = 0.1, depth: int = 3, subsample: float = 0.8, random_state: int = 0
    ) -> None:
        self.trees = trees
        self.rate = rate
        self.depth = depth
        self.subsample = subsample
        self.random_state = random_state

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return the one fitted ensemble, in a list."""
        from sklearn.ensemble import GradientBoostingRegressor  # Here, so that other predictors load quickly.

        model = GradientBoostingRegressor(
            n_estimators=self.trees,
            learning_rate=self.rate,
            max_depth=self.depth,
            subsample=self.subsample if len(y) > 1 else 1.0,
            random_state=self.random_state,
        )
        return [model.fit(X, y)]


class GaussianProcess(SearchedRegressor):
    """A Matérn-½ process with white noise on log τ.

    `kernel` is (variance, length scale, noise variance) in standardised units; None maximises the likelihood.

    Args:
        random_state: The seed.
    """

    log_target = True

    def __init__(self, kernel: Sequence[float] | None = None, random_state: int = 0) -> None:
        self.kernel = kernel
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        """Fit the process, record its kernel in `best_params_`, and return the estimator."""
        super().fit(X, y)
        signal = self.model_.kernel_.k1
        variance = float(signal.k1.constant_value)
        length = float(signal.k2.length_scale)
        noise = float(self.model_.kernel_.k2.noise_level)
        self.best_params_ = {"kernel": [variance, length, noise]}
        return self

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return the one fitted process, in a list."""
        variance, length, noise = self.kernel or (1.0, 1.0, 0.1)
        kernel = ConstantKernel(variance) * Matern(length, nu=0.5) + WhiteKernel(noise)
        optimizer: Any
        if self.kernel:
            optimizer = None
        elif len(y) < MANY_WALLS:
            optimizer = "fmin_l_bfgs_b"
        else:
            optimizer = partial(likeliest_kernel, X, y)
        process = GaussianProcessRegressor(kernel, optimizer=optimizer, random_state=self.random_state)
        # A parameter at its bound is an answer: the walls show no noise, or no signal.
        with ignoring(ConvergenceWarning):
            process.fit(X, y)
        if optimizer is not None:
            process.set_params(optimizer="fmin_l_bfgs_b")  # So that a pickle holds no function of ours.
        return [process]

    def predict_standardised(self, X: Floats) -> Floats:
        """Return the standardised predictions. Many rows take a faster kernel sum."""
        model = self.model_
        if len(X) * len(model.X_train_) < MANY_PAIRS:
            return model.predict(X)
        signal = model.kernel_.k1
        weights = signal.k1.constant_value * model.alpha_
        return exponential_sums(X, model.X_train_, weights, signal.k2.length_scale)


class CalibratedFormula(RegressorMixin, BaseEstimator):
    """A published formula times one factor: the sum of the tests over the sum of the formula's values.

    It takes a DataFrame by column name, or an array of exactly the formula's `inputs` in their order.

    Args:
        formula: Its name in `cmw_ml.formulas.FORMULAS`.
    """

    def __init__(self, formula: str = "riahi_2009") -> None:
        self.formula = formula

    @property
    def inputs(self) -> tuple[str, ...]:
        """Return the names of the formula's inputs, in order."""
        return find_formula(self.formula).inputs

    def fit(self, X: Any, y: Any) -> Self:
        """Fit the factor, and return the estimator."""
        X, y = validate_data(self, self._own_columns(X), y, y_numeric=True, dtype=np.float64)
        self.factor_ = float(np.sum(y) / self._published(X).sum())
        return self

    def predict(self, X: Any) -> Floats:
        """Return the formula's τ times the fitted factor."""
        check_is_fitted(self)
        X = validate_data(self, self._own_columns(X), reset=False, dtype=np.float64)
        return self.factor_ * self._published(X)

    def _own_columns(self, X: Any) -> Any:
        named = hasattr(X, "columns") and any(isinstance(name, str) for name in X.columns)
        return np.asarray(X[list(self.inputs)]) if named else X

    def _published(self, X: Floats) -> Floats:
        if X.shape[1] != len(self.inputs):
            raise ValueError(f"{self.formula} takes the columns {', '.join(self.inputs)}, and X has {X.shape[1]}.")
        return find_formula(self.formula)(dict(zip(self.inputs, X.T, strict=True)))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False  # Not any matrix: only one of the formula's own inputs.
        return tags
