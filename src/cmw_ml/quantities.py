"""The quantities that describe a wall: symbol, unit, and the values that can occur.

`possible` is narrow on purpose: it is what stops a value in the wrong unit from giving a number.
A value outside `usual` only warns. Both are this project's judgement, not a standard's.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cmw_ml.messages.language import tr, tr_later
from cmw_ml.old_names import released_names
from cmw_ml.systems import INPUTS, SYSTEMS

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Quantity:
    """A numeric column of a wall table, with its unit and its limits.

    Attributes:
        name: The column's name.
        symbol: Its symbol in formulas.
        unit: Its unit; empty for a ratio or a count.
        possible: The range outside which a value is refused.
        usual: The range outside which a value gets a warning.
        meaning: A description for the user.
        may_be_zero: Whether 0 is accepted although it is outside `possible`.
    """

    name: str
    symbol: str
    unit: str
    possible: tuple[float, float]
    usual: tuple[float, float]
    meaning: str
    may_be_zero: bool = False

    def impossible(self, values: Floats) -> Mask:
        """Return which values are outside the possible range. NaN is not."""
        is_allowed_zero = (values == 0) & self.may_be_zero
        return _outside(values, self.possible) & ~is_allowed_zero

    def unusual(self, values: Floats) -> Mask:
        """Return which values are outside the usual range. NaN is not."""
        return _outside(values, self.usual)

    def show(self, value: float) -> str:
        """Return a value with its unit, as text."""
        return f"{value:.6g} {self.unit}".strip()

    def span(self, limits: tuple[float, float]) -> str:
        """Return a range as text, such as "0.1 to 2 MPa"."""
        low, high = limits
        return tr("{low} to {high}", low=f"{low:g}", high=self.show(high))


Limits = Mapping[str, Quantity]


def is_constant(values: Floats) -> Any:
    """Return, for each column, whether it varies by no more than rounding."""
    return np.ptp(values, axis=0) <= 1e-9 * np.abs(values).max(axis=0)


def is_gap(values: np.ndarray) -> Mask:
    """Return which values are missing: NaN in a numeric column, or an empty text in a categorical one."""
    if values.dtype == object:
        return np.asarray(values == "")
    return np.isnan(values.astype(float))


def _outside(values: Floats, limits: tuple[float, float]) -> Mask:
    slack = 1e-9  # A limit written in another unit comes back a rounding error away.
    low, high = limits
    is_below = values < low - slack * abs(low)
    is_above = values > high * (1 + slack)
    return is_below | is_above


# fmt: off
QUANTITIES = {quantity.name: quantity for quantity in (
    Quantity("tau_m0", "τm0", "MPa", (0.02, 5), (0.1, 2),
             tr_later("Masonry shear strength from a diagonal compression test")),
    Quantity("sigma_0", "σ0", "MPa", (0, 10), (0, 2.5),
             tr_later("Vertical load / At, compression positive")),
    Quantity("h_over_l", "H/L", "", (0.1, 6), (0.3, 2.5),
             tr_later("Height / overall length")),
    Quantity("am_over_at", "Am/At", "", (0.1, 1), (0.4, 1),
             tr_later("Masonry area Am / whole cross-section At, columns included")),
    Quantity("r", "r", "", (0.0006, 0.1), (0.002, 0.05),
             tr_later("Longitudinal steel of one column / that column's area, as a fraction"), may_be_zero=True),
    Quantity("f_y", "fy", "MPa", (150, 1000), (200, 700),
             tr_later("Yield strength of the columns' longitudinal steel")),
    Quantity("f_c", "fc", "MPa", (3, 95), (10, 65),
             tr_later("Compressive strength of the columns' concrete")),
    Quantity("tau", "τ", "MPa", (0.005, 6), (0.1, 2.5),
             tr_later("Peak lateral force / At: the target, not needed to predict")),
    Quantity("height", "H", "mm", (400, 15_000), (450, 5_000),
             tr_later("Height of the wall")),
    Quantity("length", "L", "mm", (300, 30_000), (700, 10_000),
             tr_later("Overall length, columns included")),
    Quantity("thickness", "t", "mm", (20, 1_000), (50, 400),
             tr_later("Thickness of the masonry")),
    Quantity("column_width", "bc", "mm", (45, 1_500), (70, 500),
             tr_later("Side of a column in the wall's plane")),
    Quantity("column_depth", "dc", "mm", (45, 1_500), (70, 500),
             tr_later("Side of a column across the wall; blank means the thickness")),
    Quantity("column_count", "n", "", (1, 20), (2, 5),
             tr_later("Number of columns; blank means 2")),
    Quantity("column_steel_area", "As", "mm²", (15, 20_000), (25, 5_000),
             tr_later("Longitudinal steel of one column"), may_be_zero=True),
    Quantity("axial_load", "P", "kN", (0, 20_000), (0, 2_000),
             tr_later("Vertical load on the whole wall, compression positive; 0 if none")),
    Quantity("peak_load", "Vmax", "kN", (0.5, 20_000), (10, 2_000),
             tr_later("Peak lateral force: gives the target, not needed to predict")),
    Quantity("a_t", "At", "mm²", (5_000, 2e7), (2e4, 4e6),
             tr_later("Whole cross-section, columns included")),
    Quantity("f_m", "fm", "MPa", (0.1, 50), (1, 25),
             tr_later("Compressive strength of the masonry")),
    Quantity("f_v0", "fv0", "MPa", (0.012, 3), (0.06, 1.2),
             tr_later("Initial shear strength from a triplet test, in place of tau_m0")),
    Quantity("alpha_e070", "α", "", (0.01, 20), (0.1, 5),
             tr_later("V·L/M of Peru's E.070; blank means Ve·L/Me, or else L/H, a cantilever")),
    Quantity("shear_demand", "Ve", "kN", (0, 20_000), (0, 5_000),
             tr_later("Shear in the wall from an elastic analysis of the building; its sign is ignored")),
    Quantity("moment_demand", "Me", "kN·m", (0, 200_000), (0, 30_000),
             tr_later("Moment in the wall from the same analysis; its sign is ignored")),
    Quantity("shear_span_ratio", "H0/H", "", (0.1, 10), (0.4, 2),
             tr_later("Height of zero moment / the wall's height: 1 for a cantilever, 0.5 with both ends fixed")),
)}
# fmt: on

PAPER_INPUTS = INPUTS[:4]
TARGET = "tau"
OWN_FORMULA = "tau_by "  # The prefix of a column of τ by a formula of the table's author.
GROUP = "group_by "  # It starts the name of a column by whose values the scores are grouped.
FILLED = "filled_inputs"  # The column that names the inputs which a wall lacks.
EFFECT = "effect_"  # The prefix of a column of an input's SHAP values, in MPa.
DEMANDS = ("shear_demand", "moment_demand")


def limits_by_system(name: str, systems: ArrayLike, instead: Limits | None = None) -> list[tuple[Quantity, Mask]]:
    """Return the quantity with each set of limits that it has, and the walls that each set applies to.

    Args:
        name: The quantity's name.
        systems: Each wall's system.
        instead: Limits that apply to walls of every system.
    """
    systems = np.asarray(systems, dtype=object)
    has_usual_limits = np.ones(len(systems), dtype=bool)
    if instead and name in instead:
        return [(instead[name], has_usual_limits)]
    own_limits = []
    for system in SYSTEMS.values():
        if name in system.limits:
            possible, usual = system.limits[name]
            is_of_system = systems == system.name
            own_limits.append((replace(QUANTITIES[name], possible=possible, usual=usual), is_of_system))
            has_usual_limits &= ~is_of_system
    return [(QUANTITIES[name], has_usual_limits), *own_limits]
