"""What the lines of a ground-motion file state. Errors name the line; the caller adds the file."""

import re
import statistics
from dataclasses import dataclass

import numpy as np

from cmw_ml.errors import InputError, warn
from cmw_ml.phrases import listing, quoted
from cmw_ml.quantities import Floats
from cmw_ml.seismic.records import find_acceleration_unit

_HEADER_LINES = 200
# Fortran's numbers may touch, so an exponent gives up a digit that belongs to the next number.
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][+-]?(?:\d{3}(?![.\d])|\d{1,2}))?"
_FORTRAN = re.compile(_NUMBER)
_NUMBERS_ONLY = re.compile(r'[\s,;"|]*[+-]?[.,]?\d[\d\s.,;"|eE+-]*')
_VOID = r"(?:[+-]?(?:nan|inf\w*)|n/a|#(?:n/a|[\w/]+[!?]))"
_SPOILT_SAMPLE = re.compile(rf"{_VOID}(?:[\s,;].*)?|[+-]?[\d.,]+[\s,;]+{_VOID}|[^,;]*\d[,;][+-]?[\d.]+", re.IGNORECASE)
_NOTE = re.compile(rf"\s*(?!{_VOID})[^\d\s+.,;\"-].*|\s*", re.IGNORECASE)
_TIME_LAST = re.compile(r".+[,;\t]\W*(?:t|time|tiempo|tempo)\b[^,;\t]*", re.IGNORECASE)
_PEER_SIZES = (
    re.compile(rf"NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*({_NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)[\s,]+({_NUMBER})[\s,]+NPTS[\s,]+DT", re.IGNORECASE),
)
_STEP = re.compile(
    r"\b(?:dt|[Δδ]t|time step|paso|passo)\s*(?:[(\[]s[)\]])?\s*[=:]\s*(\d*[.,]?\d+(?:e-?\d+)?)\s*(ms)?", re.I
)
_SAMPLES = re.compile(r"\b(?:npts|ndata)\s*[=:]\s*(\d+)", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[]([^()\[\]]+)[)\]]|(?:\bunits?\s*(?:of|[=:])|\bunidad(?:es)?\s*[=:]|\b(?:in|en|em)\s(?!unit)|_)\s*([^\s,;]+)",
    re.I,
)
_OTHER_UNITS = re.compile(r"mg|% ?g|g/\d+|(?:mm|ft|in)/s(?:ec)?(?:\^?2|²|/s(?:ec)?)", re.IGNORECASE)
_PEAK = re.compile(r"\b(?:pga|peak|pico|m[aá]x)", re.IGNORECASE)
_ACCELERATION = re.compile(r"\bac+(?:el|\b|_)", re.IGNORECASE)
_OTHER_KINDS = {
    "spectrum": r"response spectr|spectral acc|espectro de resp|\bper[ií]odo?s?\b|\bfrequency\b|\bp?sa\b",
    "velocity": r"veloci|\bvel\b|[(\[]c?m/s(?:ec)?[)\]]",
    "displacement": r"displacement|\bdisp\b|desplazamiento|deslocamento|[(\[]c?m[)\]]",
}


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
            titles = lines[:at] + lines[at + 1 : start]
            _refuse_other_kinds(titles)
            return Stated(_fortran_values(lines, start), float(sizes[2]), _stated_unit(titles), int(sizes[1]))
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


def _first_data_line(lines: list[str]) -> int:
    for at, line in enumerate(lines[:_HEADER_LINES]):
        if _NUMBERS_ONLY.fullmatch(line.upper().replace("D", "E")) and not re.search(r"\d-\d+-\d+\b(?!\.)", line):
            return at
        # A spoilt first sample would otherwise pass for a title.
        if _SPOILT_SAMPLE.fullmatch(line.strip()):
            raise _gap(at + 1, line)
    raise InputError("no samples found. Give a PEER AT2 file, an ESM ASC file, or one or two columns of numbers.")


def _refuse_other_kinds(titles: list[str]) -> None:
    """The last title names the columns. An earlier one counts only if no title speaks of acceleration."""
    titles = [title for title in titles if title.strip()]
    telling = titles[-1:] if any(map(_ACCELERATION.search, titles)) else titles
    for kind, pattern in _OTHER_KINDS.items():
        if title := next((title for title in telling if re.search(pattern, title, re.IGNORECASE)), None):
            raise InputError(f"it holds a {kind} ({quoted(title.strip())}). Give the ground acceleration against time.")


def _stated_unit(titles: list[str]) -> str | None:
    """The unit of a peak value in a title says nothing about the samples."""
    phrases = [phrase for title in titles for phrase in re.split(r"[,;]", title) if not _PEAK.search(phrase)]
    mentions = [bracketed or bare for phrase in phrases for bracketed, bare in _UNIT.findall(phrase)]
    mentions += re.split(r"[\s,;]+", titles[-1].strip())[1:] if titles and not re.search(r"\d\W", titles[-1]) else []
    if other := next((mention for mention in mentions if _OTHER_UNITS.fullmatch(mention.strip())), None):
        raise InputError(f"its unit, {quoted(other)}, is not g, m/s² or cm/s². Convert the record to one of these.")
    units = {unit for mention in mentions if (unit := find_acceleration_unit(mention.strip('"')))}
    if len(units) > 1:
        raise InputError(f"its titles state the units {listing(sorted(units))}. Keep the right one.")
    return units.pop() if units else None


def _columns(lines: list[str]) -> Stated:
    start = _first_data_line(lines)
    titles = [line for line in lines[:start] if line.strip()]
    _refuse_other_kinds(titles)
    end = len(lines)
    while _NOTE.fullmatch(lines[end - 1]) and end > start + 1:
        end -= 1
    if end < len(lines):
        warn(f"The text after the last sample, from line {end + 1}, is left out: {quoted(lines[-1])}.")
    body = "\n".join(lines[start:end])
    if "." not in body:  # With no decimal point anywhere, a comma between digits is a decimal comma.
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
    table, heading = np.array(values), "\n".join(titles)
    if titles and _TIME_LAST.fullmatch(titles[-1]):
        table = table[:, ::-1]
    step, samples = _STEP.search(heading), _SAMPLES.search(heading)
    dt = float(step[1].replace(",", ".")) * (0.001 if step[2] else 1) if step else None
    if width == 2 and len(table) > 1:
        measured = _even_step(table[:, 0], numbers) * (0.001 if re.search(r"[(\[]ms[)\]]", heading) else 1)
        if dt is not None and abs(measured - dt) > 1e-3 * dt:
            raise InputError(f"its title states a step of {dt:g} s, and its times one of {measured:g} s. Correct one.")
        dt = measured
    elif len(table) > 10 and (np.diff(table[:, 0]) > 0).all():
        raise InputError("its one column only ever rises, like times. Give the acceleration, alone or after the time.")
    return Stated(table[:, -1], dt, _stated_unit(titles), int(samples[1]) if samples else None)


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
