"""Where a storey lacks a wall, as at an open shop front."""

from dataclasses import dataclass

import numpy as np

from cmw_ml.house.advice.shortfall import PLACE, places_that_fall_short
from cmw_ml.house.assessment import HouseAssessment
from cmw_ml.house.checks.rows import EXTREME_IRREGULARITY, FAIL, REGULARITY
from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.house.geometry import WallLines
from cmw_ml.messages.language import tr

_OPEN = 0.25  # Of the plan's width; our judgement.


@dataclass(frozen=True)
class OpenSide:
    """A side of a storey that has no wall along it.

    Attributes:
        edge: Its coordinate across `direction`, in mm.
        nearest: The row of the wall along `direction` that is nearest to it.
        gap: The distance to that wall, in mm.
    """

    storey: int
    direction: str
    edge: float
    nearest: int
    gap: float

    @property
    def axis(self) -> str:
        """The coordinate that locates it."""
        return "y" if self.direction == DIRECTIONS[0] else "x"

    @property
    def sentence(self) -> str:
        """What it lacks, in words."""
        return tr(
            "Storey {storey} is open on the side at {axis} = {edge:.2f} m: its nearest wall along {direction} is "
            "{gap:.1f} m away. That side needs a wall, more than the others need thickness.",
            storey=self.storey,
            axis=self.axis,
            edge=self.edge / 1000,
            direction=self.direction,
            gap=self.gap / 1000,
        )


def open_sides(result: HouseAssessment) -> list[OpenSide]:
    """Return the open sides of each storey and direction that lacks wall or is irregular."""
    house = result.house
    if not house.has_positions:
        return []
    checks = result.checks
    irregular = checks[(checks["verdict"] == FAIL) & checks["kind"].isin([REGULARITY, EXTREME_IRREGULARITY])]
    wanting = {
        *places_that_fall_short(result).itertuples(index=False),
        *irregular[PLACE].dropna().itertuples(index=False),
    }
    lines = WallLines.of(house.walls)
    sides = []
    for (storey, direction), rows in house.walls.groupby(PLACE).indices.items():
        if (storey, direction) not in wanting:
            continue
        cross = np.flatnonzero((house.walls["storey"] == storey) & (house.walls["direction"] != direction))
        reach = [*lines.across[rows], *(lines.along - lines.half)[cross], *(lines.along + lines.half)[cross]]
        for edge in (min(reach), max(reach)):
            gaps = np.abs(lines.across[rows] - edge)
            if gaps.min() > _OPEN * np.ptp(reach):
                sides.append(OpenSide(int(storey), direction, float(edge), int(rows[gaps.argmin()]), float(gaps.min())))
    return sides
