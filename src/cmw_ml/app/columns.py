"""An uploaded table's columns as they were understood, with lists from which to choose another meaning or unit."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from cmw_ml.app.state import Meaning, TableFile
from cmw_ml.app.visit import Visit
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message
from cmw_ml.tables.grid import is_blank
from cmw_ml.tables.headers import IGNORE, Field, Vocabulary
from cmw_ml.tables.positions import cell_at
from cmw_ml.tables.preview import Preview, PreviewColumn, preview
from cmw_ml.tables.reader import ReadOptions, read_grids, read_tables
from cmw_ml.tables.units import find_unit, units_like

File = TypeVar("File", bound=TableFile)
#: By position: the field that the reader takes a column for, and its unit if one is stated.
Understood = dict[int, tuple[str | None, str | None]]


@dataclass(frozen=True)
class Choice:
    """One column. `units` are those that its meaning may be in, and `default_unit` what stands if none is chosen."""

    column: PreviewColumn
    meaning: str
    unit: str = ""
    units: Sequence[str] = ()
    default_unit: str = ""
    lacks_unit: bool = False
    use: str = ""  # What a study does with a column that has none of our meanings.

    @property
    def unit_options(self) -> list[tuple[str, str]]:
        return [("", self.default_unit), *((unit, unit) for unit in self.units)]


class Columns:
    """The lists show what the reader does once it is given the user's choices.

    `labels` has the words for each field that they offer. A file of `curves` may hold several side by side, and no
    unit is assumed for it.
    """

    def __init__(
        self, visit: Visit, file: TableFile, fields: Sequence[Field], labels: Mapping[str, str], curves: bool = False
    ) -> None:
        self.visit, self.path, self.labels = visit, visit.store.uploads[file.upload], labels
        self._fields, self._file, self._curves = {field.name: field for field in fields}, file, curves
        self.preview, unaided = _look(self.path, tuple(fields), file.sheet or None, file.decimal, (), curves)
        mapping = {}
        for at, chosen in file.columns.items():
            is_offered = chosen.field in (*self._fields, IGNORE, "")  # Another target offers other meanings.
            if int(at) in unaided and is_offered and (chosen.field or chosen.unit):
                meaning = chosen.field or unaided[int(at)][0] or IGNORE
                mapping[at] = meaning + (f" [{chosen.unit}]" if chosen.unit in self._units(meaning) else "")
        #: The reading options that say what was chosen. The sheet on show is the one that is read.
        self.options: dict[str, Any] = {
            "sheet": self.preview.sheet,
            "decimal": file.decimal or None,
            "columns": mapping,
        }
        sheet = self.preview.sheet if mapping else file.sheet or None
        understood = _look(self.path, tuple(fields), sheet, file.decimal, tuple(mapping.items()), curves)[1]
        self.choices = [
            self._choice(each, *understood.get(each.position, (None, None))) for each in self.preview.columns
        ]

    def _units(self, meaning: str) -> list[str]:
        field = self._fields.get(meaning)
        return [] if field is None or field.unit is None else [unit.symbol or "-" for unit in units_like(field.unit)]

    def _choice(self, column: PreviewColumn, read_as: str | None, stated: str | None) -> Choice:
        at = str(column.position)
        meaning = self.options["columns"].get(at, "").partition(" [")[0] or read_as or IGNORE
        if not (units := self._units(meaning)):
            return Choice(column, meaning)
        if (unit := self._file.columns.get(at, Meaning()).unit) in units:
            return Choice(column, meaning, unit, units, tr("As the file shows"))
        if stated is not None:
            return Choice(column, meaning, "", units, tr("{unit} (file)", unit=stated or "-"))
        if self._curves:
            return Choice(column, meaning, "", units, tr("Not chosen"), lacks_unit=read_as is not None)
        own = self._fields[meaning].unit
        return Choice(column, meaning, "", units, tr("{unit} (assumed)", unit=own) if own else "-")

    @property
    def sheets(self) -> list[tuple[str, str]]:
        return [(name, name) for name in self.preview.sheets]

    def meanings(self, choice: Choice) -> list[tuple[str, str]]:
        """Return what a column's list offers. A choice that was made can be taken back."""
        offered = {IGNORE: choice.use or tr("Not used"), **self.labels}
        offered.setdefault(choice.meaning, choice.meaning)
        if self._file.columns.get(str(choice.column.position), Meaning()).field:
            offered[""] = tr("As the file shows")
        return list(offered.items())

    def as_read(self, meanings: Mapping[str, str], uses: Mapping[str, str]) -> list[Choice]:
        """Return the choices, corrected by a full reading of the table.

        Args:
            meanings: By header, the field that a column was read as.
            uses: By header, the words for what is done with a column.
        """
        choices = []
        for choice in self.choices:
            header = _one_line(choice.column.header)
            meaning = meanings.get(header, IGNORE)
            is_chosen = str(choice.column.position) in self.options["columns"]
            if is_chosen or not header or (meaning == choice.meaning != IGNORE):
                choices.append(choice)
            else:
                use = uses.get(header, "") if meaning == IGNORE else ""
                choices.append(Choice(choice.column, meaning, use=use))
        return choices

    def find(self, name: str) -> Choice | None:
        """Return the column that a mapping names, by its header or by its position."""
        by_position = {str(choice.column.position): choice for choice in self.choices}
        by_header = {_one_line(choice.column.header): choice for choice in self.choices}
        return by_header.get(_one_line(name)) or by_position.get(name)

    @staticmethod
    def symbol(unit: str) -> str:
        """Return a unit as the lists spell it, or "" if it is none."""
        known = find_unit(unit) if unit else None
        return (known.symbol or "-") if known else ""

    def name(self, choice: Choice) -> str:
        return choice.column.header or tr("Column {number}", number=choice.column.position)

    def require(self, *meanings: str) -> None:
        """Some column must have one of these meanings. The first is the one to ask for."""
        if self.choices and not any(choice.meaning in meanings for choice in self.choices):
            text = tr(
                "No column is understood as “{meaning}”. Choose it in the list beside its column.",
                meaning=self.labels[meanings[0]],
            )
            raise InputError(text)

    def ask_for_units(self, meanings: Sequence[str]) -> str:
        """What stands in place of a result while a column with one of these meanings has no unit; else nothing."""
        targets = {}
        for choice in self.choices:
            if choice.lacks_unit and choice.meaning in meanings:
                remedy = tr("The file states no unit for this column. Choose it.")
                targets[f"{self.name(choice)}: {remedy}"] = target = f"unit-{choice.column.position}"
                self.visit.point_out(target, remedy)
        return self.visit.refusal(InputError(problems=map(Message, targets)), targets) if targets else ""

    def refusal(self, error: InputError) -> str:
        """Return what stands in place of a result, with the rows at fault. Each problem is marked at its column."""
        return self.visit.refusal(error, self.mark(error)) + self.cells_at_fault(error)

    def _places(self) -> dict[str, int]:
        return {_one_line(choice.column.header): choice.column.position for choice in self.choices}

    def mark(self, error: InputError) -> dict[str, str]:
        """Mark the first problem of each column at its list, and return the id of each problem's list."""
        places = self._places()
        targets: dict[str, str] = {}
        for problem in error.problems:
            if problem.column and problem.column in places:
                target = f"meaning-{places[problem.column]}"
                if target not in targets.values():
                    self.visit.point_out(target, problem)
                targets[problem] = target
        return targets

    def cells_at_fault(self, error: InputError) -> str:
        """Return the HTML of the rows that the problems name, or nothing if they name none."""
        if not any(problem.rows for problem in error.problems):
            return ""
        vocabulary = Vocabulary(list(self._fields.values()), self.options["columns"])
        grid = read_grids(self.path, vocabulary, ReadOptions(**self.options))[0]
        places = self._places()
        shown = {next(iter(places), None), *(problem.column for problem in error.problems)}
        places = {header: at for header, at in places.items() if header in shown}
        rows = bad_cells(grid.rows, places, error.problems)
        return self.visit.render("bad_cells.html", headers=list(places), rows=rows) if rows else ""


