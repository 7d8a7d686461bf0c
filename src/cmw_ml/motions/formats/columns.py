"""Plain text: titles, then a column for each component, with or without times, or one component written row by row."""

import re
import statistics
from dataclasses import replace
from datetime import datetime

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.motions.components import direction, label_in
from cmw_ml.motions.formats.fields import (
    HEADER_LINES,
    VOID,
    Stated,
    even_step,
    free_values,
    gap,
    other_kind,
    without_notes,
)
from cmw_ml.motions.record_titles import ACCELERATION, TIME, Titles, kind_of_heading
from cmw_ml.motions.records import material_offset
from cmw_ml.quantities import Floats
from cmw_ml.tables.titles import factor_cautions, unit_of_heading

_NUMBERS_ONLY = re.compile(r'[\s,;"|]*[+-]?[.,]?\d[\d\s.,;"|eEdD+-]*')
_DATE = re.compile(r"\s*\d+([-.])\d+\1\d+(\s.*)?")
_SPOILT_SAMPLE = re.compile(
    rf"{VOID}(?:[\s,;].*)?|[+-]?[\d.,]+[\s,;]+{VOID}|(?!dt|fs|pga|max|peak)\w+ \d+\.\d+(?:[,;][+-]?[\d.]+)+",
    re.IGNORECASE,
)
_ONE_SIGNED = tr_later("its values never change sign, like a spectrum or times. Give the ground acceleration.")
_RUNS_ON = tr_later(
    "its values run on smoothly along each line. If they are one record, [[give --by-rows and no --component|these "
    "results are wrong]]."
)
_RUNS_ON_WITH_TIMES = tr_later(
    "its values run on smoothly along each line. If they are one record, [[delete the column of times, and give "
    "--by-rows and no --component|these results are wrong]]."
)


def read(lines: list[str], by_rows: bool = False) -> list[Stated]:
    lines = clock_as_seconds(lines)
    start = _first_data_line(lines, 0)
    if sizes := bare_sizes(lines, start):
        lines, start = [*lines[:start], sizes, *lines[start + 1 :]], start + 1
    cautions = tuple(factor_cautions(lines[:start]))
    return [replace(each, cautions=cautions) for each in _read(lines, start, by_rows)]


def _read(lines: list[str], start: int, by_rows: bool) -> list[Stated]:
    titles, rows = Titles(lines[:start]), _split(without_notes(lines, start), start)
    pairs = holds_pairs(rows)
    width = 2 if pairs else _width(rows)
    names = headings(lines[:start], width) if width > 1 else [""]
    if width > 2 and titles.samples == sum(map(len, rows)) > len(rows) and not any(names):
        by_rows = True  # The title's count leaves no other reading.
    if by_rows and width > 1 and not pairs:
        titles.refuse_other_kinds()
        return [Stated(_by_rows(rows, start, names), titles.step, titles.unit, titles.samples, titles.component)]
    table, numbers = _table(rows, lines, start, pairs)
    components = _components(table, numbers, names, titles.step, titles.seconds_per_time_unit)
    if len(components) > 1:
        return _several(components, names, titles)
    titles.refuse_other_kinds()
    values = _without_count(components[0].values, lines[start], start) if width == 1 else components[0].values
    label = components[0].label if direction(components[0].label) else titles.component
    stated = replace(components[0], values=values, unit=titles.unit, samples=titles.samples, label=label)
    return [replace(stated, fault=tr(_ONE_SIGNED) if _one_signed(values) and not _about_a_level(values) else "")]


def read_keyed(lines: list[str], after: int, dt: float | None, unit: str | None, samples: int | None) -> list[Stated]:
    """The columns below line `after`, for a format whose own keys give the rest."""
    start = _first_data_line(lines, after)
    table, numbers = _table(_split(without_notes(lines, start), start), lines, start)
    names = headings(lines[after:start], table.shape[1]) if table.shape[1] > 1 else [""]
    return [replace(found, unit=unit, samples=samples) for found in _components(table, numbers, names, dt, 1.0)]


def _first_data_line(lines: list[str], after: int) -> int:
    for at, line in enumerate(lines[after : after + HEADER_LINES], start=after):
        if _NUMBERS_ONLY.fullmatch(line) and not _DATE.fullmatch(line):
            return at
        if _SPOILT_SAMPLE.fullmatch(line.strip()):  # It would otherwise pass for a title.
            raise gap(at + 1, line)
    raise InputError(tr("no samples found. Give a network's own acceleration file, or columns that hold only numbers."))


