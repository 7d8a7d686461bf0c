"""What a workbook shows beside its values: number formats, errors, merged cells and hidden rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

NO_RESULT = "a formula with no result; open and save the workbook"  # It stands in such a cell.
Place = tuple[int, int]
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|[eE][+-]|([^\d#?.,@()+\-])')


@dataclass(frozen=True)
class Shown:
    """A cell shows its value times `scale`, and then `text`. A true percentage stores a fraction."""

    text: str = ""
    scale: float = 1.0
    percent: bool = False


@dataclass
class Marks:
    """Places are (row, column) from 0. Formats can be slow to read, so they are asked on need."""

    unread: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    formats: Callable[[], dict[Place, Shown]] = dict

    def percent_rows(self, column: int) -> set[int]:
        """The row numbers at which a column, counted from 0, shows 1.2 % and stores 0.012."""
        return {row + 1 for (row, at), look in self.formats().items() if at == column and look.percent}


def shown(code: str) -> Shown | None:
    """What an Excel format adds to a number, if anything.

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
    text = "".join("".join(parts) for parts in _LITERAL.findall(re.sub("(?i)general", "0", section))).strip()
    commas = re.search(r"[0#?](,+)(?![,0#?])", bare)
    return Shown(text, 1000.0 ** -len(commas[1]) if commas else 1.0) if re.search(r"[^\W\d]|%", text) else None
