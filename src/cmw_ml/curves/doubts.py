"""Reasons to read a fit with care. Each function gives a sentence, or None."""

import numpy as np
from scipy.signal import find_peaks

from cmw_ml.curves.envelope import SECANT_SHARE, ULTIMATE_SHARE, Envelope
from cmw_ml.curves.excursions import Places
from cmw_ml.quantities import Floats


def fallback_doubt(envelope: Envelope, fallback: str | None) -> str | None:
    if fallback is None:
        return None
    cause = "The curve ends before it yields" if envelope.drop_displacement is None else "The wall is brittle"
    return f"{cause}: no plateau gives an equal area, so the yield force is a fallback, {fallback}."


def residual_doubt(envelope: Envelope) -> str | None:
    """Where the secant from the wall's unloaded position is less than half of that from the origin."""
    level = SECANT_SHARE * envelope.peak_force
    if envelope.residual <= (reach := level / envelope.stiffness):
        return None
    return (
        f"Stiffness and ductility are doubtful: this push began {envelope.residual:.3g} mm on the other side of zero, "
        f"and from there the secant is {level / (reach + envelope.residual):.3g} kN/mm."
    )


def recovery_doubt(envelope: Envelope) -> str | None:
    if (drop := envelope.drop_displacement) is None:
        return None
    strong = envelope.displacement[envelope.force > ULTIMATE_SHARE * envelope.peak_force]
    if strong[-1] <= drop:
        return None
    return (
        f"The ultimate displacement is doubtful: the force falls to 80 % of the peak at {drop:.4g} mm, "
        f"but is above that again at {strong[-1]:.4g} mm."
    )


def larger_force_doubt(envelope: Envelope, d: Floats, f: Floats) -> str | None:
    """`d` and `f` are the record, with this direction positive."""
    if (largest := f[d > 0].max()) <= 1.01 * envelope.peak_force:
        return None
    return f"A force above the peak, {largest:.4g} kN, was measured on a return to a displacement already passed."


def order_doubt(envelope: Envelope, d: Floats, f: Floats) -> str | None:
    """Where the record's own order speaks against the envelope. `d` and `f` are a history, as above."""
    reached = np.maximum.accumulate(d)
    inside = d < 0.9 * reached
    at_peak = (f == envelope.peak_force) & (d > 0)
    if at_peak.any() and inside[at_peak].all():
        return "The peak is doubtful: it was measured on a return, and is far above every first excursion."
    tips, _ = find_peaks(d, prominence=0.02 * d.max())
    tips = tips[inside[tips] & (d[tips] > 0)]
    excess = f[tips] - np.interp(d[tips], envelope.displacement, envelope.force)
    if excess.max(initial=0) <= 0.1 * envelope.peak_force:
        return _leap_doubt(d, f, reached, tips)
    tip = tips[excess.argmax()]
    return (
        f"The envelope is doubtful: a later cycle turns well above it, at {d[tip]:.4g} mm and {f[tip]:.4g} kN. "
        f"Check the earlier point at {reached[tip]:.4g} mm, which hides that cycle."
    )


def _leap_doubt(d: Floats, f: Floats, reached: Floats, inner_tips: Places) -> str | None:
    """One sample far ahead of the test, which then goes on with the amplitudes in between."""
    for at in np.flatnonzero(d[1:-1] > 1.5 * np.maximum(reached[:-2], d[2:]).clip(0)) + 1:
        later = d[inner_tips[inner_tips > at]]
        if ((later > 1.15 * reached[at - 1]) & (later < 0.8 * d[at])).any():
            return (
                f"The envelope is doubtful: a single point, at {d[at]:.4g} mm and {f[at]:.4g} kN, lies far ahead of "
                "the test and hides the smaller cycles that follow it. Check it against the source."
            )
    return None
