"""What the lines of a ground-motion file state. Errors name the line; the caller adds the file."""

import re
import statistics
from dataclasses import dataclass

import numpy as np

from cmw_ml.errors import InputError, warn
from cmw_ml.motions.record_titles import Titles
from cmw_ml.motions.records import find_acceleration_unit
from cmw_ml.phrases import quoted
from cmw_ml.quantities import Floats

_HEADER_LINES = 200
# Fortran's numbers may touch, so an exponent gives up a digit that belongs to the next number.
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][+-]?(?:\d{3}(?![.\d])|\d{1,2}))?"
_FORTRAN = re.compile(_NUMBER)
_NUMBERS_ONLY = re.compile(r'[\s,;"|]*[+-]?[.,]?\d[\d\s.,;"|eEdD+-]*')
_DATE = re.compile(r"\s*\d+([-.])\d+\1\d+(\s.*)?")
_VOID = r"(?:[+-]?(?:nan|inf|infinity)\b|n/a|#(?:n/a|[\w/]+[!?]))"
_SPOILT_SAMPLE = re.compile(
    rf"{_VOID}(?:[\s,;].*)?|[+-]?[\d.,]+[\s,;]+{_VOID}|\w+ \d+\.\d+[,;][+-]?[\d.]+", re.IGNORECASE
)
_NOTE = re.compile(rf"\s*(?!{_VOID})[^\d\s+.,;\"-].*|\s*", re.IGNORECASE)
_PEER_SIZES = (
    re.compile(rf"NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*({_NUMBER})(?!,?\d)", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)[\s,]+({_NUMBER})[\s,]+NPTS[\s,]+DT", re.IGNORECASE),
)


@dataclass(frozen=True, eq=False)
class Stated:
    """The values as written, and None for whatever the file does not say."""

    values: Floats
    dt: float | None
    unit: str | None
    samples: int | None


def parse_record(lines: list[str]) -> Stated:
    if any(line.startswith(("NDATA:", "SAMPLING_INTERVAL_S:")) for line in lines[:_HEADER_LINES]):
        return _esm(lines)
    for at, line in enumerate(lines[:_HEADER_LINES]):
        if sizes := _PEER_SIZES[0].search(line) or _PEER_SIZES[1].search(line):
            start = next((i for i in range(at + 1, len(lines)) if re.match(r"\s*[-+.\d]", lines[i])), len(lines))
            if start < len(lines) and (len(_FORTRAN.findall(lines[start])) == 2 or re.search("[,;]", lines[start])):
                break  # Two columns under a title in PEER's manner.
            titles = Titles(lines[:at] + lines[at + 1 : start])
            titles.refuse_other_kinds()
            values = _fortran_values(_without_notes(lines, start), start)
            return Stated(values, float(sizes[2]), titles.unit, int(sizes[1]))
    return _columns(lines)


def _esm(lines: list[str]) -> Stated:
    start = next((at for at, line in enumerate(lines) if line.strip() and ":" not in line), len(lines))
    header = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines[:start])}
    kind, unit = header.get("DATA_TYPE") or "ACCELERATION", header.get("UNITS", "")
    if kind.upper() != "ACCELERATION":
        raise InputError(f"it holds {kind.lower()}, not ground acceleration. Take the file with ACC in its name.")
    if unit and not find_acceleration_unit(unit):
        raise InputError(f"its unit, {quoted(unit)}, is not g, m/s² or cm/s². Take the processed acceleration file.")
    try:
        dt = float(step) if (step := header.get("SAMPLING_INTERVAL_S")) else None
        samples = int(size) if (size := header.get("NDATA")) else None
    except ValueError:
        raise InputError("its SAMPLING_INTERVAL_S or NDATA is not a number. Fetch the file again.") from None
    return Stated(_fortran_values(lines, start), dt, find_acceleration_unit(unit), samples)


def _fortran_values(lines: list[str], start: int) -> Floats:
    values = []
    for number, line in enumerate(lines[start:], start=start + 1):
        if _FORTRAN.sub("", line).strip():
            raise _gap(number, line)
        values += _FORTRAN.findall(line.upper().replace("D", "E"))
    return np.array(values, dtype=float)


def _gap(number: int, line: str) -> InputError:
    found = f"{quoted(line.strip())} is not a sample" if line.strip() else "an empty line"
    return InputError(f"line {number}: {found}, which leaves a gap in the record. Mend it, or fetch the file again.")


