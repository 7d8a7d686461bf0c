"""A spectrum's periods and ordinates from a text file or a workbook."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.messages.message import Message, Topic, grave
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.spectra.parameters import spelling
from cmw_ml.spectra.tabulated import ORDINATE_LIMITS, PERIOD_LIMITS
from cmw_ml.tables.headers import Field
from cmw_ml.tables.reader import ReadOptions, read_table
from cmw_ml.tables.table import Table
from cmw_ml.tables.titles import acceleration_unit_in
from cmw_ml.tables.units import ACCELERATIONS, G

SPECTRUM_FIELDS = (
    Field("period", "s", ("T", "periods", "period_s", "periodo", "periodos")),
    Field(
        "ordinate",
        "g",
        ("Sa", "Se", "Sa/g", "Sa_g", "ordinates", "elastic_g", "acceleration", "ordenada", "aceleración", "aceleração"),
    ),
)
_LIMITS = {"period": PERIOD_LIMITS, "ordinate": ORDINATE_LIMITS}
_USUAL_PEAK = (0.02, 2.5)  # g. Outside it, the numbers are more likely in another unit. It is our judgement.


@dataclass(frozen=True)
class SpectrumPoints:
    """In s and g. `notes` say what was assumed or converted."""

    periods: tuple[float, ...]
    ordinates: tuple[float, ...]
    notes: tuple[str, ...]


def read_spectrum_points(source: PathLike | pd.DataFrame, options: ReadOptions | None = None) -> SpectrumPoints:
    """Two columns: the period, and the elastic acceleration in g unless the file says m/s² or cm/s².

    Args:
        source: A file or a DataFrame.
        options: What the file cannot say for itself: its sheet, columns, decimal mark or encoding.
    """
    table = read_table(source, SPECTRUM_FIELDS, options or ReadOptions())
    periods, ordinates = checked_points(table)
    table.raise_problems()
    for message in table.log.warnings:
        warn(message)
    return SpectrumPoints(tuple(periods.tolist()), tuple(ordinates.tolist()), tuple(table.log.remarks))


def checked_points(table: Table) -> tuple[np.ndarray, np.ndarray]:
    """The periods in s and the ordinates in g. Faults are left in the table's log."""
    _settle_bare_ordinates(table)
    periods, ordinates = (_column(table, field) for field in SPECTRUM_FIELDS)
    table.log.remarks += table.log.notes.on(Topic.CHANGE)
    table.log.notes.discard(table.log.notes.on(Topic.CHANGE))
    if not _USUAL_PEAK[0] <= (peak := ordinates.max()) <= _USUAL_PEAK[1] and peak > 0:
        text = tr("The spectrum's peak is {peak:.3g} g, which is unusual. Check the unit of its ordinates.", peak=peak)
        table.log.warnings.append(grave(text))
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
    try:
        stated = {unit: line for line in table.captions if (unit := acceleration_unit_in([line]))}
        if len(stated) > 1:
            raise InputError(tr("its titles state the units {units}. Keep the right one.", units=listing(stated)))
    except InputError as error:
        log.problems.append(table.at_column(column.header, Message(error).after(tr("column {column}", column=header))))
        return
    if stated:
        unit, title = stated.popitem()
        column.unit, column.values = unit, column.values * (ACCELERATIONS[unit] / G)
        text = tr("Column {column} is in {unit}, as {title} says.", column=header, unit=unit, title=quoted(title))
        log.remarks.append(text)
    else:
        log.remarks.append(tr("Column {column} states no unit, and is taken as g.", column=header))


def _column(table: Table, field: Field) -> np.ndarray:
    name, unit, (low, high), log = field.name, field.unit, _LIMITS[field.name], table.log
    if (column := table.columns.get(name)) is None:
        text = tr(
            'there is no column {name}. Head it "{name} [{unit}]"[[, or give --column "HEADER={name}"]].',
            name=name,
            unit=unit,
        )
        log.problems.append(text)
        return np.full(len(table.rows), np.nan)
    values = column.values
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
