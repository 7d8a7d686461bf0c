"""The cells under each header, to numbers in known units or to clean text."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from cmw_ml.errors import Topical
from cmw_ml.language import tr
from cmw_ml.phrases import listing, quoted
from cmw_ml.tables.escaping import unescape
from cmw_ml.tables.grid import Grid, column_letter, is_blank
from cmw_ml.tables.headers import Claim, Vocabulary, choose_claim
from cmw_ml.tables.hints import possible_fields
from cmw_ml.tables.numbers import proven_marks
from cmw_ml.tables.numeric_column import fill_numbers
from cmw_ml.tables.table import Column, Table, Topic
from cmw_ml.tables.units import find_unit, states_no_unit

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
        table.log.notes.append(tr("Numbers have decimal commas."))
    for at, claim in claims.items():
        column = Column(names[at], np.empty(0), np.zeros(len(table.rows), dtype=bool), position=at)
        table.columns[claim.field.name] = column
        if claim.field.unit is None:
            column.values = _texts(table, names[at], cells[at], escaped=grid.delimiter is not None)
            continue
        proven = in_file if len(in_file) == 1 else marks[at]
        # Between commas, and with no sign of decimal commas, a point is a decimal point.
        otherwise = "." if grid.delimiter == "," and not in_file else None
        fill_numbers(table, grid, at, claim, cells[at], min(proven) if len(proven) == 1 else None, otherwise)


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
                tr(
                    "the columns {names} all mean {field}. Remove or rename the others, or choose one by its "
                    'position: --column "{position}={field}".',
                    names=listing(f"{quoted(names[at])} ({column_letter(at)})" for at in rivals),
                    field=field,
                    position=winner + 1,
                )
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
        elif guess := vocabulary.suggest(names[at], found, units[at]):
            table.unknown_headers.append(names[at])
            table.candidates.setdefault(guess, []).append(names[at])
            log.warnings.append(
                Topical(
                    tr(
                        "Column {column} is not used. Did you mean {guess}? Rename it, or give --column {option}.",
                        column=quoted(names[at]),
                        guess=guess,
                        option=quoted(f"{names[at]}={guess}", most=220),
                    ),
                    Topic.HINT,
                )
            )
        else:
            table.unknown_headers.append(names[at])
            for field in possible_fields(names[at], units[at], list(cells[at][:50]), vocabulary):
                table.candidates.setdefault(field, []).append(names[at])
    if table.unknown_headers:
        log.remarks.append(
            Topical(
                tr("Columns not used: {columns}.", columns=listing(map(quoted, table.unknown_headers), most=30)),
                Topic.UNUSED,
            )
        )


def _texts(table: Table, header: str, cells: Sequence[Any], escaped: bool) -> np.ndarray:
    texts = ["" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in cells]
    if _INVISIBLE.search("".join(texts)):
        table.log.notes.append(
            tr("Invisible control characters are taken out of column {column}.", column=quoted(header))
        )
        texts = [_INVISIBLE.sub("", text) for text in texts]
    texts = [unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip() for text in texts]
    return np.array([unescape(text) for text in texts] if escaped else texts, dtype=object)
