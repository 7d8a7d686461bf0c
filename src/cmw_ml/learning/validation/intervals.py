"""Prediction intervals from the order statistics of out-of-fold log(test / predicted)."""

import math

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import count
from cmw_ml.quantities import Floats

_ROUNDING = 1e-9  # 20 × (1 − 0.9) / 2 falls just short of 1.


class TooFewWalls(InputError):
    """The sample is too small for the level that was asked for."""


def log_ratios(tested: Floats, predicted: Floats) -> Floats:
    """Return log(tested / predicted).

    The ratio is infinite for a prediction at or below zero, because no multiple of it reaches the tested strength.
    """
    with np.errstate(divide="ignore"):
        return np.log(tested / np.maximum(predicted, 0.0))


def check_level(level: float) -> None:
    """Raise `InputError` unless the level of an interval lies between 0 and 1."""
    if not 0 < level < 1:
        raise InputError(tr("The level is {level:g}; it must lie between 0 and 1, such as 0.9 for 90 %.", level=level))


def check_probability(probability: float) -> None:
    """Raise `InputError` unless the probability of a lower bound lies in (0, 0.5]."""
    if not 0 < probability <= 0.5:
        raise InputError(
            tr(
                "The probability is {probability:g}; it must lie in (0, 0.5], such as 0.05 for 5 %.",
                probability=probability,
            )
        )


def interval_factors(ratios: Floats, level: float) -> tuple[float, float]:
    """Return the two factors that turn a prediction into the ends of its interval, with equal tails."""
    check_level(level)
    tail = (1 - level) / 2
    rank = _rank(len(ratios), tail, tr("A {percent:g} % interval", percent=100 * level))
    low, high = np.exp(np.sort(ratios)[[rank - 1, -rank]])
    return float(low), float(high)


def lower_bound_factor(ratios: Floats, probability: float) -> float:
    """Return the factor that turns a prediction into the strength that a wall falls below with this probability."""
    check_probability(probability)
    rank = _rank(len(ratios), probability, tr("A {percent:g} % lower bound", percent=100 * probability))
    return float(np.exp(np.sort(ratios)[rank - 1]))


def _rank(walls: int, tail: float, what: str) -> int:
    """Return the rank k, from 1, of the order statistic that cuts off this tail.

    A new wall is the (n + 1)th, and falls below the kth of n with probability k / (n + 1).
    """
    rank = math.floor((walls + 1) * tail + _ROUNDING)
    if rank < 1:
        walls_needed = math.ceil(1 / tail - _ROUNDING) - 1
        highest_level = math.floor(100 * (walls - 1) / (walls + 1)) / 100
        raise TooFewWalls(
            tr(
                "{what} needs {walls} to calibrate it, and there are {number}. They support an interval up "
                "to a level of {level:g}.",
                what=what,
                walls=count(walls_needed, "wall"),
                number=walls,
                level=highest_level,
            )
        )
    return rank


def scaled(predicted: Floats, factor: float) -> Floats:
    """Return the predictions times the factor. A prediction at or below zero has no bound, and gives NaN."""
    return np.where(predicted > 0, predicted, np.nan) * factor
