"""Chile's RENADIC V1: for each channel a header, then pairs of time and acceleration, in tenths of g."""

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.motions.formats.csmip import channel_label
from cmw_ml.motions.formats.fields import (
    HEADER_LINES,
    NUMBER,
    Peak,
    Stated,
    acceleration_unit,
    even_step,
    find,
    fixed_row,
    gap,
    lines_with,
)
from cmw_ml.tables.units import ACCELERATIONS, G

_OPENING = r"\s*UNCORRECTED ACCELEROGRAM DATA"
_UNIT = r"UNITS OF UNCOR\w* ACCEL\w* ARE SEC\w* AND\s+([\w/]+)"
_INTEGERS = r"[\s\d-]*\d\s*$"
_REAL_LINES = 7
_WIDTH = 7


def read(lines: list[str]) -> list[Stated] | None:
    head = lines[:HEADER_LINES]
    if not lines_with(_OPENING, head) or not find(_UNIT, head) or find("(Accelerogram points at)", head):
        return None
    starts = lines_with(_OPENING, lines)
    ends = [*starts[1:], len(lines)]
    return [_channel(lines[:end], start, at) for at, (start, end) in enumerate(zip(starts, ends, strict=True), start=1)]


def _channel(lines: list[str], start: int, position: int) -> Stated:
    header = lines[start : start + HEADER_LINES]
    end = next((start + at for at in lines_with(r"\s*/&", lines[start:])), len(lines))
    integers = [at for at in lines_with(_INTEGERS, header) if start + at < end]
    first = start + integers[-1] + 1 + _REAL_LINES if integers else end
    pairs: list[float] = []
    numbers: list[int] = []
    for number, line in enumerate(lines[first:end], start=first + 1):
        if len(row := fixed_row(line, _WIDTH, number)) % 2:
            raise gap(number, line)
        pairs += row
        numbers += [number] * (len(row) // 2)
    if len(numbers) < 2:
        raise InputError(
            tr("channel {position} has no samples below its header. Fetch the file again.", position=position)
        )
    unit, samples = acceleration_unit(find(_UNIT, header)), find(r"NO\. OF POINTS\s*=\s*(\d+)", header)
    peak = Peak.written(find(rf"\bMAX\s*=\s*({NUMBER})\s*G\b", header), G / ACCELERATIONS[unit]) if unit else None
    dt, label = even_step(np.array(pairs[::2]), numbers), channel_label(header)
    return Stated(np.array(pairs[1::2]), dt, unit, int(samples) if samples else None, label, position, peak, spare=2)
