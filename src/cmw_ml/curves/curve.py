"""Force-displacement curves, read through the same layer as wall tables."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from cmw_ml.checks import HEIGHTS, check_positive, check_range
from cmw_ml.curves.fields import CURVE_FIELDS
from cmw_ml.curves.specimens import Specimen, by_label, joined, restart_rows
from cmw_ml.errors import InputError, warn
from cmw_ml.files import PathLike
from cmw_ml.phrases import count, listing, quoted, row_list
from cmw_ml.quantities import Floats
from cmw_ml.tables.reader import ReadOptions, read_tables
from cmw_ml.tables.table import Table

_MAX_DRIFT = 0.2
_WORTH_TELLING = re.compile("converted|no header|header is repeated|Hidden sheets")
_EITHER_WAY = re.compile(r"(V|load|carga)\s*([(\[].*)?", re.IGNORECASE)  # Lateral to some, vertical to others.
_LATERAL_TO_SOME = re.compile(r"[HP]\s*([(\[].*)?")


@dataclass(frozen=True, eq=False)
class Curve:
    """Displacement in mm and force in kN, in the order of the test. `notes` say how a file was read."""

    displacement: Floats
    force: Floats
    name: str = "curve"
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for column in ("displacement", "force"):
            object.__setattr__(self, column, np.asarray(getattr(self, column), dtype=float))
        if self.force.ndim != 1 or self.force.shape != self.displacement.shape:
            raise InputError(f"{self.name}: displacement and force must be two sequences of one length.")
        if not np.isfinite([self.displacement, self.force]).all():
            raise InputError(f"{self.name}: a displacement or force is not a finite number. Take such points out.")
        if len(self.force) < 3:
            raise InputError(f"{self.name} has {count(len(self.force), 'point')}, and a curve needs at least 3.")


def read_curve(
    source: PathLike | pd.DataFrame,
    options: ReadOptions | None = None,
    *,
    height: float | None = None,
    weight: float | None = None,
    flip_force: bool = False,
    specimen: str | None = None,
) -> Curve:
    """Read a table with a displacement and a force column, and skip its empty rows.

    With `height` (mm), a drift column can stand in for the displacement; with `weight` (kN), a base shear
    coefficient for the force. Of a file with several curves, `specimen` chooses one by its name or its number.
    """
    found = _specimens(source, options, height, weight, specimen)
    if len(found) > 1:
        raise InputError(
            f"{_file_name(source)} holds {len(found)} curves: {listing((quoted(s.name) for s in found), most=12)}. "
            "Choose one with --specimen, by its name or its number from 1."
        )
    return _curve(source, found[0], flip_force)


def read_curves(
    source: PathLike | pd.DataFrame,
    options: ReadOptions | None = None,
    *,
    height: float | None = None,
    weight: float | None = None,
    flip_force: bool = False,
    specimen: str | None = None,
) -> list[Curve]:
    """Read every curve of a file, as `read_curve` reads one: on several sheets, stacked or side by side."""
    return [_curve(source, each, flip_force) for each in _specimens(source, options, height, weight, specimen)]


def _file_name(source: PathLike | pd.DataFrame) -> str:
    return "curve" if isinstance(source, pd.DataFrame) else Path(source).name


def _specimens(
    source: PathLike | pd.DataFrame,
    options: ReadOptions | None,
    height: float | None,
    weight: float | None,
    wanted: str | None,
) -> list[Specimen]:
    if height is not None:
        check_range("The height", height, *HEIGHTS, "mm")
    check_positive("The weight", weight, "kN")
    found = []
    for table in read_tables(source, CURVE_FIELDS, options or ReadOptions()):
        displacement = _column(table, "displacement", "mm", "drift", height, "--height")
        force = _column(table, "force", "kN", "base_shear_coefficient", weight, "--weight")
        _check_rivals(table)
        found += by_label(table, displacement, force)
    found = joined(found)
    if wanted is None:
        return found
    wanted = str(wanted).strip()
    if named := [each for each in found if each.name.casefold() == wanted.casefold()]:
        return named
    if wanted.isdecimal() and 1 <= int(wanted) <= len(found):
        return [found[int(wanted) - 1]]
    held = listing((quoted(each.name) for each in found), most=12) if len(found) > 1 else "one curve"
    raise InputError(
        f"{_file_name(source)} has no specimen {quoted(wanted)}: it holds {held}. Give a name, or a number from 1."
    )


def _curve(source: PathLike | pd.DataFrame, specimen: Specimen, flip_force: bool) -> Curve:
    table, displacement, force = specimen.table, specimen.displacement, specimen.force
    table.raise_problems()
    for message in table.log.warnings:
        warn(f"{table.source}: {message}")
    blank = np.isnan(displacement) | np.isnan(force)
    if (half := np.isnan(displacement) ^ np.isnan(force)).any():
        rows = row_list(specimen.rows[half].tolist(), most=8)
        warn(f"{table.source}: a force or a displacement is missing in {rows}, which are skipped.")
    if restarts := restart_rows(specimen.rows[~blank], displacement[~blank], force[~blank]):
        warn(
            f"{table.source}: the curve leaps back to the origin and starts again in {row_list(restarts, most=8)}. "
            'It is read as one test. If there are several, name each in a column "specimen".'
        )
    notes = [note for note in table.log.notes if _WORTH_TELLING.search(note)]
    if table.unknown_headers:
        used = (f"{quoted(column.header)} as {name}" for name, column in table.columns.items())
        notes.append(f"Read {listing(used)}.")
    notes += [remark for remark in table.log.remarks if "not used" not in remark]
    skipped = count(table.empty_rows + int(blank.sum()), "empty row")
    notes.append(f"Read {count(int((~blank).sum()), 'point')}; skipped {skipped}.")
    name = f"{_file_name(source)} ({specimen.name})" if specimen.name else _file_name(source)
    return Curve(displacement[~blank], force[~blank] * (-1 if flip_force else 1), name, tuple(notes))


def _column(table: Table, name: str, unit: str, ratio: str, scale: float | None, flag: str) -> Floats:
    if column := table.columns.get(name):
        table.forget(ratio)
        if column.unit is None:
            table.log.warnings.append(f"column {quoted(column.header)} states no unit, and is taken as {unit}.")
        return column.values
    if (column := table.columns.get(ratio)) and scale:
        if ratio == "drift" and column.unit is None:
            table.log.problems.append(
                f"column {quoted(column.header)} could be in % or a fraction. Add [%] or [rad] to its header."
            )
        elif ratio == "drift" and (np.abs(column.values) > _MAX_DRIFT).any():
            table.log.problems.append(f"column {quoted(column.header)} exceeds {_MAX_DRIFT:.0%}. Check its unit.")
        return column.values * scale
    remedy = f'Name it so, with its unit, or give --column "HEADER={name} [{unit}]"'
    if candidates := table.candidates.get(name):
        remedy += f" for {listing(map(quoted, candidates), most=8, last='or')}"
    remedy += ". A position, counted from 1, can stand for the header"
    if column:
        remedy = f"Give {flag} to work it out from {quoted(column.header)}"
    table.log.problems.append(f"column {name} is missing or empty. {remedy}.")
    return np.full(len(table.rows), np.nan)


def _check_rivals(table: Table) -> None:
    """Ask where the force may be the vertical one, and name any other channel that could have been meant."""
    column, rivals = table.columns.get("force"), list(filter(_LATERAL_TO_SOME.fullmatch, table.unknown_headers))
    rivals += table.passed_over.get("force", [])
    if column and rivals and "force" in table.passed_over and _EITHER_WAY.fullmatch(column.header):
        table.log.problems.append(
            f"either {quoted(column.header)} or {quoted(rivals[0])} could be the lateral force. "
            'Leave the other out with --column "HEADER=ignore".'
        )
    for name, others in table.passed_over.items():
        if others and name in table.columns:
            table.log.warnings.append(
                f"the {name} is read from {quoted(table.columns[name].header)}, and not from "
                f'{listing(map(quoted, others), most=6, last="or")}. To choose, give --column "HEADER={name}".'
            )
