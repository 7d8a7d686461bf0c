"""The cells under each header, to numbers in known units or to clean text."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cmw_ml.errors import Fix
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, Topic
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.tables.grid import Grid, column_letter, is_blank
from cmw_ml.tables.headers import (
    IGNORE,
    Claim,
    Field,
    Vocabulary,
    choose_claim,
    loose_words,
    split_unit,
    word_set,
    words,
)
from cmw_ml.tables.numbers import Numbers, is_error, is_missing, is_number, parse_numbers, proven_marks
from cmw_ml.tables.table import Column, Table
from cmw_ml.tables.textfile import unescape
from cmw_ml.tables.titles import stated_factor
from cmw_ml.tables.units import FRACTION, factor, find_unit, is_dimensionless, states_no_unit, units_like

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
    names = [header_text(header) for header in headers]
    used = [at for at, column in enumerate(cells) if not all(map(is_blank, column))]
    below = [unit_text(unit) for unit in units]
    used_names = {at: names[at] for at in used if names[at]}
    claims, losers = _assign(table, vocabulary, used_names, below)
    unreported = [at for at in used if at not in losers]
    _check_mapping(table, vocabulary, names)
    _report_unused(table, grid, vocabulary, names, below, cells, unreported, claims)

    column_marks = {at: proven_marks(cells[at]) for at, claim in claims.items() if claim.field.unit is not None}
    file_marks = {decimal} if decimal else set().union(*column_marks.values())
    if file_marks == {","}:
        table.log.notes.append(tr("Numbers have decimal commas."))
    # Between commas, and with no sign of decimal commas, a point is a decimal point.
    default_mark = "." if grid.delimiter == "," and not file_marks else None

    for at, claim in claims.items():
        field = claim.field
        column = Column(names[at], np.empty(0), np.zeros(len(table.rows), dtype=bool), position=at)
        if field.name in table.columns:
            repeats = table.repeats.setdefault(field.name, [table.columns[field.name]])
            repeats.append(column)
        table.columns[field.name] = column
        if field.unit is None:
            column.values = _texts(table, names[at], cells[at], escaped=grid.delimiter is not None)
            continue
        written_unit = claim.unit or split_unit(names[at])[1] or below[at]
        column.is_dimensionless = is_dimensionless(written_unit)
        if column.is_dimensionless and field.unit in ("%", "‰"):
            claim = replace(claim, unit=FRACTION)
        proven = file_marks if len(file_marks) == 1 else column_marks[at]
        mark = min(proven) if len(proven) == 1 else None
        fill_numbers(table, grid, at, claim, cells[at], mark, default_mark)


def header_text(cell: Any) -> str:
    """Return a header's cell as one line of text."""
    return "" if is_blank(cell) else " ".join(str(cell).split())


def unit_text(cell: Any) -> str:
    """Return a cell of the units row without its brackets."""
    return "" if is_blank(cell) else str(cell).strip("[]() ").removesuffix(".0")


def cell_text(cell: Any) -> str:
    """Return a cell as text. A whole number has no decimals."""
    if cell is None:
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def several_columns(table: Table, field: str, headers: Mapping[int, str]) -> Message:
    """Return the problem that these columns, by position, all mean one field."""
    first = min(headers)
    text = tr(
        "the columns {names} all mean {field}. Remove or rename the others[[, or choose one by its "
        'position: --column "{position}={field}"]].',
        names=listing(f"{quoted(header)} ({column_letter(at)})" for at, header in headers.items()),
        field=field,
        position=first + 1,
    )
    return table.at_column(headers[first], text)


def _assign(
    table: Table, vocabulary: Vocabulary, names: dict[int, str], units: list[str]
) -> tuple[dict[int, Claim], set[int]]:
    """Return the claim of each column that is to be read, and the columns that are reported here as duplicates."""
    by_field: dict[str, dict[int, Claim]] = {}
    for at, name in names.items():
        claims = vocabulary.claims_at(at, name)
        if claims:
            _check_units_agree(table, name, claims[0], units[at])
        chosen = choose_claim(claims, units[at])
        if chosen:
            by_field.setdefault(chosen.field.name, {})[at] = chosen
    assigned = {}
    losers = set()
    for field, candidates in by_field.items():
        rivals = vocabulary.plainest(candidates)
        winner = min(rivals)
        claim = rivals[winner]
        assigned[winner] = claim
        if len(rivals) > 1 and claim.field.repeatable:
            assigned |= rivals
        elif len(rivals) > 1 and claim.field.telling:
            losers |= rivals.keys() - {winner}
            table.log.problems.append(several_columns(table, field, {at: names[at] for at in rivals}))
        elif not claim.mapped:
            table.passed_over[field] = [names[at] for at, each in candidates.items() if at != winner and each.qualified]
    return dict(sorted(assigned.items())), losers


