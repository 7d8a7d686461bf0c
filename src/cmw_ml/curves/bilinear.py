"""The elastic-perfectly plastic fit of an envelope, and the table that `cmw-ml envelope` prints."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cmw_ml.checks import HEIGHTS, check_range
from cmw_ml.curves.conditioning import conditioned
from cmw_ml.curves.curve import Curve
from cmw_ml.curves.cycles import count_cycles, dissipated_energy, has_growing_cycles, is_history, points_per_push
from cmw_ml.curves.doubts import (
    fallback_doubt,
    larger_force_doubt,
    order_doubt,
    recovery_doubt,
    residual_doubt,
    suspect_doubt,
)
from cmw_ml.curves.envelope import DIRECTIONS, Envelope, conditioned_envelopes
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Message, Severity, Topic, joined
from cmw_ml.quantities import Floats

#: The share by which a height may differ from the one that a file's drifts imply. It allows for their rounding.
_HEIGHT_TOLERANCE = 0.03
_COLUMNS = (
    *("file", "direction", "peak_force_kN", "yield_force_kN", "yield_displacement_mm", "ultimate_displacement_mm"),
    *("ductility", "peak_displacement_mm", "stiffness_kN_per_mm", "cycles", "dissipated_energy_J"),
)
FALLBACK_SHARE = 0.85
_FEWEST_IN_A_LOOP = 3
_DIRECTION = {"positive": tr_later("positive direction"), "negative": tr_later("negative direction")}


@dataclass(frozen=True)
class Bilinear:
    """An elastic-perfectly plastic fit.

    Attributes:
        yield_force: In kN.
        yield_displacement: In mm.
        ultimate_displacement: In mm.
        fallback: The rule that gave the yield force, where equal areas could not.
    """

    yield_force: float
    yield_displacement: float
    ultimate_displacement: float
    fallback: str | None = None

    @property
    def ductility(self) -> float:
        return self.ultimate_displacement / self.yield_displacement


def fit_bilinear(envelope: Envelope) -> Bilinear:
    """The secant stiffness at 70 % of the peak, and the plateau that gives the envelope's area up to the ultimate.

    A brittle envelope can hold more area than the elastic line itself. The plateau is then put at 85 % of the peak,
    or where that line reaches the ultimate displacement if this is lower, and `fallback` says which.

    Args:
        envelope: One direction's envelope, in mm and kN.
    """
    if envelope.peak_force <= 0 or envelope.displacement[-1] <= 0:
        raise InputError(tr("its envelope encloses no area"))
    if envelope.stiffness_fault:
        raise InputError(envelope.stiffness_fault)
    stiffness, ultimate = envelope.stiffness, envelope.ultimate_displacement
    area = envelope.area(ultimate)
    if area <= 0:
        raise InputError(tr("its envelope encloses no area"))
    room = 1 - 2 * area / (stiffness * ultimate**2)
    if room < -1e-9:
        force = FALLBACK_SHARE * envelope.peak_force
        if force > stiffness * ultimate:
            return Bilinear(
                stiffness * ultimate, ultimate, ultimate, tr("the elastic force at the ultimate displacement")
            )
        return Bilinear(force, force / stiffness, ultimate, tr("{share:g} % of the peak", share=100 * FALLBACK_SHARE))
    displacement = ultimate * (1 - math.sqrt(max(room, 0.0)))
    return Bilinear(stiffness * displacement, displacement, ultimate)


@collect_cautions()
def summarise_curve(curve: Curve, height: float | None = None) -> pd.DataFrame:
    """A row for each loaded direction, as magnitudes. With `height` in mm, drifts too.

    A direction that cannot be fitted keeps its peak and says why in `note`. If none can, that is an error.
    A warning about a fit has the direction as its `column`.

    Args:
        curve: A test curve, in mm and kN.
    """
    record = conditioned(curve)
    shapes = conditioned_envelopes(curve.name, *record)
    table = pd.DataFrame([_direction(curve, record, envelope) for envelope in shapes.values()])
    table = table.reindex(columns=[*_COLUMNS, "note"])
    failed = table[table["yield_force_kN"].isna()]
    messages = [
        Message(
            tr(
                "{curve}, {direction} (peak {peak:.4g} kN): {note}",
                curve=curve.name,
                direction=tr(_DIRECTION[row.direction]),
                peak=row.peak_force_kN,
                note=row.note,
            ),
            topic=Topic.FIT,
            severity=Severity.GRAVE,
            column=row.direction,
            sentence=row.note,
        )
        for row in failed.itertuples()
    ]
    if len(failed) == len(table):
        raise InputError(joined(messages, "\n"))
    for message in messages:
        warn(message)
    if height is not None:
        check_range(tr("The height"), height, *HEIGHTS, "mm")
        if doubt := height_doubt(curve, height):
            warn(doubt)
        for state in ("yield", "peak", "ultimate"):
            drift = 100 * table[f"{state}_displacement_mm"] / height
            table.insert(len(table.columns) - 1, f"{state}_drift_percent", drift)
    return table


def height_doubt(curve: Curve, height: float) -> Message | None:
    """Return a caution if the height, in mm, contradicts the drift column of the curve's file."""
    if curve.implied_height is None or math.isclose(height, curve.implied_height, rel_tol=_HEIGHT_TOLERANCE):
        return None
    text = tr(
        "The displacements and the drifts in {curve} give a height of {implied:.3g} m, not {given:.3g} m. The drifts "
        "here are worked out from the height that you gave. Check it, and the units of both columns.",
        curve=curve.name,
        implied=curve.implied_height / 1000,
        given=height / 1000,
    )
    return Message(text, severity=Severity.GRAVE)


