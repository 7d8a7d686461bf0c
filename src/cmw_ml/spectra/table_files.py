"""A spectrum's periods and ordinates from a text file or a workbook."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.errors import Topical, warn
from cmw_ml.files import PathLike
from cmw_ml.language import tr
from cmw_ml.phrases import listing, quoted
from cmw_ml.spectra.parameters import spelling
from cmw_ml.spectra.tabulated import ORDINATE_LIMITS, PERIOD_LIMITS
from cmw_ml.tables.headers import Field
from cmw_ml.tables.reader import ReadOptions, read_table
from cmw_ml.tables.table import Table, Topic

_G = 9.80665  # m/s²
SPECTRUM_FIELDS = (
    Field("period", "", ("T", "periods", "period_s", "periodo", "periodos"), any_unit=True),
    Field(
        "ordinate",
        "",
        ("Sa", "Se", "Sa/g", "Sa_g", "ordinates", "elastic_g", "acceleration", "ordenada", "aceleración", "aceleração"),
        any_unit=True,
    ),
)
#: For each column: its unit, its limits, and the factor for each spelling of a unit.
_COLUMNS = {
    "period": ("s", PERIOD_LIMITS, dict.fromkeys(("s", "sec", "seg", "seconds", "segundos"), 1.0)),
    "ordinate": ("g", ORDINATE_LIMITS, {"g": 1.0, "ms2": 1 / _G, "cms2": 0.01 / _G, "gal": 0.01 / _G}),
}
# A unit after a number, as in "g = 9.81 m/s2", is of that number alone.
_MENTION = re.compile(r"(\d[\s(\[]*)?(?<![^\W\d])(c?m/s(?:e[cg])?\^?[2²]|gal|(?<=\b[ie][nm] )g|(?<=[(\[])g)(?![\w/])")
_HIGHEST_USUAL = 2.5  # g. Above it, bare numbers are more likely in m/s². It is our judgement.


@dataclass(frozen=True)
class SpectrumPoints:
    """In s and g. `notes` say what was assumed or converted."""

    periods: tuple[float, ...]
    ordinates: tuple[float, ...]
    notes: tuple[str, ...]


def read_spectrum_points(source: PathLike | pd.DataFrame, options: ReadOptions | None = None) -> SpectrumPoints:
    """Two columns: the period, and the elastic acceleration in g unless the file says m/s² or cm/s²."""
    table = read_table(source, SPECTRUM_FIELDS, options or ReadOptions())
    periods, ordinates = checked_points(table)
    table.raise_problems()
    for message in table.log.warnings:
        warn(message)
    return SpectrumPoints(tuple(periods.tolist()), tuple(ordinates.tolist()), tuple(table.log.remarks))


def checked_points(table: Table) -> tuple[np.ndarray, np.ndarray]:
    """The periods in s and the ordinates in g. Faults are left in the table's log."""
    _settle_bare_ordinates(table)
    periods, ordinates = (_column(table, name) for name in _COLUMNS)
    falls = np.diff(periods, prepend=-np.inf) <= 0
    table.log.problems += table.summarise(
        "period", falls, lambda _: tr("the period does not rise. Put the rows in order.")
    )
    return periods, ordinates


def _settle_bare_ordinates(table: Table) -> None:
    """Take their unit from a title or a note, or else say that g is assumed."""
    column, log = table.columns.get("ordinate"), table.log
    if column is None or column.unit or spelling(column.header).endswith("g"):
        return
    header = quoted(column.header)
    stated = {
        re.sub(r"se[cg]", "s", unit.replace("²", "2").replace("^", "")): line
        for line in table.captions
        for amount, unit in _MENTION.findall(line.lower())
        if not amount or amount.rstrip().endswith(("(", "["))
    }
    if len(stated) > 1:
        text = tr(
            "column {column} states no unit, and the titles state {units}. Put the unit in the header.",
            column=header,
            units=listing(stated),
        )
        log.problems.append(table.at_column(column.header, text))
    elif stated:
        column.unit, title = stated.popitem()
        log.remarks.append(
            tr("Column {column} is in {unit}, as {title} says.", column=header, unit=column.unit, title=quoted(title))
        )
    else:
        said = log.warnings if (column.values > _HIGHEST_USUAL).any() else log.remarks
        said.append(tr("Column {column} states no unit, and is taken as g.", column=header))


def _column(table: Table, name: str) -> np.ndarray:
    (unit, (low, high), factors), log = _COLUMNS[name], table.log
    if (column := table.columns.get(name)) is None:
        log.problems.append(
            tr(
                'there is no column {name}. Head it "{name} [{unit}]", or give --column "HEADER={name}".',
                name=name,
                unit=unit,
            )
        )
        return np.full(len(table.rows), np.nan)
    header, factor = quoted(column.header), factors.get(spelling(column.unit or unit))
    if factor is None or "%" in (column.unit or ""):
        choices = "s" if unit == "s" else listing(("g", "m/s2", "cm/s2"), last="or")
        log.problems.append(
            table.at_column(
                column.header,
                tr(
                    "column {column}: {unit} is not a unit of the {name}. Use {choices}.",
                    column=quoted(column.header),
                    unit=quoted(column.unit),
                    name=name,
                    choices=choices,
                ),
            )
        )
        return np.full(len(table.rows), np.nan)
    if factor != 1:
        log.remarks.append(
            Topical(
                tr(
                    "Column {column} is converted from {unit} to {other_unit}.",
                    column=header,
                    unit=column.unit,
                    other_unit=unit,
                ),
                Topic.CHANGE,
            )
        )
    values = column.values * factor
    blank, outside = np.isnan(values) & ~column.faulty, (values < low) | (values > high)
    log.problems += table.summarise(name, blank, lambda _: tr("the cell is blank. Fill it, or remove the row."))
    log.problems += table.summarise(
        name,
        outside,
        lambda at: tr(
            "{values:g} is outside {low:g} to {high:g} {unit}. Check it and its unit.",
            values=values[at],
            low=low,
            high=high,
            unit=unit,
        ),
    )
    return values
