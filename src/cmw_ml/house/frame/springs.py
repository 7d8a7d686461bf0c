"""The frame's springs for a pushover: the law of each, and what is measured on them. Units are kN and mm."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cmw_ml.house.frame.links import BEAM, steel_shares
from cmw_ml.house.frame.structure import RIGID, Matrix, Structure, scaled
from cmw_ml.house.wall import section
from cmw_ml.house.wall.backbone import Backbones
from cmw_ml.quantities import Floats

#: A spring that has yielded keeps this share of its wall's stiffness, so that the equations always have a solution.
_AFTER_YIELD = 1e-6
_LEAST_STRENGTH = 1e-3  # kN
#: What `Springs.gauges` measures on each wall. The links' forces follow them.
GAUGES = ("displacement", "rocking", "shear", "moment", "storey_drift", "axial", "left", "right")


class Rows(NamedTuple):
    """A sparse matrix, row by row. The columns of a row are in order."""

    start: np.ndarray
    column: np.ndarray
    value: Floats


class Laws(NamedTuple):
    """The first three have a row for each spring. The next three have one for each that can yield.

    A spring is elastic up to its `limits`, forward and backward. It then follows two `slopes` between three `corners`
    of deformation, and unloads along its first `stiffness`. `storey` and `ultimate` are those of each wall. The first
    `hinges` springs belong to walls, and the others to links.
    """

    stiffness: Floats
    rigidity: Floats  # Its stiffness over that of its wall.
    copies: Floats  # How many alike it stands for.
    limits: Floats
    slopes: Floats
    corners: Floats
    storey: np.ndarray
    ultimate: Floats
    hinges: int


@dataclass(frozen=True, eq=False)
class _Group:
    """Springs of one kind. `scale` is the stiffness of their walls, which a rigid spring far exceeds."""

    rows: Matrix
    stiffness: Floats
    scale: Floats
    count: Floats | float = 1.0
    forward: Floats | float = np.inf
    backward: Floats | float = np.inf


class Springs:
    """The springs that can yield come first, and the first of them are the walls' shear springs.

    `strength_factor` multiplies the strength of the feet and the beams. `beam_factor` multiplies the beams' strength
    and stiffness. Gravity is a preload, so a spring's force is the change from it.
    """

    def __init__(
        self, structure: Structure, backbones: Backbones, strength_factor: float = 1.0, beam_factor: float = 1.0
    ) -> None:
        self.structure, self.backbones, self.walls = structure, backbones, len(structure.count)
        corners = backbones.spring_displacement + backbones.force * structure.fixed_flexibility[:, None]
        secant = 1 / (backbones.stiffness * structure.house.settings.cracking_stiffness_ratio)
        self._lateral = 1 / (secant - backbones.bending + structure.fixed_flexibility)
        cracking = backbones.force[:, 0]
        axial, count = structure.axial_stiffness, structure.count
        groups = {
            "shear": _Group(structure.shearing, self._lateral, self._lateral, count, cracking, cracking),
            **self._feet(strength_factor),
            "head": self._heads(),
            "link": self._links(strength_factor, beam_factor),
            "axial": _Group(structure.stretching, axial, axial, count),
            "bending": _Group(scaled(structure.bending, structure.lines.half), self._bending, self._bending, count),
        }
        sizes = [group.rows.shape[0] for group in groups.values()]
        self.places = dict(zip(groups, np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1]), strict=True))
        self.laws = self._laws(list(groups.values()), corners)
        has_ties = section.tie_tension(structure.house.walls) > 0
        hinges = ("left", "right", "head") if structure.is_held else ("left", "right")
        #: The springs that stand for the steel of a tie column.
        self.tie_columns = np.concatenate([self.places[name][has_ties] for name in hinges])

        rows = Matrix(sparse.vstack([group.rows for group in groups.values()]))[:, self._free(groups)]
        rows.eliminate_zeros()
        order = _elimination_order(rows, len(structure.floor_unknowns))
        self.unknowns, self.rows = self._free(groups)[order], _as_rows(rows[:, order])
        self.pattern = _factor_pattern(_as_rows(abs(rows[:, order]).T @ abs(rows[:, order])))
        self.gauges = _as_rows(self._gauges())

    @property
    def _bending(self) -> Floats:
        return self.structure.bending_stiffness / self.structure.lines.half**2

    def _feet(self, factor: float) -> dict[str, _Group]:
        """Each end column starts pressed by P/2, and yields in tension so that a wall alone has its Mn."""
        structure, house = self.structure, self.structure.house
        steel, shares = section.tie_tension(house.walls), steel_shares(structure.lines, structure.links)
        uplift = 1000 * self.backbones.moment_strength / (2 * structure.lines.arm)
        crushing = section.crushing_load(house.walls, house.settings) - section.axial_load(house.walls) / 2
        feet, rigid = {}, RIGID * structure.axial_stiffness
        for name, rows, share in zip(("left", "right"), structure.feet, shares.T, strict=True):
            limits = (
                uplift - factor * steel * (1 - share),
                np.where(np.isnan(uplift), np.nan, factor * (crushing + steel * share)),
            )
            forward, backward = (np.maximum(np.nan_to_num(each, nan=np.inf), _LEAST_STRENGTH) for each in limits)
            feet[name] = _Group(rows, rigid, self._lateral, structure.count, forward, backward)
        return feet

    def _heads(self) -> _Group:
        """A floor that does not turn holds a wall's top up to the wall's flexural strength."""
        structure = self.structure
        held = np.arange(self.walls if structure.is_held else 0)
        strength = np.nan_to_num(1000 * self.backbones.moment_strength / structure.lines.half, nan=np.inf)[held]
        rows, rigid = scaled(structure.top_turn, structure.lines.half)[held], RIGID * structure.axial_stiffness[held]
        return _Group(rows, rigid, self._lateral[held], structure.count[held], strength, strength)

    def _links(self, strength_factor: float, beam_factor: float) -> _Group:
        structure, links = self.structure, self.structure.links
        is_beam, walls = (links["kind"] == BEAM).to_numpy(), links[["first", "second"]].to_numpy(dtype=int)
        rigid = RIGID * structure.axial_stiffness[walls].min(axis=1)
        stiffness = np.where(is_beam, np.minimum(beam_factor * links["stiffness"].to_numpy(), rigid), rigid)
        strength = np.where(is_beam, strength_factor * beam_factor * links["strength"], np.inf)
        scale = np.minimum(self._lateral[walls].min(axis=1), stiffness)
        return _Group(structure.linking, stiffness, scale, 1.0, strength, strength)

    def _laws(self, groups: list[_Group], corners: Floats) -> Laws:
        stiffness, scale, count, forward, backward = (
            np.concatenate([np.broadcast_to(getattr(group, name), group.rows.shape[0]) for group in groups])
            for name in ("stiffness", "scale", "count", "forward", "backward")
        )
        yielding = self.places["axial"][0]
        slopes, ends = (_AFTER_YIELD * scale[:yielding, None]).repeat(2, axis=1), np.full((yielding, 3), np.inf)
        ends[:, 0] = 0
        slopes[: self.walls] = np.diff(self.backbones.force) / np.diff(corners)
        ends[: self.walls] = corners
        limits = np.column_stack([forward, backward])[:yielding]
        ultimate = self.backbones.ultimate
        hinges = int(yielding - len(self.places["link"]))
        return Laws(stiffness, stiffness / scale, count, limits, slopes, ends, self.structure.storey, ultimate, hinges)

    def _free(self, groups: dict[str, _Group]) -> np.ndarray:
        """A hinge with no known strength stays shut."""
        structure = self.structure
        turning = structure.turn[np.isfinite(groups["head"].forward)] if structure.is_held else structure.turn
        lifting = [lift[np.isfinite(groups["left"].forward)] for lift in structure.lifts]
        return np.concatenate([structure.rise, turning, *lifting, structure.floor_unknowns])

    def _gauges(self) -> Matrix:
        """Rows over the unknowns and then the springs' forces."""
        structure, springs = self.structure, len(self.laws.stiffness)

        def moved(rows: Matrix) -> Matrix:
            return Matrix(sparse.hstack([rows[:, self.unknowns], Matrix((rows.shape[0], springs))]))

        def force(name: str, factor: Floats | float = 1.0) -> Matrix:
            places = len(self.unknowns) + self.places[name]
            entries = np.broadcast_to(factor, len(places)), (np.arange(len(places)), places)
            return Matrix(entries, shape=(len(places), len(self.unknowns) + springs))

        rocking = moved(scaled(structure.rocking, structure.height))
        own_flexure = force("shear", self.backbones.bending - structure.fixed_flexibility)
        gauges = {
            "displacement": moved(structure.shearing) + own_flexure + rocking,
            "rocking": rocking,
            "shear": force("shear"),
            "moment": (force("bending", structure.lines.half) + force("shear", structure.height / 2)) / 1000,
            "storey_drift": moved(scaled(structure.drift, 1 / structure.storey_height)),
            "axial": force("axial"),
        }
        couple = scaled(gauges["moment"], 500 / structure.lines.arm)
        gauges |= {"left": gauges["axial"] / 2 + couple, "right": gauges["axial"] / 2 - couple}
        return Matrix(sparse.vstack([*(gauges[name] for name in GAUGES), force("link")]))


def _as_rows(matrix: Matrix) -> Rows:
    matrix = Matrix(matrix).sorted_indices()
    return Rows(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data.astype(float))


def _elimination_order(rows: Matrix, floors: int) -> np.ndarray:
    """The walls' unknowns by minimum degree, which keeps the factors sparse. The floors' stay last."""
    walls = rows.shape[1] - floors
    joined = (abs(rows[:, :walls]) > 0).astype(float)
    graph = (joined.T @ joined + sparse.identity(walls)).tocsc()
    order = splu(graph, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).perm_c
    return np.concatenate([np.argsort(order), np.arange(walls, walls + floors)])


def _factor_pattern(matrix: Rows) -> Rows:
    """Where the columns of L have entries, for a symmetric matrix of this pattern."""
    start, column = matrix.start.tolist(), matrix.column.tolist()
    below = [{row for row in column[start[at] : start[at + 1]] if row > at} for at in range(len(start) - 1)]
    for rows in filter(None, below):
        below[min(rows)] |= rows - {min(rows)}
    starts = np.cumsum([0, *map(len, below)]).astype(np.uint32)
    return Rows(starts, np.array([row for rows in below for row in sorted(rows)], np.uint32), np.zeros(starts[-1]))
