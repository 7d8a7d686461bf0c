"""The envelopes and bilinear fits of several test files, in one table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from cmw_ml.curves.bilinear import summarise_curve
from cmw_ml.curves.curve import Curve, read_curves
from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.messages.log import Messages, collect_cautions
from cmw_ml.messages.message import Message, Severity
from cmw_ml.printing import Brief
from cmw_ml.tables.reader import ReadOptions


@dataclass(frozen=True, eq=False, repr=False)
class CurveSummary(Brief):
    """What `summarise_files` returns.

    Attributes:
        table: The results. Each column's name ends in its unit.
        curves: Those in the table.
        faults: Why files are missing from the table. They are the first of the cautions too.
        notes: What was done or assumed.
        cautions: What deserves a look, the gravest first.
    """

    table: pd.DataFrame
    curves: tuple[Curve, ...]
    faults: tuple[str, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def reading_note(path: PathLike, curve: Curve) -> str:
    return f"{_full_name(path, curve)}: {' '.join(curve.notes)}"


def _full_name(path: PathLike, curve: Curve) -> str:
    """The path as it was given, and the specimen if the file holds several."""
    return f"{path}{curve.name.removeprefix(Path(path).name)}" if curve.name.startswith(Path(path).name) else str(path)


@collect_cautions()
def summarise_files(
    paths: Sequence[PathLike],
    options: ReadOptions | None = None,
    *,
    height: float | None = None,
    flip_force: bool = False,
    specimen: str | None = None,
    on_note: Callable[[str], None] | None = None,
) -> CurveSummary:
    """The table of `summarise_curve` for every curve of these files.

    A faulty file does not hide the others: see the result's `faults`. If all are faulty, that is an error.

    Args:
        paths: The files.
        options: What the file cannot say for itself: its sheet, columns, decimal mark or encoding.
        height: Of the wall, in mm, for drifts.
        flip_force: Whether the force was recorded with the opposite sign.
        specimen: One curve of several, by its name or its number from 1.
        on_note: Hears how each file was read as soon as it is, which is before any error.
    """
    curves: list[Curve] = []
    tables, faults, notes, cautions = [], [], [], []
    for path in paths:
        try:
            with collect_cautions() as of_reading:
                found = read_curves(path, options, height=height, flip_force=flip_force, specimen=specimen)
        except InputError as error:
            faults.append(Message(error, severity=Severity.PROBLEM))
            continue
        for curve in found:
            notes.append(reading_note(path, curve))
            if on_note:
                on_note(notes[-1])
            if any(curve.name == other.name for other in curves):
                curve = replace(curve, name=_full_name(path, curve))
            try:
                with collect_cautions() as of_fitting:
                    tables.append(summarise_curve(curve, height))
            except InputError as error:
                faults.append(Message(error, severity=Severity.PROBLEM))
                continue
            curves.append(curve)
            cautions += of_reading + of_fitting
    if not tables:
        raise InputError("\n".join(faults) or "There is no curve to summarise. Give at least one file.")
    table = pd.concat(tables, ignore_index=True)
    return CurveSummary(table, tuple(curves), tuple(faults), tuple(notes), tuple(Messages(faults + cautions)))
