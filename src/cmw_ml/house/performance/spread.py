"""How much of the margin comes from damage that spreads over several storeys.

The N2 method measures capacity at the roof. A second storey that cracks in shear adds to the roof's displacement, and
takes little from the base shear. So weaker masonry in that storey can raise the multiple of the ultimate state.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmw_ml.house.frame.springs import Springs
from cmw_ml.house.performance.cases import Case, Performance, drift_ratios

_NOTICEABLE = 0.02  # Of the multiple; our assumption.


@dataclass(frozen=True)
class Spread:
    """Storeys that yield together.

    Attributes:
        storeys: Those storeys, from 1.
        multiple: An estimate of the multiple of the ultimate state, if only the weakest of them yielded.
    """

    storeys: tuple[int, ...]
    multiple: float


def find_spread(springs: Springs, cases: Sequence[tuple[Case, Performance]]) -> Spread | None:
    """Return the storeys on whose yielding together the margin relies, or None if it does not rely on that."""
    margin = min(point.multiples[-1] for _, point in cases)
    spreads = [_spread_of(springs, case.load.direction, point) for case, point in cases]
    lowest = min(spreads, key=lambda spread: spread.multiple)
    return lowest if lowest.multiple < (1 - _NOTICEABLE) * margin else None


def _spread_of(springs: Springs, direction: str, point: Performance) -> Spread:
    """Take from the roof's displacement what the other storeys move after they crack in shear.

    A storey's displacement is the mean of its walls along the load, weighted by their strengths.
    """
    structure = springs.structure
    curve = point.at_end
    is_along = structure.lines.along_x == (direction == "X")
    weights = springs.backbones.force[:, 1] * structure.count * is_along
    past_cracking = curve.gauges["displacement"].largest - springs.backbones.displacement[:, 0]
    past_cracking = np.maximum(past_cracking, 0) * curve.cracked
    added = np.bincount(structure.storey, weights * past_cracking) / np.bincount(structure.storey, weights)

    weakest = structure.storey[drift_ratios(springs, curve).argmax()]
    added[weakest] = 0
    roof = min(curve.roof[-1] - added.sum(), point.onsets[-1])
    roof = max(roof, point.onsets[0])
    levels = {weakest, *np.flatnonzero(added > 0)}
    return Spread(
        storeys=tuple(sorted(int(level) + 1 for level in levels)),
        multiple=float(point.oscillator.multiple(structure.house.spectrum, roof / point.gamma)),
    )
