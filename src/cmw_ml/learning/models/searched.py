"""The frame that the learned models share: standardising, and an inner search over one setting."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from sklearn import config_context
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.model_selection import KFold
from sklearn.utils.validation import check_is_fitted, validate_data

from cmw_ml.learning.models.anchor import log_strength
from cmw_ml.quantities import Floats, is_constant

INNER_FOLDS = 3
Split = tuple[Floats, Floats, Floats]  # Standardised training inputs, training target and test inputs.
_ROWS_AT_ONCE = 4096  # A kernel model holds this many rows times the training rows in memory.


def _moments(X: Floats) -> tuple[Floats, Floats]:
    """Return each column's mean and standard deviation.

    It uses `StandardScaler`'s corrected two-pass sum, so the two agree to the last bit.
    """
    mean = X.sum(axis=0) / len(X)
    centred = X - mean
    squares = (centred**2).sum(axis=0) - centred.sum(axis=0) ** 2 / len(X)
    return mean, np.sqrt(np.maximum(squares, 0) / len(X))


class _Scaling:
    """Standardises by the rows that it is given. An input constant in them is zero for every wall."""

    def __init__(self, X: Floats, y: Floats) -> None:
        self.x_mean, x_scale = _moments(X)
        self.x_scale = np.where(is_constant(X), np.inf, x_scale)
        (self.y_mean,), (y_scale,) = _moments(y[:, None])
        self.y_scale = 1.0 if is_constant(y) else y_scale

    def inputs(self, X: Floats) -> Floats:
        return (X - self.x_mean) / self.x_scale

    def target(self, y: Floats) -> Floats:
        return (y - self.y_mean) / self.y_scale


class SearchedRegressor(RegressorMixin, BaseEstimator):
    """A model on standardised inputs and target.

    `searched` names the parameter that holds the values to try. The one with the lowest MAE over three
    shuffled inner folds wins, and `best_params_` then refits the model with no search. This gives what
    `GridSearchCV` gives over a scaling pipeline, but scales each split once instead of once for each value.
    """

    searched: ClassVar[str | None] = None
    log_target: ClassVar[bool] = False
    random_state: int = 0

    def fit_standardised(self, X: Floats, y: Floats, values: Sequence[Any]) -> list[Any]:
        """Return one fitted model for each value of the searched parameter."""
        raise NotImplementedError

    def predict_standardised(self, X: Floats) -> Floats:
        """Return the standardised predictions for standardised inputs."""
        return self.model_.predict(X)

    def fit(self, X: Any, y: Any) -> Self:
        """Choose the value of the searched parameter, fit on all rows with it, and return the estimator."""
        X, y = validate_data(self, X, y, y_numeric=True, dtype=np.float64, order="C")
        y = y.astype(float)
        if self.log_target:
            y = log_strength(y)
        values = np.atleast_1d(getattr(self, self.searched)).tolist() if self.searched else [None]
        with config_context(assume_finite=True):
            best = self._search(X, y, values) if len(values) > 1 else values[0]
            self.scaling_ = _Scaling(X, y)
            (self.model_,) = self.fit_standardised(self.scaling_.inputs(X), self.scaling_.target(y), [best])
        self.best_params_ = {self.searched: best} if self.searched else {}
        return self

    def predict(self, X: Any) -> Floats:
        """Return the predictions, in the units of the target."""
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, dtype=np.float64, order="C")
        parts = np.split(X, range(_ROWS_AT_ONCE, len(X), _ROWS_AT_ONCE))
        standardised = np.concatenate([self.predict_standardised(self.scaling_.inputs(part)) for part in parts])
        predicted = standardised * self.scaling_.y_scale + self.scaling_.y_mean
        return np.exp(predicted) if self.log_target else predicted

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = self.log_target
        return tags

    def search_predictions(self, splits: Sequence[Split], values: Sequence[Any]) -> list[Sequence[Floats]]:
        """Return the predictions for each inner split and each value. A subclass may have a faster way."""
        predictions: list[Sequence[Floats]] = []
        for X, y, test in splits:
            models = self.fit_standardised(X, y, values)
            predictions.append([model.predict(test) for model in models])
        return predictions

    def _search(self, X: Floats, y: Floats, values: Sequence[Any]) -> Any:
        """Return the value with the lowest MAE over the inner folds."""
        splitter = KFold(INNER_FOLDS, shuffle=True, random_state=self.random_state)
        scalings = []
        splits = []
        test_targets = []
        for train, test in splitter.split(X):
            scaling = _Scaling(X[train], y[train])
            scalings.append(scaling)
            splits.append((scaling.inputs(X[train]), scaling.target(y[train]), scaling.inputs(X[test])))
            test_targets.append(y[test])

        by_split = self.search_predictions(splits, values)
        errors = []  # folds × values
        for by_value, scaling, y_test in zip(by_split, scalings, test_targets, strict=True):
            unscaled = [predicted * scaling.y_scale + scaling.y_mean for predicted in by_value]
            errors.append([np.abs(predicted - y_test).mean() for predicted in unscaled])
        mean_errors = np.mean(errors, axis=0)
        return values[int(np.argmin(mean_errors))]
