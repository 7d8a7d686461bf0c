"""xlsx, xls and ods workbooks to rows of cells."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from cmw_ml.errors import InputError
from cmw_ml.phrases import listing, quoted
from cmw_ml.tables.grid import Grid, Row
from cmw_ml.tables.limits import MAX_UNPACKED_BYTES, check_shape
from cmw_ml.tables.units import unit_in_title
from cmw_ml.tables.xlsx_cells import UNREAD_CELL, percent_rows, unread_cells

_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, RuntimeError, ValueError, EOFError)
_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_workbook_grid(content: bytes, source: str, sheet: str | int | None, score: Callable[[list[Row]], int]) -> Grid:
    """Read the named sheet, or else the only visible one in which `score` recognises a table."""
    try:
        is_xlsx, has_unread = _check_archive(content, source) if content.startswith(_ZIP) else (False, False)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: _rows(book, name, source) for name in _candidates(book, sheet, source)}
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{source}: not a readable xlsx, xls or ods workbook ({error}). "
            "It may be damaged or have a password: open it and save it again."
        ) from None
    scores = {name: score(rows) for name, rows in sheets.items()}
    name = max(scores, key=scores.__getitem__)
    tables = [other for other, found in scores.items() if found >= max(2, scores[name] / 2)]
    if len(tables) > 1:
        raise InputError(
            f"{source}: the sheets {listing(map(quoted, tables))} each hold a table. "
            "Choose one with --sheet (data.sheet in params.yaml)."
        )
    where = f"{source}, sheet {quoted(name)}" if len(book.sheet_names) > 1 else source
    grid = Grid(where, sheets[name], notes=[f"Read the sheet {quoted(name)}."])
    if is_xlsx:
        grid.percent_rows = partial(percent_rows, content, name)
    for (row, column), text in (unread_cells(content, name) if has_unread else {}).items():
        grid.rows += [[] for _ in range(row + 1 - len(grid.rows))]
        grid.rows[row] += [""] * (column + 1 - len(grid.rows[row]))
        grid.rows[row][column] = text
    return grid


def _candidates(book: CalamineWorkbook, sheet: str | int | None, source: str) -> list[str]:
    names = book.sheet_names
    if sheet is None:
        return [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible] or names
    named = [name for name in names if name.strip().casefold() == str(sheet).strip().casefold()]
    if named:
        return named[:1]
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return [names[int(sheet) - 1]]
    raise InputError(f"{source}: no sheet {quoted(sheet)}. Name one of {listing(map(quoted, names))}, or count from 1.")


def _rows(book: CalamineWorkbook, name: str, source: str) -> list[Row]:
    sheet = book.get_sheet_by_name(name)
    if sheet.end is None:
        return []
    check_shape(source, sheet.end[0] + 1, sheet.end[1] + 1)
    rows: list[Row] = sheet.to_python(skip_empty_area=False)
    # A cell merged down a column, such as a campaign's name, holds for every row that it spans.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right < len(rows[0]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
        elif top == bottom < len(rows) and right < len(rows[0]) and unit_in_title(rows[top][left]):
            rows[top][left : right + 1] = [rows[top][left]] * (right + 1 - left)  # So does a unit, across columns.
    return rows


def _check_archive(content: bytes, source: str) -> tuple[bool, bool]:
    """Refuse what would unpack or spread beyond the limits. Return whether it is xlsx, and has unread cells."""
    has_unread = False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source}: unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB. "
                "Copy the table alone to a new workbook, or save it as CSV."
            )
        for member in archive.infolist():
            with archive.open(member) as stream:
                xml = stream.read(member.file_size + 1)  # An understated size fails its checksum here.
            if member.filename == "content.xml":
                _check_ods_extent(xml, source)
            elif "worksheets/" in member.filename:
                _check_xlsx_extent(xml, source)
                has_unread |= bool(UNREAD_CELL.search(xml))
        return "xl/workbook.xml" in archive.namelist(), has_unread


def _check_xlsx_extent(xml: bytes, source: str) -> None:
    last_row, last_letters = 0, b""
    for cell in _FILLED_CELL.finditer(xml):
        letters, last_row = cell[1], max(last_row, int(cell[2]))
        if (len(letters), letters) > (len(last_letters), last_letters):
            last_letters = letters
    columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(last_letters[::-1]))
    check_shape(source, last_row, columns)


def _check_ods_extent(xml: bytes, source: str) -> None:
    row = widest = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == f"{_ODS}table":
            row = widest = 0
        elif element.tag == f"{_ODS}table-row":
            row += int(element.get(f"{_ODS}number-rows-repeated", 1))
            column = 0
            for cell in element:
                column += int(cell.get(f"{_ODS}number-columns-repeated", 1))
                if any(key.endswith("value-type") for key in cell.attrib):
                    widest = max(widest, column)
                    check_shape(source, row, widest)
            element.clear()
