"""Where a sheet's header, units and data are, among titles, totals and notes."""

import re
from dataclasses import dataclass, field
from typing import Any

from cmw_ml.errors import InputError, Topical
from cmw_ml.language import tr
from cmw_ml.phrases import listing, quoted, row_list
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, Row, is_blank
from cmw_ml.tables.headers import Vocabulary, key
from cmw_ml.tables.numbers import is_missing, is_number
from cmw_ml.tables.positions import cell_at, filled, first_data_row, usual_width
from cmw_ml.tables.shifts import check_shifts
from cmw_ml.tables.table import Log, Topic
from cmw_ml.tables.titles import stated_unit, statements
from cmw_ml.tables.units import find_unit, states_no_unit, unit_in_title
from cmw_ml.tables.wording import all_words

_SUMMARY = re.compile(
    "(valor)?((sub|grand)?total(s|es|general|geral)?|sum|suma|soma|mean|average|avg|median|mediana|medi[ao]|prom(edio)?"
    "|min(imum|imo)?|max(imum|imo)?|sd|std(ev|dev)?|standarddeviation|desv(iacion|io)?(est|estandar|padrao)?|co?v)"
)
_EXTREME = re.compile("(valor)?(m(in|ax)(imum|imo|ima)?|mean|average|promedio)(value)?")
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
    titles: list[Row] = field(default_factory=list)
    has_header: bool = True


def find_layout(
    grid: Grid, vocabulary: Vocabulary, log: Log, guess: bool = False, earlier: Layout | None = None
) -> Layout:
    """With `guess`, unknown headers are found by the numbers under them. A header that repeats that of an
    `earlier` table keeps its units."""
    at, start = locate(grid, vocabulary, guess)
    width = max(map(len, grid.rows))
    titles = grid.rows[: start if at is None else at]
    if at is None:
        written = [f"column {column + 1}" for column in range(usual_width(grid.rows[start:]))]
        log.notes.append(
            Topical(tr("There is no header; the data start in row {row}.", row=grid.offset + start + 1), Topic.CHANGE)
        )
    else:
        written = grid.rows[at]
    header, above = _padded(written, width), _padded(titles[-1] if titles else [], width)
    if at:
        log.notes.append(tr("The header is row {row}; the rows above it are not data.", row=grid.offset + at + 1))
        header = [  # The upper half of a header two rows high.
            up if is_blank(cell) and any(c.field.telling for c in vocabulary.claims(up)) else cell
            for cell, up in zip(header, above, strict=True)
        ]
    for column in vocabulary.positions:
        if 0 <= column < width and is_blank(header[column]):
            header = [*header[:column], f"column {column + 1}", *header[column + 1 :]]
    numeric = vocabulary.numeric_columns(header)
    if at is None and filled(above) > 1 and any(is_number(above[column]) for column in numeric):
        log.warnings.append(
            tr("Row {row} is taken as a title, and not as data. Check that it is one.", row=grid.offset + start)
        )
    numbered = [
        (number, _padded(row, width))
        for number, row in enumerate(grid.rows[start:], start=grid.offset + start + 1)
        if row and not (is_blank(row[0]) and all(map(is_blank, row)))
    ]
    empty_rows = len(grid.rows) - start - len(numbered)
    units: Row = [""] * width
    if len(numbered) > 1 and numeric and _names_sensors(numbered[0][1], numbered[1][1], numeric):
        log.notes.append(
            tr("Row {number} lies between the header and the units, and is not data.", number=numbered.pop(0)[0])
        )
    if numbered and _is_units_row(numbered[0][1], header, numeric or list(range(width))):
        number, row = numbered.pop(0)
        units = ["" if cell == title else cell for cell, title in zip(row, header, strict=True)]
        log.notes.append(tr("Row {number} holds the units.", number=number))
    while numbered and isinstance(label := numbered[0][1][0], str) and _EXTREME.fullmatch(key(label)):
        text = tr(
            "Row {number} ({label}) is a summary of the table, and is left out.",
            number=numbered.pop(0)[0],
            label=quoted(label),
        )
        log.warnings.append(text)
    notes = _cut_footer(numbered, header, numeric, log) if numeric or not guess else []
    inherited = _padded(earlier.units, width) if earlier and earlier.header[: len(written)] == written else None
    _find_units(units, header, titles, notes, inherited, vocabulary, log)
    # Only a known text column, or one with no header, can label a row: "media" elsewhere may be a grade.
    if texts := [
        c for c, cell in enumerate(header) if c not in numeric and (is_blank(cell) or vocabulary.claims_at(c, cell))
    ]:
        numbered = [(n, row) for n, row in numbered if not _is_subtotal(n, [row[c] for c in texts], log)]
    if (repeats := [number for number, row in numbered if row == header]) and not all(map(is_number, written)):
        log.notes.append(Topical(tr("The header is repeated in {rows}.", rows=row_list(repeats)), Topic.CHANGE))
        numbered = [(number, row) for number, row in numbered if row != header]
    if not numbered:
        raise InputError(
            tr(
                "{source}: no data rows below the header in row {row}. Fill in the table.",
                source=grid.source,
                row=grid.offset + start,
            )
        )
    numbers = [number for number, _ in numbered]
    if grid.delimiter == ",":
        check_shifts(written, [(number, grid.rows[number - grid.offset - 1]) for number in numbers], numeric, log)
    if grid.marks.hidden_rows and (hidden := [number for number in numbers if number - 1 in grid.marks.hidden_rows]):
        log.warnings.append(
            tr(
                "Hidden or filtered rows are read with the others: {rows}. Delete them if they are to be left out.",
                rows=row_list(hidden, most=12),
            )
        )
    return Layout(header, units, [row for _, row in numbered], numbers, empty_rows, titles, at is not None)


