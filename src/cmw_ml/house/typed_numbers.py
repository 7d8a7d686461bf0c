"""Cells such as 2,850 in sheets that are edited as text, where the other cells' marks are not the typist's."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cmw_ml.house.inputs.fields import SETTINGS, STOREY_FIELDS, WALL_FIELDS, role_of
from cmw_ml.house.inputs.sources import decimal_marks, open_sheets
from cmw_ml.spectra.table_files import SPECTRUM_FIELDS
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS
from cmw_ml.tables.headers import Vocabulary
from cmw_ml.tables.units import find_unit
from cmw_ml.walls.vocabulary import wall_fields

Rows = Sequence[Sequence[Any]]
_THOUSANDS_OR_NOT = re.compile(r"(\s*[-+]?[1-9]\d{0,2}([.,])\d{3})(\s*[^\d\s.,].*|\s*)")


def ambiguous(cell: Any) -> re.Match[str] | None:
    """The number, its mark and its unit, if the mark may be for decimals or for thousands."""
    match = _THOUSANDS_OR_NOT.fullmatch(cell) if isinstance(cell, str) else None
    return match if match and (not match[3].strip() or find_unit(match[3])) else None


def marks_by_sheet(sheets: Mapping[str, Rows]) -> dict[str, set[str]]:
    """The decimal marks that each sheet's cells prove, or else those of all sheets."""
    grids = open_sheets(sheets)
    common = decimal_marks(grids.values())
    return {name: decimal_marks([grid]) or common for name, grid in grids.items()}


def doubtful_cells(sheets: Mapping[str, Rows]) -> Iterator[tuple[str, int, int, re.Match[str]]]:
    """The sheet, row, column and parts of each `ambiguous` number whose mark is not the sheet's one decimal mark."""
    vocabulary = Vocabulary((*WALL_FIELDS, *wall_fields(), *STOREY_FIELDS, *SPECTRUM_FIELDS))
    for name, marks in marks_by_sheet(sheets).items():
        if not (role := role_of(name)) or not (rows := [list(row) for row in sheets[name]]):
            continue
        header = rows[0] if role == SETTINGS else max(rows[:HEADER_SEARCH_ROWS], key=vocabulary.score_row)
        numeric = range(len(header)) if role == SETTINGS else vocabulary.numeric_columns(header)
        for at, row in enumerate(rows):
            for column in numeric:
                if column < len(row) and (match := ambiguous(row[column])) and marks != {match[2]}:
                    yield name, at, column, match
