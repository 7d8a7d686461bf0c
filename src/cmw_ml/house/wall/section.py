"""The stiffness and flexural strength of a wall's cross-section. Flanges do not count. Units are N and mm inside."""

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import column, wall_names
from cmw_ml.house.settings import HouseSettings
from cmw_ml.messages.language import tr
from cmw_ml.quantities import UNREINFORCED, Floats

MODULUS_OVER_F_M = {"clay": 500, "calcium_silicate": 600, "concrete": 700}  # E.070 24.7, second-hand
SHEAR_OVER_ELASTIC_MODULUS = 0.4  # The same
CONCRETE_MODULUS_OVER_ROOT_F_C = 4700  # ACI 318-19, 19.2.2.1, second-hand
_SHEAR_SHAPE = 1.2


def elastic_modulus(walls: pd.DataFrame, settings: HouseSettings) -> Floats:
    """Em in MPa for each of the `walls`: its own, or a multiple of f_m by the unit material in the `settings`."""
    modulus = column(walls, "elastic_modulus", MODULUS_OVER_F_M[settings.unit_material] * column(walls, "f_m"))
    if (lacking := np.isnan(modulus)).any():
        message = tr(
            "The stiffness of {walls} is unknown. Give f_m or elastic_modulus.", walls=wall_names(walls, lacking)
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
    modular_ratio = CONCRETE_MODULUS_OVER_ROOT_F_C * np.sqrt(column(walls, "f_c")) / modulus
    added_area = (modular_ratio * column(walls, "column_depth", thickness) - thickness) * width
    mean_square_arm = (length - width) ** 2 * (number + 1) / (12 * np.maximum(number - 1, 1))
    added = np.where(number > 1, number * added_area * (mean_square_arm + width**2 / 12), 0.0)
    return modulus * (thickness * length**3 / 12 + np.nan_to_num(added)) / 1000


def flexural_strength(walls: pd.DataFrame, settings: HouseSettings) -> Floats:
    """Mn = (As·fy + P/2)·(L − bc) in kN·m, blank without the steel: the far column yields, and the near one is pressed.

    Compression beyond that column's strength spreads into the masonry beside it, which shortens the lever. An
    unreinforced wall has neither column nor steel, and rocks.
    """
    length, thickness = column(walls, "length"), column(walls, "thickness")
    absent = np.where(np.asarray(walls.get("system")) == UNREINFORCED, 0.0, np.nan)
    width = column(walls, "column_width", absent)
    area = width * column(walls, "column_depth", thickness)
    steel = column(walls, "column_steel_area", column(walls, "r", absent) * area)
    tension = np.where(steel == 0, 0.0, steel * column(walls, "f_y"))
    load = column(walls, "axial_load", column(walls, "sigma_0") * column(walls, "a_t") / 1000) * 1000
    masonry = settings.stress_block * column(walls, "f_m")
    concrete = settings.stress_block * column(walls, "f_c", column(walls, "f_m"))
    # The near column's own steel balances the far one's, so its concrete is left with the axial load.
    excess = np.maximum(load - concrete * area, 0.0)
    depth = excess / (masonry * thickness)
    tension = np.where(
        column(walls, "column_count", 2) > 1, tension, 0.0
    )  # In one sense a lone column is the near one.
    moment = (tension + load / 2) * (length - width) - np.nan_to_num(excess * (width + depth) / 2)
    if (crushed := depth > length - 2 * width).any():
        raise InputError(
            tr(
                "The axial load crushes {walls}. Check axial_load, f_m and their units.",
                walls=wall_names(walls, crushed),
            )
        )
    return moment / 1e6
