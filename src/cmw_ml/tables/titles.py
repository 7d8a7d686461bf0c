"""Units that a title or a note states for the table: "Cargas en tonf", "Units: kN, mm"."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cmw_ml.errors import Problem
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.tables.grid import Row, is_blank
from cmw_ml.tables.headers import Field, Vocabulary
from cmw_ml.tables.table import Log
from cmw_ml.tables.units import Unit, find_unit
from cmw_ml.tables.wording import LINKING_WORDS, all_words, word_set

_UNIT = r"[^\W\d][\w/²^·*-]*"
_STATEMENT = re.compile(
    rf"(?:\b(?:in|en|em)\s+(?=({_UNIT}))|[(\[]\s*(?:(?:in|en|em)\s+)?({_UNIT})\.?\s*[)\]]|[:=]\s*(?=({_UNIT})))",
    re.IGNORECASE,
)
_LIST = re.compile(r"\b(?:units?|unidad(?:es|e)?)\b(.*)", re.IGNORECASE)
_BRACKETED_LIST = re.compile(rf"[(\[]({_UNIT}(?:\s*[,;]\s*{_UNIT})+)[)\]]")
_VALUE = re.compile(r"[\s)\],:=.]*[-+]?\d")
_FILLERS = LINKING_WORDS | word_set(
    "all are is given expressed measured values value note notes nota notas obs todas todos toda as os o estan esta "
    "estao son sao se dan expresan dadas dados expresadas expresados expressas expressos valores unit units unidad "
    "unidades unidade"
)
#: Words for every column of a kind.
_SUBJECTS = {
    "force": word_set("load loads force forces carga cargas fuerza fuerzas forca forcas esforcos"),
    "stress": word_set(
        "stress stresses strength strengths esfuerzo esfuerzos tension tensiones tensao tensoes resistencia "
        "resistencias materials materiales materiais"
    ),
    "length": word_set(
        "dimension dimensions dimensiones dimensao dimensoes lengths longitudes comprimentos medidas cotas sizes "
        "geometry geometria distances distancias"
    ),
    "area": word_set("area areas"),
    "moment": word_set("moment moments momento momentos"),
}


@dataclass(frozen=True)
class Statement:
    """`subjects` are the phrases that the unit is said of. None means the whole table."""

    title: str
    unit: Unit
    subjects: tuple[str, ...] | None


def statements(rows: Sequence[Row]) -> list[Statement]:
    found: list[Statement] = []
    for row in rows:
        title = ", ".join(dict.fromkeys(str(cell).strip() for cell in row if not is_blank(cell)))[:1000]
        found += _in_title(title)
    return found


def _in_title(title: str) -> Iterator[Statement]:
    start, said = 0, set()
    for match in _STATEMENT.finditer(title):
        group = match.lastindex or 0
        unit = find_unit(match[group])
        if unit is None or unit.kind == "ratio" or match.start() < start:
            continue
        if unit.symbol == "in" and group != 2 and re.match(r"\s+\w", title[match.end(group) :]):
            continue  # The preposition, as in "Loads: in kN".
        phrase = re.split(r"[.,;:|(]\s|\s[-–—]\s|[;(]", title[start : match.start()].rstrip(" ,:"))[-1]
        start = match.end(group)
        if _VALUE.match(title, start):
            continue  # "Height (m), 2.4" is the unit of that value alone.
        parts = re.split(r"\s(?:and|y|e|&)\s", phrase)
        subjects = tuple(filter(None, (" ".join(w for w in all_words(p) if w not in _FILLERS) for p in parts)))
        if subjects or not _LIST.search(phrase):
            said.add(unit)
            yield Statement(title, unit, subjects or (None if phrase.strip() else ()))
    if listed := _LIST.search(title) or _BRACKETED_LIST.search(title):
        yield from (Statement(title, unit, None) for unit in _listed(listed[1]) if unit not in said)


def _listed(text: str) -> Iterator[Unit]:
    """The units at the start of a text. "tonf-m" names a system: a force, a length and their moment."""
    tokens = re.findall(r"[\w/²^·*-]+", text)
    for at, token in enumerate(tokens):
        parts = [token, *re.split(r"[-·*]", token)]
        units = [unit for unit in map(find_unit, filter(None, parts)) if unit and unit.kind != "ratio"]
        if token.casefold() == "in" and at == 0:
            continue
        if not units and token.casefold() not in _FILLERS | {"and", "y", "e", "en", "em", "si", "used", "-"}:
            return
        if token.casefold() != "in" or at == len(tokens) - 1 or re.search(r"\bin\s*[,;.)]", text):
            yield from units


def stated_unit(header: str, field: Field, stated: list[Statement], vocabulary: Vocabulary, log: Log) -> str:
    """The unit that the titles give a column which states none. A title that may or may not mean it is a problem."""
    by_reach: dict[int, dict[Unit, Statement]] = {}
    for statement in stated:
        if field.accepts(statement.unit.symbol) and (reach := _reach(statement, field, vocabulary)):
            by_reach.setdefault(reach, {})[statement.unit] = statement
    if not by_reach:
        return ""
    reach = max(by_reach)
    first, *others = by_reach[reach].values()
    if not others and reach > 1:
        log.remarks.append(
            tr(
                "Column {column} is in {unit}, as {title} says.",
                column=quoted(header),
                unit=first.unit.symbol,
                title=quoted(first.title),
            )
        )
        return first.unit.symbol
    if others or first.unit.symbol != field.unit:
        doubt = next(each for each in (first, *others) if each.unit.symbol != field.unit)
        log.problems.append(
            Problem(
                tr(
                    "column {column} states no unit, and {title} may mean that it is in {unit}. Put the unit in the "
                    "header, or give --column {option}.",
                    column=quoted(header),
                    title=quoted(doubt.title, most=120),
                    unit=doubt.unit.symbol,
                    option=quoted(f"{header}={field.name} [UNIT]", most=220),
                ),
                column=header,
            )
        )
    return ""


def _reach(statement: Statement, field: Field, vocabulary: Vocabulary) -> int:
    """4 if it names the field, 3 its kind, 2 the whole table, 1 something unknown, and 0 another field."""
    if statement.subjects is None:
        return 2
    general = _SUBJECTS.get(statement.unit.kind, frozenset())
    reaches = []
    for subject in statement.subjects:
        last = subject.split()[-1]
        singulars = (subject, re.sub(r"s\b", "", subject), re.sub(r"es\b", "", subject), re.sub(r"e?s\b", "", subject))
        named = {claim.field for form in singulars for claim in vocabulary.claims(form) if claim.field.unit}
        if subject in general:
            reaches.append(3)
        elif named:
            reaches.append(4 if field in named else 0)
        else:
            reaches.append(3 if last in general and last.endswith("s") and len(subject.split()) > 2 else 1)
    # The size of a specimen says nothing of how its movement was logged.
    if field.qualifiers and statement.unit.kind == "length" and max(reaches, default=1) == 3:
        return 1
    return max(reaches, default=1)
