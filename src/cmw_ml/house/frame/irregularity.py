"""The irregularities of Peru's E.030 (2018), which lower R. The rules are second-hand: see docs/house_checks.md."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cmw_ml.formulas.codes import CODES
from cmw_ml.house.codes import PERU, PERU_SEVERE_R
from cmw_ml.house.columns import DIRECTIONS, column, is_confined, is_system, wall_names
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.model import House
from cmw_ml.house.wall.section import concrete_shear_strength
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import CONCRETE

DRIFT_LIMIT = 0.005
_REGULAR_DRIFT = 0.75  # Of R, times the elastic drift.
_IRREGULAR_DRIFT = 0.85
_OFFSET = 0.25  # Of a wall's length or thickness.
_ON_THE_LIMIT = 1 + 1e-9


@dataclass(frozen=True)
class Kind:
    """A kind of irregularity, with its factor on R: Ip if it is `in_plan`, and otherwise Ia."""

    name: str
    factor: float
    extreme_factor: float = math.nan
    in_plan: bool = False


SOFT = Kind(tr_later("Regularity: soft storey"), 0.75, 0.5)
WEAK = Kind(tr_later("Regularity: weak storey"), 0.75, 0.5)
WEIGHT = Kind(tr_later("Regularity: weight"), 0.9)
SIZE = Kind(tr_later("Regularity: size"), 0.9)
DISCONTINUITY = Kind(tr_later("Regularity: discontinuous walls"), 0.8, 0.6)
TORSION = Kind(tr_later("Regularity: torsion"), 0.75, 0.6, in_plan=True)
CORNERS = Kind(tr_later("Regularity: re-entrant corners"), 0.9, in_plan=True)
OPENINGS = Kind(tr_later("Regularity: openings in the slab"), 0.85, in_plan=True)


@dataclass(frozen=True)
class Irregularity:
    """One test for an irregularity, which exists where the `demand` exceeds the `capacity`.

    Attributes:
        workings: The numbers behind it.
        lacks: Why the test cannot show that the house is regular, if it cannot.
        is_stated: Whether the user says that it exists, for one that the walls cannot show.
    """

    kind: Kind
    storey: int | None = None
    direction: str = ""
    demand: float = math.nan
    capacity: float = math.nan
    workings: str = ""
    lacks: str = ""
    is_extreme: bool = False
    is_stated: bool | None = None

    @property
    def exists(self) -> bool:
        """Whether it was found or stated."""
        return bool(self.is_stated or self.demand > _ON_THE_LIMIT * self.capacity)

    @property
    def factor(self) -> float:
        """What it multiplies R by."""
        if not self.exists:
            return 1.0
        return self.kind.extreme_factor if self.is_extreme else self.kind.factor


@dataclass(frozen=True, eq=False)
class Response:
    """The elastic response along one direction, under the severe earthquake with R = 1.

    Attributes:
        storey_shear: In kN.
        wall_shear: Of one wall of each row, in kN, with no accidental eccentricity.
        centre_drift: Of each storey at its centre of mass, in mm, with no accidental eccentricity.
        edge_drifts: For each eccentricity, each of the two edges and each storey, in mm.
    """

    direction: str
    storey_shear: Floats
    wall_shear: Floats
    centre_drift: Floats
    edge_drifts: Floats


def find_irregularities(structure: Structure, responses: Sequence[Response]) -> tuple[Irregularity, ...]:
    """Return every test for an irregularity, whether it finds one or not."""
    house = structure.house
    found = [
        *(each for response in responses for each in _soft_storeys(house, response)),
        *_weak_storeys(house),
        *_weights(house),
        *_sizes(structure),
        *(each for response in responses for each in _discontinuities(structure, response)),
        _stated(house, CORNERS, "reentrant_corners"),
        _stated(house, OPENINGS, "slab_openings"),
    ]
    share = drift_share(house, found)
    found += [each for response in responses for each in _torsion(house, response, share)]
    return tuple(found)


def lowest_factors(found: Sequence[Irregularity]) -> tuple[float, float]:
    """Return Ia and Ip."""
    in_height = min((each.factor for each in found if not each.kind.in_plan), default=1.0)
    in_plan = min((each.factor for each in found if each.kind.in_plan), default=1.0)
    return in_height, in_plan


def severe_reduction(house: House, found: Sequence[Irregularity]) -> float:
    """Return R = 3·Ia·Ip, or the user's own if that is lower."""
    allowed = round(PERU_SEVERE_R * math.prod(lowest_factors(found)), 9)
    return min(house.settings.reduction_factor or PERU_SEVERE_R, allowed)


