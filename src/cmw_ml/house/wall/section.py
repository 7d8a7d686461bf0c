"""The stiffness and flexural strength of a wall's cross-section. Flanges do not count. Units are N and mm inside."""

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.codes import HOUSE_CODES, PERU_MODULUS
from cmw_ml.house.columns import column, is_system, wall_names
from cmw_ml.house.settings import HouseSettings
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats
from cmw_ml.systems import CONCRETE, UNREINFORCED
from cmw_ml.tables.units import G

SHEAR_OVER_ELASTIC_MODULUS = 0.4  # E.070 24.7, second-hand
CONCRETE_MODULUS_OVER_ROOT_F_C = 4700  # ACI 318-19, 19.2.2.1, second-hand
_SHEAR_SHAPE = 1.2
_KGF_PER_CM2 = G / 100  # MPa


def modulus_rule(settings: HouseSettings) -> tuple[int, str]:
    """Return Em over f'm, and the clause that gives it."""
    rule = HOUSE_CODES[settings.code].modulus if settings.code in HOUSE_CODES else PERU_MODULUS
    if settings.unit_material not in rule.ratios:
        rule = PERU_MODULUS
    return rule.ratios[settings.unit_material], rule.clause


def concrete_shear_strength(walls: pd.DataFrame) -> Floats:
    """Return Vc = 0.53·√f'c·t·0.8 L in kN, which leaves out the web's steel. The formula is in kgf and cm.

    It is second-hand, from one program's E.070 26.4. It is blank for a wall that is not of concrete.
    """
    stress = 0.53 * np.sqrt(column(walls, "f_c") / _KGF_PER_CM2) * _KGF_PER_CM2
    strength = stress * column(walls, "thickness") * 0.8 * column(walls, "length") / 1000
    return np.where(is_system(walls, CONCRETE), strength, np.nan)


def elastic_modulus(walls: pd.DataFrame, settings: HouseSettings) -> Floats:
    """Em in MPa for each of the `walls`: its own, or a multiple of f_m by the unit material in the `settings`.

    A concrete wall has Ec.
    """
    of_concrete = CONCRETE_MODULUS_OVER_ROOT_F_C * np.sqrt(column(walls, "f_c"))
    usual = np.where(is_system(walls, CONCRETE), of_concrete, modulus_rule(settings)[0] * column(walls, "f_m"))
    modulus = column(walls, "elastic_modulus", usual)
    if (lacking := np.isnan(modulus)).any():
        message = tr(
            "The stiffness of {walls} is unknown. Give f_m[[ or elastic_modulus]].", walls=wall_names(walls, lacking)
        )
        raise InputError(message)
    return modulus


def shear_rigidity(walls: pd.DataFrame, settings: HouseSettings) -> Floats:
    """Gm·L·t/1.2, in kN."""
    area = column(walls, "length") * column(walls, "thickness") / _SHEAR_SHAPE
    return SHEAR_OVER_ELASTIC_MODULUS * elastic_modulus(walls, settings) * area / 1000


def flexural_rigidity(walls: pd.DataFrame, settings: HouseSettings) -> Floats:
    """Em·I in kN·mm². Tie columns, evenly spaced from end to end, count by Ec/Em where their size and f_c are given."""
    length, thickness, width = (column(walls, name) for name in ("length", "thickness", "column_width"))
    modulus, number = elastic_modulus(walls, settings), column(walls, "column_count", 2)
    added_area = _added_area(walls, modulus)
    mean_square_arm = (length - width) ** 2 * (number + 1) / (12 * np.maximum(number - 1, 1))
    added = np.where(number > 1, number * added_area * (mean_square_arm + width**2 / 12), 0.0)
    return modulus * (thickness * length**3 / 12 + np.nan_to_num(added)) / 1000


def axial_rigidity(walls: pd.DataFrame, settings: HouseSettings) -> Floats:
    """Em·A in kN, with the tie columns counted as in flexure."""
    modulus = elastic_modulus(walls, settings)
    added = np.nan_to_num(column(walls, "column_count", 2) * _added_area(walls, modulus))
    return modulus * (column(walls, "length") * column(walls, "thickness") + added) / 1000


def _added_area(walls: pd.DataFrame, modulus: Floats) -> Floats:
    """What one tie column adds to a section of masonry alone."""
    thickness = column(walls, "thickness")
    modular_ratio = CONCRETE_MODULUS_OVER_ROOT_F_C * np.sqrt(column(walls, "f_c")) / modulus
    return (modular_ratio * column(walls, "column_depth", thickness) - thickness) * column(walls, "column_width")


def axial_load(walls: pd.DataFrame) -> Floats:
    """P of the `walls`, in kN."""
    return column(walls, "axial_load", column(walls, "sigma_0") * column(walls, "a_t") / 1000)


def tie_tension(walls: pd.DataFrame) -> Floats:
    """As·fy of an end column in kN, blank without the steel. In one sense a lone column is the pressed one."""
    steel = column(walls, "column_steel_area", column(walls, "r", _if_unreinforced(walls)) * _column_size(walls)[1])
    return np.where((steel == 0) | (column(walls, "column_count", 2) <= 1), 0.0, steel * column(walls, "f_y")) / 1000


def crushing_load(walls: pd.DataFrame, settings: HouseSettings) -> Floats:
    """In kN: an end column's concrete, and all the masonry between the two."""
    concrete, masonry = _compression(walls, settings)
    return (concrete + masonry * (column(walls, "length") - 2 * _column_size(walls)[0])) / 1000


def flexural_strength(walls: pd.DataFrame, settings: HouseSettings) -> Floats:
    """Mn = (As·fy + P/2)·(L − bc) in kN·m, blank without the steel: the far column yields, and the near one is pressed.

    Compression beyond that column's strength spreads into the masonry beside it, which shortens the lever. An
    unreinforced wall has neither column nor steel, and rocks.
    """
    load, width, (concrete, masonry) = axial_load(walls), _column_size(walls)[0], _compression(walls, settings)
    if (crushed := load > crushing_load(walls, settings)).any():
        raise InputError(
            tr(
                "The axial load crushes {walls}. Check axial_load, f_m and their units.",
                walls=wall_names(walls, crushed),
            )
        )
    # The near column's own steel balances the far one's, so its concrete is left with the axial load.
    excess = np.maximum(1000 * load - concrete, 0.0)
    lost = np.nan_to_num(excess * (width + excess / masonry) / 2)
    return (1000 * (tie_tension(walls) + load / 2) * (column(walls, "length") - width) - lost) / 1e6


def _if_unreinforced(walls: pd.DataFrame) -> Floats:
    return np.where(np.asarray(walls.get("system")) == UNREINFORCED, 0.0, np.nan)


def _column_size(walls: pd.DataFrame) -> tuple[Floats, Floats]:
    """Its width and its area."""
    width = column(walls, "column_width", _if_unreinforced(walls))
    return width, width * column(walls, "column_depth", column(walls, "thickness"))


def _compression(walls: pd.DataFrame, settings: HouseSettings) -> tuple[Floats, Floats]:
    """What an end column's concrete carries, in N, and what the masonry does, in N for each mm of its length."""
    concrete = column(walls, "f_c", column(walls, "f_m")) * _column_size(walls)[1]
    panel = np.where(is_system(walls, CONCRETE), column(walls, "f_c"), column(walls, "f_m"))
    return settings.stress_block * concrete, settings.stress_block * panel * column(walls, "thickness")
