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
    """The parts of a sheet. `row_numbers` are the spreadsheet's own, one for each row of `body`."""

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
    """Return a sheet's header, units and data rows, and log the rows that are left out.

    With `guess`, unknown headers are found by the numbers under them. A header that repeats that of an `earlier`
    table keeps its units.
    """
    header_row, start = locate(grid, vocabulary, guess)
    has_header = header_row is not None
    width = max(map(len, grid.rows))
    if header_row is None:
        titles = grid.rows[:start]
        written = [f"column {column + 1}" for column in range(usual_width(grid.rows[start:]))]
        text = tr("There is no header; the data start in row {row}.", row=grid.offset + start + 1)
        log.notes.append(Message(text, topic=Topic.CHANGE))
    else:
        titles = grid.rows[:header_row]
        written = grid.rows[header_row]

    header = _padded(written, width)
    above = _padded(titles[-1] if titles else [], width)
    if header_row is not None and header_row > 0:
        text = tr("The header is row {row}; the rows above it are not data.", row=grid.offset + header_row + 1)
        log.notes.append(text)
        header = _with_upper_half(header, above, vocabulary)
    for column in vocabulary.positions:
        if 0 <= column < width and is_blank(header[column]):
            header = [*header[:column], f"column {column + 1}", *header[column + 1 :]]
    numeric = vocabulary.numeric_columns(header)
    title_looks_like_data = filled(above) > 1 and any(is_number(above[column]) for column in numeric)
    if not has_header and title_looks_like_data:
        text = tr("Row {row} is taken as a title, and not as data. Check that it is one.", row=grid.offset + start)
        log.warnings.append(text)

    numbered = _numbered_rows(grid, start, width)
    empty_rows = len(grid.rows) - start - len(numbered)
    units = _cut_units_row(numbered, header, numeric, log)
    cut_extremes(numbered, log)
    footnotes = cut_footer(numbered, header, numeric, log) if numeric or not guess else []
    inherited_units = None
    if earlier and earlier.header[: len(written)] == written:
        inherited_units = _padded(earlier.units, width)
    _find_units(units, header, titles, footnotes, inherited_units, vocabulary, log)

    numbered = _without_subtotals(numbered, header, numeric, vocabulary, log)
    repeats = [number for number, row in numbered if row == header]
    if repeats and not all(map(is_number, written)):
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

    row_numbers = [number for number, _ in numbered]
    body = [row for _, row in numbered]
    if grid.delimiter == ",":
        unpadded = [(number, grid.rows[number - grid.offset - 1]) for number in row_numbers]
        check_shifts(written, unpadded, numeric, log)
    log.warnings += hidden_row_cautions(grid, row_numbers)
    return Layout(header, units, body, row_numbers, empty_rows, titles, has_header, footnotes)


def _with_upper_half(header: Row, above: Row, vocabulary: Vocabulary) -> Row:
    """Return the header with each blank filled from the cell above, if that names a field: it may be two rows high."""
    merged = []
    for cell, upper in zip(header, above, strict=True):
        use_upper = is_blank(cell) and any(claim.field.telling for claim in vocabulary.claims(upper))
        merged.append(upper if use_upper else cell)
    return merged


def _numbered_rows(grid: Grid, start: int, width: int) -> list[tuple[int, Row]]:
    """Return the rows from `start` that are not empty, padded to `width`, each with the spreadsheet's row number."""
    numbered = []
    for number, row in enumerate(grid.rows[start:], start=grid.offset + start + 1):
        # The first cell is tested alone for speed: it settles nearly every row.
        is_empty = not row or (is_blank(row[0]) and all(map(is_blank, row)))
        if not is_empty:
            numbered.append((number, _padded(row, width)))
    return numbered


def _cut_units_row(numbered: list[tuple[int, Row]], header: Row, numeric: list[int], log: Log) -> Row:
    """Take the units row off the top, with any row of sensor names above it. Return the units, or blanks."""
    if len(numbered) > 1 and numeric:
        first_row = numbered[0][1]
        second_row = numbered[1][1]
        if names_sensors(first_row, second_row, numeric):
            number, _ = numbered.pop(0)
            log.notes.append(tr("Row {number} lies between the header and the units, and is not data.", number=number))
    columns = numeric or list(range(len(header)))
    if not numbered or not is_units_row(numbered[0][1], header, columns):
        return [""] * len(header)
    number, row = numbered.pop(0)
    log.notes.append(tr("Row {number} holds the units.", number=number))
    return ["" if cell == title else cell for cell, title in zip(row, header, strict=True)]


def _without_subtotals(
    numbered: list[tuple[int, Row]], header: Row, numeric: list[int], vocabulary: Vocabulary, log: Log
) -> list[tuple[int, Row]]:
    """Return the rows that are not labelled as a summary of others."""
    # Only a known text column, or one with no header, can label a row: "media" elsewhere may be a grade.
    label_columns = []
    for column, cell in enumerate(header):
        if column not in numeric and (is_blank(cell) or vocabulary.claims_at(column, cell)):
            label_columns.append(column)
    if not label_columns:
        return numbered
    kept = []
    for number, row in numbered:
        labels = [row[column] for column in label_columns]
        if not is_subtotal(number, labels, log):
            kept.append((number, row))
    return kept


