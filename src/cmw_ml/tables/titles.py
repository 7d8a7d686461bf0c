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
_LIST_FILLERS = _FILLERS | {"and", "y", "e", "en", "em", "si", "used", "-"}
# How closely a statement is about a field. The closest statement gives the field its unit.
_OTHER_FIELD = 0
_UNKNOWN_SUBJECT = 1
_WHOLE_TABLE = 2
_SAME_KIND = 3
_SAME_FIELD = 4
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
    """A unit that a title or a note states.

    `subjects` are the phrases that the unit is said of. None means the whole table.
    """

    title: str
    unit: Unit
    subjects: tuple[str, ...] | None


def statements(rows: Sequence[Row]) -> list[Statement]:
    """Return every statement of a unit in these rows of titles or notes."""
    found: list[Statement] = []
    for row in rows:
        texts = [str(cell).strip() for cell in row if not is_blank(cell)]
        title = ", ".join(dict.fromkeys(texts))[:1000]
        found += _in_title(title)
    return found


def _in_title(title: str) -> Iterator[Statement]:
    """Yield the units that one title states: first those in phrases, then those in a list."""
    start = 0
    said = set()
    for match in _STATEMENT.finditer(title):
        group = match.lastindex or 0
        unit = find_unit(match[group])
        if unit is None or unit.kind == "ratio" or match.start() < start:
            continue
        is_in_brackets = group == 2
        word_follows = re.match(r"\s+\w", title[match.end(group) :])
        if unit.symbol == "in" and word_follows and not is_in_brackets:
            continue  # The preposition, as in "Loads: in kN".
        before = title[start : match.start()].rstrip(" ,:")
        phrase = re.split(r"[.,;:|(]\s|\s[-–—]\s|[;(]", before)[-1]
        start = match.end(group)
        if _VALUE.match(title, start):
            continue  # "Height (m), 2.4" is the unit of that value alone.
        subjects = _subjects(phrase)
        if not subjects and _LIST.search(phrase):
            continue  # "Units: kN, m" is read as a list, below.
        said.add(unit)
        is_of_whole_table = not subjects and phrase.strip()
        yield Statement(title, unit, None if is_of_whole_table else subjects)
    listed = _LIST.search(title) or _BRACKETED_LIST.search(title)
    if listed:
        for unit in _listed(listed[1]):
            if unit not in said:
                yield Statement(title, unit, None)


def _subjects(phrase: str) -> tuple[str, ...]:
    """Return the things that a phrase names, as in "loads and moments", without filler words."""
    subjects = []
    for part in re.split(r"\s(?:and|y|e|&)\s", phrase):
        subject = " ".join(word for word in all_words(part) if word not in _FILLERS)
        if subject:
            subjects.append(subject)
    return tuple(subjects)


def _listed(text: str) -> Iterator[Unit]:
    """Yield the units at the start of a text. "tonf-m" names a system: a force, a length and their moment."""
    tokens = re.findall(r"[\w/²^·*-]+", text)
    for at, token in enumerate(tokens):
        word = token.casefold()
        if word == "in" and at == 0:
            continue
        parts = [token, *re.split(r"[-·*]", token)]
        found = [find_unit(part) for part in parts if part]
        units = [unit for unit in found if unit and unit.kind != "ratio"]
        if not units and word not in _LIST_FILLERS:
            return
        is_last = at == len(tokens) - 1
        is_preposition = word == "in" and not is_last and not re.search(r"\bin\s*[,;.)]", text)
        if not is_preposition:
            yield from units


def stated_unit(header: str, field: Field, stated: list[Statement], vocabulary: Vocabulary, log: Log) -> str:
    """Return the unit that the titles give a column that states none, or "".

    A title that may or may not be about the column is logged as a problem.
    """
    by_reach: dict[int, dict[Unit, Statement]] = {}
    for statement in stated:
        if not field.accepts(statement.unit.symbol):
            continue
        reach = _reach(statement, field, vocabulary)
        if reach != _OTHER_FIELD:
            by_reach.setdefault(reach, {})[statement.unit] = statement
    if not by_reach:
        return ""
    reach = max(by_reach)
    first, *others = by_reach[reach].values()
    if not others and reach > _UNKNOWN_SUBJECT:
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
    """Return how closely a statement is about a field, from `_OTHER_FIELD` up to `_SAME_FIELD`."""
    if statement.subjects is None:
        return _WHOLE_TABLE
    kind = statement.unit.kind
    reaches = [_subject_reach(subject, kind, field, vocabulary) for subject in statement.subjects]
    reach = max(reaches, default=_UNKNOWN_SUBJECT)
    # The size of a specimen says nothing of how its movement was logged.
    if field.qualifiers and kind == "length" and reach == _SAME_KIND:
        return _UNKNOWN_SUBJECT
    return reach


