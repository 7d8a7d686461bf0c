"""Ground-motion files, recognised by their content, to checked records."""

import math
import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Message, grave
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.motions.components import VERTICAL, direction, perhaps_vertical, vertical_in_name
from cmw_ml.motions.formats import parse_components
from cmw_ml.motions.formats.fields import Stated
from cmw_ml.motions.formats.unread import refuse_binary
from cmw_ml.motions.records import Record, material_offset
from cmw_ml.motions.selection import chosen, horizontals
from cmw_ml.quantities import Floats
from cmw_ml.tables.limits import check_shape, read_bytes
from cmw_ml.tables.textfile import decode
from cmw_ml.tables.units import ACCELERATIONS, find_acceleration_unit
from cmw_ml.tables.workbook import is_workbook

_UNUSUAL_PGA, _UNFELT_PGA = 2.0, 0.0005  # g
_MISCOUNT = 2  # Samples. Some networks count the last instant, which they do not write.
_PEAK_TOLERANCE = 0.02
_SIMULATED = re.compile(
    r"(simulated|synthetic|artificial) (accel|record|ground motion)"
    r"|(aceler\w+|registro|sismo) (simulad|sint[eé]tic|artif)",
    re.IGNORECASE,
)
_OTHER_ENDINGS = {
    ".vt2": tr_later("a velocity"),
    ".vel": tr_later("a velocity"),
    ".dt2": tr_later("a displacement"),
    ".dis": tr_later("a displacement"),
}


def read_record(
    path: PathLike,
    dt: float | None = None,
    unit: str | None = None,
    file_prevails: bool = False,
    *,
    component: str | int | None = None,
    by_rows: bool = False,
    keep_baseline: bool = False,
) -> Record:
    """As `read_records`, for one record. A file with several horizontal components needs `component`.

    Args:
        path: A record's file, in any format of docs/records.md.
        dt: The time step in s, if the file does not state it. It is never guessed.
        unit: g, m/s2 or cm/s2, if the file does not state it. It is never guessed.
        file_prevails: For a set of mixed files: a `dt` or `unit` that contradicts the file is a warning, and no error.
        component: A label, or a column or channel counted from 1.
        by_rows: Whether the values of plain text run on from line to line.
        keep_baseline: Whether to leave a constant offset in.
    """
    records = read_records(
        path, dt, unit, file_prevails, component=component, by_rows=by_rows, keep_baseline=keep_baseline
    )
    if len(records) > 1:
        raise InputError(
            tr(
                "{path} holds several horizontal components: {names}. Choose one with component=, or take them "
                "all with read_records.",
                path=path,
                names=listing(record.name for record in records),
            )
        )
    return records[0]


@collect_cautions()
def read_records(
    path: PathLike,
    dt: float | None = None,
    unit: str | None = None,
    file_prevails: bool = False,
    *,
    component: str | int | None = None,
    by_rows: bool = False,
    keep_baseline: bool = False,
) -> list[Record]:
    """Each horizontal component of a file, or only `component`, in m/s².

    Args:
        path: A record's file, in any format of docs/records.md.
        dt: The time step in s, if the file does not state it. It is never guessed.
        unit: g, m/s2 or cm/s2, if the file does not state it. It is never guessed.
        file_prevails: For a set of mixed files: a `dt` or `unit` that contradicts the file is a warning, and no error.
        component: A label, or a column or channel counted from 1.
        by_rows: Whether the values of plain text run on from line to line.
        keep_baseline: Whether to leave a constant offset in.
    """
    if unit is not None and find_acceleration_unit(unit) is None:
        raise InputError(tr("Unknown unit of acceleration {unit}. Use g, m/s2 or cm/s2.", unit=quoted(unit)))
    components = _components(path, by_rows)
    used = horizontals(components, str(path)) if component is None else [chosen(components, str(component), str(path))]
    records = []
    for stated in used:
        tag = _tag(stated, components)
        _check_reading(stated, source := f"{path}{tag}")
        step, its_unit = _settle(stated, path, dt, unit and find_acceleration_unit(unit), file_prevails)
        if _opens_with_step(stated.values, step):
            warn(
                tr(
                    "{source}: its first value, {step:g}, is read as a sample. If it is the time step, delete it.",
                    source=source,
                    step=step,
                )
            )
        values = stated.values - _offset(stated.values, its_unit, source, keep_baseline)
        records.append(Record(values * ACCELERATIONS[its_unit], step, Path(path).name + tag, stated.simulated))
        if records[-1].pga > _UNUSUAL_PGA:
            warn(
                grave(
                    tr(
                        "{source}: a peak of {pga:.3g} g is very rare. Check that the unit is {its_unit}.",
                        source=source,
                        pga=records[-1].pga,
                        its_unit=its_unit,
                    )
                )
            )
        elif records[-1].pga < _UNFELT_PGA:
            text = tr(
                "{source}: a peak of {pga:.3g} g would hardly be felt. Check that the unit is {its_unit}.",
                source=source,
                pga=records[-1].pga,
                its_unit=its_unit,
            )
            warn(grave(text))
    return records


