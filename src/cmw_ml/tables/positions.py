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
    """Return a row's cell in this column, or "" if the row is too short."""
    return row[column] if column < len(row) else ""


def filled(row: Row) -> int:
    """Return how many cells of a row are not blank."""
    return sum(not is_blank(cell) for cell in row)


def holds_data(row: Row, columns: Sequence[int]) -> bool:
    """Return whether these columns hold numbers and nothing else. With no columns, return whether any two do."""
    if not columns:
        return sum(map(is_number, row)) >= 2
    cells = [cell_at(row, column) for column in columns]
    present = [cell for cell in cells if not is_missing(cell)]
    if len(present) < min(2, len(columns)):
        return False
    # "5 400" is what is left of "1,5 400,2" when it is split at the wrong sign.
    return all(is_number(cell) and " " not in str(cell).strip() for cell in present)


def first_data_row(rows: list[Row], columns: Sequence[int]) -> int | None:
    """Return the index of the first row that holds data in these columns, or None."""
    found = [at for at, row in enumerate(rows[:HEADER_SEARCH_ROWS]) if holds_data(row, columns)]
    if not found:
        return None
    if not columns:
        return found[0]
    # A logger's settings hold numbers too. They are few, are shaped unlike the data, and have the header below them.
    for skipped, at in enumerate(found[1:_MOST_SETTINGS], start=1):
        cells_above = [cell_at(rows[at - 1], column) for column in columns]
        has_header_above = not any(is_missing(cell) or is_number(cell) for cell in cells_above)
        if has_header_above and all(_shape(rows[setting]) != _shape(rows[at]) for setting in found[:skipped]):
            return at
    return found[0]


def _shape(row: Row) -> tuple[int, bool]:
    """Return how many cells are filled, and whether the first is a label."""
    return filled(row), not (is_missing(row[0]) or is_number(row[0]))


def usual_width(rows: list[Row]) -> int:
    """Return the commonest length among the first rows that are not empty."""
    lengths = Counter(len(row) for row in rows[:HEADER_SEARCH_ROWS] if filled(row))
    width, _ = lengths.most_common(1)[0]
    return width


def score(vocabulary: Vocabulary, rows: list[Row]) -> int:
    """Return how many fields the rows offer, by header or by position."""
    header_score = vocabulary.score(rows)
    placed = vocabulary.by_position()
    columns = placed.numeric_positions
    if not columns:
        return header_score
    start = first_data_row(rows, columns)
    if start is None:
        return header_score
    body = [row for row in rows[start:HEADER_SEARCH_ROWS] if not all(map(is_missing, row))]
    data_rows = sum(holds_data(row, columns) for row in body)
    position_score = placed.score(rows)
    if data_rows >= 0.6 * len(body):
        position_score += len(columns)
    return max(header_score, position_score)


def settle(vocabulary: Vocabulary, rows: list[Row], log: Log) -> Vocabulary:
    """Return the vocabulary with the numbers in its mapping as positions, unless a header row holds them all."""
    placed = vocabulary.by_position()
    if not placed.positions:
        return vocabulary
    top = rows[:HEADER_SEARCH_ROWS]
    for row in _possible_headers(placed, top):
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


def _possible_headers(placed: Vocabulary, top: list[Row]) -> list[Row]:
    """Return those of a sheet's first rows that could be its header."""
    known_headers = placed.score(top)
    if known_headers >= 2 or not placed.numeric_positions:
        return [max(top, key=placed.score_row, default=[])]
    start = first_data_row(top, ())
    candidates = [row for row in top[:start] if filled(row) >= 2]
    if start is None:
        return candidates
    # The first row with numbers may itself be a header that numbers its columns.
    first_with_numbers = top[start]
    if not candidates or filled(candidates[-1]) < filled(first_with_numbers):
        return [*candidates, first_with_numbers]
    is_all_data = holds_data(first_with_numbers, range(len(first_with_numbers)))
    has_numbers_above = any(map(is_number, candidates[-1]))
    if is_all_data or has_numbers_above or known_headers:
        return candidates
    return [*candidates, first_with_numbers]


def locate(grid: Grid, vocabulary: Vocabulary, guess: bool = False) -> tuple[int | None, int]:
    """Return the index of the header row, or None, and that of the row after the header or the titles.

    With `guess`, unknown headers are found by the numbers under them. Raise `InputError` if there is no table.
    """
    rows = grid.rows
    columns = vocabulary.numeric_positions
    scores = [vocabulary.score_row(row) for row in rows[:HEADER_SEARCH_ROWS]]
    best = max(scores, default=0)
    if best < 2 and (columns or guess):
        start = first_data_row(rows, columns)
        if start is not None:
            return _locate_above_data(rows, start, columns)
    if best:
        at = scores.index(best)
        return at, at + 1
    first = next((at for at, row in enumerate(rows) if filled(row)), None)
    if guess and first is not None:
        return first, first + 1
    _refuse_unknown_headers(grid, vocabulary)
    first_row = [] if first is None else rows[first]
    raise _no_table(grid, vocabulary, first_row)


