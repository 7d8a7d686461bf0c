"""Sheets that are edited in place: how one is shown, which cells a message is about, and the changes to its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from cmw_ml.app.state import State, Workbook
from cmw_ml.app.visit import Visit
from cmw_ml.errors import InputError
from cmw_ml.house.columns import LIGHT_FLOOR, RIGID_FLOOR, SETTINGS_SHEET, SPECTRUM, STOREYS, WALLS, role_of
from cmw_ml.house.derivation.values import FLOOR_KINDS
from cmw_ml.house.inputs.editing import FIELDS
from cmw_ml.house.inputs.settings_sheet import choice_named, setting_cells
from cmw_ml.house.inputs.sheets import Sheets, doubtful_cells, header_row
from cmw_ml.house.inputs.unit_systems import in_system
from cmw_ml.house.settings import DETAILS, SETTINGS
from cmw_ml.messages.labels import choice_label
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message
from cmw_ml.messages.phrases import quoted, row_list
from cmw_ml.spectra import PARAMETERS
from cmw_ml.spectra.catalogue import parameter_choices, spectrum_named
from cmw_ml.tables.headers import Vocabulary, key
from cmw_ml.tables.numbers import either_reading, possible_readings

ROWS_AT_ONCE = 100
Options = list[tuple[str, str]]


@dataclass(frozen=True)
class EditableSheet:
    """`wanted` is the position of a row that must be on show."""

    name: str
    rows: list[list[str]]
    wanted: int = 0

    @cached_property
    def role(self) -> str | None:
        return role_of(self.name)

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
        """In letters. A header wraps, so it does not count."""
        return [min(max([2, *map(len, cells[1:])]), 80) for cells in zip(*self.rows[self.header :], strict=True)]

    @staticmethod
    def header_width(text: str) -> int:
        """In letters, on two lines."""
        words = text.split()
        halves = (max(len(" ".join(words[:at])), len(" ".join(words[at:]))) for at in range(len(words) + 1))
        return min(min(halves), 40) + 2

    @property
    def pages(self) -> list[range]:
        body = range(self.header + 1, len(self.rows))
        return [body[at : at + ROWS_AT_ONCE] for at in range(0, len(body), ROWS_AT_ONCE)] or [body]

    @property
    def page(self) -> range:
        return next((page for page in self.pages if self.wanted < page.stop), self.pages[-1])

    @cached_property
    def settings(self) -> dict[str, tuple[int, int]]:
        """The row and the column of each setting's value."""
        return setting_cells(self.rows) if self.role == SETTINGS_SHEET else {}

    @cached_property
    def details(self) -> dict[str, tuple[int, int]]:
        """The row and the column of each of the report's details. It is empty unless all five have a row."""
        if not DETAILS.keys() <= self.settings.keys():
            return {}
        return {name: self.settings[name] for name in DETAILS}

    @property
    def rows_in_grid(self) -> list[int]:
        """The positions of the page's rows, without the report's details, which have a form of their own."""
        in_form = {row for row, _ in self.details.values()}
        return [row for row in self.page if row not in in_form]

    @property
    def filled_rows(self) -> list[list[str]]:
        """The rows under the header that are not blank."""
        return [row for row in self.rows[self.header + 1 :] if any(row)]

    @property
    def spectrum(self) -> str | None:
        place = self.settings.get(SPECTRUM)
        return spectrum_named(self.rows[place[0]][place[1]]) if place else None

    @property
    def choices(self) -> dict[tuple[int, int], Options]:
        """By row and column: a list's values and their words. What the cell holds is always among them."""
        lists = {}
        of_the_site = parameter_choices(self.spectrum) if self.spectrum else {}
        for name, (row, column) in self.settings.items():
            text = self.rows[row][column]
            if name == SPECTRUM:
                lists[row, column] = _options(text, list(PARAMETERS), self.spectrum)
            elif values := of_the_site.get(name) or (SETTINGS[name].choices if name in SETTINGS else ()):
                lists[row, column] = _options(text, values, choice_named(text, values))
        vocabulary = Vocabulary(FIELDS[STOREYS][1:])
        for column, header in enumerate(self.rows[self.header] if self.role == STOREYS and self.rows else ()):
            if any(claim.field.name == "floor" for claim in vocabulary.claims(header)):
                cells = {row: self.rows[row][column] for row in self.page}
                if not any(cell.strip().isdecimal() for cell in cells.values()):  # The header may mean the storey.
                    kinds = (RIGID_FLOOR, LIGHT_FLOOR)
                    lists |= {(row, column): _options(c, kinds, FLOOR_KINDS.get(key(c))) for row, c in cells.items()}
        return lists


def _options(text: str, values: Sequence[str], meant: str | None) -> Options:
    """The cell's own spelling stands for the value that it means."""
    options = [(text if value == meant else value, choice_label(value)) for value in values if value != "not_stated"]
    unlisted = [(text, text)] if text and text not in dict(options) and meant != "not_stated" else []
    return [(text if meant == "not_stated" else "", "–"), *options, *unlisted]


def editable(book: Workbook) -> list[EditableSheet]:
    return [EditableSheet(name, rows, book.places.get(str(at), 0)) for at, (name, rows) in enumerate(book.sheets)]


