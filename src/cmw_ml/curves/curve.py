"""Force-displacement curves, read through the same layer as wall tables."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cmw_ml.checks import HEIGHTS, check_positive, check_range
from cmw_ml.curves.specimens import Specimen, by_label, restart_rows, without_cuts
from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Topic, grave, joined
from cmw_ml.messages.phrases import called_simulated, count, listing, quoted, row_list
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats
from cmw_ml.tables.headers import Field, word_set
from cmw_ml.tables.reader import ReadOptions, read_tables
from cmw_ml.tables.table import Column, Table
from cmw_ml.tables.units import factor, units_like

_CHANNEL = word_set(
    "actuator actuador atuador act jack gato macaco ram piston pistao cylinder cilindro hydraulic hidraulico mts "
    "horizontal horiz horz hor hz h lateral lat x in plane en no plano top tope topo superior sup head cabeza "
    "measured meas medido medida applied aplicado aplicada total net neto neta corrected corregido corregida "
    "corrigido corrigida average avg mean promedio medio media feedback fbk actual exp experimental "
    "channel chan ch canal sensor machine maquina lead"
)
_NOT_LATERAL = word_set(
    "vertical vert ver axial normal diagonal diag out fuera fora command cmd target setpoint slip sliding uplift"
)
_SPECIMEN_NOUNS = (
    *("specimen", "wall", "test unit", "prototype", "muro", "murete", "espécimen", "probeta", "prototipo"),
    *("parede", "provete"),
)
_SPECIMEN_FORMS = (
    *("{}", "{} id", "{} name", "{} no", "{} n", "{} type", "{} code", "{} ensayado"),
    *("id {}", "nombre {}", "nome {}", "tipo {}", "código {}", "n {}", "no {}"),
)


def _field(name: str, unit: str, aliases: str, loose_aliases: str, qualifiers: str = "") -> Field:
    return Field(
        name,
        unit,
        tuple(aliases.split(", ")),
        tuple(loose_aliases.split(", ")),
        qualifiers=_CHANNEL | word_set(qualifiers),
        contrary=_NOT_LATERAL,
    )


CURVE_FIELDS = (
    _field(
        "displacement",
        "mm",
        "top displacement, top disp, lateral disp, deformation, "
        "lateral displacement, horizontal displacement, disp, displ, d, u, δ, desplazamiento, "
        "desplazamiento lateral, desplazamiento horizontal, desp, deslocamento, deslocamento horizontal, "
        "displacements, desplazamientos, deslocamentos, despl, desplaz, desl, desloc",
        "x, deflection, deformación, drift, deformação, deflexión, stroke, carrera, curso, position, posición, "
        "posição, LVDT, dh, dx, uh, ux, δh, δx, dis, def, crosshead, extension, displacment",
        "lvdt transducer transductor transdutor potentiometer potenciometro roof techo",
    ),
    _field(
        "force",
        "kN",
        "horizontal force, lateral force, shear force, base shear, shear, load, lateral load, horizontal load, F, V, "
        "fuerza, fuerza lateral, fuerza horizontal, fuerza cortante, cortante, cortante basal, carga, carga lateral, "
        "carga horizontal, força, força horizontal, força lateral, Fh, forces, fuerzas, forças, cargas, "
        "força cortante, força de corte, fuerza de corte, esforço cortante",
        "H, P, y, Fx, Vx, Vb, Ph, Q, corte, loadcell",
        "cell celda celula base basal restoring",
    ),
    _field(
        "drift",
        "",
        "rotation, storey rotation, story rotation, deriva, distorsión, distorsión angular, drift ratio, distorção",
        "Φ",
        "storey story interstorey interstory entrepiso building global overall roof edificio techo ratio angle angulo",
    ),
    Field("origin", None, ("origen", "origem"), telling=False),
    Field("base_shear_coefficient", "", ("BSC", "coeficiente de cortante basal"), ("V/W",)),
    Field(
        "specimen",
        None,
        tuple(form.format(noun) for noun in _SPECIMEN_NOUNS for form in _SPECIMEN_FORMS),
        (
            *("id", "name", "nombre", "nome", "test", "test id", "ensayo", "ensaio", "sample", "muestra", "amostra"),
            *("model", "modelo", "espécime", "corpo de prova", "code", "código", "label", "etiqueta"),
            *("identificación", "identificação"),
        ),
        telling=False,
    ),
)


SIMULATED = tr_later("This curve is simulated. It is not a test.")
_MAX_DRIFT = 0.2
#: In mm. A drift with no unit that gives a lower wall than this is in %.
_LOWEST_WALL = 200.0
#: From a small model to a building. It is our judgement.
_USUAL_LARGEST = {"displacement": ("mm", 0.3, 1500.0), "force": ("kN", 0.2, 20_000.0)}
_EITHER_WAY = re.compile(r"(V|load|carga)\s*([(\[].*)?", re.IGNORECASE)  # Lateral to some, vertical to others.
_LATERAL_TO_SOME = re.compile(r"[HP]\s*([(\[].*)?")


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Brief):
    """A force-displacement curve, in the order of the test.

    Attributes:
        displacement: In mm.
        force: In kN.
        name: What messages and plots call it.
        notes: How its file was read.
        simulated: Whether it is simulated, as a file's column `origin` may say.
        rows: Each point's row in its file, for messages.
        implied_height: In mm: the displacement over the drift, if its file has both.
    """

    displacement: Floats
    force: Floats
    name: str = "curve"
    notes: tuple[str, ...] = ()
    simulated: bool = False
    rows: NDArray[np.int64] | None = None
    implied_height: float | None = None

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


@collect_cautions()
def read_curve(
    source: PathLike | pd.DataFrame,
    options: ReadOptions | None = None,
    *,
    height: float | None = None,
    weight: float | None = None,
    flip_force: bool = False,
    specimen: str | None = None,
) -> Curve:
    """Read a table with a displacement and a force column, and skip its empty rows. The curve is in mm and kN.

    Args:
        source: A file or a DataFrame.
        options: What the file cannot say for itself: its sheet, columns, decimal mark or encoding.
        height: Of the wall, in mm. With it, a drift column can stand for the displacement.
        weight: In kN. With it, a base shear coefficient can stand for the force.
        flip_force: Whether the force was recorded with the opposite sign.
        specimen: One curve of several, by its name or its number from 1.
    """
    found = _specimens(source, options, height, weight, specimen)
    if len(found) > 1:
        raise InputError(
            tr(
                "{source} holds {number} curves: {names}. Choose one[[ with --specimen, by its name or its number "
                "from 1]].",
                source=_file_name(source),
                number=len(found),
                names=listing((quoted(s.name) for s in found), most=12),
            )
        )
    return _curve(source, found[0], flip_force)


@collect_cautions()
def read_curves(
    source: PathLike | pd.DataFrame,
    options: ReadOptions | None = None,
    *,
    height: float | None = None,
    weight: float | None = None,
    flip_force: bool = False,
    specimen: str | None = None,
) -> list[Curve]:
    """Read every curve of a file, as `read_curve` reads one: on several sheets, stacked or side by side.

    Args:
        source: A file or a DataFrame.
        options: What the file cannot say for itself: its sheet, columns, decimal mark or encoding.
        height: Of the wall, in mm. With it, a drift column can stand for the displacement.
        weight: In kN. With it, a base shear coefficient can stand for the force.
        flip_force: Whether the force was recorded with the opposite sign.
        specimen: One curve of several, by its name or its number from 1.
    """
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
        spare_drift = table.columns.get("drift") if "displacement" in table.columns else None
        displacement = _column(table, "displacement", "mm", "drift", height, "--height")
        force = _column(table, "force", "kN", "base_shear_coefficient", weight, "--weight")
        _check_rivals(table)
        for specimen in by_label(table, displacement, force):
            found.append(replace(specimen, implied_height=_implied_height(specimen, spare_drift)))
    found = without_cuts(found)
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


def _implied_height(specimen: Specimen, drift: Column | None) -> float | None:
    """Return the height in mm that a specimen's displacements and drifts give, or None if they give none.

    Only the larger drifts count, since the small ones are coarsely rounded.
    """
    if drift is None:
        return None
    drifts = np.abs(drift.values[np.isin(specimen.table.rows, specimen.rows)])
    displacements = np.abs(specimen.displacement)
    usable = (drifts > 0) & (displacements > 0)
    if not usable.any():
        return None
    larger = usable & (drifts >= drifts[usable].max() / 2)
    height = float(np.median(displacements[larger] / drifts[larger]))
    is_in_percent = drift.unit is None and height < _LOWEST_WALL
    return 100 * height if is_in_percent else height


def _curve(source: PathLike | pd.DataFrame, specimen: Specimen, flip_force: bool) -> Curve:
    table, displacement, force = specimen.table, specimen.displacement, specimen.force
    table.raise_problems()
    for message in table.log.warnings:
        warn(message.after(table.source))
    blank = np.isnan(displacement) | np.isnan(force)
    if (half := np.isnan(displacement) ^ np.isnan(force)).any():
        warn(
            tr(
                "{source}: a force or a displacement is missing in {rows}, which are skipped.",
                source=table.source,
                rows=row_list(specimen.rows[half].tolist(), most=8),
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
    notes: list[str] = [*table.log.notes.on(Topic.CHANGE)]
    if table.unknown_headers:
        used = (
            tr("{column} as {name}", column=quoted(column.header), name=name) for name, column in table.columns.items()
        )
        notes.append(tr("Read {used}.", used=listing(used)))
    notes += [remark for remark in table.log.remarks if remark.topic is not Topic.UNUSED]
    skipped = count(table.empty_rows + int(blank.sum()), "empty row")
    notes.append(tr("Read {points}; skipped {skipped}.", points=count(int((~blank).sum()), "point"), skipped=skipped))
    name = f"{_file_name(source)} ({specimen.name})" if specimen.name else _file_name(source)
    if simulated := _is_simulated(specimen):
        notes.append(tr(SIMULATED))
    sign, rows = -1 if flip_force else 1, specimen.rows[~blank]
    curve = Curve(
        displacement[~blank], sign * force[~blank], name, tuple(notes), simulated, rows, specimen.implied_height
    )
    _check_magnitudes(curve, table)
    return curve


def _check_magnitudes(curve: Curve, table: Table) -> None:
    """Warn of a largest value that no test has in the unit that was stated, and name a unit in which one would."""
    for name, (unit, low, high) in _USUAL_LARGEST.items():
        largest, column = float(np.abs(getattr(curve, name)).max()), table.columns.get(name)
        if column is None or not largest or low <= largest <= high:
            continue
        text = tr(
            "{curve}: its largest {name} is {value:.4g} {unit}.", curve=curve.name, name=name, value=largest, unit=unit
        )
        in_each = {other.symbol: largest / column.factor * factor(other, unit) for other in units_like(unit)}
        likely = [(symbol, value) for symbol, value in in_each.items() if 10 * low <= value <= high / 5]
        others = listing((f"{symbol} ({value:.4g} {unit})" for symbol, value in likely[:2]), last="or")
        remedy = tr("No test of a wall has that. Is the column in {units}? Check its unit.", units=others)
        warn(grave(joined([text, remedy if likely else tr("No test of a wall has that. Check its unit.")])))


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
                    grave(
                        tr(
                            "column {column} states no unit, and is taken as {unit}.",
                            column=quoted(column.header),
                            unit=unit,
                        )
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
    elif (
        not (candidates := list(dict.fromkeys(table.candidates.get(name, ())))) and scale and ratio in table.candidates
    ):
        remedy = tr(
            'If {name} is one of {headers}, [[give --column "HEADER={name}"|choose that meaning beside it]].',
            name=ratio,
            headers=listing(map(quoted, dict.fromkeys(table.candidates[ratio])), most=8, last="or"),
        )
    elif candidates:
        remedy = tr(
            'Name it so, with its unit[[, or give --column "HEADER={option}" for {choices}. A position, counted from'
            " 1, can stand for the header]].",
            option=option,
            choices=listing(map(quoted, candidates), most=8, last="or"),
        )
    else:
        remedy = tr(
            'Name it so, with its unit[[, or give --column "HEADER={option}". A position, counted from 1, can stand '
            "for the header]].",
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
                "either {column} or {other} could be the lateral force. Leave the other out[[ with --column "
                '"HEADER=ignore"]].',
                column=quoted(column.header),
                other=quoted(rivals[0]),
            )
        )
    for name, others in table.passed_over.items():
        if others and name in table.columns:
            table.log.warnings.append(
                tr(
                    "the {name} is read from {column}, and not from {choices}. [[To choose, give --column "
                    '"HEADER={name}"|To take another, choose it in its list]].',
                    name=name,
                    column=quoted(table.columns[name].header),
                    choices=listing(map(quoted, others), most=6, last="or"),
                )
            )
