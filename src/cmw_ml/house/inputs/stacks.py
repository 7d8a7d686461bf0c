"""Which wall stands on which, and whether each storey's walls can hold its floor."""

import numpy as np
import pandas as pd

from cmw_ml.house.house import DIRECTIONS
from cmw_ml.house.inputs.findings import Findings, Sheet
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.quantities import Floats, Mask
from cmw_ml.walls.labels import campaign_key

MOST_ON_ONE_WALL = 8


def check_storeys_have_walls(walls: Sheet, storeys: int) -> bool:
    """Whether each storey has walls in both directions, and each of them once."""
    before = len(walls.log.problems)
    places = pd.DataFrame({"name": _names(walls), "storey": walls["storey"], "direction": walls["direction"]})
    walls.refuse(
        "specimen",
        places.duplicated().to_numpy(),
        lambda at: tr(
            "{wall} is in storey {storey} twice. Give each wall its own name, or keep one row and give its count.",
            **_wall(walls, at),
        ),
    )
    present = set(zip(walls["storey"].tolist(), walls["direction"], strict=True))
    walls.log.problems += [
        tr(
            "Storey {storey} has no wall in direction {direction}, so nothing resists an earthquake along it. Add "
            "its walls, or check the columns storey and direction.",
            storey=storey,
            direction=direction,
        )
        for storey in range(1, storeys + 1)
        for direction in DIRECTIONS
        if (storey, direction) not in present
    ]
    return len(walls.log.problems) == before


def check_rotation(walls: Sheet) -> None:
    """If the lines of all walls pass through one point, the floor turns freely about it."""
    across = _line(walls)[1]
    for storey in np.unique(walls["storey"]):
        groups = [(walls["storey"] == storey) & (walls["direction"] == direction) for direction in DIRECTIONS]
        if all(np.ptp(across[group]) <= walls["thickness"][group].max() for group in groups):
            walls.log.problems.append(
                tr(
                    "Storey {storey} cannot resist rotation: its X walls lie on one line, and so do its Y walls. "
                    "Check x and y, or add a wall on another line.",
                    storey=storey,
                )
            )


def find_below(walls: Sheet, has_positions: bool, findings: Findings) -> np.ndarray:
    """For each wall, the position of the one on which it stands, or −1."""
    names, storey = _names(walls), walls["storey"]
    below, rival = np.full(len(names), -1), np.full(len(names), -1)
    borne, crossed = np.where(storey == 1, np.inf, 0.0), np.full(len(names), -1)
    for level in np.unique(storey):
        for direction in DIRECTIONS:
            # In the order of their names, so that the order of the rows decides nothing.
            upper, lower = (
                np.array(
                    sorted(np.flatnonzero((storey == each) & (walls["direction"] == direction)), key=names.item), int
                )
                for each in (level, level - 1)
            )
            if has_positions and len(upper):
                doubled = np.tril(_overlaps(walls, upper, upper), -1) > walls["length"][upper, None] / 2
                crossed[upper] = np.where(doubled.any(axis=1), upper[doubled.argmax(axis=1)], -1)
            if not (len(upper) and len(lower)):
                continue
            namesakes = names[upper, None] == names[lower]
            overlaps = _overlaps(walls, upper, lower) if has_positions else namesakes * walls["length"][upper, None]
            for top, bottom in _pairs(
                np.nan_to_num(overlaps, nan=0.0) if has_positions else 1.0 * namesakes, namesakes
            ):
                below[upper[top]] = lower[bottom]
            borne[upper] = overlaps.sum(axis=1)
            rival[upper] = np.where(overlaps.max(axis=1) > 0, lower[overlaps.argmax(axis=1)], -1)
    below = np.where(below < 0, rival, below)  # Such as the piers beside a door, over one long wall.
    _refuse_loose(walls, below, has_positions)
    _refuse_crowded(walls, below)
    stands = below >= 0
    if (stands & (names != names[below])).any():
        findings.assume(tr("A wall with no namesake under it stands on the wall that it overlaps most, in line."))
    if len(set(below[stands])) < stands.sum():
        findings.assume(tr("Where several walls stand on one, they turn with its top, and it takes all their moments."))
    walls.caution(
        "length",
        stands & (borne < walls["length"] / 2),
        lambda at: tr("Less than half of {wall} in storey {storey} has a wall under it. Check it.", **_wall(walls, at)),
    )
    walls.caution(
        "specimen",
        crossed >= 0,
        lambda at: tr(
            "{wall} overlaps {other} in storey {storey}, and both are counted. Check that x and y are their centres.",
            other=quoted(walls["specimen"][crossed[at]]),
            **_wall(walls, at),
        ),
    )
    return below


