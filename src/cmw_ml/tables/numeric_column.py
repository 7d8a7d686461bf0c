"""One column's cells to numbers in its field's unit, wherever the file states their own."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cmw_ml.errors import Topical
from cmw_ml.language import tr
from cmw_ml.phrases import listing, quoted
from cmw_ml.tables.factors import stated_factor
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.headers import Claim
from cmw_ml.tables.numbers import Numbers, is_error, parse_numbers
from cmw_ml.tables.table import Table, Topic
from cmw_ml.tables.units import factor, find_unit, units_like


def fill_numbers(
    table: Table,
    grid: Grid,
    at: int,
    claim: Claim,
    cells: Sequence[Any],
    mark: str | None,
    otherwise: str | None,
) -> None:
    field, log = claim.field, table.log
    column, target = table.columns[field.name], field.unit or ""
    if field.errors_are_blank and (errors := [position for position, cell in enumerate(cells) if is_error(cell)]):
        text = tr(
            "Column {column} has a spreadsheet's error, which is taken as a blank, in {rows}.",
            column=quoted(column.header),
            rows=table.where(errors, most=12),
        )
        log.warnings.append(text)
        cells = [None if is_error(cell) else cell for cell in cells]
    numbers = parse_numbers(cells, mark, otherwise)
    percentages = _read_formats(table, grid, at, claim, numbers)
    own_factors = _cell_factors(numbers, claim)
    column.values = numbers.values
    column.faulty[list(numbers.faults)] = True
    log.problems += table.describe(field.name, column.faulty, numbers.faults.__getitem__)

    if claim.unit is None and target and not own_factors:
        log.notes.append(
            Topical(
                tr(
                    "Column {column} states no unit, and is taken as {unit}.", column=quoted(column.header), unit=target
                ),
                Topic.NO_UNIT,
            )
        )
    elif claim.unit is None and own_factors:
        column.unit = next(iter(numbers.units.values())).symbol if target else None
    elif claim.unit is not None:
        unit = find_unit(claim.unit)
        column.unit = unit.symbol if unit else claim.unit
        if unit in units_like(target):
            column.factor = factor(unit, target)
        elif field.any_unit:
            log.notes.append(
                tr("Column {column} stays in {unit}, as written.", column=quoted(column.header), unit=claim.unit)
            )
        else:
            column.faulty[:] = True
            choices = listing((each.symbol or tr("no unit") for each in units_like(target)), last="or")
            log.problems.append(
                table.at_column(
                    column.header,
                    tr(
                        "column {column}: {unit} is not a unit of {name}. Use {choices}; or, if the column is "
                        "something else, give --column {option}.",
                        column=quoted(column.header),
                        unit=quoted(claim.unit),
                        name=field.name,
                        choices=choices,
                        option=quoted(f"{column.header}=ignore", most=220),
                    ),
                )
            )
    if not (claim.unit_given or field.any_unit or column.faulty.all()) and (stated := stated_factor(column.header)):
        column.faulty[:] = True
        text = tr(
            "column {column}: {factor} could mean to multiply or to divide. Give the values in a plain unit, and take "
            "it out of the header.",
            column=quoted(column.header),
            factor=quoted(stated),
        )
        log.problems.append(table.at_column(column.header, text))
    factors = np.full(len(cells), column.factor)
    if column.unit == "%" and not target:
        factors[percentages] = 1.0
        if percentages:
            log.notes.append(
                tr("Column {column}: cells formatted as percentages are read as shown.", column=quoted(column.header))
            )
    if own_factors:
        factors[list(own_factors)] = list(own_factors.values())
        typed = listing(sorted({unit.symbol for unit in numbers.units.values()}))
        log.notes.append(
            Topical(
                tr(
                    "Column {column}: cells that state {typed} are converted from that unit.",
                    column=quoted(column.header),
                    typed=typed,
                ),
                Topic.CHANGE,
            )
        )
    if column.factor != 1:
        log.notes.append(
            Topical(
                tr(
                    "Column {column} is converted from {unit} to {other_unit} (× {factor:.6g}).",
                    column=quoted(column.header),
                    unit=column.unit,
                    other_unit=target or tr("a fraction"),
                    factor=column.factor,
                ),
                Topic.CHANGE,
            )
        )
    if column.unit == "tf" and (claim.unit or "").casefold().strip(". ") in ("ton", "tons"):
        log.warnings.append(
            tr('Column {column}: "ton" is read as the metric tonne-force (tf).', column=quoted(column.header))
        )
    column.values = np.where(column.faulty, np.nan, column.values * factors)


def _read_formats(table: Table, grid: Grid, at: int, claim: Claim, numbers: Numbers) -> list[int]:
    """Take a unit that a cell's format shows as if it were typed there. Return the true percentages."""
    if not (formats := grid.marks.formats()):
        return []
    field, header = claim.field, quoted(table.columns[claim.field.name].header)
    stated, percentages, unread = find_unit(claim.unit) if claim.unit else None, [], set()
    for position, row in enumerate(table.rows.tolist()):
        if (look := formats.get((row - 1, at))) is None or np.isnan(numbers.values[position]):
            continue
        unit = find_unit(look.text)
        if look.percent:
            percentages.append(position)
        elif claim.unit_given or field.any_unit or position in numbers.units:
            continue
        elif unit is None or (stated and not field.accepts(look.text)):
            unread.add(look.text)
        elif stated is None:
            numbers.units[position] = unit
            numbers.values[position] *= look.scale
        elif not np.isclose(factor(unit, stated.symbol) * look.scale, 1):
            numbers.faults[position] = tr(
                "the cell's format shows {unit}, and the column is in {other_unit}. Keep the right one, or give "
                '--column "{position}={name} [UNIT]".',
                unit=unit.symbol,
                other_unit=claim.unit,
                position=at + 1,
                name=field.name,
            )
    if unread:
        table.log.warnings.append(
            tr(
                "Column {column}: its cells show {units}, which is not read as a unit of {name}. The numbers are "
                "taken as they are stored.",
                column=header,
                units=listing(map(quoted, sorted(unread)), most=4),
                name=field.name,
            )
        )
    return percentages


def _cell_factors(numbers: Numbers, claim: Claim) -> dict[int, float]:
    """The factor for each cell that has its own unit, such as "2.4 m". One that cannot be used becomes a fault."""
    target, units = claim.field.unit or "", set(numbers.units.values())
    factors = {unit: factor(unit, target) for unit in units if unit in units_like(target)}
    bare = np.count_nonzero(~np.isnan(numbers.values)) > len(numbers.units)
    for position, unit in numbers.units.items():
        if unit not in factors:
            numbers.faults[position] = tr(
                "{unit} is not a unit of {name}. Correct the cell.", unit=unit.symbol, name=claim.field.name
            )
        elif bare and target and claim.unit is None and factors[unit] != 1:
            numbers.faults[position] = tr(
                "it is in {unit}, and other cells state no unit. Put one in the header.", unit=unit.symbol
            )
    return {position: factors[unit] for position, unit in numbers.units.items() if unit in factors}
