"""A house's sheets as text to edit, and that text as a workbook again."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cmw_ml.house.columns import BEAM_FIELDS, SETTING_FIELDS, SETTINGS_SHEET, STOREY_FIELDS, WALL_FIELDS, role_of
from cmw_ml.house.inputs.settings_sheet import detail_cells, setting_header, setting_named, without_details
from cmw_ml.house.inputs.sources import cell_text, decimal_marks, open_sheets
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.messages.message import Message
from cmw_ml.messages.phrases import quoted
from cmw_ml.spectra.table_files import SPECTRUM_FIELDS
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, is_blank
from cmw_ml.tables.headers import Vocabulary
from cmw_ml.tables.layout import hidden_row_cautions
from cmw_ml.tables.numbers import ambiguous
from cmw_ml.tables.positions import filled
from cmw_ml.tables.reader import ReadOptions
from cmw_ml.tables.textfile import unescape
from cmw_ml.tables.units import find_unit
from cmw_ml.walls.vocabulary import wall_fields

Sheets = dict[str, list[list[str]]]
_FIELDS = (*WALL_FIELDS, *STOREY_FIELDS, *SETTING_FIELDS, *SPECTRUM_FIELDS, *BEAM_FIELDS)
_WORDS = ("specimen", "storey", "wall", "other_wall")
_PLAIN_NUMBER = re.compile(r"\s*-?(?:0|[1-9]\d{0,14})(?:[.,]\d{1,20})?(?:e[-+]\d\d)?\s*")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_sheets(source: Any, options: ReadOptions | None = None) -> Sheets:
    """Every sheet's cells as text, in rows of one length, which `read_house` reads as it would the source.

    A unit or a % that a cell's format shows is
    written out. Where only the file's form told that 3.125 is no thousands, it becomes 3.1250; among decimal commas,
    4.200 becomes 4200. What the text no longer shows, such as a hidden row, is given as a warning.

    Args:
        source: One that `read_house` takes, or the bytes of a workbook.
        options: What the file cannot say for itself: its sheet, columns, decimal mark or encoding.
    """
    options = options or ReadOptions()
    grids = open_sheets(source, options.encoding, others=True)
    common = _marks(*grids.values())
    sheets = {name: _texts(grid, options.decimal_mark, common) for name, grid in grids.items()}
    proven = {name: _marks(grid) or common for name, grid in grids.items()}
    for name, row, column, match in list(doubtful_cells(sheets)):
        if proven[name] == {",", "."} - {match[2]}:
            sheets[name][row][column] = match[1].replace(match[2], "") + match[3]
    for name in filter(role_of, grids):
        numbers = [at + 1 for at, row in enumerate(grids[name].rows) if filled(row)]
        for line in (*grids[name].warnings, *hidden_row_cautions(grids[name], numbers)):
            warn(Message(line).after(tr("Sheet {sheet}", sheet=quoted(name))))
    return sheets


def _marks(*grids: Grid) -> set[str]:
    """Return the decimal marks that the cells of these sheets prove, apart from the report's details."""
    return decimal_marks(map(without_details, grids))


def _texts(grid: Grid, decimal: str | None, common: set[str]) -> list[list[str]]:
    proven = _marks(grid)
    formats = grid.looks.formats()
    details = detail_cells(grid.sheet, grid.rows)
    unproven = decimal or ("." if grid.delimiter == "," and not proven else None)
    mark = unproven or ("," if (proven or common) == {","} else ".")

    def text(cell: Any, row: int, column: int) -> str:
        if isinstance(cell, str):
            if (match := ambiguous(cell)) and match[2] == unproven and (row, column) not in details:
                return f"{match[1]}0{match[3]}"
            return unescape(cell) if grid.delimiter else cell
        if not isinstance(cell, int | float) or not (look := formats.get((row, column))):
            return cell_text(cell, mark)
        shown = cell_text(float(cell * (100 if look.percent else look.scale)), mark)
        return (
            f"{shown} %" if look.percent else f"{shown} {look.text}" if find_unit(look.text) else cell_text(cell, mark)
        )

    width = max(map(len, grid.rows), default=0)
    return [
        [text(cell, at, column) for column, cell in enumerate(row)] + [""] * (width - len(row))
        for at, row in enumerate(grid.rows)
    ]


def header_row(rows: Sequence[Sequence[Any]]) -> int | None:
    """The position of the row that names most of a house's columns."""
    vocabulary = Vocabulary(_FIELDS)
    scores = [vocabulary.score_row(list(row)) for row in rows[:HEADER_SEARCH_ROWS]]
    return scores.index(max(scores)) if any(scores) else None


def with_settings(sheets: Sheets, values: Mapping[str, str], note: str = "") -> Sheets:
    """A copy in which these settings have a new row each, in place of any that they had, with the sheet's mark.

    >>> sheets = {"ajustes": [["ajuste", "valor"], ["deriva pico", "0,4"], ["z", "0,45"]]}
    >>> with_settings(sheets, {"peak_drift": "0.5 %"})
    {'ajustes': [['ajuste', 'valor'], ['z', '0,45'], ['peak_drift', '0,5 %']]}
    """
    name = next((name for name in sheets if role_of(name) == SETTINGS_SHEET), SETTINGS_SHEET)
    rows = sheets.get(name) or [["setting", "value", "note"]]
    places = setting_header(rows)[1]
    if note and "meaning" not in places:
        rows, places = _with_notes(rows, places)
    kept = [row for row in rows if not setting_named(row[places["setting"]], values)]
    mark = usual_mark(rows)
    for setting, value in values.items():
        cells = {places["setting"]: setting, places["value"]: value.replace(".", mark), places.get("meaning"): note}
        kept.append([cells.get(at, "") for at in range(max(len(rows[0]), 2))])
    return sheets | {name: kept}


