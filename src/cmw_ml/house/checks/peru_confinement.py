"""Art. 27 of Peru's E.070: the steel and section that tie columns and bond beams need. It is second-hand."""

import math

import numpy as np
import pandas as pd

from cmw_ml.house.checks.rows import FAIL, NOT_CHECKED, PASS, ROUNDING, Row, Rule, Walls
from cmw_ml.house.columns import WALL_KEY, column, wall_names
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats

CLAUSE = "27"
_AMPLIFICATION = (2, 3)
_PHI, _PHI_BEAM, _NARROWEST_COLUMN = 0.85, 0.9, 150  # The last is in mm.


def design(house: House, walls: Walls, strength: Floats, shear: Floats, moment: Floats) -> pd.DataFrame:
    """A row for each confined wall, from its Vm, Ve and Me. Its index is the wall's row.

    The requirements are blank in a storey that does not crack, for which we have no rule.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        amplification = np.clip(strength / shear, *_AMPLIFICATION)[_lowest(house, walls)]
    cracks = (walls.storey == 1) | (amplification * shear >= strength * (1 - ROUNDING))
    vm, height = np.where(cracks, strength, np.nan), column(house.storeys, "height")[walls.storey - 1]
    length, number, load = walls["length"], column(walls.table, "column_count", 2), walls["axial_load"]
    panel = np.maximum(1 / np.maximum(number - 1, 1), 0.5)  # Lm/L
    own_load = load / np.where(number > 2, 2 * np.maximum(number, 1), 2)
    overturning = (1000 * amplification * moment - vm * height / 2) / length
    end_shear, inner_shear = 1.5 * vm * panel / (number + 1), np.where(number > 2, vm * panel / (number + 1), np.nan)
    given = walls["column_width"] * column(walls.table, "column_depth", walls["thickness"])

    def needs(column_shear: Floats, tension: Floats) -> tuple[Floats, Floats, Floats]:
        for_shear = 1000 * column_shear / (0.2 * walls["f_c"] * _PHI)
        section = np.maximum(for_shear, _NARROWEST_COLUMN * walls["thickness"])
        steel = 1000 * (column_shear / house.settings.joint_friction + np.maximum(tension, 0)) / (_PHI * walls["f_y"])
        return np.maximum(steel, least_steel(walls, np.where(np.isnan(given), section, given))), section, for_shear

    steel, section, for_shear = needs(end_shear, overturning - own_load)
    inner_steel, inner_section, _ = needs(inner_shear, vm * height / length - own_load)
    stress = 1000 * column(walls.table, "axial_load_service", load) / (length * walls["thickness"])
    table = walls.table[WALL_KEY].reset_index(drop=True)
    table = table.assign(
        steel_required_mm2=steel,
        steel_given_mm2=column(walls.table, "column_steel_area", walls["r"] * given),
        section_required_mm2=section,
        section_given_mm2=given,
        beam_steel_required_mm2=1000 * vm * panel / 2 / (_PHI_BEAM * walls["f_y"]),
        beam_steel_given_mm2=walls["bond_beam_steel_area"],
        inner_steel_required_mm2=inner_steel,
        inner_section_required_mm2=inner_section,
        section_for_shear_mm2=for_shear,
        horizontal_steel_needed=(amplification * shear >= strength * (1 - ROUNDING))
        | (stress >= 0.05 * walls["f_m"])
        | ((walls.storey == 1) & (len(house.storeys) > 3)),
        cracks=cracks,
        amplification=amplification,
        strength_kN=strength,
        severe_moment_kNm=amplification * moment,
        panel_mm=panel * length,
        column_load_kN=own_load,
        column_shear_kN=end_shear,
        column_tension_kN=overturning - own_load,
        column_compression_kN=overturning + own_load,
    )
    pairs = [(governing(table, name), table[f"{name}_given_mm2"]) for name in ("steel", "section", "beam_steel")]
    fails = np.any([needed > have * (1 + ROUNDING) for needed, have in pairs], axis=0)
    known = np.all([np.isfinite(needed + have) for needed, have in pairs[:2]], axis=0)
    return table.assign(verdict=np.select([fails, known], [FAIL, PASS], NOT_CHECKED), mark="S")[walls.confined]


def least_steel(walls: Walls, section: Floats) -> Floats:
    return 0.1 * walls["f_c"] * section / walls["f_y"]


def _lowest(house: House, walls: Walls) -> np.ndarray:
    """For each wall, the lowest confined wall in its direction that it stands on, by its longest bearings."""
    bearings, direction = house.bearings, walls.table["direction"].to_numpy()
    under = np.arange(len(direction))
    for at in np.argsort(bearings.length, kind="stable"):
        upper, lower = bearings.upper[at], bearings.lower[at]
        if walls.confined[lower] and direction[upper] == direction[lower]:
            under[upper] = lower
    for _ in house.storeys.index:
        under = under[under]
    return under


def governing(table: pd.DataFrame, name: str) -> pd.Series:
    """The table has one size and steel for all of a wall's columns, so the end or the inner ones govern."""
    return table.filter(regex=f"^(inner_)?{name}_required").max(axis=1)


