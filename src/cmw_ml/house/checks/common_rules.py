"""The rules that several codes have: a wall's factored shear against φ·Vn, and a limit on the storey drift."""

import math

import numpy as np
import pandas as pd

from cmw_ml.formulas.codes import CODES
from cmw_ml.house.checks.rows import Row, Rule, Walls
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr
from cmw_ml.quantities import QUANTITIES


def factored(house: House, shear: float, given: bool = False) -> tuple[float, str]:
    """Vu, and why it is not known if it is not. The unreduced spectrum is no design action, but a `given` shear is."""
    if house.settings.reduction_factor is None and not given:
        return math.nan, tr("The settings do not give reduction_factor.")
    return house.settings.load_factor * shear, ""


def shear_rows(house: House, walls: Walls, elastic: Elastic, clause: str) -> list[Row]:
    code, rows = CODES[house.settings.code], []
    rule = Rule(clause, tr("Wall shear"), "kN", "T" if code.read_in_official_text else "S")
    nominal, phi = np.where(walls.confined, np.maximum(code(walls.columns), 0), np.nan), code.phi or 1.0
    for at, place in enumerate(walls.places):
        demand, no_demand = factored(house, elastic.shear[at], elastic.given[at])
        no_capacity = walls.lacks(at, code.inputs)
        notes = [] if no_demand else [f"Vu = {house.settings.load_factor:g} × {elastic.shear[at]:.1f} kN."]
        if not no_capacity:
            inputs = (f"{name} = {QUANTITIES[name].show(round(walls[name][at], 3))}" for name in code.inputs)
            notes.append(f"φ·Vn = {phi:g} × {nominal[at]:.1f} kN; {', '.join(inputs)}.")
        capacity = math.nan if no_capacity else phi * nominal[at]
        rows.append(Row(rule, place, demand, capacity, " ".join(notes), f"{no_demand} {no_capacity}".strip()))
    return rows


def load_assumption(house: House) -> Assumption:
    text = tr(
        "Vu is the elastic shear times a load factor of {factor:g}. The axial load is not factored, and the code's "
        "own load combinations are not formed.",
        factor=house.settings.load_factor,
    )
    return Assumption(text)


def drift_rows(walls: Walls, drifts: pd.DataFrame | None, limit_percent: float) -> list[Row]:
    rule, rows = Rule("", tr("Storey drift"), "%"), []
    found = {} if drifts is None else {(row["storey"], row["direction"]): row for row in drifts.to_dict("records")}
    for place, _ in walls.by_storey():
        row = found.get((place.storey, place.direction))
        if row is None or math.isnan(row["drift"]):
            rows.append(Row(rule, place, math.nan, limit_percent, lacks=tr("The pushover gave no drift.")))
        elif row["complete"]:
            note = tr("The largest drift at any wall, up to the performance points of the pushover.")
            rows.append(Row(rule, place, 100 * row["drift"], limit_percent, note))
        else:
            lacks = tr("A pushover ends before its performance point, so the drift is only a lower bound.")
            rows.append(Row(rule, place, 100 * row["drift"], limit_percent, lacks=lacks))
    return rows


def drift_assumption() -> Assumption:
    return Assumption(
        tr(
            "The code's drift limit is for inelastic drift. We compare it with the pushover's under the whole "
            "spectrum, not with an elastic drift amplified by the code's own rule."
        )
    )
