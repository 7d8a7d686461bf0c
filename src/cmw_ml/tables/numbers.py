"""Numbers as people type them: decimal points or commas, thousands separators, blanks."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import quoted
from cmw_ml.tables.units import Unit, find_unit

MISSING = frozenset({"", "-", "--", "---", "–", "—", "nan", "n/a", "na", "n.a.", "#n/a", "n/d", "nd", "n.d.", "s/d"})
_TIDY = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
# Excel's errors in any language, such as #DIV/0! and #¡VALOR!, and LibreOffice's Err:502.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|#N/[AD]|Err:\d+")
_OTHER = {".": ",", ",": "."}
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_WITH_UNIT = re.compile(r"(.{0,40}?\d)\s*([^\d\s.,'].{0,12})")
_NUMBER_AND_MARK = re.compile(r"(\s*[-+]?\d+([.,])\d{3})(\s*[^\d\s.,].*|\s*)")
_FORM = {
    mark: re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}")
    for mark, other in _OTHER.items()
}
# A line that is a number only if the mark is the decimal one: 0.125, 1.25, 1250.125, 1,250.125.
_PROOF = {
    mark: re.compile(
        rf"^\s?[+\-−]?(?:(?:0?|\d{{4,}}|\d{{1,3}}(?:[{other} \u00a0\u202f]\d{{3}})+)[{mark}]\d+"
        rf"|\d+[{mark}](?:\d{{1,2}}|\d{{4,}}|\d{{3}}(?=[eE]))){_EXPONENT}(?: ?[%a-zA-Z][a-zA-Z/²^2]*)? ?$",
        re.MULTILINE,
    )
    for mark, other in _OTHER.items()
}


@dataclass
class Numbers:
    """A column's values, NaN where blank or faulty. Faults, and units typed in a cell, are by position."""

    values: NDArray[np.float64]
    faults: dict[int, str] = field(default_factory=dict)
    units: dict[int, Unit] = field(default_factory=dict)


def proven_marks(cells: Sequence[Any]) -> set[str]:
    """Return the decimal marks that some cell proves, as 0.125 proves the point."""
    text = "\n".join([cell for cell in cells if isinstance(cell, str)])
    return {mark for mark, proof in _PROOF.items() if mark in text and proof.search(text)}


def readings(text: str) -> dict[str, float]:
    """Return the value of a text under each decimal mark that makes it a number.

    >>> readings("1,250")
    {'.': 1250.0, ',': 1.25}
    """
    text = text.translate(_TIDY).strip()
    if len(text) >= 100:
        return {}
    values = {}
    for mark, form in _FORM.items():
        if form.fullmatch(text):
            without_separators = re.sub(f"[{_OTHER[mark]} ']", "", text)
            values[mark] = float(without_separators.replace(",", "."))
    return values


def possible_readings(
    text: str, mark: str | None = None, possible: Callable[[float], bool] | None = None
) -> list[float]:
    """Return the values that a number such as 1,250 may have. If two are left, the user must be asked.

    The file's decimal `mark` decides. Without one, a reading is ruled out if it is not `possible` and the other is.
    Only a caller that is sure of the number's unit can say what is possible.

    >>> possible_readings("1,250"), possible_readings("1,250", "."), possible_readings("1,250", None, lambda x: x < 9)
    ([1250.0, 1.25], [1250.0], [1.25])
    """
    found = readings(text)
    numbers = [found[mark]] if mark in found else list(dict.fromkeys(found.values()))
    if possible is None:
        return numbers
    plausible = [number for number in numbers if possible(number)]
    return plausible or numbers


def ambiguous(cell: Any) -> re.Match[str] | None:
    """Return a match of the number, its mark and its unit, if the mark may be for decimals or for thousands."""
    if not isinstance(cell, str):
        return None
    match = _NUMBER_AND_MARK.fullmatch(cell)
    if match is None:
        return None
    number, _, suffix = match.groups()
    if suffix.strip() and not find_unit(suffix):
        return None
    return match if len(possible_readings(number)) > 1 else None


