"""A table as it was understood, with everything that was noticed on the way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from cmw_ml.errors import InputError, Problem
from cmw_ml.language import tr
from cmw_ml.phrases import count, quoted, row_list

ROWS_IN_FULL = 10


class Topic(Enum):
    """The lines of a log that a caller picks out, with `topic_of`."""

    HINT = auto()  # What an unknown header may mean.
    UNUSED = auto()  # The columns that were not read.
    NO_UNIT = auto()  # A column is taken in its field's own unit.
    DEFAULT = auto()  # A blank is given its usual value.
    CHANGE = auto()  # The numbers are not simply those under a header: converted, joined or passed over.


@dataclass
class Log:
    """Notes say what was done, remarks what was assumed or passed over, warnings what to look at, and
    problems what stops the reading."""

    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


@dataclass
class Column:
    """`values` are in the field's own unit: as written, times `factor`. `unit` is None where none was stated."""

    header: str
    values: np.ndarray
    faulty: NDArray[np.bool_]
    unit: str | None = None
    factor: float = 1.0
    position: int | None = None


@dataclass
class Table:
    """`part` tells a table from the others in its file, and `title` is the line of words over it."""

    source: str
    rows: NDArray[np.int64]
    log: Log
    columns: dict[str, Column] = field(default_factory=dict)
    unknown_headers: list[str] = field(default_factory=list)
    empty_rows: int = 0
    #: By field: the unknown headers that could be it, and the headers that name it but lost to a plainer one.
    candidates: dict[str, list[str]] = field(default_factory=dict)
    passed_over: dict[str, list[str]] = field(default_factory=dict)
    part: str = ""
    title: str = ""
    #: Whether it stands under another table, below a header of its own.
    follows: bool = False
    sheet: str | None = None
    #: Every line of words over it or under it.
    captions: list[str] = field(default_factory=list)

    def where(self, positions: Sequence[int] | np.ndarray, most: int = 200) -> str:
        """The spreadsheet's own row numbers for positions in, or a mask over, the table."""
        return row_list(self.rows[positions].tolist(), most)

    def describe(self, name: str, mask: NDArray[np.bool_], sentence: Callable[[int], str]) -> list[str]:
        """A line for each of the first cells in the mask, and one that lists the rest."""
        header = self.columns[name].header if name in self.columns else name
        positions = np.flatnonzero(mask)
        lines: list[str] = [self.at_cell(int(self.rows[at]), header, sentence(at)) for at in positions[:ROWS_IN_FULL]]
        if len(rest := positions[ROWS_IN_FULL:]):
            text = tr("column {column}: likewise in {rows}.", column=quoted(header), rows=self.where(rest))
            lines.append(Problem(text, self.sheet, None, header, self.rows[rest].tolist()))
        return lines

    def at_cell(self, row: int, header: str, sentence: str) -> Problem:
        text = tr("row {row}, column {column}: {sentence}", row=row, column=quoted(header), sentence=sentence)
        return Problem(text, self.sheet, row, header, sentence=sentence)

    def at_column(self, header: str, text: str) -> Problem:
        """`text` starts by naming the column."""
        return Problem(text, self.sheet, None, header)

    def placed(self, line: str) -> Problem:
        """A line of the log with its place, which is the sheet alone if it has none of its own."""
        return line if isinstance(line, Problem) else Problem(line, self.sheet)

    def summarise(self, name: str, mask: NDArray[np.bool_], sentence: Callable[[int], str]) -> list[str]:
        """One line for a whole column: its first cell in the mask, then the rows of the others."""
        rest = mask & (mask.cumsum() > 1)
        lines = self.describe(name, mask & ~rest, sentence)
        return [lines[0] + " " + tr("Likewise in {rows}.", rows=self.where(rest))] if rest.any() else lines

    def forget(self, name: str) -> None:
        """Drop a column that turns out not to be needed, with whatever was logged about it."""
        if column := self.columns.pop(name, None):
            for lines in (self.log.notes, self.log.remarks, self.log.warnings, self.log.problems):
                lines[:] = [line for line in lines if quoted(column.header) not in line]

    def raise_problems(self) -> None:
        if problems := self.log.problems:
            lines = "".join(f"\n  - {problem}" for problem in problems)
            title = tr("{source} has {problems}:", source=self.source, problems=count(len(problems), "problem"))
            raise InputError(title + lines, problems=map(self.placed, problems))
