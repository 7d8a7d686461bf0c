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
    claims, losers = _assign(table, vocabulary, {at: names[at] for at in used if names[at]}, below)
    _report_unused(table, grid, vocabulary, names, below, cells, [at for at in used if at not in losers], claims)
    marks = {at: proven_marks(cells[at]) for at, claim in claims.items() if claim.field.unit is not None}
    in_file = {decimal} if decimal else set().union(*marks.values())
    if in_file == {","}:
        table.log.notes.append(tr("Numbers have decimal commas."))
    for at, claim in claims.items():
        column = Column(names[at], np.empty(0), np.zeros(len(table.rows), dtype=bool), position=at)
        if claim.field.name in table.columns:
            table.repeats.setdefault(claim.field.name, [table.columns[claim.field.name]]).append(column)
        table.columns[claim.field.name] = column
        if claim.field.unit is None:
            column.values = _texts(table, names[at], cells[at], escaped=grid.delimiter is not None)
            continue
        column.is_dimensionless = is_dimensionless(claim.unit or split_unit(names[at])[1] or below[at])
        if column.is_dimensionless and claim.field.unit in ("%", "‰"):
            claim = replace(claim, unit=FRACTION)
        proven = in_file if len(in_file) == 1 else marks[at]
        # Between commas, and with no sign of decimal commas, a point is a decimal point.
        otherwise = "." if grid.delimiter == "," and not in_file else None
        fill_numbers(table, grid, at, claim, cells[at], min(proven) if len(proven) == 1 else None, otherwise)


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
    """The column of each field, and the columns that are reported here as its rivals."""
    by_field: dict[str, dict[int, Claim]] = {}
    for at, name in names.items():
        claims, below = vocabulary.claims_at(at, name), units[at]
        if claims and not states_no_unit(below):
            first = claims[0]
            if (
                first.field.unit is not None
                and first.unit
                and first.field.unit_named(first.unit) != first.field.unit_named(below)
            ):
                table.log.problems.append(
                    table.at_column(
                        name,
                        tr(
                            "column {name}: its unit is given as {unit} and, in the units row, as {below}. Keep the "
                            "right one.",
                            name=quoted(name),
                            unit=first.unit,
                            below=below,
                        ),
                    )
                )
        if chosen := choose_claim(claims, below):
            by_field.setdefault(chosen.field.name, {})[at] = chosen
    assigned, losers = {}, set()
    for field, every in by_field.items():
        rivals = vocabulary.plainest(every)
        winner = min(rivals)
        assigned[winner] = rivals[winner]
        if len(rivals) > 1 and rivals[winner].field.repeatable:
            assigned |= rivals
        elif len(rivals) > 1 and rivals[winner].field.telling:
            losers |= rivals.keys() - {winner}
            table.log.problems.append(several_columns(table, field, {at: names[at] for at in rivals}))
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
        log.problems.append(
            tr("the column mapping names {entry}, which is no header here. Correct it.", entry=quoted(entry))
        )
    for at in sorted(vocabulary.positions):
        if not 0 <= at < len(names):
            log.problems.append(
                tr(
                    "the column mapping names column {position}, and the table has {number}. Count them from 1.",
                    position=at + 1,
                    number=len(names),
                )
            )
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
        elif misfit := _misfit(vocabulary, at, names[at], units[at]):
            table.unknown_headers.append(names[at])
            log.warnings.append(misfit)
        elif guess := vocabulary.suggest(names[at], found, units[at]):
            table.unknown_headers.append(names[at])
            table.candidates.setdefault(guess, []).append(names[at])
            log.warnings.append(
                Message(
                    tr(
                        "Column {column} is not used. Did you mean {guess}? Rename it[[, or give --column {option}]].",
                        column=quoted(names[at]),
                        guess=guess,
                        option=quoted(f"{names[at]}={guess}", most=220),
                    ),
                    topic=Topic.HINT,
                )
            )
        else:
            table.unknown_headers.append(names[at])
            for field in possible_fields(names[at], units[at], list(cells[at][:50]), vocabulary):
                table.candidates.setdefault(field, []).append(names[at])
    if table.unknown_headers:
        log.remarks.append(
            Message(
                tr("Columns not used: {columns}.", columns=listing(map(quoted, table.unknown_headers), most=30)),
                topic=Topic.UNUSED,
            )
        )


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
            Message(
                tr(
                    "Column {column} states no unit, and is taken as {unit}.", column=quoted(column.header), unit=target
                ),
                topic=Topic.NO_UNIT,
            )
        )
    elif claim.unit is None and own_factors:
        column.unit = next(iter(numbers.units.values())).symbol if target else None
    elif claim.unit is not None:
        unit = field.unit_named(claim.unit)
        column.unit = unit.symbol if unit else claim.unit
        if unit in units_like(target):
            column.factor = factor(unit, target)
        elif field.any_unit:
            log.notes.append(
                tr("Column {column} stays in {unit}, as written.", column=quoted(column.header), unit=claim.unit)
            )
        else:
            column.faulty[:] = True
            table.fixes.append(Fix("columns", {column.header: IGNORE}, column.header))
            choices = listing((each.symbol or tr("no unit") for each in units_like(target)), last="or")
            log.problems.append(
                table.at_column(
                    column.header,
                    tr(
                        "column {column}: {unit} is not a unit of {name}. Use {choices}[[; or, if the column is "
                        "something else, give --column {option}]].",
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
    if percentages and "%" in (column.unit, target):
        factors[percentages] = 100.0 if target == "%" else 1.0  # Such a cell stores a fraction.
        if column.unit == "%":
            log.notes.append(
                tr("Column {column}: cells formatted as percentages are read as shown.", column=quoted(column.header))
            )
    if own_factors:
        factors[list(own_factors)] = list(own_factors.values())
        typed = listing(sorted({unit.symbol for unit in numbers.units.values()}))
        log.notes.append(
            Message(
                tr(
                    "Column {column}: cells that state {typed} are converted from that unit.",
                    column=quoted(column.header),
                    typed=typed,
                ),
                topic=Topic.CHANGE,
            )
        )
    if column.factor != 1:
        log.notes.append(
            Message(
                tr(
                    "Column {column} is converted from {unit} to {other_unit} (× {factor:.6g}).",
                    column=quoted(column.header),
                    unit=column.unit or tr("a fraction"),
                    other_unit=target or tr("a fraction"),
                    factor=column.factor,
                ),
                topic=Topic.CHANGE,
            )
        )
    if column.unit == "tf" and (claim.unit or "").casefold().strip(". ") in ("ton", "tons"):
        log.warnings.append(
            tr('Column {column}: "ton" is read as the metric tonne-force (tf).', column=quoted(column.header))
        )
    column.values = np.where(column.faulty, np.nan, column.values * factors)


def _read_formats(table: Table, grid: Grid, at: int, claim: Claim, numbers: Numbers) -> list[int]:
    """Take a unit that a cell's format shows as if it were typed there. Return the true percentages."""
    if not (formats := grid.looks.formats()):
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


_RATIO = word_set(
    "ratio over relacion relacao razon razao index indice factor fator coefficient coeficiente coef normalized "
    "normalised normalizada normalizado relative relativa relativo percent percentage porcentaje porcentagem "
    "cuantia taxa level nivel"
)
_COUNT = word_set("count number num no nro numero qty quantity cant cantidad quantidade qtd veces")
_CLOCK = word_set("time tiempo tempo date fecha data year ano step paso passo cycle ciclo scan")


def possible_fields(header: str, unit: str, cells: list[Any], vocabulary: Vocabulary) -> list[str]:
    """The fields that nothing in a column's words, unit or cells rules out."""
    name, written = split_unit(header)
    typed, unit = loose_words(name), written or unit
    filled = [cell for cell in cells if not is_missing(cell)]
    numeric = not filled or any(map(is_number, filled))
    phrase = f" {' '.join(words(name))} "
    named = [
        field.name
        for field in vocabulary.fields.values()
        if field.unit is not None
        and any(len(alias) > 4 and f" {' '.join(words(alias))} " in phrase for alias in (field.name, *field.aliases))
    ]

    def possible(field: Field) -> bool:
        if field.unit is None or field.any_unit:
            return field.may_be_in(unit)
        counts = not _COUNT.isdisjoint(words(field.name))
        return (
            numeric
            and field.may_be_in(unit)
            and (field.name in named or not named)
            and _CLOCK.union(field.contrary).isdisjoint(typed)
            and (counts or _COUNT.isdisjoint(typed))
            and (_RATIO.isdisjoint(typed) or not (field.unit or counts))
        )

    return [field.name for field in vocabulary.fields.values() if possible(field)]
