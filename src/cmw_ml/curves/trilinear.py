"""The tri-linear model of a cantilever wall out of its plane, after Ferreira & Costa (2012). kN and mm."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from cmw_ml.checks import check_positive, check_range
from cmw_ml.curves.conditioning import conditioned
from cmw_ml.curves.curve import Curve
from cmw_ml.curves.doubts import residual_doubt, suspect_doubt
from cmw_ml.curves.envelope import DIRECTIONS, Envelope, area_under, conditioned_envelopes
from cmw_ml.curves.rocking import rocking_force, wall_weight
from cmw_ml.errors import InputError
from cmw_ml.messages.log import Messages, collect_cautions, warn
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats

#: Δ1/Δf and Δ2/Δf from the report's Table 3, with a remark where it prints a range.
PUBLISHED_RATIOS = {
    "doherty_2002": (0.13, 0.40, ""),
    "derakhshan_2009": (0.01, 0.25, ""),
    "derakhshan_ingham_2008": (0.02, 0.60, ""),
    "ferreira_costa_2012_distributed": (0.05, 0.50, "The first ratio is the middle of the published 4 to 6 %."),
    "ferreira_costa_2012_point": (0.05, 0.35, "The ratios are the middles of the published 4 to 6 % and 30 to 40 %."),
}


class NoSolution(InputError):
    """A criterion that no tri-linear model under this spine can meet."""


@dataclass(frozen=True)
class Spine:
    """The rigid body's line, from the force of incipient rocking `f0` to instability at `delta_f`."""

    f0: float
    delta_f: float

    def __post_init__(self) -> None:
        check_positive("F0", self.f0, "kN")
        check_positive("Δf", self.delta_f, "mm")

    def displacement_at(self, force: float) -> float:
        return self.delta_f * (1 - force / self.f0)

    def force_at(self, displacement: float) -> float:
        return self.f0 * (1 - displacement / self.delta_f)


@dataclass(frozen=True)
class Trilinear:
    """A model that is elastic, then has a plateau, and then falls along the spine.

    Attributes:
        spine: The rigid body's line, in kN and mm.
        plateau: Its force, in kN.
        delta_1: Where it begins, in mm.
    """

    spine: Spine
    plateau: float
    delta_1: float

    @classmethod
    def from_ratios(cls, spine: Spine, first: float, second: float) -> "Trilinear":
        if not 0 < first <= second < 1:
            raise InputError("The ratios must be fractions that rise: 0 < Δ1/Δf ≤ Δ2/Δf < 1.")
        return cls(spine, spine.force_at(second * spine.delta_f), first * spine.delta_f)

    @property
    def delta_2(self) -> float:
        return self.spine.displacement_at(self.plateau)

    @property
    def points(self) -> tuple[Floats, Floats]:
        displacements = np.array([0, self.delta_1, self.delta_2, self.spine.delta_f])
        return displacements, np.array([0, self.plateau, self.plateau, 0])

    def area(self, limit: float) -> float:
        return area_under(*self.points, limit)


def experimental_fit(envelope: Envelope, spine: Spine) -> Trilinear:
    """The plateau at 95 % of the peak; Δ1 gives equal areas up to the peak's displacement.

    Args:
        envelope: One direction's envelope, in mm and kN.
        spine: The rigid body's line, in kN and mm.
    """
    plateau, limit = 0.95 * envelope.peak_force, envelope.peak_displacement
    if plateau >= spine.f0:
        raise NoSolution(f"95 % of the peak, {plateau:.4g} kN, is above the rigid body's F0 of {spine.f0:.4g} kN")
    latest = spine.displacement_at(plateau)
    return _balance(lambda delta_1: Trilinear(spine, plateau, delta_1), 1e-9 * latest, latest, envelope, limit)


def df_curve(envelope: Envelope, spine: Spine) -> Trilinear:
    """The secant stiffness at 70 %; the plateau gives equal areas up to the loss of 20 % of the strength.

    Args:
        envelope: One direction's envelope, in mm and kN.
        spine: The rigid body's line, in kN and mm.
    """
    model, highest = _at_stiffness(envelope, spine)
    return _balance(model, 1e-9 * highest, highest, envelope, envelope.ultimate_displacement)


