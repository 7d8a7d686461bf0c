"""The identifiers of a house's tables, as people read them."""

import math
import re
from typing import Any

import pandas as pd

from cmw_ml.house.codes import HOUSE_CODES
from cmw_ml.house.performance.cases import Case
from cmw_ml.house.performance.variants import VARIANT_WORDS
from cmw_ml.house.performance.verdict import LIMIT_WORDS, STATE_WORDS, Verdict
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message, Topic
from cmw_ml.reporting.columns import convert_unit, printable
from cmw_ml.reporting.names import for_readers

GRADES = (
    tr_later("insignificant"),
    tr_later("moderate"),
    tr_later("severe"),
    tr_later("heavy"),
    tr_later("extremely high or collapse"),
)
HEADLINES = {
    "uncracked": tr_later("No wall cracks"),
    "cracked": tr_later("Cracked, short of the peak"),
    "past_peak": tr_later("Past the peak strength"),
    "beyond_ultimate": tr_later("Beyond the ultimate state"),
}
_WORDS = {
    **STATE_WORDS,
    **VARIANT_WORDS,
    "True": tr_later("yes"),
    "False": tr_later("no"),
    **{code.name: code.title for code in HOUSE_CODES.values()},
    **LIMIT_WORDS,
    "rigid": tr_later("rigid"),
    "light": tr_later("light"),
    "analysis": tr_later("our analysis"),
    "85 % of the peak": tr_later("85 % of the peak"),
    "the elastic force at the ultimate displacement": tr_later("the elastic force at the ultimate displacement"),
}


def word(identifier: Any) -> str:
    """One of the program's own values, never a user's text.

    >>> word("past_peak"), word(True), word(None)
    ('past its peak', 'yes', '')
    """
    return "" if pd.isna(identifier) else tr(_WORDS.get(str(identifier), str(identifier)))


def headline(verdict: Verdict | None) -> str:
    """Return a verdict in a few words, with the storeys that it covers if those are not all."""
    if verdict is None or not verdict.applies:
        return tr("No verdict")
    words = tr(HEADLINES[verdict.state])
    if verdict.state == "cracked" and verdict.ties_yield:
        words = tr("Cracked, and tie columns yield")
    return verdict.scope.heading(words)


def along(case: Case) -> str:
    return case.load.sign.replace("-", "−") + case.load.direction


def case_words(case: Case) -> str:
    share = case.load.eccentricity
    return f"{tr(case.load.pattern)}, e {f'{100 * share:+g} %'.replace('-', '−') if share else 0}"


def ratio_text(ratio: float, at_least: bool = False) -> str:
    """Two decimals, and more where rounding would hide on which side of 1 it lies. A lower bound is rounded down.

    >>> [ratio_text(ratio) for ratio in (0.456, 1.0, 1.004, 0.99996, float("nan"))]
    ['0.46', '1.00', '1.004', '0.99996', '']
    >>> ratio_text(0.998, at_least=True)
    '≥0.99'
    """
    if pd.isna(ratio):
        return ""
    if math.isinf(ratio):
        return "∞"
    if at_least:
        return f"≥{math.floor(100 * ratio + 1e-4) / 100:.2f}"
    decimals = next((decimals for decimals in range(2, 6) if round(ratio, decimals) != 1), 2)
    return f"{ratio:.{decimals}f}"


_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]\d+)?"
#: A number or a range with its unit; or a sum in brackets, of which a factor before × is no amount.
_AMOUNT = re.compile(
    rf"(?<![\w.])(?P<numbers>{_NUMBER}(?: (?:to|a) {_NUMBER})?|\({_NUMBER} \+ {_NUMBER} × {_NUMBER}\)) "
    r"(?P<unit>kN·m|kN/m²|kN/m³|kN|kPa|MPa|mm²|mm)(?![\w/²·])"
)
_IN_CENTIMETRES = {"mm": ("cm", 0.1), "mm²": ("cm²", 0.01)}


def working_unit(unit: str, units: str) -> tuple[str, float]:
    """As `convert_unit`. A check in kgf/cm² is worked in centimetres."""
    return _IN_CENTIMETRES[unit] if units == "tf" and unit in _IN_CENTIMETRES else convert_unit(unit, units)


def workings_in(units: str, note: str) -> str:
    """A sentence or a check's note, with its amounts in a system of units.

    >>> workings_in("tf", "0.55 × 98.0665 kN; t = 130 mm, f'm = 6 N/mm², Ap = 63 m².")
    "0.55 × 10 tf; t = 13 cm, f'm = 6 N/mm², Ap = 63 m²."
    >>> workings_in("tf", "From 1 to 2 MPa, and (4 + 0.25 × 2) kN/m².")
    'From 10.2 to 20.39 kgf/cm², and (407.9 + 0.25 × 203.9) kgf/m².'
    """

    def converted(amount: re.Match[str]) -> str:
        unit, factor = working_unit(amount["unit"], units)
        numbers = re.sub(
            rf"{_NUMBER}(?![\d.]| ×)", lambda one: f"{float(f'{float(one[0]) * factor:.4g}'):.10g}", amount["numbers"]
        )
        return amount[0] if factor == 1 else f"{numbers} {unit}"

    return _AMOUNT.sub(converted, note)


def said(message: object, units: str) -> str:
    """A sentence as a report has it: with labels, in one system of units, and naming walls in place of rows."""
    sentence = Message(message).sentence
    return workings_in(units, printable(for_readers(sentence if sentence.topic is Topic.WALLS else message)))
