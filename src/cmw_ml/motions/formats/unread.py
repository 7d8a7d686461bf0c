"""Formats that are recognised only to say what they are, since their headers would pass for samples."""

import re

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.motions.formats.fields import HEADER_LINES

_SAC_HEADER, _SAC_VERSION = 632, slice(304, 308)
_SAC = tr_later(
    "it is a SAC file, which is not read. Convert it to text, for example with ObsPy: "
    "numpy.savetxt('record.txt', obspy.read(FILE)[0].data). Check that it holds acceleration and not counts, "
    "then give --dt and --unit."
)
_TEXT_FORMATS = {
    tr_later(
        "GeoNet V1A or V2A"
    ): r"\A\s*(?:un)?corrected accelerogram(?s:.*)^\s*Number of points(?s:.*)^\s*Acceleration:",
    "USGS SMC": r"\A\s*\d (?:(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA)\s*\n\s*[^-+.\d\s]",
    "BHRC V1": r"\A\W*VOL1DS|UNITS ARE SECONDS AND G/10",
    "CSMIP V1": r"^\s*\d+\s+Accelerogram points at",
}


def refuse_binary(content: bytes) -> None:
    if b"\0" not in content[:2000]:
        return
    if re.match(rb"[\d \0]{6}[DRQMV][ \0][\w ]{5}|MS\x03", content):
        raise InputError(
            tr(
                "it is a miniSEED file, which holds counts and needs the instrument response to become "
                "acceleration. Remove the response, for example with ObsPy, and save the acceleration as text."
            )
        )
    if len(content) >= _SAC_HEADER and content[_SAC_VERSION] in (b"\6\0\0\0", b"\0\0\0\6", b"\7\0\0\0", b"\0\0\0\7"):
        raise InputError(tr(_SAC))


def refuse_text(lines: list[str]) -> None:
    head = "\n".join(lines[:HEADER_LINES])
    if head.count("-12345") > 20:
        raise InputError(tr(_SAC))
    for name, pattern in _TEXT_FORMATS.items():
        if re.search(pattern, head, re.IGNORECASE | re.MULTILINE):
            raise InputError(
                tr(
                    "it looks like a {name} file, a format that is not read. Copy the acceleration values of one "
                    "horizontal component to a file of their own, and give --by-rows, --dt and --unit.",
                    name=tr(name),
                )
            )
