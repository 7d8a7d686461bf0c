"""What a title, a note or a header says of the numbers: their unit, as in "Cargas en tonf", or a factor."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.message import Message, grave
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.tables.grid import Row, is_blank
from cmw_ml.tables.headers import LINKING_WORDS, Field, Vocabulary, all_words, word_set
from cmw_ml.tables.numbers import possible_readings
from cmw_ml.tables.units import Unit, find_acceleration_unit, find_unit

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
            Message(
                tr(
                    "column {column} states no unit, and {title} may mean that it is in {unit}. Put the unit in the "
                    "header[[, or give --column {option}]].",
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


_POWER = r"(?:10\^[-+]?\d|10[-⁻]?[²³⁶]|10-\d|1[eE][-+]?\d|1[.,]000|10+|0[.,]0*1)(?![\w]|[.,]\d)"
_TIMES = re.compile(rf"(?:(?<![^\W\d])x|[×*]|(?<!\b[gG])/)\s*{_POWER}")  # g/10 is a unit.
_SIZE = re.compile(r"\d\s*(?:[cm]?m\s*)?$")  # Or a date: "2400 mm x 1000", "3/10".
_NAMED = re.compile(
    r"\b(?:scal(?:e|ing) factor|fac?tor de (?:escala|conversi[oó]n|convers[aã]o)|multiplier|multiplicador)\W*?"
    r"(?P<value>\d*[.,]?\d+(?:e[-+]?\d+)?)",
    re.IGNORECASE,
)
_IN_WORDS = re.compile(r"\b(?:thousands of|(?:miles|milhares) de)\b", re.IGNORECASE)


def stated_factor(text: str) -> str | None:
    """
    >>> [stated_factor(text) for text in ("Carga (kgf) x 1000", "24 x 10 x 10 cm", "X10", "Scale factor: 1.0")]
    ['x 1000', None, None, None]
    """
    found = [match for match in _TIMES.finditer(text) if not _SIZE.search(text[: match.start()][-20:])]
    found += [match for match in _NAMED.finditer(text) if _may_scale(match["value"])]
    found += _IN_WORDS.finditer(text)
    return found[0][0] if found else None


def _may_scale(number: str) -> bool:
    return possible_readings(number, "." if "." in number else None) != [1]


def factor_cautions(titles: list[str]) -> list[str]:
    return [
        grave(
            tr(
                "a title says {factor}, and no factor is applied. If the values still need it, correct them.",
                factor=quoted(factor),
            )
        )
        for factor in dict.fromkeys(map(stated_factor, titles))
        if factor
    ]


_SECOND = r"s(?:e[cg])?"
_PER_SQUARE = rf"(?:\s*/\s*\(?{_SECOND}\.?\s*(?:(?:\^|\*\*)?[2²]|[/*]\s*{_SECOND})|[ .·*]?s\^?-2| s2|/ss)"
_MENTION = re.compile(
    rf"(?<![\w/'-])(?<!\be\.)(?:(?:[cmnuμ]?m|ft|in){_PER_SQUARE}|m?gal(?:e?s)?|g/\d+|% ?g|"
    r"(?:m|milli-?|micro-?|μ)?g(?:'s)?|counts|cuentas)(?![\w/-]|\.\w)",
    re.IGNORECASE,
)
# Phrases that give some other thing's unit.
_ASIDE = re.compile(
    r"\b(?:[pe]ga|peak|pico|a?m[aá]x|m[ií]n(?:\b|im)|rms|full.?scale|esc(?:ala|\.)|range|rango|sensi|trigger|threshold|"
    r"umbral|resolu|offset\b|original|gravi?e?[td]|noise|ruido)",
    re.IGNORECASE,
)
_ANNOUNCED = re.compile(r"(?:\bunits?(?:\s*of)?|\bunidad\w*(?: de)?|\b(?:in|en|em)|^\W*)[\s:=(\[\"]*$", re.IGNORECASE)
_ABOUT_DATA = re.compile(r"\bac+(?:el|\b)|units?\b|\bunidad|^\W*(?:t|time|ti?empo|a[gx-z]?)\b", re.IGNORECASE)
_AMOUNT = re.compile(r"(?<![\w.])(?!(?:19|20)\d\d )\d[\d.]*(?:e[+-]?\d+)?\s*$", re.IGNORECASE)
_FACTOR_BEFORE = re.compile(
    r"(?:\b10\^?-\d|\b10\^\d|\b1e-?\d+|(?:units of|[(\[])\s*0?\.0*1|\w{0,9}(?:ths of|[eé][sc]im[ao]s de))[\s*x×]*$",
    re.IGNORECASE,
)
_FACTOR_AFTER = re.compile(r"[)\]]?\s*[x×*/]\s*(?:10|1e)", re.IGNORECASE)


def acceleration_unit_in(lines: Sequence[str], tidy: Callable[[str], str] = str) -> str | None:
    """A title about the data prevails over any other, and the unit of a peak value or of a sensor does not count.

    `tidy` takes out of a line whatever the caller knows to be about something else.
    """
    about_data = [line for line in lines if _ABOUT_DATA.search(line)]
    for group in (about_data, lines):
        units = {_known(mention) for line in group for mention in _mentions(tidy(line))}
        if len(units) > 1:
            raise InputError(
                tr("its titles state the units {units}. Keep the right one.", units=listing(sorted(units)))
            )
        if units:
            return units.pop()
    return None


def unit_of_heading(heading: str) -> str | None:
    return acceleration_unit_in([f"acc {heading.replace('_', ' ')}"])


def _known(mention: str) -> str:
    if unit := find_acceleration_unit(mention):
        return unit
    raise InputError(
        tr("its unit, {mention}, is not g, m/s² or cm/s². Convert the values to one of these.", mention=quoted(mention))
    )


def _mentions(line: str) -> list[str]:
    mentions = []
    for phrase in re.split(r";|\t|,(?!\d)|(?<=\w\w)(?<![Mm][Aa][Xx])(?<!ESC)\.\s", line):
        for found in _MENTION.finditer(phrase):
            word, before, after = found[0], phrase[: found.start()], phrase[found.end() :]
            declared = re.search(r"(?:units?|unidad\w*)(?: of)?\W*$", before, re.IGNORECASE)
            if (_ASIDE.search(before) and not declared) or re.search(r"\b(?:from|desde)\s*$", before, re.IGNORECASE):
                continue
            if factor := _FACTOR_BEFORE.search(before) or _FACTOR_AFTER.match(after):
                mentions.append(f"{word} with {factor[0].strip(' ()[]')}")
            elif not _AMOUNT.search(before) and not re.match(r"\s*=", after) and _is_unit(word, before, after):
                mentions.append(word)
    return mentions


def _is_unit(word: str, before: str, after: str) -> bool:
    """G, Gal and MG are also names of buildings, people and states, so they count only where a unit is expected."""
    if word.lower() in ("counts", "cuentas"):
        return bool(_ANNOUNCED.search(before) and before.strip("# ")) or before.endswith(("(", "["))
    if word.islower() or "/" in word or "2" in word:
        return True
    closed = after.strip() in ("", ".") or after.lstrip()[0] in ')]"('
    if word.upper() == "MG" and not _ABOUT_DATA.search(before):
        return False
    announced = bool(_ANNOUNCED.search(before)) and (closed or bool(before.strip("# ")))
    in_brackets = before.rstrip().endswith(("(", "[", ":", "="))
    if word != "G":
        return announced or in_brackets or (closed and bool(_ABOUT_DATA.search(before)))
    return announced or (in_brackets and bool(_ABOUT_DATA.search(before)))
