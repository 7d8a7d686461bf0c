"""Ground-motion files, recognised by their content: PEER AT2, ESM ASC, or one or two columns of text."""

import math
import unicodedata
from pathlib import Path

from cmw_ml.errors import InputError, warn
from cmw_ml.files import PathLike
from cmw_ml.motions.record_formats import parse_record
from cmw_ml.motions.records import UNITS, Record, find_acceleration_unit
from cmw_ml.phrases import quoted
from cmw_ml.tables.limits import check_shape, read_bytes
from cmw_ml.tables.textfile import decode
from cmw_ml.tables.workbook import is_workbook

_UNUSUAL_PGA = 2.0


def read_record(
    path: PathLike, dt: float | None = None, unit: str | None = None, file_prevails: bool = False
) -> Record:
    """`dt` (s) and `unit` (g, m/s2 or cm/s2) supply what the file does not state; neither is ever guessed.

    One that contradicts the file is an error, or with `file_prevails`, for a set of mixed files, a warning.
    """
    if unit is not None and find_acceleration_unit(unit) is None:
        raise InputError(f"Unknown unit of acceleration {quoted(unit)}. Use g, m/s2 or cm/s2.")
    unit = unit and find_acceleration_unit(unit)
    if is_workbook(content := read_bytes(path)):
        raise InputError(f"{path} is a workbook or an archive. Save or unpack the record as text.")
    text, _ = decode(content, str(path))
    lines = unicodedata.normalize("NFKC", text).rstrip("\x1a \t\n").replace("−", "-").split("\n")
    check_shape(str(path), len(lines), 1)
    try:
        stated = parse_record(lines)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if stated.samples not in (None, len(stated.values)):
        raise InputError(
            f"{path}: the header announces {stated.samples:,} samples, and the file holds {len(stated.values):,}. "
            "It may be truncated or edited: fetch it again."
        )
    conflicts = []
    if dt is not None and stated.dt is not None and not math.isclose(dt, stated.dt, rel_tol=1e-3):
        conflicts.append(f"{path} states a step of {stated.dt:g} s, not {dt:g} s.")
    if unit and stated.unit and unit != stated.unit:
        conflicts.append(f"{path} states the unit {stated.unit}, not {unit}.")
    for conflict in conflicts:
        if not file_prevails:
            raise InputError(f"{conflict} Leave the option out, or correct the file.")
        warn(f"{conflict} The file's own is used.")
    dt, unit = dt if stated.dt is None else stated.dt, stated.unit or unit
    if dt is None or unit is None:
        lacking = {"its time step (give --dt, in s)": dt, "its unit (give --unit g, m/s2 or cm/s2)": unit}
        raise InputError(f"{path} does not state {' or '.join(k for k, v in lacking.items() if v is None)}.")
    record = Record(stated.values * UNITS[unit], dt, Path(path).name)
    if record.pga > _UNUSUAL_PGA:
        warn(f"{path}: a peak of {record.pga:.3g} g is very rare. Check that the unit is {unit}.")
    return record
