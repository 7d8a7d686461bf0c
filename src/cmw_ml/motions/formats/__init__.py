"""A module for each format of ground motion. Each has `read(lines)`, which gives None for a file of another format."""

from cmw_ml.errors import InputError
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
from cmw_ml.motions.formats.fields import Stated

# A CSMIP file quotes the title that opens a RENADIC one, so it is tried first.
_FORMATS = (esm, asa, knet, cosmos, csmip, renadic, cismid, sgc, csn, renac, afad, cwa, peer)


def parse_components(lines: list[str], by_rows: bool = False) -> list[Stated]:
    """Every component in the file. `by_rows` concerns only plain text, as a named format has its own layout."""
    for module in _FORMATS:
        if components := module.read(lines):
            return list(components)
    unread.refuse_text(lines)
    return columns.read(lines, by_rows)


def parse_record(lines: list[str]) -> Stated:
    """What the `lines` of a file with one component state."""
    first, *others = parse_components(lines)
    if others or first.fault:
        raise InputError(first.fault or f"it has {1 + len(others)} components. Read it with read_records.")
    return first
