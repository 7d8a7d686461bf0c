"""One wall's results as a page shows them."""

import pandas as pd

from cmw_ml.formulas import CODES
from cmw_ml.formulas.published import MISPRINTED
from cmw_ml.house.wall.single_wall import WallAssessment
from cmw_ml.messages.language import tr
from cmw_ml.reporting.columns import convert_unit
from cmw_ml.reporting.house.shown_table import ShownColumn, ShownTable, numbers, shown_table, words
from cmw_ml.reporting.names import readable

_DECIMALS = {"kN": 1, "tf": 2, "MPa": 3, "kgf/cm²": 2}


def amount(value: float, unit: str, units: str = "si") -> str:
    """
    >>> amount(98.0665, "kN"), amount(98.0665, "kN", "tf")
    ('98.1 kN', '10.00 tf')
    """
    unit, factor = convert_unit(unit, units)
    return f"{value * factor:.{_DECIMALS[unit]}f} {unit}"


def formulas(result: WallAssessment, units: str) -> ShownTable:
    table = result.formulas.sort_index(key=lambda names: names == MISPRINTED, kind="stable")
    misprinted = tr("{formula} (misprinted; do not use)", formula=readable(MISPRINTED))
    return shown_table(
        ShownColumn(
            tr("Formula"), [misprinted if name == MISPRINTED else readable(name) for name in table.index], "text"
        ),
        numbers(table["tau_MPa"], units, "τ"),
        numbers(table["shear_kN"], units, "V"),
        flagged=table.index == MISPRINTED,
    )


def codes(result: WallAssessment, units: str) -> ShownTable:
    table = result.codes
    return shown_table(
        ShownColumn(tr("Code"), [readable(name) for name in table.index], "text"),
        numbers(table["nominal_kN"], units, tr("Nominal")),
        numbers(table["design_kN"], units, tr("Design")),
        ShownColumn(tr("Source"), ["T" if CODES[name].read_in_official_text else "S" for name in table.index], "mark"),
    )


def points(table: pd.DataFrame, units: str) -> ShownTable:
    return shown_table(
        words(table["point"], tr("Point")),
        numbers(table["force_kN"], units, tr("Force")),
        numbers(table["displacement_mm"], units, tr("Displacement")),
        numbers(table["drift_percent"], units, tr("Drift")),
    )
