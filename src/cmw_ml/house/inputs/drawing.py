"""Drawing on a house's plan: walls by their ends, a storey more or less, and a mirrored half. Lengths are in mm."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.house.columns import JOINT_FIELDS, STOREYS, WALLS, role_of
from cmw_ml.house.derivation.table import MAX_STOREYS, HouseTable
from cmw_ml.house.inputs.editing import HouseEditor, storey_text
from cmw_ml.messages.language import tr
from cmw_ml.quantities import DEMANDS, Mask

_SAME_PLACE = 1  # mm
_OF_ITS_STOREY = ("axial_load", "sigma_0", "axial_load_service", "alpha_e070", "peak_load", *DEMANDS)


@dataclass(frozen=True)
class Line:
    """A wall's axis."""

    direction: str
    x: float
    y: float
    length: float

    @classmethod
    def between(cls, x1: float, y1: float, x2: float, y2: float) -> "Line":
        """Along whichever of X and Y is nearer, from the first end.

        >>> Line.between(1000, 0, 4000, 20)
        Line(direction='X', x=2500.0, y=0, length=3000)
        """
        if abs(x2 - x1) >= abs(y2 - y1):
            return cls("X", (x1 + x2) / 2, y1, abs(x2 - x1))
        return cls("Y", x1, (y1 + y2) / 2, abs(y2 - y1))


def _walls(editor: HouseEditor) -> HouseTable:
    if editor.walls is None:
        raise InputError(tr("The walls cannot be read. Draw one, or correct their table."))
    return editor.walls


def _names(editor: HouseEditor, direction: str) -> Iterator[str]:
    """Those that come after the highest in use."""
    cells = [cell for row in editor.rows(WALLS) for cell in row]
    used = [int(found[1]) for cell in cells if (found := re.fullmatch(rf"{direction}(\d{{1,6}})", cell.strip(), re.I))]
    return (f"{direction}{number}" for number in count(max(used, default=0) + 1))


def _from_here_up(editor: HouseEditor, row: int, storey: int) -> Mask:
    """A wall that is changed in one storey is changed in the higher ones that share its row."""
    walls = _walls(editor)
    return np.asarray((walls.rows == row) & (walls["storey"] >= storey))


def draw_wall(editor: HouseEditor, storey: int, line: Line, thickness: float) -> list[str]:
    """Among walls that have tributary areas, it starts with none. What the user should know is returned."""
    name = next(_names(editor, line.direction))
    area = {"tributary_area": 0} if editor.walls and editor.has_own("tributary_area").any() else {}
    editor.add_row(WALLS, {"specimen": name, "storey": str(storey), **vars(line), "thickness": thickness, **area})
    editor.read()
    return [tr("{wall} carries no floor yet. Give it its tributary area in the table.", wall=name)] if area else []


def copy_wall(editor: HouseEditor, at: int, changes: Mapping[str, float]) -> str:
    """Add a copy of the wall at a position of `editor.walls`, in its storey alone, and return its name.

    It takes no load of the original, and no floor. Call `editor.read` after the last one.
    """
    walls = _walls(editor)
    name = next(_names(editor, walls["direction"][at]))
    values: dict[str, Any] = {"specimen": name, "storey": str(walls["storey"][at]), **changes}
    values |= {own: "" for own in (*_OF_ITS_STOREY, "count", "a_t") if editor.has_own(own)[at]}
    if editor.has_own("tributary_area").any():
        values["tributary_area"] = 0
    editor.add_row(WALLS, values, like=editor.rows(WALLS)[walls.rows[at] - 1])
    return name


def move_wall(editor: HouseEditor, row: int, storey: int, line: Line, thickness: float) -> None:
    """Only the cells that differ are written."""
    chosen, walls = _from_here_up(editor, row, storey), _walls(editor)
    values = {"x": line.x, "y": line.y, "length": line.length, "thickness": thickness}
    editor.change_walls(
        {name: np.where(chosen & ~np.isclose(walls[name], value), value, np.nan) for name, value in values.items()}
    )


def erase_wall(editor: HouseEditor, row: int, storey: int) -> None:
    editor.change_walls({}, removed=_from_here_up(editor, row, storey))


