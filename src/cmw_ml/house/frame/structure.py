"""The wide-column model: rigid floors, and walls that are elastic in flexure with a shear spring in each storey.

The unknowns are each storey's drift: along X, along Y and, with positions, a twist about the plan's middle. Walls that
stand on each other form a stack, which branches where several stand on one or one on several. Arrays over walls are
laid out by stack and place. Each storey has as many places as its widest stack needs, and those left unfilled are idle.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgesv

from cmw_ml.house.columns import DIRECTIONS, column, from_the_top
from cmw_ml.house.model import House
from cmw_ml.house.wall.backbone import Backbones
from cmw_ml.messages.language import tr_later
from cmw_ml.quantities import Floats

UNIFORM, TRIANGULAR = PATTERNS = (tr_later("uniform"), tr_later("triangular"))
_MOST_REMEMBERED = 4096


@dataclass(frozen=True)
class Load:
    """Floor forces along `direction`, acting off the centre of mass by a signed share of the plan's other dimension."""

    direction: str
    pattern: str = TRIANGULAR
    eccentricity: float = 0.0


def eccentricities(house: House) -> tuple[float, ...]:
    share = house.settings.accidental_eccentricity
    return (0.0, share, -share) if share and house.has_positions else (0.0,)


def shape(house: House, pattern: str) -> Floats:
    """φ, which is 1 at the roof. The floor forces are in proportion to weight × φ."""
    return house.levels / house.levels[-1] if pattern == TRIANGULAR else np.ones(len(house.storeys))


def floor_forces(house: House, pattern: str = TRIANGULAR) -> Floats:
    """For a base shear of 1."""
    forces = house.weights * shape(house, pattern)
    return forces / forces.sum()


def solve_small(matrix: Floats, right: Floats) -> Floats:
    """As `numpy.linalg.solve`, whose overhead is most of the time at this size."""
    *_, solution, singular = dgesv(matrix, right)
    if singular:
        raise np.linalg.LinAlgError("Singular matrix")
    return solution


def cantilever_spans(house: House) -> Floats:
    """M/V at the foot of each wall, in mm, if it carries the triangular forces of the floors that it holds up."""
    storey = house.walls["storey"].to_numpy(dtype=int) - 1
    top, (upper, lower, _) = storey.copy(), house.bearings.moment_paths()
    np.maximum.at(top, lower, storey[upper])
    floors = np.arange(len(house.storeys))
    forces = floor_forces(house) * ((floors >= storey[:, None]) & (floors <= top[:, None]))
    foot = (house.levels - column(house.storeys, "height"))[storey]
    return forces @ house.levels / forces.sum(axis=1) - foot


def _places(house: House) -> tuple[tuple[np.ndarray, np.ndarray], np.ndarray]:
    """The stack and the place of each wall, and the storey from 0 of each place."""
    storey, stack = house.walls["storey"].to_numpy(dtype=int) - 1, house.bearings.stacks()
    rank = house.walls.groupby([stack, storey]).cumcount().to_numpy()
    widths = np.ones(len(house.storeys), dtype=int)
    np.maximum.at(widths, storey, rank + 1)
    place = (widths.cumsum() - widths)[storey] + rank
    return (stack, place), np.arange(len(widths)).repeat(widths)


