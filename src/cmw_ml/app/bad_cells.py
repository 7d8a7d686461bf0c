"""The rows of an uploaded table that are at fault, as the file has them."""

from collections.abc import Mapping, Sequence
from typing import Any

from cmw_ml.errors import Problem
from cmw_ml.tables.grid import is_blank
from cmw_ml.tables.positions import cell_at

_MOST_ROWS = 12


def bad_cells(
    rows: Sequence[list[Any]], places: Mapping[str, int], problems: Sequence[Problem]
) -> dict[int, list[tuple[str, str]]]:
    """By row number: each cell's text, and its remedy if it has one. `places` has each header's position, from 1."""
    remedies = {(row, problem.column): problem.sentence for problem in problems for row in problem.rows}
    numbers = sorted({row for row, header in remedies if header in places and 0 < row <= len(rows)})
    return {
        row: [(_text(cell_at(rows[row - 1], at - 1)), remedies.get((row, name), "")) for name, at in places.items()]
        for row in numbers[:_MOST_ROWS]
    }


def _text(cell: Any) -> str:
    return "" if is_blank(cell) else (f"{cell:.12g}" if isinstance(cell, float) else str(cell))[:60]
