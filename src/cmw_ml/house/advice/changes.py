"""The changes that are tried. Each edits a house's sheets, and says what it needs; or nothing, if it does not apply.

Their sizes are our assumptions of what is practical.
"""

import numpy as np
import pandas as pd

from cmw_ml.house.advice.edits import add_loads, add_weights, as_written, by_amount, change_walls, is_changeable
from cmw_ml.house.advice.open_sides import open_sides
from cmw_ml.house.advice.shortfall import least_thickness, places_that_fall_short
from cmw_ml.house.assessment import HouseAssessment
from cmw_ml.house.checks.rows import AXIAL_STRESS, FAIL, SHEAR, THICKNESS
from cmw_ml.house.codes import PERU
from cmw_ml.house.columns import WALL_KEY, column, is_confined, is_system
from cmw_ml.house.inputs.drawing import copy_wall
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.house.settings import BRICKS, brick_strengths
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import joined
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import CONCRETE

THICKER = 100  # mm
THICKEST = 350  # mm
DEEPER = 100  # mm
STRONGER = 1.25
MORE_STEEL = 1.5


def _among(walls: pd.DataFrame, others: pd.DataFrame) -> Mask:
    keys = list(others.columns)
    return np.asarray(pd.MultiIndex.from_frame(walls[keys]).isin(list(others.itertuples(index=False, name=None))))


def thicken_governing(editor: HouseEditor, result: HouseAssessment) -> str:
    """Thicken the walls that fail a check which thickness eases, and those that end the pushover."""
    walls = result.house.walls
    checks = result.checks
    failed = checks[(checks["verdict"] == FAIL) & checks["kind"].isin([SHEAR, THICKNESS, AXIAL_STRESS])]
    chosen = _among(walls, failed[WALL_KEY].dropna())
    verdict = result.valid_verdict
    if verdict:
        chosen = chosen | (walls["specimen"].isin(verdict.walls) & (walls["storey"] == verdict.storey)).to_numpy()
    return _thicken(editor, chosen, least_thickness(result))


def thicken_storeys(editor: HouseEditor, result: HouseAssessment) -> str:
    """Thicken all walls of each storey and direction that falls short, or else of the weakest."""
    places = places_that_fall_short(result)
    verdict = result.valid_verdict
    if places.empty and verdict:
        places = pd.DataFrame({"storey": [verdict.storey], "direction": [verdict.direction]})
    return _thicken(editor, _among(result.house.walls, places), least_thickness(result))


def _thicken(editor: HouseEditor, chosen: Mask, least: Floats) -> str:
    """Add 100 mm to the chosen walls, or what they lack of their `least` thickness. The walls under them grow too.

    Weights and loads that were given gain the new masonry.
    """
    house = editor.checked()
    walls = house.walls
    thickness = column(walls, "thickness")
    direction = walls["direction"].to_numpy()
    parallel = direction[house.bearings.upper] == direction[house.bearings.lower]
    upper = house.bearings.upper[parallel]
    lower = house.bearings.lower[parallel]
    grown = np.maximum(thickness + THICKER, least)
    chosen = chosen.copy()
    for _ in house.storeys.index:
        chosen[lower[chosen[upper] & (thickness[lower] < grown[upper])]] = True
    chosen &= is_changeable(walls) & (grown <= THICKEST)
    if not chosen.any():
        return ""

    added = np.where(chosen, grown - thickness, 0)
    volume = added * column(walls, "length") * column(walls, "height") / 1e9
    weight = house.settings.masonry_weight * volume
    count = column(walls, "count", 1)
    add_weights(editor, np.bincount(walls["storey"] - 1, weight * count, len(house.storeys)).astype(float))

    growth = np.where(chosen, grown / thickness, np.nan)
    own_depth = as_written(editor, "column_depth")
    column_growth = np.where(chosen & ~np.isnan(own_depth), 1 + added / own_depth, growth)
    changes = {
        "thickness": thickness * growth,
        "column_depth": own_depth * column_growth,
        "a_t": as_written(editor, "a_t") * growth,
        "sigma_0": as_written(editor, "sigma_0") / growth,
        "r": as_written(editor, "r") / column_growth,
    }
    change_walls(editor, changes)
    add_loads(editor, weight)
    sentences = [
        tr("Add {more} to the thickness of {walls}.", more=amount, walls=names)
        for amount, names in by_amount(walls, chosen, added, "mm")
    ]
    total = tr(
        "That is {length:.1f} m of wall, and {volume:.1f} m³ more masonry, whose weight is counted.",
        length=(chosen * count) @ column(walls, "length") / 1000,
        volume=volume @ count,
    )
    return joined([*sentences, total, _about_own_shears(walls)])


