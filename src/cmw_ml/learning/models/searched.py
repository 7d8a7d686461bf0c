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
    """Each column's mean and standard deviation, by `StandardScaler`'s corrected two-pass sum, to the last bit."""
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
        """One fitted model for each value of the searched parameter."""
        raise NotImplementedError

    def predict_standardised(self, X: Floats) -> Floats:
        return self.model_.predict(X)

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=np.float64, order="C")
        y = y.astype(float)
        y = log_strength(y) if self.log_target else y
        values = np.atleast_1d(getattr(self, self.searched)).tolist() if self.searched else [None]
        with config_context(assume_finite=True):
            best = self._search(X, y, values) if len(values) > 1 else values[0]
            self.scaling_ = _Scaling(X, y)
            (self.model_,) = self.fit_standardised(self.scaling_.inputs(X), self.scaling_.target(y), [best])
        self.best_params_ = {self.searched: best} if self.searched else {}
        return self

    def predict(self, X: Any) -> Floats:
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
        """For each inner split, each value's predictions. A model may have a quicker way than to fit them all."""
        return [[model.predict(test) for model in self.fit_standardised(X, y, values)] for X, y, test in splits]

    def _search(self, X: Floats, y: Floats, values: Sequence[Any]) -> Any:
        folds = list(KFold(INNER_FOLDS, shuffle=True, random_state=self.random_state).split(X))
        scalings = [_Scaling(X[train], y[train]) for train, _ in folds]
        splits = [
            (scaling.inputs(X[train]), scaling.target(y[train]), scaling.inputs(X[test]))
            for scaling, (train, test) in zip(scalings, folds, strict=True)
        ]
        errors = [
            [np.abs(predicted * scaling.y_scale + scaling.y_mean - y[test]).mean() for predicted in predictions]
            for predictions, scaling, (_, test) in zip(
                self.search_predictions(splits, values), scalings, folds, strict=True
            )
        ]
        return values[int(np.argmin(np.mean(errors, axis=0)))]
