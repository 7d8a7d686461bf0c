"""Numbers that state no unit. One is taken only where no other unit could be meant."""

from collections.abc import Mapping

import numpy as np

from cmw_ml.errors import topic_of
from cmw_ml.house.inputs.findings import Findings, Sheet
from cmw_ml.house.settings import SETTINGS, setting_fault
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.tables.table import Topic

IN_MM = {"m": 1e3, "cm": 10.0, "mm": 1.0, "m²": 1e6, "mm²": 1.0}


def is_bare(sheet: Sheet, name: str) -> bool:
    return name in sheet.columns and sheet.columns[name].unit is None and not np.isnan(sheet[name]).all()


def settle_unit(sheet: Sheet, name: str, unit: str | None, findings: Findings) -> None:
    """Convert a column from the unit that its values show, or refuse it if they show none."""
    column = sheet.columns[name]
    sheet.log.notes[:] = [
        line for line in sheet.log.notes if topic_of(line) is not Topic.NO_UNIT or quoted(column.header) not in line
    ]
    if unit is None:
        sheet.refuse_column(
            name,
            tr(
                "It states no unit, and its values do not show which is meant. Put the unit in the header: "
                '"{example}".',
                example=f"{name} [{'m²' if name.endswith('area') else 'm'}]",
            ),
        )
        return
    column.values, column.unit, column.factor = column.values * IN_MM[unit], unit, IN_MM[unit]
    findings.assume(
        tr(
            "The column {column} of {sheet} states no unit. Its values are taken as {unit}, which alone fits a house.",
            column=quoted(column.header),
            sheet=quoted(sheet.sheet),
            unit=unit,
        )
    )


def settle_by_size(sheet: Sheet, name: str, spans: Mapping[str, tuple[float, float]], findings: Findings) -> None:
    """`spans` has, for each unit, the numbers that can only be in it."""
    if is_bare(sheet, name):
        values = sheet[name][~np.isnan(sheet[name]) & (sheet[name] != 0)]
        fitting = [unit for unit, (low, high) in spans.items() if ((low <= values) & (values <= high)).all()]
        settle_unit(sheet, name, next(iter(fitting), None), findings)


def check_span(sheet: Sheet, name: str, low: float, high: float, unit: str) -> None:
    """The limits are in `unit`, in which the value is also shown."""
    values = sheet[name] / IN_MM.get(unit, 1.0)
    sheet.reject(
        name,
        (values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9)),
        lambda at: tr(
            "{value:.6g} {unit} is impossible: {name} is from {low:g} to {high:g} {unit}. Check the value "
            "and its unit.",
            value=values[at],
            unit=unit,
            name=name,
            low=low,
            high=high,
        ),
    )


def as_fraction(name: str, bare: float) -> float:
    """A percentage that was written with no sign. Drifts' limits are less than 100 times apart, so one reading fits.

    >>> as_fraction("peak_drift", 0.4), as_fraction("peak_drift", 0.004), as_fraction("accidental_eccentricity", 5)
    (0.004, 0.004, 0.05)
    """
    is_percent = SETTINGS[name].percent and setting_fault(name, bare) and not setting_fault(name, bare / 100)
    return bare / 100 if is_percent else bare
