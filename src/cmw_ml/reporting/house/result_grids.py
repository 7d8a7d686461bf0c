"""The tables of the pushover and the elastic analysis."""

import numpy as np
import pandas as pd

from cmw_ml.formulas.published import EQUATION_8_NAME, FORMULAS
from cmw_ml.house import HouseAssessment
from cmw_ml.house.backbone import POINTS
from cmw_ml.house.checks.rows import NOT_CHECKED
from cmw_ml.house.performance import STATES
from cmw_ml.house.verdict import analysed
from cmw_ml.language import tr
from cmw_ml.learning.published import published_predictor
from cmw_ml.reporting.columns import describe
from cmw_ml.reporting.house.grid import Field, Grid, grid, numbers, ratios, texts, wall_keys, words
from cmw_ml.reporting.house.plan_plots import beyond_directions
from cmw_ml.reporting.house.words import GRADES, case_words, ratio_text, word

_MULTIPLES = [f"multiple_{state}" for state in STATES[1:]]


def variants(result: HouseAssessment, units: str) -> Grid:
    table = result.variants
    return grid(
        words(table["variant"], tr("Variant")),
        texts(table["change"], tr("Change")),
        words(table["state"].fillna("did not converge")),
        *(ratios(table[name]) for name in _MULTIPLES),
        numbers(table["storey"], label=tr("Weakest storey")),
        texts(table["direction"], tr("Along"), "word"),
        flagged=table["state"] == STATES[-1],
    )


def cases(result: HouseAssessment, units: str) -> Grid:
    """One sense of each direction, since both are the same."""
    table = result.performance[result.performance["direction"].str.startswith("+")]
    return grid(
        Field(tr("Along"), [case.load.direction for case in result.cases], "word"),
        Field(tr("Case"), [case_words(case) for case in result.cases], "word"),
        *(numbers(table[name], units) for name in ("peak_base_shear_kN", "ultimate_displacement_mm")),
        numbers(table["target_displacement_mm"]),
        words(table["state"]),
        *(ratios(table[name]) for name in _MULTIPLES),
        *([texts(table["end"].map(word), tr("End of the curve"))] if table["end"].nunique() > 1 else []),
        flagged=table["state"] == STATES[-1],
    )


def n2_steps(result: HouseAssessment, units: str) -> Grid:
    pairs, spectrum = analysed(result.cases), result.house.spectrum
    points = [point for _, point in pairs]
    oscillators = [point.oscillator for point in points]

    def step(label: str, name: str, values: list[float]) -> Field:
        return numbers(pd.Series(values, name=name, dtype=float), units, label)

    return grid(
        Field(tr("Along"), [case.load.direction for case, _ in pairs], "word"),
        Field(tr("Case"), [case_words(case) for case, _ in pairs], "word"),
        step("Γ", "gamma", [point.gamma for point in points]),
        step("m*", "mass_t", [one.mass for one in oscillators]),
        step("Fy*", "force_kN", [one.yield_force for one in oscillators]),
        step("dy*", "displacement_mm", [one.yield_displacement for one in oscillators]),
        Field("T*", [f"{one.period:.4f}" for one in oscillators], unit="s"),
        step("Se(T*)", "acceleration_g", [point.acceleration for point in points]),
        step("qu", "ratio", [one.strength_ratio(spectrum) for one in oscillators]),
        step("dt*", "displacement_mm", [one.target(spectrum) for one in oscillators]),
        step("Γ·dt*", "displacement_mm", [point.target for point in points]),
        Field(tr("Fy*, where equal areas fail"), [word(point.fit.fallback) for point in points], "text"),
    )


def damage(result: HouseAssessment, units: str) -> Grid:
    if (table := result.damage) is None:
        return grid()
    return grid(
        texts(table["direction"], tr("Along"), "word"),
        texts(table["record"], tr("Record"), "name"),
        numbers(table["pga_g"], label=tr("PGA")),
        numbers(table["roof_displacement_mm"]),
        words(table["beyond_ultimate"], tr("Beyond ultimate")),
        numbers(table["ductility"], label=tr("Ductility")),
        numbers(table["damage_index"], label=tr("Damage index")),
        Field(tr("EMS-98 grade"), [f"{grade}, {tr(GRADES[grade - 1])}" for grade in table["grade"]], "word"),
        numbers(table["mean_damage_index"], label=tr("Mean index of the records")),
        flagged=table["beyond_ultimate"],
    )


def storey_forces(result: HouseAssessment, units: str) -> Grid:
    names = ("storey", "weight_kN", "force_kN", "storey_shear_kN", "strength_x_kN", "strength_y_kN")
    return grid(*(numbers(result.storeys[name], units) for name in (*names, "x_stiffness_mm", "y_stiffness_mm")))


def wall_demands(result: HouseAssessment, units: str) -> Grid:
    table = result.walls
    bounded = table["direction"].isin(beyond_directions(result))
    return grid(
        *wall_keys(table),
        *(numbers(table[name], units) for name in ("shear_demand_kN", "moment_demand_kNm")),
        *([words(table["demand_from"])] if (table["demand_from"] == "given").any() else []),
        *(numbers(table[name], units) for name in ("pushover_shear_kN", "pushover_moment_kNm", "drift_percent")),
        Field(describe("drift_ratio").label, list(map(ratio_text, table["drift_ratio"], bounded))),
        words(table["state"]),
        words(table["flexure_exceeded"].astype(object).where(table["flexural_strength_kNm"].notna(), NOT_CHECKED)),
        flagged=table["state"] == STATES[-1],
    )


def equation(result: HouseAssessment) -> str:
    """Eq. 8, where the strengths rest on it as published."""
    as_published = result.basis.removesuffix(".").endswith(published_predictor().basis)
    return str(FORMULAS[EQUATION_8_NAME].function.__doc__) if as_published else ""


def backbones(result: HouseAssessment, units: str) -> Grid:
    """A row for each wall."""
    points = [result.backbones[result.backbones["point"] == point] for point in POINTS]
    table, names = points[0], ("shear_strength_kN", "flexural_strength_kNm", "shear_span_mm")
    return grid(
        *wall_keys(table),
        numbers(table["stiffness_kN_per_mm"], units, "K0"),
        *(numbers(np.round(table[name]) if name.endswith("_mm") else table[name], units) for name in names),
        words(table["governed_by"]),
        *(
            numbers(rows[name], units, symbol + suffix)
            for rows, suffix in zip(points, ("cr", "max", "u"), strict=True)
            for name, symbol in (("force_kN", "V"), ("displacement_mm", "d"))
        ),
    )


def weakest_modes(result: HouseAssessment) -> list[str]:
    """What governs each wall of the weakest storey and direction."""
    if not (found := result.verdict):
        return []
    peaks = result.backbones[result.backbones["point"] == "peak"]
    return list(peaks["governed_by"][(peaks["storey"] == found.storey) & (peaks["direction"] == found.direction)])
