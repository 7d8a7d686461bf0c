"""Each wall's factored shear against its design strength, for the codes that have a strength reduction factor φ."""

import math

import numpy as np

from cmw_ml.formulas.codes import CODES
from cmw_ml.house.checks.rows import Row, Rule
from cmw_ml.house.checks.walls import Walls
from cmw_ml.house.elastic import Elastic
from cmw_ml.house.house import Assumption, House
from cmw_ml.language import tr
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
