"""The user's own beams and junctions, which replace those that the plan gives."""

from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.house.columns import BEAM_SIZES, BEAMS, JOINED
from cmw_ml.house.derivation.storey_names import with_numbers
from cmw_ml.house.derivation.table import HouseTable, deriving, spread_over_storeys
from cmw_ml.house.geometry import TOUCHING, WallLines
from cmw_ml.house.settings import SETTINGS
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import quoted
from cmw_ml.walls.campaigns import campaign_key

_SLACK = 500  # mm. How far from touching two walls may be if the user says that they meet.
_LIMITS = {
    "depth": SETTINGS["beam_depth"].limits,
    "width": (60, 1000),
    "steel_area": SETTINGS["beam_steel_area"].limits,
}


def rows_named(walls: Any, joints: Any) -> tuple[np.ndarray, np.ndarray]:
    """The row of each of the two walls that a joint names. It is -1 for no wall, and -2 for more than one."""
    rows: dict[tuple[str, int], int] = {}
    for row, key in enumerate(zip(map(campaign_key, walls["specimen"]), walls["storey"], strict=True)):
        rows[key] = -2 if key in rows else row
    first, second = (
        [rows.get((campaign_key(str(name)), at), -1) for name, at in zip(joints[end], joints["storey"], strict=True)]
        for end in JOINED
    )
    return np.array(first, dtype=int), np.array(second, dtype=int)


def check_joints(role: str, joints: HouseTable, walls: HouseTable, storeys: HouseTable) -> None:
    """Leave a row for each beam or junction in each of its storeys, and the faults in the table's log."""
    if not len(joints.rows):
        return
    if len(storeys.rows) == 1 and "storey" not in joints.columns:
        joints.put("storey", np.full(len(joints.rows), "1", dtype=object))
    if absent := [name for name in ("storey", *JOINED) if name not in joints.columns]:
        for name in absent:
            joints.refuse_column(name, tr("It is missing or empty. Each row needs its storey and its two walls."))
        return
    with deriving(joints):
        for name in BEAM_SIZES:
            joints.check_span(name, *_LIMITS[name], "mm²" if name.endswith("area") else "mm")
        with_numbers(joints, storeys)
        if spread_over_storeys(joints, len(storeys.rows), keep_order=True) and joints["storey"].all():
            _check_pairs(role, joints, walls)


def _check_pairs(role: str, joints: HouseTable, walls: HouseTable) -> None:
    first, second = rows_named(walls, joints)
    for end, rows in zip(JOINED, (first, second), strict=True):
        _check_names(joints, end, rows, walls)
    named, lines, other = (first >= 0) & (second >= 0), WallLines.of(walls), JOINED[1]
    if np.isnan(walls["x"]).all():
        joints.refuse(other, named, tr("Walls can be joined only if they have positions. Give their x and y."))
    elif role == BEAMS:
        possible = lines.faces(first, second, _SLACK) | lines.faces(second, first, _SLACK)
        text = tr(
            "No end of these two walls points at the other across a gap of over {gap} mm. Check their names and "
            "positions.",
            gap=TOUCHING,
        )
        joints.refuse(other, named & ~possible, text)
    else:
        text = tr("These two walls do not meet, within {gap} mm. Check their names and positions.", gap=_SLACK)
        joints.refuse(other, named & ~lines.meet(first, second, _SLACK), text)
    repeated = pd.DataFrame(np.sort([first, second], axis=0).T).duplicated().to_numpy()
    joints.refuse(other, named & repeated, tr("These two walls are joined in an earlier row too. Keep one row."))


def _check_names(joints: HouseTable, end: str, rows: np.ndarray, walls: HouseTable) -> None:
    def wall(at: int) -> dict[str, object]:
        return {"wall": quoted(joints[end][at]), "storey": joints["storey"][at]}

    joints.refuse(
        end, rows == -1, lambda at: tr("Storey {storey} has no wall {wall}. Use a name from the walls.", **wall(at))
    )
    joints.refuse(
        end, rows == -2, lambda at: tr("Storey {storey} has two walls named {wall}. Rename one of them.", **wall(at))
    )
    joints.refuse(
        end,
        (rows >= 0) & (walls["count"][rows] > 1),
        lambda at: tr("{wall} stands for several walls in storey {storey}. Give each its own row.", **wall(at)),
    )


def as_joint_frame(joints: HouseTable) -> pd.DataFrame:
    return pd.DataFrame({name: joints[name] for name in ("storey", *JOINED, *joints.columns)})