def _components(path: PathLike, by_rows: bool) -> list[Stated]:
    content = read_bytes(path)
    if is_workbook(content) or content.startswith(b"\x1f\x8b"):
        raise InputError(tr("{path} is a workbook or an archive. Save or unpack the record as text.", path=path))
    try:
        refuse_binary(content)
        lines = _lines(content)
        check_shape("the text", len(lines), 1)
        components = parse_components(lines, by_rows)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if any(map(_SIMULATED.search, lines[:50])):
        components = [replace(each, simulated=True) for each in components]
    first, name = components[0], Path(path)
    for caution in first.cautions:
        warn(Message(caution).after(path))
    if first.unit is None and (kind := _OTHER_ENDINGS.get(name.suffix.lower())):
        raise InputError(
            tr(
                "{path}: by its name it holds {kind}. Give the ground acceleration against time.",
                path=path,
                kind=tr(kind),
            )
        )
    if re.search(r"parte ?\d", name.name, re.IGNORECASE):
        warn(
            tr(
                "{path}: by its name this is one part of a longer record. The damage from the other parts is not "
                "counted.",
                path=path,
            )
        )
    if len(components) == 1 and not direction(first.label):
        if label := vertical_in_name(name.name):
            return [replace(first, label=label)]
        if sign := perhaps_vertical(name.stem):
            warn(
                tr(
                    "{path}: the {sign} in its name may mean vertical. It is run as horizontal: check it.",
                    path=path,
                    sign=quoted(sign),
                )
            )
    return components


def _lines(content: bytes) -> list[str]:
    content = content.replace(b"\r\r\n", b"\n")  # Line ends that were converted for Windows twice.
    try:
        text, _ = decode(content, "")
    except InputError:
        text, _ = decode(content, "", "latin-1")  # Keys and numbers are ASCII, whatever the code page of the names.
    text = text.rstrip("\0\x1a \t\n")
    if "\0" in text:
        raise InputError(tr("it is a binary file, in a format that is not read. Export the acceleration as text."))
    return unicodedata.normalize("NFKC", text).replace("−", "-").split("\n")


def _tag(stated: Stated, components: list[Stated]) -> str:
    """What follows the file's name, where that alone would not tell the component."""
    if len(components) == 1 and direction(stated.label) != VERTICAL:
        return ""
    label = quoted(stated.label)[1:-1]
    namesakes = [other.heading for other in components if other.label == stated.label]
    if len(namesakes) > 1 and stated.heading and namesakes.count(stated.heading) == 1:
        return f" [{quoted(stated.heading)[1:-1]}]"
    if [other.label for other in components].count(stated.label) > 1 or not label:
        return f" [{label}, {stated.position}]" if label else f" [column {stated.position}]"
    return f" [{label}]"


