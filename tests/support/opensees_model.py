"""A house's pushover by OpenSeesPy, from its input and its table of backbones. It uses none of our analysis.

Each wall of each storey is a zero-length Hysteretic spring under an elastic beam-column, whose top is a node of a rigid
diaphragm. Units are kN and mm.
"""

import os
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

try:
    import openseespy.opensees as ops
except (ImportError, RuntimeError):  # The second is how it reports a library that it lacks.
    ops = None

_STIFF, _SOFT = 1e6, 1e-10  # Times a wall's own flexural stiffness.
_MOST_STEPS, _ITERATIONS, _TOLERANCE = 2000, 12, 1e-5  # The last is in mm.


def rigidity(wall):
    """E·I in kN·mm², with Em = 500 f'm, and with two tie columns where the wall has them."""
    modulus, length, thickness = 500 * wall["f_m"], wall["length"], wall["thickness"]
    if not (width := wall.get("column_width")):
        return modulus * thickness * length**3 / 12 / 1000
    panel = thickness * (length - 2 * width) ** 3 / 12
    columns = thickness * length**3 / 12 - panel
    return (modulus * panel + 4700 * wall["f_c"] ** 0.5 * columns) / 1000


def _by_other_algorithms():
    """Newton's method can circle round a backbone's corner. The same step is then tried in other ways."""
    ops.test("NormDispIncr", _TOLERANCE, 200)
    for algorithm in (["KrylovNewton"], ["ModifiedNewton", "-initial"]):
        ops.algorithm(*algorithm)
        if done := ops.analyze(1) == 0:
            break
    ops.test("NormDispIncr", _TOLERANCE, _ITERATIONS)
    ops.algorithm("Newton")
    return done