class Structure:
    """`drift` gives each place's drift from the unknowns, and `bending` a stack's flexural drifts from its shears."""

    def __init__(self, house: House, backbones: Backbones) -> None:
        self.house, self.backbones = house, backbones
        self.places, self.storey_of_place = _places(house)
        self.storeys, self.stacks = len(house.storeys), int(self.places[0].max()) + 1
        walls, self._freedoms = house.walls, 3 if house.has_positions else 2
        self._x, self._y = column(walls, "x"), column(walls, "y")
        # Twists are scaled by the plan's size, so that the equations are as well conditioned wherever the origin is.
        self._origin = self._x.mean(), self._y.mean()
        self._size = max(np.ptp(self._x), np.ptp(self._y))
        rows = np.zeros((len(walls), self.storeys, self._freedoms))
        storey = self.storey_of_place[self.places[1]]
        rows[np.arange(len(walls)), storey] = self._along(walls["direction"].to_numpy(), self._x, self._y)
        self.drift = self.lay_out(rows.reshape(len(walls), -1))
        self.count = self.lay_out(column(walls, "count", 1))
        self._heights = column(house.storeys, "height")[self.storey_of_place]
        self._identity = np.eye(len(self._heights))
        # The moment at the foot of place k from a unit shear in place j. An idle place bends nothing.
        (stack, place), (upper, lower, share) = self.places, house.bearings.moment_paths()
        self._at_foot = np.zeros((self.stacks, *self._identity.shape))
        self._at_foot[stack[upper], place[lower], place[upper]] = share * self._heights[place[upper]]
        self.bending = self._bending()
        self._responses: dict[tuple[int, bytes], tuple[Floats, Floats]] = {}
        self._floors = {name: column(house.storeys, name) for name in ("x_mass", "y_mass", "plan_x", "plan_y")}
        self._patterns = {pattern: floor_forces(house, pattern) for pattern in PATTERNS}

    def lay_out(self, values: Floats, idle: float = 0.0) -> Floats:
        """From a row for each wall to a place for each."""
        laid = np.full((self.stacks, len(self.storey_of_place), *values.shape[1:]), idle)
        laid[self.places] = values
        return laid

    def spring_motion(self, springs: Floats) -> Floats:
        """How the springs deform with the unknowns, when they have these stiffnesses."""
        in_series = self._identity + self.bending * springs[:, None, :]
        return np.asarray(np.linalg.solve(in_series, self.drift), dtype=float)

    def stiffness(self, springs: Floats, motion: Floats) -> Floats:
        size = self.drift.shape[-1]
        return self.drift.reshape(-1, size).T @ ((self.count * springs)[..., None] * motion).reshape(-1, size)

    def stack_response(self, stack: int, springs: Floats) -> tuple[Floats, Floats]:
        """One stack's part of `spring_motion` and of `stiffness`. Pushovers meet the same states again and again."""
        key = (stack, springs.tobytes())
        if (known := self._responses.get(key)) is None:
            if len(self._responses) == _MOST_REMEMBERED:
                self._responses.clear()
            motion = solve_small(self._identity + self.bending[stack] * springs, self.drift[stack])
            known = self._responses[key] = motion, (self.drift[stack].T * (self.count[stack] * springs)) @ motion
        return known

    def forces(self, load: Load) -> Floats:
        """Each storey's shears and torque for a base shear of 1."""
        storeys, along_x = self._floors, load.direction == DIRECTIONS[0]
        x = storeys["x_mass"] + (0 if along_x else load.eccentricity * storeys["plan_x"])
        y = storeys["y_mass"] + (load.eccentricity * storeys["plan_y"] if along_x else 0)
        floors = self._along(np.full(self.storeys, load.direction), x, y)
        return from_the_top(floors * self._patterns[load.pattern][:, None]).ravel()

    def roof(self, direction: str) -> Floats:
        """How the roof's centre of mass moves with the unknowns."""
        x, y = (self._floors[name][-1:] for name in ("x_mass", "y_mass"))
        return np.tile(self._along(np.array([direction]), x, y)[0], self.storeys)

    def moments(self, shears: Floats) -> Floats:
        """At the foot of each wall in kN·m, from each wall's shear in kN, or from a row of them for each event."""
        if self.house.settings.coupling == "full":
            return shears * column(self.house.walls, "height") / 2000
        laid = self.lay_out(np.atleast_2d(shears).T)
        return (self._at_foot @ laid)[self.places].T.reshape(shears.shape) / 1000

    def storey_drifts(self, unknowns: Floats) -> Floats:
        """For each wall, the difference between the floors above and below it, over the storey's height."""
        return unknowns @ self.drift[self.places].T / self._heights[self.places[1]]

    def _along(self, directions: np.ndarray, x: Floats, y: Floats) -> Floats:
        along_x = directions == DIRECTIONS[0]
        lever = np.where(along_x, self._origin[1] - y, x - self._origin[0]) / self._size
        return np.column_stack([along_x, ~along_x, lever])[:, : self._freedoms]

    def _bending(self) -> Floats:
        """By virtual work. A wall that is lower than its storey is rigid above its own height."""
        own = self.lay_out(self.backbones.bending)
        if self.house.settings.coupling == "full":
            return own[:, :, None] * self._identity
        height = self.lay_out(column(self.house.walls, "height"), 1.0)
        # Up a wall, only the moment of its own shear falls.
        mixed = (own / height)[:, :, None] * self._at_foot
        return (
            3 * self._at_foot.transpose(0, 2, 1) @ (mixed / height[:, :, None])
            - 1.5 * (mixed + mixed.transpose(0, 2, 1))
            + own[:, :, None] * self._identity
        )