def copy_storey(editor: HouseEditor, storey: int) -> int:
    """A new top storey like this one; its number is returned. Loads that were given are not copied."""
    walls, storeys = _walls(editor), editor.storeys
    if not storeys or storeys.log.problems or storey not in storeys["storey"]:
        raise InputError(tr("Correct the table of storeys first."))
    if (top := len(storeys.rows) + 1) > MAX_STOREYS:
        raise InputError(tr("A house has at most {most} storeys.", most=MAX_STOREYS))
    own = {name: editor.has_own(name) for name in _OF_ITS_STOREY}
    if editor.position(WALLS, "storey") is None:
        for row in walls.rows:
            editor.put(WALLS, row, "storey", "1")
    copied = [(at, list(editor.rows(WALLS)[walls.rows[at] - 1])) for at in np.flatnonzero(walls["storey"] == storey)]
    for at, cells in copied:
        if loads := {name: "" for name in own if own[name][at]}:
            editor.add_row(WALLS, loads | {"storey": str(top)}, like=cells)
        else:
            editor.put(WALLS, walls.rows[at], "storey", storey_text([*_storeys_of(walls, at), top]))
    for role in JOINT_FIELDS if editor.house else ():
        if (joints := editor.tables.get(role)) and len(joints.rows):
            for at in np.flatnonzero(joints["storey"] == storey):
                editor.put(role, joints.rows[at], "storey", storey_text([*_storeys_of(joints, at), top]))
    # With numbers in place of names, the new storey can have one too.
    for row in set(storeys.rows) if storeys.names or editor.position(STOREYS, "storey") is None else ():
        editor.put(STOREYS, row, "storey", storey_text(storeys["storey"][storeys.rows == row]))
    for row in set(walls.rows[~np.isin(walls.rows, walls.rows[walls["storey"] == storey])]) if storeys.names else ():
        editor.put(WALLS, row, "storey", storey_text(walls["storey"][walls.rows == row]))
    editor.add_row(STOREYS, {"storey": str(top)}, like=editor.rows(STOREYS)[storeys.rows[storey - 1] - 1])
    editor.read()
    return top


def remove_storey(editor: HouseEditor, storey: int) -> None:
    """Remove a storey with its walls, beams and junctions. Each storey above it moves down by one."""
    walls = _walls(editor)
    storeys = editor.storeys
    if not storeys or storeys.log.problems:
        raise InputError(tr("Correct the table of storeys first."))
    if set(storeys["storey"]) == {storey}:
        raise InputError(tr("A house needs at least one storey."))
    tables = {WALLS: walls, STOREYS: storeys, **_joint_tables(editor)}
    for role, table in tables.items():
        needs_numbers = bool(storeys.names) or role == STOREYS
        for row in sorted(set(table.rows), reverse=True):
            before = table["storey"][table.rows == row].tolist()
            after = [each - 1 if each > storey else each for each in before if each != storey]
            if not after:
                del editor.rows(role)[row - 1]
            elif after != before or needs_numbers:
                editor.put(role, row, "storey", storey_text(after))
    editor.read()


def _joint_tables(editor: HouseEditor) -> dict[str, HouseTable]:
    """Return the user's own tables of beams and junctions. Their storeys are known only if the house can be read."""
    has_joints = any(role_of(name) in JOINT_FIELDS and rows for name, rows in editor.sheets.items())
    if has_joints:
        editor.checked()
    tables = {role: editor.tables.get(role) for role in JOINT_FIELDS}
    return {role: table for role, table in tables.items() if table and len(table.rows)}


def _storeys_of(table: HouseTable, at: int | np.integer) -> list[int]:
    return list(table["storey"][table.rows == table.rows[at]])


def mirror(editor: HouseEditor, axis: str, position: float) -> int:
    """Copy the walls of all storeys across the line on which `axis`, x or y, is `position`. It returns how many.

    A wall that lies on the line or crosses it is not copied, nor is one whose image is there already.
    """
    walls, other = _walls(editor), "y" if axis == "x" else "x"
    reach = np.where(walls["direction"] == axis.upper(), walls["length"] / 2 - _SAME_PLACE, _SAME_PLACE)
    image, wanted = 2 * position - walls[axis], np.abs(walls[axis] - position) >= reach
    for at in np.flatnonzero(wanted):
        twins = (walls["storey"] == walls["storey"][at]) & (walls["direction"] == walls["direction"][at])
        apart = np.hypot(walls[axis] - image[at], walls[other] - walls[other][at])
        wanted[at] = not (twins & (apart <= _SAME_PLACE)).any()
    rows = {row: list(editor.rows(WALLS)[row - 1]) for row in sorted(set(walls.rows[wanted]))}
    names: dict[tuple[str, str], str] = {}
    for row, cells in rows.items():
        at = np.flatnonzero(chosen := wanted & (walls.rows == row))[0]
        direction = walls["direction"][at] or "X"
        name = names.setdefault((walls["specimen"][at], direction), next(_names(editor, direction)))
        values = {"specimen": name, "storey": storey_text(walls["storey"][chosen]), axis: image[at]}
        editor.add_row(WALLS, values, like=cells)
    editor.read()
    return len(rows)
