"""The results as tables. Both senses of a direction have rows, though their magnitudes are equal."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cmw_ml.house.columns import column
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.performance.cases import STATES, Case, Performance
from cmw_ml.house.performance.verdict import analysed

SENSES = "+-"
_PERFORMANCE_COLUMNS = (
    *("case", "direction", "gamma", "period_s", "yield_force_kN", "yield_displacement_mm", "target_displacement_mm"),
    *("state", "peak_base_shear_kN", "ultimate_displacement_mm", "mass_t", "spectral_acceleration_g"),
    *(f"multiple_{state}" for state in STATES[1:]),
    *("end", "fit_fallback"),
)
_WALL_STATE_COLUMNS = (
    *("specimen", "storey", "direction", "case", "pushed_along"),
    *("shear_kN", "moment_kNm", "drift_percent", "state", "taken_at"),
)


def capacity_table(cases: Sequence[Case]) -> pd.DataFrame:
    """The corners of each curve, between which it is straight."""
    curves = [
        pd.DataFrame(
            {
                "case": case.name,
                "direction": sense + case.load.direction,
                "roof_displacement_mm": case.roof,
                "base_shear_kN": case.base_shear,
            }
        )
        for case in cases
        for sense in SENSES
    ]
    return pd.concat(curves, ignore_index=True)


def performance_table(cases: Sequence[Case]) -> pd.DataFrame:
    """Forces and displacements are the house's. The period, the mass and the acceleration are the oscillator's."""
    rows = [
        {"case": case.name, "direction": sense + case.load.direction, "end": case.end}
        | (_point(case, case.performance) if case.performance else {})
        for case in cases
        for sense in SENSES
    ]
    return pd.DataFrame(rows, columns=_PERFORMANCE_COLUMNS)


def _point(case: Case, point: Performance) -> dict[str, object]:
    return {
        "gamma": point.gamma,
        "period_s": point.oscillator.period,
        "yield_force_kN": point.fit.yield_force,
        "yield_displacement_mm": point.fit.yield_displacement,
        "target_displacement_mm": point.target,
        "state": point.state,
        "peak_base_shear_kN": case.base_shear.max(),
        "ultimate_displacement_mm": case.roof[-1],
        "mass_t": point.oscillator.mass,
        "spectral_acceleration_g": point.acceleration,
        "fit_fallback": point.fit.fallback,
    } | {f"multiple_{state}": multiple for state, multiple in zip(STATES[1:], point.multiples, strict=True)}


def wall_table(structure: Structure, elastic: Elastic, cases: Sequence[Case], checks: pd.DataFrame) -> pd.DataFrame:
    """For one wall of each row: its elastic demand, and the worst on the way to any performance point.

    `check_ratio` is its highest demand over capacity in the code checks; `drift_ratio` is its drift over its ultimate.
    """
    walls, backbones = structure.house.walls, structure.backbones
    table = walls[["specimen", "storey", "direction"]].assign(
        shear_demand_kN=elastic.shear,
        moment_demand_kNm=elastic.moment,
        demand_from=np.where(elastic.given, "given", "analysis"),
        count=column(walls, "count", 1).astype(int),
        axial_load_kN=column(walls, "axial_load"),
        stiffness_kN_per_mm=backbones.stiffness,
        peak_force_kN=backbones.force[:, 1],
        governed_by=backbones.governed_by,
        flexural_strength_kNm=backbones.moment_strength,
    )
    keys = ["specimen", "storey", "direction"]
    highest = checks.dropna(subset=[*keys, "ratio"]).groupby(keys)["ratio"].max().to_dict()
    table["check_ratio"] = [highest.get(tuple(key), np.nan) for key in table[keys].to_numpy()]
    responses = [point.at_target for _, point in analysed(cases)]
    if len(responses) < len(cases):
        blank = ("pushover_shear_kN", "pushover_moment_kNm", "drift_percent", "drift_ratio")
        return table.assign(**dict.fromkeys(blank, np.nan), state=None, flexure_exceeded=None)
    shear, moment, displacement, state = (
        np.max([getattr(response, name) for response in responses], axis=0)
        for name in ("greatest_shear", "greatest_moment", "displacement", "state")
    )
    return table.assign(
        pushover_shear_kN=shear,
        pushover_moment_kNm=moment,
        drift_percent=100 * displacement / column(walls, "height"),
        drift_ratio=displacement / backbones.displacement[:, -1],
        state=np.array(STATES)[state],
        flexure_exceeded=np.where(
            np.isnan(backbones.moment_strength), None, moment > backbones.moment_strength * (1 + 1e-6)
        ),
    )


def wall_state_table(structure: Structure, cases: Sequence[Case]) -> pd.DataFrame:
    """Each wall at each performance point, or at the curve's end where the point lies beyond it."""
    walls = structure.house.walls
    tables = [
        walls[["specimen", "storey", "direction"]].assign(
            case=case.name,
            pushed_along=case.load.direction,
            shear_kN=point.at_target.shear,
            moment_kNm=point.at_target.moment,
            drift_percent=100 * point.at_target.displacement / column(walls, "height"),
            state=np.array(STATES)[point.at_target.state],
            taken_at="end of the curve" if point.state == STATES[-1] else "performance point",
        )
        for case, point in analysed(cases)
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_WALL_STATE_COLUMNS)


def storey_drifts(structure: Structure, cases: Sequence[Case]) -> pd.DataFrame | None:
    """The largest `drift` of each `storey` and `direction`, as a fraction; None if a case did not converge.

    It is not `complete` where a performance point lies beyond its curve, and is then a lower bound.
    """
    if len(pairs := analysed(cases)) < len(cases):
        return None
    walls = structure.house.walls[["storey", "direction"]]
    drifts = walls.assign(drift=np.max([point.at_target.storey_drift for _, point in pairs], axis=0))
    beyond = {case.load.direction for case, point in pairs if point.state == STATES[-1]}
    table = drifts.groupby(["storey", "direction"], as_index=False)["drift"].max()
    return table.assign(complete=~table["direction"].isin(beyond))
