"""PEER's AT2 files, with today's header or an older one: titles, the count and step, then several values a line."""

import re

from cmw_ml.motions.formats.fields import FORTRAN, HEADER_LINES, NUMBER, Stated, free_values, without_notes
from cmw_ml.motions.record_titles import Titles

_SIZES = (
    re.compile(rf"NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*(\d*,\d+|{NUMBER})(?!,?\d|\s*(?:/|ms))", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)[\s,]+({NUMBER})[\s,]+NPTS[\s,]+DT", re.IGNORECASE),
)
_DECIMAL_COMMAS = re.compile(r"(?:\s*[+-]?\d*,\d+E[+-]\d\d){3,}\s*", re.IGNORECASE)


def read(lines: list[str]) -> list[Stated] | None:
    for at, line in enumerate(lines[:HEADER_LINES]):
        if sizes := _SIZES[0].search(line) or _SIZES[1].search(line):
            return _read_below(lines, at, int(sizes[1]), float(sizes[2].replace(",", ".")))
    return None


def _read_below(lines: list[str], at: int, samples: int, dt: float) -> list[Stated] | None:
    start = next((i for i in range(at + 1, len(lines)) if re.match(r"\s*[-+.,\d]", lines[i])), len(lines))
    first = lines[start] if start < len(lines) else ""
    if _DECIMAL_COMMAS.fullmatch(first):
        lines = lines[:start] + [line.replace(",", ".") for line in lines[start:]]
    elif len(FORTRAN.findall(first)) == 2 or re.search("[,;]", first):
        return None  # Columns under a title in PEER's manner.
    elif len(first.split()) > 2 and len(lines) - start >= samples > 2:
        return None  # A row for each sample, so these too are columns.
    titles = Titles(lines[:start])
    titles.refuse_other_kinds()
    return [Stated(free_values(without_notes(lines, start), start), dt, titles.unit, samples, titles.component)]
