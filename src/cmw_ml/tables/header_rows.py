"""Which rows of a sheet name its columns and their units."""

import re
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.language import tr
from cmw_ml.phrases import listing, quoted
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, Row, is_blank
from cmw_ml.tables.headers import Vocabulary
from cmw_ml.tables.numbers import is_missing, is_number
from cmw_ml.tables.positions import cell_at, filled, first_data_row
from cmw_ml.tables.units import find_unit, states_no_unit

_SECONDS = re.compile(r"s|se[cg]\.?|seconds|segundos")  # Of a period, which no wall's column has.


def locate(grid: Grid, vocabulary: Vocabulary, guess: bool = False) -> tuple[int | None, int]:
    """The index of the header row, if there is one, and of the row after the header or the titles."""
    rows, columns = grid.rows, vocabulary.numeric_positions
    scores = [vocabulary.score_row(row) for row in rows[:HEADER_SEARCH_ROWS]]
    best = max(scores, default=0)
    if best < 2 and (columns or guess) and (start := first_data_row(rows, columns)) is not None:
        wanted = columns or [at for at, cell in enumerate(rows[start]) if is_number(cell)]
        while start and (cells := [cell_at(rows[start - 1], at) for at in wanted]) and any(map(is_number, cells)):
            if len(rows[start - 1]) < len(rows[start]) or filled(rows[start - 1]) < 2:
                break
            if not all(is_number(cell) or is_missing(cell) for cell in cells):
                break
            start -= 1  # A first row with a gap is data too.
        above = [at for at in range(start) if not all(map(is_missing, rows[at]))][-2:]
        worded = [at for at in above if _names_columns(rows[at], wanted) and len(rows[at]) <= len(rows[start]) + 1]
        if not worded or worded[-1] != above[-1]:
            return None, start
        if not is_units_row(rows[worded[-1]], [""] * len(rows[worded[-1]]), wanted):
            return worded[-1], worded[-1] + 1
        return (worded[0], worded[0] + 1) if len(worded) == 2 else (None, worded[0])
    first = next((at for at, row in enumerate(rows) if filled(row)), None)
    if best or (guess and first is not None):
        at = scores.index(best) if best else first or 0
        return at, at + 1
    held = listing(map(quoted, [] if first is None else rows[first]), most=8) or tr("nothing")
    if columns:
        raise InputError(
            tr(
                "{source}: no row among the first {limit} has numbers in the columns {names}; the first row holds "
                "{held}. Count the columns from 1.",
                source=grid.source,
                limit=HEADER_SEARCH_ROWS,
                names=listing(at + 1 for at in columns),
                held=held,
            )
        )
    example = " ".join(
        f'--column "{place}={each.name} [{each.unit}]"'
        for place, each in enumerate([each for each in vocabulary.fields.values() if each.unit][:2], start=1)
    )
    raise InputError(
        tr(
            "{source}: no header found in the first {limit} rows; the first row holds {held}. Add a row of "
            "headers such as {headers}, or name the columns by header or by position, as in {example}.",
            source=grid.source,
            limit=HEADER_SEARCH_ROWS,
            held=held,
            headers=listing(vocabulary.fields, most=12),
            example=example,
        )
    )


def _names_columns(row: Row, columns: list[int]) -> bool:
    return all(not is_blank(cell := cell_at(row, at)) and not is_number(cell) for at in columns)


def names_sensors(row: Row, below: Row, numeric: list[int]) -> bool:
    words = _names_columns(row, numeric) and not any(is_unit(row[column]) for column in numeric)
    return words and all(is_unit(below[column]) for column in numeric)


def is_units_row(row: Row, header: Row, numeric: list[int]) -> bool:
    cells = [row[column] for column in numeric if not is_blank(row[column])]
    if not cells or any(is_number(cell) and cell not in (1, "1") for cell in cells):
        return False
    if any(is_unit(cell) or _SECONDS.fullmatch(str(cell).strip()) for cell in cells):
        return True
    # Dashes and unknown units count only where the row names nothing; otherwise it is an incomplete record.
    rest = [cell for column, cell in enumerate(row) if column not in numeric and cell != header[column]]
    no_data = all(states_no_unit(str(cell)) or not (is_missing(cell) or is_number(cell)) for cell in cells)
    return no_data and any(states_no_unit(str(cell)) for cell in cells) and all(states_no_unit(str(c)) for c in rest)


def is_unit(cell: Any) -> bool:
    text = str(cell).strip()
    return not states_no_unit(text) and not is_number(cell) and (find_unit(text) is not None or text[0] in "[(")
