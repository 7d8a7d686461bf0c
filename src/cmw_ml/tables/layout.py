"""Where a sheet's header, units and data are, among titles, totals and notes."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.message import Message, Topic
from cmw_ml.messages.phrases import quoted, row_list
from cmw_ml.tables.columns import cell_text
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, Row, is_blank
from cmw_ml.tables.headers import Vocabulary, all_words, key
from cmw_ml.tables.numbers import is_missing, is_number, readings
from cmw_ml.tables.positions import cell_at, filled, is_unit, is_units_row, locate, names_sensors, usual_width
from cmw_ml.tables.titles import stated_unit, statements
from cmw_ml.tables.units import unit_in_title


@dataclass
class Layout:
    header: Row
    units: Row
    body: list[Row]
    row_numbers: list[int]
    empty_rows: int
    titles: list[Row] = field(default_factory=list)
    has_header: bool = True
    footnotes: list[Row] = field(default_factory=list)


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
            Message(
                tr("There is no header; the data start in row {row}.", row=grid.offset + start + 1), topic=Topic.CHANGE
            )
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
    if len(numbered) > 1 and numeric and names_sensors(numbered[0][1], numbered[1][1], numeric):
        log.notes.append(
            tr("Row {number} lies between the header and the units, and is not data.", number=numbered.pop(0)[0])
        )
    if numbered and is_units_row(numbered[0][1], header, numeric or list(range(width))):
        number, row = numbered.pop(0)
        units = ["" if cell == title else cell for cell, title in zip(row, header, strict=True)]
        log.notes.append(tr("Row {number} holds the units.", number=number))
    cut_extremes(numbered, log)
    notes = cut_footer(numbered, header, numeric, log) if numeric or not guess else []
    inherited = _padded(earlier.units, width) if earlier and earlier.header[: len(written)] == written else None
    _find_units(units, header, titles, notes, inherited, vocabulary, log)
    # Only a known text column, or one with no header, can label a row: "media" elsewhere may be a grade.
    if texts := [
        c for c, cell in enumerate(header) if c not in numeric and (is_blank(cell) or vocabulary.claims_at(c, cell))
    ]:
        numbered = [(n, row) for n, row in numbered if not is_subtotal(n, [row[c] for c in texts], log)]
    if (repeats := [number for number, row in numbered if row == header]) and not all(map(is_number, written)):
        log.notes.append(Message(tr("The header is repeated in {rows}.", rows=row_list(repeats)), topic=Topic.CHANGE))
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
    log.warnings += hidden_row_cautions(grid, numbers)
    return Layout(header, units, [row for _, row in numbered], numbers, empty_rows, titles, at is not None, notes)


def hidden_row_cautions(grid: Grid, numbers: list[int]) -> list[str]:
    """Of the rows with these numbers, counted from 1."""
    if not (grid.looks.hidden_rows and (hidden := [each for each in numbers if each - 1 in grid.looks.hidden_rows])):
        return []
    return [
        tr(
            "Hidden or filtered rows are read with the others: {rows}. Delete them if they are to be left out.",
            rows=row_list(hidden, most=12),
        )
    ]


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
            units[column] = next((cell for cell in cells if is_unit(cell) and claim.field.accepts(str(cell))), "")
        if inherited and is_blank(units[column]):
            units[column] = inherited[column]


def _padded(row: Row, width: int) -> Row:
    return row if len(row) == width else [*row, *[""] * (width - len(row))]


_SUMMARY = re.compile(
    "(valor)?((sub|grand)?total(s|es|general|geral)?|sum|suma|soma|mean|average|avg|median|mediana|medi[ao]|prom(edio)?"
    "|min(imum|imo)?|max(imum|imo)?|sd|std(ev|dev)?|standarddeviation|desv(iacion|io)?(est|estandar|padrao)?|co?v)"
)
_EXTREME = re.compile("(valor)?(m(in|ax)(imum|imo|ima)?|mean|average|promedio)(value)?")
_SUBTOTAL = re.compile(
    r"\s*((subtotal|promedio|average)\s+[^\W\d]|((sub)?total|prom(edio)?|average|mean|m[eé]dia)\W*$)", re.IGNORECASE
)
_PROSE = re.compile(r"^\s*([*#`†(]|(notes?|notas?|source|fuente|fonte|obs)\b)|:\s|\S+\s+\S+\s+\S+\s+\S", re.IGNORECASE)


def _deviations(values: NDArray[np.float64]) -> list[float]:
    return [values.std(), values.std(ddof=min(1, len(values) - 1))]


def _variations(values: NDArray[np.float64]) -> list[float]:
    mean = abs(values.mean()) or 1.0
    return [scale * deviation / mean for deviation in _deviations(values) for scale in (1, 100)]


#: Labels that may also be the name of a specimen or an author, each with the values that it would have as a statistic.
_STATISTICS: dict[str, Callable[[NDArray[np.float64]], list[float]]] = {
    "sd": _deviations,
    "std": _deviations,
    "cv": _variations,
    "cov": _variations,
    "min": lambda values: [values.min()],
    "max": lambda values: [values.max()],
}


def cut_extremes(numbered: list[tuple[int, Row]], log: Log) -> None:
    """Take off the maxima, minima and means that a logger puts above the data."""
    while numbered and isinstance(label := numbered[0][1][0], str) and _EXTREME.fullmatch(key(label)):
        text = tr(
            "Row {number} ({label}) is a summary of the table, and is left out.",
            number=numbered.pop(0)[0],
            label=quoted(label),
        )
        log.warnings.append(text)


def cut_footer(numbered: list[tuple[int, Row]], header: Row, numeric: list[int], log: Log) -> list[Row]:
    """Take the notes and summary rows off the end, say which they were, and return them."""
    cut = []
    while numbered:
        number, row = numbered[-1]
        cells = [cell for cell in row if not is_blank(cell)]
        label = _label(row)
        numbers = sum(is_number(row[column]) for column in numeric)
        if _SUMMARY.fullmatch(key(label)) and not _is_a_name(label, [each for _, each in numbered], numeric):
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


def _is_a_name(label: str, rows: list[Row], numeric: list[int]) -> bool:
    """Return whether the last row's label, such as SD or CV, is a specimen's name and not a statistic.

    It is a statistic if it follows a row with a plainer label, such as Mean, or if its numbers
    are that statistic of the rows above.
    """
    statistics = _STATISTICS.get(key(label))
    if statistics is None:
        return False
    body = list(rows)
    footer = []
    while body and _SUMMARY.fullmatch(key(_label(body[-1]))):
        footer.append(body.pop())
    labels = {key(_label(row)) for row in footer}
    if any(_SUMMARY.fullmatch(each) and each not in _STATISTICS for each in labels):
        return False
    agreements = []
    for column in numeric:
        stated = _number(rows[-1][column])
        above = np.array([_number(row[column]) for row in body])
        above = above[~np.isnan(above)]
        if not np.isnan(stated) and len(above):
            agreements.append(bool(np.isclose(stated, statistics(above), rtol=0.05, atol=0.005).any()))
    return len(agreements) > 0 and 2 * sum(agreements) <= len(agreements)


def _label(row: Row) -> str:
    """Return a row's first filled cell, if it is text."""
    first = next(cell for cell in row if not is_blank(cell))
    return first if isinstance(first, str) and not is_number(first) else ""


