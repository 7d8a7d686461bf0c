"""The tie columns and bond beams with which every option ends."""

import numpy as np

from cmw_ml.house.advice.edits import as_written, change_walls, named, span
from cmw_ml.house.checks import check_house, peru_confinement
from cmw_ml.house.checks.rows import COLUMN_SPACING, FAIL, ROUNDING
from cmw_ml.house.columns import WALL_KEY, column, is_confined, is_system
from cmw_ml.house.frame.elastic import analyse_elastic
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import joined
from cmw_ml.quantities import Floats
from cmw_ml.systems import CONFINED

_ROUNDS = 7
_CONFINEMENT = {
    "column_count": (tr_later("Number of tie columns in {walls}: {amount}."), 1, ""),
    "column_width": (tr_later("Width of the tie columns in {walls}: {amount}."), 1, "mm"),
    "column_steel_area": (tr_later("Steel of each tie column in {walls}: {amount}."), 100, "cm²"),
    "bond_beam_steel_area": (tr_later("Steel of the bond beam in {walls}: {amount}."), 100, "cm²"),
}


def confine(editor: HouseEditor) -> str:
    """Give each wall a tie column at both ends, and what Peru's code asks. One change may call for another."""
    before = editor.checked().walls
    for _ in range(_ROUNDS):
        changes = _second_columns(editor) or _confinement_lacking(editor)
        if not changes:
            break
        change_walls(editor, changes)
    walls, sentences = editor.checked().walls, []
    before = walls[WALL_KEY].merge(before.drop_duplicates(WALL_KEY), how="left", on=WALL_KEY)
    for name, (text, scale, unit) in _CONFINEMENT.items():
        now, earlier = column(walls, name), column(before, name)
        if (changed := ~np.isclose(now, earlier, equal_nan=True)).any():
            sentences.append(tr(text, walls=named(walls, changed), amount=span(now[changed] / scale, unit)))
    return joined(sentences)


def _second_columns(editor: HouseEditor) -> dict[str, Floats]:
    """Return the changes that confine the walls with fewer than two tie columns. A blank takes the others' largest."""
    walls = editor.checked().walls
    lacks_one = is_system(walls, CONFINED) & ~is_confined(walls)
    if not lacks_one.any():
        return {}
    changes = {"column_count": np.where(lacks_one, 2.0, np.nan)}
    for name in ("column_width", "column_steel_area", "f_c", "f_y"):
        values = column(walls, name)
        changes[name] = np.where(lacks_one & np.isnan(values), np.fmax.reduce(values), np.nan)
    return changes


def _confinement_lacking(editor: HouseEditor) -> dict[str, Floats]:
    """Return the first of: more columns, wider ones, and more steel. Sizes go up by 50 mm, and steel by 10 mm²."""
    walls = editor.checked().walls
    checks = check_house(editor.checked(), analyse_elastic(Structure(editor.checked())), None)
    if checks.columns is None:
        return {}
    spacing = checks.table[(checks.table["kind"] == COLUMN_SPACING) & (checks.table["verdict"] == FAIL)]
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
        changes = {"column_width": width, "r": as_written(editor, "r") * column(walls, "column_width") / width}
    else:
        ratio = as_written(editor, "r") * steel / table["steel_given_mm2"].to_numpy(dtype=float)
        changes = {"column_steel_area": steel, "r": ratio, "bond_beam_steel_area": beam}
    return {name: values for name, values in changes.items() if not np.isnan(values).all()}
