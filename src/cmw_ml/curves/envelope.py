"""The envelope of first excursions of a force-displacement curve, in each loaded direction.

Every tolerance is a share of the curve's own size, so the result does not depend on units.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cmw_ml.curves.conditioning import conditioned
from cmw_ml.curves.curve import Curve
from cmw_ml.errors import InputError
from cmw_ml.quantities import Floats

DIRECTIONS = {"positive": 1, "negative": -1}
SECANT_SHARE, ULTIMATE_SHARE = 0.7, 0.8
_SAME_AMPLITUDE = 0.05  # Displacements this close belong to one amplitude.
_SLIP = 0.02  # A smaller step back is no reversal.
_LOADED_FORCE, _LOADED_DISPLACEMENT = 0.1, 0.01


@dataclass(frozen=True, eq=False)
class Envelope:
    """Magnitudes, from the origin, in order of displacement."""

    direction: str
    displacement: Floats
    force: Floats

    @property
    def peak_force(self) -> float:
        return float(self.force.max())

    @property
    def peak_displacement(self) -> float:
        return float(self.displacement[self.force.argmax()])

    @property
    def stiffness(self) -> float:
        """The secant at 70 % of the peak."""
        level = SECANT_SHARE * self.peak_force
        return level / float(self._crossings(level)[0])

    @property
    def drop_displacement(self) -> float | None:
        """Where the force has fallen to 80 % of the peak. A dip that recovers at once is noise."""
        crossings = self._crossings(ULTIMATE_SHARE * self.peak_force, start=int(self.force.argmax()))
        falls, recoveries = crossings[::2], np.append(crossings[1::2], np.inf)
        lasting = falls[recoveries[: len(falls)] > falls * (1 + _SAME_AMPLITUDE)]
        return float(lasting[0]) if len(lasting) else None

    @property
    def ultimate_displacement(self) -> float:
        return self.drop_displacement or float(self.displacement[-1])

    def area(self, limit: float) -> float:
        """Under the envelope, from the origin to this displacement."""
        return area_under(self.displacement, self.force, limit)

    def _crossings(self, level: float, start: int = 0) -> Floats:
        d, excess = self.displacement[start:], self.force[start:] - level
        at = np.flatnonzero(np.diff(excess > 0))
        return d[at] + (d[at + 1] - d[at]) * excess[at] / (excess[at] - excess[at + 1])


def area_under(displacement: Floats, force: Floats, limit: float) -> float:
    inside = displacement < limit
    d, f = np.append(displacement[inside], limit), np.append(force[inside], np.interp(limit, displacement, force))
    return float(np.diff(d) @ (f[1:] + f[:-1]) / 2)


def envelopes(curve: Curve) -> dict[str, Envelope]:
    """An envelope for each direction that is loaded: `positive`, `negative` or both."""
    return conditioned_envelopes(curve.name, *conditioned(curve))


def conditioned_envelopes(name: str, d: Floats, f: Floats) -> dict[str, Envelope]:
    found = {}
    for direction, sign in DIRECTIONS.items():
        outward = sign * d > _LOADED_DISPLACEMENT * np.abs(d).max()
        if (sign * f[outward]).max(initial=0) >= _LOADED_FORCE * np.abs(f).max():
            found[direction] = Envelope(direction, *_first_excursions(*_outward_order(sign * d, sign * f)))
    if not found:
        raise InputError(f"{name} cannot be fitted: it carries no force away from zero. Check the columns.")
    return found


def is_listed_inwards(d: Floats, f: Floats) -> bool:
    """Whether the positive side is a ready envelope that starts at its far end: visited once, never pushed back."""
    far = d > max(_SAME_AMPLITUDE * d.max(), 0)
    if far.sum() < 2 or f[far].min() < -_LOADED_FORCE * f[far].max():
        return False
    climbs = d[far] - np.minimum.accumulate(d[far])
    return bool(d[far][0] >= (1 - _SAME_AMPLITUDE) * d.max() > d[far][-1] and climbs.max() < d.max() / 4)


def _outward_order(d: Floats, f: Floats) -> tuple[Floats, Floats]:
    """The points in the order of loading, after the origin."""
    step = -1 if is_listed_inwards(d, f) else 1
    return np.append(0.0, d[::step]), np.append(0.0, f[::step])


def _new_ground(d: Floats) -> NDArray[np.intp]:
    return np.append(0, np.flatnonzero(np.diff(np.maximum.accumulate(d)) > 0) + 1)


def _with_stalls(d: Floats) -> Floats:
    """Move the last point of each stall a hair forward, so that a sudden drop at one displacement is kept."""
    new = _new_ground(d)
    last = np.append(new[1:], len(d)) - 1
    stalled = (last > new) & (np.minimum.reduceat(d, new) >= (1 - _SLIP) * d[new]) & (d[new] > 0)
    moved = d.copy()
    moved[last[stalled]] = d[new[stalled]] * (1 + 1e-12)
    return moved


def _first_excursions(d: Floats, f: Floats) -> tuple[Floats, Floats]:
    d = _with_stalls(d)
    new = _new_ground(d)
    still_to_come = np.append(np.maximum.accumulate(f[new][::-1])[::-1], -np.inf)
    # Between two new displacements the wall was unloaded, if both displacement and force went well back.
    unloaded = (np.minimum.reduceat(d, new) < (1 - _SLIP) * d[new]) & (np.minimum.reduceat(f, new) < f[new] / 2)
    edges = np.unique([0, *(np.flatnonzero(unloaded) + 1), len(new)])
    parts = [new[: edges[1]]]
    for start, stop in pairwise(edges[1:]):
        points, tip = new[start:stop], parts[-1][-1]
        reach, strength = d[points[-1]], f[points].max()
        # A repeated cycle overshoots a little. Overshoots add up, but then a later cycle shows the dip to be false.
        repeated = reach <= (1 + _SAME_AMPLITUDE) * d[tip] or (
            reach <= (1 + 2 * _SAME_AMPLITUDE) * d[new[start - 1]] and still_to_come[stop] > strength
        )
        if repeated and strength < (1 - _SAME_AMPLITUDE) * f[tip]:
            continue
        # At a reversal the force falls while the wall still creeps on, which is no loss of strength.
        turning = parts[-1][d[parts[-1]] >= (1 - _SAME_AMPLITUDE) * d[tip]]
        tip = turning[f[turning].argmax()]
        parts[-1] = parts[-1][parts[-1] <= tip]
        # Nor is the way back up to the envelope, which lies under the chord to the excursion's own peak.
        top = points[f[points].argmax()]
        chord = np.interp(d[points], d[[tip, top]], f[[tip, top]])
        parts.append(points[(points >= top) | (f[points] >= chord)])
    kept = np.concatenate(parts)
    # The largest force belongs to the envelope even if it came in a slip or a repeated cycle.
    strongest = np.where(d > 0, f, -np.inf).argmax()
    kept = np.append(kept[d[kept] != d[strongest]], strongest)
    kept = kept[np.argsort(d[kept])]
    return d[kept], f[kept]
