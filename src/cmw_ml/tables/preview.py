"""A first look at a file, for someone who is about to say what its columns are."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.messages.log import Log
from cmw_ml.messages.message import Message
from cmw_ml.tables.grid import is_blank
from cmw_ml.tables.headers import Field, Vocabulary
from cmw_ml.tables.layout import find_layout
from cmw_ml.tables.positions import settle
from cmw_ml.tables.reader import ReadOptions, fill_table, read_grids

_ROWS_READ = 1000
_CELLS_SHOWN = 5
_FEW_VALUES = 12


@dataclass(frozen=True)
class PreviewColumn:
    """One column's header and first cells, and the field and the unit that it is read as.

    `position` counts from 1, as a column mapping does. `unit` is None where the file states none. `values` has the
    distinct values of a column that has only a few.
    """

    position: int
    header: str
    cells: tuple[str, ...]
    field: str | None
    unit: str | None
    values: tuple[str, ...] = ()


@dataclass(frozen=True)
class Preview:
    """How the columns of a file are understood.

    A text file has no `sheets`. `problems` are those of the first rows that would stop the reading. `row_count`
    counts the rows under the header, among the first thousand.
    """

    sheets: tuple[str, ...]
    sheet: str | None
    columns: tuple[PreviewColumn, ...]
    problems: tuple[str, ...] = ()
    row_count: int = 0


def preview(path: PathLike, fields: Sequence[Field], options: ReadOptions | None = None) -> Preview:
    """Return how each column is understood. Of several sheets, the first that holds a table is shown.

    Unknown or missing headers are no error here. A file that cannot be opened raises `InputError`.
    """
    options = options or ReadOptions()
    vocabulary = Vocabulary(fields, options.columns)
    log = Log()
    grid = read_grids(path, vocabulary, options)[0]
    grid = replace(grid, rows=grid.rows[:_ROWS_READ])
    vocabulary = settle(vocabulary, grid.rows, log)
    try:
        layout = find_layout(grid, vocabulary, log, guess=True)
    except InputError as error:
        return Preview(grid.sheet_names, grid.sheet, (), (Message(error),))
    table = fill_table(grid, layout, vocabulary, log, options)
    understood = {column.position: (name, column.unit) for name, column in table.columns.items()}
    columns = []
    for at, header in enumerate(layout.header):
        if is_blank(header) and all(is_blank(row[at]) for row in layout.body):
            continue
        shown_header = _text(header) if layout.has_header else ""
        first_cells = tuple(_text(row[at]) for row in layout.body[:_CELLS_SHOWN])
        name, unit = understood.get(at, (None, None))
        values = tuple(dict.fromkeys(_text(row[at]) for row in layout.body if not is_blank(row[at])))
        few_values = values if len(values) <= _FEW_VALUES else ()
        columns.append(PreviewColumn(at + 1, shown_header, first_cells, name, unit, few_values))
    return Preview(grid.sheet_names, grid.sheet, tuple(columns), tuple(log.problems), len(layout.body))


def _text(cell: object) -> str:
    text = f"{cell:.12g}" if isinstance(cell, float) else str(cell).strip()
    return text[:200]
