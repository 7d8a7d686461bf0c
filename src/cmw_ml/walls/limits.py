"""Refusing impossible values and warning of unusual ones, with the unit that would explain them."""

from functools import partial

import numpy as np

from cmw_ml.errors import Fix
from cmw_ml.formulas.section import TRIBUTARY_HINT
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, Severity, Topic, joined
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import DEMANDS, QUANTITIES, Limits, Mask, Quantity, limits_by_system
from cmw_ml.tables.table import Column, Table
from cmw_ml.tables.units import G, Unit, factor, units_like

_SIGNED = ("sigma_0", "axial_load")
_MOST_BLANKED = 5  # Different impossible values in a column. More are no slips of typing.
_KGF_PER_CM2 = G / 100  # MPa
#: The least usual value of each stress, in MPa. The modulus is read for backbones alone.
LEAST_STRESSES = {name: each.usual[0] for name, each in QUANTITIES.items() if each.unit == "MPa"} | {
    "elastic_modulus": 500.0
}
NOT_SI = ("kgf/cm²", "kgf/mm²", "tf/m²", "tf", "kgf", "psi", "ksi", "kip", "lbf")


def check_limits(table: Table, allow_tension: bool = False, limits: Limits | None = None) -> None:
    """Check every column that the file gives. An impossible value becomes a faulty, blank cell."""
    technical = any(column.unit in NOT_SI for column in table.columns.values())
    _check_demand_units(table)
    for name, column in table.columns.items():
        if unit_in_doubt(name, column, technical):
            text = tr(
                "Column {column} states no unit, and is taken as {unit}. Put the unit in its header.",
                column=quoted(column.header),
                unit="MPa" if name in LEAST_STRESSES else QUANTITIES[name].unit,
            )
            table.log.warnings.append(Message(text, topic=Topic.NO_UNIT, severity=Severity.GRAVE))
        if name not in QUANTITIES:
            continue
        is_signed = name in DEMANDS or (allow_tension and name in _SIGNED)
        for quantity, rows in limits_by_system(name, table.columns["system"].values, limits):
            values = np.where(rows, column.values, np.nan)
            impossible = quantity.impossible(np.abs(values) if is_signed else values)
            if name == "column_count":
                impossible |= values % 1 > 0
            unusual = quantity.unusual(np.abs(values) if name in DEMANDS else values) & ~impossible
            table.log.problems += table.describe(name, impossible, partial(_refusal, quantity, column))
            table.log.warnings += table.summarise(name, unusual, partial(_caution, quantity, column))
            if impossible.any():
                _offer_fix(table, quantity, column, impossible)
            column.faulty |= impossible
            column.values = np.where(impossible, np.nan, column.values)


def _offer_fix(table: Table, quantity: Quantity, column: Column, impossible: Mask) -> None:
    """Offer another unit if it suits the whole column, and otherwise to do without the impossible values."""
    written = column.values[~np.isnan(column.values) & (column.values != 0)] / column.factor
    if 2 * impossible.sum() > len(written) > 0 and column.unit is None:
        for unit, _ in _likely_units(quantity, float(np.median(written))):
            converted = written * factor(unit, quantity.unit)
            if 2 * quantity.impossible(converted).sum() < len(written):
                meaning = f"{quantity.name} [{unit.symbol or '-'}]"
                table.fixes.append(Fix("columns", {column.header: meaning}, column.header))
                return
    table.refused[quantity.name] = column.values[impossible]
    offer_to_blank(table, quantity.name, impossible)


def offer_to_blank(table: Table, name: str, rows: Mask) -> None:
    """Offer to take a few wrong values of a column as missing. If there are many, offer to ignore the column."""
    columns = table.repeats.get(name, [table.columns[name]])
    for column in (each for each in columns if each.position is not None and rows.any()):
        written = np.unique(column.values[rows & ~np.isnan(column.values)] / column.factor)
        if len(written) <= _MOST_BLANKED:
            marks = [f"{column.header}={value:.12g}" for value in written]
            table.fixes.append(Fix("missing", marks, column.header))
        else:
            table.fixes.append(Fix("columns", {column.header: "ignore"}, column.header))