def _check_units_agree(table: Table, header: str, claim: Claim, unit_below: str) -> None:
    """Log a problem if the header and the units row give a numeric column different units."""
    field = claim.field
    if field.unit is None or not claim.unit or states_no_unit(unit_below):
        return
    if field.unit_named(claim.unit) != field.unit_named(unit_below):
        text = tr(
            "column {name}: its unit is given as {unit} and, in the units row, as {below}. Keep the right one.",
            name=quoted(header),
            unit=claim.unit,
            below=unit_below,
        )
        table.log.problems.append(table.at_column(header, text))


def _check_mapping(table: Table, vocabulary: Vocabulary, names: list[str]) -> None:
    """Log a problem for each header or position in the user's mapping that the table does not have."""
    matched = {vocabulary.mapped_as(name) for name in names}
    for entry in sorted(vocabulary.mapping.keys() - matched):
        text = tr("the column mapping names {entry}, which is no header here. Correct it.", entry=quoted(entry))
        table.log.problems.append(text)
    for at in sorted(vocabulary.positions):
        if not 0 <= at < len(names):
            text = tr(
                "the column mapping names column {position}, and the table has {number}. Count them from 1.",
                position=at + 1,
                number=len(names),
            )
            table.log.problems.append(text)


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
    """Log what becomes of each of the `used` columns: the field that it is read as, or why it is not read."""
    log = table.log
    last_header = max((at for at, name in enumerate(names) if name), default=0)
    found = [claim.field.name for claim in claims.values()]
    for at in used:
        if at in claims:
            if names[at] != claims[at].field.name:
                log.notes.append(tr("Column {column} is {name}.", column=quoted(names[at]), name=claims[at].field.name))
        elif not names[at] and at == last_header + 1 and grid.delimiter == ",":
            log.problems.append(
                tr(
                    "{rows}: more cells than headers (column {letter}). A comma inside a number or a name shifts "
                    "the cells after it: put that cell in quotes, or give the extra column a header.",
                    rows=table.where([i for i, cell in enumerate(cells[at]) if not is_blank(cell)]),
                    letter=column_letter(at),
                )
            )
        elif not names[at]:
            log.warnings.append(tr("Column {letter} has no header, and is not used.", letter=column_letter(at)))
        elif at in vocabulary.positions or vocabulary.mapped_as(names[at]) is not None:
            log.notes.append(tr("Column {column} is ignored, as asked.", column=quoted(names[at])))
        else:
            _report_unknown(table, vocabulary, at, names[at], units[at], cells[at], found)
    unused = [header for header in table.unknown_headers if header not in table.used_headers]
    if unused:
        text = tr("Columns not used: {columns}.", columns=listing(map(quoted, unused), most=30))
        log.remarks.append(Message(text, topic=Topic.UNUSED))


def _report_unknown(
    table: Table, vocabulary: Vocabulary, at: int, header: str, unit: str, cells: Sequence[Any], found: list[str]
) -> None:
    """Record a header that names no field, with a hint or with the fields that it could be."""
    table.unknown_headers.append(header)
    misfit = _misfit(vocabulary, at, header, unit)
    if misfit:
        table.log.warnings.append(misfit)
        return
    guess = vocabulary.suggest(header, found, unit)
    if guess:
        table.candidates.setdefault(guess, []).append(header)
        text = tr(
            "Column {column} is not used. Did you mean {guess}? Rename it[[, or give --column {option}]].",
            column=quoted(header),
            guess=guess,
            option=quoted(f"{header}={guess}", most=220),
        )
        table.log.warnings.append(Message(text, topic=Topic.HINT))
        return
    for field in possible_fields(header, unit, list(cells[:50]), vocabulary):
        table.candidates.setdefault(field, []).append(header)


def _misfit(vocabulary: Vocabulary, position: int, header: str, unit: str) -> Message | None:
    """Return why a column is not used, if its name is that of a field and its unit is not."""
    for claim in vocabulary.claims_at(position, header):
        claim = replace(claim, unit=claim.unit or unit)
        if claim.is_ruled_out and not claim.loose:
            text = tr(
                "Column {column} is not used: {unit} is not a unit of {name}.",
                column=quoted(header),
                unit=quoted(claim.unit),
                name=claim.field.name,
            )
            return Message(text, topic=Topic.HINT)
    return None


def _texts(table: Table, header: str, cells: Sequence[Any], escaped: bool) -> np.ndarray:
    """Return the cells as clean text. With `escaped`, take off the apostrophe that guards a formula in CSV."""
    texts = [cell_text(cell) for cell in cells]
    if _INVISIBLE.search("".join(texts)):
        table.log.notes.append(
            tr("Invisible control characters are taken out of column {column}.", column=quoted(header))
        )
        texts = [_INVISIBLE.sub("", text) for text in texts]
    texts = [unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip() for text in texts]
    return np.array([unescape(text) for text in texts] if escaped else texts, dtype=object)


