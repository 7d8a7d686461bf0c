"""Where a sheet's header, units and data are, among titles, totals and notes."""

from dataclasses import dataclass, field

from cmw_ml.errors import InputError, Topical
from cmw_ml.language import tr
from cmw_ml.phrases import row_list
from cmw_ml.tables.grid import Grid, Row, is_blank
from cmw_ml.tables.header_rows import is_unit, is_units_row, locate, names_sensors
from cmw_ml.tables.headers import Vocabulary, key
from cmw_ml.tables.numbers import is_number
from cmw_ml.tables.positions import cell_at, filled, usual_width
from cmw_ml.tables.shifts import check_shifts
from cmw_ml.tables.summary_rows import cut_extremes, cut_footer, is_subtotal
from cmw_ml.tables.table import Log, Topic
from cmw_ml.tables.titles import stated_unit, statements
from cmw_ml.tables.units import unit_in_title
from cmw_ml.tables.wording import all_words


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
    log.warnings += hidden_row_cautions(grid, numbers)
    return Layout(header, units, [row for _, row in numbered], numbers, empty_rows, titles, at is not None, notes)


def hidden_row_cautions(grid: Grid, numbers: list[int]) -> list[str]:
    """Of the rows with these numbers, counted from 1."""
    if not (grid.marks.hidden_rows and (hidden := [each for each in numbers if each - 1 in grid.marks.hidden_rows])):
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
