"""The tie columns and bond beams that every option includes."""

import numpy as np
import pandas as pd

from cmw_ml.house.advice.edits import as_written, by_amount, change_walls, named
from cmw_ml.house.checks import check_house, peru_confinement
from cmw_ml.house.checks.rows import COLUMN_SPACING, FAIL, ROUNDING
from cmw_ml.house.columns import TIE_COLUMN_QUANTITIES, WALL_KEY, WALLS, column, is_confined, is_system
from cmw_ml.house.frame.elastic import analyse_elastic
from cmw_ml.house.frame.links import USUAL_MATERIALS
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import joined
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import CONFINED, UNREINFORCED

_ROUNDS = 7
#: What a new tie column has if no wall of the house states it, in mm, mm² and MPa. They are the example house's.
_ASSUMED = {"column_width": 250.0, "column_steel_area": 516.0, **USUAL_MATERIALS}
#: The ratio that may be given in place of a size.
_RATIOS = {"column_width": "am_over_at", "column_steel_area": "r"}
_SHORTEST = 3  # The shortest wall that is given two tie columns, in column widths; our judgement.
#: Each quantity's sentence, and the scale and unit in which it is shown.
_AMOUNTS = {
    "column_count": (tr_later("Number of tie columns in {walls}: {amount}."), 1, ""),
    "column_width": (tr_later("Width of the tie columns in {walls}: {amount}."), 1, "mm"),
    "column_steel_area": (tr_later("Steel of each tie column in {walls}: {amount}."), 100, "cm²"),
    "bond_beam_steel_area": (tr_later("Steel of the bond beam in {walls}: {amount}."), 100, "cm²"),
}
_MATERIALS = {
    "f_c": tr_later("We assume f'c = {amount} for the tie columns in {walls}."),
    "f_y": tr_later("We assume fy = {amount} for the tie columns in {walls}."),
}
#: What a title calls each change to the confinement.
EXTRAS = {
    "column_count": tr_later("new tie columns"),
    "bond_beams": tr_later("new bond beams"),
    "column_width": tr_later("wider tie columns"),
    "column_steel_area": tr_later("more steel in the tie columns"),
    "bond_beam_steel_area": tr_later("more steel in the bond beams"),
}


def add_missing_columns(editor: HouseEditor) -> str:
    """Confine the unreinforced walls and those with fewer than two tie columns, and return what that assumes."""
    walls = editor.checked().walls
    unreinforced = is_system(walls, UNREINFORCED)
    lacking = unreinforced | (is_system(walls, CONFINED) & ~is_confined(walls))
    if not lacking.any():
        return ""
    own_width = column(walls, "column_width")
    width = np.where(own_width > 0, own_width, _assumed(walls, "column_width"))
    too_short = lacking & (column(walls, "length") < _SHORTEST * width)
    chosen = lacking & ~too_short

    sentences = []
    if (chosen & unreinforced).any():
        names = named(walls, chosen & unreinforced)
        sentences.append(tr("Confine {walls} with a tie column at each end and a bond beam.", walls=names))
    if chosen.any():
        sentences += _write_columns(editor, chosen)
    if too_short.any():
        sentences.append(
            tr("Too short for two tie columns, and left unconfined: {walls}.", walls=named(walls, too_short))
        )
    return joined(sentences)


def _assumed(walls: pd.DataFrame, name: str) -> float:
    """Return the largest value that a confined wall has, or else our own."""
    values = column(_confinement(walls), name, column(walls, name))
    known = values[is_system(walls, CONFINED) & (values > 0)]
    return float(known.max()) if len(known) else _ASSUMED[name]