def delta_2_curve(envelope: Envelope, spine: Spine) -> Trilinear:
    """The secant stiffness at 70 %; the plateau gives equal areas up to its own end, Δ2.

    Args:
        envelope: One direction's envelope, in mm and kN.
        spine: The rigid body's line, in kN and mm.
    """
    model, highest = _at_stiffness(envelope, spine)
    lowest = max(spine.force_at(envelope.displacement[-1]), 1e-9 * highest)

    def excess(plateau: float) -> float:
        return model(plateau).area(limit := model(plateau).delta_2) - envelope.area(limit)

    if lowest >= highest or excess(lowest) > 0:
        raise NoSolution(f"Δ2 would lie beyond the end of the test, at {envelope.displacement[-1]:.4g} mm")
    # The limit moves with the plateau, so there can be several roots. The lowest has the longest plateau.
    plateaus = np.linspace(lowest, highest, 201)
    for low, high in pairwise(plateaus):
        if excess(high) >= 0:
            return model(brentq(excess, low, high, xtol=1e-13 * highest))
    raise NoSolution("the test holds more area than any model under the rigid body's spine")


CRITERIA = (experimental_fit, df_curve, delta_2_curve)


def _at_stiffness(envelope: Envelope, spine: Spine) -> tuple[Callable[[float], Trilinear], float]:
    """The model for a plateau, and the plateau at which Δ1 meets Δ2."""
    stiffness = envelope.stiffness
    highest = 1 / (1 / (stiffness * spine.delta_f) + 1 / spine.f0)
    return lambda plateau: Trilinear(spine, plateau, plateau / stiffness), highest


def _balance(
    model: Callable[[float], Trilinear], low: float, high: float, envelope: Envelope, limit: float
) -> Trilinear:
    target = envelope.area(limit)

    def excess(value: float) -> float:
        return model(value).area(limit) - target

    if excess(low) * excess(high) > 0:
        side = "less" if excess(low) > 0 else "more"
        raise NoSolution(f"up to {limit:.4g} mm the test holds {side} area than any model that the criterion allows")
    return model(brentq(excess, low, high, xtol=1e-13 * high))


def out_of_plane(spine: Spine, curve: Curve | None = None, ratios: tuple[float, float] | None = None) -> pd.DataFrame:
    """A row for each criterion and direction of the test, if there is one; then one for each set of ratios.

    Args:
        spine: The rigid body's line, in kN and mm.
        curve: A test curve, in mm and kN.
        ratios: Your own Δ1/Δf and Δ2/Δf.
    """
    rows = _test_rows(spine, curve) if curve else []
    for name, (first, second, note) in PUBLISHED_RATIOS.items():
        rows.append(_row(name, "published ratios", "", spine, Trilinear.from_ratios(spine, first, second), note))
    if ratios:
        rows.append(_row("given_ratios", "given ratios", "", spine, Trilinear.from_ratios(spine, *ratios), ""))
    return pd.DataFrame(rows)


def _test_rows(spine: Spine, curve: Curve) -> list[dict[str, Any]]:
    rows, (d, f) = [], conditioned(curve)
    for direction, envelope in conditioned_envelopes(curve.name, d, f).items():
        if suspect := suspect_doubt(envelope, DIRECTIONS[direction] * d, DIRECTIONS[direction] * f):
            warn(f"{curve.name}, {direction} direction: {suspect}")
        for criterion in CRITERIA:
            model, note = None, ""
            try:
                if envelope.stiffness_fault:
                    raise NoSolution(envelope.stiffness_fault)
                model = criterion(envelope, spine)
            except NoSolution as reason:
                note = f"No solution: {reason}."
                warn(f"{criterion.__name__}, {direction} direction. {note}")
            if model and criterion is df_curve and envelope.drop_displacement is None:
                note = "The force never falls to 80 % of the peak, so the areas are equal up to the end of the test."
            if model:
                note = " ".join(filter(None, [suspect, residual_doubt(envelope), note]))
            rows.append(_row(criterion.__name__, "test", direction, spine, model, note))
    return rows


