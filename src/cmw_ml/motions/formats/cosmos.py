"""COSMOS 1.20: for each channel, text, integer, real, comment and data blocks, which announce their own lengths."""

import re

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.motions.components import direction
from cmw_ml.motions.formats.fields import (
    HEADER_LINES,
    Peak,
    Stated,
    acceleration_unit,
    field_width,
    find,
    fixed_values,
    lines_with,
    other_kind,
)
from cmw_ml.quantities import Floats

_OPENING = r".*\(Format v\d+\.\d+ with\s+\d+ text lines"
_DATA = r"\s*(\d+)\s+(.*?)\s*(?:pts|points)\b.*units\s*=\s*([^(,]*)"
_STEP_IN_MS, _PEAK = 62, 64  # Places among the reals, from 1. Place 34 has the step of the raw record.
_UNKNOWN = -999


def read(lines: list[str]) -> list[Stated] | None:
    if not lines_with(_OPENING, lines[:HEADER_LINES]):
        return None
    starts = lines_with(_OPENING, lines)
    blocks = list(zip(starts, [*starts[1:], len(lines)], strict=True))
    moving = [block for block in blocks if re.search("accel|counts", lines[block[0]], re.IGNORECASE)]
    if not moving:
        kind = find("(velocity|displacement|spectr)", lines[starts[0] :][:1])
        if kind:
            raise other_kind(kind.lower().replace("spectr", "spectrum"), lines[starts[0]].partition("(")[0])
    return [_channel(lines[:end], start, at) for at, (start, end) in enumerate(moving or blocks, start=1)]


def _channel(lines: list[str], start: int, position: int) -> Stated:
    at = next((start + i for i in lines_with(_DATA, lines[start:])), 0)
    if not (data := re.match(_DATA, lines[at], re.IGNORECASE)):
        raise InputError(tr("this COSMOS file has no line that announces its data. Fetch it again."))
    unit, reals = acceleration_unit(data[3].strip()), _reals(lines[:at], start)
    end = next((at + i for i in lines_with(r"\s*End-of-data", lines[at:])), len(lines))
    values = fixed_values(lines, at + 1, end, field_width(lines[at].rpartition("=")[2], 10))
    step, peak = reals[_STEP_IN_MS - 1], reals[_PEAK - 1]
    dt, stated_peak = float(step) / 1000 if step > 0 else None, Peak.written(f"{peak:f}") if peak != _UNKNOWN else None
    return Stated(values, dt, unit, int(data[1]), _label(lines[start:at] + lines[end:]), position, stated_peak)


def _reals(lines: list[str], start: int) -> Floats:
    for at in range(start, len(lines)):
        if block := re.search(r"Real.header values follow on\s+(\d+) lines(.*)", lines[at], re.IGNORECASE):
            reals = fixed_values(lines, at + 1, min(at + 1 + int(block[1]), len(lines)), field_width(block[2], 15))
            if len(reals) >= _PEAK:
                return reals
    raise InputError(tr("this COSMOS file lacks its real header, which holds the step. Fetch it again."))


def _label(text: list[str]) -> str:
    """The channel's line may say only "Other", and then its SEED code tells the direction."""
    patterns = (r"^Sta\s+Chan[^:]*:([^(]*)", r"<SCNL>[^.]*\.(\w+)", r"^End-of-data for\s*Chan\s*(\w{3})\b")
    labels = [" ".join(label.split()) for pattern in patterns if (label := find(pattern, text))]
    return next((label for label in labels if direction(label)), "")
