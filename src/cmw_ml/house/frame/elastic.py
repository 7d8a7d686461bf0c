"""The elastic analysis under static forces, which the code checks rest on."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse.linalg import splu

from cmw_ml.errors import InputError
from cmw_ml.house.codes import PERU
from cmw_ml.house.columns import DIRECTIONS, column, from_the_top
from cmw_ml.house.frame.irregularity import Irregularity, Response, find_irregularities, severe_reduction
from cmw_ml.house.frame.links import BEAM
from cmw_ml.house.frame.structure import RIGID, Load, Structure, eccentricities, floor_forces, scaled
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.house.wall.backbone import Backbones
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats, Mask

PERU_HEIGHT_OVER_PERIOD = 60_000  # mm/s; E.030, second-hand
SEVERE_OVER_MODERATE = 2
_EQUILIBRIUM = 1e-6
_ONE_LINE = 500  # mm. Parallel walls this close count as one line.


@dataclass(frozen=True, eq=False)
class Elastic:
    """The demands of the design earthquake, which for Peru is the moderate one, with no load factor.

    `shear` (kN) and `moment` (kN·m) are magnitudes for one wall of each row. `given` marks those whose shear is the
    user's own. `acceleration` is the spectrum's ordinate in g, and `reduction` what divides it.
    `drift` is the storey's at each wall, as a fraction. `irregularities` are the tests of Peru's code.
    """

    acceleration: float
    reduction: float
    storey_shear: Floats
    shear: Floats
    moment: Floats
    given: Mask
    assumptions: tuple[Assumption, ...]
    link_force: Floats | float = np.nan
    drift: Floats | float = np.nan
    irregularities: tuple[Irregularity, ...] = ()

    @property
    def base_shear(self) -> float:
        return float(self.storey_shear[0])


def elastic_forces(structure: Structure, loads: Sequence[Load], junctions: bool = False) -> tuple[Floats, ...]:
    """Under a base shear of 1, with a row for each load: each wall's shear, the moment at its foot and at its top in m,
    each link's force, and the storey drift at each wall. Walls are uncracked, and their feet do not lift.
    """
    return _solve(structure, loads, junctions)[1]


def _solve(structure: Structure, loads: Sequence[Load], junctions: bool) -> tuple[Floats, tuple[Floats, ...]]:
    """Return the unknowns, with a column for each load, and what `elastic_forces` returns."""
    links = structure.links
    is_beam = (links["kind"] == BEAM).to_numpy()
    linking = np.where(is_beam, links["stiffness"], RIGID * structure.axial_stiffness[links["first"]] * junctions)
    shear = 1 / (structure.shear_flexibility + structure.fixed_flexibility)
    walls = (structure.shearing, shear), (structure.bending, structure.bending_stiffness)
    springs = [*walls, (structure.stretching, structure.axial_stiffness)]
    stiffness = sum(rows.T @ scaled(rows, structure.count * each) for rows, each in springs)
    stiffness += structure.linking.T @ scaled(structure.linking, linking)

    turns = structure.turn[:0] if structure.is_held else structure.turn
    free = np.concatenate([structure.rise, turns, structure.floor_unknowns])
    forces = np.array([structure.forces(load) for load in loads]).T
    unknowns = np.zeros_like(forces)
    with contextlib.suppress(RuntimeError):
        unknowns[free] = splu(stiffness[free][:, free].tocsc()).solve(forces[free])
    if not np.abs(stiffness @ unknowns - forces)[free].max() < _EQUILIBRIUM:
        raise InputError(tr("The walls cannot hold the floors in place. Check what the upper walls stand on."))

    shears, middles = ((rows @ unknowns).T * each for rows, each in walls)
    foot = (middles + shears * structure.height / 2) / 1000
    top = (middles - shears * structure.height / 2) / 1000
    link_forces = (structure.linking @ unknowns).T * linking
    drifts = (structure.drift @ unknowns).T / structure.storey_height
    return unknowns, (shears, foot, top, link_forces, drifts)


def _responses(structure: Structure, base_shear: float, unknowns: Floats, shears: Floats) -> list[Response]:
    """Return the response along X and along Y. The first load of each has no accidental eccentricity."""
    house = structure.house
    storey_shear = base_shear * from_the_top(floor_forces(house))
    responses = []
    for direction, across, moved, own_shears in zip(
        DIRECTIONS, DIRECTIONS[::-1], np.hsplit(base_shear * unknowns, 2), np.split(base_shear * shears, 2), strict=True
    ):
        centres = column(house.storeys, f"{across.lower()}_mass")
        at_centres = structure.drift_at(direction, centres) @ moved[:, 0]
        at_edges = np.array([structure.drift_at(direction, edge) @ moved for edge in structure.edges(across)])
        responses.append(Response(direction, storey_shear, own_shears[0], at_centres, at_edges.transpose(2, 0, 1)))
    return responses


def analyse_elastic(structure: Structure) -> Elastic:
    """The worst of both directions and of each eccentricity, wall by wall. The user's own Ve and Me prevail.

    It has the beams but not the junctions, as the worked example of Peru's code does. That is on the safe side for α.
    """
    house = structure.house
    loads = [Load(direction, eccentricity=share) for direction in DIRECTIONS for share in eccentricities(house)]
    unknowns, forces = _solve(structure, loads, junctions=False)
    acceleration = _acceleration(house)
    unreduced = acceleration * house.weights.sum()
    irregularities: tuple[Irregularity, ...] = ()
    if house.settings.code == PERU:
        irregularities = find_irregularities(structure, _responses(structure, unreduced, unknowns, forces[0]))
    reduction, assumptions = _reduction(house, acceleration, irregularities)
    storey_shear = acceleration / reduction * house.weights.sum() * from_the_top(floor_forces(house))
    other = house.spectrum.other_direction
    shear, foot, top, links, drift = (storey_shear[0] * _worst(each, other) for each in forces)
    moment = np.maximum(foot, top) if house.is_frame else foot
    if other:
        text = tr("Each direction's elastic forces act with {share:g} % of the other's.", share=100 * other)
        assumptions.append(Assumption(text, "S"))
    drift = np.where(house.rigid_floors[structure.storey], drift, np.nan)
    if (light := house.light_floors[structure.storey]).any():
        by_area = storey_shear[structure.storey] * _tributary_shares(structure)
        moment = np.where(light, by_area * np.fmax(moment / shear, structure.height / 1000), moment)
        shear = np.where(light, by_area, shear)
        text = tr(
            "Under a light floor, the walls of each direction share the storey's shear by their tributary areas. "
            "Without those, each line of walls takes the plan up to halfway to the next line."
        )
        assumptions.append(Assumption(text))

    own_shear, own_moment = (np.abs(column(house.walls, name)) for name in ("shear_demand", "moment_demand"))
    given = ~np.isnan(own_shear)
    if given.any():
        text = tr("Ve is your own for {given} of {walls} walls.", given=given.sum(), walls=len(given))
        assumptions.append(Assumption(text, ""))
    if (given & np.isnan(own_moment)).any():
        assumptions.append(Assumption(tr("Where you gave Ve and no Me, the ratio Me/Ve is that of our analysis.")))
    moment = np.where(np.isnan(own_moment), np.where(given, own_shear / shear, 1) * moment, own_moment)
    shear = np.where(given, own_shear, shear)
    return Elastic(
        acceleration, reduction, storey_shear, shear, moment, given, tuple(assumptions), links, drift, irregularities
    )


def _worst(by_load: Floats, other: float) -> Floats:
    """From the loads along X and then along Y: either direction, with a share of the `other`."""
    along_x, along_y = (np.abs(half).max(axis=0) for half in np.split(by_load, 2))
    return np.maximum(along_x + other * along_y, along_y + other * along_x)


def _tributary_shares(structure: Structure) -> Floats:
    """Each wall's share of its storey's shear along it, where the floor is no diaphragm."""
    house, lines, shares = structure.house, structure.lines, np.zeros(len(structure.count))
    areas, section = column(house.walls, "tributary_area"), lines.half * lines.thickness
    for rows in pd.Series(shares).groupby([structure.storey, lines.along_x]).indices.values():
        size, count = areas[rows], structure.count[rows]
        if not (size > 0).all():
            size = section[rows]
            if house.has_positions:
                storey = np.flatnonzero(structure.storey == structure.storey[rows[0]])
                x, y = lines.point(storey, np.array([[-1], [1]]) * lines.half[storey])
                size = _by_lines(lines.across[rows], size * count, y if lines.along_x[rows[0]] else x) / count
        shares[rows] = size / (size @ count)
    return shares


def _by_lines(across: Floats, sections: Floats, plan: Floats) -> Floats:
    """The width of plan that each wall takes. The walls of one line share that line's width by their sections."""
    places = np.unique(across)
    starts = places[np.diff(places, prepend=-np.inf) > _ONE_LINE]
    line = np.searchsorted(starts, across, side="right") - 1
    widths = np.diff([plan.min(), *(starts[1:] + starts[:-1]) / 2, plan.max()])
    return widths[line] * sections / np.bincount(line, sections)[line]


