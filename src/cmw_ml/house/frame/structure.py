"""The modified wide-column model: rigid floors, and walls as columns that junctions and beams join."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from cmw_ml.house.columns import DIRECTIONS, column, from_the_top
from cmw_ml.house.frame.links import find_links
from cmw_ml.house.geometry import WallLines
from cmw_ml.house.model import House
from cmw_ml.house.wall.backbone import flexibilities
from cmw_ml.house.wall.section import axial_rigidity, flexural_rigidity
from cmw_ml.messages.language import tr_later
from cmw_ml.quantities import Floats, Mask

UNIFORM, TRIANGULAR = PATTERNS = (tr_later("uniform"), tr_later("triangular"))
SENSES = (1, -1)
RIGID = 1e4  # A junction, or a foot before it yields, is this many times as stiff as its wall's axis.
Matrix: TypeAlias = sparse.csr_array


@dataclass(frozen=True)
class Load:
    """Floor forces along `direction`, acting off the centre of mass by a signed share of the plan's other dimension."""

    direction: str
    pattern: str = TRIANGULAR
    eccentricity: float = 0.0
    sense: int = 1

    @property
    def sign(self) -> str:
        return "+" if self.sense > 0 else "-"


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


def cantilever_spans(house: House) -> Floats:
    """M/V at the foot of each wall, in mm, if it carries the triangular forces of the floors that it holds up."""
    storey = house.walls["storey"].to_numpy(dtype=int) - 1
    top = storey.copy()
    for _ in house.storeys.index:
        np.maximum.at(top, house.bearings.lower, top[house.bearings.upper])
    floors = np.arange(len(house.storeys))
    forces = floor_forces(house) * ((floors >= storey[:, None]) & (floors <= top[:, None]))
    foot = (house.levels - column(house.storeys, "height"))[storey]
    return forces @ house.levels / forces.sum(axis=1) - foot


