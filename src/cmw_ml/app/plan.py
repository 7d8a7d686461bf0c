"""A house's plan as the browser draws it, and what the browser asks for there. Lengths are in m."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.app.fields import NumberField
from cmw_ml.app.state import TypedText
from cmw_ml.app.visit import Visit
from cmw_ml.errors import InputError
from cmw_ml.house.columns import DIRECTIONS, WALL_KEY, WALLS
from cmw_ml.house.derivation.table import HouseTable
from cmw_ml.house.frame.links import link_lines
from cmw_ml.house.inputs import drawing
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.messages.language import tr

_SIZES = ("x", "y", "length", "thickness")
#: A wall is `incomplete` if some check was not made, and `unchecked` if that of its strength was not.
_MARKS = ("failing", "incomplete", "unchecked")


def plan_of(editor: HouseEditor) -> dict[str, Any]:
    """Whatever has a position is drawn, even while the house has a problem."""
    house, walls = editor.house, _drawn_walls(editor.walls) if editor.walls else []
    links = link_lines(house) if house and house.has_positions else pd.DataFrame()
    ends = links.filter(["x1", "y1", "x2", "y2"]) / 1000
    return {
        "sheet": list(editor.sheets).index(editor.name_of(WALLS)),
        "storeys": max([len(editor.storeys.rows) if editor.storeys else 1, *(wall["storey"] for wall in walls)]),
        "walls": walls,
        "links": links.assign(**ends.to_dict("series")).to_dict("records"),
    }


def _drawn_walls(table: HouseTable) -> list[dict[str, Any]]:
    walls = []
    for at, row in enumerate(table.rows.tolist()):
        name, storey, direction = (np.asarray(table[each]).item(at) for each in WALL_KEY)
        sizes = {size: float(table[size][at]) / 1000 for size in _SIZES}
        sizes["thickness"] = float(np.nan_to_num(sizes["thickness"]))
        if direction in DIRECTIONS and np.isfinite(list(sizes.values())).all():
            wall = {"row": row, "name": str(name), "storey": storey, "direction": direction}
            walls.append(wall | dict.fromkeys(_MARKS, False) | sizes)
    return walls


def mark(plan: dict[str, Any], name: str, walls: pd.DataFrame) -> None:
    """Give one of `_MARKS` to these walls."""
    places = set(walls[WALL_KEY].itertuples(index=False, name=None))
    for wall in plan["walls"]:
        wall[name] |= (wall["name"], wall["storey"], wall["direction"]) in places


def _in_mm(text: object, label: str, limits: tuple[float, float]) -> float:
    field = NumberField("", label, "m", limits=limits, required=True)
    try:
        return 1000 * (field.value(TypedText(text=str(text)), "si") or 0)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def _thickness(asked: dict[str, Any]) -> float:
    return _in_mm(asked["thickness"], tr("Thickness"), (0.05, 1))


def _line(asked: dict[str, Any]) -> drawing.Line:
    """A typed `length` runs from the first end towards the second."""
    start, end = 1000 * np.array(asked["ends"], dtype=float).reshape(2, 2)
    if asked.get("length"):
        along = np.abs(end - start).argmax()
        end[along] = start[along] + np.copysign(_in_mm(asked["length"], tr("Length"), (0.1, 100)), (end - start)[along])
    return drawing.Line.between(*start.tolist(), *end.tolist())


def _draw(visit: Visit, editor: HouseEditor, asked: dict[str, Any]) -> None:
    visit.messages += drawing.draw_wall(editor, asked["storey"], _line(asked), _thickness(asked))


def _move(visit: Visit, editor: HouseEditor, asked: dict[str, Any]) -> None:
    thickness = _thickness(asked) if "thickness" in asked else np.nan
    drawing.move_wall(editor, _row(editor, asked), asked["storey"], _line(asked), thickness)


def _erase(visit: Visit, editor: HouseEditor, asked: dict[str, Any]) -> None:
    drawing.erase_wall(editor, _row(editor, asked), asked["storey"])


def _row(editor: HouseEditor, asked: dict[str, Any]) -> int:
    """An earlier change may have moved the wall's row since the browser drew it."""
    walls = editor.walls
    if walls:
        found = (walls["specimen"] == asked["name"]) & (walls["storey"] == asked["storey"])
        if len(rows := walls.rows[found & (walls["direction"] == asked["direction"])]):
            return int(rows[np.abs(rows - asked["row"]).argmin()])
    raise InputError(tr("That wall is no longer in the table."))


def _copy_storey(visit: Visit, editor: HouseEditor, asked: dict[str, Any]) -> None:
    visit.state.house.storey = top = drawing.copy_storey(editor, asked["storey"])
    visit.messages.append(tr("Storey {top} is a copy of storey {storey}.", top=top, storey=asked["storey"]))


def _remove_storey(visit: Visit, editor: HouseEditor, asked: dict[str, Any]) -> None:
    drawing.remove_storey(editor, asked["storey"])
    text = tr("Storey {storey} was removed. Check the weights and loads, if you gave them.", storey=asked["storey"])
    visit.messages.append(text)


def _mirror(visit: Visit, editor: HouseEditor, asked: dict[str, Any]) -> None:
    axis = "y" if asked["axis"] == "y" else "x"
    made = drawing.mirror(editor, axis, _in_mm(asked["position"], axis, (-1e7, 1e7)))
    text = tr(
        "Mirrored walls: {number}. Check the plan area, size, weight and centre of mass, if you gave them.", number=made
    )
    visit.messages.append(text)


def _action(change: Callable[[Visit, HouseEditor, dict[str, Any]], None]) -> Callable[[Visit, str], None]:
    def act(visit: Visit, value: str) -> None:
        house = visit.state.house
        change(visit, editor := HouseEditor(dict(house.sheets), visit.predictor), json.loads(value))
        house.rewrite(editor.sheets)

    return act


ACTIONS = {
    each.__name__.lstrip("_"): _action(each) for each in (_draw, _move, _erase, _copy_storey, _remove_storey, _mirror)
}
