"""Art. 27 of Peru's E.070: the steel and section that tie columns and bond beams need. It is second-hand."""

import numpy as np
import pandas as pd

from cmw_ml.house.checks.rows import FAIL, NOT_CHECKED, PASS, ROUNDING, Walls
from cmw_ml.house.columns import WALL_KEY, column
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats

FOUR_BARS = 200.0  # mm², in four bars of 8 mm.
_NEEDS = {
    "steel": ["steel_required_mm2", "inner_steel_required_mm2", "least_steel_mm2"],
    "section": ["section_required_mm2", "inner_section_required_mm2"],
    "beam_steel": ["beam_steel_required_mm2", "beam_least_steel_mm2"],
}
_AMPLIFICATION = (2, 3)
_PHI_CRACKED = 0.85
_PHI_TENSION = 0.9
_NARROWEST_COLUMN = 150  # mm


def design(house: House, walls: Walls, strength: Floats, shear: Floats, moment: Floats) -> pd.DataFrame:
    """Return what each confined wall needs, from its Vm, Ve and Me. The index is the wall's row.

    A wall that cracks is designed for its strength Vm, and any other for the severe earthquake (27.4).
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        amplification = np.clip(strength / shear, *_AMPLIFICATION)[_lowest(house, walls)]
    severe_shear = amplification * shear
    severe_moment = amplification * moment
    reaches_strength = severe_shear >= strength * (1 - ROUNDING)
    cracks = (walls.storey == 1) | reaches_strength
    unknown = np.where(np.isnan(strength + amplification), np.nan, 0)  # Added to a value, it makes it unknown too.

    height = column(house.storeys, "height")[walls.storey - 1]
    length = walls["length"]
    number = column(walls.table, "column_count", 2)
    has_inner = np.where(number > 2, 0, np.nan)
    panel = np.maximum(1 / np.maximum(number - 1, 1), 0.5)  # Lm/L
    own_load = walls["axial_load"] / np.where(number > 2, 2 * np.maximum(number, 1), 2)
    cracked_shear = np.where(cracks, strength, 0) + unknown
    overturning = (1000 * severe_moment - cracked_shear * height / 2) / length
    end_shear = 1.5 * cracked_shear * panel / (number + 1)
    inner_shear = end_shear / 1.5 + has_inner

    def steel_for(column_shear: Floats, tension: Floats) -> Floats:
        force = column_shear / house.settings.joint_friction + np.maximum(tension, 0)
        return 1000 * force / (np.where(cracks, _PHI_CRACKED, _PHI_TENSION) * walls["f_y"])

    def section_for(column_shear: Floats) -> Floats:
        return 1000 * column_shear / (0.2 * walls["f_c"] * _PHI_CRACKED)

    end_steel = steel_for(end_shear, overturning - own_load)
    inner_steel = steel_for(inner_shear, cracked_shear * height / length - own_load * cracks)
    least_section = _NARROWEST_COLUMN * walls["thickness"]
    section = np.maximum(section_for(end_shear), least_section)
    section_given = walls["column_width"] * column(walls.table, "column_depth", walls["thickness"])
    least = least_steel(walls, np.where(np.isnan(section_given), section, section_given))
    beam_tension = (np.where(cracks, strength, severe_shear) + unknown) * panel / 2
    beam_steel = 1000 * beam_tension / (_PHI_TENSION * walls["f_y"])
    beam_section = walls["thickness"] * (house.settings.beam_depth or house.settings.slab_thickness)
    beam_least = least_steel(walls, beam_section)

    stress = 1000 * column(walls.table, "axial_load_service", walls["axial_load"]) / (length * walls["thickness"])
    is_low_in_a_tall_house = (walls.storey == 1) & (len(house.storeys) > 3)
    table = walls.table[WALL_KEY].reset_index(drop=True)
    table = table.assign(
        steel_required_mm2=np.maximum(end_steel, least),
        steel_given_mm2=column(walls.table, "column_steel_area", walls["r"] * section_given),
        section_required_mm2=section,
        section_given_mm2=section_given,
        beam_steel_required_mm2=beam_steel,
        beam_steel_given_mm2=walls["bond_beam_steel_area"],
        inner_steel_required_mm2=np.maximum(inner_steel, least),
        inner_section_required_mm2=np.maximum(section_for(inner_shear), least_section),
        section_for_shear_mm2=section_for(end_shear),
        horizontal_steel_needed=reaches_strength | (stress >= 0.05 * walls["f_m"]) | is_low_in_a_tall_house,
        cracks=cracks,
        amplification=amplification,
        strength_kN=strength,
        severe_moment_kNm=severe_moment,
        panel_mm=panel * length,
        column_load_kN=own_load,
        column_shear_kN=end_shear,
        column_tension_kN=overturning - own_load,
        column_compression_kN=overturning + own_load,
    )
    table = table.assign(
        verdict=NOT_CHECKED,
        mark="S",
        severe_shear_kN=severe_shear,
        steel_for_forces_mm2=end_steel,
        inner_steel_for_forces_mm2=inner_steel,
        least_steel_mm2=least,
        beam_least_steel_mm2=beam_least,
    )
    return table.assign(verdict=_verdicts(table))[walls.confined]


def _verdicts(table: pd.DataFrame) -> np.ndarray:
    """Return each wall's verdict. It passes only if its tie columns and its bond beam are all known to."""
    names = ("steel", "section", "beam_steel")
    needed = np.column_stack([governing(table, name) for name in names])
    given = table[[f"{name}_given_mm2" for name in names]].to_numpy()
    fails = (needed > given * (1 + ROUNDING)).any(axis=1)
    is_known = table[[f"{name}_{role}_mm2" for name in names for role in ("required", "given")]].notna().all(axis=1)
    return np.select([fails, is_known], [FAIL, PASS], NOT_CHECKED)


def least_steel(walls: Walls, section: Floats) -> Floats:
    """Return the least steel of a tie column or a bond beam with this section, in mm²."""
    return np.maximum(0.1 * walls["f_c"] * section / walls["f_y"], FOUR_BARS)


def _lowest(house: House, walls: Walls) -> np.ndarray:
    """Return, for each wall, the lowest confined wall in its direction that it stands on, by its longest bearings."""
    bearings = house.bearings
    direction = walls.table["direction"].to_numpy()
    under = np.arange(len(direction))
    for at in np.argsort(bearings.length, kind="stable"):
        upper = bearings.upper[at]
        lower = bearings.lower[at]
        if walls.confined[lower] and direction[upper] == direction[lower]:
            under[upper] = lower
    for _ in house.storeys.index:
        under = under[under]
    return under


def governing(table: pd.DataFrame, name: str) -> pd.Series:
    """Return the greatest known need for `steel`, `section` or `beam_steel`. All of a wall's columns are alike."""
    return table.filter(items=_NEEDS[name]).max(axis=1)


def assumption() -> Assumption:
    """Return what we assume where our sources differ or are silent."""
    text = tr(
        "Our sources differ on art. 27. We take Pc as Pg/2 for one panel and Pg/(2·Nc) otherwise, no load from a cross "
        "wall, and the storey's height as h. k is Vm/Ve of the wall's lowest storey, from 2 to 3. A bond beam is as "
        "wide as its wall and as deep as the beams. The least section also holds in walls that do not crack."
    )
    return Assumption(text)