class Structure:
    """Each part is a spring of one dimension, whose deformation is a row of B times the unknowns, so K = Bᵀ·D·B.

    The unknowns are in mm. For each wall they are the rise and the turn of its top, and the lift of each end of its
    foot. Last come each storey's drifts: along X, along Y and, with positions, a twist. A wall's top and foot are
    rigid sections, and each end of its foot rests on the top of a wall below.

    With full coupling the floors do not turn. A wall's top then turns only against the floor, in a hinge.
    """

    def __init__(self, house: House, links: pd.DataFrame | None = None) -> None:
        self.house, walls = house, house.walls
        self.lines, self.links = WallLines.of(walls), find_links(house) if links is None else links
        self.count, self.height = column(walls, "count", 1), column(walls, "height")
        self.storey, self.is_held = walls["storey"].to_numpy(dtype=int) - 1, house.settings.coupling == "full"
        self.bending_flexibility, self.shear_flexibility = flexibilities(walls, house.settings)
        self._freedoms, self._rigidity = 3 if house.has_positions else 2, flexural_rigidity(walls, house.settings)
        self._floors = {
            name: column(house.storeys, name) for name in ("height", "x_mass", "y_mass", "plan_x", "plan_y")
        }
        # Twists are scaled by the plan's size, so that the equations are as well conditioned wherever the origin is.
        x, y = column(walls, "x"), column(walls, "y")
        self._origin, self._size = (x.mean(), y.mean()), max(np.ptp(x), np.ptp(y))

        self.rise, self.turn, *self.lifts = np.arange(4 * len(walls)).reshape(4, -1)
        self.size = 4 * len(walls) + self._freedoms * len(house.storeys)
        self.floor_unknowns = np.arange(4 * len(walls), self.size)
        floors = self.floor_unknowns.reshape(-1, self._freedoms)[self.storey]
        self.drift = self._rows(floors, self._along(self.lines.along_x, x, y))
        self.top_turn = self._rows(self.turn[:, None], 1 / self.lines.half[:, None])
        self.feet = [self._rows(lift[:, None], 1.0) for lift in self.lifts]

        self.resting = self._resting()
        left, right = (foot + self._under(side) for side, foot in enumerate(self.feet))
        base_turn, above_middle = scaled(left - right, 0.5 / self.lines.arm), self.storey_height - self.height / 2
        self.rocking = scaled(self.feet[0] - self.feet[1], 0.5 / self.lines.arm)
        self.stretching = self._rows(self.rise[:, None], 1.0) - (left + right) / 2
        self.bending = self.top_turn - base_turn
        self.shearing = self.drift - scaled(base_turn, self.height / 2) - scaled(self.top_turn, above_middle)
        first, second = (self._top(self.links[end], self.links[f"offset_{end}"]) for end in ("first", "second"))
        self.linking = first - second

    @property
    def storey_height(self) -> Floats:
        """Of each wall's storey. Above its own height a wall is rigid."""
        return self._floors["height"][self.storey]

    @property
    def axial_stiffness(self) -> Floats:
        """In kN/mm."""
        return axial_rigidity(self.house.walls, self.house.settings) / self.height

    @property
    def bending_stiffness(self) -> Floats:
        """The moment at mid-height for a unit turn between foot and top, in kN·mm."""
        return self._rigidity / self.height

    @property
    def fixed_flexibility(self) -> Floats:
        """Of flexure between ends that do not turn, in mm/kN. It acts in series with the shear spring."""
        return self.height**3 / (12 * self._rigidity)

    def forces(self, load: Load) -> Floats:
        """Each storey's shears and torque for a base shear of 1."""
        storeys, along_x = self._floors, load.direction == DIRECTIONS[0]
        x = storeys["x_mass"] + (0 if along_x else load.eccentricity * storeys["plan_x"])
        y = storeys["y_mass"] + (load.eccentricity * storeys["plan_y"] if along_x else 0)
        floors = self._along(np.full(len(x), along_x), x, y) * floor_forces(self.house, load.pattern)[:, None]
        return self._on_floors(load.sense * from_the_top(floors))

    def roof(self, load: Load) -> Floats:
        """How the roof's centre of mass moves with the unknowns, in the sense of the load."""
        x, y = (self._floors[name][-1:] for name in ("x_mass", "y_mass"))
        moves = load.sense * self._along(np.array([load.direction == DIRECTIONS[0]]), x, y)
        return self._on_floors(moves.repeat(len(self.house.storeys), axis=0))

    def edges(self, direction: str) -> Floats:
        """Return the least and the greatest coordinate along `direction` that each storey's walls reach."""
        walls = np.arange(len(self.count))
        ends = self.lines.point(walls, np.array([[-1], [1]]) * self.lines.half)[DIRECTIONS.index(direction)]
        by_storey = [ends[:, self.storey == level] for level in range(len(self.house.storeys))]
        return np.array([[each.min(), each.max()] for each in by_storey]).T

    def drift_at(self, direction: str, across: Floats) -> Matrix:
        """Return the rows of each storey's drift along `direction`, on a line whose other coordinate is `across`."""
        along_x = np.full(len(across), direction == DIRECTIONS[0])
        return self._rows(self.floor_unknowns.reshape(-1, self._freedoms), self._along(along_x, across, across))

    def _on_floors(self, values: Floats) -> Floats:
        return np.concatenate([np.zeros(self.floor_unknowns[0]), values.ravel()])

    def _along(self, along_x: Mask, x: Floats, y: Floats) -> Floats:
        lever = np.where(along_x, self._origin[1] - y, x - self._origin[0]) / self._size
        return np.column_stack([along_x, ~along_x, lever])[:, : self._freedoms]

    def _rows(self, unknowns: np.ndarray, values: Floats | float) -> Matrix:
        rows = np.indices(unknowns.shape)[0].ravel()
        entries = np.broadcast_to(values, unknowns.shape).ravel()
        return Matrix((entries, (rows, unknowns.ravel())), shape=(len(unknowns), self.size))

    def _top(self, walls: Any, offsets: Any) -> Matrix:
        """The rise of points on the walls' tops. A wall that leans forward goes down in front."""
        walls, offsets = np.asarray(walls, dtype=int), np.asarray(offsets, dtype=float)
        values = np.column_stack([np.ones(len(walls)), -offsets / self.lines.half[walls]])
        return self._rows(np.column_stack([self.rise[walls], self.turn[walls]]), values)

    def _resting(self) -> Floats:
        """For each end and each bearing, the share of that end which the bearing takes."""
        bearings = self.house.bearings
        shares = np.ones((2, len(bearings.upper)))
        for wall in np.flatnonzero(np.bincount(bearings.upper) > 1).tolist():
            shares[:, bearings.upper == wall] = self.lines.resting(wall, bearings.lower[bearings.upper == wall])
        return shares

    def _under(self, side: int) -> Matrix:
        """The rise of what one end of each wall rests on."""
        upper, lower = self.house.bearings.upper, self.house.bearings.lower
        offsets = self.lines.offset_of(lower, *self.lines.point(upper, (2 * side - 1) * self.lines.arm[upper]))
        shares = self.resting[side] * (not self.is_held)
        taken = Matrix((shares, (upper, np.arange(len(upper)))), shape=(len(self.count), len(upper)))
        return taken @ self._top(lower, offsets)


def scaled(rows: Matrix, factors: Floats) -> Matrix:
    return Matrix(sparse.diags(factors) @ rows)
