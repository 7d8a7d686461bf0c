"""Telling apart the specimens in one file, so that two tests never pass for one."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cmw_ml.curves.excursions import cycle_tips
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, Topic
from cmw_ml.quantities import Floats
from cmw_ml.tables.numbers import readings
from cmw_ml.tables.table import Table

#: The share of the largest displacement and force within which a point is at the origin.
_AT_REST = 0.02
#: The running time with which a controller heads each block that it writes.
_STAMP = re.compile(r"(.*)\b(?:time|tiempo|tempo): ?(\d+(?:[.,]\d+)?) s(?:e[cg])?\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Specimen:
    """The points of one test, blank ones included. The only test of a file has no `name`.

    `implied_height` is the height in mm that its displacements and its drifts give, if it has both.
    """

    name: str
    table: Table
    rows: NDArray[np.int64]
    displacement: Floats
    force: Floats
    implied_height: float | None = None


def by_label(table: Table, displacement: Floats, force: Floats) -> list[Specimen]:
    """Split a table at its column of names. A name holds until the next."""
    whole = [Specimen(table.part, table, table.rows, displacement, force)]
    if (column := table.columns.pop("specimen", None)) is None:
        return whole
    codes, names = pd.factorize(pd.Series(column.values).replace("", None).ffill().fillna("no name"))
    if len(names) < 2 or np.median(np.bincount(codes)) < 3:  # Such a column numbers the points.
        return whole
    return [
        Specimen(f"{table.part}, {name}" if table.part else name, table, table.rows[own], displacement[own], force[own])
        for code, name in enumerate(names)
        for own in [codes == code]
    ]


def without_cuts(specimens: list[Specimen]) -> list[Specimen]:
    """Join what a logger cut by repeating its header, and give every specimen that remains a name of its own."""
    result: list[Specimen] = []
    for each in specimens:
        if not (result and _goes_on(result[-1], each)):
            result.append(each)
            continue
        last = result[-1]
        if last.rows[-1] == last.table.rows[-1]:  # A long test has hundreds of blocks, and one note will do.
            text = tr("The header is repeated above row {row}, where the same curve goes on.", row=each.rows[0])
            last.table.log.notes.append(Message(text, topic=Topic.CHANGE))
        last.table.log.problems += each.table.log.problems
        last.table.log.warnings += each.table.log.warnings
        displacement, force = np.append(last.displacement, each.displacement), np.append(last.force, each.force)
        result[-1] = replace(last, rows=np.append(last.rows, each.rows), displacement=displacement, force=force)
    if len(result) == 1:
        return [replace(result[0], name="")]
    uses = Counter(each.name for each in result)
    return [
        each if uses[each.name] == 1 else replace(each, name=f"{each.name}, curve {number}")
        for number, each in enumerate(result, start=1)
    ]


def _goes_on(before: Specimen, after: Specimen) -> bool:
    """Whether a table has no title of its own, and starts away from the origin, a step from the last one's end."""
    if not after.table.follows or after.table is before.table:
        return False
    later = _stamped_later(before.table.title, after.table.title)
    if not later and after.table.title not in ("", before.table.title):
        return False
    first, second = (np.column_stack([each.displacement, each.force]) for each in (before, after))
    first, second = (points[np.isfinite(points).all(axis=1)] for points in (first, second))
    if len(first) < 2 or not len(second):
        return False
    at_rest = (np.abs(second[0]) <= _AT_REST * np.abs(first).max(axis=0)).all()
    step = np.abs(np.vstack([np.diff(first, axis=0), np.diff(second, axis=0)])).max(axis=0)
    return bool((later or not at_rest) and (np.abs(second[0] - first[-1]) <= 1.5 * step).all())


def _stamped_later(before: str, after: str) -> bool:
    """Whether two titles differ only in a running time that has gone on. Such a block may start at the origin."""
    first, second = _STAMP.match(before), _STAMP.match(after)
    if not (first and second) or first[1] != second[1]:
        return False
    return min(readings(second[2]).values()) > min(readings(first[2]).values())


def restart_rows(rows: NDArray[np.int64], displacement: Floats, force: Floats) -> list[int]:
    """Rows of exact zeros that follow a far point, after which ground already covered is covered again slowly."""
    found = []
    for at in np.flatnonzero((displacement == 0) & (force == 0))[:1000]:
        if 3 <= at < len(rows) - 3:
            before, last, following = displacement[:at], abs(displacement[at - 1]), displacement[at + 1]
            far = last >= 0.5 * np.abs(before).max() and 0 < abs(following) < 0.3 * last
            if far and (before * np.sign(following)).max() > 2 * abs(following):
                found.append(int(rows[at]))
    return found or [int(rows[at]) for at in _new_protocols(displacement)]


def _new_protocols(displacement: Floats) -> list[int]:
    """Where large cycles give way to small ones that grow again, as when one test follows another."""
    every = len(displacement) // 50_000 + 1  # Enough points for each cycle of a long record, and quick.
    d, found = displacement[::every], []
    tips = cycle_tips(d, 0.01 * np.abs(d).max(initial=0), unloaded=np.full(len(d), True))
    tips = tips[d[tips] > 0]
    reach, largest = d[tips], np.maximum.accumulate(d[tips])
    for at in np.flatnonzero((reach[:-1] >= 0.5 * largest[:-1]) & (reach[1:] < 0.25 * largest[:-1])) + 1:
        run = reach[at : at + 1 + (reach[at:] >= 0.5 * largest[at]).argmax()]
        if len(run) > 3 and (run[1:] >= 0.9 * run[:-1]).all():
            between = np.arange(tips[at - 1], tips[at])
            at_rest = between[d[between] <= 0.1 * reach[at]]
            found.append(every * int(at_rest[-1] if len(at_rest) else tips[at]))
    return found