def _one_line(header: str) -> str:
    return " ".join(header.split())


@lru_cache(maxsize=16)
def _look(
    path: Path,
    fields: tuple[Field, ...],
    sheet: str | None,
    decimal: str,
    mapping: tuple[tuple[str, str], ...],
    several: bool,
) -> tuple[Preview, Understood]:
    """An upload never changes, so it need not be read again at each keystroke."""
    found = preview(path, fields, ReadOptions(sheet, dict(mapping), decimal or None))
    understood: Understood = {column.position: (column.field, column.unit) for column in found.columns}
    if several and found.problems:  # Curves side by side look like rival columns to the preview.
        with suppress(InputError):
            for table in read_tables(path, fields, ReadOptions(found.sheet, dict(mapping), decimal or None)):
                understood |= {(each.position or 0) + 1: (name, each.unit) for name, each in table.columns.items()}
    return found, understood


def opened(visit: Visit, before: File, token: str, fields: Sequence[Field]) -> File:
    """A corrected file, which has the same name and headers, keeps the choices that were made for it.

    A file that cannot be read at all is refused, and leaves what was there.
    """
    _look(visit.store.uploads[token], tuple(fields), None, "", (), False)

    def outline(upload: str) -> object:
        path = visit.store.uploads[upload]
        found = _look(path, tuple(fields), before.sheet or None, before.decimal, (), False)[0]
        return path.name, found.sheet, [(column.position, column.header) for column in found.columns]

    with suppress(InputError):
        if outline(before.upload) == outline(token):
            return before.model_copy(update={"upload": token})
    return type(before)(upload=token)


_MOST_ROWS = 12


def bad_cells(
    rows: Sequence[list[Any]], places: Mapping[str, int], problems: Sequence[Message]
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