def _warn_of(curve: Curve, envelope: Envelope, doubt: str) -> None:
    text = Message(doubt).after(f"{curve.name}, {tr(_DIRECTION[envelope.direction])}")
    warn(Message(text, column=envelope.direction, sentence=doubt, topic=Topic.FIT))


def _direction(curve: Curve, record: tuple[Floats, Floats], envelope: Envelope) -> dict[str, Any]:
    sign, notes = DIRECTIONS[envelope.direction], []
    d, f = sign * record[0], sign * record[1]
    row: dict[str, Any] = {
        "file": curve.name,
        "direction": envelope.direction,
        "peak_force_kN": envelope.peak_force,
        "peak_displacement_mm": envelope.peak_displacement,
        "stiffness_kN_per_mm": math.nan if envelope.stiffness_fault else envelope.stiffness,
        "cycles": 0,
    }
    in_order = is_history(d, f)
    points = points_per_push(d, f)
    # A list of tips jumps from its far end to zero or across, as a ready envelope does.
    jumps_between_tips = not in_order and points <= _FEWEST_IN_A_LOOP and has_growing_cycles(d, f)
    if not in_order and not jumps_between_tips:
        notes.append(tr("The points are not in the order of a test, so cycles and energy are not measured."))
    elif jumps_between_tips or points < 2:
        row["cycles"] = count_cycles(d, f)
        notes.append(tr("The record holds only the tips of its cycles, so energy is not measured."))
    elif (energy := dissipated_energy(d, f, envelope.stiffness)) < -0.05 * envelope.area(envelope.displacement[-1]):
        notes.append(tr("The record gives back more work than it takes. Check that its points are in order."))
        _warn_of(curve, envelope, notes[-1])
    else:
        row |= {"cycles": count_cycles(d, f), "dissipated_energy_J": max(energy, 0.0)}
        if points <= _FEWEST_IN_A_LOOP and row["cycles"] > _FEWEST_IN_A_LOOP:
            notes.append(tr("The energy is doubtful: the cycles have too few points to show the shape of their loops."))
    if len(envelope.force) < 3:
        return row | {
            "note": tr("Cannot be fitted: its envelope has a single point, since no later one goes beyond it.")
        }
    try:
        fit = fit_bilinear(envelope)
    except InputError as error:
        if envelope.stiffness_fault:
            row["ultimate_displacement_mm"] = envelope.ultimate_displacement
        return row | {"note": tr("Cannot be fitted: {error}.", error=error)}
    doubts = [
        fallback_doubt(envelope, fit.fallback),
        (order_doubt(envelope, d, f) if in_order else None) or suspect_doubt(envelope, d, f),
        residual_doubt(envelope),
        recovery_doubt(envelope),
        larger_force_doubt(envelope, d, f),
    ]
    if doubt := " ".join(filter(None, doubts)):
        _warn_of(curve, envelope, doubt)
        notes.insert(0, doubt)
    if envelope.drop_displacement is None:
        notes.append(tr("The envelope never falls to 80 % of the peak, so its last point is the ultimate."))
    if fit.yield_force > envelope.peak_force * (1 + 1e-9):
        notes.append(tr("The yield force is above the peak: the curve is far from bilinear."))
    return row | {
        "yield_force_kN": fit.yield_force,
        "yield_displacement_mm": fit.yield_displacement,
        "ultimate_displacement_mm": fit.ultimate_displacement,
        "ductility": fit.ductility,
        "note": " ".join(notes),
    }
