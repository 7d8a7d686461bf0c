"""The older text files of Turkey's AFAD, whose unit shows only on the line of the peaks."""

from dataclasses import replace

from cmw_ml.motions.formats import columns
from cmw_ml.motions.formats.fields import HEADER_LINES, NUMBER, Peak, Stated, acceleration_unit, find, lines_with
from cmw_ml.motions.record_titles import Titles


def read(lines: list[str]) -> list[Stated] | None:
    head = lines[:HEADER_LINES]
    unit, labels = find(r"^\s*RAW PGA VALUES\s*\((.*?)\)", head), lines_with(r"\s*(?:(?:N-S|E-W|U-D)\s*){3}$", head)
    if not unit or not labels:
        return None
    keys = Titles([head[at] for at in lines_with(r"\s*(?:SAMPLING INTERVAL|NUMBER OF DATA)", head)])
    return [
        replace(component, peak=Peak.written(find(rf"RAW PGA.*\({component.label}\)\s*({NUMBER})", head)))
        for component in columns.read_keyed(lines, labels[-1], keys.step, acceleration_unit(unit), keys.samples)
    ]
