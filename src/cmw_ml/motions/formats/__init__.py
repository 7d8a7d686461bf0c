"""A module for each format of ground motion. Each has `read(lines)`, which gives None for a file of another format."""

from cmw_ml.motions.formats import (
    afad,
    asa,
    cismid,
    columns,
    cosmos,
    csmip,
    csn,
    cwa,
    esm,
    knet,
    peer,
    renac,
    renadic,
    sgc,
    unread,
)
from cmw_ml.motions.formats.stated import Stated

# A CSMIP file quotes the title that opens a RENADIC one, so it is tried first.
_FORMATS = (esm, asa, knet, cosmos, csmip, renadic, cismid, sgc, csn, renac, afad, cwa, peer)


def parse_components(lines: list[str], by_rows: bool = False) -> list[Stated]:
    """Every component in the file. `by_rows` concerns only plain text, as a named format has its own layout."""
    for module in _FORMATS:
        if components := module.read(lines):
            return list(components)
    unread.refuse_text(lines)
    return columns.read(lines, by_rows)
