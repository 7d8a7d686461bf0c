"""The quantities that describe a wall: symbol, unit, and the values that can occur.

`possible` is narrow on purpose: it is what stops a value in the wrong unit from giving a number.
A value outside `usual` only warns. Both are this project's judgement, not a standard's.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cmw_ml.messages.language import tr, tr_later

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Quantity:
    name: str
    symbol: str
    unit: str
    possible: tuple[float, float]
    usual: tuple[float, float]
    meaning: str
    may_be_zero: bool = False

    def impossible(self, values: Floats) -> Mask:
        return _outside(values, self.possible) & ~((values == 0) & self.may_be_zero)

    def unusual(self, values: Floats) -> Mask:
        return _outside(values, self.usual)

    def show(self, value: float) -> str:
        return f"{value:.6g} {self.unit}".strip()

    def span(self, limits: tuple[float, float]) -> str:
        return tr("{low} to {high}", low=f"{limits[0]:g}", high=self.show(limits[1]))


Limits = Mapping[str, Quantity]


def is_constant(values: Floats) -> Any:
    """For each column, whether it varies by no more than rounding."""
    return np.ptp(values, axis=0) <= 1e-9 * np.abs(values).max(axis=0)


def is_gap(values: np.ndarray) -> Mask:
    """The blank cells of a column of numbers or of words."""
    return np.asarray(values == "") if values.dtype == object else np.isnan(values.astype(float))


def _outside(values: Floats, limits: tuple[float, float]) -> Mask:
    slack = 1e-9  # A limit written in another unit comes back a rounding error away.
    return (values < limits[0] - slack * abs(limits[0])) | (values > limits[1] * (1 + slack))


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

INPUTS = ("tau_m0", "sigma_0", "h_over_l", "am_over_at", "r", "f_y", "f_c")
PAPER_INPUTS = INPUTS[:4]
UNREINFORCED_INPUTS = ("sigma_0", "f_m", "h_over_l", "shear_span_ratio")
TARGET = "tau"
OWN_FORMULA = "tau_by "  # It starts the name of a column of τ by a formula of the table's compiler.
FILLED = "filled_inputs"  # The column that names the inputs which a wall lacks.
EFFECT = "effect_"  # It starts the name of a column of an input's SHAP values, in MPa.
DEMANDS = ("shear_demand", "moment_demand")
UNREINFORCED, CONCRETE = "unreinforced", "concrete"
CONCRETE_INPUTS = ("sigma_0", "f_c", "h_over_l")

# Unreinforced walls run from weak rubble to dry granite blocks, and are often thick.
_WHEN_UNREINFORCED = {
    "f_m": replace(QUANTITIES["f_m"], possible=(0.1, 120), usual=(0.4, 80)),
    "tau": replace(QUANTITIES["tau"], usual=(0.02, 2.5)),
    "tau_m0": replace(QUANTITIES["tau_m0"], possible=(0.005, 5), usual=(0.02, 2)),
    "thickness": replace(QUANTITIES["thickness"], possible=(20, 2_000), usual=(50, 800)),
}
# Reinforced-concrete walls run from small models to cores of high-strength concrete, and some are tested in tension.
_WHEN_CONCRETE = {
    name: replace(QUANTITIES[name], possible=possible, usual=usual)
    for name, possible, usual in (
        ("sigma_0", (-15, 100), (0, 30)),
        ("h_over_l", (0.1, 15), (0.2, 8)),
        ("r", (0.0006, 0.3), (0.001, 0.15)),
        ("f_y", (150, 2_000), (150, 1_500)),
        ("f_c", (3, 200), (10, 140)),
        ("tau", (0.02, 40), (0.2, 20)),
        ("height", (100, 30_000), (140, 13_000)),
        ("length", (100, 30_000), (300, 10_000)),
        ("thickness", (10, 1_500), (15, 500)),
        ("axial_load", (-10_000, 50_000), (0, 10_000)),
        ("peak_load", (0.5, 50_000), (5, 10_000)),
        ("a_t", (1_000, 2e7), (5_000, 4e6)),
    )
}
_OWN_LIMITS = {UNREINFORCED: _WHEN_UNREINFORCED, CONCRETE: _WHEN_CONCRETE}


def limits_by_system(
    name: str, unreinforced: Mask, concrete: Mask | None = None, instead: Limits | None = None
) -> list[tuple[Quantity, Mask]]:
    """The quantity with each set of limits that it has, and the walls that each set applies to.

    Limits in `instead` apply to walls of every system.
    """
    if instead and name in instead:
        return [(instead[name], np.ones_like(unreinforced))]
    masks = {UNREINFORCED: unreinforced, CONCRETE: np.zeros_like(unreinforced) if concrete is None else concrete}
    own = [(limits[name], masks[system]) for system, limits in _OWN_LIMITS.items() if name in limits]
    others = np.ones_like(unreinforced)
    for _, walls in own:
        others &= ~walls
    return [(QUANTITIES[name], others), *own]


def default_inputs(systems: Iterable[str]) -> tuple[str, ...]:
    """The inputs of a table with this `system` column: the seven, unless all are unreinforced or all concrete."""
    found = set(systems)
    return UNREINFORCED_INPUTS if found == {UNREINFORCED} else CONCRETE_INPUTS if found == {CONCRETE} else INPUTS
