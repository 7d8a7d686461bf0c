"""The out-of-plane model of a cantilever wall, from whatever is known of the wall."""

from dataclasses import dataclass

import pandas as pd

from cmw_ml.cautions import collect_cautions
from cmw_ml.checks import check_range
from cmw_ml.curves.curve import Curve
from cmw_ml.curves.rocking import rocking_force, wall_weight
from cmw_ml.curves.trilinear import Spine, out_of_plane
from cmw_ml.errors import InputError


@dataclass(frozen=True)
class WallSpine:
    """The notes say where F0 and Δf came from."""

    spine: Spine
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class OutOfPlaneAssessment:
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
    """F0 as given or from the geometry, and Δf as given or the thickness; in mm, kN and kN/m³.

    `corrections` are the strut's and the lintels' arguments of `rocking_force`.
    """
    for setting, area in (("friction_angle", "strut_area"), ("lintel_share", "lintel_area")):
        if setting in corrections and area not in corrections:
            raise InputError(f"--{setting} has no effect without --{area}.".replace("_", "-"))
    notes: list[str] = []
    cautions: list[str] = []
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
    """`out_of_plane`'s table, with the wall's notes and cautions."""
    with collect_cautions() as cautions:
        table = out_of_plane(wall.spine, curve, ratios)
    return OutOfPlaneAssessment(table, curve, wall.notes, (*wall.cautions, *cautions))
