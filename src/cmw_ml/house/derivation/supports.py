"""Which wall stands on which, and whether each storey's walls can hold its floor."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.house.derivation.table import HouseTable
from cmw_ml.house.geometry import WallLines
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import grave
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import Floats
from cmw_ml.walls.campaigns import campaign_key


@dataclass(frozen=True, eq=False)
class Bearings:
    """Which wall stands on which: the row `upper[i]` stands on the row `lower[i]` along `length[i]`.

    `walls` is the number of rows, and a wall may stand on several. Bearings that were not `found` from the plan are
    the user's own. They remember the `keys` of their rows: each wall's name, storey and direction.
    """

    walls: int
    upper: np.ndarray
    lower: np.ndarray
    length: Floats
    found: bool = False
    keys: tuple[tuple[str, int, str], ...] = ()

    def for_walls(self, walls: HouseTable) -> "Bearings | None":
        """Return the user's own bearings for these walls, in any order, or None if they must be found from the plan."""
        keys = tuple(zip(walls["specimen"], walls["storey"].tolist(), walls["direction"], strict=True))
        old_keys = self.keys or keys
        are_same_walls = self.walls == len(keys) and set(old_keys) == set(keys)
        if self.found or not are_same_walls:
            return None
        row_of = {key: row for row, key in enumerate(keys)}
        new_rows = np.array([row_of[key] for key in old_keys])
        return Bearings(self.walls, new_rows[self.upper], new_rows[self.lower], self.length, keys=keys)

    def handed_down(self, loads: Floats) -> Floats:
        """Return the load that each wall takes from the walls directly on it. A load is shared by bearing length."""
        supported_length = np.bincount(self.upper, weights=self.length)
        shares = self.length / supported_length[self.upper]
        bearing_loads = shares * loads[self.upper]
        return np.bincount(self.lower, weights=bearing_loads, minlength=self.walls).astype(float)


# Shares of a wall's length.
_LEAST_BEARING = 0.25
_WHOLE = 0.95


def check_storeys_have_walls(walls: HouseTable, storeys: int) -> bool:
    """Log a problem if a storey lacks walls in a direction or has a wall twice. Return whether there was none."""
    problems_before = len(walls.log.problems)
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
    return len(walls.log.problems) == problems_before


def check_rotation(walls: HouseTable) -> None:
    """Log a problem for each storey whose walls' lines all pass through one point: its floor turns freely."""
    across = WallLines.of(walls).across
    for storey in np.unique(walls["storey"]):
        groups = [_is_in(walls, storey, direction) for direction in DIRECTIONS]
        each_on_one_line = all(np.ptp(across[group]) <= walls["thickness"][group].max() for group in groups)
        if each_on_one_line:
            walls.log.problems.append(
                tr(
                    "Storey {storey} cannot resist rotation: its X walls lie on one line, and so do its Y walls. "
                    "Check x and y, or add a wall on another line.",
                    storey=storey,
                )
            )


def find_bearings(walls: HouseTable, has_positions: bool) -> Bearings:
    """Return which wall stands on which, and log the doubtful supports.

    With positions, a wall stands on the walls that it overlaps. Without them, it stands on the wall of its name.
    """
    names = _names(walls)
    storey = walls["storey"]
    length = walls["length"]
    lines = WallLines.of(walls)
    supported_length = np.zeros(len(names))
    overlapped_row = np.full(len(names), -1)  # A wall of the same storey that this one overlaps, or -1.
    parts = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
    for level in np.unique(storey):
        for direction in DIRECTIONS:
            upper = _rows_by_name(walls, names, level, direction)
            lower = _rows_by_name(walls, names, level - 1, direction)
            if not len(upper):
                continue
            if has_positions:
                overlapped_row[upper] = _overlapped_rows(lines, upper, length)
            if not len(lower):
                continue
            same_name = names[upper, None] == names[lower]
            if has_positions:
                overlaps = lines.overlap(upper[:, None], lower)
                supported_length[upper] = overlaps.sum(axis=1)
                stands_on = _stands_on(overlaps, same_name, length[upper, None], length[lower])
            else:
                overlaps = same_name.astype(float)
                supported_length[upper] = np.inf
                stands_on = same_name
            top, bottom = np.nonzero(stands_on)
            parts.append((upper[top], lower[bottom], overlaps[top, bottom]))
    bearings = _join_bearings(len(names), parts)

    has_support = np.isin(np.arange(len(names)), bearings.upper)
    is_loose = (storey > 1) & ~has_support
    _refuse_loose(walls, is_loose & (not has_positions))
    _refuse_other_counts(walls, bearings)
    _state_assumptions(walls, bearings, names)
    walls.caution(
        "length",
        has_support & (supported_length < length / 2),
        lambda at: grave(
            tr("Less than half of {wall} in storey {storey} has a wall under it. Check it.", **_wall(walls, at))
        ),
    )
    walls.caution(
        "specimen",
        overlapped_row >= 0,
        lambda at: grave(
            tr(
                "{wall} overlaps {other} in storey {storey}, and both are counted. Check that x and y are their "
                "centres.",
                other=quoted(walls["specimen"][overlapped_row[at]]),
                **_wall(walls, at),
            )
        ),
    )
    rests_on_floor = is_loose & has_positions & ~np.isnan(length)
    return _with_floors(walls, lines, bearings, rests_on_floor)


