"""A table for a person at a terminal. No number is cut, and no column goes without a word."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import pandas as pd
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from cmw_ml.messages.phrases import listing
from cmw_ml.reporting.columns import cells, columns_of, holds_numbers, in_units, printable

WIDTH = 100
_LONG_TABLE, _ROWS_OF_A_LONG_TABLE = 200, 50
_PROSE = 40  # Text longer than this would crowd the numbers out.
_GAP = 2
_MOST_KEYS = 3


@dataclass(frozen=True)
class _Printed:
    label: str
    unit: str
    cells: list[str]
    numeric: bool

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def width(self) -> int:
        """The heading wraps between its words, to about three lines."""
        return max(*map(cell_len, [*self.heading.split(), *self.cells]), cell_len(self.label) // 3 + 2)


def print_table(table: pd.DataFrame, units: str = "si", verbatim: Collection[str] = (), width: int = WIDTH) -> None:
    console = Console(width=min(width, WIDTH), height=25, color_system=None, force_jupyter=False)
    if table.empty:
        console.print(Text("The table has no rows."))
        return
    columns, remarks = _columns(table, units, verbatim)
    prose = [column for column in columns[1:] if column.width > _PROSE]
    if len(prose) > 2:
        blocks = _records(columns, console.width)
    else:
        footnotes: dict[str, str] = {}
        columns = [_footnoted(column, footnotes) if column in prose else column for column in columns]
        remarks = [*(f"{mark} {text}" for text, mark in footnotes.items()), *remarks]
        blocks = _arranged(columns, console.width)
    for at, block in enumerate([*blocks, *([Text("\n".join(remarks))] if remarks else [])]):
        if at:
            console.print()
        console.print(block)


def _columns(table: pd.DataFrame, units: str, verbatim: Collection[str]) -> tuple[list[_Printed], list[str]]:
    """The columns to print, and the lines that stand for the rest."""
    converted = in_units(table, units, verbatim)
    shown = converted[:_ROWS_OF_A_LONG_TABLE] if len(table) > _LONG_TABLE else converted
    columns: list[_Printed] = []
    blank, remarks = [], []
    for column in columns_of(table, units, verbatim):
        values, label = converted[column.name], printable(column.label)
        printed = _Printed(label, column.unit, cells(shown, column.name), holds_numbers(values))
        same = not printed.numeric and column.name != "unit" and values.nunique(dropna=False) == 1
        if (values.isna() | values.isin([""])).all():
            blank.append(label)
        elif same and len(table) > 1 and len(table.columns) > 1:
            remarks.append(f"{label} (every row): {printed.cells[0]}")
        elif same and columns and printed.width > _PROSE:
            remarks.append(f"{label}: {printed.cells[0]}")
        else:
            columns.append(printed)
    if blank:
        remarks.append(f"Blank throughout: {listing(blank)}.")
    if len(shown) < len(table):
        remarks.append(
            f"These are the first {len(shown)} of {len(table):,} rows. To get all, write a file or pipe the output."
        )
    return columns, remarks


def _footnoted(column: _Printed, marks: dict[str, str]) -> _Printed:
    return replace(column, cells=[text and marks.setdefault(text, f"[{len(marks) + 1}]") for text in column.cells])


def _fits(columns: Sequence[_Printed], width: int) -> bool:
    return sum(column.width + _GAP for column in columns) - _GAP <= width


def _arranged(columns: list[_Printed], width: int) -> list[Table]:
    """As it is, or on its side, or in parts, or a row at a time: the first that fits."""
    if not columns:
        return []
    if _fits(columns, width):
        return [_grid(columns)]
    first, *others = columns
    turned = [_Printed(first.heading, "", [column.heading for column in others], False)] + [
        _Printed(cell, "", [column.cells[row] for column in others], True) for row, cell in enumerate(first.cells)
    ]
    if len(first.cells) < len(columns) and _fits(turned, width):
        return [_grid(turned)]
    keys = _keys(columns)
    rest = [column for column in columns if not any(column is key for key in keys)]
    if not rest or not all(_fits([*keys, column], width) for column in rest):
        return _records(columns, width)
    parts = [list(keys)]
    for column in rest:
        if not _fits([*parts[-1], column], width):
            parts.append(list(keys))
        parts[-1].append(column)
    return [_grid(part) for part in parts]


def _keys(columns: list[_Printed]) -> list[_Printed]:
    """The first columns, as many as tell the rows apart, to repeat in each part of a table."""
    rows = len(columns[0].cells)
    for count in range(1, _MOST_KEYS + 1):
        if len(set(zip(*(column.cells for column in columns[:count]), strict=True))) == rows:
            return columns[:count]
    return [_Printed("Row", "", [str(row + 1) for row in range(rows)], True), columns[0]]


def _grid(columns: Sequence[_Printed]) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, _GAP - 1, 0, 0))
    for column in columns:
        heading = Text(f"{column.label}\n({column.unit})" if column.unit else column.label)
        grid.add_column(heading, justify="right" if column.numeric else "left", width=column.width, overflow="fold")
    for row in zip(*(column.cells for column in columns), strict=True):
        grid.add_row(*map(Text, row))
    return grid


def _records(columns: list[_Printed], width: int) -> list[Table]:
    """A block for each row, in which text may wrap."""
    longest = max(cell_len(column.heading) for column in columns)
    blocks = []
    for row in range(len(columns[0].cells)):
        block = Table.grid(padding=(0, _GAP, 0, 0))
        block.add_column(width=min(longest, width // 3), overflow="fold")
        block.add_column(overflow="fold")
        for column in columns:
            if column.cells[row]:
                block.add_row(Text(column.heading), Text(column.cells[row]))
        blocks.append(block)
    return blocks
