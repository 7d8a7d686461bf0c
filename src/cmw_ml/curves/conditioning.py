"""Making a raw curve fit to measure: stray points out, and displacements from the true origin."""

import numpy as np
from numpy.typing import NDArray

from cmw_ml.curves.curve import Curve
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import warn
from cmw_ml.messages.message import grave
from cmw_ml.messages.phrases import count, listing, row_list
from cmw_ml.quantities import Floats, Mask

_UNLOADED = 0.05  # A share of the largest force.
_NAMED = 5  # Stray points that a warning lists.
_SHORTEST_FREEZE = 4  # Steps.
_FROZEN_FORCE = tr_later(
    "{curve}: the force is frozen in {rows}, while the displacement changes. The load cell may have stuck or reached "
    "its limit, so the results are doubtful. Check those rows."
)
_FROZEN_DISPLACEMENT = tr_later(
    "{curve}: the displacement is frozen in {rows}, while the force goes up and down. The gauge may have stuck or "
    "reached its limit, so the results are doubtful. Check those rows."
)


def conditioned(curve: Curve) -> tuple[Floats, Floats]:
    """Displacement and force, with a warning for whatever was changed."""
    d, f = curve.displacement, curve.force
    if np.ptp(d) == 0:
        raise InputError(
            tr("{curve} cannot be fitted: its displacement never changes. Check the column.", curve=curve.name)
        )
    if np.ptp(f) == 0:
        raise InputError(tr("{curve} cannot be fitted: its force never changes. Check the column.", curve=curve.name))
    _warn_of_frozen(curve)
    if (stray := stray_points(d, f)).any():
        places = [f"({x:g} mm, {y:g} kN)" for x, y in zip(d[stray][:_NAMED], f[stray][:_NAMED], strict=True)]
        points = listing([", ".join(places), *([tr("others")] if stray.sum() > _NAMED else [])])
        warn(
            tr(
                "{curve}: left out {samples} far from the path of the test: {points}. Check them against the source.",
                curve=curve.name,
                samples=count(int(stray.sum()), "single sample"),
                points=points,
            )
        )
        d, f = d[~stray], f[~stray]
    if origin := _origin(d, f):
        warn(
            tr(
                "{curve} is unloaded at {origin:.4g} mm, not at zero. That is taken for an offset of the gauge, "
                "and displacements are measured from there.",
                curve=curve.name,
                origin=origin,
            )
        )
    if (d - origin) @ f <= 0:
        raise InputError(
            tr(
                "{curve} cannot be fitted: its force acts against its displacement. If the two were recorded with "
                "opposite signs, [[give --flip-force|tick the box for it]].",
                curve=curve.name,
            )
        )
    return d - origin, f


def _warn_of_frozen(curve: Curve) -> None:
    d, f = curve.displacement, curve.force
    numbers = np.arange(1, len(d) + 1) if curve.rows is None else curve.rows
    for message, frozen in ((_FROZEN_FORCE, _frozen(f, d, plateaus=True)), (_FROZEN_DISPLACEMENT, _frozen(d, f))):
        if frozen.any():
            warn(grave(tr(message, curve=curve.name, rows=row_list(numbers[frozen].tolist(), most=8))))


def _frozen(x: Floats, other: Floats, plateaus: bool = False) -> Mask:
    """Runs in which x keeps exactly one value, away from zero, while the other channel goes far and comes back.

    With `plateaus`, one way is enough in a measured record: one that repeats a value or a slope hardly anywhere else.
    """
    same, frozen = np.diff(x) == 0, np.zeros(len(x), dtype=bool)
    edges = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2)
    runs = edges[edges[:, 1] - edges[:, 0] >= _SHORTEST_FREEZE].tolist()
    turns = np.diff(x)[1:] * np.diff(other)[:-1] - np.diff(x)[:-1] * np.diff(other)[1:]
    straight = np.abs(turns) <= 1e-9 * np.ptp(x) * np.ptp(other)
    elsewhere = (straight | same[1:])[~(same[1:] & same[:-1])]
    is_measured = len(elsewhere) >= _DENSE and elsewhere.mean() < 0.15
    size, span = np.abs(x).max(), np.ptp(other)
    for first, last in runs:
        path = other[first : last + 1]
        if abs(x[first]) < 0.1 * size or np.ptp(path) < 0.1 * span:
            continue
        back = min((np.maximum.accumulate(path) - path).max(), (path - np.minimum.accumulate(path)).max())
        frozen[first : last + 1] = back > 0.1 * span or (plateaus and is_measured)
    return frozen


