"""A house's pushover by OpenSeesPy, from its plan, settings and table of backbones. It uses none of our analysis.

Each wall of each storey is an elastic beam-column over a zero-length Hysteretic spring. Stiff arms reach from its foot
and its top to the vertical springs of the tie columns, the junctions and the beams. Units are kN and mm.
"""

import itertools
import os
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from support import plain_plan as plan

try:
    import openseespy.opensees as ops
except (ImportError, RuntimeError):  # The second is how it reports a library that it lacks.
    ops = None

_STIFF, _ARM, _SOFT, _AFTER_YIELD = 30, 10, 1e-10, 1e-5  # Times a wall's own stiffness.
_MOST_STEPS, _ITERATIONS, _HALVINGS, _TOLERANCE = 1000, 10, 7, 1e-3  # The last is in mm.


def section(wall):
    """E·A in kN and E·I in kN·mm², with Em = 500 f'm, and with two tie columns where the wall has them."""
    masonry, length, thickness = 500 * wall["f_m"], wall["length"], wall["thickness"]
    concrete = 4700 * wall["f_c"] ** 0.5 if wall.get("f_c", 0) > 0 else masonry
    panel = length - 2 * np.nan_to_num(wall.get("column_width", 0))
    area = masonry * panel + concrete * (length - panel)
    return thickness * area / 1000, thickness * (masonry * panel**3 + concrete * (length**3 - panel**3)) / 12_000


def beam_section(width, settings, f_c, f_y):
    """E·I in kN·mm² and Mb in kN·mm, of an L: the web, and a flange of four slab thicknesses."""
    slab = settings.slab_thickness
    depth = settings.beam_depth or slab
    parts = [(width, depth), (4 * slab, slab)]  # Both hang from the top face.
    area, first, second = (sum(b * h**power / power for b, h in parts) for power in (1, 2, 3))
    return 4.7 * f_c**0.5 * (second - first**2 / area), settings.beam_steel_area * f_y * (depth - 50) / 1000