def cells_of(problem: Message, sheets: Sequence[EditableSheet]) -> list[str]:
    """The ids of the cells that a problem is about: its header for a whole column, and its first for a whole row."""
    for at, sheet in enumerate(sheets):
        if sheet.rows and sheet.name == problem.sheet:
            headers = [" ".join(cell.split()) for cell in sheet.rows[sheet.header]]
            known = problem.column in headers
            column = headers.index(problem.column or "") if known else 0
            rows = [row - 1 for row in problem.rows] or ([sheet.header] if known else [])
            return [f"cell-{at}-{row}-{column}" for row in dict.fromkeys(rows)]
    return []


def with_blank_first_rows(sheets: Sheets) -> Sheets:
    """Return the sheets with a blank row under each header that has none, so that there is a cell to paste in."""
    padded = {}
    for name, rows in sheets.items():
        has_only_header = header_row(rows) == len(rows) - 1
        blank_row = [""] * len(rows[0])
        padded[name] = [*rows, blank_row] if has_only_header else rows
    return padded


def refusal(visit: Visit, error: InputError, sheets: Sequence[EditableSheet]) -> str:
    """Return what stands in place of a result, and mark each problem at its cells."""
    return visit.refusal(error, mark_problems(visit, error.problems, sheets))


def mark_problems(visit: Visit, problems: Sequence[Message], sheets: Sequence[EditableSheet]) -> dict[str, str]:
    """Mark each problem at its cells, and return the id of each one's first cell."""
    targets: dict[str, str] = {}
    for problem in problems:
        for cell in cells_of(problem, sheets):
            targets.setdefault(problem, cell)
            visit.point_out(cell, problem.sentence)
    return targets


def mark_doubts(visit: Visit, cautions: Sequence[str], sheets: Sequence[EditableSheet]) -> None:
    for caution in map(Message, cautions):
        for cell in cells_of(caution, sheets):
            visit.doubts.setdefault(cell, visit.store.shown(caution.sentence))


def questions(visit: Visit, book: Workbook) -> str:
    """What stands in place of a result while a number can be read in two ways; else nothing."""
    sheets, asked = dict(book.sheets), {}
    for name, row, column, match in doubtful_cells(sheets):
        cell = f"cell-{list(sheets).index(name)}-{row}-{column}"
        remedy = either_reading(possible_readings(match[1]))
        visit.point_out(cell, remedy)
        asked[f"{tr('Sheet {sheet}', sheet=quoted(name))}, {row_list([row + 1])}: {remedy}"] = cell
    return visit.refusal(InputError("\n".join(asked)), asked) if asked else ""


def switch_units(visit: Visit, units: str) -> None:
    state = visit.state
    state.units = "tf" if units == "tf" else "si"
    unchanged = not state.tests.differs_from(state.origin.tests)
    for book in (state.house, state.tests):
        book.sheets = list(in_system(dict(book.sheets), state.units).items())
    before = state.house.before
    while before:
        before.sheets = list(in_system(dict(before.sheets), state.units).items())
        before.after = list(in_system(dict(before.after), state.units).items())
        before = before.earlier
    if unchanged:
        state.origin.tests = state.tests


def show_cell(visit: Visit, book: Workbook, cell: str) -> None:
    _, sheet, row, _ = cell.split("-")
    book.places[sheet], visit.focus = int(row), cell


def _add_row(visit: Visit, book: Workbook, sheet: str) -> None:
    rows = book.sheets[int(sheet)][1]
    rows.append([""] * (len(rows[0]) if rows else 1))
    show_cell(visit, book, f"cell-{sheet}-{len(rows) - 1}-0")


def _add_column(visit: Visit, book: Workbook, sheet: str) -> None:
    rows = book.sheets[int(sheet)][1]
    for row in rows:
        row.append("")
    visit.focus = f"cell-{sheet}-{header_row(rows) or 0}-{len(rows[0]) - 1}" if rows else ""


def _remove_row(visit: Visit, book: Workbook, place: str) -> None:
    sheet, row = map(int, place.split("-"))
    rows, book.edited = book.sheets[sheet][1], True
    del rows[row]
    show_cell(visit, book, f"cell-{sheet}-{max(min(row, len(rows) - 1), 0)}-0")


def _duplicate_row(visit: Visit, book: Workbook, place: str) -> None:
    """The copy's name is ready to be typed over."""
    sheet, row = map(int, place.split("-"))
    (name, rows), book.edited = book.sheets[sheet], True
    rows.insert(row + 1, copy := list(rows[row]))
    first = Vocabulary(FIELDS[WALLS]).claims(rows[header_row(rows) or 0][0])
    if role_of(name) == WALLS and copy[0] and any(claim.field.name == "specimen" for claim in first):
        stem, taken = copy[0].rstrip("0123456789"), {each[0] for each in rows}
        copy[0] = next(f"{stem}{at}" for at in range(2, len(rows) + 3) if f"{stem}{at}" not in taken)
    show_cell(visit, book, f"cell-{sheet}-{row + 1}-0")


def row_actions(book_of: Callable[[State], Workbook]) -> dict[str, Callable[[Visit, str], None]]:
    def on_its_book(action: Callable[[Visit, Workbook, str], None]) -> Callable[[Visit, str], None]:
        return lambda visit, value: action(visit, book_of(visit.state), value)

    actions = (show_cell, _add_row, _add_column, _remove_row, _duplicate_row)
    return {action.__name__.lstrip("_"): on_its_book(action) for action in actions}
