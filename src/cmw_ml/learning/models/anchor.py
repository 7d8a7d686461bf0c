"""What the anchored model does once it is fitted, and with a few local tests. It does not load scikit-learn."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from cmw_ml.formulas.published import EQUATION_8_NAME, find_formula
from cmw_ml.learning.models.gaussian_process import Mixture, Points, Posterior
from cmw_ml.quantities import QUANTITIES, Floats, Mask, is_constant

FLOOR = 0.05  # MPa. Eq. 8 goes below zero for some plausible walls, and its log is needed.
_OFFSETS = {"sigma_0": 0.1, "r": 0.0006, "axial_load": 10.0, "column_steel_area": 15.0}  # These may be zero.
_LEAST_SPREAD = 0.25  # Of a log. Without it, a slight difference between near twins would count as a wide range.
_FARTHEST = 25.0  # Scaled units. It keeps an absurd extra input from taking the strength to zero or infinity.
# A few tests share one load, which puts an ordinary other one eight units away. Among many walls, few would pass this.
_FARTHEST_LOAD = 3.0
_FARTHEST_SHIFTED = 5.0  # The log of a shifted input runs away for a wall in tension, where the others had none.
_ROWS_AT_ONCE = 512


def log_strength(y: Floats) -> Floats:
    if (y <= 0).any():
        raise ValueError("This model works on the log of the target, so every target must be above zero.")
    return np.log(y)


def log_shift(values: Floats) -> float:
    """What to add to an input that reaches zero or less before its log: a round number, near a quarter of its mean.

    >>> log_shift(np.array([0, 0.3, 0.9])), log_shift(np.array([-2.0, 0, 14]))
    (0.1, 4.0)
    """
    lowest = float(values.min())
    if lowest > 0 or lowest == values.max():
        return 0.0
    step = float(f"{np.mean(values - lowest) / 4:.1g}")
    return float(f"{step * (1 + np.ceil(-lowest / step)):.12g}")


class Frame:
    """How walls become the process's points and target, set by some reference walls alone."""

    def __init__(
        self, formula: str, columns: Sequence[str], X: Floats, y: Floats, few: bool = False, shift_zeros: bool = False
    ) -> None:
        self.columns = list(columns)
        self.farthest = np.array([_FARTHEST_LOAD if few and name == "sigma_0" else _FARTHEST for name in columns])
        self.formula = formula if set(find_formula(formula).inputs) <= set(columns) else None
        self.level = float(log_strength(y).mean())
        self.offsets = np.array([_OFFSETS.get(name, 0.0) for name in columns])
        known = np.array([name in QUANTITIES for name in columns]) & (X.min(axis=0) >= 0)
        if shift_zeros:  # A name that repeats is a word's, whose columns hold 0 or 1.
            for at in np.flatnonzero(~known).tolist():
                if not columns[at] or self.columns.count(columns[at]) == 1:
                    self.offsets[at] = log_shift(X[:, at])
            self.farthest[self.offsets > 0] = _FARTHEST_SHIFTED
        lowest = X.min(axis=0) + self.offsets
        self.logged = known | (lowest > 0)
        # An extra input may be zero or less in a later wall, so below this point its log goes on as a line.
        self.knee = np.where(known | ~self.logged, 1e-6, lowest / 2)
        values = self._transformed(X)
        plain_spread = np.where(is_constant(values), np.inf, values.std(axis=0))
        self.spread = np.where(self.logged, np.maximum(values.std(axis=0), _LEAST_SPREAD), plain_spread)
        self.centre, self.anchor_centre = values.mean(axis=0), self.log_anchor(X).mean()

    def log_anchor(self, X: Floats) -> Floats:
        """The formula's; or, where the walls lack its inputs, the reference walls' geometric mean."""
        if self.formula is None:
            return np.full(len(X), self.level)
        return np.log(np.maximum(find_formula(self.formula)(dict(zip(self.columns, X.T, strict=True))), FLOOR))

    def floored(self, X: Floats) -> Mask:
        """The walls for which the formula gives less than the floor."""
        return (self.log_anchor(X) <= np.log(FLOOR)) & (self.formula is not None)

    def points(self, X: Floats) -> Points:
        scaled = np.clip((self._transformed(X) - self.centre) / self.spread, -self.farthest, self.farthest)
        return Points(self.log_anchor(X) - self.anchor_centre, scaled)

    def target(self, X: Floats, y: Floats) -> Floats:
        return log_strength(y) - self.log_anchor(X)

    def _transformed(self, X: Floats) -> Floats:
        shifted = X + self.offsets
        logs = np.log(np.maximum(shifted, self.knee)) + np.minimum(shifted / self.knee - 1, 0)
        return np.where(self.logged, logs, X)


class FittedAnchored:
    """The part of `Anchored` that predicts."""

    frame_: Frame
    posterior_: Posterior

    def predict(self, X: Floats) -> Floats:
        """τ in MPa for walls of a new campaign."""
        parts = np.split(X, range(8 * _ROWS_AT_ONCE, len(X), 8 * _ROWS_AT_ONCE))
        return np.exp(self.frame_.log_anchor(X) + np.concatenate([self._correction(part) for part in parts]))

    def _correction(self, X: Floats) -> Floats:
        return self.posterior_.mean(self.frame_.points(X))


class Local:
    """Predicts walls of one campaign from tests of it, on top of a fitted model or of Eq. 8 alone."""

    def __init__(self, frame: Frame, posterior: Posterior) -> None:
        self.frame, self.components = frame, posterior.components()

    @classmethod
    def on_model(cls, model: FittedAnchored) -> Self:
        return cls(model.frame_, model.posterior_)

    @classmethod
    def on_formula(cls, columns: Sequence[str], X: Floats, y: Floats, formula: str = EQUATION_8_NAME) -> Self:
        """With no database. The tests, `X` and `y`, only set the centre and the scale here."""
        frame = Frame(formula, columns, X, y, few=True)
        return cls(frame, Posterior(frame.points(X[:0]), y[:0], np.empty(0, dtype=np.intp)))

    def distribution(self, tests: Floats, strengths: Floats, walls: Floats) -> Mixture:
        """Of ln τ for each of the walls."""
        frame = self.frame
        found = self.components.given(frame.points(tests), frame.target(tests, strengths), frame.points(walls))
        return Mixture(found.weights, found.means + frame.log_anchor(walls), found.deviations)

    def strengths(self, tests: Floats, strengths: Floats, walls: Floats, probabilities: Sequence[float]) -> Floats:
        """A row for the prediction, then one for each quantile, in MPa."""
        parts = []
        for part in np.split(walls, range(_ROWS_AT_ONCE, len(walls), _ROWS_AT_ONCE)):
            mixture = self.distribution(tests, strengths, part)
            parts.append([mixture.mean, *map(mixture.quantile, probabilities)])
        return np.exp(np.concatenate(parts, axis=1))