def unit_in_doubt(name: str, column: Column, technical: bool) -> bool:
    """No limit tells 12 tf from 12 kN, or an f'm of 15 kgf/cm² from one of 15 MPa.

    The product's own header means SI, unless the table is `technical`: in other units.
    """
    quantity, foreign = QUANTITIES.get(name), column.header != name
    if column.unit is not None:
        return False
    if (least := LEAST_STRESSES.get(name)) is None:
        return quantity is not None and quantity.unit in ("kN", "kN·m") and (technical or foreign)
    values = column.values[column.values > 0]
    if quantity:
        values = values[~quantity.impossible(values)]
    either = len(values) > 0 and values.min() * _KGF_PER_CM2 >= least
    return bool(either and (technical or (foreign and least > 0)))


def _check_demand_units(table: Table) -> None:
    """Only Ve/Me counts, so a unit stated for one and assumed for the other would put α out tenfold."""
    demands = [table.columns[name] for name in DEMANDS if name in table.columns]
    if converted := [column for column in demands if column.factor != 1]:
        table.log.problems += [
            table.at_column(
                column.header,
                tr(
                    "column {column} states no unit, while {other_column} is in {unit}. Put the unit in its header.",
                    column=quoted(column.header),
                    other_column=quoted(converted[0].header),
                    unit=converted[0].unit,
                ),
            )
            for column in demands
            if column.unit is None
        ]


def _refusal(quantity: Quantity, column: Column, at: int) -> str:
    return Message(_why_impossible(quantity, column, at), topic=Topic.IMPOSSIBLE)


def _why_impossible(quantity: Quantity, column: Column, at: int) -> str:
    value = _as_written(quantity, column, at)
    span = quantity.span(quantity.possible)
    if quantity.name == "column_count":
        finding = tr(
            "{value} is impossible: {name} is a whole number from {span}.", value=value, name=quantity.name, span=span
        )
    else:
        finding = tr("{value} is impossible: {name} is {span}.", value=value, name=quantity.name, span=span)
    if column.values[at] < 0 and quantity.name in _SIGNED:
        return finding + " " + tr("Write compression as positive.")
    if column.unit == "%" and not quantity.unusual(column.values[at] * 100):
        return (
            finding + " " + tr("If the cell is a fraction, or is formatted as a percentage, take % out of the header.")
        )
    remedy = _likely_unit(quantity, column, at) or tr("Correct the value, or leave the cell blank if it is unknown.")
    return joined([finding, remedy, tr(TRIBUTARY_HINT) if quantity.name == "a_t" else ""])


def _caution(quantity: Quantity, column: Column, at: int) -> str:
    value, span = _as_written(quantity, column, at), quantity.span(quantity.usual)
    finding = tr("{value} is unusual: {name} is mostly {span}.", value=value, name=quantity.name, span=span)
    if column.values[at] < 0 and quantity.name in _SIGNED and quantity.possible[0] < 0:
        return finding + " " + tr("It is taken as tension. Write compression as positive.")
    return finding + " " + (_likely_unit(quantity, column, at) or tr("Check it."))


def _as_written(quantity: Quantity, column: Column, at: int) -> str:
    if column.factor == 1:
        return quantity.show(column.values[at])
    return f"{column.values[at] / column.factor:g} {column.unit} ({quantity.show(column.values[at])})"


def _likely_units(quantity: Quantity, written: float) -> list[tuple[Unit, float]]:
    """Return each unit in which the written number would be a usual value, with that value."""
    if not quantity.unit and quantity.name not in ("r", "am_over_at"):
        return []
    converted = {unit: written * factor(unit, quantity.unit) for unit in units_like(quantity.unit)}
    # Where zero is usual any small unit would fit, so a reading must not be negligible.
    lowest = quantity.usual[0] or quantity.usual[1] / 200
    return [(unit, value) for unit, value in converted.items() if lowest <= value <= quantity.usual[1]]


def _likely_unit(quantity: Quantity, column: Column, at: int) -> str:
    """Return a sentence on the units that would explain a cell, if there are any."""
    likely = _likely_units(quantity, column.values[at] / column.factor)[:2]
    if not likely:
        return ""
    readings = [f"{unit.symbol or tr('a fraction')} ({quantity.show(float(f'{value:.3g}'))})" for unit, value in likely]
    header = f"{quantity.name} [{likely[0][0].symbol or '-'}]"
    return tr(
        'Is it in {readings}? If so, put the unit in the header: "{column}".',
        readings=listing(readings, last="or"),
        column=header,
    )