def hidden_row_cautions(grid: Grid, numbers: list[int]) -> list[str]:
    """Return a warning if any of the rows with these numbers, counted from 1, is hidden."""
    if not grid.looks.hidden_rows:
        return []
    hidden = [number for number in numbers if number - 1 in grid.looks.hidden_rows]
    if not hidden:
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
    unit_rows = [row for row in titles if row and {"unit", "units"} & set(all_words(str(row[0])))]
    stated = statements([*titles[:-1], general, *notes])
    for column in vocabulary.numeric_columns(header):
        claim = vocabulary.claims_at(column, header[column])[0]
        if claim.unit is not None or not is_blank(units[column]):
            continue
        unit_above = unit_in_title(cell_at(above, column))
        labels_a_value = is_number(cell_at(above, column + 1))
        # A symbol with several meanings takes the unit as its proof, but "N°" only numbers the rows.
        numbers_the_rows = claim.loose and key(header[column]) in ("n", "no")
        if unit_above and claim.field.accepts(unit_above.symbol) and not labels_a_value:
            units[column] = unit_above.symbol
        elif claim.field.unit and not numbers_the_rows:
            name = " ".join(str(header[column]).split())
            column_log = Log() if claim.loose else log
            units[column] = stated_unit(name, claim.field, stated, vocabulary, column_log)
        if is_blank(units[column]) and column > 0 and claim.field.qualifiers:  # A logger's row of units, higher up.
            cells = [cell_at(row, column) for row in unit_rows]
            fitting = [cell for cell in cells if is_unit(cell) and claim.field.accepts(str(cell))]
            units[column] = fitting[0] if fitting else ""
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
    """Return the standard deviation of the values as a population and as a sample."""
    return [values.std(), values.std(ddof=min(1, len(values) - 1))]


def _variations(values: NDArray[np.float64]) -> list[float]:
    """Return the coefficients of variation from both standard deviations, as fractions and in percent."""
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
    while numbered:
        number, row = numbered[0]
        label = row[0]
        if not (isinstance(label, str) and _EXTREME.fullmatch(key(label))):
            break
        text = tr(
            "Row {number} ({label}) is a summary of the table, and is left out.", number=number, label=quoted(label)
        )
        log.warnings.append(text)
        numbered.pop(0)


def cut_footer(numbered: list[tuple[int, Row]], header: Row, numeric: list[int], log: Log) -> list[Row]:
    """Take the notes and summary rows off the end, warn of each, and return them."""
    cut = []
    while numbered:
        number, row = numbered[-1]
        label = _label(row)
        filled_cells = filled(row)
        numbers = sum(is_number(row[column]) for column in numeric)
        has_summary_label = _SUMMARY.fullmatch(key(label))
        has_prose_label = _PROSE.search(label) or (label and statements([[label]]))
        is_sparse = filled_cells == 1 or (numbers <= 1 and filled_cells < len(header) / 2)
        has_only_words = label and not numbers and not is_missing(label)
        if has_summary_label and not _is_a_name(label, [each for _, each in numbered], numeric):
            text = tr(
                "Row {number} ({label}) is a summary of the table, and is left out.", number=number, label=quoted(label)
            )
        elif has_prose_label and is_sparse:
            text = tr(
                "Row {number} ({label}) is a note under the table, and is left out.", number=number, label=quoted(label)
            )
        elif has_only_words and _stands_apart(numbered, numeric):
            text = tr(
                "Row {number} ({label}) stands apart with no numbers, and is left out.",
                number=number,
                label=quoted(label),
            )
        else:
            break
        log.warnings.append(text)
        numbered.pop()
        cut.append(row)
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
            is_close = np.isclose(stated, statistics(above), rtol=0.05, atol=0.005)
            agreements.append(bool(is_close.any()))
    return len(agreements) > 0 and 2 * sum(agreements) <= len(agreements)


def _label(row: Row) -> str:
    """Return a row's first filled cell, if it is text."""
    first = next(cell for cell in row if not is_blank(cell))
    return first if isinstance(first, str) and not is_number(first) else ""


def _number(cell: Any) -> float:
    """Return a cell's number, with its mark taken as the decimal one, or else NaN."""
    return min(readings(cell_text(cell)).values(), key=abs, default=np.nan)


def _stands_apart(numbered: list[tuple[int, Row]], numeric: list[int]) -> bool:
    """Return whether an empty row lies between the last row and the last row that has numbers."""
    for distance, (number, row) in enumerate(reversed(numbered[-HEADER_SEARCH_ROWS:])):
        if any(is_number(row[column]) for column in numeric):
            return numbered[-1][0] - number > distance
    return False


def is_subtotal(number: int, labels: Row, log: Log) -> bool:
    """Return whether one of a row's labels says that it sums up other rows, and warn if so."""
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
    """Log the CSV rows whose cells a decimal comma may have shifted, where an empty last cell hides it.

    A shift that spills past the headers is found with its column instead.
    """
    lengths = Counter(len(row) for _, row in numbered)
    last = max((at for at, cell in enumerate(header) if not is_blank(cell)), default=0)
    if len(lengths) == 1 and (len(numbered) > 1 or min(lengths) <= len(header)):
        return
    usual = _usual_length(lengths, len(header))
    suspects = {}
    for number, row in numbered:
        if len(row) <= usual:
            continue
        spills_past_headers = not all(map(is_blank, row[last + 1 :]))
        if spills_past_headers:
            continue
        ends_in_stray_number = len(row) - 1 not in numeric and is_number(row[-1])
        looks_shifted = len(row) > len(header) or ends_in_stray_number
        if looks_shifted and _has_split_number(row):
            suspects[number] = row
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


def _usual_length(lengths: Counter[int], header_length: int) -> int:
    """Return the number of cells in a sound row, from the count of the rows of each length."""
    if lengths.total() == 1:
        return header_length
    commonest = min(lengths, key=lambda length: (-lengths[length], length))  # The shorter one wins a tie.
    if header_length in lengths:
        return min(commonest, header_length)
    return commonest


def _has_split_number(row: Row) -> bool:
    """Return whether two neighbouring cells could be the halves of a number with a decimal comma."""
    return any(_WHOLE.fullmatch(whole) and decimals.isdecimal() for whole, decimals in pairwise(row))