def _split(lines: list[str], start: int) -> list[list[str]]:
    body, titles = "\n".join(lines[start:]), Titles(lines[:start])
    # With no decimal point anywhere, a comma between digits is a decimal comma, unless it parts the header too.
    parts_header = titles.time_is_first and "," in titles.last and '"' not in body
    if "." not in body and not parts_header and not re.search(r",-?\d+,|,-", lines[start]):
        body = re.sub(r"(?<=\d),(?=\d)", ".", body)
    # Fields of a fixed width touch where a minus sign fills one.
    body = re.sub(r"(\.\d+(?:[EeDd][+-]\d+)?)(?=-\d*\.\d)", r"\1 ", body)
    return [row.split() for row in body.translate(str.maketrans(',;"|Dd', "    ee")).split("\n")]


def _width(rows: list[list[str]]) -> int:
    return statistics.mode(len(row) for row in rows[:20] if row)


def _by_rows(rows: list[list[str]], start: int, names: list[str]) -> Floats:
    lines = [""] * start + [" ".join(row) for row in rows]
    for number, row in enumerate(rows[:-1], start=start + 1):
        if len(row) != _width(rows):
            raise InputError(
                tr(
                    "line {number} has {found} values, and the others {width}. Delete it if it belongs to "
                    "a header, or fetch the file again.",
                    number=number,
                    found=len(row),
                    width=_width(rows),
                )
            )
    values = free_values(lines, start)
    if _rises(values[:: _width(rows)]) or sum(bool(direction(label_in(name))) for name in names) > 1:
        raise InputError(tr("it has a column of times or labelled components. Leave --by-rows out."))
    return values


def _table(rows: list[list[str]], lines: list[str], start: int, pairs: bool = False) -> tuple[Floats, list[int]]:
    """The numbers, and each row's line number."""
    numbered = list(enumerate(rows, start=start + 1))
    if pairs:
        numbered = [(number, row[at : at + 2]) for number, row in numbered for at in range(0, len(row), 2)]
    width, numbers, values = 2 if pairs else _width(rows), [], []
    for number, row in numbered:
        if not row and width > 1:
            continue  # The times, or else `_components`, show whether a sample is missing.
        try:
            sample = [float(cell) for cell in row]
        except ValueError:
            sample = []
        if 0 < len(sample) < width and width > 2 and number == start + len(rows):
            raise InputError(
                tr(
                    "its last line has {number} values, and the others {width}. If the values run on from line to "
                    "line, give --by-rows. Otherwise the file is truncated: fetch it again.",
                    number=len(sample),
                    width=width,
                )
            )
        if len(sample) != width or not abs(sum(sample)) < np.inf:
            raise gap(number, lines[number - 1])
        numbers.append(number)
        values.append(sample)
    return np.array(values), numbers


def _rises(values: Floats) -> bool:
    return len(values) > 1 and bool((np.diff(values) > 0).mean() > 0.9)


def _components(table: Floats, numbers: list[int], names: list[str], dt: float | None, seconds: float) -> list[Stated]:
    """T heads a time or a transverse component, so the numbers decide which."""
    places = list(range(table.shape[1]))
    counts = len(table) > 2 and (np.diff(table[:, 0]) == 1).all() and not is_time(names[0])
    if len(places) > 1 and counts and seconds == 1:
        places.pop(0)  # It numbers the samples.
    times = [at for at in places if is_time(names[at]) and (_rises(table[:, at]) or len(names[at]) > 1)]
    first = table[:, places[0]]
    if not times and (_rises(first) or (len(places) == 2 and first.min() >= 0 and not direction(label_in(names[0])))):
        times = places[:1]
    if len(places) > 1 and times:
        for at in times if len(table) > 1 else ():
            measured = even_step(table[:, at], numbers) * (0.001 if re.search(r"\bms\b", names[at]) else seconds)
            if dt is not None and abs(measured - dt) > 1e-3 * dt:
                raise InputError(
                    tr(
                        "its title states a step of {dt:g} s, and its times one of {measured:g} s. Correct one.",
                        dt=dt,
                        measured=measured,
                    )
                )
            dt = measured
        places = [at for at in places if at not in times]
    elif len(skips := np.flatnonzero(np.diff(numbers) > 1)) and len(set(np.diff(numbers))) > 1:
        raise gap(numbers[skips[0]] + 1, "")
    if not places:
        raise InputError(tr("all its columns are times. Give the ground acceleration against time."))
    doubt = tr(_RUNS_ON_WITH_TIMES if times else _RUNS_ON) if not any(names) and runs_on(table[:, places]) else ""
    return [
        Stated(table[:, at], dt, None, None, label_in(names[at]), at + 1, spare=2, doubt=doubt, heading=names[at])
        for at in places
    ]


