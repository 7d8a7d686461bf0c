"""A house's sheet as the page lays it out for editing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cmw_ml.errors import Problem
from cmw_ml.house.inputs import fields
from cmw_ml.house.inputs.setting_rows import read_setting_table, setting_named
from cmw_ml.house.settings import SETTINGS
from cmw_ml.house.sheets import header_row
from cmw_ml.spectra import PARAMETERS
from cmw_ml.tables.grid import Grid

ROWS_AT_ONCE = 100
_CHOICES = {fields.SPECTRUM: tuple(PARAMETERS)} | {
    name: each.choices for name, each in SETTINGS.items() if each.choices
}


@dataclass(frozen=True)
class Sheet:
    """`wanted` is the position of a row that must be on show."""

    name: str
    rows: list[list[str]]
    wanted: int = 0

    @cached_property
    def header(self) -> int:
        """The position of the header row. The row over it, if it has several cells, explains each column."""
        return header_row(self.rows) or 0

    @property
    def help(self) -> list[str]:
        above = self.rows[self.header - 1] if self.header else []
        return above if sum(map(bool, above)) > 1 else []

    @property
    def titles(self) -> list[str]:
        return [" ".join(filter(None, row)) for row in self.rows[: self.header - bool(self.help)] if any(row)]

    @property
    def widths(self) -> list[int]:
        """In letters."""
        return [min(max(4, *map(len, cells)), 80) for cells in zip(*self.rows[self.header :], strict=True)]

    @property
    def pages(self) -> list[range]:
        body = range(self.header + 1, len(self.rows))
        return [body[at : at + ROWS_AT_ONCE] for at in range(0, len(body), ROWS_AT_ONCE)] or [body]

    @property
    def page(self) -> range:
        return next((page for page in self.pages if self.wanted < page.stop), self.pages[-1])

    @property
    def choices(self) -> dict[tuple[int, int], Sequence[str]]:
        """By row and column: the values that a setting with fixed choices may have."""
        if fields.role_of(self.name) != fields.SETTINGS or not self.rows:
            return {}
        table = read_setting_table(Grid(self.name, [list(row) for row in self.rows]))
        named = zip(table.rows.tolist(), table.columns["setting"].values, strict=True)
        found = ((row - 1, setting_named(str(text), _CHOICES)) for row, text in named)
        return {(row, table.columns["value"].position or 0): _CHOICES[name] for row, name in found if name}


def cells_of(problem: Problem, sheets: Sequence[Sheet]) -> list[str]:
    """The ids of the cells that a problem is about: its header for a whole column, and its first for a whole row."""
    for at, sheet in enumerate(sheets):
        if sheet.name == problem.sheet and sheet.rows:
            headers = [" ".join(cell.split()) for cell in sheet.rows[sheet.header]]
            known = problem.column in headers
            column = headers.index(problem.column or "") if known else 0
            rows = [row - 1 for row in problem.rows] or ([sheet.header] if known else [])
            return [f"cell-{at}-{row}-{column}" for row in dict.fromkeys(rows)]
    return []
