"""Force-displacement curves, read through the same layer as wall tables."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from cmw_ml.checks import HEIGHTS, check_positive, check_range
from cmw_ml.errors import InputError, warn
from cmw_ml.files import PathLike
from cmw_ml.phrases import count, listing, quoted
from cmw_ml.quantities import Floats
from cmw_ml.tables.headers import Field
from cmw_ml.tables.reader import ReadOptions, read_table
from cmw_ml.tables.table import Table


def _field(name: str, unit: str, aliases: str, loose_aliases: str) -> Field:
    return Field(name, unit, tuple(aliases.split(", ")), tuple(loose_aliases.split(", ")))


_FIELDS = (
    _field(
        "displacement",
        "mm",
        "top displacement, top disp, lateral disp, deformation, "
        "lateral displacement, horizontal displacement, disp, displ, d, u, δ, desplazamiento, "
        "desplazamiento lateral, desplazamiento horizontal, desp, deslocamento, deslocamento horizontal",
        "x, deflection, deformación, drift",
    ),
    _field(
        "force",
        "kN",
        "horizontal force, lateral force, shear force, base shear, shear, load, lateral load, horizontal load, F, V, "
        "fuerza, fuerza lateral, fuerza horizontal, fuerza cortante, cortante, cortante basal, carga, carga lateral, "
        "carga horizontal, força, força horizontal, força lateral",
        "H, P, y",
    ),
    _field("drift", "", "rotation, storey rotation, story rotation, deriva, distorsión, distorsión angular", "Φ"),
    _field("base_shear_coefficient", "", "BSC, coeficiente de cortante basal", "V/W"),
)
_MAX_DRIFT = 0.2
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
) -> Curve:
    """Read a table with a displacement and a force column, and skip its empty rows.

    With `height` (mm), a drift column can stand in for the displacement; with `weight` (kN), a base shear
    coefficient for the force.
    """
    if height is not None:
        check_range("The height", height, *HEIGHTS, "mm")
    check_positive("The weight", weight, "kN")
    table = read_table(source, _FIELDS, options or ReadOptions())
    displacement = _column(table, "displacement", "mm", "drift", height, "--height")
    force = _column(table, "force", "kN", "base_shear_coefficient", weight, "--weight")
    _check_force_is_lateral(table)
    table.raise_problems()
    for message in table.log.warnings:
        warn(f"{table.source}: {message}")
    blank = np.isnan(displacement) | np.isnan(force)
    if (half := np.isnan(displacement) ^ np.isnan(force)).any():
        warn(f"{table.source}: a force or a displacement is missing in {table.where(half, most=8)}, which are skipped.")
    notes = [note for note in table.log.notes if "converted" in note]
    skipped = count(table.empty_rows + int(blank.sum()), "empty row")
    notes.append(f"Read {count(int((~blank).sum()), 'point')}; skipped {skipped}.")
    name = "curve" if isinstance(source, pd.DataFrame) else Path(source).name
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
    if table.unknown_headers:
        remedy += f" for {listing(map(quoted, table.unknown_headers), most=8, last='or')}"
    if column:
        remedy = f"Give {flag} to work it out from {quoted(column.header)}"
    table.log.problems.append(f"column {name} is missing or empty. {remedy}.")
    return np.full(len(table.rows), np.nan)


def _check_force_is_lateral(table: Table) -> None:
    column, rivals = table.columns.get("force"), list(filter(_LATERAL_TO_SOME.fullmatch, table.unknown_headers))
    if column and rivals and _EITHER_WAY.fullmatch(column.header):
        table.log.problems.append(
            f"either {quoted(column.header)} or {quoted(rivals[0])} could be the lateral force. "
            'Leave the other out with --column "HEADER=ignore".'
        )
