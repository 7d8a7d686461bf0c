"""Totals, means and notes among a table's rows, which are left out with a warning."""

import re

from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Row, is_blank
from cmw_ml.tables.headers import key
from cmw_ml.tables.numbers import is_missing, is_number
from cmw_ml.tables.table import Log
from cmw_ml.tables.titles import statements

_SUMMARY = re.compile(
    "(valor)?((sub|grand)?total(s|es|general|geral)?|sum|suma|soma|mean|average|avg|median|mediana|medi[ao]|prom(edio)?"
    "|min(imum|imo)?|max(imum|imo)?|sd|std(ev|dev)?|standarddeviation|desv(iacion|io)?(est|estandar|padrao)?|co?v)"
)
_EXTREME = re.compile("(valor)?(m(in|ax)(imum|imo|ima)?|mean|average|promedio)(value)?")
_SUBTOTAL = re.compile(
    r"\s*((subtotal|promedio|average)\s+[^\W\d]|((sub)?total|prom(edio)?|average|mean|m[eé]dia)\W*$)", re.IGNORECASE
)
_PROSE = re.compile(r"^\s*([*#`†(]|(notes?|notas?|source|fuente|fonte|obs)\b)|:\s|\S+\s+\S+\s+\S+\s+\S", re.IGNORECASE)


def cut_extremes(numbered: list[tuple[int, Row]], log: Log) -> None:
    """Take off the maxima, minima and means that a logger puts above the data."""
    while numbered and isinstance(label := numbered[0][1][0], str) and _EXTREME.fullmatch(key(label)):
        text = tr(
            "Row {number} ({label}) is a summary of the table, and is left out.",
            number=numbered.pop(0)[0],
            label=quoted(label),
        )
        log.warnings.append(text)


def cut_footer(numbered: list[tuple[int, Row]], header: Row, numeric: list[int], log: Log) -> list[Row]:
    """Take the notes and summary rows off the end, say which they were, and return them."""
    cut = []
    while numbered:
        number, row = numbered[-1]
        cells = [cell for cell in row if not is_blank(cell)]
        label = cells[0] if isinstance(cells[0], str) and not is_number(cells[0]) else ""
        numbers = sum(is_number(row[column]) for column in numeric)
        if _SUMMARY.fullmatch(key(label)):
            log.warnings.append(
                tr(
                    "Row {number} ({label}) is a summary of the table, and is left out.",
                    number=number,
                    label=quoted(label),
                )
            )
        elif (_PROSE.search(label) or (label and statements([[label]]))) and (
            len(cells) == 1 or (numbers <= 1 and len(cells) < len(header) / 2)
        ):
            log.warnings.append(
                tr(
                    "Row {number} ({label}) is a note under the table, and is left out.",
                    number=number,
                    label=quoted(label),
                )
            )
        elif label and not numbers and not is_missing(label) and _stands_apart(numbered, numeric):
            log.warnings.append(
                tr(
                    "Row {number} ({label}) stands apart with no numbers, and is left out.",
                    number=number,
                    label=quoted(label),
                )
            )
        else:
            break
        cut.append(numbered.pop()[1])
    return cut


def _stands_apart(numbered: list[tuple[int, Row]], numeric: list[int]) -> bool:
    """Whether an empty row lies between the last row and the last row that has numbers."""
    for distance, (number, row) in enumerate(reversed(numbered[-HEADER_SEARCH_ROWS:])):
        if any(is_number(row[column]) for column in numeric):
            return numbered[-1][0] - number > distance
    return False


def is_subtotal(number: int, labels: Row, log: Log) -> bool:
    """A row between the data whose label says that it sums up others."""
    label = next((cell for cell in labels if type(cell) is str and _SUBTOTAL.match(cell)), None)
    if label:
        log.warnings.append(
            tr(
                "Row {number} ({label}) is a summary of other rows, and is left out.",
                number=number,
                label=quoted(label),
            )
        )
    return bool(label)
