"""Characteristic and design factors: our adaptation of EN 1990, Annex D, which we know second-hand."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from cmw_ml.quantities import Floats

CHARACTERISTIC = 0.95
DESIGN = 0.999
MIN_CAMPAIGNS_FOR_DESIGN = 5


@dataclass(frozen=True)
class DesignFactors:
    """What a prediction is multiplied by, and the share of the walls below that value. NaN is not estimated."""

    characteristic_factor: float = np.nan
    design_factor: float = np.nan
    share_below_characteristic: float = np.nan
    share_below_design: float = np.nan


def fractile_factor(samples: int, probability: float) -> float:
    """Return k: how many standard deviations the fractile lies below the mean, when both are estimated.

    >>> round(fractile_factor(10, 0.95), 2)
    1.92
    """
    return float(stdtrit(samples - 1, probability) * np.sqrt(1 + 1 / samples))


def design_factors(tested: Floats, predicted: Floats, campaigns: int | None) -> DesignFactors:
    """Return the factors exp(m − k·s), from the mean m and the standard deviation s of ln(test / predicted).

    Args:
        tested: Each wall's result.
        predicted: Out-of-fold predictions, as runs × walls. One at or below zero has no ratio, and is left out.
        campaigns: Their number sets k, since the walls of one are alike. If it is None, the walls are taken as
            independent, and there is no design factor.
    """
    is_positive = predicted > 0
    ratios = np.log(np.broadcast_to(tested, predicted.shape)[is_positive] / predicted[is_positive])
    samples = len(tested) if campaigns is None else campaigns
    if samples < 2 or len(ratios) < 2:
        return DesignFactors()

    def factor(probability: float) -> float:
        return float(np.exp(ratios.mean() - fractile_factor(samples, probability) * ratios.std(ddof=1)))

    characteristic = factor(CHARACTERISTIC)
    design = factor(DESIGN) if (campaigns or 0) >= MIN_CAMPAIGNS_FOR_DESIGN else np.nan
    return DesignFactors(
        characteristic, design, share_below(tested, predicted, characteristic), share_below(tested, predicted, design)
    )


def share_below(tested: Floats, predicted: Floats, factor: float) -> float:
    """Return the share of the walls whose result is below the prediction times the factor."""
    return np.nan if np.isnan(factor) else float((tested < factor * predicted).mean())
