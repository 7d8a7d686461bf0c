"""A factor that a header or a title states. None is applied, since "× 1000" is written for both ways of scaling."""

import re

from cmw_ml.language import tr
from cmw_ml.phrases import quoted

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
    found += [match for match in _NAMED.finditer(text) if float(match["value"].replace(",", ".")) != 1]
    found += _IN_WORDS.finditer(text)
    return found[0][0] if found else None


def factor_cautions(titles: list[str]) -> list[str]:
    return [
        tr(
            "a title says {factor}, and no factor is applied. If the values still need it, correct them.",
            factor=quoted(factor),
        )
        for factor in dict.fromkeys(map(stated_factor, titles))
        if factor
    ]
