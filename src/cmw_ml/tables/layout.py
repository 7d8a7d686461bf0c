"""Where a sheet's header, units and data are, among titles, totals and notes."""

import re
from dataclasses import dataclass
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.phrases import listing, quoted, row_list
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, Row, is_blank
from cmw_ml.tables.headers import Vocabulary, key
from cmw_ml.tables.numbers import is_missing, is_number
from cmw_ml.tables.table import Log
from cmw_ml.tables.units import find_unit, states_no_unit, unit_in_title

_SUMMARY = re.compile(
    "(valor)?((sub|grand)?total(s|es|general|geral)?|sum|suma|soma|mean|average|avg|median|mediana|medi[ao]|prom(edio)?"
    "|min(imum|imo)?|max(imum|imo)?|sd|std(ev|dev)?|standarddeviation|desv(iacion|io)?(est|estandar|padrao)?|co?v)"
)
_SUBTOTAL = re.compile(
    r"\s*((subtotal|promedio|average)\s+[^\W\d]|((sub)?total|prom(edio)?|average|mean|m[eé]dia)\W*$)", re.IGNORECASE
)
_PROSE = re.compile(r"^\s*([*#`†(]|(notes?|notas?|source|fuente|fonte|obs)\b)|:\s|\S+\s+\S+\s+\S+\s+\S", re.IGNORECASE)


@dataclass
class Layout:
    header: Row
    units: Row
    body: list[Row]
    row_numbers: list[int]
    empty_rows: int


def find_layout(grid: Grid, vocabulary: Vocabulary, log: Log) -> Layout:
    at = _header_index(grid, vocabulary)
    width = max(map(len, grid.rows))
    header = _padded(grid.rows[at], width)
    above: Row = [""] * width
    if at:
        log.notes.append(f"The header is row {at + 1}; the rows above it are not data.")
        above = _padded(grid.rows[at - 1], width)  # The upper half of a header two rows high.
        header = [
            up if is_blank(cell) and vocabulary.claims(up) else cell for cell, up in zip(header, above, strict=True)
        ]
    numeric = [c for c, cell in enumerate(header) if any(x.field.unit is not None for x in vocabulary.claims(cell))]
    numbered = [
        (number, _padded(row, width))
        for number, row in enumerate(grid.rows[at + 1 :], start=at + 2)
        if row and not (is_blank(row[0]) and all(map(is_blank, row)))
    ]
    empty_rows = len(grid.rows) - at - 1 - len(numbered)
    units: Row = [""] * width
    if numbered and _is_units_row(numbered[0][1], header, numeric):
        number, row = numbered.pop(0)
        units = ["" if cell == title else cell for cell, title in zip(row, header, strict=True)]
        log.notes.append(f"Row {number} holds the units.")
    for column in numeric:  # A unit above the header: in a row of units, or in a group's title.
        claim, unit = vocabulary.claims(header[column])[0], unit_in_title(above[column])
        if unit and claim.unit is None and is_blank(units[column]) and claim.field.accepts(unit.symbol):
            units[column] = unit.symbol
    _cut_footer(numbered, header, numeric, log)
    # Only a known text column, or one with no header, can label a row: "media" elsewhere may be a grade.
    if texts := [
        c for c, cell in enumerate(header) if c not in numeric and (is_blank(cell) or vocabulary.claims(cell))
    ]:
        numbered = [(n, row) for n, row in numbered if not _is_subtotal(n, [row[c] for c in texts], log)]
    if repeats := [number for number, row in numbered if row == header]:
        log.notes.append(f"The header is repeated in {row_list(repeats)}.")
        numbered = [(number, row) for number, row in numbered if row != header]
    if not numbered:
        raise InputError(f"{grid.source}: no data rows below the header in row {at + 1}. Fill in the table.")
    return Layout(header, units, [row for _, row in numbered], [number for number, _ in numbered], empty_rows)


def _padded(row: Row, width: int) -> Row:
    return row if len(row) == width else [*row, *[""] * (width - len(row))]


def _header_index(grid: Grid, vocabulary: Vocabulary) -> int:
    scores = [vocabulary.score_row(row) for row in grid.rows[:HEADER_SEARCH_ROWS]]
    if not any(scores):
        first = next((row for row in grid.rows if not all(map(is_blank, row))), [])
        raise InputError(
            f"{grid.source}: no header found in the first {HEADER_SEARCH_ROWS} rows; the first row holds "
            f"{listing(map(quoted, first), most=8) or 'nothing'}. Add a row of headers such as "
            f"{listing(vocabulary.fields, most=12)}, or map yours with --column."
        )
    return scores.index(max(scores))


def _is_units_row(row: Row, header: Row, numeric: list[int]) -> bool:
    cells = [row[column] for column in numeric if not is_blank(row[column])]
    if not cells or any(is_number(cell) and cell not in (1, "1") for cell in cells):
        return False
    if any(_is_unit(cell) for cell in cells):
        return True
    # Dashes and unknown units count only where the row names nothing; otherwise it is an incomplete record.
    rest = [cell for column, cell in enumerate(row) if column not in numeric and cell != header[column]]
    no_data = all(states_no_unit(str(cell)) or not (is_missing(cell) or is_number(cell)) for cell in cells)
    return no_data and any(states_no_unit(str(cell)) for cell in cells) and all(states_no_unit(str(c)) for c in rest)


def _is_unit(cell: Any) -> bool:
    text = str(cell).strip()
    return not states_no_unit(text) and not is_number(cell) and (find_unit(text) is not None or text[0] in "[(")


def _cut_footer(numbered: list[tuple[int, Row]], header: Row, numeric: list[int], log: Log) -> None:
    """Take the notes and summary rows off the end, and say which they were."""
    while numbered:
        number, row = numbered[-1]
        filled = [cell for cell in row if not is_blank(cell)]
        label = filled[0] if isinstance(filled[0], str) and not is_number(filled[0]) else ""
        numbers = sum(is_number(row[column]) for column in numeric)
        if _SUMMARY.fullmatch(key(label)):
            log.warnings.append(f"Row {number} ({quoted(label)}) is a summary of the table, and is left out.")
        elif _PROSE.search(label) and (len(filled) == 1 or (numbers <= 1 and len(filled) < len(header) / 2)):
            log.warnings.append(f"Row {number} ({quoted(label)}) is a note under the table, and is left out.")
        elif label and not numbers and not is_missing(label) and _stands_apart(numbered, numeric):
            log.warnings.append(f"Row {number} ({quoted(label)}) stands apart with no numbers, and is left out.")
        else:
            return
        numbered.pop()


def _stands_apart(numbered: list[tuple[int, Row]], numeric: list[int]) -> bool:
    """Whether an empty row lies between the last row and the last row that has numbers."""
    for distance, (number, row) in enumerate(reversed(numbered[-HEADER_SEARCH_ROWS:])):
        if any(is_number(row[column]) for column in numeric):
            return numbered[-1][0] - number > distance
    return False


def _is_subtotal(number: int, labels: Row, log: Log) -> bool:
    """A row between the data whose label says that it sums up others."""
    label = next((cell for cell in labels if type(cell) is str and _SUBTOTAL.match(cell)), None)
    if label:
        log.warnings.append(f"Row {number} ({quoted(label)}) is a summary of other rows, and is left out.")
    return bool(label)
