"""The results as tables. Forces and displacements are magnitudes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cmw_ml.house.checks.tally import by_wall
from cmw_ml.house.columns import DIRECTIONS, WALL_KEY, column
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.house.frame.links import BEAM, FLOOR
from cmw_ml.house.frame.springs import Springs
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.performance.cases import STATES, Case, Performance, drift_ratios, wall_states
from cmw_ml.house.performance.scope import Scope
from cmw_ml.house.performance.verdict import analysed, mechanisms
from cmw_ml.house.wall.backbone import FLEXURE
from cmw_ml.quantities import Floats

_PERFORMANCE_COLUMNS = (
    *("case", "direction", "gamma", "period_s", "yield_force_kN", "yield_displacement_mm", "target_displacement_mm"),
    *("state", "peak_base_shear_kN", "ultimate_displacement_mm", "mass_t", "spectral_acceleration_g"),
    *(f"multiple_{state}" for state in STATES[1:]),
    *("end", "fit_fallback", "strength_ratio", "limited_by", "multiple_ties_yield"),
)
_WALL_STATE_COLUMNS = (
    *("specimen", "storey", "direction", "case", "pushed_along"),
    *("shear_kN", "moment_kNm", "drift_percent", "state", "taken_at", "sense"),
)


def capacity_table(cases: Sequence[Case]) -> pd.DataFrame:
    """The corners of each curve, between which it is straight."""
    curves = [
        pd.DataFrame(
            {
                "case": case.name,
                "direction": case.load.sign + case.load.direction,
                "roof_displacement_mm": case.roof,
                "base_shear_kN": case.base_shear,
            }
        )
        for case in cases
    ]
    blank = pd.DataFrame(columns=["case", "direction", "roof_displacement_mm", "base_shear_kN"])
    return pd.concat(curves or [blank], ignore_index=True)


def performance_table(cases: Sequence[Case]) -> pd.DataFrame:
    """Forces and displacements are the house's. The period, the mass and the acceleration are the oscillator's."""
    rows = [
        {"case": case.name, "direction": case.load.sign + case.load.direction, "end": case.end}
        | (_point(case, case.performance) if case.performance else {})
        for case in cases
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
        "strength_ratio": point.strength_ratio,
        "limited_by": point.limited_by,
        "multiple_ties_yield": point.yield_multiple,
    } | {f"multiple_{state}": multiple for state, multiple in zip(STATES[1:], point.multiples, strict=True)}


def wall_table(
    springs: Springs,
    elastic: Elastic,
    cases: Sequence[Case],
    checks: pd.DataFrame,
    scope: Scope,
    outside_range: np.ndarray,
) -> pd.DataFrame:
    """For one wall of each row: its elastic demand, and the worst on the way to any performance point.

    `check_ratio` is its highest demand over capacity in the code checks; `drift_ratio` is its drift over its ultimate.
    A wall that the pushover does not cover has none of its values.
    """
    walls, backbones = springs.structure.house.walls, springs.backbones
    table = walls[WALL_KEY].assign(
        shear_demand_kN=elastic.shear,
        moment_demand_kNm=elastic.moment,
        demand_from=np.where(elastic.given, "given", "analysis"),
        count=column(walls, "count", 1).astype(int),
        axial_load_kN=column(walls, "axial_load"),
        stiffness_kN_per_mm=backbones.stiffness,
        peak_force_kN=backbones.force[:, 1],
        governed_by=backbones.governed_by,
        flexural_strength_kNm=backbones.moment_strength,
        ultimate_displacement_mm=backbones.ultimate,
    )
    checked = by_wall(walls, checks)
    table["check_ratio"] = checked.pop("check_ratio")
    pushed = _with_pushover(table, springs, cases)
    for name in pushed.columns.difference(table.columns):
        pushed[name] = pushed[name].where(scope.covers(pushed))
    return pushed.assign(outside_range=outside_range).join(checked)


def _with_pushover(table: pd.DataFrame, springs: Springs, cases: Sequence[Case]) -> pd.DataFrame:
    walls = springs.structure.house.walls
    backbones = springs.backbones
    responses = [point.at_target for _, point in analysed(cases)]
    if not _are_complete(cases):
        blank = ("pushover_shear_kN", "pushover_moment_kNm", "drift_percent", "drift_ratio")
        return table.assign(**dict.fromkeys(blank, np.nan), state=None, flexure_exceeded=None)
    ends = [point.at_end for _, point in analysed(cases)]
    worst = np.argmax([drift_ratios(springs, curve) for curve in ends], axis=0)
    rocks = np.array([mechanisms(curve) for curve in ends])[worst, np.arange(len(walls))] == FLEXURE
    displacement, rocked = _largest(cases, "displacement"), np.any([curve.rocked for curve in responses], axis=0)
    return table.assign(
        governed_by=np.where(rocks, FLEXURE, backbones.governed_by),
        pushover_shear_kN=_largest(cases, "shear"),
        pushover_moment_kNm=_largest(cases, "moment"),
        drift_percent=100 * displacement / column(walls, "height"),
        drift_ratio=displacement / backbones.ultimate,
        state=np.array(STATES)[np.max([wall_states(springs, curve) for curve in responses], axis=0)],
        flexure_exceeded=np.where(np.isnan(backbones.moment_strength), None, rocked),
    )


def _are_complete(cases: Sequence[Case]) -> bool:
    """Return whether there are pushovers, and all of them converged."""
    return 0 < len(cases) == len(analysed(cases))


def _largest(cases: Sequence[Case], gauge: str) -> Floats:
    """On the way to any performance point."""
    return np.max([point.at_target.gauges[gauge].largest for _, point in analysed(cases)], axis=0)


def link_table(structure: Structure, elastic: Elastic, cases: Sequence[Case], scope: Scope) -> pd.DataFrame:
    """Each junction and beam with its vertical force, and then each floor that holds a wall with nothing under it."""
    links, curves = structure.links, [point.at_target for _, point in analysed(cases)]
    is_beam = (links["kind"] == BEAM).to_numpy()
    complete = _are_complete(cases)
    table = _between(
        structure, links["kind"].to_numpy(), *(links[name].to_numpy() for name in ("first", "second", "offset_first"))
    )
    table = table.assign(
        span_mm=links["span"],
        strength_kN=links["strength"],
        elastic_force_kN=np.where(is_beam, elastic.link_force, np.nan),
        force_kN=_largest(cases, "link") if complete else np.nan,
        yielded=np.where(is_beam, np.any([curve.link_yielded for curve in curves], axis=0), None) if complete else None,
    )
    table[["force_kN", "yielded"]] = table[["force_kN", "yielded"]].where(pd.Series(scope.covers(table)), axis=0)
    bearings, floors = structure.house.bearings, [table]
    through_floor = structure.house.has_positions & (structure.lines.overlap(bearings.upper, bearings.lower) == 0)
    for side, (name, shares) in enumerate(zip(("left", "right"), structure.resting, strict=True)):
        if (chosen := through_floor & (shares > 0)).any():
            upper, lower = bearings.upper[chosen], bearings.lower[chosen]
            pressed = -np.min([curve.gauges[name].least[upper] for curve in curves], axis=0) if complete else np.nan
            force = shares[chosen] * (column(structure.house.walls, "axial_load")[upper] / 2 + pressed)
            floors.append(
                _between(structure, FLOOR, upper, lower, (2 * side - 1) * structure.lines.arm[upper]).assign(
                    force_kN=force
                )
            )
    return pd.concat(floors, ignore_index=True)


def _between(structure: Structure, kind: object, first: np.ndarray, second: np.ndarray, offset: Floats) -> pd.DataFrame:
    names, (x, y) = structure.house.walls["specimen"].to_numpy(), structure.lines.point(first, offset)
    place = {"storey": structure.storey[first] + 1, "wall": names[first], "other_wall": names[second]}
    along = structure.house.walls["direction"].to_numpy()[first]
    return pd.DataFrame({"kind": kind, **place, "direction": along, "x_mm": x, "y_mm": y})


def wall_state_table(springs: Springs, cases: Sequence[Case], scope: Scope) -> pd.DataFrame:
    """Return each covered wall at each performance point, or at the curve's end where the point lies beyond it."""
    walls = springs.structure.house.walls
    tables = [
        walls[WALL_KEY].assign(
            case=case.name,
            pushed_along=case.load.direction,
            shear_kN=np.abs(point.at_target.gauges["shear"].last),
            moment_kNm=np.abs(point.at_target.gauges["moment"].last),
            drift_percent=100 * point.at_target.gauges["displacement"].largest / column(walls, "height"),
            state=np.array(STATES)[wall_states(springs, point.at_target)],
            taken_at="end of the curve" if point.is_beyond_curve else "performance point",
            sense=case.load.sign,
        )[scope.covers(walls)]
        for case, point in analysed(cases)
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_WALL_STATE_COLUMNS)


def storey_drifts(structure: Structure, cases: Sequence[Case], scope: Scope) -> pd.DataFrame | None:
    """The largest `drift` of each `storey` and `direction`, as a fraction; None if a case did not converge.

    It is not `complete` where a performance point lies beyond its curve, and is then a lower bound.
    """
    if not _are_complete(cases):
        return None
    walls = structure.house.walls[["storey", "direction"]]
    drifts = walls.assign(drift=np.where(scope.covers(walls), _largest(cases, "storey_drift"), np.nan))
    beyond = {case.load.direction for case, point in analysed(cases) if point.is_beyond_curve}
    table = drifts.groupby(["storey", "direction"], as_index=False)["drift"].max()
    return table.assign(complete=~table["direction"].isin(beyond))


def with_drifts(storeys: pd.DataFrame, drifts: pd.DataFrame | None) -> pd.DataFrame:
    """The table of storeys, with the pushover's largest drift in each direction."""
    return storeys.assign(
        **{
            f"pushover_drift_{along.lower()}_percent": np.nan
            if drifts is None
            else 100 * drifts["drift"][drifts["direction"] == along].to_numpy()
            for along in DIRECTIONS
        }
    )
