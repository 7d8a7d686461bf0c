"""The storeys that a cell names: a number, a range or a list."""

import re
import unicodedata

import numpy as np

from cmw_ml.house.inputs.findings import Sheet
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.tables.numbers import is_missing

MAX_STOREYS = 12
MAX_WALL_STOREYS = 3000
_ALL = ("all", "todos", "todas")
_WORDS = re.compile(
    r"\b(?:store?ys?|stories|floors?|levels?|pisos?|nivel(?:es)?|andar(?:es)?|pavimentos?|del?|from|[pn](?=\d))"
    r"(?![a-z])|(?<=\d)(?:\.?[o°]|st|nd|rd|th|er|ro|do|to(?!\s*\d))(?![a-z])"
)
_PART = re.compile(r"(\d{1,9})(?:\.0+)?(?:\s*(?:-|–|—|−|\.{2,3}|to|al?|ao|hasta|ate)\s*(\d{1,9}))?")
_MONTH = "jan|ene|feb|fev|mar|apr|abr|may|mai|jun|jul|aug|ago|sep|set|oct|out|nov|dec|dic|dez"
#: As a spreadsheet stores, shows or saves a date. The last form is its serial number.
_DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d.*|\d+/\d+(?:/\d+)?.*|\d+[-.]\d+[-.]\d{{2,4}}|.*\b(?:{_MONTH})[a-z]*\b.*|[345]\d{{4}}"
)


def storeys_in(text: str, top: int | None = None) -> list[int]:
    """Raises ValueError with the reason. `top` is the house's highest storey, if that is known.

    >>> storeys_in("1-3"), storeys_in("1 a 3"), storeys_in("Pisos 1, 2 y 4"), storeys_in("2º"), storeys_in("all", 2)
    ([1, 2, 3], [1, 2, 3], [1, 2, 4], [2], [1, 2])
    """
    if is_missing(text):
        raise ValueError(tr("There is no storey. Write its number, from 1 at the ground, or a range such as 1-3."))
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:200].casefold()) if not unicodedata.combining(c))
    if plain in _ALL and top:
        return list(range(1, top + 1))
    if _DATE.fullmatch(plain):
        raise ValueError(
            tr(
                "{text} is a date: the spreadsheet may have made it from a range such as 1-3. Write the range as "
                "1 to 3, or format the column as text and type it again.",
                text=quoted(text),
            )
        )
    storeys: list[int] = []
    for part in re.split(r"[,;&+]|\b(?:and|y|e)\b", _WORDS.sub("", plain.lstrip("'"))):
        match = _PART.fullmatch(part.strip())
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last or first in storeys or last in storeys:
            raise ValueError(
                tr(
                    "{text} is not a storey. Write its number, from 1 at the ground, a range such as 1-3, or a list "
                    "such as 1; 2.",
                    text=quoted(text),
                )
            )
        if last > MAX_STOREYS:
            raise ValueError(
                tr("{text} goes beyond the limit of {most} storeys. Correct it.", text=quoted(text), most=MAX_STOREYS)
            )
        storeys += range(first, last + 1)
    if top and max(storeys) > top:
        raise ValueError(
            tr(
                "The storeys sheet ends at storey {top}. Add storey {storey} there, or correct this cell.",
                top=top,
                storey=max(storeys),
            )
        )
    return sorted(set(storeys))


def spread_over_storeys(sheet: Sheet, top: int | None = None) -> bool:
    """Repeat each row for each of its storeys, from the ground up. A row whose storey is refused is in storey 0.

    It returns False, and changes nothing, if that would pass the limit.
    """
    texts, found, faults = sheet["storey"], {}, {}
    for text in set(texts):
        try:
            found[text] = storeys_in(text, top)
        except ValueError as error:
            found[text], faults[text] = [0], str(error)
    sheet.refuse("storey", np.array([text in faults for text in texts]), lambda at: faults[texts[at]])
    if (total := sum(len(found[text]) for text in texts)) > MAX_WALL_STOREYS:
        sheet.log.problems.append(too_many(total))
        return False
    storeys, positions = np.array(sorted((storey, at) for at, text in enumerate(texts) for storey in found[text])).T
    sheet.take(positions)
    sheet.put("storey", storeys)
    return True


def too_many(total: int) -> str:
    return tr(
        "There are {total} rows, counting each once for each of its storeys, and the limit is {most}. Use count for "
        "walls that are alike, or assess each block of the building by itself.",
        total=total,
        most=MAX_WALL_STOREYS,
    )