def fill_numbers(
    table: Table,
    grid: Grid,
    at: int,
    claim: Claim,
    cells: Sequence[Any],
    mark: str | None,
    otherwise: str | None,
) -> None:
    """Parse the cells of a numeric column, convert them to the field's unit, and store them in `table`.

    The column must already be in `table.columns`. `mark` and `otherwise` are as in `parse_numbers`.
    """
    field = claim.field
    column = table.columns[field.name]
    if field.errors_are_blank:
        cells = _blank_errors(table, column, cells)
    numbers = parse_numbers(cells, mark, otherwise)
    percentages = _read_formats(table, grid, at, claim, numbers)
    own_factors = _cell_factors(numbers, claim)
    column.values = numbers.values
    column.faulty[list(numbers.faults)] = True
    table.log.problems += table.describe(field.name, column.faulty, numbers.faults.__getitem__)

    if claim.unit is not None:
        _set_stated_unit(table, column, field, claim.unit)
    elif field.unit and own_factors:
        first_unit = next(iter(numbers.units.values()))
        column.unit = first_unit.symbol
    elif own_factors:
        column.unit = None
    elif field.unit:
        text = tr(
            "Column {column} states no unit, and is taken as {unit}.", column=quoted(column.header), unit=field.unit
        )
        table.log.notes.append(Message(text, topic=Topic.NO_UNIT))
    _refuse_factor_in_header(table, column, claim)

    factors = np.full(len(cells), column.factor)
    if percentages and "%" in (column.unit, field.unit):
        factors[percentages] = 100.0 if field.unit == "%" else 1.0  # Such a cell stores a fraction.
        if column.unit == "%":
            text = tr(
                "Column {column}: cells formatted as percentages are read as shown.", column=quoted(column.header)
            )
            table.log.notes.append(text)
    if own_factors:
        factors[list(own_factors)] = list(own_factors.values())
        symbols = {unit.symbol for unit in numbers.units.values()}
        text = tr(
            "Column {column}: cells that state {typed} are converted from that unit.",
            column=quoted(column.header),
            typed=listing(sorted(symbols)),
        )
        table.log.notes.append(Message(text, topic=Topic.CHANGE))
    _report_conversion(table, column, claim)
    column.values = np.where(column.faulty, np.nan, column.values * factors)


def _blank_errors(table: Table, column: Column, cells: Sequence[Any]) -> Sequence[Any]:
    """Return the cells with each spreadsheet error made blank, and warn of those."""
    errors = [position for position, cell in enumerate(cells) if is_error(cell)]
    if not errors:
        return cells
    text = tr(
        "Column {column} has a spreadsheet's error, which is taken as a blank, in {rows}.",
        column=quoted(column.header),
        rows=table.where(errors, most=12),
    )
    table.log.warnings.append(text)
    return [None if is_error(cell) else cell for cell in cells]


def _set_stated_unit(table: Table, column: Column, field: Field, written: str) -> None:
    """Set the column's unit and conversion factor, or log a problem if the unit does not suit the field."""
    target = field.unit or ""
    unit = field.unit_named(written)
    column.unit = unit.symbol if unit else written
    if unit in units_like(target):
        column.factor = factor(unit, target)
    elif field.any_unit:
        text = tr("Column {column} stays in {unit}, as written.", column=quoted(column.header), unit=written)
        table.log.notes.append(text)
    else:
        column.faulty[:] = True
        table.fixes.append(Fix("columns", {column.header: IGNORE}, column.header))
        symbols = [each.symbol or tr("no unit") for each in units_like(target)]
        text = tr(
            "column {column}: {unit} is not a unit of {name}. Use {choices}[[; or, if the column is "
            "something else, give --column {option}]].",
            column=quoted(column.header),
            unit=quoted(written),
            name=field.name,
            choices=listing(symbols, last="or"),
            option=quoted(f"{column.header}=ignore", most=220),
        )
        table.log.problems.append(table.at_column(column.header, text))


def _refuse_factor_in_header(table: Table, column: Column, claim: Claim) -> None:
    """Log a problem if the header has a factor such as "x 1000", which could mean to multiply or to divide."""
    if claim.unit_given or claim.field.any_unit or column.faulty.all():
        return
    stated = stated_factor(column.header)
    if not stated:
        return
    column.faulty[:] = True
    text = tr(
        "column {column}: {factor} could mean to multiply or to divide. Give the values in a plain unit, and take "
        "it out of the header.",
        column=quoted(column.header),
        factor=quoted(stated),
    )
    table.log.problems.append(table.at_column(column.header, text))


