"""Reasons to read a fit with care. Each function gives a sentence, or None."""

import numpy as np

from cmw_ml.curves.envelope import SECANT_SHARE, ULTIMATE_SHARE, Envelope, envelope_of, outward_order
from cmw_ml.curves.excursions import SAME_AMPLITUDE, Places, cycle_tips
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats


def fallback_doubt(envelope: Envelope, fallback: str | None) -> str | None:
    if fallback is None:
        return None
    if envelope.drop_displacement is None:
        return tr(
            "The curve ends before it yields: no plateau gives an equal area, so the yield force is a fallback, "
            "{fallback}.",
            fallback=fallback,
        )
    return tr(
        "The wall is brittle: no plateau gives an equal area, so the yield force is a fallback, {fallback}.",
        fallback=fallback,
    )


def residual_doubt(envelope: Envelope) -> str | None:
    """Where the secant from the wall's unloaded position is less than half of that from the origin."""
    level = SECANT_SHARE * envelope.peak_force
    if envelope.residual <= (reach := level / envelope.stiffness):
        return None
    return tr(
        "Stiffness and ductility are doubtful: this push began {residual:.3g} mm on the other side of zero, and "
        "from there the secant is {secant:.3g} kN/mm.",
        residual=envelope.residual,
        secant=level / (reach + envelope.residual),
    )


def recovery_doubt(envelope: Envelope) -> str | None:
    if (drop := envelope.drop_displacement) is None:
        return None
    strong = envelope.displacement[envelope.force > ULTIMATE_SHARE * envelope.peak_force]
    if strong[-1] <= drop:
        return None
    return tr(
        "The ultimate displacement is doubtful: the force falls to 80 % of the peak at {drop:.4g} mm, but is "
        "above that again at {strong:.4g} mm.",
        drop=drop,
        strong=strong[-1],
    )


def larger_force_doubt(envelope: Envelope, d: Floats, f: Floats) -> str | None:
    """`d` and `f` are the record, with this direction positive."""
    if (largest := f[d > 0].max()) <= 1.01 * envelope.peak_force:
        return None
    return tr(
        "A force above the peak, {largest:.4g} kN, was measured on a return to a displacement already passed.",
        largest=largest,
    )


def order_doubt(envelope: Envelope, d: Floats, f: Floats) -> str | None:
    """Where the record's own order speaks against the envelope. `d` and `f` are a history, as above."""
    reached = np.maximum.accumulate(d)
    inside = d < 0.9 * reached
    at_peak = (f == envelope.peak_force) & (d > 0)
    if at_peak.any() and inside[at_peak].all():
        return tr("The peak is doubtful: it was measured on a return, and is far above every first excursion.")
    tips = cycle_tips(d, 0.02 * d.max(), unloaded=np.full(len(d), True))
    tips = tips[inside[tips] & (d[tips] > 0)]
    excess = f[tips] - np.interp(d[tips], envelope.displacement, envelope.force)
    if excess.max(initial=0) <= 0.1 * envelope.peak_force:
        return _leap_doubt(d, f, reached, tips)
    tip = tips[excess.argmax()]
    return tr(
        "The envelope is doubtful: a later cycle turns well above it, at {displacement:.4g} mm and {force:.4g} "
        "kN. Check the earlier point at {reached:.4g} mm, which hides that cycle.",
        displacement=d[tip],
        force=f[tip],
        reached=reached[tip],
    )


def _leap_doubt(d: Floats, f: Floats, reached: Floats, inner_tips: Places) -> str | None:
    """One sample far ahead of the test, which then goes on with the amplitudes in between."""
    for at in np.flatnonzero(d[1:-1] > 1.5 * np.maximum(reached[:-2], d[2:]).clip(0)) + 1:
        later = d[inner_tips[inner_tips > at]]
        if ((later > 1.15 * reached[at - 1]) & (later < 0.8 * d[at])).any():
            return tr(
                "The envelope is doubtful: a single point, at {displacement:.4g} mm and {force:.4g} kN, lies far "
                "ahead of the test and hides the smaller cycles that follow it. Check it against the source.",
                displacement=d[at],
                force=f[at],
            )
    return None