def drift_share(house: House, found: Sequence[Irregularity]) -> float:
    """Return the share of R that multiplies the elastic drift. A lower R of the user's own implies an irregularity."""
    settings = house.settings
    has_lower_r = (settings.reduction_factor or PERU_SEVERE_R) < PERU_SEVERE_R
    is_stated = settings.regularity == "irregular" or (settings.regularity != "regular" and has_lower_r)
    return _IRREGULAR_DRIFT if is_stated or any(each.exists for each in found) else _REGULAR_DRIFT


def peru_strengths(house: House, alpha: Floats) -> Floats:
    """Return Vm of each confined wall and Vc of each concrete one, in kN. Any other wall has NaN."""
    walls = house.walls
    inputs: dict = {name: column(walls, name) for name in ("tau_m0", "length", "thickness", "axial_load", "h_over_l")}
    inputs |= {"alpha_e070": alpha, "calcium_silicate": house.settings.unit_material == "calcium_silicate"}
    return np.where(is_confined(walls), CODES[PERU](inputs), concrete_shear_strength(walls))


def _walls_of(house: House, level: int, direction: str) -> Mask:
    return ((house.walls["storey"] == level + 1) & (house.walls["direction"] == direction)).to_numpy()


def _light_floor(house: House, *levels: int) -> str:
    """Return why the drifts of these storeys are not known, or an empty text if all have rigid floors."""
    are_rigid = house.rigid_floors[list(levels)].all()
    return "" if are_rigid else tr("The analysis gives no drift under a light floor.")


def _no_positions() -> str:
    return tr("The walls have no positions.")


def _soft_storeys(house: House, response: Response) -> Iterator[Irregularity]:
    """Compare each storey's stiffness with that of the storey above, and with the mean of the three above."""
    drift = np.abs(response.centre_drift)
    stiffness = response.storey_shear / drift

    def shown(level: int) -> str:
        return f"K{level + 1} = {response.storey_shear[level]:.5g} kN / {drift[level]:.4g} mm"

    for level in range(len(stiffness) - 1):
        above = stiffness[level + 1 : level + 4]
        tests = [(stiffness[level] / above[0], 0.7, 0.6)]  # The ratio, its limit, and its extreme limit.
        if len(above) == 3:
            tests.append((stiffness[level] / above.mean(), 0.8, 0.7))
        ratio, limit, _ = min(tests, key=lambda test: test[0] / test[1])
        rule = tr("K is at least 70 % of that of the storey above, and 80 % of the mean of the three above.")
        compared = range(level, level + (4 if len(above) == 3 else 2))
        workings = f"{rule} {', '.join(map(shown, compared))}."
        is_extreme = any(value < extreme for value, _, extreme in tests)
        lacks = _light_floor(house, *compared)
        yield Irregularity(SOFT, level + 1, response.direction, limit, ratio, workings, lacks, is_extreme)


def _weak_storeys(house: House) -> Iterator[Irregularity]:
    """Compare each storey's ΣVm with that above. With their own α, upper storeys always seem stronger."""
    walls = house.walls
    counts = is_confined(walls) | is_system(walls, CONCRETE)
    strengths = np.where(counts, peru_strengths(house, np.ones(len(walls))) * column(walls, "count", 1), 0)
    for direction in DIRECTIONS:
        sums = [strengths[_walls_of(house, level, direction)].sum() for level in range(len(house.storeys))]
        for level, (own, above) in enumerate(pairwise(sums)):
            if math.isnan(own + above) or above <= 0:
                lacks = tr("The code's strength of a storey is not known.")
                yield Irregularity(WEAK, level + 1, direction, lacks=lacks)
                continue
            rule = tr("ΣVm, with α = 1, is at least 80 % of that of the storey above.")
            workings = f"{rule} {own:.5g} kN / {above:.5g} kN."
            yield Irregularity(WEAK, level + 1, direction, 0.8, own / above, workings, is_extreme=own < 0.65 * above)


def _weights(house: House) -> Iterator[Irregularity]:
    """Compare each storey's weight with that above. The roof does not count."""
    for level in range(len(house.storeys) - 2):
        pair = house.weights[level : level + 2]
        rule = tr("Of this storey and the one above, the heavier weighs at most 1.5 times the other.")
        workings = f"{rule} {pair[0]:.5g} kN; {pair[1]:.5g} kN."
        yield Irregularity(WEIGHT, level + 1, "", pair.max() / pair.min(), 1.5, workings)


