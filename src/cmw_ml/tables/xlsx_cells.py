"""What calamine does not tell about the cells of an xlsx file. openpyxl does, slowly, so it is asked on need."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import Any
from xml.etree import ElementTree

from cmw_ml.errors import ignoring
from cmw_ml.tables.formats import NO_RESULT, Marks, Place, Shown, shown

#: In a sheet's XML: an error value, or a formula with no stored result.
UNREAD_CELL = re.compile(rb"""\bt=["']e["']|</f>\s*(?:<v\s*/>|<v></v>|</c>)""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s(?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)""")
_BUILT_IN_PERCENTAGES = ("9", "10")
_quietly = ignoring(Warning, module="openpyxl")


def xlsx_marks(content: bytes, sheet: str) -> Marks:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        xml = _sheet_xml(archive, sheet)
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b"<none/>"
    marks = Marks(hidden_rows={int(row) - 1 for row in _HIDDEN_ROW.findall(xml)} if b"hidden=" in xml else set())
    if UNREAD_CELL.search(xml):
        marks.unread = unread_cells(content, sheet)
    root = ElementTree.fromstring(styles)
    if any(shown(entry.get("formatCode", "")) for entry in root.iterfind(".//{*}numFmt")) or any(
        style.get("numFmtId") in _BUILT_IN_PERCENTAGES for style in root.iterfind("{*}cellXfs/*")
    ):
        marks.formats = cache(partial(_formats, content, sheet))
    return marks


def _sheet_xml(archive: zipfile.ZipFile, sheet: str) -> bytes:
    book, links = (
        ElementTree.fromstring(archive.read(part)) for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    entry = next(entry for entry in book.iterfind(".//{*}sheet") if entry.get("name") == sheet)
    link = next(value for name, value in entry.attrib.items() if name.endswith("}id"))
    target = next(each.get("Target", "") for each in links if each.get("Id") == link)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _cells(content: bytes, sheet: str, values: bool = True) -> Iterator[Any]:
    """Take them under `_quietly`: openpyxl warns, as it goes, of parts of a workbook that it could not write back."""
    from openpyxl import load_workbook

    page = load_workbook(io.BytesIO(content), read_only=True, data_only=values)[sheet]
    page.reset_dimensions()
    for row in page.iter_rows():
        yield from row


@_quietly
def _formats(content: bytes, sheet: str) -> dict[Place, Shown]:
    look = cache(shown)
    return {
        (cell.row - 1, cell.column - 1): found
        for cell in _cells(content, sheet)
        if cell.value is not None and cell.data_type == "n" and (found := look(cell.number_format))
    }


def percent_rows(content: bytes, sheet: str, column: int) -> set[int]:
    return xlsx_marks(content, sheet).percent_rows(column)


@_quietly
def unread_cells(content: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """Errors and uncalculated formulas, which calamine shows as empty, by row and column from 0."""
    found = {}
    for stored, written in zip(_cells(content, sheet), _cells(content, sheet, values=False), strict=True):
        if stored.data_type == "e":
            found[stored.row - 1, stored.column - 1] = str(stored.value)
        elif written.data_type == "f" and stored.value is None and stored.data_type == "n":
            found[written.row - 1, written.column - 1] = NO_RESULT
    return found
