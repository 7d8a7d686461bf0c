"""The changes that are tried. Each edits a house's sheets, and says what it needs; or nothing, if it does not apply.

Their sizes are our assumptions of what is practical.
"""

import numpy as np
import pandas as pd

from cmw_ml.house.advice.shortfall import shortfall
from cmw_ml.house.assessment import HouseAssessment, code_checks
from cmw_ml.house.checks import peru_confinement
from cmw_ml.house.checks.peru_e070 import SPACING_CLAUSE
from cmw_ml.house.checks.rows import FAIL, ROUNDING
from cmw_ml.house.columns import STOREYS, WALL_KEY, column, is_confined
from cmw_ml.house.derivation.weights import at_floors
from cmw_ml.house.inputs.editing import HouseEditor, storey_text
from cmw_ml.house.settings import BRICKS, PERU, brick_strengths
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import joined
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import Floats, Mask

THICKER, THICKEST, DEEPER = 100, 350, 100  # mm
STRONGER, MORE_STEEL = 1.25, 1.5
_ROUNDS = 6


def _change(editor: HouseEditor, changes: dict[str, Floats]) -> None:
    """`changes` has a value for each wall of the house, and NaN for one that stays."""
    assert editor.walls
    places, written = editor.of_the_house(), {name: np.full(len(editor.walls.rows), np.nan) for name in changes}
    for name, values in changes.items():
        written[name][places] = values
    editor.change_walls(written)


def _given(editor: HouseEditor, name: str) -> Floats:
    """For each wall of the house, the value in its cell or in the settings."""
    assert editor.walls
    return np.asarray(editor.walls[name], dtype=float)[editor.of_the_house()]


def _changeable(walls: pd.DataFrame) -> Mask:
    """A wall's own peak load would not follow a change."""
    return is_confined(walls) & np.isnan(column(walls, "peak_load"))


def _named(walls: pd.DataFrame, chosen: Mask) -> str:
    """Walls of the same storeys stand together: X1 and X2 (storeys 1-2)."""
    groups: dict[str, list[str]] = {}
    for name, storeys in walls[chosen].groupby("specimen", sort=False)["storey"]:
        groups.setdefault(storey_text(set(storeys)), []).append(str(name))
    if len(groups) == 1 and chosen[walls["storey"].isin(walls["storey"][chosen])].all():
        groups = {at: [tr("all the walls")] for at in groups}
    one, several = tr_later("{wall} (storey {storey})"), tr_later("{wall} (storeys {storey})")
    return "; ".join(
        tr(one if at.isdecimal() else several, wall=listing(names, most=40), storey=at) for at, names in groups.items()
    )


def _among(walls: pd.DataFrame, others: pd.DataFrame) -> Mask:
    keys = list(others.columns)
    return np.asarray(pd.MultiIndex.from_frame(walls[keys]).isin(list(others.itertuples(index=False, name=None))))


def thicken_governing(editor: HouseEditor, result: HouseAssessment) -> str:
    """Those that fail a check which thickness eases, and those that end the pushover."""
    walls, checks, verdict = result.house.walls, result.checks, result.valid_verdict
    failed = checks[(checks["verdict"] == FAIL) & ~checks["clause"].isin([peru_confinement.CLAUSE, SPACING_CLAUSE])]
    chosen = _among(walls, failed[WALL_KEY].dropna())
    if verdict:
        chosen = chosen | (walls["specimen"].isin(verdict.walls) & (walls["storey"] == verdict.storey)).to_numpy()
    return _thicken(editor, chosen)


def thicken_storeys(editor: HouseEditor, result: HouseAssessment) -> str:
    """All walls of each storey and direction that falls short, or else of the weakest."""
    short = (table := shortfall(result)).loc[table["shortfall_m"] != 0, ["storey", "direction"]]
    if short.empty and (verdict := result.valid_verdict):
        short = pd.DataFrame({"storey": [verdict.storey], "direction": [verdict.direction]})
    return _thicken(editor, _among(result.house.walls, short))