def _origin(d: Floats, f: Floats) -> float:
    """Zero, unless the displacements at which the wall is unloaded in its first strong cycle all lie to one side."""
    size = np.abs(f).max()
    unloaded, strong = np.abs(f) <= _UNLOADED * size, np.flatnonzero(np.abs(f) >= size / 4)
    turns = strong[np.flatnonzero(np.diff(f[strong] > 0)) + 1]  # Where the force is next strong the other way.
    end = turns[1] + 1 if len(turns) > 1 else len(f)
    at = np.flatnonzero(np.diff(f[:end] * f[strong[0]] > 0))
    rests = d[at] - f[at] * (d[at + 1] - d[at]) / (f[at + 1] - f[at])
    # An envelope listed from its far end can start unloaded too, but is loaded outwards on its way to zero.
    side = d * d[0] > 0
    far_end = abs(d[0]) >= np.abs(d[side]).max(initial=0) and f[side] @ d[side] > 0
    one_sweep = len(turns) == 1 and abs(d[-1] - d[0]) > 0.95 * np.ptp(d) and (unloaded[at] | unloaded[at + 1]).any()
    if unloaded[0] and not far_end:
        origin, rests = d[0], np.append(rests, d[0])
    elif len(turns) > 1 or (one_sweep and not unloaded[[0, -1]].any()):
        origin = (rests.min() + rests.max()) / 2
    else:
        return 0.0
    slack = 0.005 * np.ptp(d)
    return 0.0 if rests.min() - slack <= 0 <= rests.max() + slack else float(origin)


_DENSE = 50  # With fewer points, a sharp corner is as likely as a glitch.
_LONGEST_RUN = 3
_AROUND = 6  # Steps on each side, which show how closely the record is sampled there.
_PASSES = 20


def stray_points(d: Floats, f: Floats) -> Mask:
    """A logger's glitches, and slips of the hand in a digitised curve.

    The tip of a coarsely sampled cycle also lies far from both neighbours, so distance alone never condemns a point.
    """
    stray = np.zeros(len(d), dtype=bool)
    if len(d) >= _DENSE:
        stray = (_glitches(d, f) | _glitches(f, d) | _detours(d, f)) & ~_relaxing_tips(d, f)
    for sign in (1, -1):
        for _ in range(_PASSES):  # A false tip hides any smaller one that follows it.
            rest = np.flatnonzero(~stray)
            if not (found := _false_tips(sign * d[rest], sign * f[rest])):
                break
            stray[rest[found]] = True
    return stray


def _leaps(x: Floats) -> Floats:
    """How far each inner sample lies beyond both of its neighbours."""
    out, back = x[1:-1] - x[:-2], x[1:-1] - x[2:]
    return np.where(out * back > 0, np.sign(out) * np.minimum(np.abs(out), np.abs(back)), 0)


def _glitches(x: Floats, other: Floats) -> Mask:
    """Samples at which x leaps out and straight back, while the other channel does not follow."""
    leaps, turns, steps = _leaps(x), _leaps(other), np.abs(np.diff(other))
    lone = (np.abs(leaps) > 0.2 * np.abs(x).max()) & (np.abs(x[2:] - x[:-2]) < np.abs(leaps) / 2)
    # At the tip of a coarsely sampled cycle both channels turn, though a small cycle turns by little.
    follows = turns * np.sign(leaps) / np.ptp(other) > np.maximum(0.01, 0.05 * np.abs(leaps) / np.ptp(x))
    follows |= (turns * leaps > 0) & (np.abs(turns) > 0.1 * np.abs(other[1:-1]))
    return np.pad(lone & ~follows & (steps[1:] + steps[:-1] < 0.1 * np.ptp(other)), 1)


