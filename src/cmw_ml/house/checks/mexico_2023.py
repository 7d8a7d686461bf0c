"""Checks of Mexico's NTC Mampostería (2023). Its rules are second-hand, from other programs."""

import numpy as np
import pandas as pd

from cmw_ml.formulas.codes import CODES
from cmw_ml.house.checks.common_rules import drift_rows, factored, load_assumption, shear_rows
from cmw_ml.house.checks.rows import CodeResult, Row, Rule, Walls
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr, tr_later

DRIFT_LIMITS = {"solid": 0.5, "hollow": 0.4}  # %
#: The formula of `cmw_ml.formulas.CODES` has words, so the catalogue of messages needs it.
_FORMULA = tr_later("Vn = (0.5 v'm·AT + 0.3 P)·f ≤ 1.5 v'm·AT·f; f from 1.5 at H/L ≤ 0.2 to 1 at H/L ≥ 1; 0 in tension")


def check(house: House, walls: Walls, elastic: Elastic, drifts: pd.DataFrame | None) -> CodeResult:
    rows = [
        *shear_rows(house, walls, elastic, "6.5.2"),
        *_storey_shear(house, walls, elastic),
        *drift_rows(walls, drifts, DRIFT_LIMITS[house.settings.unit_type]),
    ]
    assumptions = [
        Assumption(
            tr("For the NTC, v'm is tau_m0 and AT is the wall's whole section. Horizontal steel does not count.")
        ),
        Assumption(
            tr("In the storey check, W is the weight of that storey and those above, and each wall has its v'm.")
        ),
        load_assumption(house),
    ]
    return CodeResult(rows, [tr("The walls' strength under vertical load is not checked.")], assumptions)


def _storey_shear(house: House, walls: Walls, elastic: Elastic) -> list[Row]:
    """4.1.12.1: 0.7 (0.5 v'm + 0.3 σ) ΣAT ≥ 0.8 Vu, with σ = W over the area of all walls, at most 3.33 v'm."""
    rule = Rule("4.1.12.1", tr("Storey shear"), "kN")
    rows = []
    phi = CODES["mexico_2023"].phi or 1.0
    area = walls["a_t"]
    shear_strength = np.where(walls.confined, walls["tau_m0"], np.nan)
    for level, place, chosen in walls.by_storey():
        weight = house.weights[level:].sum()
        all_walls = walls.total(area, walls.storey == place.storey)
        stress = 1000 * weight / all_walls
        strength = phi * (0.5 * shear_strength + 0.3 * np.minimum(stress, 3.33 * shear_strength)) * area / 1000
        demand, no_demand = factored(house, elastic.storey_shear[level])
        note = tr(
            "{phi:g} (0.5 v'm + 0.3 σ) ΣAT, with ΣAT = {area:.3f} m² and σ = {weight:.1f} kN / {total:.3f} m² = "
            "{stress:.3f} MPa, or 3.33 v'm if that is less.",
            phi=phi,
            area=walls.total(area, chosen & walls.confined) / 1e6,
            weight=weight,
            total=all_walls / 1e6,
            stress=stress,
        )
        if not no_demand:
            note = f"0.8 Vu = 0.8 × {demand:.5g} kN. {note}"
        rows.append(walls.storey_row(rule, place, 0.8 * demand, strength, note, no_demand))
    return rows
