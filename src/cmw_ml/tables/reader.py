"""The one way in for a table, from a file or from a DataFrame."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial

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
    """What a file cannot say for itself. `columns` maps a header, or a position from 1, to `name`,
    `name [unit]` or `ignore`."""

    sheet: str | int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None

    @property
    def decimal_mark(self) -> str | None:
        if self.decimal not in _DECIMAL_MARKS:
            raise InputError(tr('decimal is {decimal!r}; it must be "point" or "comma".', decimal=self.decimal))
        return _DECIMAL_MARKS[self.decimal]


def read_table(source: PathLike | pd.DataFrame | Grid, fields: Sequence[Field], options: ReadOptions) -> Table:
    """Read the known columns. Faults of single cells and columns are left in the table's log, so that
    the caller can add its own before `Table.raise_problems` reports them all."""
    return open_table(source, fields, options).read(options.decimal_mark)


def open_table(source: PathLike | pd.DataFrame | Grid, fields: Sequence[Field], options: ReadOptions) -> RawTable:
    """Find the table in a file or a DataFrame, and return its cells unread."""
    vocabulary = Vocabulary(fields, options.columns)
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, vocabulary)
    grid = source if isinstance(source, Grid) else only_grid(read_grids(source, vocabulary, options), str(source))
    log = log_of(grid)
    vocabulary = settle(vocabulary, grid.rows, log)
    return _from_layout(grid, find_layout(grid, vocabulary, log), vocabulary, log)


def read_tables(source: PathLike | pd.DataFrame, fields: Sequence[Field], options: ReadOptions) -> list[Table]:
    """Every table of a file: on each sheet, under each repeat of the header, and side by side."""
    if isinstance(source, pd.DataFrame):
        return [read_table(source, fields, options)]
    named, tables = Vocabulary(fields, options.columns), []
    grids = read_grids(source, named, options)
    for grid in grids:
        common = log_of(grid)
        vocabulary, earlier = settle(named, grid.rows, common), None
        for block in (blocks := stacked(grid, vocabulary, locate(grid, vocabulary)[0])):
            log = deepcopy(common)
            earlier = layout = find_layout(block, vocabulary, log, earlier=earlier)
            spans: list[range | None] = [*side_by_side(layout, vocabulary)]
            for columns in spans or [None]:
                table = fill_table(block, layout, vocabulary, deepcopy(log), options, columns)
                table.title = title_over(layout.titles, columns or range(len(layout.header)))
                table.follows = block.offset > 0 and columns is None
                places = [
                    grid.sheet if len(grids) > 1 else "",
                    (table.title or f"from row {table.rows[0]}") if len(blocks) > 1 and not columns else "",
                    (table.title or column_span(layout, columns)) if columns else "",
                ]
                table.part = ", ".join(filter(None, places))
                tables.append(table)
    return tables


def log_of(grid: Grid) -> Log:
    return Log(notes=Messages(grid.notes), warnings=Messages(grid.warnings))


def read_grids(source: PathLike, vocabulary: Vocabulary, options: ReadOptions) -> list[Grid]:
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
    if columns is not None:  # Tables side by side end at different rows.
        kept = [at for at, row in enumerate(layout.body) if not all(is_blank(row[column]) for column in columns)]
        layout = replace(
            layout, body=[layout.body[at] for at in kept], row_numbers=[layout.row_numbers[at] for at in kept]
        )
    table = Table(grid.source, np.array(layout.row_numbers), log, empty_rows=layout.empty_rows, sheet=grid.sheet)
    lines = ([str(cell) for cell in row if not is_blank(cell)] for row in (*layout.titles, *layout.footnotes))
    table.captions = [" ".join(line) for line in lines if line]
    log.warnings += factor_cautions(table.captions)
    cells = [
        [row[at] for row in layout.body] if columns is None or at in columns else [] for at in range(len(layout.header))
    ]
    headers = [header_text(cell) for cell in layout.header]
    units = [unit_text(cell) for cell in layout.units]
    return RawTable(table, grid, vocabulary, headers, units, cells)


def _from_frame(frame: pd.DataFrame, vocabulary: Vocabulary) -> RawTable:
    if frame.empty:
        raise InputError(tr("The DataFrame is empty."))
    labelled = pd.api.types.is_integer_dtype(frame.index)
    table = Table(tr("The DataFrame"), np.asarray(frame.index) if labelled else np.arange(len(frame)), Log())
    cells = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
    headers = [header_text(str(header)) for header in frame.columns]
    units = [frame.attrs.get(UNITS, {}).get(header, "") for header in frame.columns]
    if not vocabulary.has_numbered_headers(headers):
        vocabulary = vocabulary.by_position()
    return RawTable(table, Grid(table.source, []), vocabulary, headers, units, cells)


def stacked(grid: Grid, vocabulary: Vocabulary, header: int | None) -> list[Grid]:
    """Cut above each further header, and above the titles that lead to it."""
    if header is None:
        return [grid]
    rows, first = grid.rows, grid.rows[header]
    numeric = vocabulary.numeric_columns(first)
    if not numeric:
        return [grid]
    cuts, probe = [0], numeric[0]
    for at in range(header + 1, len(rows)):
        cell = cell_at(rows[at], probe)
        if type(cell) is not str or cell.lstrip("-")[:1].isdigit():
            continue
        if cell and not is_number(cell) and (rows[at] == first or vocabulary.score_row(rows[at]) >= 2):
            top = at
            while top > header and not holds_data(rows[top - 1], numeric):
                top -= 1
            if top > header:
                cuts.append(top)
                header = at
    if len(cuts) == 1:
        return [grid]
    return [replace(grid, rows=rows[a:b], offset=a) for a, b in zip(cuts, [*cuts[1:], len(rows)], strict=True)]


def side_by_side(layout: Layout, vocabulary: Vocabulary) -> list[range]:
    """The columns of each table, where the same run of headers comes again. Otherwise nothing."""
    if vocabulary.numeric_positions:
        return []
    claims = {
        at: claim
        for at, (header, unit) in enumerate(zip(layout.header, layout.units, strict=True))
        if (claim := choose_claim(vocabulary.claims_at(at, header), "" if is_blank(unit) else str(unit).strip("[]() ")))
        and claim.field.unit is not None
        and any(not is_blank(row[at]) for row in layout.body)
    }
    groups: list[dict[str, int]] = [{}]
    for at, claim in claims.items():
        if claim.field.name in groups[-1]:
            groups.append({})
        groups[-1][claim.field.name] = at
    units = [{vocabulary.fields[name].unit for name in group} - {""} for group in groups]
    if len(groups) < 2 or min(map(len, groups)) < 2 or any(each != units[0] for each in units):
        return []
    ends = [max(group.values()) + 1 for group in groups[:-1]]
    return [range(a, b) for a, b in zip([0, *ends], [*ends, len(layout.header)], strict=True)]


def title_over(titles: list[Row], columns: range) -> str:
    """The nearest line of words over these columns."""
    for row in reversed(titles):
        cells = [f"{c:g}" if isinstance(c, float) else str(c).strip() for c in row[columns.start : columns.stop]]
        cells = list(dict.fromkeys(filter(None, cells)))
        if any(not find_unit(cell) for cell in cells):
            return " ".join(" ".join(cells).split())
    return ""


def column_span(layout: Layout, columns: range) -> str:
    used = [at for at in columns if not is_blank(layout.header[at])]
    return f"columns {column_letter(used[0])} to {column_letter(used[-1])}"
