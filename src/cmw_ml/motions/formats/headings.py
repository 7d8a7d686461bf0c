"""What the lines above a table of numbers say about each of its columns."""

import re

from cmw_ml.motions.components import direction, label_in
from cmw_ml.motions.record_titles import TIME
from cmw_ml.motions.title_kinds import ACCELERATION, kind_of_heading
from cmw_ml.motions.title_units import unit_of_heading

_SPLITS = (r"\t", ";", r",(?![^(]*\))", r"\|", r"\s{2,}(?![\s(\[])", r"[\s;,]+(?![\s(\[])", r"\s+")


def headings(titles: list[str], width: int) -> list[str]:
    """The nearest line that names the columns, joined to any line of units next to it. Blank where there is none."""
    rows: list[list[str]] = []
    for line in reversed([line for line in titles if re.search(r"[^\W_]", line)]):
        if cells := _cells(line, width):
            rows.insert(0, cells)
            if not all(_is_unit(cell) for cell in cells):
                break
        elif rows:
            break
    return [" ".join(cells) for cells in zip(*rows, strict=True)] or [""] * width


def is_time(heading: str) -> bool:
    return bool(re.fullmatch(TIME, heading, re.IGNORECASE))


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"\W*(?:m?s|se[cg]|g|gal|[cm]?m(?:/s\S*)?)\W*", cell))


def _cells(line: str, width: int) -> list[str] | None:
    text = re.sub(r"^[^:]*:", "", line.strip().lstrip("#%!")).strip()
    for pattern in _SPLITS:
        cells = [cell.strip(' "') for cell in re.split(pattern, text.strip(",;|"))]
        if len(cells) == width and not any(re.search(r"\d\.\d|=", cell) for cell in cells):
            telling = [cell for cell in cells if _tells(cell)]
            # A title of as many words as there are columns is no heading, so most cells must mean something.
            if 2 * len(telling) > width or is_time(cells[0]):
                return cells
    return None


def _tells(cell: str) -> bool:
    label = label_in(cell)
    named = direction(label) and not label.isdecimal()
    return bool(named or is_time(cell) or ACCELERATION.search(cell) or kind_of_heading(cell) or unit_of_heading(cell))
