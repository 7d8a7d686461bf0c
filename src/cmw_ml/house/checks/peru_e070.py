"""Checks of Peru's E.070 (2006). Its rules are second-hand: from other programs and a worked example."""

import math

import numpy as np
import pandas as pd

from cmw_ml.house.checks import peru_confinement, peru_confinement_rows, peru_regularity
from cmw_ml.house.checks.common_rules import drift_rows
from cmw_ml.house.checks.rows import (
    AXIAL_STRESS,
    COLUMN_SPACING,
    DENSITY,
    PASS,
    ROUNDING,
    SCOPE,
    SHEAR,
    THICKNESS,
    CodeResult,
    Element,
    Row,
    Rule,
    Values,
    Walls,
)
from cmw_ml.house.columns import column, wall_names
from cmw_ml.house.confined_geometry import MOST_STOREYS, TALLEST, column_spacing, widest_spacing
from cmw_ml.house.frame.elastic import SEVERE_OVER_MODERATE, Elastic
from cmw_ml.house.frame.irregularity import DRIFT_LIMIT, drift_share, peru_strengths
from cmw_ml.house.frame.structure import cantilever_spans
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.house.wall.section import elastic_modulus
from cmw_ml.messages.language import tr, tr_as
from cmw_ml.quantities import Floats, Mask
from cmw_ml.spectra.peru_e030_2018 import ZONE_FACTORS, PeruSpectrum

SHORTEST_WALL = 1200 * (1 - ROUNDING)  # mm
_ALPHA_AGREEMENT = 0.015  # α is commonly printed with two decimals.
_SHEAR_INPUTS = ("tau_m0", "length", "thickness", "axial_load")


def check(house: House, walls: Walls, elastic: Elastic, drifts: pd.DataFrame | None) -> CodeResult:
    """Return the checks of E.070, and those of drift and regularity of E.030."""
    uncoupled = np.isnan(column(walls.table, "moment_demand")) & (house.settings.coupling == "full")
    moment = np.where(uncoupled, elastic.shear * cantilever_spans(house) / 1000, elastic.moment)
    with np.errstate(divide="ignore", invalid="ignore"):
        # With neither shear nor moment α is not known, and takes its least value.
        analysed = np.clip(np.nan_to_num(elastic.shear * walls["length"] / 1000 / moment), 1 / 3, 1)
    alpha = np.clip(column(walls.table, "alpha_e070", analysed), 1 / 3, 1)
    strength = peru_strengths(house, alpha)
    silicate = house.settings.unit_material == "calcium_silicate"
    storeys, on_short_walls = _storey_shear(walls, elastic, strength)
    columns = peru_confinement.design(house, walls, strength, elastic.shear, moment)
    rows = [
        *_density(house, walls),
        *_thickness(house, walls),
        *_axial_stress(walls),
        *_column_spacing(walls),
        *_cracking(walls, elastic.shear, moment, alpha, strength, 0.35 if silicate else 0.5),
        *storeys,
        *_limits_of_the_method(house),
        *peru_confinement_rows.rows(house, walls, columns),
        *_drift(house, walls, elastic, drifts),
        *peru_regularity.rows(elastic),
    ]
    assumptions = [
        Assumption(tr("For E.070, v'm is tau_m0, f'm is f_m, Pg is axial_load, and h is the wall's height.")),
        Assumption(tr("The wall density is checked in every storey, with N the number of storeys of the whole house.")),
        Assumption(tr("A wall's tie columns are evenly spaced, and all alike.")),
        peru_confinement.assumption(),
        *peru_regularity.assumptions(house),
    ]
    if (uncoupled & np.isnan(walls["alpha_e070"])).any():
        text = tr(
            "α does not count on the coupling: its Me is Ve times the shear span of an uncoupled wall. Full coupling "
            "would overstate Vm. For the slabs' real effect, give Ve and Me from your own analysis."
        )
        assumptions.append(Assumption(text))
    cautions = [*peru_regularity.cautions(house, elastic), *_cautions(walls, np.abs(alpha - analysed), on_short_walls)]
    return CodeResult(rows, peru_confinement_rows.not_checked(columns), assumptions, cautions, columns)


def _limits_of_the_method(house: House) -> list[Row]:
    """27a: the method applies up to five storeys and 15 m."""
    note = tr("The code's method for confined masonry applies up to five storeys and 15 m.")
    storeys = Rule("27a", tr("Number of storeys"), "", kind=SCOPE)
    height = Rule("27a", tr("Height of the building"), "m", kind=SCOPE)
    return [
        Row(storeys, Element(), len(house.storeys), MOST_STOREYS, note),
        Row(height, Element(), house.levels[-1] / 1000, TALLEST, note),
    ]


