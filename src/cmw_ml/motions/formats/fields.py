"""Numbers and keys in the lines of a ground-motion file. Errors name the line; the caller adds the file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.messages.phrases import quoted
from cmw_ml.motions.record_titles import KINDS
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats
from cmw_ml.tables.units import find_acceleration_unit

HEADER_LINES = 200


@dataclass(frozen=True)
class Peak:
    """A header's own peak, and the size of its last digit, in the unit of the values."""

    value: float
    rounding: float

    @classmethod
    def written(cls, text: str | None, scale: float = 1.0) -> "Peak | None":
        """None for a blank or a zero, which headers use for a peak that was not worked out."""
        digits, _, exponent = (text or "").lower().partition("e")
        try:
            value, decimals = abs(float(text or "")), len(digits.strip().partition(".")[2]) - int(exponent or 0)
        except ValueError:
            return None
        return cls(value * scale, 10.0**-decimals * scale) if value else None


@dataclass(frozen=True, eq=False, repr=False)
class Stated(Brief):
    """The values as written, and None for whatever the file does not say.

    `position` is the column, counted from 1 with any column of times, or the channel. `spare` is how many samples
    the file may hold above its count. A `fault` or a `doubt` matters only if this component is the one that is used.

    Attributes:
        values: The accelerations, in `unit`.
        dt: The time step, in s.
        unit: Its symbol.
        samples: The count in the header.
        label: The component's.
        peak: The one in the header.
        simulated: Whether it is simulated, and no measurement.
        cautions: What deserves a look, the gravest first.
        heading: The column's own, in full, which tells EW(S) from EW(R).
    """

    values: Floats
    dt: float | None
    unit: str | None
    samples: int | None
    label: str = ""
    position: int = 1
    peak: Peak | None = None
    spare: int = 0
    fault: str = ""
    doubt: str = ""
    simulated: bool = False
    cautions: tuple[str, ...] = ()
    heading: str = ""


# Fortran's numbers may touch, so an exponent gives up a digit that belongs to the next number.
NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][+-]?(?:\d{3}(?![.\d])|\d{1,2}))?"
VOID = r"(?:[+-]?(?:nan|inf|infinity)\b|n/a|#(?:n/a|[\w/]+[!?]))"
FORTRAN = re.compile(NUMBER)
_NOTE = re.compile(rf"\s*(?!{VOID})[^\d\s+.,;\"-].*|\s*", re.IGNORECASE)


def find(pattern: str, lines: Sequence[str]) -> str | None:
    """The pattern's first group, on the first line that has it."""
    search = re.compile(pattern, re.IGNORECASE).search
    return next((found[1].strip() for line in lines if (found := search(line))), None)


def lines_with(pattern: str, lines: Sequence[str]) -> list[int]:
    match = re.compile(pattern, re.IGNORECASE).match
    return [at for at, line in enumerate(lines) if match(line)]


def positive(text: str | None, what: str) -> float:
    if not text or not FORTRAN.fullmatch(text) or (value := float(text.upper().replace("D", "E"))) <= 0:
        raise InputError(tr("its header gives no number above zero for {what}. Fetch the file again.", what=what))
    return value


def acceleration_unit(text: str | None) -> str | None:
    """The unit that a header's own key gives to the data, which therefore tells what the file holds."""
    if not text:
        return None
    if unit := find_acceleration_unit(text) or find_acceleration_unit(text.partition("(")[0]):
        return unit
    if length := re.fullmatch(r"[cm]?m(/s(?:e[cg])?)?\.?", text.partition("(")[0].strip(), re.IGNORECASE):
        raise other_kind("velocity" if length[1] else "displacement", text)
    raise InputError(
        tr("its unit, {text}, is not g, m/s² or cm/s². Take the processed acceleration file.", text=quoted(text))
    )


def other_kind(kind: str, evidence: str) -> InputError:
    held = tr(KINDS[kind]) if kind in KINDS else f"a {kind}"
    return InputError(
        tr(
            "it holds {held} ({line}). Give the ground acceleration against time.",
            held=held,
            line=quoted(evidence.strip()),
        )
    )


def gap(number: int, line: str) -> InputError:
    found = tr("{text} is not a sample", text=quoted(line.strip())) if line.strip() else tr("an empty line")
    return InputError(
        tr(
            "line {number}: {found}, which leaves a gap in the record. Mend it, or fetch the file again.",
            number=number,
            found=found,
        )
    )


def free_values(lines: Sequence[str], start: int) -> Floats:
    """Every number from this line on, row by row."""
    values = []
    for number, line in enumerate(lines[start:], start=start + 1):
        if FORTRAN.sub("", line).strip():
            raise gap(number, line)
        values += FORTRAN.findall(line.upper().replace("D", "E"))
    return np.array(values, dtype=float)


def fixed_row(line: str, width: int, number: int) -> list[float]:
    """Fields of one width, which may touch. A line that an editor has shifted is split at its spaces instead."""
    text = line.rstrip().upper().replace("D", "E")
    cut = [text[at : at + width] for at in range(0, len(text), width)]
    for cells in (cut, text.split()) if len(text) % width == 0 else (text.split(),):
        try:
            row = [float(cell) for cell in cells]
        except ValueError:
            continue
        if abs(sum(row)) < np.inf:
            return row
    raise gap(number, line)


def fixed_values(lines: Sequence[str], start: int, end: int, width: int) -> Floats:
    return np.array([value for at in range(start, end) for value in fixed_row(lines[at], width, at + 1)])


def field_width(text: str, default: int) -> int:
    """
    >>> field_width("in cm/sec2. (8f10.6)", 0), field_width("Format=(1E15.6)", 0), field_width("(10I8)", 0)
    (10, 15, 8)
    """
    found = re.search(r"(?:\(|^)\s*(?:\d+P,?)?\d*\(?[FEGI]([1-9]\d*)", text, re.IGNORECASE)
    return int(found[1]) if found else default


def without_notes(lines: list[str], start: int) -> list[str]:
    end = len(lines)
    while end > start + 1 and _NOTE.fullmatch(lines[end - 1]):
        end -= 1
    if end < len(lines):
        warn(
            tr(
                "The text after the last sample, from line {end}, is left out: {lines}.",
                end=end + 1,
                lines=quoted(lines[-1]),
            )
        )
    return lines[:end]


def even_step(times: Floats, line_numbers: Sequence[int]) -> float:
    """Times may stray from an even grid by their own rounding, and no further."""
    steps, dt = np.diff(times), (times[-1] - times[0]) / (len(times) - 1)
    rounding = next((10.0**-d for d in range(7) if np.allclose(times, times.round(d), rtol=0, atol=1e-9)), 0.0)
    tolerance = np.clip(rounding, 0.01 * abs(dt), 0.3 * abs(dt))
    if steps.min() <= 0 or np.abs(times - times[0] - dt * np.arange(len(times))).max() > tolerance:
        usual = np.median(steps)
        at = int(np.argmax(np.abs(steps - usual)))
        fault = tr("a gap") if steps[at] > 1.5 * usual > 0 else tr("uneven steps")
        line, before, after = line_numbers[at + 1], times[at], times[at + 1]
        raise InputError(
            tr(
                "line {line}: the time goes from {before:g} to {after:g}, where the usual step is {usual:g}: "
                "{fault}. A record needs even steps, with the time in its first column.",
                line=line,
                before=before,
                after=after,
                usual=usual,
                fault=fault,
            )
        )
    return float(f"{dt:.9g}")
