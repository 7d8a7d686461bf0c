"""What calamine does not tell of the cells of an xlsx, xls or ods file: errors, formats and hidden rows."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from itertools import product
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from cmw_ml.errors import ignoring
from cmw_ml.tables.grid import NO_RESULT, Cell, Looks, Shown, shown

#: In a sheet's XML: an error value, or a formula with no stored result.
UNREAD_CELL = re.compile(rb"""\bt=["']e["']|</f>\s*(?:<v\s*/>|<v></v>|</c>)""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s(?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)""")
_BUILT_IN_PERCENTAGES = ("9", "10")
_quietly = ignoring(Warning, module="openpyxl")


def xlsx_looks(content: bytes, sheet: str) -> Looks:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        xml = _sheet_xml(archive, sheet)
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b"<none/>"
    looks = Looks(hidden_rows={int(row) - 1 for row in _HIDDEN_ROW.findall(xml)} if b"hidden=" in xml else set())
    if UNREAD_CELL.search(xml):
        looks.unread = unread_cells(content, sheet)
    root = ElementTree.fromstring(styles)
    if any(shown(entry.get("formatCode", "")) for entry in root.iterfind(".//{*}numFmt")) or any(
        style.get("numFmtId") in _BUILT_IN_PERCENTAGES for style in root.iterfind("{*}cellXfs/*")
    ):
        looks.formats = cache(partial(_formats, content, sheet))
    return looks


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
def _formats(content: bytes, sheet: str) -> dict[Cell, Shown]:
    look = cache(shown)
    return {
        (cell.row - 1, cell.column - 1): found
        for cell in _cells(content, sheet)
        if cell.value is not None and cell.data_type == "n" and (found := look(cell.number_format))
    }


def percent_rows(content: bytes, sheet: str, column: int) -> set[int]:
    return xlsx_looks(content, sheet).percent_rows(column)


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


def xls_looks(content: bytes, name: str) -> Looks | None:
    """None if xlrd cannot open a file that calamine could."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(name)
    except Exception:  # xlrd reports damage by many kinds of error, assertions among them.
        return None
    codes = {number: shown(entry.format_str or "") for number, entry in book.format_map.items()}
    looks, formats = Looks(hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden}), {}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                looks.unread[row, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
            elif cell.ctype == xlrd.XL_CELL_NUMBER and (look := codes.get(book.xf_list[cell.xf_index].format_key)):
                formats[row, column] = look
    looks.formats = lambda: formats
    return looks


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def ods_looks(content: bytes, name: str, height: int, width: int) -> Looks:
    """`height` and `width` are those of the filled cells: an empty row may be repeated a million times."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [part for part in ("styles.xml", "content.xml") if part in archive.namelist()]
        roots = [ElementTree.fromstring(archive.read(part)) for part in parts]
    styles, looks = _looks(roots), Looks()
    formats: dict[Cell, Shown] = {}
    looks.formats = lambda: formats
    sheet = next((e for e in roots[-1].iterfind(".//{*}table") if _attributes(e).get("name") == name), Element(""))
    defaults = {
        column: attributes.get("default-cell-style-name", "")
        for columns, _, attributes in _spread(sheet.findall(".//{*}table-column"), "columns", width)
        for column in columns
    }
    for rows, row, of_row in _spread(sheet.findall(".//{*}table-row"), "rows", height):
        if of_row.get("visibility", "visible") != "visible":
            looks.hidden_rows.update(rows)
        for columns, cell, of_cell in _spread(list(row), "columns", width):
            down, across = (int(of_cell.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
            if down or across:
                looks.merged.append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))
            text = "".join(letters for line in cell.findall("{*}p") for letters in line.itertext())
            if "formula" in of_cell and re.match(r"#|Err:\d", text):
                looks.unread |= dict.fromkeys(product(rows, columns), text)
            elif "formula" in of_cell and "value-type" not in of_cell and cell.find("{*}p") is None:
                looks.unread |= dict.fromkeys(product(rows, columns), "a formula with no result; open and save it")
            elif "value" in of_cell:
                for place in product(rows, columns):
                    style = of_cell.get("style-name") or of_row.get("default-cell-style-name") or defaults.get(place[1])
                    if of_cell.get("value-type") == "percentage":
                        formats[place] = Shown(percent=True)
                    elif style in styles:
                        formats[place] = styles[style]
    return looks


def _spread(elements: list[Element], way: str, limit: int) -> Iterator[tuple[range, Element, dict[str, str]]]:
    """Each element with the places that it is repeated over."""
    start = 0
    for element in elements:
        attributes = _attributes(element)
        stop = start + int(attributes.get(f"number-{way}-repeated", 1))
        if places := range(start, min(stop, limit)):
            yield places, element, attributes
        start = stop


def _looks(roots: list[Element]) -> dict[str, Shown]:
    """The cell styles that show a text beside the number, by their own format or by that of a parent."""
    numbers, styles = {}, {}
    for root in roots:
        for style in root.iterfind("./*/*"):
            attributes = _attributes(style)
            if _tag(style) in ("number-style", "currency-style"):
                text = "".join(part.text or "" for part in style if _tag(part) in ("text", "currency-symbol"))
                factor = next((_attributes(p).get("display-factor", 1) for p in style if _tag(p) == "number"), 1)
                if re.search(r"[^\W\d]|%", text):
                    numbers[attributes.get("name")] = Shown(text.strip(" -()"), 1 / (float(factor) or 1))
            elif _tag(style) == "style":
                styles[attributes.get("name", "")] = attributes
    looks = {}
    for name, attributes in styles.items():
        for _ in styles:  # No chain of parents is longer, unless it is a loop.
            if "data-style-name" in attributes or attributes.get("parent-style-name") not in styles:
                break
            attributes = styles[attributes["parent-style-name"]]
        if attributes.get("data-style-name") in numbers:
            looks[name] = numbers[attributes["data-style-name"]]
    return looks
