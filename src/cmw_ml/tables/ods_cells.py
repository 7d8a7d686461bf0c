"""What calamine does not tell about the cells of an ods file, read from its XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from cmw_ml.tables.formats import Marks, Place, Shown


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def ods_marks(content: bytes, name: str, height: int, width: int) -> Marks:
    """`height` and `width` are those of the filled cells: an empty row may be repeated a million times."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [part for part in ("styles.xml", "content.xml") if part in archive.namelist()]
        roots = [ElementTree.fromstring(archive.read(part)) for part in parts]
    looks, marks = _looks(roots), Marks()
    formats: dict[Place, Shown] = {}
    marks.formats = lambda: formats
    sheet = next((e for e in roots[-1].iterfind(".//{*}table") if _attributes(e).get("name") == name), Element(""))
    defaults = {
        column: attributes.get("default-cell-style-name", "")
        for columns, _, attributes in _spread(sheet.findall(".//{*}table-column"), "columns", width)
        for column in columns
    }
    for rows, row, of_row in _spread(sheet.findall(".//{*}table-row"), "rows", height):
        if of_row.get("visibility", "visible") != "visible":
            marks.hidden_rows.update(rows)
        for columns, cell, of_cell in _spread(list(row), "columns", width):
            down, across = (int(of_cell.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
            if down or across:
                marks.merged.append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))
            text = "".join(letters for line in cell.findall("{*}p") for letters in line.itertext())
            if "formula" in of_cell and re.match(r"#|Err:\d", text):
                marks.unread |= dict.fromkeys(product(rows, columns), text)
            elif "formula" in of_cell and "value-type" not in of_cell and cell.find("{*}p") is None:
                marks.unread |= dict.fromkeys(product(rows, columns), "a formula with no result; open and save it")
            elif "value" in of_cell:
                for place in product(rows, columns):
                    style = of_cell.get("style-name") or of_row.get("default-cell-style-name") or defaults.get(place[1])
                    if of_cell.get("value-type") == "percentage":
                        formats[place] = Shown(percent=True)
                    elif style in looks:
                        formats[place] = looks[style]
    return marks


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
