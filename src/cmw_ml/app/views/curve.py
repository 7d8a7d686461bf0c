"""Curve: a test's envelope and fit, and its drifts for the backbone."""

from dataclasses import replace
from functools import partial

import pandas as pd

from cmw_ml.app import state
from cmw_ml.app.columns import Columns, opened
from cmw_ml.app.fields import NumberField
from cmw_ml.app.views import wall
from cmw_ml.app.visit import Visit, in_each_language
from cmw_ml.checks import HEIGHTS
from cmw_ml.curves.behaviour import CAUTION, DAMAGE_ROTATIONS, Q_RANGES, factors_by_ductility
from cmw_ml.curves.bilinear import height_doubt, summarise_curve
from cmw_ml.curves.curve import CURVE_FIELDS, SIMULATED, Curve, read_curves
from cmw_ml.curves.examples import curve_table, simulated_curve
from cmw_ml.errors import InputError
from cmw_ml.house.wall.drifts import CurveDrifts, curve_drifts
from cmw_ml.messages.labels import label
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import Messages, collect_cautions
from cmw_ml.messages.message import Message, critical, joined
from cmw_ml.reporting.curve_plots import plot_envelope
from cmw_ml.reporting.house.images import figure_uri
from cmw_ml.reporting.house.shown_table import ShownColumn, ShownTable, numbers, ratios, shown_table, words
from cmw_ml.tables.reader import ReadOptions
from cmw_ml.tables.writer import to_csv

HEIGHT = NumberField("height", tr_later("Height of the tested wall"), "mm", ("m", "m"), HEIGHTS)
DAMAGE_DRIFT = NumberField(
    "damage_drift", tr_later("Drift at the first significant damage"), "%", limits=DAMAGE_ROTATIONS
)
_MEANINGS = ("displacement", "force", "drift", "specimen", "origin")
_ROWS = (
    *("peak_force_kN", "peak_displacement_mm", "stiffness_kN_per_mm", "yield_force_kN", "yield_displacement_mm"),
    *("ultimate_displacement_mm", "ductility", "peak_drift_percent", "ultimate_drift_percent"),
    *("cycles", "dissipated_energy_J"),
)


def _columns(visit: Visit) -> Columns:
    labels = {name: label(name) for name in _MEANINGS}
    return Columns(visit, visit.state.curve, CURVE_FIELDS, labels, curves=True)


def _ask_for_units(columns: Columns) -> str:
    """A drift is read only where there is no displacement."""
    return columns.ask_for_units(("force", "displacement" if _has_displacement(columns) else "drift"))


def _has_displacement(columns: Columns) -> bool:
    return any(choice.meaning == "displacement" for choice in columns.choices)


def _ask_for_height(visit: Visit) -> str:
    """Return what stands in place of a result while a file of drifts has no height."""
    remedy = tr("The file has drifts and no displacements. Give the height of the tested wall.")
    visit.point_out("curve-height", remedy)
    return visit.refusal(InputError(remedy), {remedy: "curve-height"})


def _number(visit: Visit, field: NumberField, entry: state.TypedText, target: str) -> float | None:
    """Return a field's value, or None if it is blank. A fault is marked at the element whose id is `target`."""
    try:
        return field.value(entry, visit.state.units)
    except InputError as error:
        visit.point_out(target, str(error))
        raise InputError(f"{tr(field.label)}: {error}") from None


def _height(visit: Visit) -> float | None:
    return _number(visit, HEIGHT, visit.state.curve.height, "curve-height")


def _curves(visit: Visit, columns: Columns, height: float | None) -> dict[str, Curve]:
    options = ReadOptions(**columns.options)
    found = read_curves(columns.path, options, height=height, flip_force=visit.state.curve.flip_force)
    return {curve.name: curve for curve in found}


def _chosen(visit: Visit, curves: dict[str, Curve]) -> Curve | None:
    return next(iter(curves.values())) if len(curves) == 1 else curves.get(visit.state.curve.specimen)


def inputs(visit: Visit) -> str:
    try:
        columns = _columns(visit) if visit.state.curve.upload else None
    except InputError:  # The results say why.
        columns = None
    return visit.render(
        "curve_inputs.html",
        columns=columns,
        height=replace(HEIGHT, label=tr(HEIGHT.label)),
        damage_drift=replace(
            DAMAGE_DRIFT, label=tr(DAMAGE_DRIFT.label), blank=tr("Optional; for the behaviour factor")
        ),
    )


