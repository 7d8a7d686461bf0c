"""The checks of art. 27 of Peru's E.070, with their workings. `peru_confinement` works out what each wall needs."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.house.checks.peru_confinement import FOUR_BARS, governing
from cmw_ml.house.checks.rows import CONFINEMENT, Row, Rule, Values, Walls
from cmw_ml.house.columns import column, walls_by_storey
from cmw_ml.house.model import House
from cmw_ml.messages.language import tr

CRACKED = "27"
UNCRACKED = "27.4"

Wall = dict[Any, Any]  # A wall's inputs, with its row of `peru_confinement.design`.


def rows(house: House, walls: Walls, columns: pd.DataFrame) -> list[Row]:
    """Return every wall's rows: its tie columns, its bond beam and, where it needs any, its horizontal steel."""
    design = columns.assign(governing_section=governing(columns, "section"))
    heights = column(house.storeys, "height")
    records = {
        at: walls.values(at) | needs | {"storey_height": heights[needs["storey"] - 1]}
        for at, needs in design.to_dict("index").items()
    }

    def applied(name: str, check: Callable[[Wall], Values], inputs: list[str]) -> list[Row]:
        return walls.rows(Rule(CRACKED, name, "mm²", kind=CONFINEMENT), lambda at: check(records[at]), inputs)

    def by_clause(found: list[Row]) -> list[Row]:
        return [
            replace(row, rule=replace(row.rule, clause=clause))
            for at, row in enumerate(found)
            for clause in _clauses(walls.storey[at], records.get(at))
        ]

    column_steel = partial(_column_steel, friction=house.settings.joint_friction)
    return [
        *by_clause(applied(tr("Steel of a tie column"), column_steel, ["tau_m0", "f_y"])),
        *applied(tr("Least steel of a tie column"), _least_steel, []),
        *applied(tr("Section of a tie column"), _section, ["tau_m0", "f_c", "column_width"]),
        *by_clause(applied(tr("Steel of a bond beam"), _beam_steel, [])),
        *_horizontal_steel(walls, records),
    ]


def _clauses(storey: int, wall: Wall | None) -> list[str]:
    """Return the clause that gives a wall's forces. Both concern a wall of which we cannot tell whether it cracks."""
    if storey == 1 or (wall and wall["cracks"]):
        return [CRACKED]
    if wall is None or math.isnan(wall["strength_kN"] + wall["amplification"]):
        return [CRACKED, UNCRACKED]
    return [UNCRACKED]


def _lacks(wall: Wall, *names: str) -> str:
    missing = ", ".join(name for name in names if math.isnan(wall[name]))
    return tr("The walls table does not give {names}.", names=missing) if missing else ""


def _lacks_steel(wall: Wall) -> list[str]:
    return ["column_steel_area"] if math.isnan(wall["steel_given_mm2"]) else []


def _lacks_forces(wall: Wall) -> str:
    is_known = not math.isnan(wall["amplification"])
    return "" if is_known else tr("The code's strength of the wall at the ground is not known.")


def _panel(wall: Wall) -> str:
    """Return the workings that give a wall's design shear and its longest panel."""
    shear = f"Vm = {wall['strength_kN']:.5g}" if wall["cracks"] else f"Vu = {wall['severe_shear_kN']:.5g}"
    return f"{shear} kN, L = {wall['length']:.0f} mm, Lm = {wall['panel_mm']:.0f} mm"


def _column_shear(wall: Wall) -> str:
    number = np.nan_to_num(wall["column_count"], nan=2)
    return f"{_panel(wall)}, Nc = {number:g}, Vc = {wall['column_shear_kN']:.5g} kN"