def either_reading(numbers: Sequence[float]) -> str:
    """Return the sentence that asks the user to choose between the two readings of a number."""
    small, large = sorted(numbers, key=abs)
    return tr("This reads as {small:g} or as {large:g}. Write {large:g}, or {small:.4f}.", small=small, large=large)


def is_missing(cell: Any) -> bool:
    """Return whether a cell is blank, or marks a missing value, as "n/a" does."""
    return cell is None or (isinstance(cell, str) and cell.strip().casefold() in MISSING)


def is_error(cell: Any) -> bool:
    """Return whether a cell holds a spreadsheet's error value.

    >>> is_error("#DIV/0!"), is_error("#¿NOMBRE?"), is_error("#4")
    (True, True, False)
    """
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))


def is_number(cell: Any) -> bool:
    """Return whether a cell is a number under either decimal mark. A unit may follow it."""
    if not isinstance(cell, str):
        return isinstance(cell, Real)
    text, _ = _without_unit(cell)
    return bool(readings(text))


def unit_in_cell(cell: Any) -> Unit | None:
    """Return the unit that is typed after a number, as in "2.4 m"."""
    return _without_unit(cell)[1] if isinstance(cell, str) else None


def _without_unit(cell: str) -> tuple[str, Unit | None]:
    """Return the text before a cell's unit, and the unit. Without one, return the whole cell and None."""
    match = _WITH_UNIT.fullmatch(cell.strip())
    if match:
        unit = find_unit(match[2])
        if unit and unit.symbol:
            return match[1], unit
    return cell, None


def parse_numbers(cells: Sequence[Any], mark: str | None, otherwise: str | None = None) -> Numbers:
    """Return the numbers of a column, with its faults and the units typed in its cells.

    The decimal `mark` decides how to read 1.250 and 1,250. Without one, `otherwise` does so in cells that contain it.
    """
    result = Numbers(np.empty(0))
    values = []
    other = _OTHER.get(mark or "")
    for position, cell in enumerate(cells):
        value = math.nan
        if type(cell) is float:
            value = cell
        elif other and type(cell) is str and other not in cell and "_" not in cell:
            # The fast path, for text with no thousands separator. Python would take "_" for one.
            try:  # noqa: SIM105 - a context manager would triple the time of this loop
                value = float(cell.replace(",", "."))
            except ValueError:
                pass
        if not math.isfinite(value):
            value = _parse_cell(cell, mark, otherwise, position, result)
        values.append(value)
    result.values = np.array(values, dtype=float)
    return result


def _parse_cell(cell: Any, mark: str | None, otherwise: str | None, position: int, result: Numbers) -> float:
    """Return a cell's number, or NaN. Record its unit or its fault in `result`."""
    if is_missing(cell):
        return math.nan
    choices: list[float] = []
    if isinstance(cell, str):
        text, unit = _without_unit(cell)
        if unit:
            result.units[position] = unit
        if not mark and otherwise and otherwise in text:
            mark = otherwise
        choices = possible_readings(text, mark)
    elif isinstance(cell, Real) and not isinstance(cell, bool):
        choices = [float(cell)]
    if len(choices) == 2:
        result.faults[position] = tr(
            "{cell} is ambiguous: it reads as {first:g} or as {second:g}, and nothing else in the file decides. "
            "[[Give --decimal point or --decimal comma (data.decimal in params.yaml)|Choose the decimal mark, or "
            "write the number so that it has one reading]].",
            cell=quoted(cell),
            first=choices[0],
            second=choices[1],
        )
    elif not choices or math.isinf(choices[0]):
        result.faults[position] = tr(
            "{cell} is not a number. Write the number alone, with any unit in the header.", cell=quoted(cell)
        )
    else:
        return choices[0]
    return math.nan
