"""Columns named by their place, in a table whose headers are unknown or missing."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from cmw_ml.language import tr
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Row, is_blank
from cmw_ml.tables.headers import Vocabulary
from cmw_ml.tables.numbers import is_missing, is_number
from cmw_ml.tables.table import Log

_MOST_SETTINGS = 8


def cell_at(row: Row, column: int) -> Any:
    return row[column] if column < len(row) else ""


def filled(row: Row) -> int:
    return sum(not is_blank(cell) for cell in row)


def holds_data(row: Row, columns: Sequence[int]) -> bool:
    """Whether these columns hold numbers and nothing else. With no columns, whether any two do."""
    if not columns:
        return sum(map(is_number, row)) >= 2
    cells = [cell for column in columns if not is_missing(cell := cell_at(row, column))]
    # "5 400" is what is left of "1,5 400,2" when it is split at the wrong sign.
    return len(cells) >= min(2, len(columns)) and all(is_number(c) and " " not in str(c).strip() for c in cells)


def first_data_row(rows: list[Row], columns: Sequence[int]) -> int | None:
    found = [at for at, row in enumerate(rows[:HEADER_SEARCH_ROWS]) if holds_data(row, columns)]
    # A logger's settings hold numbers too. They are few, are shaped unlike the data, and have the header below them.
    for skipped, at in enumerate(found[1:_MOST_SETTINGS] if columns else [], start=1):
        worded = not any(is_missing(cell := cell_at(rows[at - 1], c)) or is_number(cell) for c in columns)
        if worded and all(_shape(rows[setting]) != _shape(rows[at]) for setting in found[:skipped]):
            return at
    return next(iter(found), None)


def _shape(row: Row) -> tuple[int, bool]:
    """How many cells are filled, and whether the first is a label."""
    return filled(row), not (is_missing(row[0]) or is_number(row[0]))


def usual_width(rows: list[Row]) -> int:
    return Counter(len(row) for row in rows[:HEADER_SEARCH_ROWS] if filled(row)).most_common(1)[0][0]


def score(vocabulary: Vocabulary, rows: list[Row]) -> int:
    """How many fields the rows offer, by header or by position."""
    placed = vocabulary.by_position()
    if not (columns := placed.numeric_positions) or (start := first_data_row(rows, columns)) is None:
        return vocabulary.score(rows)
    body = [holds_data(row, columns) for row in rows[start:HEADER_SEARCH_ROWS] if not all(map(is_missing, row))]
    return max(vocabulary.score(rows), placed.score(rows) + (len(columns) if sum(body) >= 0.6 * len(body) else 0))


def settle(vocabulary: Vocabulary, rows: list[Row], log: Log) -> Vocabulary:
    """Numbers in the mapping are positions, unless the header row holds every one of them."""
    placed = vocabulary.by_position()
    if not placed.positions:
        return vocabulary
    top = rows[:HEADER_SEARCH_ROWS]
    if placed.score(top) >= 2 or not placed.numeric_positions:
        candidates = [max(top, key=placed.score_row, default=[])]
    else:
        start = first_data_row(top, ())
        candidates = [row for row in top[:start] if filled(row) >= 2]
        if start is not None and (not candidates or filled(candidates[-1]) < filled(top[start])):
            candidates.append(top[start])
        elif start is not None and not holds_data(top[start], range(len(top[start]))):
            candidates += [top[start]] if not any(map(is_number, candidates[-1])) and not placed.score(top) else []
    for row in candidates:
        if vocabulary.has_numbered_headers(row):
            if all(is_number(cell) or is_blank(cell) for cell in row):
                log.warnings.append(
                    tr(
                        "Row {row} holds the very numbers that the column mapping names, and is taken as the "
                        "header. If it is data, add a row of headers above it.",
                        row=top.index(row) + 1,
                    )
                )
            return vocabulary
    return placed