def _thicken(editor: HouseEditor, chosen: Mask) -> str:
    """The walls under a thicker one grow too. Weights and loads that were given gain the new masonry."""
    house = editor.checked()
    walls, bearings, chosen = house.walls, house.bearings, chosen.copy()
    thickness, direction = column(walls, "thickness"), walls["direction"].to_numpy()
    upper, lower = bearings.upper, bearings.lower
    for _ in house.storeys.index:
        thinner = (direction[upper] == direction[lower]) & (thickness[lower] < thickness[upper] + THICKER)
        chosen[lower[chosen[upper] & thinner]] = True
    if not (chosen := chosen & _changeable(walls) & (thickness + THICKER <= THICKEST)).any():
        return ""
    volume = chosen * THICKER * column(walls, "length") * column(walls, "height") / 1e9
    weight, count, storey = house.settings.masonry_weight * volume, column(walls, "count", 1), walls["storey"]
    load = weight.copy()
    for _ in house.storeys.index:
        load = weight + bearings.handed_down(load)
    _add_weights(editor, at_floors(np.bincount(storey - 1, weight * count, len(house.storeys)).astype(float)))
    growth = np.where(chosen, 1 + THICKER / thickness, np.nan)
    own_depth = _given(editor, "column_depth")
    changes = {
        "thickness": thickness * growth,
        "column_depth": np.where(chosen, own_depth + THICKER, np.nan),
        "a_t": _given(editor, "a_t") * growth,
        "sigma_0": _given(editor, "sigma_0") / growth,
        "r": _given(editor, "r") / np.where(chosen & ~np.isnan(own_depth), 1 + THICKER / own_depth, growth),
    }
    no_stress = np.isnan(_given(editor, "sigma_0"))
    for name in ("axial_load", "axial_load_service"):
        changes[name] = np.where((load > 0) & no_stress, np.round(_given(editor, name) + load, 2), np.nan)
    _change(editor, changes)
    text = tr(
        "Add {more} mm to the thickness of {walls}. That is {length:.1f} m of wall, and {volume:.1f} m³ more "
        "masonry, whose weight is counted.",
        more=THICKER,
        walls=_named(walls, chosen),
        length=(chosen * count) @ column(walls, "length") / 1000,
        volume=volume @ count,
    )
    own_shears = not np.isnan(column(walls, "shear_demand")).all()
    return joined([text, own_shears and tr("Your own shears and moments stay as they were: work them out again.")])


def _add_weights(editor: HouseEditor, added: Floats) -> None:
    storeys = editor.storeys
    assert storeys
    given = ~storeys.derived["weight"]
    for row in set(storeys.rows[given & (added > 0)]):  # A row for several storeys takes the most that one gains.
        editor.put(STOREYS, row, "weight", round((storeys["weight"] + added)[storeys.rows == row].max(), 1))


def better_units(editor: HouseEditor, _: HouseAssessment) -> str:
    """In Peru, the next brick of Table 9; where there is none, and elsewhere, masonry that is a quarter stronger."""
    house = editor.checked()
    tau, f_m = (column(house.walls, name) for name in ("tau_m0", "f_m"))
    if not (chosen := _changeable(house.walls) & ~np.isnan(tau)).any():
        return ""
    bricks = {name: brick_strengths(name) for name in BRICKS if house.settings.code == PERU}
    if brick := next((name for name, (_, own) in bricks.items() if own > 1.05 * tau[chosen].min()), None):
        tau, f_m = np.maximum(tau, bricks[brick][1]), np.maximum(f_m, bricks[brick][0])
        source = tr("Table 9 of E.070 gives those for {choice}, second-hand.", choice=brick)
    else:
        tau, f_m = STRONGER * tau, STRONGER * f_m
        source = tr("That is 25 % more than now, which is our assumption. Tests must confirm it.")
    _change(editor, {"tau_m0": np.where(chosen, tau, np.nan), "f_m": np.where(chosen, f_m, np.nan)})
    known = f_m[chosen & ~np.isnan(f_m)]
    values = f"v'm ≥ {tau[chosen].min():.4g} MPa" + (f", f'm ≥ {known.min():.4g} MPa" if len(known) else "")
    return joined([tr("Use masonry with {values}.", values=values), source])


