"""The one way in for a table, from a file or from a DataFrame."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log, Messages
from cmw_ml.tables.columns import header_text, unit_text
from cmw_ml.tables.grid import Grid, Row, column_letter, is_blank
from cmw_ml.tables.headers import Field, Vocabulary, choose_claim
from cmw_ml.tables.layout import Layout, find_layout
from cmw_ml.tables.limits import read_bytes
from cmw_ml.tables.numbers import is_number
from cmw_ml.tables.positions import cell_at, holds_data, locate, score, settle
from cmw_ml.tables.raw import RawTable
from cmw_ml.tables.table import Table
from cmw_ml.tables.textfile import read_text_grid
from cmw_ml.tables.titles import factor_cautions
from cmw_ml.tables.units import find_unit
from cmw_ml.tables.workbook import is_workbook, only_grid, read_workbook_grids

UNITS = "column_units"  # In a DataFrame's `attrs`: by header, the unit that a header does not state.
_DECIMAL_MARKS = {None: None, ".": ".", ",": ",", "point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file, where the file itself does not say.

    `columns` maps a header, or a position from 1, to `name`, `name [unit]` or `ignore`.
    """

    sheet: str | int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None

    @property
    def decimal_mark(self) -> str | None:
        """Return the chosen decimal mark as "." or ",", or None if it is to be detected."""
        if self.decimal not in _DECIMAL_MARKS:
            raise InputError(tr('decimal is {decimal!r}; it must be "point" or "comma".', decimal=self.decimal))
        return _DECIMAL_MARKS[self.decimal]


def read_table(source: PathLike | pd.DataFrame | Grid, fields: Sequence[Field], options: ReadOptions) -> Table:
    """Return the table with its known columns read.

    Faults of single cells and columns are left in the table's log, so that the caller can add its own before
    `Table.raise_problems` reports them all.
    """
    return open_table(source, fields, options).read(options.decimal_mark)


def open_table(source: PathLike | pd.DataFrame | Grid, fields: Sequence[Field], options: ReadOptions) -> RawTable:
    """Find the table in a file or a DataFrame, and return its cells unread."""
    vocabulary = Vocabulary(fields, options.columns)
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, vocabulary)
    if isinstance(source, Grid):
        grid = source
    else:
        grids = read_grids(source, vocabulary, options)
        grid = only_grid(grids, str(source))
    log = log_of(grid)
    vocabulary = settle(vocabulary, grid.rows, log)
    layout = find_layout(grid, vocabulary, log)
    return _from_layout(grid, layout, vocabulary, log)


def read_tables(source: PathLike | pd.DataFrame, fields: Sequence[Field], options: ReadOptions) -> list[Table]:
    """Return every table of a file: on each sheet, under each repeat of the header, and side by side."""
    if isinstance(source, pd.DataFrame):
        return [read_table(source, fields, options)]
    vocabulary = Vocabulary(fields, options.columns)
    grids = read_grids(source, vocabulary, options)
    tables = []
    for grid in grids:
        sheet_label = grid.sheet if len(grids) > 1 else None
        tables += _tables_on_sheet(grid, vocabulary, options, sheet_label)
    return tables


def _tables_on_sheet(grid: Grid, vocabulary: Vocabulary, options: ReadOptions, sheet_label: str | None) -> list[Table]:
    """Return the tables of one sheet, each with a `part` that tells it from the others in the file."""
    sheet_log = log_of(grid)
    vocabulary = settle(vocabulary, grid.rows, sheet_log)
    header_row, _ = locate(grid, vocabulary)
    blocks = stacked(grid, vocabulary, header_row)
    tables = []
    previous_layout = None
    for block in blocks:
        block_log = deepcopy(sheet_log)
        layout = find_layout(block, vocabulary, block_log, earlier=previous_layout)
        previous_layout = layout
        spans: list[range | None] = [*side_by_side(layout, vocabulary)]
        for columns in spans or [None]:
            table = fill_table(block, layout, vocabulary, deepcopy(block_log), options, columns)
            table.title = title_over(layout.titles, columns or range(len(layout.header)))
            table.follows = block.offset > 0 and columns is None
            if columns:
                place = table.title or column_span(layout, columns)
            elif len(blocks) > 1:
                place = table.title or f"from row {table.rows[0]}"
            else:
                place = ""
            table.part = ", ".join(label for label in (sheet_label, place) if label)
            tables.append(table)
    return tables


def log_of(grid: Grid) -> Log:
    """Return a new log that starts with the grid's notes and warnings."""
    return Log(notes=Messages(grid.notes), warnings=Messages(grid.warnings))


def read_grids(source: PathLike, vocabulary: Vocabulary, options: ReadOptions) -> list[Grid]:
    """Return the raw cells of a file: one grid for a text file, or one for each sheet that holds a table."""
    content = read_bytes(source)
    if is_workbook(content):
        return read_workbook_grids(content, str(source), options.sheet, partial(score, vocabulary))
    if options.sheet is not None:
        raise InputError(tr("{source}: a text file has no sheets. Leave the sheet out.", source=source))
    return [read_text_grid(content, str(source), options.encoding, partial(score, vocabulary))]


def fill_table(
    grid: Grid, layout: Layout, vocabulary: Vocabulary, log: Log, options: ReadOptions, columns: range | None = None
) -> Table:
    """Read the cells of a layout, or those of some of its columns."""
    return _from_layout(grid, layout, vocabulary, log, columns).read(options.decimal_mark)


