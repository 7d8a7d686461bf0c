"""Layouts of plain text that only the numbers reveal."""

import re
from datetime import datetime

import numpy as np

from cmw_ml.quantities import Floats

_COUNT, _STEP = r"(?P<count>\d+)", r"(?P<step>0?\.\d+)"
_SIZES = (rf"{_COUNT}[\s,;]+{_STEP}", rf"{_STEP}[\s,;]+{_COUNT}")
_CLOCK = re.compile(
    r'\s*"?(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d:\d\d:\d\d(?:\.\d+)?)(?:Z|[+-]\d\d:\d\d)?"?(?=[\s,;]+[-+.\d"])'
)


def clock_as_seconds(lines: list[str]) -> list[str]:
    """Where the last lines each open with a time of day, as a logger's do, it becomes the seconds since the first."""
    stamps = []
    for line in reversed(lines):
        if not (found := _CLOCK.match(line)):
            break
        try:
            stamps.append((datetime.fromisoformat(f"{found[1] or '2000-01-01'}T{found[2]}"), line[found.end() :]))
        except ValueError:
            break
    if len(stamps) < 3 or not any("." in rest for _, rest in stamps):
        return lines  # A decimal point in the times would make decimal commas part the columns.
    rows = [f"{(time - stamps[-1][0]).total_seconds():.6f}{rest}" for time, rest in reversed(stamps)]
    titles = lines[: -len(rows)]
    # A sample that is left above the run would pass for a title.
    return lines if any(map(_CLOCK.match, titles)) else titles + rows


def bare_sizes(lines: list[str], start: int) -> str | None:
    """A title for a first line such as "2000 0.01", if that is the count of the rows or values below it."""
    for pattern in _SIZES:
        if found := re.fullmatch(pattern, lines[start].strip()):
            rows = [row for line in lines[start + 1 :] if (row := line.split())]
            if int(found["count"]) in (len(rows), sum(map(len, rows))) and len(rows) > 2 and float(found["step"]):
                return f"npts = {found['count']}; dt = {found['step']}"
    return None


def holds_pairs(rows: list[list[str]]) -> bool:
    """Several pairs of time and value a line. Records side by side repeat their times instead."""
    if len(rows) < 3 or len(rows[0]) < 4 or any(len(row) % 2 for row in rows):
        return False
    try:
        steps = np.diff([float(time) for row in rows[:20] for time in row[::2]])
    except ValueError:
        return False
    return bool(steps.min() > 0)


def runs_on(table: Floats) -> bool:
    """Whether neighbours along a line are more alike than neighbours down a column."""
    if min(table.shape) < 3:
        return False
    return bool(np.abs(np.diff(table.ravel())).mean() < 0.7 * np.abs(np.diff(table, axis=0)).mean())
