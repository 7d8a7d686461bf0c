"""What the anchored model does once it is fitted, and with a few local tests. It does not load scikit-learn."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from cmw_ml.formulas.expressions import parse
from cmw_ml.formulas.published import EQUATION_8_NAME, FORMULAS
from cmw_ml.learning.models.gaussian_process import Mixture, Points, Posterior
from cmw_ml.quantities import QUANTITIES, Floats, Mask, is_constant
from cmw_ml.walls.definitions import MAX_EXPANDED_LENGTH

FLOOR = 0.05  # MPa. Eq. 8 goes below zero for some plausible walls, and its log is needed.
_OFFSETS = {"sigma_0": 0.1, "r": 0.0006, "axial_load": 10.0, "column_steel_area": 15.0}  # These may be zero.
_LEAST_SPREAD = 0.25  # Of a log. Without it, a slight difference between near twins would count as a wide range.
_FARTHEST = 25.0  # Scaled units. It keeps an absurd extra input from taking the strength to zero or infinity.
# Clip the scaled σ0 to ±3. A few tests often share one axial load, so a normal wall would otherwise look extreme.
_FARTHEST_LOAD = 3.0
_FARTHEST_SHIFTED = 5.0  # The log of a shifted input runs away for a wall in tension, where the others had none.
_ROWS_AT_ONCE = 512


def formula_inputs(formula: str) -> list[str]:
    """Return the columns that a formula takes. It is the name of a published one, or else an expression."""
    if formula in FORMULAS:
        return list(FORMULAS[formula].inputs)
    return parse(formula, MAX_EXPANDED_LENGTH).names


def formula_values(formula: str, columns: Sequence[str], X: Floats) -> Floats:
    """Return a formula's value for each row of `X`, whose columns have these names."""
    named = dict(zip(columns, X.T, strict=True))
    if formula in FORMULAS:
        return FORMULAS[formula](named)
    return parse(formula, MAX_EXPANDED_LENGTH).evaluate(named)


def formula_floor(formula: str | None, y: Floats) -> float:
    """Return the least value that a formula is taken to have, so that it has a logarithm.

    Any but a published one may have any scale, so its floor is about half of the lowest training target.
    """
    if formula in FORMULAS:
        return FLOOR
    return float(f"{y.min() / 2:.1g}")


def log_strength(y: Floats) -> Floats:
    """Return the logarithm of the target, which must be positive."""
    if (y <= 0).any():
        raise ValueError("This model works on the log of the target, so every target must be above zero.")
    return np.log(y)


def log_shift(values: Floats) -> float:
    """Return what to add before the log of an input that reaches zero: a round number near a quarter of its mean.

    >>> log_shift(np.array([0, 0.3, 0.9])), log_shift(np.array([-2.0, 0, 14]))
    (0.1, 4.0)
    """
    lowest = float(values.min())
    if lowest > 0 or lowest == values.max():
        return 0.0
    step = float(f"{np.mean(values - lowest) / 4:.1g}")
    return float(f"{step * (1 + np.ceil(-lowest / step)):.12g}")


