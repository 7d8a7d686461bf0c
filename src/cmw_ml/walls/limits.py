"""Refuse impossible values and warn of unusual ones, suggesting a unit that would explain them."""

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
_MOST_BLANKED = 5  # Distinct impossible values in a column. More than this are not typing errors.
_KGF_PER_CM2 = G / 100  # MPa
#: The least usual value of each stress, in MPa. The modulus is read for backbones alone.
LEAST_STRESSES = {name: each.usual[0] for name, each in QUANTITIES.items() if each.unit == "MPa"}
LEAST_STRESSES["elastic_modulus"] = 500.0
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
        if name in QUANTITIES:
            _check_column(table, name, allow_tension, limits)


def _check_column(table: Table, name: str, allow_tension: bool, limits: Limits | None) -> None:
    """Check one quantity against the limits of each wall's system."""
    column = table.columns[name]
    is_demand = name in DEMANDS
    may_be_negative = is_demand or (allow_tension and name in _SIGNED)
    for quantity, rows in limits_by_system(name, table.columns["system"].values, limits):
        values = np.where(rows, column.values, np.nan)
        magnitudes = np.abs(values)
        impossible = quantity.impossible(magnitudes if may_be_negative else values)
        if name == "column_count":
            impossible |= values % 1 > 0
        unusual = quantity.unusual(magnitudes if is_demand else values) & ~impossible
        table.log.problems += table.describe(name, impossible, partial(_refusal, quantity, column))
        table.log.warnings += table.summarise(name, unusual, partial(_caution, quantity, column))
        if impossible.any():
            _offer_fix(table, quantity, column, impossible)
        column.faulty |= impossible
        column.values = np.where(impossible, np.nan, column.values)


def _offer_fix(table: Table, quantity: Quantity, column: Column, impossible: Mask) -> None:
    """Offer another unit if it suits the whole column, and otherwise to do without the impossible values."""
    is_nonzero = ~np.isnan(column.values) & (column.values != 0)
    written = column.values[is_nonzero] / column.factor
    most_are_impossible = 2 * impossible.sum() > len(written) > 0
    if most_are_impossible and column.unit is None:
        for unit, _ in _likely_units(quantity, float(np.median(written))):
            converted = written * factor(unit, quantity.unit)
            most_are_possible = 2 * quantity.impossible(converted).sum() < len(written)
            if most_are_possible:
                meaning = f"{quantity.name} [{unit.symbol or '-'}]"
                table.fixes.append(Fix("columns", {column.header: meaning}, column.header))
                return
    table.refused[quantity.name] = column.values[impossible]
    offer_to_blank(table, quantity.name, impossible)


def offer_to_blank(table: Table, name: str, rows: Mask) -> None:
    """Offer to take a few wrong values of a column as missing. If there are many, offer to ignore the column."""
    columns = table.repeats.get(name, [table.columns[name]])
    for column in columns:
        if column.position is None or not rows.any():
            continue
        written = np.unique(column.values[rows & ~np.isnan(column.values)] / column.factor)
        if len(written) <= _MOST_BLANKED:
            marks = [f"{column.header}={value:.12g}" for value in written]
            table.fixes.append(Fix("missing", marks, column.header))
        else:
            table.fixes.append(Fix("columns", {column.header: "ignore"}, column.header))


def unit_in_doubt(name: str, column: Column, technical: bool) -> bool:
    """Return whether a column with no stated unit could plausibly be in a unit other than SI.

    No limit tells 12 tf from 12 kN, or an f'm of 15 kgf/cm² from one of 15 MPa. A header that is our own name for the
    quantity means SI, unless the table is `technical`: it has columns in units other than SI.
    """
    if column.unit is not None:
        return False
    quantity = QUANTITIES.get(name)
    has_other_header = column.header != name
    least_stress = LEAST_STRESSES.get(name)
    if least_stress is None:
        is_force_or_moment = quantity is not None and quantity.unit in ("kN", "kN·m")
        return is_force_or_moment and (technical or has_other_header)

    values = column.values[column.values > 0]
    if quantity:
        values = values[~quantity.impossible(values)]
    could_be_kgf_per_cm2 = len(values) > 0 and values.min() * _KGF_PER_CM2 >= least_stress
    header_leaves_doubt = has_other_header and least_stress > 0
    return bool(could_be_kgf_per_cm2 and (technical or header_leaves_doubt))


def _check_demand_units(table: Table) -> None:
    """Refuse a demand with no unit if the other demand was converted from a stated unit.

    Only Ve/Me counts, so a unit stated for one and assumed for the other would put α out tenfold.
    """
    demands = [table.columns[name] for name in DEMANDS if name in table.columns]
    converted = [column for column in demands if column.factor != 1]
    if not converted:
        return
    for column in demands:
        if column.unit is None:
            text = tr(
                "column {column} states no unit, while {other_column} is in {unit}. Put the unit in its header.",
                column=quoted(column.header),
                other_column=quoted(converted[0].header),
                unit=converted[0].unit,
            )
            table.log.problems.append(table.at_column(column.header, text))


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
    hint = tr(TRIBUTARY_HINT) if quantity.name == "a_t" else ""
    return joined([finding, remedy, hint])


def _caution(quantity: Quantity, column: Column, at: int) -> str:
    value = _as_written(quantity, column, at)
    span = quantity.span(quantity.usual)
    finding = tr("{value} is unusual: {name} is mostly {span}.", value=value, name=quantity.name, span=span)
    is_tension = column.values[at] < 0 and quantity.name in _SIGNED
    tension_is_possible = quantity.possible[0] < 0
    if is_tension and tension_is_possible:
        return finding + " " + tr("It is taken as tension. Write compression as positive.")
    remedy = _likely_unit(quantity, column, at) or tr("Check it.")
    return finding + " " + remedy


def _as_written(quantity: Quantity, column: Column, at: int) -> str:
    if column.factor == 1:
        return quantity.show(column.values[at])
    return f"{column.values[at] / column.factor:g} {column.unit} ({quantity.show(column.values[at])})"


def _likely_units(quantity: Quantity, written: float) -> list[tuple[Unit, float]]:
    """Return each unit in which the written number would be a usual value, with that value."""
    if not quantity.unit and quantity.name not in ("r", "am_over_at"):
        return []
    converted = {unit: written * factor(unit, quantity.unit) for unit in units_like(quantity.unit)}
    lowest, highest = quantity.usual
    if lowest == 0:
        # Where zero is usual any small unit would fit, so a reading must not be negligible.
        lowest = highest / 200
    return [(unit, value) for unit, value in converted.items() if lowest <= value <= highest]


def _likely_unit(quantity: Quantity, column: Column, at: int) -> str:
    """Return a sentence on the units that would explain a cell, if there are any."""
    likely = _likely_units(quantity, column.values[at] / column.factor)[:2]
    if not likely:
        return ""
    readings = []
    for unit, value in likely:
        symbol = unit.symbol or tr("a fraction")
        rounded = float(f"{value:.3g}")
        readings.append(f"{symbol} ({quantity.show(rounded)})")
    likeliest_unit, _ = likely[0]
    header = f"{quantity.name} [{likeliest_unit.symbol or '-'}]"
    return tr(
        'Is it in {readings}? If so, put the unit in the header: "{column}".',
        readings=listing(readings, last="or"),
        column=header,
    )
