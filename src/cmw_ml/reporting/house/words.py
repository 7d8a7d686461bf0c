"""The identifiers of a house's tables, as people read them."""

import math
import re
from typing import Any

import pandas as pd

from cmw_ml.formulas import CODES, FORMULAS
from cmw_ml.house.performance import Case
from cmw_ml.house.variants import VARIANT_WORDS
from cmw_ml.house.verdict import STATE_WORDS
from cmw_ml.language import mark, tr
from cmw_ml.reporting.names import readable

GRADES = (mark("insignificant"), mark("moderate"), mark("severe"), mark("heavy"), mark("extremely high or collapse"))
HEADLINES = {
    "uncracked": mark("No wall cracks"),
    "cracked": mark("Cracked, short of the peak"),
    "past_peak": mark("Past the peak strength"),
    "beyond_ultimate": mark("Beyond the ultimate state"),
}
_WORDS = {
    **STATE_WORDS,
    **VARIANT_WORDS,
    "True": mark("yes"),
    "False": mark("no"),
    "peru_e070": mark("Peru's E.070 (2006)"),
    "mexico_2023": mark("Mexico's NTC Mampostería (2023)"),
    "colombia_nsr10": mark("Colombia's NSR-10"),
    "argentina_2018": mark("Argentina's INPRES-CIRSOC 103, Part III (2018)"),
    "analysis": mark("our analysis"),
    "85 % of the peak": mark("85 % of the peak"),
    "the elastic force at the ultimate displacement": mark("the elastic force at the ultimate displacement"),
}


def word(identifier: Any) -> str:
    """One of the program's own values, never a user's text.

    >>> word("past_peak"), word(True), word(None)
    ('past its peak', 'yes', '')
    """
    return "" if pd.isna(identifier) else tr(_WORDS.get(str(identifier), identifier))


def cited(caution: str) -> str:
    """Names the formulas that a predictor is compared with. An identifier to be typed, or in quotes, stays.

    >>> cited('It does not beat riahi_2009 (0.120). Choose peru_e070 for "moroni_1996 (1)".')
    'It does not beat Riahi et al. 2009 (0.120). Choose peru_e070 for "moroni_1996 (1)".'
    """
    return re.sub(
        r'"[^"]*"|\w+(?= \(\d)|(?<=8 \()\w+',
        lambda found: readable(found[0]) if found[0] in FORMULAS or found[0] in CODES else found[0],
        caution,
    )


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