class OpenSeesHouse:
    def __init__(self, house, backbones, ultimate):
        self.settings, self.fixed = house.settings, house.settings.coupling == "full"
        self.storeys, self.levels = house.storeys.to_dict("records"), [0.0, *house.storeys["height"].cumsum()]
        points = backbones.groupby(["specimen", "storey"])
        self.walls = house.walls.to_dict("records")
        for wall, last in zip(self.walls, ultimate, strict=True):
            own = points.get_group((wall["specimen"], wall["storey"]))
            force, displacement = own["force_kN"].to_numpy(), own["displacement_mm"].to_numpy()
            bending = wall["height"] ** 3 / ((12 if self.fixed else 3) * section(wall)[1])
            wall |= {"force": force, "slip": displacement - force * bending, "bending": bending}
            wall |= {"ultimate": last, "stiff": _STIFF * wall["count"] * section(wall)[0] / wall["height"]}
            wall["arm"] = (wall["length"] - np.nan_to_num(wall.get("column_width", 0))) / 2

    def push(self, direction, pattern, eccentricity, driven, travel, steps, rebuild=True):
        """Roof displacement and base shear as magnitudes; None if a step fails or leaps to a distant equilibrium.

        `direction` is such as `-X`. The `driven` floor moves by `travel` / `steps` at a time, until a wall comes to its
        ultimate drift or the base shear to 80 % of its peak. Where the roof moves back, its furthest displacement
        stands. Unless told to `rebuild`, it resets the model of this house's last push.
        """
        if rebuild:
            self._build()
        else:
            ops.wipeAnalysis()
            ops.remove("loadPattern", 1)
            ops.reset()
        sense, axis = (1 if direction[0] == "+" else -1), "XY".index(direction[1])
        self._load(sense, axis, pattern, eccentricity)
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("SparseSYM")  # On a frame it is the quickest of five solvers.
        ops.test("NormDispIncr", _TOLERANCE, _ITERATIONS)
        ops.algorithm("NewtonLineSearch")
        ops.integrator("DisplacementControl", driven, axis + 1, sense * travel / steps)
        ops.analysis("Static")
        curve, peak, before, self.slips = [(0.0, 0.0)], 0.0, None, []
        for _ in range(_MOST_STEPS):
            for _ in self._step(driven, axis + 1, sense * travel / steps):
                curve.append((sense * ops.nodeDisp(len(self.storeys), axis + 1), ops.getLoadFactor(1)))
                peak = max(peak, curve[-1][1])
                self.slips.append([ops.basicDeformation(wall["spring"])[0] for wall in self.walls])
                if np.abs(np.diff(self.slips[-2:], axis=0)).max(initial=0) > travel:
                    return None
                left = np.append(1 - np.array(list(map(self._used, self.walls))), curve[-1][1] / peak - 0.8)
                if (over := left <= 0).any():
                    share = 1 if before is None else (before[over] / (before[over] - left[over])).min()
                    curve[-1] = curve[-2] + share * np.subtract(curve[-1], curve[-2])
                    roofs, shears = np.array(curve).T
                    return np.maximum.accumulate(roofs), shears
                before = left
            if self.failed:
                break
        return None

    @property
    def unloaded(self):
        """How many walls went back by over 1 % after they had cracked, in the last push."""
        slips = np.abs(self.slips)
        cracked = slips.max(axis=0) > [wall["slip"][0] for wall in self.walls]
        return int((cracked & (slips[-1] < 0.99 * slips.max(axis=0))).sum())

    def _step(self, node, freedom, size, halvings=0):
        """Newton's method can circle round a corner of a law. The step is then tried in another way, or in halves."""
        ops.integrator("DisplacementControl", node, freedom, size)
        self.failed = ops.analyze(1) != 0
        if self.failed and halvings >= 2:
            ops.test("NormDispIncr", _TOLERANCE, 200)
            ops.algorithm("KrylovNewton")
            self.failed = ops.analyze(1) != 0
            ops.test("NormDispIncr", _TOLERANCE, _ITERATIONS)
            ops.algorithm("NewtonLineSearch")
        if not self.failed:
            yield
        elif halvings < _HALVINGS:
            yield from self._step(node, freedom, size / 2, halvings + 1)
            if not self.failed:
                yield from self._step(node, freedom, size / 2, halvings + 1)

    @staticmethod
    def _used(wall):
        """Its deformation as on its backbone, and the rocking of its foot, over its ultimate displacement."""
        slip, shear = ops.basicDeformation(wall["spring"])[0], ops.basicForce(wall["spring"])[0] / wall["count"]
        left, right = (ops.basicDeformation(tag)[0] for tag in wall["feet"])
        drift = slip + shear * wall["bending"] + wall["height"] * (left - right) / (2 * wall["arm"])
        return max(abs(drift) / wall["ultimate"], abs(slip) / wall["slip"][-1])

    def _build(self):
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.timeSeries("Linear", 1)
        ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
        self.tags, self.arms, below = itertools.count(100), {}, []
        for floor, storey in enumerate(self.storeys, 1):
            ops.node(floor, float(storey["x_mass"]), float(storey["y_mass"]), self.levels[floor])
            ops.fix(floor, 0, 0, 1, 1, 1, 0)
            walls = [wall for wall in self.walls if wall["storey"] == floor]
            joined = [wall for wall in walls if self.settings.coupling == "frame" and wall["count"] == 1]
            for wall in walls:
                self._wall(wall)
                self._feet(wall, below, joined)
            for first, second in plan.junctions(joined):
                self._link(first, second, self._elastic(min(first["stiff"], second["stiff"])))
            for first, second, span in plan.beams(joined, self.settings.longest_beam):
                self._beam(first, second, span)
            below = walls

    def _node(self, place, floor, free=()):
        ops.node(tag := next(self.tags), *map(float, place), self.levels[floor])
        if len(free) < 6:
            ops.fix(tag, *[int(freedom not in free) for freedom in range(1, 7)])
        return tag

    def _on_floor(self, place, floor):
        node = self._node(place, floor, (1, 2, 6) if floor else ())
        if floor:
            ops.rigidDiaphragm(3, floor, node)
        return node

    def _on_section(self, wall, end, place):
        """The point of a wall's foot or top that lies nearest to this place."""
        offset = (place - plan.centre(wall))[plan.axis(wall)]
        if abs(offset) < 1:
            return wall[end]
        if (key := (wall[end], round(offset))) not in self.arms:
            rock = 5 if wall["direction"] == "X" else 4
            self.arms[key] = self._node(plan.point(wall, offset), wall["storey"] - (end == "foot"), (3, rock))
            bending, soft = _ARM * wall["stiff"] * abs(offset) ** 3, _SOFT * wall["stiff"]
            ops.element(
                "elasticBeamColumn", next(self.tags), wall[end], self.arms[key], soft, 1.0, 1.0, soft, bending, soft, 1
            )
        return self.arms[key]

    def _spring(self, first, second, material, freedom):
        ops.element("zeroLength", tag := next(self.tags), first, second, "-mat", material, "-dir", freedom)
        return tag

    def _elastic(self, stiffness):
        ops.uniaxialMaterial("Elastic", tag := next(self.tags), float(stiffness))
        return tag

    def _plastic(self, stiffness, tension, compression, after):
        ops.uniaxialMaterial(
            "ElasticPP", plastic := next(self.tags), stiffness, tension / stiffness, -compression / stiffness
        )
        hardening = self._elastic(_AFTER_YIELD * after)
        ops.uniaxialMaterial("Parallel", tag := next(self.tags), plastic, hardening)
        return tag

    def _wall(self, wall):
        storey, place, along_x, count = wall["storey"], plan.centre(wall), wall["direction"] == "X", wall["count"]
        slide, rock = (1, 5) if along_x else (2, 4)
        wall["foot"], wall["top"] = (
            self._node(place, storey - 1, (slide, 3, rock)),
            self._node(place, storey, (1, 2, 3, rock, 6)),
        )
        ops.rigidDiaphragm(3, storey, wall["top"])
        points = np.column_stack([count * wall["force"], wall["slip"]]).ravel()
        ops.uniaxialMaterial("Hysteretic", shear := next(self.tags), *points, *-points, 1.0, 1.0, 0.0, 0.0, 0.0)
        wall["spring"] = self._spring(self._on_floor(place, storey - 1), wall["foot"], shear, slide)
        # Local z lies in the wall's plane, so Iy bends in it. Above its own height the wall is rigid.
        rigid, tag = self.levels[storey] - self.levels[storey - 1] - wall["height"], next(self.tags)
        ops.geomTransf("Linear", tag, float(along_x), float(not along_x), 0.0, "-jntOffset", *[0.0] * 5, -rigid)
        axial, bending = count * np.array(section(wall))
        properties = (axial, 1.0, 1.0, _SOFT * bending, bending, _SOFT * bending)  # A, E, G, J, Iy, Iz
        ops.element("elasticBeamColumn", tag, wall["foot"], wall["top"], *properties, tag)
        if self.fixed:
            lever, moment = 2 * wall["arm"], count * (self._steel(wall) + wall["axial_load"] / 2) * 2 * wall["arm"]
            stiffness = wall["stiff"] * lever**2
            hinge = (
                self._plastic(stiffness, moment, moment, stiffness / _STIFF) if moment > 0 else self._elastic(stiffness)
            )
            self._spring(self._node(place, storey), wall["top"], hinge, rock)

    @staticmethod
    def _steel(wall):
        return wall.get("column_steel_area", np.nan) * wall.get("f_y", np.nan) / 1000

    def _feet(self, wall, below, joined):
        wall["feet"], stiffness = [], wall["stiff"]
        for side in (-1, 1):
            place, material = plan.point(wall, side * wall["arm"]), self._elastic(stiffness)
            if (steel := self._steel(wall)) > 0:
                steel /= plan.walls_at_the_column(wall, side, joined) if wall["count"] == 1 else 1
                width, load = wall["column_width"], wall["axial_load"] / 2
                concrete = wall["f_c"] if wall.get("f_c", 0) > 0 else wall["f_m"]
                crushing = 0.85 * wall["thickness"] * (concrete * width + wall["f_m"] * (wall["length"] - 2 * width))
                limits = wall["count"] * np.array([steel + load, crushing / 1000 + steel - load])
                material = self._plastic(stiffness, *limits, stiffness / _STIFF)
            if below and not self.fixed:
                under = self._on_section(plan.support(wall, place, below), "top", place)
            else:
                under = self._node(place, wall["storey"] - 1)
            wall["feet"].append(self._spring(under, self._on_section(wall, "foot", place), material, 3))

    def _link(self, first, second, material):
        place = plan.between(first, second)
        self._spring(self._on_section(first, "top", place), self._on_section(second, "top", place), material, 3)

    def _beam(self, first, second, span):
        pinned = first["direction"] != second["direction"]
        width = first["thickness"] if pinned else min(first["thickness"], second["thickness"])
        f_c, f_y = (np.nanmin([wall[name] for wall in self.walls]) for name in ("f_c", "f_y"))
        rigidity, moment = beam_section(width, self.settings, f_c, f_y)
        stiffness, strength = (3 if pinned else 12) * rigidity / span**3, (1 if pinned else 2) * moment / span
        self._link(first, second, self._plastic(stiffness, strength, strength, stiffness))

    def _load(self, sense, axis, pattern, eccentricity):
        forces = np.array([storey["weight"] for storey in self.storeys])
        forces = forces * (self.levels[1:] if pattern == "triangular" else np.ones(len(forces)))
        ops.pattern("Plain", 1, 1)
        for floor, (force, storey) in enumerate(zip(sense * forces / forces.sum(), self.storeys, strict=True), 1):
            if axis == 0:
                ops.load(floor, force, 0.0, 0.0, 0.0, 0.0, -force * eccentricity * storey["plan_y"])
            else:
                ops.load(floor, 0.0, force, 0.0, 0.0, 0.0, force * eccentricity * storey["plan_x"])