def _number(cell: Any) -> float:
    """Return a cell's number, with its mark taken as the decimal one, or else NaN."""
    return min(readings(cell_text(cell)).values(), key=abs, default=np.nan)


def _stands_apart(numbered: list[tuple[int, Row]], numeric: list[int]) -> bool:
    """Whether an empty row lies between the last row and the last row that has numbers."""
    for distance, (number, row) in enumerate(reversed(numbered[-HEADER_SEARCH_ROWS:])):
        if any(is_number(row[column]) for column in numeric):
            return numbered[-1][0] - number > distance
    return False


def is_subtotal(number: int, labels: Row, log: Log) -> bool:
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


_WHOLE = re.compile(r"[-+]?\d+")


def check_shifts(header: Row, numbered: list[tuple[int, Row]], numeric: list[int], log: Log) -> None:
    """Find the shifts that an empty last cell hides. One that spills past the headers is found with its column."""
    lengths = Counter(len(row) for _, row in numbered)
    last = max((at for at, cell in enumerate(header) if not is_blank(cell)), default=0)
    if len(lengths) == 1 and (len(numbered) > 1 or min(lengths) <= len(header)):
        return
    usual = len(header) if len(numbered) == 1 else min(lengths, key=lambda length: (-lengths[length], length))
    usual = min(usual, len(header)) if len(header) in lengths else usual
    suspects = {
        number: row
        for number, row in numbered
        if len(row) > usual
        and all(map(is_blank, row[last + 1 :]))
        and (len(row) > len(header) or (len(row) - 1 not in numeric and is_number(row[-1])))
        and any(_WHOLE.fullmatch(a) and b.isdecimal() for a, b in pairwise(row))
    }
    if not suspects:
        return
    others = [row for number, row in numbered if number not in suspects]
    sentence = tr(
        "{rows}: more cells than the rest of the table. A decimal comma shifts the cells after it: put that "
        "number in quotes, or take out the comma that is too many.",
        rows=row_list(list(suspects), most=12),
    )
    # Where the last column is always filled, a stray comma at the end of the line is likelier than a shift.
    has_room = any(len(row) <= last or is_blank(row[last]) for row in others)
    if has_room and any(len(row) > len(header) for row in suspects.values()):
        log.problems.append(sentence)
    else:
        log.warnings.append(tr("Check {finding}", finding=sentence))
