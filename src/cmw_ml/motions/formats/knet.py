"""Japan's K-NET and KiK-net: one component a file, as counts with a scale factor."""

import re

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.motions.formats.fields import (
    HEADER_LINES,
    NUMBER,
    Peak,
    Stated,
    acceleration_unit,
    find,
    free_values,
    lines_with,
    positive,
)

# KiK-net numbers its channels: three in the borehole, then three at the surface.
_CHANNELS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def read(lines: list[str]) -> list[Stated] | None:
    """The counts have an arbitrary zero, and the header's peak is that of the record less its mean."""
    head = lines[:HEADER_LINES]
    if not (lines_with(r"\s*Scale Factor", head) and (memo := lines_with(r"\s*Memo\.", head))):
        return None
    header = lines[: memo[0]]
    scale = re.fullmatch(rf"({NUMBER})\s*\((.+)\)\s*/\s*({NUMBER})", find(r"Scale Factor(.*)", header) or "")
    if not scale:
        raise InputError(tr("its Scale Factor is not written A(gal)/B. Fetch the file again."))
    rate = positive(find(rf"Sampling Freq\S*\s+({NUMBER})", header), tr("the sampling rate"))
    values = free_values(lines, memo[0] + 1) * positive(scale[1], tr("the scale")) / positive(scale[3], tr("the scale"))
    duration = float(find(r"Duration Time\S*\s+(\d+)", header) or 0)
    if not len(values) or len(values) <= (duration - 1) * rate:  # The duration is in whole seconds.
        raise InputError(
            tr(
                "the header announces {duration:g} s, and the file holds {found:g} s. It may be truncated or "
                "edited: fetch it again.",
                duration=duration,
                found=len(values) / rate,
            )
        )
    label, peak = find(r"^\s*Dir\.(.*)", header) or "", Peak.written(find(r"Max\. Acc\. \(gal\)(.*)", header))
    unit = acceleration_unit(scale[2])
    return [Stated(values - values.mean(), 1 / rate, unit, None, _CHANNELS.get(label, label), peak=peak)]