def _several(components: list[Stated], names: list[str], titles: Titles) -> list[Stated]:
    """Each heading speaks for its own column, and columns of velocity or displacement are passed over."""
    kinds = {found.position: kind_of_heading(names[found.position - 1]) for found in components}
    kept = [found for found in components if not kinds[found.position]]
    if not kept:
        raise other_kind(kinds[components[0].position], names[components[0].position - 1])
    units = [unit_of_heading(names[found.position - 1]) for found in kept]
    if len(kept) == len(components) and not all(units):
        titles.refuse_other_kinds()
    return [
        replace(
            found,
            unit=unit or titles.unit,
            samples=titles.samples,
            label=titles.component if len(kept) == 1 and not direction(found.label) else found.label,
            fault=tr(_ONE_SIGNED) if _one_signed(found.values) and not direction(found.label) else "",
        )
        for found, unit in zip(kept, units, strict=True)
    ]


def _one_signed(values: Floats) -> bool:
    return len(values) > 10 and bool(np.ptp(values) > 0 and (values.min() > 0 or (np.diff(values) > 0).all()))


def _about_a_level(values: Floats) -> bool:
    """Shaking about an offset larger than itself. A spectrum does not keep one level, and sizes are lopsided."""
    if len(values) < 100 or not material_offset(values):
        return False
    levels = [np.median(values), *(part.mean() for part in np.array_split(values, 4))]
    return bool(np.abs(np.array(levels) - values.mean()).max() < 0.2 * values.std())


def _without_count(values: Floats, line: str, start: int) -> Floats:
    if len(values) <= 10 or not line.strip().isdecimal() or values[0] <= np.abs(values[1:]).max():
        return values
    if values[0] != len(values) - 1:
        raise InputError(
            tr(
                "line {start}: {values:g} would be the record's peak, and is not its count of {number} samples. "
                "If it is a title, delete it.",
                start=start + 1,
                values=values[0],
                number=len(values) - 1,
            )
        )
    return values[1:]


_SPLITS = (r"\t", ";", r",(?![^(]*\))", r"\|", r"\s{2,}(?![\s(\[])", r"[\s;,]+(?![\s(\[])", r"\s+")


def headings(titles: list[str], width: int) -> list[str]:
    """The nearest line that names the columns, joined to any line of units next to it. Blank where there is none."""
    rows: list[list[str]] = []
    for line in reversed([line for line in titles if re.search(r"[^\W_]", line)]):
        if cells := _cells(line, width):
            rows.insert(0, cells)
            if not all(_is_unit(cell) for cell in cells):
                break
        elif rows:
            break
    return [" ".join(cells) for cells in zip(*rows, strict=True)] or [""] * width


def is_time(heading: str) -> bool:
    return bool(re.fullmatch(TIME, heading, re.IGNORECASE))


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"\W*(?:m?s|se[cg]|g|gal|[cm]?m(?:/s\S*)?)\W*", cell))


def _cells(line: str, width: int) -> list[str] | None:
    text = re.sub(r"^[^:]*:", "", line.strip().lstrip("#%!")).strip()
    for pattern in _SPLITS:
        cells = [cell.strip(' "') for cell in re.split(pattern, text.strip(",;|"))]
        if len(cells) == width and not any(re.search(r"\d\.\d|=", cell) for cell in cells):
            telling = [cell for cell in cells if _tells(cell)]
            # A title of as many words as there are columns is no heading, so most cells must mean something.
            if 2 * len(telling) > width or is_time(cells[0]):
                return cells
    return None


def _tells(cell: str) -> bool:
    label = label_in(cell)
    named = direction(label) and not label.isdecimal()
    return bool(named or is_time(cell) or ACCELERATION.search(cell) or kind_of_heading(cell) or unit_of_heading(cell))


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
