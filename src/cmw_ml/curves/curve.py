"""Force-displacement curves, read through the same layer as wall tables."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from cmw_ml.checks import HEIGHTS, check_positive, check_range
from cmw_ml.curves.fields import CURVE_FIELDS
from cmw_ml.curves.specimens import Specimen, by_label, joined, restart_rows
from cmw_ml.errors import InputError, topic_of, warn
from cmw_ml.files import PathLike
from cmw_ml.language import mark, tr
from cmw_ml.phrases import called_simulated, count, listing, quoted, row_list
from cmw_ml.quantities import Floats
from cmw_ml.tables.reader import ReadOptions, read_tables
from cmw_ml.tables.table import Table, Topic

SIMULATED = mark("This curve is simulated. It is not a test.")
_MAX_DRIFT = 0.2
_EITHER_WAY = re.compile(r"(V|load|carga)\s*([(\[].*)?", re.IGNORECASE)  # Lateral to some, vertical to others.
_LATERAL_TO_SOME = re.compile(r"[HP]\s*([(\[].*)?")


@dataclass(frozen=True, eq=False)
class Curve:
    """Displacement in mm and force in kN, in the order of the test. `notes` say how a file was read.

    A file's curve is `simulated` if its column `origin` says so.
    """

    displacement: Floats
    force: Floats
    name: str = "curve"
    notes: tuple[str, ...] = ()
    simulated: bool = False

    def __post_init__(self) -> None:
        for column in ("displacement", "force"):
            object.__setattr__(self, column, np.asarray(getattr(self, column), dtype=float))
        if self.force.ndim != 1 or self.force.shape != self.displacement.shape:
            raise InputError(tr("{name}: displacement and force must be two sequences of one length.", name=self.name))
        if not np.isfinite([self.displacement, self.force]).all():
            raise InputError(
                tr("{name}: a displacement or force is not a finite number. Take such points out.", name=self.name)
            )
        if len(self.force) < 3:
            raise InputError(
                tr(
                    "{name} has {points}, and a curve needs at least 3.",
                    name=self.name,
                    points=count(len(self.force), "point"),
                )
            )

    @property
    def title(self) -> str:
        return called_simulated(self.name) if self.simulated else self.name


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
            tr(
                "{source} holds {number} curves: {names}. Choose one with --specimen, by its name or its number "
                "from 1.",
                source=_file_name(source),
                number=len(found),
                names=listing((quoted(s.name) for s in found), most=12),
            )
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
        check_range(tr("The height"), height, *HEIGHTS, "mm")
    check_positive(tr("The weight"), weight, "kN")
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
    held = listing((quoted(each.name) for each in found), most=12) if len(found) > 1 else tr("one curve")
    raise InputError(
        tr(
            "{source} has no specimen {wanted}: it holds {held}. Give a name, or a number from 1.",
            source=_file_name(source),
            wanted=quoted(wanted),
            held=held,
        )
    )


def _curve(source: PathLike | pd.DataFrame, specimen: Specimen, flip_force: bool) -> Curve:
    table, displacement, force = specimen.table, specimen.displacement, specimen.force
    table.raise_problems()
    for message in table.log.warnings:
        warn(f"{table.source}: {message}")
    blank = np.isnan(displacement) | np.isnan(force)
    if (half := np.isnan(displacement) ^ np.isnan(force)).any():
        rows = row_list(specimen.rows[half].tolist(), most=8)
        warn(
            tr(
                "{source}: a force or a displacement is missing in {rows}, which are skipped.",
                source=table.source,
                rows=rows,
            )
        )
    if restarts := restart_rows(specimen.rows[~blank], displacement[~blank], force[~blank]):
        warn(
            tr(
                "{source}: the curve goes back to the origin and starts again in {rows}. It is read as one test. "
                'If there are several, name each in a column "specimen".',
                source=table.source,
                rows=row_list(restarts, most=8),
            )
        )
    notes = [note for note in table.log.notes if topic_of(note) is Topic.CHANGE]
    if table.unknown_headers:
        used = (
            tr("{column} as {name}", column=quoted(column.header), name=name) for name, column in table.columns.items()
        )
        notes.append(tr("Read {used}.", used=listing(used)))
    notes += [remark for remark in table.log.remarks if topic_of(remark) is not Topic.UNUSED]
    skipped = count(table.empty_rows + int(blank.sum()), "empty row")
    notes.append(tr("Read {points}; skipped {skipped}.", points=count(int((~blank).sum()), "point"), skipped=skipped))
    name = f"{_file_name(source)} ({specimen.name})" if specimen.name else _file_name(source)
    if simulated := _is_simulated(specimen):
        notes.append(tr(SIMULATED))
    return Curve(displacement[~blank], force[~blank] * (-1 if flip_force else 1), name, tuple(notes), simulated)


def _is_simulated(specimen: Specimen) -> bool:
    if (column := specimen.table.columns.get("origin")) is None:
        return False
    words = set(column.values[np.isin(specimen.table.rows, specimen.rows)])
    return any(word.casefold().startswith("simula") for word in words)


def _column(table: Table, name: str, unit: str, ratio: str, scale: float | None, flag: str) -> Floats:
    if column := table.columns.get(name):
        table.forget(ratio)
        if column.unit is None:
            table.log.warnings.append(
                table.at_column(
                    column.header,
                    tr(
                        "column {column} states no unit, and is taken as {unit}.",
                        column=quoted(column.header),
                        unit=unit,
                    ),
                )
            )
        return column.values
    if (column := table.columns.get(ratio)) and scale:
        if ratio == "drift" and column.unit is None:
            table.log.problems.append(
                table.at_column(
                    column.header,
                    tr(
                        "column {column} could be in % or a fraction. Add [%] or [rad] to its header.",
                        column=quoted(column.header),
                    ),
                )
            )
        elif ratio == "drift" and (np.abs(column.values) > _MAX_DRIFT).any():
            table.log.problems.append(
                table.at_column(
                    column.header,
                    tr(
                        "column {column} exceeds {limit:.0%}. Check its unit.",
                        column=quoted(column.header),
                        limit=_MAX_DRIFT,
                    ),
                )
            )
        return column.values * scale
    option = f"{name} [{unit}]"
    if column:
        remedy = tr("Give {flag} to work it out from {column}.", flag=flag, column=quoted(column.header))
    elif candidates := table.candidates.get(name):
        remedy = tr(
            'Name it so, with its unit, or give --column "HEADER={option}" for {choices}. A position, counted '
            "from 1, can stand for the header.",
            option=option,
            choices=listing(map(quoted, candidates), most=8, last="or"),
        )
    else:
        remedy = tr(
            'Name it so, with its unit, or give --column "HEADER={option}". A position, counted from 1, can stand '
            "for the header.",
            option=option,
        )
    table.log.problems.append(tr("column {name} is missing or empty.", name=name) + " " + remedy)
    return np.full(len(table.rows), np.nan)


def _check_rivals(table: Table) -> None:
    """Ask where the force may be the vertical one, and name any other channel that could have been meant."""
    column, rivals = table.columns.get("force"), list(filter(_LATERAL_TO_SOME.fullmatch, table.unknown_headers))
    rivals += table.passed_over.get("force", [])
    if column and rivals and "force" in table.passed_over and _EITHER_WAY.fullmatch(column.header):
        table.log.problems.append(
            tr(
                "either {column} or {other} could be the lateral force. Leave the other out with --column "
                '"HEADER=ignore".',
                column=quoted(column.header),
                other=quoted(rivals[0]),
            )
        )
    for name, others in table.passed_over.items():
        if others and name in table.columns:
            table.log.warnings.append(
                tr(
                    "the {name} is read from {column}, and not from {choices}. To choose, give --column "
                    '"HEADER={name}".',
                    name=name,
                    column=quoted(table.columns[name].header),
                    choices=listing(map(quoted, others), most=6, last="or"),
                )
            )