def rows(house: House, walls: Walls, columns: pd.DataFrame) -> list[Row]:
    """For the storeys that crack. A bond beam has a row only if its steel is given."""
    steel, section, beam = (
        Rule(CLAUSE, name, "mm²")
        for name in (tr("Steel of a tie column"), tr("Section of a tie column"), tr("Steel of a bond beam"))
    )
    found, friction = [], house.settings.joint_friction
    needed = {name: governing(columns, name) for name in ("steel", "section")}
    for at, row in zip(columns.index, columns.to_dict("records"), strict=True):
        if not (row["cracks"] or math.isnan(row["strength_kN"])):
            continue
        wall, place, height = walls.values(at), walls.places[at], house.storeys["height"].iloc[row["storey"] - 1]
        number = np.nan_to_num(wall["column_count"], nan=2)
        sizes = f"Vm = {row['strength_kN']:.5g} kN, L = {wall['length']:.0f} mm, Lm = {row['panel_mm']:.0f} mm"
        shear = f"{sizes}, Nc = {number:g}, Vc = {row['column_shear_kN']:.5g} kN, f'c = {wall['f_c']:.4g} MPa"
        note = (
            "As ≥ max((Vc/μ + T)/(0.85 fy), 0.1 f'c·Ac/fy); Vc = 1.5 Vm·Lm/(L·(Nc + 1)); "
            "T = (k·Me − Vm·h/2)/L − Pc ≥ 0. "
            f"{shear}, k·Me = {row['severe_moment_kNm']:.5g} kN·m, h = {height:.0f} mm, "
            f"Pc = {row['column_load_kN']:.5g} kN, "
            f"T = {max(row['column_tension_kN'], 0):.5g} kN, μ = {friction:g}, fy = {wall['f_y']:.4g} MPa, "
            f"Ac = {row['section_given_mm2']:.0f} mm²."
        )
        if row["inner_steel_required_mm2"] > row["steel_required_mm2"]:
            note += " " + tr("An inner column governs, with Vc/1.5 and T = Vm·h/L − Pc.")
        inputs = ["tau_m0", "f_c", "column_width"]
        lacks = walls.lacks(
            at, [*inputs, "f_y", *(["column_steel_area"] if math.isnan(row["steel_given_mm2"]) else [])]
        )
        found.append(Row(steel, place, needed["steel"][at], row["steel_given_mm2"], "" if lacks else note, lacks))
        note = (
            "Ac ≥ max(Vc/(0.2 f'c × 0.85), 150 mm × t); Vc = 1.5 Vm·Lm/(L·(Nc + 1)). "
            f"{shear}, t = {wall['thickness']:.0f} mm."
        )
        lacks = walls.lacks(at, inputs)
        found.append(Row(section, place, needed["section"][at], row["section_given_mm2"], "" if lacks else note, lacks))
        if not math.isnan(given := row["beam_steel_given_mm2"]):
            note, lacks = (
                f"As ≥ Vm·Lm/(2L × 0.9 fy). {sizes}, fy = {wall['f_y']:.4g} MPa.",
                walls.lacks(at, ["tau_m0", "f_y"]),
            )
            found.append(Row(beam, place, row["beam_steel_required_mm2"], given, "" if lacks else note, lacks))
    return found


def assumption() -> Assumption:
    text = tr(
        "Our sources differ on art. 27. We take Pc as Pg/2 for one panel and Pg/(2·Nc) otherwise, no load from a cross "
        "wall, and the storey's height as h. k is Vm/Ve of the wall's lowest storey, from 2 to 3."
    )
    return Assumption(text)


def not_checked(columns: pd.DataFrame) -> list[str]:
    def named(chosen: pd.Series) -> str:
        return wall_names(columns, chosen.to_numpy(dtype=bool))

    sentences = [tr("Art. 27: the spacing of the ties and the area of the columns' cores are not checked.")]
    if (whole := ~columns["cracks"]).any():
        sentences.append(
            tr("Art. 27: we have no rule for the tie columns of walls that do not crack: {walls}.", walls=named(whole))
        )
    if (unknown := columns["cracks"] & columns["beam_steel_given_mm2"].isna()).any():
        sentences.append(
            tr(
                "Art. 27: bond_beam_steel_area is not given for {walls}, so only its requirement is shown.",
                walls=named(unknown),
            )
        )
    if (needing := columns["horizontal_steel_needed"]).any():
        sentences.append(tr("Art. 27 asks for horizontal steel in {walls}. It is not checked.", walls=named(needing)))
    return sentences