def _period(house: House) -> float:
    return house.levels[-1] / PERU_HEIGHT_OVER_PERIOD if house.settings.code == PERU else 0.0


def _acceleration(house: House) -> float:
    """Return the spectrum's ordinate for the static forces, in g."""
    period = _period(house)
    return float(house.spectrum.largest_between(period, max(period, house.spectrum.t_c)))


def _reduction(house: House, acceleration: float, found: Sequence[Irregularity]) -> tuple[float, list[Assumption]]:
    """Return what divides the spectrum's ordinate, and the words for the base shear."""
    settings = house.settings
    if settings.code == PERU:
        severe = severe_reduction(house, found)
        text = tr(
            "The severe earthquake is V = Sa·W/R, with Sa = {sa:.3f} g, R = {r:g} and T = height / 60 = {period:.2f} s "
            "(E.030). Ve and Me are those of the moderate earthquake, which is half of it.",
            sa=acceleration,
            r=severe,
            period=_period(house),
        )
        return SEVERE_OVER_MODERATE * severe, [Assumption(text, "S")]
    reduction = settings.reduction_factor or 1.0
    text = tr(
        "The static base shear is V = Sa·W/R, with Sa = {sa:.3f} g, the top of the spectrum, and R = {r:g}.",
        sa=acceleration,
        r=reduction,
    )
    return reduction, [Assumption(text)]


def storey_table(house: House, backbones: Backbones, elastic: Elastic) -> pd.DataFrame:
    """Each storey's force and shear, and its centres. The centre of stiffness weighs each wall by its own K0."""
    walls = house.walls
    storey = walls["storey"].to_numpy(dtype=int) - 1
    stiffness = backbones.stiffness * column(walls, "count", 1)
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
    strength = backbones.force[:, 1] * column(walls, "count", 1)
    for direction in DIRECTIONS:
        table[f"strength_{direction.lower()}_kN"] = np.bincount(
            storey, np.nan_to_num(strength) * (walls["direction"] == direction)
        )
    return table