def _about_own_shears(walls: pd.DataFrame) -> str:
    has_own = not np.isnan(column(walls, "shear_demand")).all()
    return tr("Your own shears and moments stay as they were: work them out again.") if has_own else ""


def close_open_sides(editor: HouseEditor, result: HouseAssessment) -> str:
    """Put a wall on each open side. It is a copy of the nearest one, and thick enough for the code."""
    house = result.house
    walls = house.walls
    least = least_thickness(result)
    weights = np.zeros(len(house.storeys))
    originals = editor.of_the_house()
    new_weights = {}
    sentences = []
    for side in open_sides(result):
        nearest = walls.iloc[side.nearest]
        thickness = max(nearest["thickness"], least[side.nearest])
        name = copy_wall(editor, originals[side.nearest], {side.axis: side.edge, "thickness": thickness})
        weight = house.settings.masonry_weight * thickness * nearest["length"] * nearest["height"] / 1e9
        weights[side.storey - 1] += weight
        new_weights[name, side.storey] = weight
        text = tr(
            "Build the wall {wall} in storey {storey}, along {direction} at {axis} = {edge:.2f} m: {length:.2f} m long "
            "and {thickness:g} mm thick.",
            wall=name,
            storey=side.storey,
            direction=side.direction,
            axis=side.axis,
            edge=side.edge / 1000,
            length=nearest["length"] / 1000,
            thickness=thickness,
        )
        sentences.append(text)
    if not sentences:
        return ""
    add_weights(editor, weights)
    editor.read()
    places = editor.checked().walls[["specimen", "storey"]].itertuples(index=False, name=None)
    add_loads(editor, np.array([new_weights.get(place, 0.0) for place in places]))
    return joined([*sentences, _about_own_shears(walls)])


def better_units(editor: HouseEditor, _: HouseAssessment) -> str:
    """Use the next brick of Peru's Table 9. Where there is none, and elsewhere, use masonry a quarter stronger."""
    house = editor.checked()
    tau = column(house.walls, "tau_m0")
    f_m = column(house.walls, "f_m")
    chosen = is_changeable(house.walls) & ~np.isnan(tau)
    if not chosen.any():
        return ""
    bricks = {name: brick_strengths(name) for name in BRICKS if house.settings.code == PERU}
    brick = next((name for name, (_, own) in bricks.items() if own > 1.05 * tau[chosen].min()), None)
    if brick:
        new_f_m = np.maximum(f_m, bricks[brick][0])
        new_tau = np.maximum(tau, bricks[brick][1])
        source = tr("Table 9 of E.070 gives those for {choice}, second-hand.", choice=brick)
    else:
        new_f_m = STRONGER * f_m
        new_tau = STRONGER * tau
        source = tr("That is 25 % more than now, which is our assumption. Tests must confirm it.")

    written = chosen
    if house.settings.brick in BRICKS:  # The report names it. The walls that stay must then state their strengths.
        editor.put_setting("brick", brick or "not_stated")
        written = ~is_system(house.walls, CONCRETE)
    changes = {"tau_m0": np.where(chosen, new_tau, tau), "f_m": np.where(chosen, new_f_m, f_m)}
    change_walls(editor, {name: np.where(written, values, np.nan) for name, values in changes.items()})
    known = new_f_m[chosen & ~np.isnan(new_f_m)]
    values = f"v'm ≥ {new_tau[chosen].min():.4g} MPa" + (f", f'm ≥ {known.min():.4g} MPa" if len(known) else "")
    return joined([tr("Use masonry with {values}.", values=values), source])


def more_steel(editor: HouseEditor, _: HouseAssessment) -> str:
    """Put half as much steel again in every tie column. The code may then ask for more, so no amount is stated."""
    chosen = is_confined(editor.checked().walls)
    changes = {
        name: np.where(chosen, MORE_STEEL * as_written(editor, name), np.nan) for name in ("column_steel_area", "r")
    }
    if all(np.isnan(values).all() for values in changes.values()):
        return ""
    change_walls(editor, changes)
    return tr("Put at least 50 % more longitudinal steel in every tie column.")


def deeper_beams(editor: HouseEditor, result: HouseAssessment) -> str:
    """Deepen the beams that were found from the plan."""
    house = editor.checked()
    if not house.is_frame or house.beams is not None or not (beams := int(result.links["span_mm"].notna().sum())):
        return ""
    editor.put_setting("beam_depth", depth := (house.settings.beam_depth or house.settings.slab_thickness) + DEEPER)
    editor.read()
    return tr("Make the {beams} beams across openings {depth:g} mm deep.", beams=beams, depth=depth)
