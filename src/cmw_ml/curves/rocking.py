"""The force at which a cantilever wall starts to rock out of its plane, after Ferreira & Costa (2012)."""

import math
from dataclasses import dataclass

from cmw_ml.checks import HEIGHTS, check_positive, check_range
from cmw_ml.errors import InputError
from cmw_ml.messages.log import warn

FRICTION_ANGLE, LINTEL_SHARE = 38.0, 0.25


@dataclass(frozen=True)
class RockingForce:
    rigid_body: float
    strut: float
    lintels: float

    @property
    def total(self) -> float:
        return self.rigid_body + self.strut + self.lintels


def rocking_force(
    weight: float,
    thickness: float,
    load_height: float,
    *,
    strut_area: float | None = None,
    friction_angle: float = FRICTION_ANGLE,
    lintel_area: float | None = None,
    lintel_strength: float | None = None,
    lintel_share: float = LINTEL_SHARE,
) -> RockingForce:
    """F0 in kN: W·t/(2x) by Eq. 1, plus the strut of Eq. 2 and the lintels of Eq. 3 where their areas are given.

    Eq. 2, F0·Av·tan θ, is not dimensionally consistent: it holds only with Av as a number of m².

    Args:
        weight: Of the wall, in kN.
        thickness: In mm.
        load_height: Of the resultant of the lateral load, in mm.
        strut_area: The strut's horizontal section, in m².
        friction_angle: Of the strut, in degrees.
        lintel_area: The lintels' section, in m².
        lintel_strength: Their initial shear strength, in kPa.
        lintel_share: The fraction of it that counts.
    """
    check_positive("The weight", weight, "kN")
    check_range("The thickness", thickness, 40, 5000, "mm")
    check_range("The load's height", load_height, *HEIGHTS, "mm")
    rigid_body, strut, lintels = weight * thickness / (2 * load_height), 0.0, 0.0
    if strut_area is not None:
        check_range("The strut's section", strut_area, 0.01, 20, "m²")
        check_range("The friction angle", friction_angle, 5, 60, "degrees")
        warn("The strut's Eq. 2 is not dimensionally consistent, and rests on one test of a wall of 1.05 m².")
        strut = rigid_body * strut_area * math.tan(math.radians(friction_angle))
    if (lintel_area is None) != (lintel_strength is None):
        raise InputError("The lintels need both their section (--lintel-area) and their strength (--lintel-strength).")
    if lintel_area is not None and lintel_strength is not None:
        check_range("The lintels' section", lintel_area, 0.005, 20, "m²")
        check_range("The lintels' shear strength", lintel_strength, 5, 2000, "kPa")
        check_range("The lintels' share", lintel_share, 0, 1)
        lintels = lintel_share * lintel_strength * lintel_area
    return RockingForce(rigid_body, strut, lintels)


def wall_weight(height: float, length: float, thickness: float, unit_weight: float) -> float:
    """In kN, from sides in mm and a unit weight in kN/m³."""
    check_range("The height", height, *HEIGHTS, "mm")
    check_range("The length", length, 100, 100_000, "mm")
    check_range("The unit weight", unit_weight, 4, 35, "kN/m³")
    return unit_weight * height * length * thickness / 1e9
