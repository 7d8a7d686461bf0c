"""What calamine does not tell about the cells of an xlsx file. openpyxl does, slowly, so it is asked on need."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

#: In a sheet's XML: an error value, or a formula with no stored result.
UNREAD_CELL = re.compile(rb"""\bt=["']e["']|</f>\s*(?:<v\s*/>|<v></v>|</c>)""")


def _cells(content: bytes, sheet: str, values: bool = True, column: int | None = None) -> Iterator[Any]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        page = load_workbook(io.BytesIO(content), read_only=True, data_only=values)[sheet]
        page.reset_dimensions()
        for row in page.iter_rows(min_col=column, max_col=column):
            yield from row


def percent_rows(content: bytes, sheet: str, column: int) -> set[int]:
    """The rows at which a column, counted from 0, shows 1.2 % and stores 0.012."""
    return {
        cell.row
        for cell in _cells(content, sheet, column=column + 1)
        if cell.value is not None and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
    }


def unread_cells(content: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """Errors and uncalculated formulas, which calamine shows as empty, by row and column from 0."""
    found = {}
    for stored, written in zip(_cells(content, sheet), _cells(content, sheet, values=False), strict=True):
        if stored.data_type == "e":
            found[stored.row - 1, stored.column - 1] = str(stored.value)
        elif written.data_type == "f" and stored.value is None and stored.data_type == "n":
            found[written.row - 1, written.column - 1] = "a formula with no result; open and save the workbook"
    return found
