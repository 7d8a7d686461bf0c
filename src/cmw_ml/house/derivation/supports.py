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
    """Among so many `walls`, the row `upper` stands on the row `lower` along `length`. It may stand on several.

    Those that were not `found` from the plan are the user's own. They remember the `keys` of their rows.
    """

    walls: int
    upper: np.ndarray
    lower: np.ndarray
    length: Floats
    found: bool = False
    keys: tuple[tuple[str, int, str], ...] = ()

    def for_walls(self, walls: HouseTable) -> "Bearings | None":
        """The user's own, for these walls in any order. None if they must be found from the plan."""
        keys = tuple(zip(walls["specimen"], walls["storey"].tolist(), walls["direction"], strict=True))
        if self.found or self.walls != len(keys) or set(self.keys or keys) != set(keys):
            return None
        rows = {key: row for row, key in enumerate(keys)}
        now = np.array([rows[key] for key in self.keys or keys])
        return Bearings(self.walls, now[self.upper], now[self.lower], self.length, keys=keys)

    def handed_down(self, loads: Floats) -> Floats:
        """What each wall takes of the loads of those directly on it, which bear by length."""
        shares = self.length / np.bincount(self.upper, self.length)[self.upper]
        return np.bincount(self.lower, shares * loads[self.upper], self.walls).astype(float)


_LEAST_BEARING, _WHOLE = 0.25, 0.95  # Shares of a wall's length.


def check_storeys_have_walls(walls: HouseTable, storeys: int) -> bool:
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


def check_rotation(walls: HouseTable) -> None:
    """If the lines of all walls pass through one point, the floor turns freely about it."""
    across = WallLines.of(walls).across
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


def find_bearings(walls: HouseTable, has_positions: bool) -> Bearings:
    names, storey, length = _names(walls), walls["storey"], walls["length"]
    lines, borne, crossed = WallLines.of(walls), np.zeros(len(names)), np.full(len(names), -1)
    found = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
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
                doubled = np.tril(lines.overlap(upper[:, None], upper), -1) > length[upper, None] / 2
                crossed[upper] = np.where(doubled.any(axis=1), upper[doubled.argmax(axis=1)], -1)
            if not (len(upper) and len(lower)):
                continue
            namesakes = names[upper, None] == names[lower]
            if has_positions:
                overlaps = lines.overlap(upper[:, None], lower)
                borne[upper] = overlaps.sum(axis=1)
                top, bottom = np.nonzero(_bearing(overlaps, namesakes, length[upper, None], length[lower]))
            else:
                overlaps, (top, bottom) = 1.0 * namesakes, np.nonzero(namesakes)
                borne[upper] = np.inf
            found.append((upper[top], lower[bottom], overlaps[top, bottom]))
    upper, lower, lengths = map(np.concatenate, zip(*found, strict=True))
    bearings = Bearings(len(names), upper, lower, lengths, found=True)
    stands = np.isin(np.arange(len(names)), bearings.upper)
    _refuse_loose(walls, (storey > 1) & ~stands & (not has_positions))
    _refuse_other_counts(walls, bearings)
    _state_assumptions(walls, bearings, names)
    walls.caution(
        "length",
        stands & (borne < length / 2),
        lambda at: grave(
            tr("Less than half of {wall} in storey {storey} has a wall under it. Check it.", **_wall(walls, at))
        ),
    )
    walls.caution(
        "specimen",
        crossed >= 0,
        lambda at: grave(
            tr(
                "{wall} overlaps {other} in storey {storey}, and both are counted. Check that x and y are their "
                "centres.",
                other=quoted(walls["specimen"][crossed[at]]),
                **_wall(walls, at),
            )
        ),
    )
    return _with_floors(walls, lines, bearings, (storey > 1) & ~stands & has_positions & ~np.isnan(length))


def _bearing(overlaps: Floats, namesakes: np.ndarray, upper_length: Floats, lower_length: Floats) -> np.ndarray:
    """A slight overlap, such as a shared tie column's, bears nothing. Nor does a wall that is back to back with one."""
    least = np.minimum(_LEAST_BEARING * np.minimum(upper_length, lower_length), overlaps.max(axis=1, keepdims=True))
    whole = namesakes & (overlaps >= _WHOLE * upper_length)
    return np.where(whole.any(axis=1, keepdims=True), whole, overlaps >= np.maximum(least - 0.001, 1))


def _state_assumptions(walls: HouseTable, bearings: Bearings, names: np.ndarray) -> None:
    if (names[bearings.upper] != names[bearings.lower]).any():
        walls.assume(tr("A wall stands on the walls that it overlaps in line, whatever their names."))
    if len(set(bearings.upper)) < len(bearings.upper):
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
    """Each end of a wall with nothing under it rests on the nearest wall below, through the floor."""
    found = [(bearings.upper, bearings.lower, bearings.length)]
    for wall in np.flatnonzero(loose).tolist():
        below = np.flatnonzero(walls["storey"] == walls["storey"][wall] - 1)
        length = lines.half[wall] * lines.resting(wall, below).sum(axis=0)
        found.append((np.full(np.count_nonzero(length), wall), below[length > 0], length[length > 0]))
    upper, lower, lengths = map(np.concatenate, zip(*found, strict=True))
    return Bearings(bearings.walls, upper, lower, lengths, found=True)


def _refuse_other_counts(walls: HouseTable, bearings: Bearings) -> None:
    counts, under = walls["count"], np.full(bearings.walls, np.nan)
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