_FEWEST = 6  # An envelope of fewer points is given by its corners.
_DENT = 0.05  # A share of the peak, above the scatter of digitising and of repeated cycles.
_MATERIAL = 0.05  # A change in a result.
_TRIED = 3
_SCATTER = 0.02  # A share of the peak, by which a digitised point may miss a straight line.


def suspect_doubt(envelope: Envelope, d: Floats, f: Floats) -> str | None:
    """A single point that is out of line and decides the fit. In a sparse curve it may be true, so it is only named."""
    if len(envelope.force) < _FEWEST:
        return None
    d, f = outward_order(d, f)
    for reach, force in [*_ahead_of_turn(d, f), *_out_of_line(envelope.displacement, envelope.force)]:
        others = (f != force) | ~np.isclose(d, reach, atol=0)
        without = envelope_of(envelope.direction, d[others], f[others])
        if not np.allclose(_results(envelope), _results(without), rtol=_MATERIAL, atol=0):
            return tr(
                "The fit is doubtful: the point at {displacement:.4g} mm and {force:.4g} kN is out of line with its "
                "neighbours. Without it, the peak is {peak:.4g} kN, the stiffness {stiffness:.4g} kN/mm and the "
                "ultimate displacement {ultimate:.4g} mm. Check it against the source.",
                displacement=reach,
                force=force,
                peak=without.peak_force,
                stiffness=without.stiffness,
                ultimate=without.ultimate_displacement,
            )
    return None


def _results(envelope: Envelope) -> tuple[float, float, float]:
    return envelope.peak_force, envelope.stiffness, envelope.ultimate_displacement


def _ahead_of_turn(d: Floats, f: Floats) -> Floats:
    """Points after which the loading goes on from where it was before them. Unloading would lie under their secant."""
    loaded = (d > 0) & (f > 0.05 * f.max())
    d, f = np.append(0, d[loaded]), np.append(0, f[loaded])
    before, here, after, next_after = np.maximum.accumulate(d)[:-2], d[1:-1], d[2:], np.append(d, np.inf)[3:]
    goes_on = (after > (1 - SAME_AMPLITUDE) * before) & (next_after > (1 - SAME_AMPLITUDE) * after)
    ahead = (here > (1 + 2 * SAME_AMPLITUDE) * after) & goes_on & (f[2:] * here > f[1:-1] * after)
    return np.column_stack([here[ahead], f[1:-1][ahead]])[-_TRIED:]


def _out_of_line(d: Floats, f: Floats) -> list[tuple[float, float]]:
    """A low point is a dent, and a high one makes dents of its neighbours. Blame the one whose absence mends most."""
    dents, found = _dents(d, f), []
    for dent in np.argsort(-dents)[:_TRIED]:
        if dents[dent] > _DENT * f.max():
            at = min(range(max(dent - 1, 1), dent + 2), key=lambda at: _hollows(np.delete(d, at), np.delete(f, at)))
            found.append((d[at], f[at]))
    return found


def _chords(d: Floats, f: Floats) -> Floats:
    return f[:-2] + (f[2:] - f[:-2]) * (d[1:-1] - d[:-2]) / (d[2:] - d[:-2])


def _hollows(d: Floats, f: Floats) -> float:
    return float((_chords(d, f) - f[1:-1]).clip(0).sum())


def _dents(d: Floats, f: Floats) -> Floats:
    """How far each point lies under the chord of its neighbours.

    A brittle wall's fall ends in a corner too. So only a recovery counts where a fall does more than undo the last
    rise, or starts from a peak to which the rising branch leads.
    """
    chord = _chords(d, f)
    fallen = f[1:-1] < (1 - _DENT) * np.append(0, f[:-3])
    if _rise_leads_to_peak(d, f):
        follows_peak = np.arange(1, len(f) - 1) == f.argmax() + 1
        fallen |= follows_peak
    return np.pad(np.where(fallen, np.minimum(chord, f[2:]), chord) - f[1:-1], 1).clip(0)


def _rise_leads_to_peak(d: Floats, f: Floats) -> bool:
    """Return whether the envelope reaches its peak without turning upwards at the point before it.

    A wall loses stiffness on its way to the peak, however sharp that is. A point that is too high needs a steeper rise.
    """
    peak = int(f.argmax())
    if peak < 2:
        return False
    last_three = slice(peak - 2, peak + 1)
    return _hollows(d[last_three], f[last_three]) <= _SCATTER * f[peak]