def _report_conversion(table: Table, column: Column, claim: Claim) -> None:
    """Log the factor by which a column is converted, and warn that "ton" is read as metric."""
    if column.factor != 1:
        text = tr(
            "Column {column} is converted from {unit} to {other_unit} (× {factor:.6g}).",
            column=quoted(column.header),
            unit=column.unit or tr("a fraction"),
            other_unit=claim.field.unit or tr("a fraction"),
            factor=column.factor,
        )
        table.log.notes.append(Message(text, topic=Topic.CHANGE))
    written = (claim.unit or "").casefold().strip(". ")
    if column.unit == "tf" and written in ("ton", "tons"):
        text = tr('Column {column}: "ton" is read as the metric tonne-force (tf).', column=quoted(column.header))
        table.log.warnings.append(text)


def _read_formats(table: Table, grid: Grid, at: int, claim: Claim, numbers: Numbers) -> list[int]:
    """Take a unit that a cell's format shows as if it were typed there. Return the true percentages."""
    formats = grid.looks.formats()
    if not formats:
        return []
    field = claim.field
    header = quoted(table.columns[field.name].header)
    stated = find_unit(claim.unit) if claim.unit else None
    percentages = []
    unread = set()
    for position, row in enumerate(table.rows.tolist()):
        look = formats.get((row - 1, at))
        if look is None or np.isnan(numbers.values[position]):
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
                "the cell's format shows {unit}, and the column is in {other_unit}. Keep the right one[[, or give "
                '--column "{position}={name} [UNIT]"]].',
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
    """Return the factor for each cell with its own unit, as in "2.4 m". An unusable unit is a fault."""
    target = claim.field.unit or ""
    units = set(numbers.units.values())
    factors = {unit: factor(unit, target) for unit in units if unit in units_like(target)}
    has_bare_numbers = np.count_nonzero(~np.isnan(numbers.values)) > len(numbers.units)
    some_lack_a_unit = has_bare_numbers and target and claim.unit is None
    for position, unit in numbers.units.items():
        if unit not in factors:
            numbers.faults[position] = tr(
                "{unit} is not a unit of {name}. Correct the cell.", unit=unit.symbol, name=claim.field.name
            )
        elif some_lack_a_unit and factors[unit] != 1:
            numbers.faults[position] = tr(
                "it is in {unit}, and other cells state no unit. Put one in the header.", unit=unit.symbol
            )
    return {position: factors[unit] for position, unit in numbers.units.items() if unit in factors}


_RATIO = word_set(
    "ratio over relacion relacao razon razao index indice factor fator coefficient coeficiente coef normalized "
    "normalised normalizada normalizado relative relativa relativo percent percentage porcentaje porcentagem "
    "cuantia taxa level nivel"
)
_COUNT = word_set("count number num no nro numero qty quantity cant cantidad quantidade qtd veces")
_CLOCK = word_set("time tiempo tempo date fecha data year ano step paso passo cycle ciclo scan")


def possible_fields(header: str, unit: str, cells: list[Any], vocabulary: Vocabulary) -> list[str]:
    """Return the fields that nothing in a column's header, unit or cells rules out."""
    name, written_unit = split_unit(header)
    unit = written_unit or unit
    header_words = loose_words(name)
    filled = [cell for cell in cells if not is_missing(cell)]
    may_be_numeric = not filled or any(map(is_number, filled))
    mentioned = _fields_mentioned(name, vocabulary)
    says_time = not _CLOCK.isdisjoint(header_words)
    says_count = not _COUNT.isdisjoint(header_words)
    says_ratio = not _RATIO.isdisjoint(header_words)

    def is_possible(field: Field) -> bool:
        if not field.may_be_in(unit):
            return False
        if field.unit is None or field.any_unit:
            return True
        if not may_be_numeric or says_time:
            return False
        if mentioned and field.name not in mentioned:
            return False
        if not field.contrary.isdisjoint(header_words):
            return False
        is_count = not _COUNT.isdisjoint(words(field.name))
        if says_count and not is_count:
            return False
        is_ratio = not field.unit and not is_count
        return is_ratio or not says_ratio

    return [field.name for field in vocabulary.fields.values() if is_possible(field)]


def _fields_mentioned(name: str, vocabulary: Vocabulary) -> list[str]:
    """Return the numeric fields that have an alias of five or more characters among a header's words."""
    phrase = _spaced_words(name)
    mentioned = []
    for field in vocabulary.fields.values():
        if field.unit is None:
            continue
        long_aliases = [alias for alias in (field.name, *field.aliases) if len(alias) > 4]
        if any(_spaced_words(alias) in phrase for alias in long_aliases):
            mentioned.append(field.name)
    return mentioned


def _spaced_words(text: str) -> str:
    """Return a text's words with a space on both sides of each, so that a search matches only whole words."""
    return f" {' '.join(words(text))} "
