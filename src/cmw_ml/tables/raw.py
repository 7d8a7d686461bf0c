"""A table's cells under their headers, before any of them is read as a number."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cmw_ml.tables.columns import cell_text, fill_columns
from cmw_ml.tables.grid import Grid, is_blank
from cmw_ml.tables.headers import Claim, Vocabulary, choose_claim
from cmw_ml.tables.numbers import is_number, unit_in_cell
from cmw_ml.tables.table import Table
from cmw_ml.tables.units import find_unit


@dataclass
class RawTable:
    """A reader may look at the cells, blank some, drop rows and change the vocabulary, and then `read` them once.

    Attributes:
        table: It has the row numbers and the log, and no columns yet.
        grid: The sheet that the cells come from.
        vocabulary: What the headers mean.
        headers, units, cells: One entry for each column.
    """

    table: Table
    grid: Grid
    vocabulary: Vocabulary
    headers: list[str]
    units: list[str]
    cells: list[list[Any]]

    def claims(self) -> dict[int, Claim]:
        """Return, by position, the meaning of each column that would be read."""
        by_field: dict[str, dict[int, Claim]] = {}
        for position, header in enumerate(self.headers):
            claim = choose_claim(self.vocabulary.claims_at(position, header), self.units[position])
            if claim and not all(map(is_blank, self.cells[position])):
                by_field.setdefault(claim.field.name, {})[position] = claim
        chosen = {at: claim for rivals in by_field.values() for at, claim in self.vocabulary.plainest(rivals).items()}
        return dict(sorted(chosen.items()))

    def position_of(self, name: str) -> int | None:
        """Return the position of the first column that would be read as this field, if there is one."""
        return next((position for position, claim in self.claims().items() if claim.field.name == name), None)

    def texts(self, position: int) -> list[str]:
        """Return a column's cells as text."""
        return [cell_text(cell).strip() for cell in self.cells[position]]

    def typed_unit(self, position: int, claim: Claim) -> str:
        """Return the unit that a column's header states, or else the one that all its numbers show."""
        if claim.unit:
            return claim.unit
        formats = self.grid.looks.formats()
        shown = set()
        for row, cell in zip(self.table.rows.tolist(), self.cells[position], strict=True):
            if not is_number(cell):
                continue
            look = formats.get((row - 1, position))
            unit = unit_in_cell(cell)
            if unit is None and look is not None:
                unit = find_unit("%" if look.percent else look.text)
            if unit is None:
                return ""
            shown.add(unit.symbol)
        return min(shown, default="")

    def keep_rows(self, mask: NDArray[np.bool_]) -> None:
        """Drop the rows that are not in the mask."""
        self.table.rows = self.table.rows[mask]
        self.cells = [list(compress(column, mask)) for column in self.cells]

    def use(self, vocabulary: Vocabulary) -> None:
        """Change the vocabulary, and drop what was logged about the columns that the new one does not know."""
        known_before = self.claims()
        self.vocabulary = vocabulary.by_position() if self.vocabulary.positions else vocabulary
        for position in known_before.keys() - self.claims().keys():
            self.table.forget_header(self.headers[position])

    def read(self, decimal: str | None) -> Table:
        """Read the known columns. Faults are left in the table's log."""
        fill_columns(self.table, self.grid, self.vocabulary, self.headers, self.units, self.cells, decimal)
        return self.table


def without_numbers(columns: Sequence[Sequence[Any]]) -> NDArray[np.bool_]:
    """Return the rows that have no number in any of these columns."""
    return np.array([not any(map(is_number, row)) for row in zip(*columns, strict=True)], dtype=bool)
