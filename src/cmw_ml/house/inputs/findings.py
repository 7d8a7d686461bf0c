"""What the reading of a house has noticed, over all its sheets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from cmw_ml.errors import InputError, Problem, topic_of
from cmw_ml.house.house import Assumption
from cmw_ml.language import tr
from cmw_ml.phrases import quoted, row_list
from cmw_ml.quantities import Floats, Mask, is_gap
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.table import Column, Table, Topic


class Sheet(Table):
    """A table in which a row of the spreadsheet may stand several times: once for each of its storeys."""

    @classmethod
    def of(cls, table: Table) -> "Sheet":
        return cls(**vars(table))

    def take(self, positions: np.ndarray) -> None:
        self.rows = self.rows[positions]
        self.columns = {
            name: replace(column, values=column.values[positions], faulty=column.faulty[positions])
            for name, column in self.columns.items()
        }

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name].values if name in self.columns else np.full(len(self.rows), np.nan)

    def blank(self, name: str) -> Mask:
        """Where the user left a value out. A faulty one has a message of its own."""
        return is_gap(self[name]) & ~(self.columns[name].faulty if name in self.columns else np.False_)

    def put(self, name: str, values: np.ndarray) -> None:
        self.columns.setdefault(name, Column(name, values, np.zeros(len(values), dtype=bool))).values = values

    def fill(self, name: str, values: Floats | float) -> Mask:
        """Put values in the blank cells, and say which those were."""
        filled = self.blank(name) & ~np.isnan(values)
        if filled.any():
            self.put(name, np.where(filled, values, self[name]))
        return filled

    def refuse(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        self.log.problems += self.describe(name, mask, (lambda at: sentence) if isinstance(sentence, str) else sentence)

    def reject(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        """Refuse numbers and blank them, so that nothing more is said of them."""
        if mask.any():
            self.refuse(name, mask, sentence)
            self.put(name, np.where(mask, np.nan, self[name]))
            self.columns[name].faulty = self.columns[name].faulty | mask

    def refuse_column(self, name: str, sentence: str) -> None:
        header = self.columns[name].header if name in self.columns else name
        text = tr("column {column}: {sentence}", column=quoted(header), sentence=sentence)
        self.log.problems.append(Problem(text, self.sheet, None, header, sentence=sentence))
        self.put(name, np.full(len(self.rows), np.nan))
        self.columns[name].faulty = np.ones(len(self.rows), dtype=bool)

    def caution(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        self.log.warnings += self.summarise(
            name, mask, (lambda at: sentence) if isinstance(sentence, str) else sentence
        )

    def where(self, positions: Sequence[int] | np.ndarray, most: int = 12) -> str:
        return row_list(np.unique(self.rows[positions]).tolist(), most)

    def describe(self, name: str, mask: Mask, sentence: Callable[[int], str]) -> list[str]:
        return super().describe(name, self._once(mask), sentence)

    def summarise(self, name: str, mask: Mask, sentence: Callable[[int], str]) -> list[str]:
        return super().summarise(name, self._once(mask), sentence)

    def _once(self, mask: Mask) -> Mask:
        positions, first = np.flatnonzero(mask), np.zeros(len(mask), dtype=bool)
        first[positions[np.unique(self.rows[positions], return_index=True)[1]]] = True
        return first


@dataclass
class Findings:
    """`problems` are those that stop a whole sheet from being read. The others are in each table's log."""

    name: str
    tables: list[Table] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)

    def adopt(self, table: Table) -> Sheet:
        self.tables.append(sheet := Sheet.of(table))
        if table.unknown_headers:  # A misspelt optional column would otherwise go unnoticed.
            unused = [line for line in table.log.remarks if topic_of(line) is Topic.UNUSED]
            table.log.remarks[:] = [line for line in table.log.remarks if line not in unused]
            hinted = " ".join(table.log.warnings)
            if rest := [quoted(header) for header in table.unknown_headers if quoted(header) not in hinted]:
                table.log.warnings.append(tr("These columns are not used: {columns}.", columns=", ".join(rest[:30])))
        return sheet

    def assume(self, text: str) -> None:
        self.assumptions.append(Assumption(text))

    def attempt(self, grid: Grid | None, read: Callable[[Grid], Table]) -> Sheet | None:
        """Read a sheet. If it has no table, the other sheets are still checked."""
        if grid is None:
            return None
        try:
            return self.adopt(read(grid))
        except InputError as error:
            self.problems.append(Problem(str(error), grid.sheet))
            return None

    def lines(self, *kinds: str) -> tuple[str, ...]:
        found = [f"{t.source}: {line}" for kind in kinds for t in self.tables for line in getattr(t.log, kind)]
        return tuple(dict.fromkeys(found))

    def raise_problems(self) -> None:
        problems = list(self.problems)
        for table in self.tables:
            hints = [line for line in table.log.warnings if topic_of(line) is Topic.HINT] if table.log.problems else []
            for line in map(table.placed, dict.fromkeys([*table.log.problems, *hints])):
                text = f"{table.source}{', ' if line.column else ': '}{line}"
                problems.append(Problem(text, table.sheet, line.row, line.column, line.rows, line.sentence))
        if problems:
            title = (
                tr("{name} has 1 problem:", name=self.name)
                if len(problems) == 1
                else tr("{name} has {number} problems:", name=self.name, number=len(problems))
            )
            raise InputError(title + "".join(f"\n  - {problem}" for problem in problems), problems=problems)
