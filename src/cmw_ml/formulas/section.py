"""The study's ratios from a wall's geometry and loads, and whether given ones agree with them."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from cmw_ml.messages.language import tr_later
from cmw_ml.quantities import Floats, Mask

TRIPLET_OVER_DIAGONAL = 0.6  # f_v0 / τm0: Marques & Lourenço (2010), section 2.1
DIAGONAL_OVER_ROOT_F_M = 0.25  # τm0 / √f_m in MPa: a rough estimate, see docs/data.md
_AGREEMENT = 0.02
_ROUNDING = {"a_t": 0.0, "r": 0.00005}  # Half of the last digit with which each is commonly printed.
# Flanges or deep columns may double a section, and hollow units may leave a third of it.
_PLAUSIBLE_SECTION = (1 / 3, 2)
TRIBUTARY_HINT = tr_later(
    "At is the wall's own cross-section, not the floor area that it carries (its tributary area)."
)

_SECTION = ("length", "thickness", "column_width", "column_depth", "column_count")
#: For each derived quantity: how it is worked out, and every column that has a part in it.
RECIPES = {
    "a_t": (tr_later("length × thickness, plus what deeper columns add"), _SECTION),
    "h_over_l": ("height / length", ("height", "length")),
    "am_over_at": ("(length − column_count × column_width) × thickness / At", (*_SECTION, "a_t")),
    "r": ("column_steel_area / (column_width × column_depth)", ("column_steel_area", *_SECTION[1:4])),
    "sigma_0": ("axial_load / At", ("axial_load", *_SECTION, "a_t")),
    "tau": ("peak_load / At", ("peak_load", *_SECTION, "a_t")),
    "tau_m0": ("f_v0 / 0.6", ("f_v0",)),
}


def estimate_from_f_m(f_m: Floats) -> Floats:
    """Return the estimate τm0 ≈ 0.25 √f_m, with τm0 and `f_m` in MPa."""
    return DIAGONAL_OVER_ROOT_F_M * np.sqrt(f_m)


def from_parts(columns: Mapping[str, Floats], walls: int) -> dict[str, Floats]:
    """Return At and each ratio, with NaN where a part is lacking. The ratios use the given At, where there is one."""
    given = defaultdict(lambda: np.full(walls, np.nan), columns)
    length = given["length"]
    thickness = given["thickness"]
    width = given["column_width"]
    depth = np.where(np.isnan(given["column_depth"]), thickness, given["column_depth"])
    number = np.where(np.isnan(given["column_count"]), 2.0, given["column_count"])
    added_by_columns = np.where(depth == thickness, 0.0, number * width * (depth - thickness))
    section = length * thickness + added_by_columns
    a_t = np.where(np.isnan(given["a_t"]), section, given["a_t"])
    return {
        "a_t": section,
        "h_over_l": given["height"] / length,
        "am_over_at": (length - number * width) * thickness / a_t,
        "r": given["column_steel_area"] / (width * depth),
        "sigma_0": 1000 * given["axial_load"] / a_t,
        "tau": 1000 * given["peak_load"] / a_t,
    }


def disagrees(name: str, stated: Floats, derived: Floats) -> Mask:
    """Return where a stated value differs from the derived one by more than rounding explains."""
    tolerance = np.maximum(_AGREEMENT * np.abs(derived), _ROUNDING.get(name, 0.005))
    if name in ("h_over_l", "am_over_at"):
        # A ratio with many decimals was computed and not rounded, so a small difference shows an edit of its parts.
        has_many_decimals = np.abs(stated - np.round(stated, 6)) > 1e-12
        tolerance = np.where(has_many_decimals, 1e-3 * np.abs(derived), tolerance)
    return np.abs(stated - derived) > tolerance


def is_another_area(stated: Floats, section: Floats) -> Mask:
    """Return where a stated At is too far from the `section` that the wall's sizes give to be the same area."""
    lowest, highest = _PLAUSIBLE_SECTION
    return (stated < lowest * section) | (stated > highest * section)