def handed_down(walls: Sheet, upper: Mask, loads: Floats, has_positions: bool) -> Floats:
    """What each wall takes of the loads of the `upper` walls of one storey. One over several bears by its overlaps."""
    taken, counts = np.zeros(len(loads)), walls["count"]
    if "below" not in walls.columns:
        return taken
    for direction in DIRECTIONS:
        along = walls["direction"] == direction
        tops = np.flatnonzero(upper & along & (walls["below"] >= 0))
        if len(tops):
            lower = np.flatnonzero(along & (walls["storey"] == walls["storey"][tops[0]] - 1))
            shares = _overlaps(walls, tops, lower) if has_positions else walls["below"][tops, None] == lower
            taken[lower] = (loads * counts)[tops] @ (shares / shares.sum(axis=1, keepdims=True)) / counts[lower]
    return taken


def _pairs(overlaps: Floats, namesakes: np.ndarray) -> list[tuple[int, int]]:
    """Namesakes that overlap; then as many other pairs as there can be, with the most overlap."""
    from scipy.optimize import linear_sum_assignment

    named = namesakes & (overlaps > 0)
    free = (overlaps > 0) & ~named.any(axis=1, keepdims=True) & ~named.any(axis=0)
    pairs = [(top, bottom) for top, bottom in np.argwhere(named)]
    if free.any():
        chosen = linear_sum_assignment(np.where(free, overlaps + overlaps.sum(), 0), maximize=True)
        pairs += [(top, bottom) for top, bottom in zip(*chosen, strict=True) if free[top, bottom]]
    return pairs


def _refuse_crowded(walls: Sheet, below: np.ndarray) -> None:
    foot, storey = np.arange(len(below)), walls["storey"]
    for level in np.unique(storey):
        here = (storey == level) & (below >= 0)
        foot[here] = foot[below[here]]
    walls.refuse(
        "storey",
        pd.Series(foot).groupby([foot, storey]).cumcount().to_numpy() == MOST_ON_ONE_WALL,
        lambda at: tr(
            "More than {most} walls of storey {storey} stand over {other}. Divide it into shorter walls.",
            most=MOST_ON_ONE_WALL,
            storey=storey[at],
            other=quoted(walls["specimen"][foot[at]]),
        ),
    )


def _refuse_loose(walls: Sheet, below: np.ndarray, has_positions: bool) -> None:
    loose, counts = (walls["storey"] > 1) & (below < 0), walls["count"]
    walls.refuse(
        "storey",
        loose,
        lambda at: (
            tr(
                "{wall} in storey {storey} has nothing under it: no wall of the storey below overlaps it in line. "
                "Check x, y and direction, or leave it out and keep its weight.",
                **_wall(walls, at),
            )
            if has_positions
            else tr(
                "{wall} in storey {storey} has nothing under it: no wall of the storey below has its name and "
                "direction. Name it as the wall on which it stands, or leave it out and keep its weight.",
                **_wall(walls, at),
            )
        ),
    )
    walls.refuse(
        "count",
        (below >= 0) & (np.abs(counts - counts[below]) > 0),
        lambda at: tr(
            "{wall} has a count of {count:g} in storey {storey}, and of {under:g} under it. Walls that stand on each "
            "other need one count: give those that stop lower a row and a name of their own.",
            count=counts[at],
            under=counts[below[at]],
            **_wall(walls, at),
        ),
    )


def _overlaps(walls: Sheet, upper: np.ndarray, lower: np.ndarray) -> Floats:
    """The length that each pair has in common, if their sections meet in plan."""
    (along, across), half, thickness = _line(walls), walls["length"] / 2, walls["thickness"]
    start, end = along - half, along + half
    common = np.minimum(end[upper, None], end[lower]) - np.maximum(start[upper, None], start[lower])
    in_line = np.abs(across[upper, None] - across[lower]) <= (thickness[upper, None] + thickness[lower]) / 2
    return np.where(in_line & (common > 1), common, 0.0)


def _line(walls: Sheet) -> tuple[Floats, Floats]:
    """Each centre along its wall, and across it."""
    along_x = walls["direction"] == DIRECTIONS[0]
    return np.where(along_x, walls["x"], walls["y"]), np.where(along_x, walls["y"], walls["x"])


def _names(walls: Sheet) -> np.ndarray:
    return np.array([campaign_key(name) for name in walls["specimen"]])


def _wall(walls: Sheet, at: int) -> dict[str, object]:
    return {"wall": quoted(walls["specimen"][at]), "storey": walls["storey"][at]}
