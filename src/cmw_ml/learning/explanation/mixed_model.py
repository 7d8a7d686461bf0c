"""A linear regression with a random intercept for each campaign: REML, with Kenward-Roger errors and t tests.

statsmodels' MixedLM fits the same model, but tests as if the campaigns were countless, and its optimiser warns
when the campaigns hardly differ. With one intercept, the fit is a search over one number.
"""

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import minimize_scalar

from cmw_ml.learning.folds import Positions
from cmw_ml.quantities import Floats

MIXED_STATISTICS = ("coefficient", "std_error", "p_value", "ci_low", "ci_high", "df")
# Logarithms of the variance between campaigns over that within them. The likelihood can have two peaks.
_LOG_RATIOS = np.linspace(-16, 16, 33)


class NotEstimableError(Exception):
    """These walls cannot support the model. The message says why, as a clause."""


def fit_mixed(design: pd.DataFrame, target: Floats, codes: Positions) -> pd.DataFrame:
    """Fit the mixed model, and return a row of `MIXED_STATISTICS` for each column of `design`.

    `design` must have full rank. `codes` gives each wall's campaign as a number from 0.
    """
    # Orthonormal columns keep the solves accurate, whatever the inputs' units.
    basis, triangle = np.linalg.qr(design.to_numpy(dtype=float))
    strata = _Strata(np.c_[basis, target], codes)
    strata.check()
    ratio = strata.best_ratio()
    factor = strata.factor(ratio)
    within_variance = factor[-1, -1] ** 2 / strata.residual_df
    to_design_units = np.linalg.inv(triangle)
    estimate = to_design_units @ np.linalg.solve(factor[:-1, :-1], factor[:-1, -1])
    relative_variance, df = _kenward_roger(strata, ratio, to_design_units)
    std_error = np.sqrt(within_variance * relative_variance)
    margin = stats.t.ppf(0.975, df) * std_error
    p_value = 2 * stats.t.sf(np.abs(estimate) / std_error, df)
    columns = np.c_[estimate, std_error, p_value, estimate - margin, estimate + margin, df]
    return pd.DataFrame(columns, index=design.columns, columns=list(MIXED_STATISTICS))


class _Strata:
    """The walls as independent rows: each campaign's mean, then the departures from those means, condensed.

    The target is the last column. A row's variance is 1 + ratio × its size, in units of that within campaigns.
    """

    def __init__(self, table: Floats, codes: Positions) -> None:
        self.sizes = np.bincount(codes)
        means = pd.DataFrame(table).groupby(codes).mean().to_numpy()
        self.departures = _triangle(table - means[codes])
        self.rows = np.r_[means * np.sqrt(self.sizes)[:, None], self.departures]
        self.row_sizes = np.r_[self.sizes, np.zeros(len(self.departures))]
        self.terms = table.shape[1] - 1
        self.residual_df = len(table) - self.terms
        self.within_df = len(table) - len(self.sizes)

    def check(self) -> None:
        """Raise `NotEstimableError` unless the variances both between and within campaigns can be estimated."""
        directions, singular_values, _ = np.linalg.svd(self.departures[:, :-1], full_matrices=False)
        varying = directions[:, singular_values > 1e-7]  # What the inputs span within campaigns.
        within_terms = varying.shape[1]
        between_terms = self.terms - within_terms
        if len(self.sizes) <= between_terms:
            raise NotEstimableError("inputs that are constant within campaigns explain all their differences")
        if self.within_df <= within_terms:
            raise NotEstimableError("too few walls share a campaign to measure the scatter within one")
        target = self.departures[:, -1]
        residuals = target - varying @ (varying.T @ target)
        if np.linalg.norm(residuals) <= 1e-9 * np.linalg.norm(self.rows[:, -1]):
            raise NotEstimableError("the inputs leave no scatter within campaigns")

    def factor(self, ratio: float) -> Floats:
        """Return the triangular factor of the weighted least squares. Its last entry is the norm of the residuals."""
        return _triangle(self.rows / np.sqrt(1 + ratio * self.row_sizes)[:, None])

    def best_ratio(self) -> float:
        """Return the REML estimate of the variance between campaigns over that within them."""
        start = min(_LOG_RATIOS, key=self._deviance)
        refined = minimize_scalar(self._deviance, bounds=(start - 1, start + 1), method="bounded")
        return float(np.exp(refined.x))

    def _deviance(self, log_ratio: float) -> float:
        """Return minus twice the restricted log-likelihood, up to a constant."""
        ratio = np.exp(log_ratio)
        logs = 2 * np.log(np.abs(np.diag(self.factor(ratio))))
        return float(np.log1p(ratio * self.sizes).sum() + logs[:-1].sum() + self.residual_df * logs[-1])


def _kenward_roger(strata: _Strata, ratio: float, contrasts: Floats) -> tuple[Floats, Floats]:
    """Return each contrast's variance, in units of that within campaigns, and its degrees of freedom.

    Both allow for the two variances being estimates themselves.
    """
    weights = 1 / (1 + ratio * strata.row_sizes)
    rows = strata.rows[:, :-1] * np.sqrt(weights)[:, None]
    # How the log of each row's variance moves with the variance within campaigns, and with that between them.
    slopes = np.array([weights, strata.row_sizes * weights])
    covariance = np.linalg.inv(rows.T @ rows)
    first = np.einsum("in,na,nb->iab", slopes, rows, rows) @ covariance
    second = np.einsum("in,jn,na,nb->ijab", slopes, slopes, rows, rows) @ covariance
    products = first[:, None] @ first[None, :]
    traces = slopes @ slopes.T
    traces[0, 0] += strata.within_df - len(strata.departures)  # The rows that condensing took away.
    uncertainty = 2 * np.linalg.inv(traces + np.einsum("ijaa->ij", products - 2 * second))
    adjusted = covariance + 2 * covariance @ np.einsum("ij,ijab->ab", uncertainty, second - products)

    def along(matrices: Floats) -> Floats:
        return np.einsum("ka,...ab,kb->...k", contrasts, matrices, contrasts)

    gradient = along(covariance @ first)
    variance_of_variance = np.einsum("ik,ij,jk->k", gradient, uncertainty, gradient)
    df = 2 * along(covariance) ** 2 / variance_of_variance
    return along(adjusted), df


def _triangle(rows: Floats) -> Floats:
    """Return the R of a QR factorisation: a few rows with the same sums of squares and products as `rows`."""
    return np.asarray(np.linalg.qr(rows, mode="r"))