def results(visit: Visit) -> str:
    if not visit.state.curve.upload:
        return ""
    columns, height, units = _columns(visit), _height(visit), visit.state.units
    columns.require("displacement", "drift")
    columns.require("force")
    if question := _ask_for_units(columns):
        return question
    if height is None and not _has_displacement(columns):
        return _ask_for_height(visit)
    damage_drift = _number(visit, DAMAGE_DRIFT, visit.state.curve.damage_drift, "curve-damage")
    with collect_cautions() as cautions:
        try:
            curves = _curves(visit, columns, height)
        except InputError as error:
            return columns.refusal(error)
        if (curve := _chosen(visit, curves)) is None:
            return visit.render("curve_results.html", names=list(curves), curve=None)
        table, drifts, obstacle = summarise_curve(curve, height), None, ""
        try:
            drifts = curve_drifts(curve, height) if height else None
        except InputError as error:
            obstacle = Message(error)
    if height and height_doubt(curve, height):
        visit.doubts["curve-height"] = tr("The file's drift column gives another height.")
    return visit.render(
        "curve_results.html",
        names=list(curves),
        curve=curve,
        plot=figure_uri(partial(plot_envelope, curve, units=units), (5.4, 3.8), margins=(0.7, 0.5, 0.15, 0.3)),
        fits=_on_its_side(table, units),
        notes=_notes(table, cautions),
        factors=_behaviour_factors(table, damage_drift),
        is_limited=bool(height and damage_drift),
        usual_factors=Q_RANGES["confined"],
        factor_caution=tr(CAUTION),
        cautions=Messages([*([critical(tr(SIMULATED))] if curve.simulated else []), *cautions]),
        drifts=drifts,
        obstacle=obstacle,
    )


def _notes(table: pd.DataFrame, cautions: Messages) -> list[str]:
    """Return each direction's note after the direction's name, unless a caution has said it."""
    said = [caution.sentence for caution in cautions]
    directions = words(table["direction"], tr("Direction")).cells
    notes = {name: note for name, note in zip(directions, table["note"], strict=True) if note and note not in said}
    is_common = len(notes) == 2 and len(set(notes.values())) == 1
    if is_common:
        return [joined([tr("Both directions:"), notes[directions[0]]])]
    return [joined([tr("In the {direction} direction:", direction=name.lower()), note]) for name, note in notes.items()]


def _behaviour_factors(table: pd.DataFrame, damage_drift: float | None) -> ShownTable:
    """Return a row for each direction, with q as `cmw-ml behaviour-factor` works it out from the ductility."""
    factors = factors_by_ductility(table, damage_drift)
    return shown_table(
        words(table["direction"], tr("Direction")),
        ratios(factors["q_ductility_unlimited"], tr("q, with the whole ductility")),
        ratios(factors["q_ductility"], tr("q, with damage limited")),
    )


def _on_its_side(table: pd.DataFrame, units: str) -> ShownTable:
    """A row for each quantity, and a column for each direction."""
    rows = [
        numbers(table[name], units, tr("Secant stiffness") if "stiffness" in name else "")
        for name in _ROWS
        if name in table
    ]
    labels = ShownColumn(
        tr("Quantity"), [f"{row.label} ({row.unit})" if row.unit else row.label for row in rows], "text"
    )
    directions = words(table["direction"], tr("Direction")).cells
    return shown_table(
        labels, *(ShownColumn(name, [row.cells[at] for row in rows]) for at, name in enumerate(directions))
    )


def _open(visit: Visit, token: str) -> None:
    visit.state.curve = opened(visit, visit.state.curve, token, CURVE_FIELDS)


def _example(visit: Visit, _: str) -> None:
    content = to_csv(curve_table(simulated_curve())).encode()
    token = visit.store.keep_upload(f"{tr('simulated curve')}.csv", content)
    visit.state.curve = state.Curve(upload=token, height=state.TypedText(text="2.4"))


def _drifts(visit: Visit) -> CurveDrifts:
    """With the cautions of reading the file, which stay with the drifts."""
    height, columns = _height(visit), _columns(visit)
    with collect_cautions() as cautions:
        curve = None if _ask_for_units(columns) else _chosen(visit, _curves(visit, columns, height))
        if height is None or curve is None:
            raise InputError(tr("Choose a curve and give its height first."))
        drifts = curve_drifts(curve, height)
    return replace(drifts, cautions=tuple(map(visit.store.shown, cautions)))


def _use_drifts(visit: Visit, _: str) -> None:
    wall.take_drifts(visit, state.Drifts(worded=in_each_language(partial(_drifts, visit))))
    visit.messages.append(tr("Wall now uses these drifts. House has a button to take them too."))


ACTIONS = {"open": _open, "example": _example, "use_drifts": _use_drifts}
