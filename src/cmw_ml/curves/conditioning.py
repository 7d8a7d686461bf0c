"""Making a raw curve fit to measure: stray points out, and displacements from the true origin."""

import numpy as np

from cmw_ml.curves.curve import Curve
from cmw_ml.curves.strays import stray_points
from cmw_ml.errors import InputError, warn
from cmw_ml.language import tr
from cmw_ml.phrases import count, listing
from cmw_ml.quantities import Floats

_UNLOADED = 0.05  # A share of the largest force.
_NAMED = 5  # Stray points that a warning lists.


def conditioned(curve: Curve) -> tuple[Floats, Floats]:
    """Displacement and force, with a warning for whatever was changed."""
    d, f = curve.displacement, curve.force
    if np.ptp(d) == 0:
        raise InputError(
            tr("{curve} cannot be fitted: its displacement never changes. Check the column.", curve=curve.name)
        )
    if np.ptp(f) == 0:
        raise InputError(tr("{curve} cannot be fitted: its force never changes. Check the column.", curve=curve.name))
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
                "opposite signs, give --flip-force.",
                curve=curve.name,
            )
        )
    return d - origin, f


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
