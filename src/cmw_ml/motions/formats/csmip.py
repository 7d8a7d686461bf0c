"""California's CSMIP V2: for each channel a header, then blocks of acceleration, velocity and displacement."""

import re

from cmw_ml.messages.language import tr
from cmw_ml.motions.formats.fields import (
    HEADER_LINES,
    NUMBER,
    Peak,
    Stated,
    acceleration_unit,
    field_width,
    find,
    fixed_values,
    lines_with,
    other_kind,
    positive,
)

_BLOCK = rf"\s*(\d+)\s+points of (accel|veloc|displ)\w* data equally spaced at\s*({NUMBER})\s*sec(.*)"


def read(lines: list[str]) -> list[Stated] | None:
    if not lines_with(_BLOCK, lines[:HEADER_LINES]):
        return None
    marks = lines_with(rf"{_BLOCK}|\s*/&", lines)
    channels: list[Stated] = []
    opening = 0
    for at, end in zip(marks, [*marks[1:], len(lines)], strict=True):
        block = re.match(_BLOCK, lines[at], re.IGNORECASE)
        if block and block[2].lower() == "accel":
            header = lines[opening:at]
            unit = acceleration_unit(find(r"(?:\bin|units:)\s*([\w/^*]+)", [block[4]]))
            peak = Peak.written(find(rf"Peak\s+acceleration\s*=\s*({NUMBER})\s*cm", header))
            values = fixed_values(lines, at + 1, end, field_width(block[4], 10))
            dt, position = positive(block[3], tr("the step")), len(channels) + 1
            peak = peak if unit == "cm/s²" else None
            channels.append(Stated(values, dt, unit, int(block[1]), channel_label(header), position, peak))
        opening = at
    if not channels:
        raise other_kind("velocity" if "veloc" in lines[marks[0]].lower() else "displacement", lines[marks[0]])
    return channels


def channel_label(header: list[str]) -> str:
    """From a line such as "Chan  1:  90 Deg" or "CHAN  1: EW   (STA CHN:  1)"."""
    label = r"Chan\w*\s*\d+\s*:\s*([^\s(]+(?: +Deg\w*)?)"
    return " ".join((find(rf"^\s*{label}", header) or find(label, header) or "").split())