def _write_columns(editor: HouseEditor, chosen: Mask) -> list[str]:
    """Write the tie columns of the chosen walls, and return a sentence on each value that we assumed."""
    walls = editor.checked().walls
    places = editor.of_the_house()
    _declare_confined(editor, places[chosen], is_system(walls, UNREINFORCED)[chosen])
    written = editor.walls
    assert written
    is_new = np.isin(np.arange(len(written.rows)), places[chosen])
    changes = {"column_count": np.where(is_new, np.fmax(written["column_count"], 2), np.nan)}
    blank = {}
    for name in _ASSUMED:
        is_blank = is_new & np.isnan(written[name]) & np.isnan(written[_RATIOS.get(name, name)])
        changes[name] = np.where(is_blank, _assumed(walls, name), np.nan)
        blank[name] = is_blank[places]
    editor.change_walls(changes)

    sentences = []
    has_no_size = blank["column_width"] | blank["column_steel_area"]
    if has_no_size.any():
        text = tr(
            "The size and steel of the tie columns in {walls} are our assumptions, where you gave none.",
            walls=named(walls, has_no_size),
        )
        sentences.append(text)
    for name, text in _MATERIALS.items():
        if blank[name].any():
            sentences.append(tr(text, amount=f"{_assumed(walls, name):.4g} MPa", walls=named(walls, blank[name])))
    return sentences


def _declare_confined(editor: HouseEditor, places: np.ndarray, unreinforced: Mask) -> None:
    """Call the walls at these places of `editor.walls` confined, and clear the cells that say they have no columns."""
    written = editor.walls
    assert written
    for place, is_unreinforced in zip(places, unreinforced, strict=True):
        row = written.rows[place]
        if is_unreinforced:
            editor.put(WALLS, row, "system", CONFINED)
        for name in TIE_COLUMN_QUANTITIES:
            value_without_columns = 1 if name == "am_over_at" else 0
            if written[name][place] == value_without_columns:
                editor.put(WALLS, row, name, "")
    editor.read()


def meet_the_code(editor: HouseEditor) -> None:
    """Give the tie columns and bond beams what Peru's code asks. One change may call for another."""
    for _ in range(_ROUNDS):
        changes = _confinement_lacking(editor)
        if not changes:
            break
        change_walls(editor, changes)


def final_amounts(before: pd.DataFrame, after: pd.DataFrame) -> str:
    """Return the one final amount of each quantity, for each wall in which it differs from the walls `before`."""
    now = _confinement(after)
    earlier = _confinement_before(before, after)
    sentences = []
    for name, (text, scale, unit) in _AMOUNTS.items():
        values = column(now, name)
        changed = (values > 0) & ~np.isclose(values, column(earlier, name))
        for amount, names in by_amount(after, changed, values / scale, unit):
            sentences.append(tr(text, walls=names, amount=amount))
    return joined(sentences)


def extras_between(before: pd.DataFrame, after: pd.DataFrame) -> tuple[str, ...]:
    """Return the keys of `EXTRAS` for what the walls `after` have more of. A wall that is new is not compared."""
    now = _confinement(after)
    earlier = _confinement_before(before, after)
    return tuple(name for name in EXTRAS if (column(now, name) > column(earlier, name) * (1 + 1e-5)).any())


def _confinement(walls: pd.DataFrame) -> pd.DataFrame:
    """Return each wall's tie columns and bond beam. A wall of another system has none, and no sizes."""
    width = column(walls, "column_width")
    section = width * column(walls, "column_depth", column(walls, "thickness"))
    has_columns = is_system(walls, CONFINED)
    sizes = {
        "column_width": width,
        "column_steel_area": column(walls, "column_steel_area", column(walls, "r") * section),
        "bond_beam_steel_area": column(walls, "bond_beam_steel_area"),
    }
    table = walls[WALL_KEY].assign(**{name: np.where(has_columns, size, np.nan) for name, size in sizes.items()})
    table["column_count"] = np.where(has_columns, column(walls, "column_count", 2), 0)
    table["bond_beams"] = has_columns.astype(float)
    return table


def _confinement_before(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Return the confinement that each wall of `after` had `before`. It is blank for a new wall."""
    return after[WALL_KEY].merge(_confinement(before).drop_duplicates(WALL_KEY), how="left", on=WALL_KEY)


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
