"""Where a sheet's header is, and columns that are named by their place because it has none."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, Row, is_blank
from cmw_ml.tables.headers import Vocabulary
from cmw_ml.tables.numbers import is_missing, is_number
from cmw_ml.tables.units import find_unit, states_no_unit, unit_in_title, units_like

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
    _refuse_unknown_headers(grid, vocabulary)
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
            "{source}: no header found in the first {limit} rows; the first row holds {held}. Add a row of headers "
            "such as {headers}[[, or name the columns by header or by position, as in {example}]].",
            source=grid.source,
            limit=HEADER_SEARCH_ROWS,
            held=held,
            headers=listing(vocabulary.fields, most=12),
            example=example,
        )
    )


def _refuse_unknown_headers(grid: Grid, vocabulary: Vocabulary) -> None:
    """A row of words with units, over numbers, is a header in a language that we do not know."""
    start = first_data_row(grid.rows, ())
    if vocabulary.positions or not start or filled(header := grid.rows[start - 1]) < 2:
        return
    units = {at: unit.symbol for at, cell in enumerate(header) if (unit := unit_in_title(cell))}
    if start > 1 and all(map(is_unit, header)) and filled(grid.rows[start - 2]) == filled(header):
        header, start = grid.rows[start - 2], start - 1  # The units have a row of their own.
    options = []
    for at, symbol in units.items():
        fitting = [field.name for field in vocabulary.fields.values() if field.unit and field.accepts(symbol)]
        options.append(f'--column "{at + 1}={fitting[0] if len(fitting) == 1 else "NAME"} [{symbol}]"')
    if options and not all(map(is_unit, header)):
        text = tr(
            "{source}: the headers in row {row} are unknown: {held}. Rename them, as {headers}[[; or, if that is what "
            "they mean, give {example}]].",
            source=grid.source,
            row=grid.offset + start,
            held=listing(map(quoted, header), most=8),
            headers=listing(vocabulary.fields, most=12, last="or"),
            example=" ".join(options[:4]),
        )
        raise InputError(text)


def _names_columns(row: Row, columns: list[int]) -> bool:
    return all(not is_blank(cell := cell_at(row, at)) and not is_number(cell) for at in columns)


def names_sensors(row: Row, below: Row, numeric: list[int]) -> bool:
    words = _names_columns(row, numeric) and not any(is_unit(row[column]) for column in numeric)
    return words and all(is_unit(below[column]) for column in numeric)


def is_units_row(row: Row, header: Row, numeric: list[int]) -> bool:
    cells = [row[column] for column in numeric if not is_blank(row[column])]
    if not cells or any(is_number(cell) and cell not in (1, "1") for cell in cells):
        return False
    if any(is_unit(cell) or find_unit(str(cell), like="s") in units_like("s") for cell in cells):
        return True
    # Dashes and unknown units count only where the row names nothing; otherwise it is an incomplete record.
    rest = [cell for column, cell in enumerate(row) if column not in numeric and cell != header[column]]
    no_data = all(states_no_unit(str(cell)) or not (is_missing(cell) or is_number(cell)) for cell in cells)
    return no_data and any(states_no_unit(str(cell)) for cell in cells) and all(states_no_unit(str(c)) for c in rest)


def is_unit(cell: Any) -> bool:
    text = str(cell).strip()
    return not states_no_unit(text) and not is_number(cell) and (find_unit(text) is not None or text[0] in "[(")
