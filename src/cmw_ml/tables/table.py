"""A table as it was understood, with everything that was noticed on the way."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cmw_ml.errors import Fix, InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.message import Message, joined
from cmw_ml.messages.phrases import count, quoted, row_list

ROWS_IN_FULL = 10


@dataclass
class Column:
    """One column of a table, after it was read.

    `values` are in the field's own unit: as written, times `factor`. `unit` is None where none was stated.

    A column `is_dimensionless` if it says so, as with [-] or [fraction].
    """

    header: str
    values: np.ndarray
    faulty: NDArray[np.bool_]
    unit: str | None = None
    factor: float = 1.0
    position: int | None = None
    is_dimensionless: bool = False


@dataclass(frozen=True)
class Omission:
    """A row that was left out, or a cell that was taken as missing.

    Attributes:
        kind: `left_out` or `unreadable`.
        row: The spreadsheet's own row number.
        column: The header of the cell, or of the column for which the row was left out.
        note: The reason.
    """

    kind: str
    row: int
    column: str
    note: str


@dataclass
class Table:
    """The columns that were read from a table, with the messages about them.

    `part` tells a table from the others in its file, and `title` is the line of text above it.
    """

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
    #: By field, where several columns mean one `repeatable` field: all of them.
    repeats: dict[str, list[Column]] = field(default_factory=dict)
    #: By name: how the cells that the file leaves blank, or a column that it lacks, were worked out.
    recipes: dict[str, str] = field(default_factory=dict)
    #: By name: the values that were refused as impossible, and that no other unit explains.
    refused: dict[str, np.ndarray] = field(default_factory=dict)
    omissions: list[Omission] = field(default_factory=list)
    fixes: list[Fix] = field(default_factory=list)
    #: If there are problems: a sentence on their likely cause, which leads them, and sentences that follow them.
    likely_cause: str = ""
    advice: list[str] = field(default_factory=list)
    #: The headers that chose or grouped the rows. They have a use, even if they name no field.
    used_headers: set[str] = field(default_factory=set)

    def where(self, positions: Sequence[int] | np.ndarray, most: int = 200) -> str:
        """Return the spreadsheet's own row numbers as text, for positions in the table or a mask over it."""
        return row_list(self.rows[positions].tolist(), most)

    def describe(self, name: str, mask: NDArray[np.bool_], sentence: Callable[[int], str]) -> list[Message]:
        """Return a message for each of the first cells in the mask, and one that lists the rows of the rest."""
        header = self.header(name)
        positions = np.flatnonzero(mask)
        lines = [self.at_cell(int(self.rows[at]), header, sentence(at)) for at in positions[:ROWS_IN_FULL]]
        rest = positions[ROWS_IN_FULL:]
        if len(rest):
            text = tr("column {column}: likewise in {rows}.", column=self._named(header), rows=self.where(rest))
            rows = self.rows[rest].tolist()
            first = lines[0]
            lines.append(Message(text, self.sheet, None, header, rows, topic=first.topic, severity=first.severity))
        return lines

    def header(self, name: str) -> str:
        """Return the file's header for a field, or the field's name if the table has no such column."""
        return self.columns[name].header if name in self.columns else name

    def _named(self, header: str) -> str:
        """Return a header in quotes. A column that is not in the file is ours, so the page shows its label."""
        if any(column.header == header and column.position is not None for column in self.columns.values()):
            return quoted(header)
        return Message('[["{name}"|“{name}”]]', values={"name": quoted(header)[1:-1]})

    def at_cell(self, row: int, header: str, sentence: str) -> Message:
        """Return a message about one cell: its row and column, then the sentence."""
        text = tr("row {row}, column {column}: {sentence}", row=row, column=self._named(header), sentence=sentence)
        finding = Message(sentence)
        return Message(text, self.sheet, row, header, sentence=sentence, topic=finding.topic, severity=finding.severity)

    def at_column(self, header: str, text: str) -> Message:
        """Return a message about a whole column. `text` starts by naming the column."""
        return Message(text, self.sheet, None, header)

    def summarise(self, name: str, mask: NDArray[np.bool_], sentence: Callable[[int], str]) -> list[Message]:
        """Return one message for a whole column: its first cell in the mask, then the rows of the others."""
        rest = mask & (mask.cumsum() > 1)
        lines = self.describe(name, mask & ~rest, sentence)
        if not rest.any():
            return lines
        first = lines[0]
        text = joined([first, tr("Likewise in {rows}.", rows=self.where(rest))])
        return [Message(text, self.sheet, first.row, first.column, self.rows[mask].tolist(), first.sentence)]

    def forget(self, name: str) -> None:
        """Drop a column that turns out not to be needed, with whatever was logged about it."""
        column = self.columns.pop(name, None)
        if column is not None:
            for each in self.repeats.pop(name, [column]):
                self.forget_header(each.header)

    def forget_header(self, header: str) -> None:
        """Drop whatever was logged about the column with this header."""
        for messages in self.log:
            messages.discard(about(header, messages))
        self.fixes = [fix for fix in self.fixes if fix.column != header]
        self.omissions = [each for each in self.omissions if each.column != header or each.kind == "left_out"]

    def leave_out(self, mask: NDArray[np.bool_], header: str, note: str) -> None:
        """Record that the rows in the mask are left out, and why."""
        self.omissions += [Omission("left_out", row, header, note) for row in self.rows[mask].tolist()]

    def raise_problems(self) -> None:
        """Raise one `InputError` that lists every problem in the log, if there are any."""
        problems = self.log.problems
        if not problems:
            return
        title = tr("{source} has {problems}:", source=self.source, problems=count(len(problems), "problem"))
        placed = [Message(problem, self.sheet) for problem in problems]
        problem_list = joined([title, *problems], "\n  - ")
        text = joined([self.likely_cause, problem_list, *self.advice], "\n")
        raise InputError(text, problems=placed, fixes=self.fixes, likely_cause=self.likely_cause, advice=self.advice)


def about(header: str, messages: Iterable[Message]) -> list[Message]:
    """Return the messages that have this column as their place, or as their value `column`."""
    return [each for each in messages if each.column == header or each.values.get("column") == quoted(header)]
