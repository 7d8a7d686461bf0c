"""Reasons to read a fit with care. Each function gives a sentence, or None."""

from cmw_ml.curves.envelope import SECANT_SHARE, ULTIMATE_SHARE, Envelope
from cmw_ml.quantities import Floats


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
