"""A formula, corrected by tests in campaigns, as scikit-learn estimators. See docs/calibration.md."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from scipy.special import softmax
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from cmw_ml.formulas.published import EQUATION_8_NAME
from cmw_ml.learning.models.anchor import FittedAnchored, Frame
from cmw_ml.learning.models.fast_sklearn import Forest
from cmw_ml.learning.models.gaussian_process import Posterior
from cmw_ml.quantities import Floats

_SCATTERS = tuple(np.geomspace(0.02, 0.8, 21))


class Anchored(FittedAnchored, RegressorMixin, BaseEstimator):
    """ln τ = ln formula + a bias + a power law + a smooth remainder + a campaign effect + a wall's own scatter.

    `formula` is the name of a published one, an expression of the inputs, or None to start from a constant.
    `columns` names the columns of an array; a DataFrame names its own. `fit` takes each wall's campaign in
    `groups`, and without it takes every wall for a campaign of its own. `predict` is for a new campaign.
    With `shift_zeros`, an extra input that reaches zero is shifted and logged; without, it is taken as it is.
    """

    shift_zeros = False  # For a pickle of format version 1.

    def __init__(
        self, formula: str | None = EQUATION_8_NAME, columns: Sequence[str] | None = None, shift_zeros: bool = False
    ) -> None:
        self.formula = formula
        self.columns = columns
        self.shift_zeros = shift_zeros

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Fit the model, and return it."""
        X, y = validate_data(self, X, y, y_numeric=True, dtype=np.float64)
        names = getattr(self, "feature_names_in_", self.columns)
        columns = [""] * X.shape[1] if names is None else list(names)
        self.frame_ = Frame(self.formula, columns, X, y, shift_zeros=self.shift_zeros)
        campaigns = np.arange(len(y)) if groups is None else np.unique(groups, return_inverse=True)[1]
        self.training_ = (self.frame_.points(X), self.frame_.target(X, y), campaigns)
        self.posterior_ = Posterior(*self.training_)
        return self

    def predict(self, X: Any) -> Floats:
        """Return the predictions for walls of a new campaign."""
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, dtype=np.float64)
        return super().predict(X)

    def scatter(self) -> dict[str, dict[str, float]]:
        """Return the standard deviations of ln τ `between` and `within` campaigns: median, and ends of a 90 % interval.

        The four values of each that serve for prediction are too coarse to report, so this takes a finer grid.
        """
        evidence = Posterior(*self.training_, _SCATTERS, _SCATTERS).evidence
        joint = softmax(evidence).reshape(len(_SCATTERS), len(_SCATTERS), -1).sum(axis=2)
        logs = np.log(_SCATTERS)
        edges = np.append(logs, 2 * logs[-1] - logs[-2]) - (logs[1] - logs[0]) / 2
        found = {}
        for name, shares in (("between", joint.sum(axis=1)), ("within", joint.sum(axis=0))):
            values = np.exp(np.interp([0.5, 0.05, 0.95], np.append(0, shares.cumsum()), edges))
            found[name] = dict(zip(("median", "low", "high"), values.tolist(), strict=True))
        return found

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = True
        return tags


class AnchoredTrees(Anchored):
    """The anchored model, corrected by extremely randomised trees that are fitted to its residuals in ln τ."""

    scale_: Floats | float = 1.0  # For a pickle of format version 2.

    def __init__(
        self,
        formula: str | None = EQUATION_8_NAME,
        columns: Sequence[str] | None = None,
        shift_zeros: bool = True,
        trees: int = 100,
        min_samples_leaf: int = 3,
        random_state: int = 0,
    ) -> None:
        super().__init__(formula, columns, shift_zeros)
        self.trees = trees
        self.min_samples_leaf = min_samples_leaf
        self.random_state = random_state

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Fit the anchored model and then the trees, and return the estimator."""
        super().fit(X, y, groups)
        points, target, _ = self.training_
        rows = validate_data(self, X, reset=False, dtype=np.float64)
        residuals = target - self.posterior_.mean(points)
        # A tree does not split values that are within 1e-7. A power of two changes their scale and nothing else.
        self.scale_ = 2.0 ** -np.frexp(np.ptp(rows, axis=0))[1]
        self.forest_ = Forest(rows * self.scale_, residuals, self.trees, self.random_state, self.min_samples_leaf)
        return self

    def _correction(self, X: Floats) -> Floats:
        return super()._correction(X) + self.forest_.predict(X * self.scale_)