def _from_layout(
    grid: Grid, layout: Layout, vocabulary: Vocabulary, log: Log, columns: range | None = None
) -> RawTable:
    """Return the unread cells of a layout, or those of some of its columns."""
    if columns is not None:  # Tables side by side end at different rows.
        layout = _without_empty_rows(layout, columns)
    table = Table(grid.source, np.array(layout.row_numbers), log, empty_rows=layout.empty_rows, sheet=grid.sheet)
    for row in (*layout.titles, *layout.footnotes):
        texts = [str(cell) for cell in row if not is_blank(cell)]
        if texts:
            table.captions.append(" ".join(texts))
    log.warnings += factor_cautions(table.captions)
    cells = []
    for at in range(len(layout.header)):
        is_wanted = columns is None or at in columns
        cells.append([row[at] for row in layout.body] if is_wanted else [])
    headers = [header_text(cell) for cell in layout.header]
    units = [unit_text(cell) for cell in layout.units]
    return RawTable(table, grid, vocabulary, headers, units, cells)


def _without_empty_rows(layout: Layout, columns: range) -> Layout:
    """Return the layout without the rows that are blank in all of these columns."""
    body = []
    row_numbers = []
    for number, row in zip(layout.row_numbers, layout.body, strict=True):
        if not all(is_blank(row[column]) for column in columns):
            body.append(row)
            row_numbers.append(number)
    return replace(layout, body=body, row_numbers=row_numbers)


def _from_frame(frame: pd.DataFrame, vocabulary: Vocabulary) -> RawTable:
    """Return the unread cells of a DataFrame. An integer index gives the row numbers."""
    if frame.empty:
        raise InputError(tr("The DataFrame is empty."))
    has_integer_index = pd.api.types.is_integer_dtype(frame.index)
    row_numbers = np.asarray(frame.index) if has_integer_index else np.arange(len(frame))
    table = Table(tr("The DataFrame"), row_numbers, Log())
    cells = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
    headers = [header_text(str(header)) for header in frame.columns]
    units = [frame.attrs.get(UNITS, {}).get(header, "") for header in frame.columns]
    if not vocabulary.has_numbered_headers(headers):
        vocabulary = vocabulary.by_position()
    return RawTable(table, Grid(table.source, []), vocabulary, headers, units, cells)


def stacked(grid: Grid, vocabulary: Vocabulary, header: int | None) -> list[Grid]:
    """Return one grid for each of the tables that stand one above another.

    `header` is the index of the first header row. The grid is cut above each further header, and above the titles
    that lead to it.
    """
    if header is None:
        return [grid]
    rows = grid.rows
    first_header = rows[header]
    numeric = vocabulary.numeric_columns(first_header)
    if not numeric:
        return [grid]
    starts = [0]
    last_header = header
    for at in range(header + 1, len(rows)):
        cell = cell_at(rows[at], numeric[0])
        # A quick test that rules out nearly every row of data.
        if type(cell) is not str or cell.lstrip("-")[:1].isdigit():
            continue
        if not cell or is_number(cell):
            continue
        is_header = rows[at] == first_header or vocabulary.score_row(rows[at]) >= 2
        if not is_header:
            continue
        top = at
        while top > last_header and not holds_data(rows[top - 1], numeric):
            top -= 1
        if top > last_header:
            starts.append(top)
            last_header = at
    if len(starts) == 1:
        return [grid]
    return [replace(grid, rows=rows[start:stop], offset=start) for start, stop in pairwise([*starts, len(rows)])]


def side_by_side(layout: Layout, vocabulary: Vocabulary) -> list[range]:
    """Return the columns of each table, if the same run of headers is repeated. Otherwise return an empty list."""
    if vocabulary.numeric_positions:
        return []
    # Each group maps its numeric fields to their columns. A field that comes again starts the next group.
    groups: list[dict[str, int]] = [{}]
    for at, (header, unit) in enumerate(zip(layout.header, layout.units, strict=True)):
        unit_below = "" if is_blank(unit) else str(unit).strip("[]() ")
        claim = choose_claim(vocabulary.claims_at(at, header), unit_below)
        if claim is None or claim.field.unit is None:
            continue
        if all(is_blank(row[at]) for row in layout.body):
            continue
        if claim.field.name in groups[-1]:
            groups.append({})
        groups[-1][claim.field.name] = at
    if len(groups) < 2 or any(len(group) < 2 for group in groups):
        return []
    units = [{vocabulary.fields[name].unit for name in group} - {""} for group in groups]
    if any(each != units[0] for each in units):
        return []
    ends = [max(group.values()) + 1 for group in groups[:-1]]
    return [range(start, stop) for start, stop in pairwise([0, *ends, len(layout.header)])]


def title_over(titles: list[Row], columns: range) -> str:
    """Return the nearest title above these columns. A row that holds only units is not a title."""
    for row in reversed(titles):
        cells = row[columns.start : columns.stop]
        texts = [f"{cell:g}" if isinstance(cell, float) else str(cell).strip() for cell in cells]
        distinct = list(dict.fromkeys(text for text in texts if text))
        if any(not find_unit(text) for text in distinct):
            title = " ".join(distinct)
            return " ".join(title.split())
    return ""


def column_span(layout: Layout, columns: range) -> str:
    """Return a label such as "columns A to C" for those of the columns that have a header."""
    used = [at for at in columns if not is_blank(layout.header[at])]
    return f"columns {column_letter(used[0])} to {column_letter(used[-1])}"