def _with_notes(rows: list[list[str]], places: dict[str, int]) -> tuple[list[list[str]], dict[str, int]]:
    """The settings with a last column for notes, and with a header if they had none."""
    width = max(*map(len, rows), 2)
    rows = [[*row, *[""] * (width + 1 - len(row))] for row in rows]
    if (at := setting_header(rows)[0]) is None:
        rows.insert(at := int(filled(rows[0]) == 1), ["setting", "value", *[""] * (width - 1)])
    rows[at][width] = "note"
    return rows, places | {"meaning": width}


def workbook_bytes(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """An xlsx workbook. Text stays text, unless it is a number, with a decimal point or comma, that loses nothing.

    Args:
        sheets: Each sheet's rows of cells, by its name.
    """
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    grids = open_sheets(sheets)
    rows = {name: grid.rows for name, grid in grids.items()}
    doubtful = any(doubtful_cells(rows))  # The reader must ask about those.
    marks = {name: set() if doubtful else found for name, found in marks_by_sheet(rows).items()}
    for name, grid in grids.items():
        title = re.sub(r"[\\/*?:\[\]]", " ", _NOT_IN_XML.sub("", name))[:31].strip("'") or "sheet"
        _fill(book.create_sheet(title), grid, marks[name])
    if not grids:
        book.create_sheet()
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(page: Any, grid: Grid, marks: set[str]) -> None:
    from openpyxl.styles import Alignment, Font

    vocabulary, header = Vocabulary(_FIELDS), -1 if (found := header_row(grid.rows)) is None else found
    headers = grid.rows[header] if header >= 0 else []
    words = {at for at, text in enumerate(headers) for each in vocabulary.claims(text)[:1] if each.field.name in _WORDS}
    details = detail_cells(grid.sheet, grid.rows)
    for at, row in enumerate(grid.rows):
        for column, value in enumerate(row):
            if is_blank(value):
                continue
            if (at, column) in details and isinstance(value, str):
                stored = _NOT_IN_XML.sub("", value)
            else:
                stored = _stored(value, marks, is_word=column in words)
            cell = page.cell(at + 1, column + 1, stored)
            if isinstance(cell.value, str):
                cell.data_type = "s"  # openpyxl would take "=A1" for a formula.
            size = page.column_dimensions[cell.column_letter]
            if at < header:
                wraps = sum(not is_blank(each) for each in row) > 1
                cell.alignment, cell.font = Alignment(wrap_text=wraps, vertical="top"), Font(italic=True)
                continue
            size.width = min(max(size.width, 16, len(str(value)) + 3), 90)
            if at == header:
                cell.font = Font(bold=True)
                if any(claim.field.name == "storey" for claim in vocabulary.claims(value)):
                    size.number_format = "@"  # So that a range typed later does not turn into a date.
            elif size.number_format == "@":
                cell.number_format = "@"
    if header >= 0:
        page.freeze_panes = f"B{header + 2}"


def _stored(value: Any, marks: set[str], is_word: bool) -> Any:
    """In a column of words, 1,2 may list two storeys, and 1.10 be a name. The sheet's `marks` may decide 1,250."""
    if not isinstance(value, str):
        return value if value not in (float("inf"), float("-inf")) else str(value)
    if is_word:
        return int(value) if re.fullmatch(r"[1-9]\d{0,8}", value) else _NOT_IN_XML.sub("", value)
    if found := ambiguous(value):
        if marks != {found[2]}:
            return value
        if found[3].strip():
            return f"{found[1]}0{found[3]}"
    return float(value.replace(",", ".")) if _PLAIN_NUMBER.fullmatch(value) else _NOT_IN_XML.sub("", value)


Rows = Sequence[Sequence[Any]]


def marks_by_sheet(sheets: Mapping[str, Rows]) -> dict[str, set[str]]:
    """The decimal marks that each sheet's cells prove, or else those of all sheets."""
    grids = open_sheets(sheets)
    common = _marks(*grids.values())
    return {name: _marks(grid) or common for name, grid in grids.items()}


def usual_mark(rows: Rows) -> str:
    """The decimal mark of most of a sheet's numbers, with which to write another."""
    marks = [found[1] for row in rows for cell in row if (found := re.match(r"-?\d+([.,])\d", str(cell)))]
    return "," if marks.count(",") > marks.count(".") else "."


def doubtful_cells(sheets: Mapping[str, Rows]) -> Iterator[tuple[str, int, int, re.Match[str]]]:
    """The sheet, row, column and parts of each `ambiguous` number whose mark is not the sheet's one decimal mark."""
    vocabulary = Vocabulary((*WALL_FIELDS, *wall_fields(), *STOREY_FIELDS, *SPECTRUM_FIELDS, *BEAM_FIELDS[3:]))
    for name, marks in marks_by_sheet(sheets).items():
        if not (role := role_of(name)) or not (rows := [list(row) for row in sheets[name]]):
            continue
        header = rows[0] if role == SETTINGS_SHEET else max(rows[:HEADER_SEARCH_ROWS], key=vocabulary.score_row)
        numeric = range(len(header)) if role == SETTINGS_SHEET else vocabulary.numeric_columns(header)
        details = detail_cells(name, rows)
        for at, row in enumerate(rows):
            for column in numeric:
                holds_a_number = column < len(row) and (at, column) not in details
                if holds_a_number and (match := ambiguous(row[column])) and marks != {match[2]}:
                    yield name, at, column, match