def _find_units(
    units: Row,
    header: Row,
    titles: list[Row],
    notes: list[Row],
    inherited: Row | None,
    vocabulary: Vocabulary,
    log: Log,
) -> None:
    """Fill in `units` for the columns that state none: from the cell above, else from a title or a note."""
    above = titles[-1] if titles else []
    # A title merged over some columns speaks of those alone.
    general = [cell for cell in above if above.count(cell) == 1 or not unit_in_title(cell)]
    labelled = [row for row in titles if row and {"unit", "units"} & set(all_words(str(row[0])))]
    stated = statements([*titles[:-1], general, *notes])
    for column in vocabulary.numeric_columns(header):
        claim, unit = vocabulary.claims_at(column, header[column])[0], unit_in_title(cell_at(above, column))
        if claim.unit is not None or not is_blank(units[column]):
            continue
        if unit and claim.field.accepts(unit.symbol) and not is_number(cell_at(above, column + 1)):
            units[column] = unit.symbol
        elif claim.field.unit and not (claim.loose and key(header[column]) in ("n", "no")):
            # A symbol with several meanings takes the unit as its proof, but "N°" only numbers the rows.
            own = Log() if claim.loose else log
            units[column] = stated_unit(" ".join(str(header[column]).split()), claim.field, stated, vocabulary, own)
        if is_blank(units[column]) and column and claim.field.qualifiers:  # A logger's row of units, higher up.
            cells = (cell_at(row, column) for row in labelled)
            units[column] = next((cell for cell in cells if _is_unit(cell) and claim.field.accepts(str(cell))), "")
        if inherited and is_blank(units[column]):
            units[column] = inherited[column]


def _padded(row: Row, width: int) -> Row:
    return row if len(row) == width else [*row, *[""] * (width - len(row))]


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
        if not _is_units_row(rows[worded[-1]], [""] * len(rows[worded[-1]]), wanted):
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


def _names_sensors(row: Row, below: Row, numeric: list[int]) -> bool:
    words = _names_columns(row, numeric) and not any(_is_unit(row[column]) for column in numeric)
    return words and all(_is_unit(below[column]) for column in numeric)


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


def _cut_footer(numbered: list[tuple[int, Row]], header: Row, numeric: list[int], log: Log) -> list[Row]:
    """Take the notes and summary rows off the end, say which they were, and return them."""
    cut = []
    while numbered:
        number, row = numbered[-1]
        cells = [cell for cell in row if not is_blank(cell)]
        label = cells[0] if isinstance(cells[0], str) and not is_number(cells[0]) else ""
        numbers = sum(is_number(row[column]) for column in numeric)
        if _SUMMARY.fullmatch(key(label)):
            log.warnings.append(
                tr(
                    "Row {number} ({label}) is a summary of the table, and is left out.",
                    number=number,
                    label=quoted(label),
                )
            )
        elif (_PROSE.search(label) or (label and statements([[label]]))) and (
            len(cells) == 1 or (numbers <= 1 and len(cells) < len(header) / 2)
        ):
            log.warnings.append(
                tr(
                    "Row {number} ({label}) is a note under the table, and is left out.",
                    number=number,
                    label=quoted(label),
                )
            )
        elif label and not numbers and not is_missing(label) and _stands_apart(numbered, numeric):
            log.warnings.append(
                tr(
                    "Row {number} ({label}) stands apart with no numbers, and is left out.",
                    number=number,
                    label=quoted(label),
                )
            )
        else:
            break
        cut.append(numbered.pop()[1])
    return cut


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
        log.warnings.append(
            tr(
                "Row {number} ({label}) is a summary of other rows, and is left out.",
                number=number,
                label=quoted(label),
            )
        )
    return bool(label)