def more_steel(editor: HouseEditor, _: HouseAssessment) -> str:
    chosen = is_confined(editor.checked().walls)
    changes = {name: np.where(chosen, MORE_STEEL * _given(editor, name), np.nan) for name in ("column_steel_area", "r")}
    if all(np.isnan(values).all() for values in changes.values()):
        return ""
    _change(editor, changes)
    areas = changes["column_steel_area"][~np.isnan(changes["column_steel_area"])]
    return joined(
        [
            tr("Put 50 % more longitudinal steel in every tie column."),
            len(areas) and tr("Each then has {area}.", area=_span(areas / 100, "cm²")),
        ]
    )


def deeper_beams(editor: HouseEditor, result: HouseAssessment) -> str:
    house = editor.checked()
    if not house.is_frame or house.beams is not None or not (beams := int(result.links["span_mm"].notna().sum())):
        return ""
    editor.put_setting("beam_depth", depth := (house.settings.beam_depth or house.settings.slab_thickness) + DEEPER)
    editor.read()
    return tr("Make the {beams} beams across openings {depth:g} mm deep.", beams=beams, depth=depth)


def _span(values: Floats, unit: str) -> str:
    low, high = f"{values.min():.4g}", f"{values.max():.4g} {unit}".strip()
    return high if np.ptp(values) < 1e-6 else tr("{low} to {high}", low=low, high=high)


_CONFINEMENT = {
    "column_count": (tr_later("Number of tie columns in {walls}: {amount}."), 1, ""),
    "column_width": (tr_later("Width of the tie columns in {walls}: {amount}."), 1, "mm"),
    "column_steel_area": (tr_later("Steel of each tie column in {walls}: {amount}."), 100, "cm²"),
    "bond_beam_steel_area": (tr_later("Steel of the bond beam in {walls}: {amount}."), 100, "cm²"),
}


def confine(editor: HouseEditor) -> str:
    """Give each wall the tie columns and the bond beam that Peru's code asks. One change may call for another."""
    before = editor.checked().walls
    for _ in range(_ROUNDS):
        if not (changes := _confinement_lacking(editor)):
            break
        _change(editor, changes)
    walls, sentences = editor.checked().walls, []
    before = walls[WALL_KEY].merge(before.drop_duplicates(WALL_KEY), how="left", on=WALL_KEY)
    for name, (text, scale, unit) in _CONFINEMENT.items():
        now, earlier = column(walls, name), column(before, name)
        if (changed := ~np.isclose(now, earlier, equal_nan=True)).any():
            sentences.append(tr(text, walls=_named(walls, changed), amount=_span(now[changed] / scale, unit)))
    return joined(sentences)


def _confinement_lacking(editor: HouseEditor) -> dict[str, Floats]:
    """The first of: more columns, wider ones, and more steel. Sizes are rounded up to 50 mm, and steel to 10 mm²."""
    walls = editor.checked().walls
    checks = code_checks(editor.checked())
    if checks.columns is None:
        return {}
    spacing = checks.table[(checks.table["clause"] == SPACING_CLAUSE) & (checks.table["verdict"] == FAIL)]
    if len(spacing):
        ratio = walls[WALL_KEY].merge(spacing.drop_duplicates(WALL_KEY), how="left", on=WALL_KEY)["ratio"].to_numpy()
        return {"column_count": np.ceil(ratio * (column(walls, "column_count", 2) - 1) - ROUNDING) + 1}
    table = checks.columns.reindex(range(len(walls)))

    def lacking(name: str) -> Floats:
        needed = peru_confinement.governing(table, name).to_numpy(dtype=float)
        return np.where(needed > table[f"{name}_given_mm2"].to_numpy(dtype=float) * (1 + ROUNDING), needed, np.nan)

    width = 50 * np.ceil(lacking("section") / column(walls, "column_depth", column(walls, "thickness")) / 50)
    steel, beam = (10 * np.ceil(lacking(name) / 10) for name in ("steel", "beam_steel"))
    if not np.isnan(width).all():  # A wider column keeps its steel.
        changes = {"column_width": width, "r": _given(editor, "r") * column(walls, "column_width") / width}
    else:
        ratio = _given(editor, "r") * steel / table["steel_given_mm2"].to_numpy(dtype=float)
        changes = {"column_steel_area": steel, "r": ratio, "bond_beam_steel_area": beam}
    return {name: values for name, values in changes.items() if not np.isnan(values).all()}
