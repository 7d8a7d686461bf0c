"""A sheet of raw cells, before anything is known about its layout."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from cmw_ml.tables.formats import Marks

Row = list[Any]
HEADER_SEARCH_ROWS = 100


@dataclass
class Grid:
    """`rows[0]` is the spreadsheet's row `offset` + 1. `delimiter` is None for a workbook."""

    source: str
    rows: list[Row]
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    #: Row numbers at which a column (from 0) is formatted as a percentage. Slow, so asked on need.
    percent_rows: Callable[[int], set[int]] = lambda column: set()
    warnings: list[str] = field(default_factory=list)
    marks: Marks = field(default_factory=Marks)
    sheet: str | None = None
    sheet_names: tuple[str, ...] = ()
    offset: int = 0


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def column_letter(index: int) -> str:
    """
    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