def _sizes(structure: Structure) -> Iterator[Irregularity]:
    """Compare the extent of each storey's walls with that above. The roof does not count."""
    house = structure.house
    for direction in DIRECTIONS:
        low, high = structure.edges(direction)
        for level in range(len(house.storeys) - 2):
            if not house.has_positions:
                yield Irregularity(SIZE, level + 1, direction, lacks=_no_positions())
                continue
            pair = (high - low)[level : level + 2] / 1000
            rule = tr("Of this storey and the one above, the walls of the larger extend at most 1.3 times as far.")
            workings = f"{rule} {pair[0]:.2f} m; {pair[1]:.2f} m."
            yield Irregularity(SIZE, level + 1, direction, pair.max() / pair.min(), 1.3, workings)


def _discontinuities(structure: Structure, response: Response) -> Iterator[Irregularity]:
    """Find the walls that are offset from those below, and their shares of the storey's shear."""
    house = structure.house
    for level in range(1, len(house.storeys)):
        if not house.has_positions:
            yield Irregularity(DISCONTINUITY, level + 1, response.direction, lacks=_no_positions())
            continue
        is_offset = _walls_of(house, level, response.direction) & _is_offset(structure, level)
        shares = np.abs(response.wall_shear) / response.storey_shear[level] * is_offset
        together = float((shares * structure.count)[shares > 0.1].sum())
        workings = tr(
            "A wall that is offset from those below by over 25 % of its size carries at most 10 % of the shear."
        )
        if is_offset.any():
            workings += " " + tr(
                "Offset: {walls}. Those with over 10 % carry {share:.0f} % together.",
                walls=wall_names(house.walls, is_offset),
                share=100 * together,
            )
        yield Irregularity(
            DISCONTINUITY, level + 1, response.direction, shares.max(), 0.1, workings, "", together > 0.25
        )


def _is_offset(structure: Structure, level: int) -> Mask:
    """Return the walls that the storey under `level` does not hold along three quarters of their length.

    A wall that is flush with a face of a thicker one is not offset from it.
    """
    lines = structure.lines
    upper = np.arange(len(lines.half))[:, None]
    lower = np.flatnonzero(structure.storey == level - 1)
    slack = np.abs(lines.thickness[upper] - lines.thickness[lower]) / 2
    sideways = np.abs(lines.across[upper] - lines.across[lower]) - slack
    held = lines.overlap(upper, lower) * (sideways <= _OFFSET * lines.thickness[upper])
    return held.sum(axis=1) * _ON_THE_LIMIT < (1 - _OFFSET) * 2 * lines.half


def _torsion(house: House, response: Response, share: float) -> Iterator[Irregularity]:
    """Compare the drift of each storey's worse edge with the mean of both. It counts only where that drift is large."""
    heights = column(house.storeys, "height")
    for level in range(len(house.storeys)):
        if not house.has_positions:
            yield Irregularity(TORSION, level + 1, response.direction, lacks=_no_positions())
            continue
        edges = share * response.edge_drifts[:, :, level] / heights[level]
        largest = np.abs(edges).max(axis=1)
        ratios = largest / np.abs(edges.mean(axis=1))
        counts = largest > DRIFT_LIMIT / 2
        worst = int(np.argmax(ratios * counts if counts.any() else largest))
        workings = tr(
            "The drift at one edge is at most 1.3 times the mean of both, or at most half of its limit. The edges "
            "drift {first:.4f} % and {second:.4f} %, so the first ratio is {ratio:.2f}.",
            first=100 * edges[worst, 0],
            second=100 * edges[worst, 1],
            ratio=ratios[worst],
        )
        if counts.any():
            demand = ratios[worst]
            capacity = 1.3
        else:  # The drifts are too small for the ratio to count.
            demand = largest[worst] / DRIFT_LIMIT
            capacity = 0.5
        is_extreme = bool(counts.any() and ratios[worst] > 1.5)
        lacks = _light_floor(house, level)
        yield Irregularity(TORSION, level + 1, response.direction, demand, capacity, workings, lacks, is_extreme)


def _stated(house: House, kind: Kind, setting: str) -> Irregularity:
    """Return an irregularity that cannot be found from the walls."""
    answer = getattr(house.settings, setting)
    if answer == "not_stated" and house.settings.regularity != "regular":
        return Irregularity(kind, lacks=tr("The walls do not show it. State it with the setting {name}.", name=setting))
    return Irregularity(kind, workings=tr("As you state."), is_stated=answer == "present")
