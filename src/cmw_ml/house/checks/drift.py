"""A code's limit on inelastic drift, beside the drift of the pushover."""

import math

import pandas as pd

from cmw_ml.house.checks.rows import Row, Rule
from cmw_ml.house.checks.walls import Walls
from cmw_ml.house.house import Assumption
from cmw_ml.language import tr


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