def _is_in(walls: HouseTable, storey: int, direction: str) -> np.ndarray:
    return (walls["storey"] == storey) & (walls["direction"] == direction)


def _rows_by_name(walls: HouseTable, names: np.ndarray, storey: int, direction: str) -> np.ndarray:
    """Return the rows of a storey's walls in one direction, sorted by name so that the rows' order decides nothing."""
    rows = np.flatnonzero(_is_in(walls, storey, direction))
    return np.array(sorted(rows, key=names.item), int)


def _overlapped_rows(lines: WallLines, rows: np.ndarray, length: Floats) -> np.ndarray:
    """Return, for each of `rows`, the first earlier one that covers more than half of its length, or -1."""
    overlaps_with_earlier = np.tril(lines.overlap(rows[:, None], rows), -1)
    covers_half = overlaps_with_earlier > length[rows, None] / 2
    first_covering = rows[covers_half.argmax(axis=1)]
    return np.where(covers_half.any(axis=1), first_covering, -1)


def _join_bearings(wall_count: int, parts: list[tuple[np.ndarray, np.ndarray, Floats]]) -> Bearings:
    """Return the bearings of all `parts`, each of which has upper rows, lower rows and lengths."""
    uppers, lowers, lengths = zip(*parts, strict=True)
    return Bearings(wall_count, np.concatenate(uppers), np.concatenate(lowers), np.concatenate(lengths), found=True)


def _stands_on(overlaps: Floats, same_name: np.ndarray, upper_length: Floats, lower_length: Floats) -> np.ndarray:
    """Return whether each upper wall (a row) stands on each lower wall (a column).

    A slight overlap, such as a shared tie column's, bears nothing. A wall that stands wholly on the wall of its own
    name stands on that one alone, and not on another that is back to back with it.
    """
    shorter_length = np.minimum(upper_length, lower_length)
    longest_overlap = overlaps.max(axis=1, keepdims=True)
    least_overlap = np.minimum(_LEAST_BEARING * shorter_length, longest_overlap)
    overlaps_enough = overlaps >= np.maximum(least_overlap - 0.001, 1)
    wholly_on_same_name = same_name & (overlaps >= _WHOLE * upper_length)
    has_own_support = wholly_on_same_name.any(axis=1, keepdims=True)
    return np.where(has_own_support, wholly_on_same_name, overlaps_enough)


def _state_assumptions(walls: HouseTable, bearings: Bearings, names: np.ndarray) -> None:
    names_differ = names[bearings.upper] != names[bearings.lower]
    if names_differ.any():
        walls.assume(tr("A wall stands on the walls that it overlaps in line, whatever their names."))
    some_stand_on_several = len(set(bearings.upper)) < len(bearings.upper)
    if some_stand_on_several:
        walls.assume(
            tr(
                "Where a wall stands on several, they share its load by their overlaps. In the earthquake, each of its "
                "ends rests on the nearest of them."
            )
        )


def _refuse_loose(walls: HouseTable, loose: np.ndarray) -> None:
    walls.refuse(
        "storey",
        loose,
        lambda at: tr(
            "{wall} in storey {storey} has nothing under it: no wall of the storey below has its name and "
            "direction. Name it as the wall on which it stands, or leave it out and keep its weight.",
            **_wall(walls, at),
        ),
    )


def _with_floors(walls: HouseTable, lines: WallLines, bearings: Bearings, loose: np.ndarray) -> Bearings:
    """Add the bearings of the `loose` walls: each end rests on the nearest wall below, through the floor."""
    parts = [(bearings.upper, bearings.lower, bearings.length)]
    for wall in np.flatnonzero(loose).tolist():
        below = np.flatnonzero(walls["storey"] == walls["storey"][wall] - 1)
        length = lines.half[wall] * lines.resting(wall, below).sum(axis=0)
        bears = length > 0
        upper = np.full(np.count_nonzero(length), wall)
        parts.append((upper, below[bears], length[bears]))
    return _join_bearings(bearings.walls, parts)


def _refuse_other_counts(walls: HouseTable, bearings: Bearings) -> None:
    counts = walls["count"]
    under = np.full(bearings.walls, np.nan)  # The count of the wall below, where it differs.
    differ = np.abs(counts[bearings.upper] - counts[bearings.lower]) > 0
    under[bearings.upper[differ]] = counts[bearings.lower[differ]]
    walls.refuse(
        "count",
        ~np.isnan(under),
        lambda at: tr(
            "{wall} has a count of {count:g} in storey {storey}, and of {under:g} under it. Walls that stand on each "
            "other need one count: give those that stop lower a row and a name of their own.",
            count=counts[at],
            under=under[at],
            **_wall(walls, at),
        ),
    )


def _names(walls: HouseTable) -> np.ndarray:
    return np.array([campaign_key(name) for name in walls["specimen"]])


def _wall(walls: HouseTable, at: int) -> dict[str, object]:
    return {"wall": quoted(walls["specimen"][at]), "storey": walls["storey"][at]}
