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
    """Return the errors, hidden rows and number formats of a sheet in an xlsx file."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        xml = _sheet_xml(archive, sheet)
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b"<none/>"
    looks = Looks()
    if b"hidden=" in xml:
        looks.hidden_rows = {int(row) - 1 for row in _HIDDEN_ROW.findall(xml)}
    if UNREAD_CELL.search(xml):
        looks.unread = unread_cells(content, sheet)
    root = ElementTree.fromstring(styles)
    has_custom_format = any(shown(entry.get("formatCode", "")) for entry in root.iterfind(".//{*}numFmt"))
    has_percentages = any(style.get("numFmtId") in _BUILT_IN_PERCENTAGES for style in root.iterfind("{*}cellXfs/*"))
    if has_custom_format or has_percentages:
        looks.formats = cache(partial(_formats, content, sheet))
    return looks


def _sheet_xml(archive: zipfile.ZipFile, sheet: str) -> bytes:
    """Return the XML of the sheet with this name."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entry = next(entry for entry in book.iterfind(".//{*}sheet") if entry.get("name") == sheet)
    link = next(value for name, value in entry.attrib.items() if name.endswith("}id"))
    target = next(each.get("Target", "") for each in links if each.get("Id") == link)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _cells(content: bytes, sheet: str, values: bool = True) -> Iterator[Any]:
    """Yield every cell of an xlsx sheet.

    Call it under `_quietly`: openpyxl warns, as it goes, of parts of a workbook that it could not write back.
    """
    from openpyxl import load_workbook

    page = load_workbook(io.BytesIO(content), read_only=True, data_only=values)[sheet]
    page.reset_dimensions()
    for row in page.iter_rows():
        yield from row


@_quietly
def _formats(content: bytes, sheet: str) -> dict[Cell, Shown]:
    """Return the formats of the numeric cells that show more than their number."""
    look_of = cache(shown)
    formats = {}
    for cell in _cells(content, sheet):
        if cell.value is None or cell.data_type != "n":
            continue
        look = look_of(cell.number_format)
        if look:
            formats[cell.row - 1, cell.column - 1] = look
    return formats


def percent_rows(content: bytes, sheet: str, column: int) -> set[int]:
    """Return the row numbers at which a column of an xlsx sheet, from 0, is formatted as a percentage."""
    return xlsx_looks(content, sheet).percent_rows(column)


@_quietly
def unread_cells(content: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """Return the errors and uncalculated formulas, which calamine shows as empty, by row and column from 0."""
    found = {}
    for stored, written in zip(_cells(content, sheet), _cells(content, sheet, values=False), strict=True):
        if stored.data_type == "e":
            found[stored.row - 1, stored.column - 1] = str(stored.value)
        elif written.data_type == "f" and stored.value is None and stored.data_type == "n":
            found[written.row - 1, written.column - 1] = NO_RESULT
    return found


def xls_looks(content: bytes, name: str) -> Looks | None:
    """Return the errors, hidden rows and number formats of a sheet in an xls file.

    Return None if xlrd cannot open a file that calamine could.
    """
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(name)
    except Exception:  # xlrd reports damage by many kinds of error, assertions among them.
        return None
    codes = {number: shown(entry.format_str or "") for number, entry in book.format_map.items()}
    looks = Looks(hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden})
    formats = {}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                looks.unread[row, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
            elif cell.ctype == xlrd.XL_CELL_NUMBER:
                format_key = book.xf_list[cell.xf_index].format_key
                look = codes.get(format_key)
                if look:
                    formats[row, column] = look
    looks.formats = lambda: formats
    return looks


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def ods_looks(content: bytes, name: str, height: int, width: int) -> Looks:
    """Return the errors, merged cells, hidden rows and number formats of a sheet in an ods file.

    `height` and `width` are those of the filled cells: an empty row may be repeated a million times.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [part for part in ("styles.xml", "content.xml") if part in archive.namelist()]
        roots = [ElementTree.fromstring(archive.read(part)) for part in parts]
    styles = _looks(roots)
    looks = Looks()
    formats: dict[Cell, Shown] = {}
    looks.formats = lambda: formats
    tables = roots[-1].iterfind(".//{*}table")
    sheet = next((table for table in tables if _attributes(table).get("name") == name), Element(""))
    defaults = {}
    for columns, _, of_column in _spread(sheet.findall(".//{*}table-column"), "columns", width):
        for column in columns:
            defaults[column] = of_column.get("default-cell-style-name", "")
    for rows, row, of_row in _spread(sheet.findall(".//{*}table-row"), "rows", height):
        if of_row.get("visibility", "visible") != "visible":
            looks.hidden_rows.update(rows)
        for columns, cell, of_cell in _spread(list(row), "columns", width):
            down = int(of_cell.get("number-rows-spanned", 1)) - 1
            across = int(of_cell.get("number-columns-spanned", 1)) - 1
            if down or across:
                top_left = (rows[0], columns[0])
                bottom_right = (rows[0] + down, columns[0] + across)
                looks.merged.append((top_left, bottom_right))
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
    """Yield each element with the rows or columns that it is repeated over, and its attributes."""
    start = 0
    for element in elements:
        attributes = _attributes(element)
        stop = start + int(attributes.get(f"number-{way}-repeated", 1))
        if places := range(start, min(stop, limit)):
            yield places, element, attributes
        start = stop


def _looks(roots: list[Element]) -> dict[str, Shown]:
    """Return the cell styles that show a text beside the number, by their own format or by that of a parent."""
    numbers = {}
    styles = {}
    for root in roots:
        for style in root.iterfind("./*/*"):
            attributes = _attributes(style)
            if _tag(style) in ("number-style", "currency-style"):
                text = "".join(part.text or "" for part in style if _tag(part) in ("text", "currency-symbol"))
                factors = [_attributes(part).get("display-factor", "1") for part in style if _tag(part) == "number"]
                if re.search(r"[^\W\d]|%", text):
                    divisor = float(factors[0]) if factors else 1.0
                    scale = 1 / (divisor or 1)
                    numbers[attributes.get("name")] = Shown(text.strip(" -()"), scale)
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
