"""From what a laboratory records to the study's ratios."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from cmw_ml.formulas.section import disagrees, from_parts
from cmw_ml.phrases import listing, quoted
from cmw_ml.quantities import QUANTITIES, Floats, Mask, limits_by_system
from cmw_ml.tables.table import Column, Table
from cmw_ml.walls.labels import unreinforced_rows

TRIPLET_OVER_DIAGONAL = 0.6  # f_v0 / τm0: Marques & Lourenço (2010), section 2.1
DIAGONAL_OVER_ROOT_F_M = 0.25  # τm0 / √f_m in MPa: a rough estimate, see docs/data.md
MAX_HEIGHT_OVER_THICKNESS = 70
NEGLIGIBLE_STRESS = 0.002  # MPa; less than a tenth of a wall's own weight

_SECTION = ("length", "thickness", "column_width", "column_depth", "column_count")
#: For each derived quantity: how it is worked out, and every column that has a part in it.
RECIPES = {
    "a_t": ("length × thickness, plus what deeper columns add", _SECTION),
    "h_over_l": ("height / length", ("height", "length")),
    "am_over_at": ("(length − column_count × column_width) × thickness / At", (*_SECTION, "a_t")),
    "r": ("column_steel_area / (column_width × column_depth)", ("column_steel_area", *_SECTION[1:4])),
    "sigma_0": ("axial_load / At", ("axial_load", *_SECTION, "a_t")),
    "tau": ("peak_load / At", ("peak_load", *_SECTION, "a_t")),
    "tau_m0": ("f_v0 / 0.6", ("f_v0",)),
}


def estimate_from_f_m(f_m: Floats) -> Floats:
    """τm0 ≈ 0.25 √f_m, in MPa."""
    return DIAGONAL_OVER_ROOT_F_M * np.sqrt(f_m)


def derive(table: Table, estimate_tau_m0: bool = False, allow_tension: bool = False) -> None:
    """Fill in each quantity whose parts a row has. One that is given stays, and is compared with them."""
    given = _values(table)
    _remark_on_default(table, "column_depth", "the thickness")
    _remark_on_default(table, "column_count", "2")
    _check_slenderness(table, np.where(np.isnan(given["height"]), given["h_over_l"] * given["length"], given["height"]))
    for name, derived in from_parts(given, len(table.rows)).items():
        _merge(table, name, derived, signed=allow_tension and name == "sigma_0")
    stress = np.abs(_values(table)["sigma_0"])
    table.log.warnings += table.summarise(
        "axial_load" if "axial_load" in table.columns else "sigma_0",
        (stress > 0) & (stress < NEGLIGIBLE_STRESS),
        lambda at: f"a stress of {stress[at]:.2g} MPa is next to nothing. Check the unit and the decimal mark.",
    )

    # A triplet test and a diagonal test are two measurements, so there is nothing to compare.
    converted = _fill(table, "tau_m0", given["f_v0"] / TRIPLET_OVER_DIAGONAL, RECIPES["tau_m0"][0])
    _mark_source(table, converted, "f_v0")
    if estimate_tau_m0:
        _mark_source(table, _fill(table, "tau_m0", estimate_from_f_m(given["f_m"]), "0.25 √f_m"), "estimated")


def _values(table: Table) -> dict[str, Floats]:
    present = {name: column.values for name, column in table.columns.items()}
    return defaultdict(lambda: np.full(len(table.rows), np.nan), present)


def _remark_on_default(table: Table, name: str, wording: str) -> None:
    values = _values(table)
    if (used := np.isnan(values[name]) & ~np.isnan(values["column_width"])).any():
        table.log.remarks.append(f"{name} is not given in {table.where(used, most=8)}, and is taken as {wording}.")


def _check_slenderness(table: Table, height: Floats) -> None:
    """A thickness of 25 is possible in mm for a small model, but not in a wall of full height."""
    thickness = _values(table)["thickness"]
    table.log.problems += table.describe(
        "thickness",
        height / thickness > MAX_HEIGHT_OVER_THICKNESS,
        lambda at: (
            f"{thickness[at]:g} mm is impossible for a wall {height[at]:g} mm high. "
            'Is it in cm? If so, put the unit in the header: "thickness [cm]".'
        ),
    )


def _merge(table: Table, name: str, derived: Floats, signed: bool = False) -> None:
    quantity, (recipe, parts) = QUANTITIES[name], RECIPES[name]
    stated = _values(table)[name]
    disagree = disagrees(name, stated, derived)
    headers = listing(quoted(table.columns[part].header) for part in parts if part in table.columns and part != "a_t")
    table.log.warnings += table.describe(
        name,
        disagree,
        lambda at: (
            f"{quantity.show(stated[at])} disagrees with {quantity.show(derived[at])} from {recipe}. "
            f"The given {name} is used; blank it to use {headers} instead."
        ),
    )
    filled = _fill(table, name, derived, recipe)

    def finding(verdict: str, limits: tuple[float, float]) -> Callable[[int], str]:
        return lambda at: (
            f"{recipe} gives {quantity.show(derived[at])}, which is {verdict}: expect {quantity.span(limits)}. "
            f"Check the values and units of {headers}."
        )

    for limited, rows in limits_by_system(name, unreinforced_rows(table)):
        impossible = filled & rows & limited.impossible(np.abs(derived) if signed else derived)
        unusual = filled & rows & ~impossible & limited.unusual(derived)
        table.log.problems += table.describe(name, impossible, finding("impossible", limited.possible))
        table.log.warnings += table.summarise(name, unusual, finding("unusual", limited.usual))


def _fill(table: Table, name: str, derived: Floats, recipe: str) -> Mask:
    column = table.columns.get(name) or Column(name, _values(table)[name], np.zeros(len(derived), dtype=bool))
    filled = np.isnan(column.values) & ~column.faulty & ~np.isnan(derived)
    if filled.any():
        column.values = np.where(filled, derived, column.values)
        table.columns[name] = column
        table.log.notes.append(f"{name} is {recipe} in {table.where(filled)}.")
    return filled


def _mark_source(table: Table, mask: Mask, source: str) -> None:
    if mask.any():
        measured = Column("tau_m0_source", np.full(len(mask), "measured", dtype=object), np.zeros_like(mask))
        table.columns.setdefault("tau_m0_source", measured).values[mask] = source
