"""The envelope of first excursions of a force-displacement curve, in each loaded direction.

Every tolerance is a share of the curve's own size, so the result does not depend on units.
"""

from dataclasses import dataclass

import numpy as np

from cmw_ml.curves.conditioning import conditioned
from cmw_ml.curves.curve import Curve
from cmw_ml.curves.excursions import SAME_AMPLITUDE, first_excursions
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats

DIRECTIONS = {"positive": 1, "negative": -1}
SECANT_SHARE, ULTIMATE_SHARE = 0.7, 0.8
_LOADED_FORCE, _LOADED_DISPLACEMENT = 0.1, 0.01
_UNLOADED = 0.05  # A share of the peak.


@dataclass(frozen=True, eq=False, repr=False)
class Envelope(Brief):
    """The envelope of one direction, as magnitudes from the origin.

    Attributes:
        direction: `positive` or `negative`.
        displacement: In mm, rising.
        force: In kN.
        residual: How far beyond zero, in mm, the push began that first reached 70 % of the peak.
        force_at_zero: What that push already carried as it passed zero, in kN.
    """

    direction: str
    displacement: Floats
    force: Floats
    residual: float = 0.0
    force_at_zero: float = 0.0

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
    def stiffness_fault(self) -> str | None:
        """Why the secant from the origin means nothing, if so."""
        if self.force_at_zero < SECANT_SHARE * self.peak_force:
            return None
        share = 100 * self.force_at_zero / self.peak_force
        return tr(
            "the wall already carried {force_at_zero:.3g} kN ({share:.0f} % of the peak) at zero displacement, as "
            "after a large push the other way, so its stiffness is unknown",
            force_at_zero=self.force_at_zero,
            share=share,
        )

    @property
    def drop_displacement(self) -> float | None:
        """Where the force has fallen to 80 % of the peak. A dip that recovers at once is noise."""
        crossings = self._crossings(ULTIMATE_SHARE * self.peak_force, start=int(self.force.argmax()))
        falls, recoveries = crossings[::2], np.append(crossings[1::2], np.inf)
        lasting = falls[recoveries[: len(falls)] > falls * (1 + SAME_AMPLITUDE)]
        return float(lasting[0]) if len(lasting) else None

    @property
    def ultimate_displacement(self) -> float:
        return self.drop_displacement or float(self.displacement[-1])

    def area(self, limit: float) -> float:
        """The area under the envelope in J, from the origin to the displacement `limit`, in mm."""
        return area_under(self.displacement, self.force, limit)

    def _crossings(self, level: float, start: int = 0) -> Floats:
        d, excess = self.displacement[start:], self.force[start:] - level
        at = np.flatnonzero(np.diff(excess > 0))
        return d[at] + (d[at + 1] - d[at]) * excess[at] / (excess[at] - excess[at + 1])


def area_under(displacement: Floats, force: Floats, limit: float) -> float:
    inside = int(np.searchsorted(displacement, limit))
    upto = slice(inside + 1)  # At a vertical drop, the area ends on the force before it.
    end = np.interp(limit, displacement[upto], force[upto])
    d, f = np.append(displacement[:inside], limit), np.append(force[:inside], end)
    return float(np.diff(d) @ (f[1:] + f[:-1]) / 2)


def envelopes(curve: Curve) -> dict[str, Envelope]:
    """An envelope for each direction that is loaded: `positive`, `negative` or both.

    Args:
        curve: A test curve, in mm and kN.
    """
    return conditioned_envelopes(curve.name, *conditioned(curve))


def conditioned_envelopes(name: str, d: Floats, f: Floats) -> dict[str, Envelope]:
    found = {}
    for direction, sign in DIRECTIONS.items():
        outward = sign * d > _LOADED_DISPLACEMENT * np.abs(d).max()
        if (sign * f[outward]).max(initial=0) >= _LOADED_FORCE * np.abs(f).max():
            found[direction] = envelope_of(direction, *outward_order(sign * d, sign * f))
    if not found:
        raise InputError(
            tr("{name} cannot be fitted: it carries no force away from zero. Check the columns.", name=name)
        )
    return found


def is_listed_inwards(d: Floats, f: Floats) -> bool:
    """Whether the positive side is a ready envelope that starts at its far end: visited once, never pushed back."""
    far = d > max(SAME_AMPLITUDE * d.max(), 0)
    if far.sum() < 2 or f[far].min() < -_LOADED_FORCE * f[far].max():
        return False
    climbs = d[far] - np.minimum.accumulate(d[far])
    return bool(d[far][0] >= (1 - SAME_AMPLITUDE) * d.max() > d[far][-1] and climbs.max() < d.max() / 4)


def outward_order(d: Floats, f: Floats) -> tuple[Floats, Floats]:
    """The points in the order of loading, after the origin."""
    step = -1 if is_listed_inwards(d, f) else 1
    return np.append(0.0, d[::step]), np.append(0.0, f[::step])


def envelope_of(direction: str, d: Floats, f: Floats) -> Envelope:
    """Of the positive side of a record in `outward_order`."""
    kept, displacement = first_excursions(d, f)
    peak = f[kept].max()
    strong = kept[(f[kept] >= SECANT_SHARE * peak).argmax()]
    behind = np.flatnonzero(d[: strong + 1] <= 0)[-1]
    # A jump from a point loaded the other way, as in a list of tips, does not show where the wall was unloaded.
    if behind == strong or f[behind] < -_UNLOADED * peak:
        return Envelope(direction, displacement, f[kept])
    rest = np.flatnonzero(f[: behind + 1] <= _UNLOADED * peak)[-1]
    at_zero = np.interp(0, d[behind : behind + 2], f[behind : behind + 2])
    residual = -np.interp(0, f[rest : rest + 2], d[rest : rest + 2])
    return Envelope(direction, displacement, f[kept], max(float(residual), 0.0), float(at_zero))
