"""Plain text: titles, then a column for each component, with or without times, or one component written row by row."""

import re
import statistics
from dataclasses import replace

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.language import mark, tr
from cmw_ml.motions.baseline import material_offset
from cmw_ml.motions.components import direction, label_in
from cmw_ml.motions.formats.fields import VOID, even_step, free_values, gap, other_kind, without_notes
from cmw_ml.motions.formats.headings import headings, is_time
from cmw_ml.motions.formats.layouts import bare_sizes, clock_as_seconds, holds_pairs, runs_on
from cmw_ml.motions.formats.stated import HEADER_LINES, Stated
from cmw_ml.motions.record_titles import Titles
from cmw_ml.motions.title_kinds import kind_of_heading
from cmw_ml.motions.title_units import unit_of_heading
from cmw_ml.quantities import Floats
from cmw_ml.tables.factors import factor_cautions

_NUMBERS_ONLY = re.compile(r'[\s,;"|]*[+-]?[.,]?\d[\d\s.,;"|eEdD+-]*')
_DATE = re.compile(r"\s*\d+([-.])\d+\1\d+(\s.*)?")
_SPOILT_SAMPLE = re.compile(
    rf"{VOID}(?:[\s,;].*)?|[+-]?[\d.,]+[\s,;]+{VOID}|(?!dt|fs|pga|max|peak)\w+ \d+\.\d+(?:[,;][+-]?[\d.]+)+",
    re.IGNORECASE,
)
_ONE_SIGNED = mark("its values never change sign, like a spectrum or times. Give the ground acceleration.")
_RUNS_ON = mark(
    "its values run on smoothly along each line. If they are one record, give --by-rows and no --component."
)
_RUNS_ON_WITH_TIMES = mark(
    "its values run on smoothly along each line. If they are one record, delete the column of times, and give "
    "--by-rows and no --component."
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
    return [Stated(table[:, at], dt, None, None, label_in(names[at]), at + 1, spare=2, doubt=doubt) for at in places]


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
