"""The rules that several codes have: a wall's factored shear against φ·Vn, and a limit on the storey drift."""

import math

import numpy as np
import pandas as pd

from cmw_ml.formulas.codes import CODES
from cmw_ml.house.checks.rows import DRIFT, SHEAR, Row, Rule, Values, Walls
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr
from cmw_ml.quantities import QUANTITIES, Floats


def factored(house: House, shear: float, given: bool = False) -> tuple[float, str]:
    """Vu, and why it is not known if it is not. The unreduced spectrum is no design action, but a `given` shear is."""
    if house.settings.reduction_factor is None and not given:
        return math.nan, tr("The settings do not give reduction_factor.")
    return house.settings.load_factor * shear, ""


def shear_rows(house: House, walls: Walls, elastic: Elastic, clause: str) -> list[Row]:
    """Return each wall's factored shear against φ·Vn."""
    code = CODES[house.settings.code]
    rule = Rule(clause, tr("Wall shear"), "kN", "T" if code.read_in_official_text else "S", SHEAR)
    nominal = np.maximum(code(walls.columns), 0)
    phi = code.phi or 1.0

    def check(at: int) -> Values:
        demand, no_demand = factored(house, elastic.shear[at], elastic.given[at])
        inputs = (_shown(name, walls[name][at], "√" in code.expression) for name in code.inputs)
        notes = [f"{tr(code.expression)}."]
        if not no_demand:
            notes.append(f"Vu = {house.settings.load_factor:g} × {elastic.shear[at]:.5g} kN.")
        notes.append(f"φ·Vn = {phi:g} × {nominal[at]:.5g} kN; {', '.join(inputs)}.")
        return Values(demand, phi * nominal[at], " ".join(notes), no_demand)

    return walls.rows(rule, check, code.inputs)


def _shown(name: str, value: float, under_a_root: bool) -> str:
    """A formula with the root of a strength holds only in N and mm, so a report must leave that value as it is."""
    quantity = QUANTITIES[name]
    unit = "N/mm²" if under_a_root and quantity.unit == "MPa" else quantity.unit
    return f"{quantity.symbol} = {float(f'{value:.5g}'):.10g} {unit}".strip()


def load_assumption(house: House) -> Assumption:
    text = tr(
        "Vu is the elastic shear times a load factor of {factor:g}. The axial load is not factored, and the code's "
        "own load combinations are not formed.",
        factor=house.settings.load_factor,
    )
    return Assumption(text)


def drift_rows(
    walls: Walls,
    drifts: pd.DataFrame | None,
    limit: float,
    elastic: Floats | float = np.nan,
    factors: str = "",
    factor: float = np.nan,
) -> list[Row]:
    """The `elastic` drift at each wall, times the code's `factor`, against its `limit` in %. `factors` spells it out.

    The pushover's `drifts` are only shown. With no factor, we do not know the code's rule, and nothing is checked.
    """
    rule = Rule("", tr("Storey drift"), "%", kind=DRIFT)
    rows = []
    found = {} if drifts is None else {(row["storey"], row["direction"]): row for row in drifts.to_dict("records")}
    for _, place, chosen in walls.by_storey():
        largest, notes, lacks = 100 * np.broadcast_to(elastic, len(chosen))[chosen].max(), [], ""
        if math.isnan(factor):
            lacks = tr("We do not have this code's rule for amplifying the elastic drift.")
        elif math.isnan(largest):
            lacks = tr("The analysis gives no drift under a light floor.")
        else:
            notes.append(
                tr(
                    "The largest elastic drift at any wall, under the severe earthquake, times {factors}.",
                    factors=factors,
                )
            )
            notes.append(f"{factor:.4g} × {largest:.4f} %.")
        pushed = found.get((place.storey, place.direction))
        if pushed and not math.isnan(pushed["drift"]):
            shown = f"{'' if pushed['complete'] else '≥'}{100 * pushed['drift']:.3f}"
            notes.append(tr("For information only, the pushover gives {drift} %.", drift=shown))
        rows.append(Row(rule, place, factor * largest, limit, " ".join(notes), lacks))
    return rows
