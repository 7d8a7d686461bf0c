"""The cells under each header, to numbers in known units or to clean text."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from cmw_ml.phrases import listing, quoted
from cmw_ml.tables.escaping import unescape
from cmw_ml.tables.grid import Grid, column_letter, is_blank
from cmw_ml.tables.headers import Claim, Vocabulary, choose_claim
from cmw_ml.tables.hints import possible_fields
from cmw_ml.tables.numbers import Numbers, parse_numbers, proven_marks
from cmw_ml.tables.table import Column, Table
from cmw_ml.tables.units import factor, find_unit, states_no_unit, units_like

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff\ufffe\uffff]")


def fill_columns(
    table: Table,
    grid: Grid,
    vocabulary: Vocabulary,
    headers: Sequence[Any],
    units: Sequence[Any],
    cells: Sequence[Sequence[Any]],
    decimal: str | None,
) -> None:
    """Add to `table` every column of `cells` whose header the vocabulary knows."""
    names = ["" if is_blank(header) else " ".join(str(header).split()) for header in headers]
    used = [at for at, column in enumerate(cells) if not all(map(is_blank, column))]
    below = ["" if is_blank(unit) else str(unit).strip("[]() ").removesuffix(".0") for unit in units]
    claims, losers = _assign(table, vocabulary, {at: names[at] for at in used if names[at]}, below)
    _report_unused(table, grid, vocabulary, names, below, cells, [at for at in used if at not in losers], claims)
    marks = {at: proven_marks(cells[at]) for at, claim in claims.items() if claim.field.unit is not None}
    in_file = {decimal} if decimal else set().union(*marks.values())
    if in_file == {","}:
        table.log.notes.append("Numbers have decimal commas.")
    for at, claim in claims.items():
        column = Column(names[at], np.empty(0), np.zeros(len(table.rows), dtype=bool), position=at)
        table.columns[claim.field.name] = column
        if claim.field.unit is None:
            column.values = _texts(table, names[at], cells[at], escaped=grid.delimiter is not None)
            continue
        proven = in_file if len(in_file) == 1 else marks[at]
        # Between commas, and with no sign of decimal commas, a point is a decimal point.
        otherwise = "." if grid.delimiter == "," and not in_file else None
        _fill_numbers(table, grid, at, claim, cells[at], min(proven) if len(proven) == 1 else None, otherwise)


def _assign(
    table: Table, vocabulary: Vocabulary, names: dict[int, str], units: list[str]
) -> tuple[dict[int, Claim], set[int]]:
    """The column of each field, and the columns that are reported here as its rivals."""
    by_field: dict[str, dict[int, Claim]] = {}
    for at, name in names.items():
        claims, below = vocabulary.claims_at(at, name), units[at]
        if claims and not states_no_unit(below):
            first = claims[0]
            if first.field.unit is not None and first.unit and find_unit(first.unit) != find_unit(below):
                table.log.problems.append(
                    f"column {quoted(name)}: its unit is given as {first.unit} and, in the units row, as "
                    f"{below}. Keep the right one."
                )
        if chosen := choose_claim(claims, below):
            by_field.setdefault(chosen.field.name, {})[at] = chosen
    assigned, losers = {}, set()
    for field, every in by_field.items():
        rivals = {at: c for at, c in every.items() if at in vocabulary.positions} or every
        rivals = {at: c for at, c in rivals.items() if c.mapped} or rivals
        # Vm in tonnes beside v'm in kgf/cm² is another quantity.
        rivals = {at: c for at, c in rivals.items() if c.unit is None or c.field.accepts(c.unit)} or rivals
        rivals = {at: c for at, c in rivals.items() if not (c.loose or c.qualified)} or rivals
        winner = min(rivals)
        assigned[winner] = rivals[winner]
        if len(rivals) > 1 and rivals[winner].field.telling:
            losers |= rivals.keys() - {winner}
            table.log.problems.append(
                f"the columns {listing(f'{quoted(names[at])} ({column_letter(at)})' for at in rivals)} all mean "
                f'{field}. Remove or rename the others, or choose one by its position: --column "{winner + 1}={field}".'
            )
        elif not rivals[winner].mapped:
            table.passed_over[field] = [names[at] for at, c in every.items() if at != winner and c.qualified]
    return dict(sorted(assigned.items())), losers


def _report_unused(
    table: Table,
    grid: Grid,
    vocabulary: Vocabulary,
    names: list[str],
    units: list[str],
    cells: Sequence[Sequence[Any]],
    used: list[int],
    claims: dict[int, Claim],
) -> None:
    log = table.log
    for entry in sorted(vocabulary.mapping.keys() - set(map(vocabulary.mapped_as, names))):
        log.problems.append(f"the column mapping names {quoted(entry)}, which is no header here. Correct it.")
    for at in sorted(vocabulary.positions):
        if not 0 <= at < len(names):
            log.problems.append(
                f"the column mapping names column {at + 1}, and the table has {len(names)}. Count them from 1."
            )
    last_header = max((at for at, name in enumerate(names) if name), default=0)
    found = [claim.field.name for claim in claims.values()]
    for at in used:
        if at in claims:
            if names[at] != claims[at].field.name:
                log.notes.append(f"Column {quoted(names[at])} is {claims[at].field.name}.")
        elif not names[at] and at == last_header + 1 and grid.delimiter == ",":
            log.problems.append(
                f"{table.where([i for i, cell in enumerate(cells[at]) if not is_blank(cell)])}: more cells than "
                f"headers (column {column_letter(at)}). A comma inside a number or a name shifts the cells "
                "after it: put that cell in quotes, or give the extra column a header."
            )
        elif not names[at]:
            log.warnings.append(f"Column {column_letter(at)} has no header, and is not used.")
        elif at in vocabulary.positions or vocabulary.mapped_as(names[at]) is not None:
            log.notes.append(f"Column {quoted(names[at])} is ignored, as asked.")
        elif guess := vocabulary.suggest(names[at], found, units[at]):
            table.unknown_headers.append(names[at])
            table.candidates.setdefault(guess, []).append(names[at])
            log.warnings.append(
                f"Column {quoted(names[at])} is not used. Did you mean {guess}? "
                f"Rename it, or give --column {quoted(f'{names[at]}={guess}', most=220)}."
            )
        else:
            table.unknown_headers.append(names[at])
            for field in possible_fields(names[at], units[at], list(cells[at][:50]), vocabulary):
                table.candidates.setdefault(field, []).append(names[at])
    if table.unknown_headers:
        log.remarks.append(f"Columns not used: {listing(map(quoted, table.unknown_headers), most=30)}.")


def _texts(table: Table, header: str, cells: Sequence[Any], escaped: bool) -> np.ndarray:
    texts = ["" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in cells]
    if _INVISIBLE.search("".join(texts)):
        table.log.notes.append(f"Invisible control characters are taken out of column {quoted(header)}.")
        texts = [_INVISIBLE.sub("", text) for text in texts]
    texts = [unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip() for text in texts]
    return np.array([unescape(text) for text in texts] if escaped else texts, dtype=object)


def _fill_numbers(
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
    numbers = parse_numbers(cells, mark, otherwise)
    percentages = _read_formats(table, grid, at, claim, numbers)
    own_factors = _cell_factors(numbers, claim)
    column.values = numbers.values
    column.faulty[list(numbers.faults)] = True
    log.problems += table.describe(field.name, column.faulty, numbers.faults.__getitem__)

    if claim.unit is None and target and not own_factors:
        log.notes.append(f"Column {quoted(column.header)} states no unit, and is taken as {target}.")
    elif claim.unit is None and own_factors:
        column.unit = next(iter(numbers.units.values())).symbol if target else None
    elif claim.unit is not None:
        unit = find_unit(claim.unit)
        column.unit = unit.symbol if unit else claim.unit
        if unit in units_like(target):
            column.factor = factor(unit, target)
        elif field.any_unit:
            log.notes.append(f"Column {quoted(column.header)} stays in {claim.unit}, as written.")
        else:
            column.faulty[:] = True
            log.problems.append(
                f"column {quoted(column.header)}: {quoted(claim.unit)} is not a unit of {field.name}. Use "
                f"{listing((u.symbol or 'no unit' for u in units_like(target)), last='or')}; or, if the column "
                f"is something else, give --column {quoted(f'{column.header}=ignore', most=220)}."
            )
    factors = np.full(len(cells), column.factor)
    if column.unit == "%" and not target:
        factors[percentages] = 1.0
        if percentages:
            log.notes.append(f"Column {quoted(column.header)}: cells formatted as percentages are read as shown.")
    if own_factors:
        factors[list(own_factors)] = list(own_factors.values())
        typed = listing(sorted({unit.symbol for unit in numbers.units.values()}))
        log.notes.append(f"Column {quoted(column.header)}: cells that state {typed} are converted from that unit.")
    if column.factor != 1:
        log.notes.append(
            f"Column {quoted(column.header)} is converted from {column.unit} to {target or 'a fraction'} "
            f"(× {column.factor:.6g})."
        )
    if column.unit == "tf" and (claim.unit or "").casefold().strip(". ") in ("ton", "tons"):
        log.warnings.append(f'Column {quoted(column.header)}: "ton" is read as the metric tonne-force (tf).')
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
            numbers.faults[position] = (
                f"the cell's format shows {unit.symbol}, and the column is in {claim.unit}. Keep the right one, "
                f'or give --column "{at + 1}={field.name} [UNIT]".'
            )
    if unread:
        table.log.warnings.append(
            f"Column {header}: its cells show {listing(map(quoted, sorted(unread)), most=4)}, which is not read as "
            f"a unit of {field.name}. The numbers are taken as they are stored."
        )
    return percentages


def _cell_factors(numbers: Numbers, claim: Claim) -> dict[int, float]:
    """The factor for each cell that has its own unit, such as "2.4 m". One that cannot be used becomes a fault."""
    target, units = claim.field.unit or "", set(numbers.units.values())
    factors = {unit: factor(unit, target) for unit in units if unit in units_like(target)}
    bare = np.count_nonzero(~np.isnan(numbers.values)) > len(numbers.units)
    for position, unit in numbers.units.items():
        if unit not in factors:
            numbers.faults[position] = f"{unit.symbol} is not a unit of {claim.field.name}. Correct the cell."
        elif bare and target and claim.unit is None and factors[unit] != 1:
            numbers.faults[position] = f"it is in {unit.symbol}, and other cells state no unit. Put one in the header."
    return {position: factors[unit] for position, unit in numbers.units.items() if unit in factors}