def _check_reading(stated: Stated, source: str) -> None:
    """Against the header's own count and peak, which may have been taken with the mean or without it."""
    if stated.fault:
        raise InputError(f"{source}: {stated.fault}")
    if stated.samples is not None and 0 < stated.samples - len(stated.values) <= min(_MISCOUNT, stated.samples / 100):
        text = tr(
            "{source}: the header announces {samples:,} samples, and the file holds {number:,}. Those are used.",
            source=source,
            samples=stated.samples,
            number=len(stated.values),
        )
        warn(text)
    elif stated.samples is not None and not 0 <= len(stated.values) - stated.samples <= stated.spare:
        raise InputError(
            tr(
                "{source}: the header announces {samples:,} samples, and the file holds {number:,}. It may be "
                "truncated or edited: fetch it again.",
                source=source,
                samples=stated.samples,
                number=len(stated.values),
            )
        )
    if stated.doubt:
        warn(grave(stated.doubt).after(source))
    if (peak := stated.peak) is None or not len(stated.values):
        return
    read = float(np.abs(stated.values).max())
    candidates = (read, np.abs(stated.values - stated.values.mean()).max(), abs(stated.values.max()))
    if min(abs(value - peak.value) for value in candidates) > _PEAK_TOLERANCE * peak.value + peak.rounding:
        message = tr(
            "{source}: the header states a peak of {value:.4g}, and the data reach {read:.4g} {unit}.",
            source=source,
            value=peak.value,
            read=read,
            unit=stated.unit,
        )
        if not peak.value / 2 < read < peak.value * 2:
            raise InputError(message + " " + tr("The file may be edited or mislabelled: fetch it again."))
        warn(message + " " + tr("The data are used; check that they were not scaled or cut."))


def _settle(
    stated: Stated, path: PathLike, dt: float | None, unit: str | None, file_prevails: bool
) -> tuple[float, str]:
    conflicts = []
    if dt is not None and stated.dt is not None and not math.isclose(dt, stated.dt, rel_tol=1e-3):
        conflicts.append(
            tr("{path} states a step of {dt:g} s, not {other_dt:g} s.", path=path, dt=stated.dt, other_dt=dt)
        )
    if unit and stated.unit and unit != stated.unit:
        conflicts.append(
            tr("{path} states the unit {unit}, not {other_unit}.", path=path, unit=stated.unit, other_unit=unit)
        )
    for conflict in conflicts:
        if not file_prevails:
            raise InputError(conflict + " " + tr("Leave the option out, or correct the file."))
        warn(conflict + " " + tr("The file's own is used."))
    dt, unit = dt if stated.dt is None else stated.dt, stated.unit or unit
    if dt is None or unit is None:
        lacking = {tr("its time step (give --dt, in s)"): dt, tr("its unit (give --unit g, m/s2 or cm/s2)"): unit}
        wanted = listing((words for words, value in lacking.items() if value is None), last="or")
        raise InputError(tr("{path} does not state {wanted}.", path=path, wanted=wanted))
    return dt, unit


def _opens_with_step(values: Floats, step: float) -> bool:
    return len(values) > 2 and values[0] == step and bool(np.count_nonzero(np.abs(values) == step) == 1)


def _offset(values: Floats, unit: str, source: str, keep: bool) -> float:
    """What to subtract from the values."""
    if not (offset := material_offset(values)):
        return 0.0
    share = 100 * abs(offset) / np.abs(values).max()
    found = tr(
        "{source}: its mean is {mean:.3g} {unit}, {share:.2g} % of the peak.",
        source=source,
        mean=offset,
        unit=unit,
        share=share,
    )
    if keep:
        warn(found + " " + tr("This baseline offset is kept, and can inflate the damage many times over."))
        return 0.0
    warn(found + " " + tr("This baseline offset was removed[[; --keep-baseline keeps it]]."))
    return offset