def _without_notes(lines: list[str], start: int) -> list[str]:
    end = len(lines)
    while end > start + 1 and _NOTE.fullmatch(lines[end - 1]):
        end -= 1
    if end < len(lines):
        warn(f"The text after the last sample, from line {end + 1}, is left out: {quoted(lines[-1])}.")
    return lines[:end]


def _first_data_line(lines: list[str]) -> int:
    for at, line in enumerate(lines[:_HEADER_LINES]):
        if _NUMBERS_ONLY.fullmatch(line) and not _DATE.fullmatch(line):
            return at
        if _SPOILT_SAMPLE.fullmatch(line.strip()):  # It would otherwise pass for a title.
            raise _gap(at + 1, line)
    raise InputError("no samples found. Give a PEER AT2 file, an ESM ASC file, or one or two columns of numbers.")


def _columns(lines: list[str]) -> Stated:
    start = _first_data_line(lines)
    titles = Titles(lines[:start])
    titles.refuse_other_kinds()
    table, line_numbers = _number_rows(_without_notes(lines, start), start, titles)
    if titles.time_is_last:
        table = table[:, ::-1]
    values, dt = table[:, -1], titles.step
    if table.shape[1] == 2 and len(table) > 1:
        measured = _even_step(table[:, 0], line_numbers) * titles.seconds_per_time_unit
        if dt is not None and abs(measured - dt) > 1e-3 * dt:
            raise InputError(f"its title states a step of {dt:g} s, and its times one of {measured:g} s. Correct one.")
        dt = measured
    elif len(values) > 10 and lines[start].strip().isdecimal() and values[0] > np.abs(values[1:]).max():
        if values[0] != len(values) - 1:
            raise InputError(
                f"line {start + 1}: {values[0]:g} would be the record's peak, and is not its count of "
                f"{len(values) - 1} samples. If it is a title, delete it."
            )
        values = values[1:]
    if len(values) > 10 and np.ptp(values) > 0 and (values.min() > 0 or (np.diff(values) > 0).all()):
        raise InputError("its values never change sign, like a spectrum or times. Give the ground acceleration.")
    return Stated(values, dt, titles.unit, titles.samples)


def _number_rows(lines: list[str], start: int, titles: Titles) -> tuple[Floats, list[int]]:
    """One or two columns, and each row's line number."""
    body = "\n".join(lines[start:])
    # With no decimal point anywhere, a comma between digits is a decimal comma, unless it parts the header too.
    if "." not in body and not (titles.time_is_first and "," in titles.last and '"' not in body):
        body = re.sub(r"(?<=\d),(?=\d)", ".", body)
    rows = [row.split() for row in body.translate(str.maketrans(',;"|Dd', "    ee")).split("\n")]
    if (width := statistics.mode(len(row) for row in rows[:20] if row)) > 2:
        raise InputError(f"line {start + 1} has {width} columns. Keep the acceleration alone, or after the time.")
    numbers, values = [], []
    for number, row in enumerate(rows, start=start + 1):
        if not row and width == 2:
            continue  # The times show whether a sample is missing.
        try:
            sample = [float(cell) for cell in row]
        except ValueError:
            sample = []
        if len(sample) != width or not abs(sum(sample)) < np.inf:
            raise _gap(number, lines[number - 1])
        numbers.append(number)
        values.append(sample)
    return np.array(values), numbers


def _even_step(times: Floats, line_numbers: list[int]) -> float:
    """Times may stray from an even grid by their own rounding, and no further."""
    steps, dt = np.diff(times), (times[-1] - times[0]) / (len(times) - 1)
    rounding = next((10.0**-d for d in range(7) if np.allclose(times, times.round(d), rtol=0, atol=1e-9)), 0.0)
    tolerance = np.clip(rounding, 0.01 * abs(dt), 0.3 * abs(dt))
    if steps.min() <= 0 or np.abs(times - times[0] - dt * np.arange(len(times))).max() > tolerance:
        usual = np.median(steps)
        at = int(np.argmax(np.abs(steps - usual)))
        fault = "a gap" if steps[at] > 1.5 * usual > 0 else "uneven steps"
        raise InputError(
            f"line {line_numbers[at + 1]}: the time goes from {times[at]:g} to {times[at + 1]:g}, where the usual step "
            f"is {usual:g}: {fault}. A record needs even steps, with the time in its first column."
        )
    return float(f"{dt:.9g}")
