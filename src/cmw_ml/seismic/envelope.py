"""The envelope of first excursions of a force-displacement curve, in each loaded direction.

Every tolerance is a share of the curve's own size, so the result does not depend on units.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cmw_ml.errors import InputError, warn
from cmw_ml.quantities import Floats
from cmw_ml.seismic.curves import Curve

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


def origin_of(curve: Curve) -> float:
    """The displacement to measure from: that of the first point, if the test starts there unloaded."""
    d, f = curve.displacement, curve.force
    unloaded = abs(f[0]) <= _SLIP * np.abs(f).max()
    # An envelope listed from its far end also starts unloaded, but is loaded outwards on its way to zero.
    same_side = d * d[0] > 0
    far_end = abs(d[0]) >= np.abs(d[same_side]).max(initial=0) and f[same_side] @ d[same_side] > 0
    return float(d[0]) if unloaded and not far_end and abs(d[0]) > _LOADED_DISPLACEMENT * np.ptp(d) / 2 else 0.0


def envelopes(curve: Curve) -> dict[str, Envelope]:
    """An envelope for each direction that is loaded: `positive`, `negative` or both."""
    for name, values in (("displacement", curve.displacement), ("force", curve.force)):
        if np.ptp(values) == 0:
            raise InputError(f"{curve.name} cannot be fitted: its {name} never changes. Check the column.")
    if origin := origin_of(curve):
        warn(f"{curve.name} starts unloaded at {origin:g} mm, so displacements are measured from there.")
    d, f = curve.displacement - origin, curve.force
    if d @ f <= 0:
        raise InputError(
            f"{curve.name} cannot be fitted: its force acts against its displacement. "
            "If the two were recorded with opposite signs, give --flip-force."
        )
    found = {}
    for direction, sign in DIRECTIONS.items():
        outward = sign * d > _LOADED_DISPLACEMENT * np.abs(d).max()
        if (sign * f[outward]).max(initial=0) >= _LOADED_FORCE * np.abs(f).max():
            found[direction] = Envelope(direction, *_first_excursions(*_outward_order(sign * d, sign * f)))
    if not found:
        raise InputError(f"{curve.name} cannot be fitted: it carries no force away from zero. Check the columns.")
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


def _first_excursions(d: Floats, f: Floats) -> tuple[Floats, Floats]:
    new = np.append(0, np.flatnonzero(np.diff(np.maximum.accumulate(d)) > 0) + 1)
    # Between two new displacements the wall was unloaded, if both displacement and force went well back.
    unloaded = (np.minimum.reduceat(d, new) < (1 - _SLIP) * d[new]) & (np.minimum.reduceat(f, new) < f[new] / 2)
    edges = np.unique([0, *(np.flatnonzero(unloaded) + 1), len(new)])
    parts = [new[: edges[1]]]
    for start, stop in pairwise(edges[1:]):
        points, tip = new[start:stop], parts[-1][-1]
        weaker = f[points].max() < (1 - _SAME_AMPLITUDE) * f[tip]
        if weaker and d[points[-1]] <= (1 + _SAME_AMPLITUDE) * d[tip]:
            continue  # A repeated cycle that overshoots a little.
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