def _subject_reach(subject: str, kind: str, field: Field, vocabulary: Vocabulary) -> int:
    """Return how closely one subject, whose unit is of this `kind`, is about a field."""
    general_words = _SUBJECTS.get(kind, frozenset())
    if subject in general_words:
        return _SAME_KIND
    singulars = [re.sub(ending, "", subject) for ending in (r"s\b", r"es\b", r"e?s\b")]
    named = set()
    for form in (subject, *singulars):
        named |= {claim.field for claim in vocabulary.claims(form) if claim.field.unit}
    if named:
        return _SAME_FIELD if field in named else _OTHER_FIELD
    subject_words = subject.split()
    last_word = subject_words[-1]
    ends_in_general_plural = last_word in general_words and last_word.endswith("s")
    if ends_in_general_plural and len(subject_words) > 2:
        return _SAME_KIND
    return _UNKNOWN_SUBJECT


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
    """Return the words in which a text states a scale factor, or None.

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
    """Return a warning for each scale factor that the titles state, since none is applied."""
    cautions: list[str] = []
    factors = [stated_factor(title) for title in titles]
    for factor in dict.fromkeys(factors):
        if factor:
            text = tr(
                "a title says {factor}, and no factor is applied. If the values still need it, correct them.",
                factor=quoted(factor),
            )
            cautions.append(grave(text))
    return cautions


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
    """Return the unit of acceleration that the lines state, or None.

    A title about the data prevails over any other, and the unit of a peak value or of a sensor does not count.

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
    """Return the unit of acceleration in a column's heading, or None."""
    return acceleration_unit_in([f"acc {heading.replace('_', ' ')}"])


def _known(mention: str) -> str:
    """Return the symbol of a unit of acceleration. Raise `InputError` if it is not supported."""
    if unit := find_acceleration_unit(mention):
        return unit
    raise InputError(
        tr("its unit, {mention}, is not g, m/s² or cm/s². Convert the values to one of these.", mention=quoted(mention))
    )


def _mentions(line: str) -> list[str]:
    """Return the words of a line that give the unit of the data, each with any factor beside it."""
    mentions = []
    for phrase in re.split(r";|\t|,(?!\d)|(?<=\w\w)(?<![Mm][Aa][Xx])(?<!ESC)\.\s", line):
        for found in _MENTION.finditer(phrase):
            word = found[0]
            before = phrase[: found.start()]
            after = phrase[found.end() :]
            is_declared = re.search(r"(?:units?|unidad\w*)(?: of)?\W*$", before, re.IGNORECASE)
            is_aside = _ASIDE.search(before) and not is_declared
            is_former_unit = re.search(r"\b(?:from|desde)\s*$", before, re.IGNORECASE)
            if is_aside or is_former_unit:
                continue
            factor = _FACTOR_BEFORE.search(before) or _FACTOR_AFTER.match(after)
            if factor:
                mentions.append(f"{word} with {factor[0].strip(' ()[]')}")
                continue
            belongs_to_a_value = _AMOUNT.search(before) or re.match(r"\s*=", after)
            if not belongs_to_a_value and _is_unit(word, before, after):
                mentions.append(word)
    return mentions


def _is_unit(word: str, before: str, after: str) -> bool:
    """Return whether a word is a unit, given the text before and after it.

    G, Gal and MG are also names of buildings, people and states, so they count only where a unit is expected.
    """
    follows_announcement = bool(_ANNOUNCED.search(before))
    starts_phrase = not before.strip("# ")
    if word.lower() in ("counts", "cuentas"):
        return (follows_announcement and not starts_phrase) or before.endswith(("(", "["))
    if word.islower() or "/" in word or "2" in word:
        return True
    is_about_data = bool(_ABOUT_DATA.search(before))
    if word.upper() == "MG" and not is_about_data:
        return False
    ends_phrase = after.strip() in ("", ".") or after.lstrip()[0] in ')]"('
    if follows_announcement and (ends_phrase or not starts_phrase):
        return True
    in_brackets = before.rstrip().endswith(("(", "[", ":", "="))
    if word == "G":
        return in_brackets and is_about_data
    return in_brackets or (ends_phrase and is_about_data)
