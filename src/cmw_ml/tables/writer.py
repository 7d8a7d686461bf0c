"""Tables out, as CSV or xlsx, with text that stays text and numbers that read back the same."""

import io
import re
import uuid
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, write_bytes
from cmw_ml.messages.language import tr
from cmw_ml.tables.textfile import escape

_XLSX_ROWS = 1_048_575
_OTHER_SEPARATOR = re.compile(r"[;\t|\r]")


def to_csv(frame: pd.DataFrame, identifiers: Collection[str] = ()) -> str:
    """Return a table as CSV text.

    Text is also quoted where a spreadsheet set to another separator would split it, and might run a part as a formula.

    `identifiers` are columns that hold only the program's own words, such as +X, which get no apostrophe.
    """
    # The csv module cannot be told to quote one cell, but it quotes any that holds a comma.
    mark = f",{uuid.uuid4().hex}"

    def guarded(text: str) -> str:
        return escape(text) + (mark if _OTHER_SEPARATOR.search(text) else "")

    safe = frame.rename(columns=lambda header: guarded(str(header)))
    for header in safe.select_dtypes(exclude=["number", "bool"]):
        if header not in identifiers:
            safe[header] = safe[header].map(lambda cell: guarded(cell) if isinstance(cell, str) else cell)
    return safe.to_csv(index=False, lineterminator="\n").replace(mark, "")


def csv_bytes(frame: pd.DataFrame, identifiers: Collection[str] = ()) -> bytes:
    """Return a table as CSV in UTF-8, with a byte-order mark unless it is all ASCII.

    Without the mark, Excel reads accents in the machine's own code page.
    """
    text = to_csv(frame, identifiers)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def table_format(path: PathLike) -> str:
    """Return ".csv" or ".xlsx", by the file's ending. Raise `InputError` for any other ending."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(tr("Cannot write {path}: end the name in .csv or .xlsx.", path=path))
    return suffix


def write_table(frame: pd.DataFrame, path: PathLike, identifiers: Collection[str] = ()) -> None:
    """Write CSV or xlsx, by the file's ending. `identifiers` are as in `to_csv`."""
    if table_format(path) == ".csv":
        write_bytes(path, csv_bytes(frame, identifiers))
    elif len(frame) > _XLSX_ROWS:
        raise InputError(f"Cannot write {path}: a sheet holds {_XLSX_ROWS:,} rows. Write CSV.")
    else:
        cells = frame.astype(object).where(frame.notna(), None)
        write_workbook(path, [list(frame.columns), *cells.itertuples(index=False)])


def write_workbook(
    path: PathLike, rows: Iterable[Sequence[Any]], header_row: int = 1, text_columns: Sequence[str] = ()
) -> None:
    """Write one sheet. `text_columns` are letters of columns in which a typed 007 is to stay 007."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font

    book = Workbook()
    sheet = book.active
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            is_infinite = value in (float("inf"), float("-inf"))
            cell = sheet.cell(number, column, str(value) if is_infinite else value)
            if isinstance(cell.value, str):
                cell.data_type = "s"  # openpyxl would take "=A1" for a formula.
            if number < header_row:
                cell.alignment = Alignment(wrap_text=True, vertical="top")
                cell.font = Font(italic=True)
            elif number == header_row:
                cell.font = Font(bold=True)
                sheet.column_dimensions[cell.column_letter].width = max(16, len(str(value)) + 3)
    for letter in text_columns:
        sheet.column_dimensions[letter].number_format = "@"
    sheet.freeze_panes = f"B{header_row + 1}"
    content = io.BytesIO()
    book.save(content)
    write_bytes(path, content.getvalue())
