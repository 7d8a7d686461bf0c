"""House: its sheets to edit in place, and its assessment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath

from markupsafe import Markup

from cmw_ml.app import state
from cmw_ml.app.visit import Download, Visit
from cmw_ml.errors import InputError
from cmw_ml.house import HouseAssessment, assess_house, read_house
from cmw_ml.house.columns import SETTINGS_SHEET, SPECTRUM, role_of
from cmw_ml.house.inputs.example import example_house
from cmw_ml.house.inputs.settings_sheet import read_setting_table, setting_named
from cmw_ml.house.inputs.sheets import doubtful_cells, header_row, read_sheets, with_settings, workbook_bytes
from cmw_ml.house.settings import SETTINGS
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions
from cmw_ml.messages.message import Message
from cmw_ml.messages.phrases import quoted, row_list
from cmw_ml.reporting.house.report import render_house_part, render_house_report
from cmw_ml.reporting.names import for_readers
from cmw_ml.spectra import PARAMETERS
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.numbers import either_reading, possible_readings

ROWS_AT_ONCE = 100
_CHOICES = {SPECTRUM: tuple(PARAMETERS)} | {name: each.choices for name, each in SETTINGS.items() if each.choices}


@dataclass(frozen=True)
class EditableSheet:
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
        if role_of(self.name) != SETTINGS_SHEET or not self.rows:
            return {}
        table = read_setting_table(Grid(self.name, [list(row) for row in self.rows]))
        named = zip(table.rows.tolist(), table.columns["setting"].values, strict=True)
        found = ((row - 1, setting_named(str(text), _CHOICES)) for row, text in named)
        return {(row, table.columns["value"].position or 0): _CHOICES[name] for row, name in found if name}


def cells_of(problem: Message, sheets: Sequence[EditableSheet]) -> list[str]:
    """The ids of the cells that a problem is about: its header for a whole column, and its first for a whole row."""
    for at, sheet in enumerate(sheets):
        if sheet.name == problem.sheet and sheet.rows:
            headers = [" ".join(cell.split()) for cell in sheet.rows[sheet.header]]
            known = problem.column in headers
            column = headers.index(problem.column or "") if known else 0
            rows = [row - 1 for row in problem.rows] or ([sheet.header] if known else [])
            return [f"cell-{at}-{row}-{column}" for row in dict.fromkeys(rows)]
    return []


MOST_CELLS = 100_000
_PARTS = ("verdict", "cautions", "plans", "curves", "variants", "checks", "by_hand", "assumptions")


def _sheets(visit: Visit) -> list[EditableSheet]:
    house = visit.state.house
    return [EditableSheet(name, rows, house.places.get(str(at), 0)) for at, (name, rows) in enumerate(house.sheets)]


def _questions(visit: Visit) -> dict[str, str]:
    """What to ask of each number that could be read in two ways, and the id of its cell."""
    sheets, asked = dict(visit.state.house.sheets), {}
    for name, row, column, match in doubtful_cells(sheets):
        cell = f"cell-{list(sheets).index(name)}-{row}-{column}"
        remedy = either_reading(possible_readings(match[1]))
        visit.point_out(cell, remedy)
        asked[f"{tr('Sheet {sheet}', sheet=quoted(name))}, {row_list([row + 1])}: {remedy}"] = cell
    return asked


def _assess(visit: Visit) -> HouseAssessment:
    house, predictor = visit.state.house, visit.predictor
    return assess_house(replace(read_house(dict(house.sheets), predictor), name=house.name), predictor)


def inputs(visit: Visit) -> str:
    return visit.render("house_inputs.html", sheets=_sheets(visit))


def results(visit: Visit) -> str:
    if not visit.state.house.sheets:
        return ""
    if asked := _questions(visit):
        return visit.refusal(InputError("\n".join(asked)), asked)
    try:
        result = _assess(visit)
    except InputError as error:
        sheets = _sheets(visit)
        targets: dict[str, str] = {}
        for problem in error.problems:
            for cell in cells_of(problem, sheets):
                targets.setdefault(problem, cell)
                visit.point_out(cell, problem.sentence)
        return visit.refusal(error, targets)
    parts = {name: Markup(render_house_part(name, result, visit.state.units)) for name in _PARTS}
    return visit.render("house_results.html", result=result, parts=parts)


def _hold(visit: Visit, name: str, sheets: dict[str, list[list[str]]]) -> None:
    if (cells := sum(len(row) for rows in sheets.values() for row in rows)) > MOST_CELLS:
        text = tr(
            "{name} spans {cells} cells, and the page edits up to {most}. Delete what is not the house's, or run "
            "cmw-ml house.",
            name=name,
            cells=cells,
            most=MOST_CELLS,
        )
        raise InputError(text)
    visit.state.house = state.House(name=name, sheets=list(sheets.items()))


def _open(visit: Visit, token: str) -> None:
    path = visit.store.uploads[token]
    with collect_cautions() as cautions:
        _hold(visit, path.name, read_sheets(path))
    visit.messages += cautions


def _example(visit: Visit, _: str) -> None:
    _hold(visit, tr("Made-up house"), example_house())


def _show_cell(visit: Visit, cell: str) -> None:
    _, sheet, row, _ = cell.split("-")
    visit.state.house.places[sheet], visit.focus = int(row), cell


def _add_row(visit: Visit, sheet: str) -> None:
    rows = visit.state.house.sheets[int(sheet)][1]
    rows.append([""] * (len(rows[0]) if rows else 1))
    _show_cell(visit, f"cell-{sheet}-{len(rows) - 1}-0")


def _add_column(visit: Visit, sheet: str) -> None:
    rows = visit.state.house.sheets[int(sheet)][1]
    for row in rows:
        row.append("")
    visit.focus = f"cell-{sheet}-{header_row(rows) or 0}-{len(rows[0]) - 1}" if rows else ""


def _remove_row(visit: Visit, place: str) -> None:
    sheet, row = map(int, place.split("-"))
    rows = visit.state.house.sheets[sheet][1]
    del rows[row]
    visit.state.house.edited = True
    _show_cell(visit, f"cell-{sheet}-{max(min(row, len(rows) - 1), 0)}-0")


def _use_drifts(visit: Visit, _: str) -> None:
    """They go into the settings sheet, so that the workbook gives the same result anywhere."""
    house, drifts = visit.state.house, visit.state.drifts
    if drifts:
        values = {name: f"{text} %" for name, text in drifts.texts.items()}
        note = " ".join(map(for_readers, [drifts.measured.basis, *drifts.measured.cautions]))
        kept = tr("Caution: {text}", text=note) if drifts.measured.cautions else note
        house.sheets, house.edited = list(with_settings(dict(house.sheets), values, kept).items()), True
        visit.messages.append(note)


def _named(visit: Visit, ending: str) -> str:
    name = PurePath(" ".join(visit.state.house.name.split()))
    return (name.stem if name.suffix.lower() in (".xlsx", ".xls", ".ods") else name.name) + ending


ACTIONS = {
    "open": _open,
    "example": _example,
    "show_cell": _show_cell,
    "add_row": _add_row,
    "add_column": _add_column,
    "remove_row": _remove_row,
    "use_drifts": _use_drifts,
}
DOWNLOADS = {
    "workbook": lambda visit: Download(_named(visit, ".xlsx"), workbook_bytes(dict(visit.state.house.sheets))),
    "report": lambda visit: Download(
        _named(visit, ".html"), render_house_report(_assess(visit), visit.state.units).encode()
    ),
}