def _relaxing_tips(d: Floats, f: Floats) -> Mask:
    """The wall is pushed well forward, and its force then falls while it stands nearly still."""
    push, creep = np.diff(d)[:-1] * np.sign(d[1:-1]), np.abs(np.diff(d))[1:]
    return np.pad((_leaps(f) * d[1:-1] > 0) & (push > 0.05 * np.abs(d[1:-1])) & (creep < push / 2), 1)


def _detours(d: Floats, f: Floats) -> Mask:
    """Short runs that leave a closely sampled path by many times its step, and rejoin it where they left."""
    path = d / np.abs(d).max() + 1j * f / np.abs(f).max()
    steps = np.abs(np.diff(path))
    stray = np.zeros(len(d), dtype=bool)
    for run in range(1, _LONGEST_RUN + 1):
        leap = np.minimum(steps[:-run], steps[run:])
        skip = np.abs(path[run + 1 :] - path[: -run - 1])
        for at in np.flatnonzero((leap > 0.05) & (leap > 3 * skip)):
            around = np.append(steps[max(at - _AROUND, 0) : at], steps[at + run + 1 :][:_AROUND])
            away = np.abs(path[at + 1 : at + run + 1] - path[at]).min()
            if min(leap[at], away) > 5 * around.mean() and not _unloads(path[at : at + run + 1]):
                stray[at + 1 : at + run + 1] = True
    return stray


def _unloads(path: NDArray[np.complexfloating]) -> bool:
    """A repeated cycle may be logged by its corners alone. A logger that drops out writes nothing but zeros."""
    step, force = np.diff(path), path.imag[:-1]
    to_rest = (np.abs(path.imag[1:]) <= 0.05) & (np.abs(force) > 0.1) & (step.real * force < 0)
    return bool(to_rest.any() and path[1:].any())


def _false_tips(d: Floats, f: Floats) -> list[int]:
    """Points that jump to a new positive displacement, which the rest of the record shows was not reached then."""
    new = np.flatnonzero((d[1:] > np.maximum(1.5 * d[:-1], np.maximum.accumulate(d)[:-1])) & (d[1:] > 0.02 * d.max()))
    for first in (new + 1).tolist():
        for after in range(first + 1, min(first + _LONGEST_RUN, len(d) - 1)):
            if d[first:after].min() > 1.5 * max(d[first - 1], d[after], 0):
                tip = first + int(d[first:after].argmax())
                if _is_contradicted(d[tip], f[tip], d[after:], f[after:], f.max()):
                    return list(range(first, after))
                break
    return []


def _is_contradicted(reach: float, force: float, d: Floats, f: Floats, peak: float) -> bool:
    """Whether what follows a supposed tip is unlike a wall that has been there."""
    # A wall unloads at least as steeply as its secant, unless it rocks. So this is not enough by itself.
    still_loaded = d[0] > 0 and f[0] > 0.1 * peak and f[0] * reach > 1.25 * force * d[0]
    if still_loaded and d[0] < d[1] < 0.8 * reach and f[1] > f[0] / 2:
        return True  # The loading simply goes on.
    back = int(np.append(d >= 0.8 * reach, True).argmax())
    loaded = f[:back][(f[:back] > 0.1 * peak) | (f[:back] < 0.05 * peak)] > 0.1 * peak
    smaller_cycles = np.count_nonzero(np.diff(np.append(True, loaded).astype(int)) < 0) > 1
    there = int((d >= reach).argmax())
    stronger_later = there > 0 and np.interp(reach, d[there - 1 : there + 1], f[there - 1 : there + 1]) > max(
        1.25 * force, 0.1 * peak
    )
    return bool(smaller_cycles and (still_loaded or stronger_later))