def _density(house: House, walls: Walls) -> list[Row]:
    """19.2b: ΣL·t / Ap ≥ Z·U·S·N/56. A concrete wall counts with t·Ec/Em."""
    rule = Rule("19.2b", tr("Wall density"), "m²/m²", kind=DENSITY)
    site = house.spectrum
    n = len(house.storeys)
    counted = (walls.confined | walls.concrete) & (walls["length"] >= SHORTEST_WALL)
    rows = []
    modulus = elastic_modulus(walls.table, house.settings)
    of_masonry = modulus if walls.concrete.all() else modulus[~walls.concrete]
    ratio = np.where(walls.concrete, modulus / of_masonry.max(), 1)
    for level, place, chosen in walls.by_storey():
        section = walls.total(walls["length"] * walls["thickness"] * ratio, chosen & counted) / 1e6
        plan = column(house.storeys, "plan_area")[level] / 1e6
        notes = [
            "ΣL·t / Ap ≥ Z·U·S·N/56.",
            tr("ΣL·t = {area:.3f} m², of confined walls of 1.20 m or more.", area=section),
        ]
        if (concrete := chosen & counted & walls.concrete).any():
            notes.append(
                tr("It includes the concrete walls, with t × Ec/Em = t × {ratio:.3f}.", ratio=ratio[concrete].min())
            )
        required, lacks = math.nan, []
        if math.isnan(plan):
            lacks.append(tr("The storeys table does not give plan_area."))
        else:
            notes.append(f"Ap = {plan:.2f} m².")
        if isinstance(site, PeruSpectrum):
            required = site.z * site.u * site.s * n / 56
            notes.append(f"Z·U·S·N/56 = {site.z:g} × {site.u:g} × {site.s:g} × {n} / 56.")
        else:
            lacks.append(tr("Z, U and S come only from the spectra peru_e030_2018 and peru_e030_2026."))
        rows.append(Row(rule, place, required, section / plan if section else 0.0, " ".join(notes), " ".join(lacks)))
    return rows


def _thickness(house: House, walls: Walls) -> list[Row]:
    """19.1a: t ≥ h/20, or h/25 in zone 1."""
    site = house.spectrum
    divisor = 25 if isinstance(site, PeruSpectrum) and site.z <= ZONE_FACTORS["1"] else 20

    def check(at: int) -> Values:
        height = walls["height"][at]
        return Values(height / divisor, walls["thickness"][at], f"t ≥ h/{divisor}. h = {height:.0f} mm.")

    return walls.rows(Rule("19.1a", tr("Least thickness"), "mm", kind=THICKNESS), check, masonry=True)


def _column_spacing(walls: Walls) -> list[Row]:
    """20.1b: tie columns stand no further apart than 2h or 5 m."""
    spacing = column_spacing(walls.table)
    widest = widest_spacing(walls.table)
    number = column(walls.table, "column_count", 2)
    width = column(walls.table, "column_width", 0)

    def check(at: int) -> Values:
        note = (
            f"(L − bc)/(Nc − 1) ≤ min(2h, 5 m). L = {walls['length'][at]:.0f} mm, bc = {width[at]:.0f} mm, "
            f"Nc = {number[at]:g}, h = {walls['height'][at]:.0f} mm."
        )
        return Values(spacing[at], widest[at], note)

    return walls.rows(Rule("20.1b", tr("Spacing of tie columns"), "mm", kind=COLUMN_SPACING), check)


def _drift(house: House, walls: Walls, elastic: Elastic, drifts: pd.DataFrame | None) -> list[Row]:
    """E.030: the elastic drift under the severe forces, times 0.75 R, or 0.85 R if the house is irregular."""
    reduction = elastic.reduction / SEVERE_OVER_MODERATE
    share = drift_share(house, elastic.irregularities)
    severe = SEVERE_OVER_MODERATE * elastic.drift
    factors = f"{share:g} R = {share:g} × {reduction:g}"
    return drift_rows(walls, drifts, 100 * DRIFT_LIMIT, severe, factors, share * reduction)