def _column_steel(wall: Wall, friction: float) -> Values:
    if no_forces := _lacks_forces(wall):
        return Values(lacks=no_forces)
    forces = (
        f"k·Me = {wall['severe_moment_kNm']:.5g} kN·m, Pc = {wall['column_load_kN']:.5g} kN, "
        f"T = {max(wall['column_tension_kN'], 0):.5g} kN, fy = {wall['f_y']:.4g} MPa."
    )
    if wall["cracks"]:
        note = (
            "As ≥ (Vc/μ + T)/(0.85 fy); Vc = 1.5 Vm·Lm/(L·(Nc + 1)); T = (k·Me − Vm·h/2)/L − Pc ≥ 0. "
            f"{_column_shear(wall)}, μ = {friction:g}, h = {wall['storey_height']:.0f} mm, {forces}"
        )
    else:
        note = f"As ≥ T/(0.9 fy); T = k·Me/L − Pc ≥ 0. L = {wall['length']:.0f} mm, {forces}"
    needed = wall["steel_for_forces_mm2"]
    if wall["inner_steel_for_forces_mm2"] > needed:
        needed = wall["inner_steel_for_forces_mm2"]
        note += " " + tr("An inner column governs, with Vc/1.5 and T = Vm·h/L − Pc.")
    return Values(needed, wall["steel_given_mm2"], note, _lacks(wall, *_lacks_steel(wall)))


def _least_steel(wall: Wall) -> Values:
    """Four bars of 8 mm are needed whatever the concrete, so too little steel fails with any input missing."""
    lacks = _lacks(wall, "f_c", "f_y", "column_width", *_lacks_steel(wall))
    note = "As ≥ max(0.1 f'c·Ac/fy, 200 mm²)."
    if lacks:
        return Values(FOUR_BARS, wall["steel_given_mm2"], note, lacks)
    note += f" f'c = {wall['f_c']:.4g} MPa, Ac = {wall['section_given_mm2']:.0f} mm², fy = {wall['f_y']:.4g} MPa."
    return Values(wall["least_steel_mm2"], wall["steel_given_mm2"], note)


def _section(wall: Wall) -> Values:
    if no_forces := _lacks_forces(wall):
        return Values(lacks=no_forces)
    note = f"Ac ≥ 150 mm × t. t = {wall['thickness']:.0f} mm."
    if wall["cracks"]:
        note = (
            "Ac ≥ max(Vc/(0.2 f'c × 0.85), 150 mm × t); Vc = 1.5 Vm·Lm/(L·(Nc + 1)). "
            f"{_column_shear(wall)}, f'c = {wall['f_c']:.4g} MPa, t = {wall['thickness']:.0f} mm."
        )
    return Values(wall["governing_section"], wall["section_given_mm2"], note)


def _beam_steel(wall: Wall) -> Values:
    given = wall["beam_steel_given_mm2"]
    needed = float(np.fmax.reduce([FOUR_BARS, wall["beam_steel_required_mm2"], wall["beam_least_steel_mm2"]]))
    lacks = _lacks(wall, "tau_m0", "f_c", "f_y", "bond_beam_steel_area") or _lacks_forces(wall)
    if math.isnan(wall["beam_steel_required_mm2"] + wall["beam_least_steel_mm2"]):
        return Values(needed, given, "", lacks)
    note = (
        f"As ≥ max({'Vm' if wall['cracks'] else 'Vu'}·Lm/(2L × 0.9 fy), 0.1 f'c·Ac/fy, 200 mm²). "
        f"{_panel(wall)}, fy = {wall['f_y']:.4g} MPa; As ≥ max({wall['beam_steel_required_mm2']:.1f} mm², "
        f"{wall['beam_least_steel_mm2']:.1f} mm²)."
    )
    return Values(needed, given, note, lacks)


def _horizontal_steel(walls: Walls, records: dict[Any, Wall]) -> list[Row]:
    """Return a row for each confined wall that needs horizontal steel, or may. No input gives that steel."""
    rule = Rule(CRACKED, tr("Horizontal steel"), "mm²", kind=CONFINEMENT)
    rows = []
    for at, wall in records.items():
        if wall["horizontal_steel_needed"]:
            lacks = tr("The wall needs horizontal steel, and we do not check how much.")
        else:
            lacks = _lacks(wall, "tau_m0", "f_m") or _lacks_forces(wall)
        if lacks:
            rows.append(Row(rule, walls.places[at], math.nan, math.nan, lacks=lacks))
    return rows


def not_checked(columns: pd.DataFrame) -> list[str]:
    """Return sentences on what art. 27 asks and we do not check, with every wall that needs horizontal steel."""
    sentences = [tr("Art. 27: the spacing of the ties and the area of the columns' cores are not checked.")]
    needing = columns[columns["horizontal_steel_needed"]]
    if len(needing):
        names = walls_by_storey(needing)
        sentences.append(tr("Art. 27 asks for horizontal steel in {walls}. It is not checked.", walls=names))
    return sentences
