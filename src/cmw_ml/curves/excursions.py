"""Which points of a record are its first excursions on the positive side, the record starting at the origin."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cmw_ml.quantities import Floats, Mask

Places = NDArray[np.intp]

SAME_AMPLITUDE = 0.05  # Displacements this close belong to one amplitude.
_SAME_FORCE = 0.05
_SLIP = 0.02  # A smaller step back is no reversal.


def first_excursions(d: Floats, f: Floats) -> tuple[Places, Floats]:
    """The places of the envelope's points in the record, and their displacements, which rise."""
    d = _with_stalls(d)
    new = _new_ground(d)
    still_to_come = np.append(np.maximum.accumulate(f[new][::-1])[::-1], -np.inf)
    # Between two new displacements the wall was unloaded, if both displacement and force went well back.
    unloaded = (np.minimum.reduceat(d, new) < (1 - _SLIP) * d[new]) & (np.minimum.reduceat(f, new) < f[new] / 2)
    edges = np.unique([0, *(np.flatnonzero(unloaded) + 1), len(new)])
    reaches = d[new[edges[1:] - 1]]
    parts, amplitude = [_without_relaxation(d, f, new[: edges[1]], still_to_come[edges[1]])], reaches[0]
    for at, (start, stop) in enumerate(pairwise(edges[1:]), 1):
        points, tip = new[start:stop], parts[-1][-1]
        strength = f[points].max()
        weaker = strength < (1 - _SAME_FORCE) * f[tip]
        if weaker and _is_repeat(reaches, at, amplitude, recovers=still_to_come[stop] > strength):
            continue
        parts.append(_without_reloading(d, f, _without_relaxation(d, f, points, still_to_come[stop]), tip))
        amplitude = reaches[at]
    kept = _with_strongest(d, f, np.concatenate(parts))
    return kept, d[kept]


def cycle_tips(d: Floats, tolerance: float, unloaded: Mask) -> Places:
    """Where d turns back by more than the tolerance, to a point that is `unloaded` or half-way to zero."""
    tips, tip, loading, extreme = [], 0, True, 0.0
    for at, value in enumerate(d.tolist()):
        if value > extreme if loading else value < extreme:
            tip, extreme = at, value
        elif abs(value - extreme) > tolerance and (not loading or unloaded[at] or value < extreme / 2):
            if loading:
                tips.append(tip)
            tip, loading, extreme = at, not loading, value
    return np.array(tips, dtype=np.intp)


def _new_ground(d: Floats) -> Places:
    return np.append(0, np.flatnonzero(np.diff(np.maximum.accumulate(d)) > 0) + 1)


def _with_stalls(d: Floats) -> Floats:
    """Move the last point of each stall a hair forward, so that a sudden drop at one displacement is kept."""
    new = _new_ground(d)
    last = np.append(new[1:], len(d)) - 1
    stalled = (last > new) & (np.minimum.reduceat(d, new) >= (1 - _SLIP) * d[new]) & (d[new] > 0)
    moved = d.copy()
    moved[last[stalled]] = d[new[stalled]] * (1 + 1e-12)
    return moved


def _is_repeat(reaches: Floats, at: int, amplitude: float, recovers: bool) -> bool:
    """A repeated cycle overshoots a little. If by more, a stronger cycle or the step to the next amplitude tells."""
    overshoot = reaches[at] - amplitude
    if overshoot <= SAME_AMPLITUDE * amplitude:
        return True
    if recovers and reaches[at] <= (1 + 2 * SAME_AMPLITUDE) * reaches[at - 1]:
        return True
    following = np.searchsorted(reaches, (1 + 3 * SAME_AMPLITUDE) * amplitude)
    return bool(at < following < len(reaches) and 2 * overshoot < reaches[following] - reaches[following - 1])


def _without_relaxation(d: Floats, f: Floats, points: Places, later: float) -> Places:
    """At a reversal the force falls while the wall still creeps on. `later` is the largest force still to come."""
    end = points[-1]
    recovers = later > (1 + _SAME_FORCE) * f[end]
    turning = points[d[points] >= (1 - (2 if recovers else 1) * SAME_AMPLITUDE) * d[end]]
    tip = turning[f[turning].argmax()]
    # A deep fall that the wall never makes good is a failure, and the end of the test has nothing after it to tell.
    if not recovers and (f[end] < 0.8 * f[tip] or later == -np.inf):
        return points
    return points[points <= tip]


def _without_reloading(d: Floats, f: Floats, points: Places, tip: int) -> Places:
    """The way back up to the envelope lies under the chord from the last tip to this excursion's own."""
    top = points[f[points].argmax()]
    if 0 < f[top] < f[tip]:
        # A wall that comes back weakened and then holds its force has its tip at the far end of that stretch.
        held = points[(points >= top) & (f[points] >= (1 - 2 * _SAME_FORCE) * f[top])]
        top = held[((f[held] - f[tip]) / (d[held] - d[tip])).argmax()]
    chord = np.interp(d[points], d[[tip, top]], f[[tip, top]])
    return points[(points >= top) | (f[points] >= chord)]


def _with_strongest(d: Floats, f: Floats, kept: Places) -> Places:
    """Add the largest force at the front of the test, even if it came in a slip.

    One from a return to ground already covered is no first excursion. But if it is far above them all, they are not
    the wall's strength either, and it is added too.
    """
    strongest = np.where(d > 0, f, -np.inf).argmax()
    if f[strongest] < (1 + 2 * _SAME_FORCE) * f[kept].max():
        new, places = _new_ground(d), np.arange(len(d))
        last_behind = np.maximum.accumulate(np.where(d < (1 - SAME_AMPLITUDE) * np.maximum.accumulate(d), places, 0))
        front = (d > 0) & (new[np.searchsorted(new, places, side="right") - 1] > last_behind)
        strongest = np.where(front, f, -np.inf).argmax()
    kept = np.append(kept[d[kept] != d[strongest]], strongest)
    return kept[np.argsort(d[kept])]