def _axial_stress(walls: Walls) -> list[Row]:
    """19.1b: Pm/(L·t) ≤ 0.2 f'm [1 − (h/35t)²] ≤ 0.15 f'm. Pg is less than Pm, so it can only show a failure."""
    share = np.clip(0.2 * (1 - (walls["height"] / (35 * walls["thickness"])) ** 2), 0, 0.15)

    def check(at: int) -> Values:
        wall = walls.values(at)
        known = not math.isnan(wall["axial_load_service"])
        load = wall["axial_load_service" if known else "axial_load"]
        stress = 1000 * load / (wall["length"] * wall["thickness"])
        lower_bound = tr("Without axial_load_service, the stress is that of the smaller load Pg, and is a lower bound.")
        note = (
            "Pm/(L·t) ≤ Fa = 0.2 f'm [1 − (h/35t)²] ≤ 0.15 f'm. "
            f"{'Pm' if known else 'Pg'} = {load:.5g} kN, L = {wall['length']:.0f} mm, t = {wall['thickness']:.0f} mm, "
            f"h = {wall['height']:.0f} mm, f'm = {wall['f_m']:.4g} MPa; Fa = {share[at]:.4f} f'm."
        )
        return Values(stress, share[at] * wall["f_m"], note, "" if known else lower_bound)

    return walls.rows(Rule("19.1b", tr_as("code check", "Axial stress"), "MPa", kind=AXIAL_STRESS), check, ["f_m"])


def _cracking(walls: Walls, shear: Floats, moment: Floats, alpha: Floats, strength: Floats, factor: float) -> list[Row]:
    """26.2: Ve ≤ 0.55 Vm under the moderate earthquake, with the Vm of 26.3."""

    def check(at: int) -> Values:
        wall = walls.values(at)
        note = (
            f"Ve ≤ 0.55 Vm; Vm = {factor:g} v'm·α·t·L + 0.23 Pg (26.3); α: Ve·L/Me, 1/3 ≤ α ≤ 1. "
            f"0.55 × {strength[at]:.5g} kN; α = {alpha[at]:.3f}, "
            f"Me = {moment[at]:.5g} kN·m, Pg = {wall['axial_load']:.5g} kN, v'm = {wall['tau_m0']:.4g} MPa, "
            f"L = {wall['length']:.0f} mm, t = {wall['thickness']:.0f} mm."
        )
        if not math.isnan(wall["alpha_e070"]):
            note += " " + tr("α is your alpha_e070, within 1/3 and 1.")
        return Values(shear[at], 0.55 * strength[at], note)

    return walls.rows(Rule("26.2", tr("Cracking, moderate earthquake"), "kN", kind=SHEAR), check, _SHEAR_INPUTS)


def _storey_shear(walls: Walls, elastic: Elastic, strength: Floats) -> tuple[list[Row], Mask]:
    """26.4: ΣVm ≥ the storey's shear under the severe earthquake; and the short walls that a pass depends on."""
    rule = Rule("26.4", tr("Storey shear, severe earthquake"), "kN", kind=SHEAR)
    is_short = walls["length"] < SHORTEST_WALL
    is_needed = np.zeros(len(strength), dtype=bool)
    rows = []
    for level, place, chosen in walls.by_storey():
        moderate = elastic.storey_shear[level]
        note = f"VE ≤ ΣVm. VE = 2 × {moderate:.5g} kN."
        if (chosen & walls.concrete).any():
            note += " " + tr("A concrete wall counts with Vc = 0.53·√f'c·t·0.8 L, in kgf and cm.")
        row = walls.storey_row(rule, place, SEVERE_OVER_MODERATE * moderate, strength, note, "")
        if row.verdict == PASS and walls.total(np.nan_to_num(strength), chosen & ~is_short) < row.demand:
            is_needed |= chosen & is_short & ~np.isnan(strength)
        rows.append(row)
    return rows, is_needed


def _cautions(walls: Walls, alpha_difference: Floats, on_short_walls: Mask) -> list[str]:
    cautions = []
    if on_short_walls.any():
        text = tr(
            "Clause 26.4 passes only with walls under 1.20 m, which the wall density leaves out: {walls}. "
            "Check whether the code lets them count.",
            walls=wall_names(walls.table, on_short_walls),
        )
        cautions.append(text)
    if (light := walls["axial_load_service"] < walls["axial_load"] - ROUNDING * abs(walls["axial_load"])).any():
        text = tr(
            "axial_load_service is below axial_load for {walls}, though it should hold the full live load. "
            "Both are used as they stand: check them.",
            walls=wall_names(walls.table, light),
        )
        cautions.append(text)
    if (differs := alpha_difference > _ALPHA_AGREEMENT).any():
        text = tr(
            "alpha_e070 disagrees with Ve·L/Me for {walls}, and is used as given. Blank it to use Ve and Me instead.",
            walls=wall_names(walls.table, differs),
        )
        cautions.append(text)
    return cautions
