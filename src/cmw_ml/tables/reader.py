"""The one way in for a table, from a file or from a DataFrame."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.tables.columns import fill_columns
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.headers import Field, Vocabulary
from cmw_ml.tables.layout import find_layout
from cmw_ml.tables.limits import read_bytes
from cmw_ml.tables.table import Log, Table
from cmw_ml.tables.textfile import read_text_grid
from cmw_ml.tables.workbook import is_workbook, read_workbook_grid

_DECIMAL_MARKS = {None: None, ".": ".", ",": ",", "point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """What a file cannot say for itself. `columns` maps a header to `name`, `name [unit]` or `ignore`."""

    sheet: str | int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None

    @property
    def decimal_mark(self) -> str | None:
        if self.decimal not in _DECIMAL_MARKS:
            raise InputError(f'decimal is {self.decimal!r}; it must be "point" or "comma".')
        return _DECIMAL_MARKS[self.decimal]


def read_table(source: PathLike | pd.DataFrame, fields: Sequence[Field], options: ReadOptions) -> Table:
    """Read the known columns. Faults of single cells and columns are left in the table's log, so that
    the caller can add its own before `Table.raise_problems` reports them all."""
    vocabulary = Vocabulary(fields, options.columns)
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, vocabulary, options)
    content = read_bytes(source)
    if is_workbook(content):
        grid = read_workbook_grid(content, str(source), options.sheet, vocabulary.score)
    elif options.sheet is not None:
        raise InputError(f"{source}: a text file has no sheets. Leave the sheet out.")
    else:
        grid = read_text_grid(content, str(source), options.encoding, vocabulary.score)
    log = Log(notes=grid.notes)
    layout = find_layout(grid, vocabulary, log)
    table = Table(grid.source, np.array(layout.row_numbers), log, empty_rows=layout.empty_rows)
    cells = [[row[at] for row in layout.body] for at in range(len(layout.header))]
    fill_columns(table, grid, vocabulary, layout.header, layout.units, cells, options.decimal_mark)
    return table


def _from_frame(frame: pd.DataFrame, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    if frame.empty:
        raise InputError("The DataFrame is empty.")
    labelled = pd.api.types.is_integer_dtype(frame.index)
    table = Table("The DataFrame", np.asarray(frame.index) if labelled else np.arange(len(frame)), Log())
    cells = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
    headers = [str(header) for header in frame.columns]
    fill_columns(table, Grid(table.source, []), vocabulary, headers, [""] * len(cells), cells, options.decimal_mark)
    return table
