"""The released way into `cmw_ml.motions.formats`, for the lines of a file with one component."""

from cmw_ml.errors import InputError
from cmw_ml.motions.formats import parse_components
from cmw_ml.motions.formats.stated import Stated

__all__ = ["Stated", "parse_record"]


def parse_record(lines: list[str]) -> Stated:
    first, *others = parse_components(lines)
    if others or first.fault:
        raise InputError(first.fault or f"it has {1 + len(others)} components. Read it with read_records.")
    return first
