"""The elastic analysis under static forces, which the code checks rest on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.house.columns import DIRECTIONS, column, from_the_top
from cmw_ml.house.frame.structure import Load, Structure, eccentricities, floor_forces
from cmw_ml.house.model import House
from cmw_ml.house.settings import PERU, PERU_SEVERE_R, Assumption
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats, Mask

PERU_HEIGHT_OVER_PERIOD = 60_000  # mm/s; E.030, second-hand


@dataclass(frozen=True, eq=False)
class Elastic:
    """The demands of the design earthquake, which for Peru is the moderate one, with no load factor.

    `shear` (kN) and `moment` (kN·m) are magnitudes for one wall of each row. `given` marks those whose shear is the
    user's own. `acceleration` is the spectrum's ordinate in g, and `reduction` what divides it.
    """

    acceleration: float
    reduction: float
    storey_shear: Floats
    shear: Floats
    moment: Floats
    given: Mask
    assumptions: tuple[Assumption, ...]

    @property
    def base_shear(self) -> float:
        return float(self.storey_shear[0])


def elastic_shears(structure: Structure, load: Load) -> Floats:
    """Each wall's shear, with its sign, under a base shear of 1."""
    springs = structure.lay_out(1 / structure.backbones.shearing)
    motion = structure.spring_motion(springs)
    unknowns = np.linalg.solve(structure.stiffness(springs, motion), structure.forces(load))
    return (springs * (motion @ unknowns))[structure.places]


def analyse_elastic(structure: Structure) -> Elastic:
    """The worst of both directions and of each eccentricity, wall by wall. The user's own Ve and Me prevail."""
    house = structure.house
    acceleration, reduction, assumptions = _action(house)
    storey_shear = acceleration / reduction * house.weights.sum() * from_the_top(floor_forces(house))
    loads = [Load(direction, eccentricity=share) for direction in DIRECTIONS for share in eccentricities(house)]
    cases = [storey_shear[0] * elastic_shears(structure, load) for load in loads]
    shear, moment = np.abs(cases).max(axis=0), np.abs([structure.moments(case) for case in cases]).max(axis=0)

    own_shear, own_moment = (np.abs(column(house.walls, name)) for name in ("shear_demand", "moment_demand"))
    given = ~np.isnan(own_shear)
    if given.any():
        text = tr("Ve is your own for {given} of {walls} walls.", given=given.sum(), walls=len(given))
        assumptions.append(Assumption(text, ""))
    if (given & np.isnan(own_moment)).any():
        assumptions.append(Assumption(tr("Where you gave Ve and no Me, the ratio Me/Ve is that of our analysis.")))
    moment = np.where(np.isnan(own_moment), np.where(given, own_shear / shear, 1) * moment, own_moment)
    shear = np.where(given, own_shear, shear)
    return Elastic(acceleration, reduction, storey_shear, shear, moment, given, tuple(assumptions))


def _action(house: House) -> tuple[float, float, list[Assumption]]:
    """The spectrum's ordinate, what divides it, and the words for both."""
    settings, corner = house.settings, house.spectrum.t_c
    period = house.levels[-1] / PERU_HEIGHT_OVER_PERIOD if settings.code == PERU else 0.0
    acceleration = float(house.spectrum.largest_between(period, max(period, corner)))
    if settings.code == PERU:
        severe = settings.reduction_factor or PERU_SEVERE_R
        text = tr(
            "The severe earthquake is V = Sa·W/R, with Sa = {sa:.3f} g, R = {r:g} and T = height / 60 = {period:.2f} s "
            "(E.030). Ve and Me are those of the moderate earthquake, which is half of it.",
            sa=acceleration,
            r=severe,
            period=period,
        )
        return acceleration, 2 * severe, [Assumption(text, "S")]
    reduction = settings.reduction_factor or 1.0
    text = tr(
        "The static base shear is V = Sa·W/R, with Sa = {sa:.3f} g, the top of the spectrum, and R = {r:g}.",
        sa=acceleration,
        r=reduction,
    )
    return acceleration, reduction, [Assumption(text)]


def storey_table(structure: Structure, elastic: Elastic) -> pd.DataFrame:
    """Each storey's force and shear, and its centres. The centre of stiffness weighs each wall by its own K0."""
    house, walls = structure.house, structure.house.walls
    storey = walls["storey"].to_numpy(dtype=int) - 1
    stiffness = structure.backbones.stiffness * column(walls, "count", 1)
    table = pd.DataFrame({"storey": house.storeys["storey"].to_numpy()}).assign(
        height_mm=column(house.storeys, "height"),
        weight_kN=house.weights,
        force_kN=elastic.base_shear * floor_forces(house),
        storey_shear_kN=elastic.storey_shear,
    )
    for axis, resisting in (("x", "Y"), ("y", "X")):
        weight = stiffness * (walls["direction"] == resisting).to_numpy()
        table[f"{axis}_mass_mm"] = column(house.storeys, f"{axis}_mass")
        table[f"{axis}_stiffness_mm"] = np.bincount(storey, weight * column(walls, axis)) / np.bincount(storey, weight)
    strength = structure.backbones.force[:, 1] * column(walls, "count", 1)
    for direction in DIRECTIONS:
        table[f"strength_{direction.lower()}_kN"] = np.bincount(storey, strength * (walls["direction"] == direction))
    return table