def _locate_above_data(rows: list[Row], start: int, columns: list[int]) -> tuple[int | None, int]:
    """Return what `locate` does, from the rows just above the data, which begin at `start`."""
    wanted = columns or [at for at, cell in enumerate(rows[start]) if is_number(cell)]
    while start > 0 and _is_incomplete_data(rows[start - 1], rows[start], wanted):
        start -= 1
    above = [at for at in range(start) if not all(map(is_missing, rows[at]))]
    widest_header = len(rows[start]) + 1
    worded = [at for at in above[-2:] if _names_columns(rows[at], wanted) and len(rows[at]) <= widest_header]
    if not worded or worded[-1] != above[-1]:
        return None, start
    nearest = worded[-1]
    blank_header = [""] * len(rows[nearest])
    if not is_units_row(rows[nearest], blank_header, wanted):
        return nearest, nearest + 1
    if len(worded) == 2:  # A header above the units.
        return worded[0], worded[0] + 1
    return None, nearest


def _is_incomplete_data(row: Row, below: Row, columns: list[int]) -> bool:
    """Return whether a row above the data is data too, with missing values."""
    cells = [cell_at(row, at) for at in columns]
    if not any(map(is_number, cells)):
        return False
    if len(row) < len(below) or filled(row) < 2:
        return False
    return all(is_number(cell) or is_missing(cell) for cell in cells)


def _no_table(grid: Grid, vocabulary: Vocabulary, first_row: Row) -> InputError:
    """Return the error for a sheet with no known header, and no data in the columns named by position."""
    columns = vocabulary.numeric_positions
    held = listing(map(quoted, first_row), most=8) or tr("nothing")
    if columns:
        return InputError(
            tr(
                "{source}: no row among the first {limit} has numbers in the columns {names}; the first row holds "
                "{held}. Count the columns from 1.",
                source=grid.source,
                limit=HEADER_SEARCH_ROWS,
                names=listing(at + 1 for at in columns),
                held=held,
            )
        )
    with_units = [field for field in vocabulary.fields.values() if field.unit]
    options = [f'--column "{place}={field.name} [{field.unit}]"' for place, field in enumerate(with_units[:2], start=1)]
    example = " ".join(options)
    return InputError(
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
    """Raise `InputError` for a row of words with units above numbers: a header in a language that we do not know."""
    start = first_data_row(grid.rows, ())
    if vocabulary.positions or not start:
        return
    header = grid.rows[start - 1]
    if filled(header) < 2:
        return
    units = [unit_in_title(cell) for cell in header]
    units_have_own_row = start > 1 and all(map(is_unit, header)) and filled(grid.rows[start - 2]) == filled(header)
    if units_have_own_row:
        start -= 1
        header = grid.rows[start - 1]
    options = []
    for position, unit in enumerate(units, start=1):
        if unit is None:
            continue
        fitting = [field.name for field in vocabulary.fields.values() if field.unit and field.accepts(unit.symbol)]
        name = fitting[0] if len(fitting) == 1 else "NAME"
        options.append(f'--column "{position}={name} [{unit.symbol}]"')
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
    """Return whether a row has words in all of these columns."""
    cells = [cell_at(row, at) for at in columns]
    return not any(is_blank(cell) or is_number(cell) for cell in cells)


def names_sensors(row: Row, below: Row, numeric: list[int]) -> bool:
    """Return whether a row has names in the numeric columns, and the row below has their units."""
    words = _names_columns(row, numeric) and not any(is_unit(row[column]) for column in numeric)
    return words and all(is_unit(below[column]) for column in numeric)


def is_units_row(row: Row, header: Row, numeric: list[int]) -> bool:
    """Return whether a row gives the units of the numeric columns."""
    cells = [row[column] for column in numeric if not is_blank(row[column])]
    if not cells or any(is_number(cell) and cell not in (1, "1") for cell in cells):
        return False
    if any(is_unit(cell) or find_unit(str(cell), like="s") in units_like("s") for cell in cells):
        return True
    # Dashes and unknown units count only where the row names nothing; otherwise it is an incomplete record.
    rest = [cell for column, cell in enumerate(row) if column not in numeric and cell != header[column]]
    not_dashes = [cell for cell in cells if not states_no_unit(str(cell))]
    has_dash = len(not_dashes) < len(cells)
    has_data = any(is_missing(cell) or is_number(cell) for cell in not_dashes)
    names_nothing = all(states_no_unit(str(cell)) for cell in rest)
    return has_dash and names_nothing and not has_data


def is_unit(cell: Any) -> bool:
    """Return whether a cell is a known unit, or any text that opens with a bracket."""
    text = str(cell).strip()
    if states_no_unit(text) or is_number(cell):
        return False
    return find_unit(text) is not None or text[0] in "[("
