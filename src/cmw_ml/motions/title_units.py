"""The unit of the acceleration, wherever it stands in a title."""

import re

from cmw_ml.errors import InputError
from cmw_ml.language import tr
from cmw_ml.motions.records import find_acceleration_unit
from cmw_ml.motions.title_steps import without_steps
from cmw_ml.phrases import listing, quoted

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


def stated_unit(lines: list[str]) -> str | None:
    """A title about the data prevails over any other, and the unit of a peak value or of a sensor does not count."""
    about_data = [line for line in lines if _ABOUT_DATA.search(line)]
    for group in (about_data, lines):
        units = {_known(mention) for line in group for mention in _mentions(line)}
        if len(units) > 1:
            raise InputError(
                tr("its titles state the units {units}. Keep the right one.", units=listing(sorted(units)))
            )
        if units:
            return units.pop()
    return None


def unit_of_heading(heading: str) -> str | None:
    return stated_unit([f"acc {heading.replace('_', ' ')}"])


def _known(mention: str) -> str:
    if unit := find_acceleration_unit(mention):
        return unit
    raise InputError(
        tr("its unit, {mention}, is not g, m/s² or cm/s². Convert the record to one of these.", mention=quoted(mention))
    )


def _mentions(line: str) -> list[str]:
    mentions = []
    for phrase in re.split(r";|\t|,(?!\d)|(?<=\w\w)(?<![Mm][Aa][Xx])(?<!ESC)\.\s", without_steps(line)):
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
