"""Walls as lines in plan: which of them overlap, meet or face each other. Lengths are in mm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.quantities import Floats, Mask

TOUCHING = 50  # Walls with a gap up to this are taken to meet, since plans are rounded.
_WIDEST_SHARED_COLUMN = 600
Rows = Any  # Positions in the table of walls. Two sets of them broadcast against each other.


@dataclass(frozen=True, eq=False)
class WallLines:
    """`along` and `across` locate each wall's centre on its own axis and on the other one.

    An offset is measured along a wall from its centre. `arm` is the offset of the middle of its end column.
    """

    along_x: Mask
    along: Floats
    across: Floats
    half: Floats
    thickness: Floats
    arm: Floats

    @classmethod
    def of(cls, walls: Any) -> "WallLines":
        """From a table of walls. Those with no position are put at the origin."""
        x, y, length, thickness, width = (
            np.nan_to_num(np.asarray(walls[name] if name in walls.columns else np.nan, dtype=float))
            for name in ("x", "y", "length", "thickness", "column_width")
        )
        along_x = np.asarray(walls["direction"] == DIRECTIONS[0])
        return cls(
            along_x, np.where(along_x, x, y), np.where(along_x, y, x), length / 2, thickness, (length - width) / 2
        )

    def point(self, wall: Rows, offset: Floats) -> tuple[Floats, Floats]:
        along, across = self.along[wall] + offset, self.across[wall]
        return np.where(self.along_x[wall], along, across), np.where(self.along_x[wall], across, along)

    def offset_of(self, wall: Rows, x: Floats, y: Floats) -> Floats:
        """Of the point on the wall's axis that is nearest to (x, y)."""
        return np.where(self.along_x[wall], x, y) - self.along[wall]

    def crossing(self, first: Rows, second: Rows) -> Mask:
        return self.along_x[first] != self.along_x[second]

    def in_line(self, first: Rows, second: Rows) -> Mask:
        apart = np.abs(self.across[first] - self.across[second])
        return ~self.crossing(first, second) & (apart <= (self.thickness[first] + self.thickness[second]) / 2)

    def towards(self, first: Rows, second: Rows) -> Floats:
        """The offset on the first wall of the second's centre."""
        return np.where(self.crossing(first, second), self.across[second], self.along[second]) - self.along[first]

    def gap(self, first: Rows, second: Rows) -> Floats:
        """From the first wall's end to the axis of a cross wall, or to the end of a parallel one."""
        other = np.where(self.crossing(first, second), 0.0, self.half[second])
        return np.abs(self.towards(first, second)) - self.half[first] - other

    def overlap(self, first: Rows, second: Rows) -> Floats:
        """The length that walls in line have in common."""
        common = np.minimum(-self.gap(first, second), 2 * np.minimum(self.half[first], self.half[second]))
        return np.where(self.in_line(first, second) & (common > 1), common, 0.0)

    def reaches(self, first: Rows, second: Rows, slack: float = TOUCHING) -> Mask:
        """Whether the first wall comes to the face of a cross wall, or of its prolongation."""
        return self.gap(first, second) <= self.thickness[second] / 2 + slack

    def meet(self, first: Rows, second: Rows, slack: float = TOUCHING) -> Mask:
        """At a corner, a T or a crossing, or end to end. Walls that stand back to back do not."""
        gap, shorter = self.gap(first, second), np.minimum(self.half[first], self.half[second])
        end_to_end = self.in_line(first, second) & (gap <= slack) & (-gap <= np.minimum(shorter, _WIDEST_SHARED_COLUMN))
        across = self.reaches(first, second, slack) & self.reaches(second, first, slack)
        return np.where(self.crossing(first, second), across, end_to_end)

    def faces(self, first: Rows, second: Rows, slack: float = TOUCHING) -> Mask:
        """Whether an end of the first wall points at the second across a gap."""
        across = ~self.reaches(first, second) & self.reaches(second, first, slack)
        in_line = self.in_line(first, second) & (self.gap(first, second) > TOUCHING)
        return np.where(self.crossing(first, second), across, in_line)

    def meeting_offset(self, first: Rows, second: Rows) -> Floats:
        """On the first wall: the axis of a cross wall, or the middle of the gap to a wall in line."""
        towards = self.towards(first, second)
        midway = np.sign(towards) * (self.half[first] + self.gap(first, second) / 2)
        return np.where(self.crossing(first, second), towards, midway)

    def resting(self, upper: int, lower: np.ndarray) -> Floats:
        """For each end column of a wall, the share of it that each of the `lower` walls takes. The nearest takes all.

        One cross wall cannot hold both ends, so the further end then takes the next nearest.
        """
        x, y = self.point(upper, np.array([[-1], [1]]) * self.arm[upper])
        beyond = np.maximum(np.abs(self.offset_of(lower, x, y)) - self.half[lower], 0)
        distance = np.hypot(beyond, np.where(self.along_x[lower], y, x) - self.across[lower])
        nearest = distance <= distance.min(axis=1, keepdims=True) + 1
        if (both := nearest.all(axis=0) & self.crossing(upper, lower)).any() and not both.all():
            further = distance[:, both].min(axis=1) >= distance[:, both].min(axis=1).max() - 1
            distance[np.ix_(further, both)] = np.inf
            nearest = distance <= distance.min(axis=1, keepdims=True) + 1
        return nearest / nearest.sum(axis=1, keepdims=True)
