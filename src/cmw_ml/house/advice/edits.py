"""What every change to a house's sheets needs: writing a value for each wall, and naming what was changed."""

import numpy as np
import pandas as pd

from cmw_ml.house.columns import STOREYS, column, is_confined
from cmw_ml.house.derivation.weights import at_floors
from cmw_ml.house.inputs.editing import HouseEditor, storey_text
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import Floats, Mask


def change_walls(editor: HouseEditor, changes: dict[str, Floats]) -> None:
    """Write new values. `changes` has a value for each wall of the house, and NaN for one that stays."""
    assert editor.walls
    places = editor.of_the_house()
    written = {name: np.full(len(editor.walls.rows), np.nan) for name in changes}
    for name, values in changes.items():
        written[name][places] = values
    editor.change_walls(written)


def as_written(editor: HouseEditor, name: str) -> Floats:
    """Return, for each wall of the house, the value in its cell or in the settings."""
    assert editor.walls
    return np.asarray(editor.walls[name], dtype=float)[editor.of_the_house()]


def is_changeable(walls: pd.DataFrame) -> Mask:
    """Return the confined walls with no peak load. A wall's own peak load would not follow a change."""
    return is_confined(walls) & np.isnan(column(walls, "peak_load"))


def named(walls: pd.DataFrame, chosen: Mask) -> str:
    """Name the chosen walls. Those of the same storeys stand together: X1 and X2 (storeys 1-2)."""
    groups: dict[str, list[str]] = {}
    for name, storeys in walls[chosen].groupby("specimen", sort=False)["storey"]:
        groups.setdefault(storey_text(set(storeys)), []).append(str(name))
    if len(groups) == 1 and chosen[walls["storey"].isin(walls["storey"][chosen])].all():
        groups = {at: [tr("all the walls")] for at in groups}
    one = tr_later("{wall} (storey {storey})")
    several = tr_later("{wall} (storeys {storey})")
    return "; ".join(
        tr(one if at.isdecimal() else several, wall=listing(names), storey=at) for at, names in groups.items()
    )


def by_amount(walls: pd.DataFrame, chosen: Mask, amounts: Floats, unit: str) -> list[tuple[str, str]]:
    """Return each amount that the chosen walls have, the smallest first, with the names of its walls."""
    texts = np.array([f"{amount:.4g} {unit}".strip() for amount in amounts])
    in_order = texts[chosen][np.argsort(amounts[chosen])]
    return [(str(text), named(walls, chosen & (texts == text))) for text in dict.fromkeys(in_order)]


def add_loads(editor: HouseEditor, weight: Floats) -> None:
    """Add each wall's new `weight`, in kN, to the axial loads and stresses given for it and for the walls under it."""
    house = editor.checked()
    load = weight
    for _ in house.storeys.index:
        load = weight + house.bearings.handed_down(load)
    load = np.where(load > 0, load, np.nan)
    changes = {name: np.round(as_written(editor, name) + load, 2) for name in ("axial_load", "axial_load_service")}
    section = column(house.walls, "a_t", column(house.walls, "length") * column(house.walls, "thickness"))
    changes["sigma_0"] = as_written(editor, "sigma_0") + 1000 * load / section
    if not all(np.isnan(values).all() for values in changes.values()):
        change_walls(editor, changes)


def add_weights(editor: HouseEditor, of_walls: Floats) -> None:
    """Add the weight of each storey's new masonry, in kN, to the weights that were given.

    A row for several storeys is split, if they gain different weights.
    """
    storeys = editor.storeys
    assert storeys
    added = at_floors(of_walls)
    weights = np.round(storeys["weight"] + added, 1)
    gains = ~storeys.derived["weight"] & (added > 0)
    rows = editor.rows(STOREYS)
    for number in sorted(set(storeys.rows[gains]), reverse=True):
        shared = np.flatnonzero(storeys.rows == number)
        if np.ptp(weights[shared]) == 0:
            editor.put(STOREYS, number, "weight", weights[shared[0]])
            continue
        rows[number - 1 : number] = [list(rows[number - 1]) for _ in shared]
        for offset, at in enumerate(shared):
            cells = rows[number - 1 + offset]
            for name, value in (("storey", str(storeys["storey"][at])), ("weight", weights[at])):
                position, cells[position] = editor.cell(STOREYS, name, value)
