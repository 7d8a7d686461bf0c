"""The frame that the learned models share: standardising, and an inner search over one setting."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from sklearn import config_context
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.model_selection import KFold
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import check_is_fitted, validate_data

from cmw_ml.quantities import Floats

INNER_FOLDS = 3
_ROWS_AT_ONCE = 4096  # A kernel model holds this many rows times the training rows in memory.


def is_constant(values: Floats) -> Any:
    """For each column, whether it varies by no more than rounding."""
    return np.ptp(values, axis=0) <= 1e-9 * np.abs(values).max(axis=0)


def log_strength(y: Floats) -> Floats:
    if (y <= 0).any():
        raise ValueError("This model works on the log of the target, so every target must be above zero.")
    return np.log(y)


class _Scaling:
    """Standardises by the rows that it is given. An input constant in them is zero for every wall."""

    def __init__(self, X: Floats, y: Floats) -> None:
        inputs, target = StandardScaler().fit(X), StandardScaler().fit(y[:, None])
        self.x_mean, self.x_scale = inputs.mean_, np.where(is_constant(X), np.inf, inputs.scale_)
        self.y_mean, self.y_scale = target.mean_[0], target.scale_[0]

    def inputs(self, X: Floats) -> Floats:
        return (X - self.x_mean) / self.x_scale

    def target(self, y: Floats) -> Floats:
        return (y - self.y_mean) / self.y_scale

    def predict(self, model: Any, X: Floats) -> Floats:
        return model.predict(self.inputs(X)) * self.y_scale + self.y_mean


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
        """One fitted model for each value of the searched parameter."""
        raise NotImplementedError

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=np.float64, order="C")
        y = log_strength(y) if self.log_target else y
        values = np.atleast_1d(getattr(self, self.searched)).tolist() if self.searched else [None]
        with config_context(assume_finite=True):
            best = self._search(X, y, values) if len(values) > 1 else values[0]
            self.scaling_, (self.model_,) = self._fit_each(X, y, [best])
        self.best_params_ = {self.searched: best} if self.searched else {}
        return self

    def predict(self, X: Any) -> Floats:
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, dtype=np.float64, order="C")
        parts = np.split(X, range(_ROWS_AT_ONCE, len(X), _ROWS_AT_ONCE))
        predicted = np.concatenate([self.scaling_.predict(self.model_, part) for part in parts])
        return np.exp(predicted) if self.log_target else predicted

    def _fit_each(self, X: Floats, y: Floats, values: Sequence[Any]) -> tuple[_Scaling, list[Any]]:
        scaling = _Scaling(X, y)
        return scaling, self.fit_standardised(scaling.inputs(X), scaling.target(y), values)

    def _search(self, X: Floats, y: Floats, values: Sequence[Any]) -> Any:
        errors = []
        for train, test in KFold(INNER_FOLDS, shuffle=True, random_state=self.random_state).split(X):
            scaling, models = self._fit_each(X[train], y[train], values)
            errors.append([np.abs(scaling.predict(model, X[test]) - y[test]).mean() for model in models])
        return values[int(np.argmin(np.mean(errors, axis=0)))]