class Frame:
    """Turns walls into the Gaussian process's points and target. Its scaling is set by the reference walls alone.

    Args:
        formula: What the model starts from: a published formula's name, or an expression of the columns. With None,
            or if the columns lack its inputs, the model starts from the reference walls' geometric mean.
        columns: The names of the columns of `X`. A categorical input repeats its name for each category.
        X: The reference walls' inputs.
        y: Their targets.
        few: Says that they are a few tests of one campaign.
        shift_zeros: Shifts an extra input that reaches zero, so that it can be logged.
    """

    floor = FLOOR  # For a pickle of format version 2.

    def __init__(
        self,
        formula: str | None,
        columns: Sequence[str],
        X: Floats,
        y: Floats,
        few: bool = False,
        shift_zeros: bool = False,
    ) -> None:
        self.columns = list(columns)
        has_inputs = formula is not None and set(formula_inputs(formula)) <= set(columns)
        self.formula = formula if has_inputs else None
        self.level = float(log_strength(y).mean())
        self.floor = formula_floor(self.formula, y)

        self.farthest = np.array([_FARTHEST_LOAD if few and name == "sigma_0" else _FARTHEST for name in columns])
        self.offsets = np.array([_OFFSETS.get(name, 0.0) for name in columns])
        is_our_quantity = np.array([name in QUANTITIES for name in columns]) & (X.min(axis=0) >= 0)
        if shift_zeros:
            for at in np.flatnonzero(~is_our_quantity).tolist():
                is_categorical = bool(columns[at]) and self.columns.count(columns[at]) > 1
                if not is_categorical:
                    self.offsets[at] = log_shift(X[:, at])
            self.farthest[self.offsets > 0] = _FARTHEST_SHIFTED
        lowest = X.min(axis=0) + self.offsets
        self.logged = is_our_quantity | (lowest > 0)
        # An extra input may be zero or less in a later wall, so below this point its log goes on as a line.
        self.knee = np.where(is_our_quantity | ~self.logged, 1e-6, lowest / 2)

        values = self._transformed(X)
        plain_spread = np.where(is_constant(values), np.inf, values.std(axis=0))
        self.spread = np.where(self.logged, np.maximum(values.std(axis=0), _LEAST_SPREAD), plain_spread)
        self.centre = values.mean(axis=0)
        self.anchor_centre = self.log_anchor(X).mean()

    def log_anchor(self, X: Floats) -> Floats:
        """Return the logarithm of what the model starts from, for each wall."""
        if self.formula is None:
            return np.full(len(X), self.level)
        return np.log(np.fmax(formula_values(self.formula, self.columns, X), self.floor))

    def floored(self, X: Floats) -> Mask:
        """Return the walls for which the formula gives less than the floor, or no value."""
        return (self.log_anchor(X) <= np.log(self.floor)) & (self.formula is not None)

    def points(self, X: Floats) -> Points:
        """Return the walls as the process takes them: the centred anchor, and the scaled inputs."""
        scaled = (self._transformed(X) - self.centre) / self.spread
        return Points(self.log_anchor(X) - self.anchor_centre, np.clip(scaled, -self.farthest, self.farthest))

    def target(self, X: Floats, y: Floats) -> Floats:
        """Return what the process learns: ln(test / anchor)."""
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
        """Return the predictions for walls of a new campaign."""
        parts = np.split(X, range(8 * _ROWS_AT_ONCE, len(X), 8 * _ROWS_AT_ONCE))
        correction = np.concatenate([self._correction(part) for part in parts])
        return np.exp(self.frame_.log_anchor(X) + correction)

    @property
    def floor_(self) -> float:
        """The least value that its formula is taken to have."""
        return self.frame_.floor

    def floored(self, X: Floats) -> Mask:
        """Return the walls for which its formula is below the floor, or has no value."""
        return self.frame_.floored(X)

    def _correction(self, X: Floats) -> Floats:
        return self.posterior_.mean(self.frame_.points(X))


class Local:
    """Predicts walls of one campaign from tests of it, on top of a fitted model or of Eq. 8 alone."""

    def __init__(self, frame: Frame, posterior: Posterior) -> None:
        self.frame = frame
        self.components = posterior.components()

    @classmethod
    def on_model(cls, model: FittedAnchored) -> Self:
        """Return one that starts from a fitted model."""
        return cls(model.frame_, model.posterior_)

    @classmethod
    def on_formula(cls, columns: Sequence[str], X: Floats, y: Floats, formula: str = EQUATION_8_NAME) -> Self:
        """Return one that starts from a formula alone. The tests, `X` and `y`, only set its centre and scale."""
        frame = Frame(formula, columns, X, y, few=True)
        return cls(frame, Posterior(frame.points(X[:0]), y[:0], np.empty(0, dtype=np.intp)))

    def distribution(self, tests: Floats, strengths: Floats, walls: Floats) -> Mixture:
        """Return the distribution of the target's logarithm for each of the walls, given the tests."""
        frame = self.frame
        found = self.components.given(frame.points(tests), frame.target(tests, strengths), frame.points(walls))
        return Mixture(found.weights, found.means + frame.log_anchor(walls), found.deviations)

    def strengths(self, tests: Floats, strengths: Floats, walls: Floats, probabilities: Sequence[float]) -> Floats:
        """Return a row for the prediction, and then one for each quantile."""
        parts = []
        for part in np.split(walls, range(_ROWS_AT_ONCE, len(walls), _ROWS_AT_ONCE)):
            mixture = self.distribution(tests, strengths, part)
            parts.append([mixture.mean, *map(mixture.quantile, probabilities)])
        return np.exp(np.concatenate(parts, axis=1))