def _row(name: str, basis: str, direction: str, spine: Spine, model: Trilinear | None, note: str) -> dict[str, Any]:
    model = model or Trilinear(spine, np.nan, np.nan)
    return {
        "model": name,
        "basis": basis,
        "direction": direction,
        "f0_kN": spine.f0,
        "plateau_kN": model.plateau,
        "delta_1_mm": model.delta_1,
        "delta_2_mm": model.delta_2,
        "delta_f_mm": spine.delta_f,
        "delta_1_over_delta_f": model.delta_1 / spine.delta_f,
        "delta_2_over_delta_f": model.delta_2 / spine.delta_f,
        "note": note,
    }


@dataclass(frozen=True)
class WallSpine:
    """What `wall_spine` returns.

    Attributes:
        spine: The rigid body's line, in kN and mm.
        notes: Where F0 and Δf came from.
        cautions: What deserves a look, the gravest first.
    """

    spine: Spine
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class OutOfPlaneAssessment(Brief):
    """What `assess_out_of_plane` returns.

    Attributes:
        table: The results. Each column's name ends in its unit.
        curve: The test, if there is one.
        notes: What was done or assumed.
        cautions: What deserves a look, the gravest first.
    """

    table: pd.DataFrame
    curve: Curve | None
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def wall_spine(
    *,
    thickness: float | None = None,
    load_height: float | None = None,
    weight: float | None = None,
    height: float | None = None,
    length: float | None = None,
    unit_weight: float | None = None,
    f0: float | None = None,
    delta_f: float | None = None,
    **corrections: float,
) -> WallSpine:
    """The rigid body's line, from F0 and Δf or from the wall's geometry.

    Args:
        thickness: In mm.
        load_height: Of the resultant of the lateral load, in mm.
        weight: In kN. Or give the next three.
        height: In mm.
        length: In mm.
        unit_weight: In kN/m³.
        f0: The force at which rocking starts, in kN, in place of the geometry.
        delta_f: The displacement at instability, in mm; by default the thickness.
        corrections: The strut's and the lintels' arguments of `rocking_force`.
    """
    for setting, area in (("friction_angle", "strut_area"), ("lintel_share", "lintel_area")):
        if setting in corrections and area not in corrections:
            raise InputError(f"--{setting} has no effect without --{area}.".replace("_", "-"))
    notes: list[str] = []
    cautions = Messages()
    if f0 is None:
        if weight is None and not (height is None or length is None or thickness is None or unit_weight is None):
            weight = wall_weight(height, length, thickness, unit_weight)
        if weight is None or thickness is None or load_height is None:
            raise InputError(
                "F0 needs --thickness, --load-height, and either --weight or all of --height, --length and "
                "--unit-weight. Or give it directly with --f0."
            )
        if height is not None and load_height > height:
            raise InputError("--load-height is above the top of the wall. Give both heights in mm.")
        with collect_cautions() as cautions:
            force = rocking_force(weight, thickness, load_height, **corrections)
        f0 = force.total
        notes.append(
            f"F0 = {f0:.4g} kN: rigid body {force.rigid_body:.4g} (weight {weight:.4g}), "
            f"strut {force.strut:.4g}, lintels {force.lintels:.4g}."
        )
    elif corrections:
        raise InputError("--f0 is the force with its corrections. Leave out either it or the corrections.")
    if delta_f is None:
        if thickness is None:
            raise InputError("Give the displacement at instability with --delta-f, in mm.")
        delta_f = thickness
        notes.append(
            f"Δf is taken as the thickness, {delta_f:g} mm: the top displacement at which a solid wall overturns."
        )
    check_range("Δf", delta_f, 10, 5000, "mm")
    return WallSpine(Spine(f0, delta_f), tuple(notes), tuple(cautions))


def assess_out_of_plane(
    wall: WallSpine, curve: Curve | None = None, ratios: tuple[float, float] | None = None
) -> OutOfPlaneAssessment:
    """`out_of_plane`'s table, with the wall's notes and cautions.

    Args:
        wall: What `wall_spine` returns.
        curve: A test curve, in mm and kN.
        ratios: Your own Δ1/Δf and Δ2/Δf.
    """
    with collect_cautions() as cautions:
        table = out_of_plane(wall.spine, curve, ratios)
    return OutOfPlaneAssessment(table, curve, wall.notes, (*wall.cautions, *cautions))
