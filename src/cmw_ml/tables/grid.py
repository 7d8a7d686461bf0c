"""A sheet of raw cells and how a workbook shows them, before anything is known about its layout."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

NO_RESULT = "a formula with no result; open and save the workbook"  # It stands in such a cell.
Cell = tuple[int, int]
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|[eE][+-]|([^\d#?.,@()+\-])')


@dataclass(frozen=True)
class Shown:
    """How a cell's format shows its number: the value times `scale`, and then `text`.

    A true percentage stores a fraction.
    """

    text: str = ""
    scale: float = 1.0
    percent: bool = False


@dataclass
class Looks:
    """What a workbook says of its cells besides their values: errors, merges, hidden rows and formats.

    Places are (row, column) from 0. Formats can be slow to read, so `formats` is a function, called when needed.
    """

    unread: dict[Cell, str] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    formats: Callable[[], dict[Cell, Shown]] = dict

    def percent_rows(self, column: int) -> set[int]:
        """Return the row numbers at which a column, counted from 0, shows 1.2 % and stores 0.012."""
        return {row + 1 for (row, at), look in self.formats().items() if at == column and look.percent}


def shown(code: str) -> Shown | None:
    """Return what an Excel format adds to a number, or None if it adds nothing.

    >>> shown('0.00 "tf"').text, shown('#,##0.0, "kN"').scale, shown("0.0%").percent, shown("0.00E+00")
    ('tf', 0.001, True, None)
    """
    match = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)
    section = match[0] if match else ""
    bare = re.sub(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].', "", section)
    if "%" in bare:
        return Shown(percent=True)
    if not re.search(r"[0#?]|general", bare, re.IGNORECASE):
        return None
    literals = _LITERAL.findall(re.sub("(?i)general", "0", section))
    text = "".join("".join(parts) for parts in literals).strip()
    if not re.search(r"[^\W\d]|%", text):
        return None
    # Each comma after the last digit divides the number by a thousand.
    commas = re.search(r"[0#?](,+)(?![,0#?])", bare)
    scale = 1000.0 ** -len(commas[1]) if commas else 1.0
    return Shown(text, scale)


Row = list[Any]
HEADER_SEARCH_ROWS = 100


@dataclass
class Grid:
    """The raw cells of a sheet or a text file.

    `rows[0]` is the spreadsheet's row `offset` + 1. `delimiter` is None for a workbook.
    """

    source: str
    rows: list[Row]
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    #: Row numbers at which a column (from 0) is formatted as a percentage. Slow, so asked on need.
    percent_rows: Callable[[int], set[int]] = lambda column: set()
    warnings: list[str] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)
    sheet: str | None = None
    sheet_names: tuple[str, ...] = ()
    offset: int = 0


def is_blank(cell: Any) -> bool:
    """Return whether a cell is None or holds only white space."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def column_letter(index: int) -> str:
    """Return a spreadsheet's letters for a column, counted from 0.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    prefix = column_letter(index // 26 - 1) if index >= 26 else ""
    return prefix + chr(ord("A") + index % 26)
