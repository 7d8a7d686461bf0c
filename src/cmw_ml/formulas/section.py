"""The study's ratios from a wall's geometry and loads, and whether given ones agree with them."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from cmw_ml.quantities import Floats, Mask

_AGREEMENT = 0.02
_ROUNDING = {"a_t": 0.0, "r": 0.00005}  # Half of the last digit with which each is commonly printed.


def from_parts(columns: Mapping[str, Floats], walls: int) -> dict[str, Floats]:
    """At and each ratio, NaN where a part is lacking. The ratios use the given At, where there is one."""
    given = defaultdict(lambda: np.full(walls, np.nan), columns)
    length, thickness, width = given["length"], given["thickness"], given["column_width"]
    depth = np.where(np.isnan(given["column_depth"]), thickness, given["column_depth"])
    number = np.where(np.isnan(given["column_count"]), 2.0, given["column_count"])
    section = length * thickness + np.where(depth == thickness, 0.0, number * width * (depth - thickness))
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
    return np.abs(stated - derived) > np.maximum(_AGREEMENT * np.abs(derived), _ROUNDING.get(name, 0.005))