class OpenSeesHouse:
    def __init__(self, house, backbones):
        self.fixed = house.settings.coupling == "full"
        self.storeys, self.levels = house.storeys.to_dict("records"), [0.0, *house.storeys["height"].cumsum()]
        points = backbones.groupby(["specimen", "storey"])
        self.walls = []
        # Each wall here stands on one. pandas refuses a repeated label, as a wall on several would give.
        on = house.walls["specimen"][house.bearings.lower].set_axis(house.bearings.upper)
        for wall in house.walls.assign(on=on).sort_values("storey").to_dict("records"):
            own = points.get_group((wall["specimen"], wall["storey"]))
            force, displacement = own["force_kN"].to_numpy(), own["displacement_mm"].to_numpy()
            slip = displacement - force * wall["height"] ** 3 / ((12 if self.fixed else 3) * rigidity(wall))
            wall |= {"force": force, "slip": slip}
            self.walls += [wall | {"copy": copy} for copy in range(wall["count"])]

    def push(self, direction, pattern, eccentricity, driven, travel, steps, rebuild=True):
        """Roof displacement and base shear as magnitudes, or None if a step fails. `direction` is such as `-X`.

        The `driven` floor moves by `travel` / `steps` at a time, until a spring comes to its last point or the base
        shear to 80 % of its peak. Where the roof moves back, its furthest displacement stands. Unless told to
        `rebuild`, it resets the model of this house's last push.
        """
        if rebuild:
            self.springs = self._build()
        else:
            ops.wipeAnalysis()
            ops.remove("loadPattern", 1)
            ops.reset()
        sense, axis = (1 if direction[0] == "+" else -1), "XY".index(direction[1])
        self._load(sense, axis, pattern, eccentricity)
        roof = len(self.storeys)
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("ProfileSPD")  # Quicker here than BandGeneral, SparseGeneral and UmfPack, with the same curves.
        ops.test("NormDispIncr", _TOLERANCE, _ITERATIONS)
        ops.algorithm("Newton")
        ops.integrator("DisplacementControl", driven, axis + 1, sense * travel / steps)
        ops.analysis("Static")
        curve, peak, before = [(0.0, 0.0)], 0.0, None
        for _ in range(_MOST_STEPS):
            if ops.analyze(1) and not _by_other_algorithms():
                return None
            curve.append((sense * ops.nodeDisp(roof, axis + 1), ops.getLoadFactor(1)))
            peak = max(peak, curve[-1][1])
            used = [abs(ops.basicDeformation(tag)[0]) / last for tag, last in self.springs]
            left = np.append(1 - np.array(used), curve[-1][1] / peak - 0.8)
            if (over := left <= 0).any():
                share = 1 if before is None else (before[over] / (before[over] - left[over])).min()
                curve[-1] = curve[-2] + share * np.subtract(curve[-1], curve[-2])
                roofs, shears = np.array(curve).T
                return np.maximum.accumulate(roofs), shears
            before = left
        return None

    def _build(self):
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.timeSeries("Linear", 1)
        for floor, storey in enumerate(self.storeys, 1):
            ops.node(floor, float(storey["x_mass"]), float(storey["y_mass"]), self.levels[floor])
            ops.fix(floor, 0, 0, 1, 1, 1, 0)
        tops, springs = {}, []
        for at, wall in enumerate(self.walls, 1):
            ground, foot, top = 100 + 3 * at, 101 + 3 * at, 102 + 3 * at
            storey, along_x, free = wall["storey"], wall["direction"] == "X", not self.fixed
            slide, rock = (1, 5) if along_x else (2, 4)
            place, (bottom, floor) = (wall["x"], wall["y"]), self.levels[storey - 1 : storey + 1]
            if storey == 1:
                ops.node(ground, *place, 0.0)
                ops.fix(ground, *[1] * 6)
            ops.node(foot, *place, bottom)
            ops.fix(foot, *[int(not (dof == slide or (dof == rock and free))) for dof in range(1, 7)])
            ops.node(top, *place, floor)
            ops.fix(top, *[int(not (dof in (1, 2, 6) or (dof == rock and free))) for dof in range(1, 7)])
            ops.rigidDiaphragm(3, storey, top)
            tops[wall["specimen"], wall["copy"], storey] = top

            points, bending = np.column_stack([wall["force"], wall["slip"]]).ravel(), rigidity(wall)
            ops.uniaxialMaterial("Hysteretic", foot, *points, *-points, 1.0, 1.0, 0.0, 0.0, 0.0)
            ops.uniaxialMaterial("Elastic", top, _STIFF * bending / wall["height"])
            below = tops[wall["on"], wall["copy"], storey - 1] if storey > 1 else ground
            ops.element("zeroLength", foot, below, foot, "-mat", foot, top, "-dir", slide, rock)
            # Local z lies in the wall's plane, so Iy bends in it. Above its own height the wall is rigid.
            in_plane, rigid = (float(along_x), float(not along_x), 0.0), floor - bottom - wall["height"]
            ops.geomTransf("Linear", top, *in_plane, "-jntOffset", 0.0, 0.0, 0.0, 0.0, 0.0, -rigid)
            section = (1.0, 1.0, 1.0, _SOFT * bending, bending, _SOFT * bending)  # A, E, G, J, Iy, Iz
            ops.element("elasticBeamColumn", top, foot, top, *section, top)
            springs.append((foot, wall["slip"][-1]))
        return springs

    def _load(self, sense, axis, pattern, eccentricity):
        forces = np.array([storey["weight"] for storey in self.storeys])
        forces = forces * (self.levels[1:] if pattern == "triangular" else np.ones(len(forces)))
        ops.pattern("Plain", 1, 1)
        for floor, (force, storey) in enumerate(zip(sense * forces / forces.sum(), self.storeys, strict=True), 1):
            if axis == 0:
                ops.load(floor, force, 0.0, 0.0, 0.0, 0.0, -force * eccentricity * storey["plan_y"])
            else:
                ops.load(floor, 0.0, force, 0.0, 0.0, 0.0, force * eccentricity * storey["plan_x"])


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


def comparisons(result):
    """Every curve of an assessment's capacity table. Our analysis sets only the step, and which floor is driven.

    A driven roof cannot pass a snap-back. There, the floor over the storey that fails is driven instead.
    """
    house, found = result.house, []
    model, storeys = OpenSeesHouse(house, result.backbones), len(house.storeys)
    ultimate = result.backbones.query("point == 'ultimate'")["displacement_mm"].to_numpy()
    for case in result.cases:
        used = case.performance.end_displacement / ultimate
        driven = storeys if case.roof[-1] > case.roof[-2] else int(house.walls["storey"][used.argmax()])
        for sense in "+-":
            load = (sense + case.load.direction, case.load.pattern, case.load.eccentricity)
            rows = result.capacity[(result.capacity["case"] == case.name) & (result.capacity["direction"] == load[0])]
            ours = rows[["roof_displacement_mm", "base_shear_kN"]].to_numpy().T
            found.append(Comparison(load, ours, partial(model.push, *load, driven, ours[0][-1] * driven / storeys)))
    return found