def first_curve(run, steps):
    """If OpenSees fails with these steps, it tries slightly smaller ones."""
    return next(filter(None, map(run, range(steps, steps + 30, 7))), None)


def difference(ours, theirs):
    """The largest gap between two curves over our peak, or between their last points if that is more."""
    if theirs is None:
        return np.inf
    roofs = np.union1d(ours[0], theirs[0])
    roofs = roofs[roofs < min(ours[0][-1], theirs[0][-1])]
    gap = np.abs(np.interp(roofs, *ours) - np.interp(roofs, *theirs)).max() / ours[1].max()
    return max(gap, *(abs(theirs[axis][-1] / ours[axis][-1] - 1) for axis in (0, 1)))


class Comparison(NamedTuple):
    """`case` is a direction, a pattern and an eccentricity. Calling `theirs` with a number of steps runs OpenSees."""

    case: tuple[str, str, float]
    ours: np.ndarray
    theirs: Callable
    model: OpenSeesHouse


def comparisons(result):
    """Every curve of an assessment's capacity table. Our analysis sets only the step, and which floor is driven.

    A driven roof cannot pass a snap-back. There, the floor over the storey that fails is driven instead.
    """
    house, found = result.house, []
    ultimate = result.walls["ultimate_displacement_mm"].to_numpy()
    model, storeys = OpenSeesHouse(house, result.backbones, ultimate), len(house.storeys)
    for case in result.cases:
        used = case.performance.at_end.gauges["displacement"].largest / ultimate
        driven = storeys if (np.diff(case.roof) > 0).all() else int(house.walls["storey"][used.argmax()])
        load = (case.load.sign + case.load.direction, case.load.pattern, case.load.eccentricity)
        rows = result.capacity[(result.capacity["case"] == case.name) & (result.capacity["direction"] == load[0])]
        ours = rows[["roof_displacement_mm", "base_shear_kN"]].to_numpy().T
        found.append(Comparison(load, ours, partial(model.push, *load, driven, ours[0][-1] * driven / storeys), model))
    return found
