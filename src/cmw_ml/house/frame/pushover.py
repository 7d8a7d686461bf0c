"""One pushover: its capacity curve, and the state of the walls and links where it ends."""

from dataclasses import dataclass

import numpy as np

from cmw_ml.house.frame.springs import GAUGES, Springs
from cmw_ml.house.frame.structure import Load
from cmw_ml.messages.language import tr_later
from cmw_ml.quantities import Floats, Mask

WALL_SPENT = tr_later("a wall reached its ultimate drift")
SHEAR_FELL = tr_later("the base shear fell to 80 % of its peak")
NOT_CONVERGED = tr_later("did not converge")
_REACHED = 1 - 1e-6


@dataclass(frozen=True, eq=False)
class Gauge:
    """A quantity's last, least and greatest value, for each wall or link."""

    last: Floats
    least: Floats
    greatest: Floats

    @property
    def largest(self) -> Floats:
        """The largest magnitude on the way."""
        return np.maximum(self.greatest, -self.least)


@dataclass(frozen=True, eq=False)
class Pushover:
    """`roof` and `base_shear` are magnitudes, with a row for each event from rest.

    `roof` never goes back: where the house snaps back, its curve drops straight down, as under a stiff jack.
    `first_crack` is its value when a wall first cracks in shear or rocks, and `first_tie_yield` when a tie column
    first yields, if one does. `gauges` has `GAUGES` and `link`. The flags are for each wall, and each link.
    """

    roof: Floats
    base_shear: Floats
    first_crack: float
    end: str
    gauges: dict[str, Gauge]
    cracked: Mask
    past_peak: Mask
    rocked: Mask
    link_yielded: Mask
    first_tie_yield: float = np.inf

    @property
    def converged(self) -> bool:
        return self.end != NOT_CONVERGED


def push(springs: Springs, load: Load, stop: float = np.inf, measured: bool = True) -> Pushover:
    """Until a wall reaches its ultimate drift, the base shear falls to 80 % of its peak, or the roof gets to `stop`.

    Unless it is `measured`, it has only the gauge `displacement`, and is quicker.
    """
    from cmw_ml.house.frame import kernel  # Numba is slow to load.

    ends = {kernel.FAILED: NOT_CONVERGED, kernel.WALL_SPENT: WALL_SPENT, kernel.SHEAR_FELL: SHEAR_FELL}
    structure, laws, walls = springs.structure, springs.laws, springs.walls
    factors, state = kernel.at_rest(laws, springs.pattern)
    pattern = np.ascontiguousarray(np.array([structure.forces(load), structure.roof(load)])[:, springs.unknowns])
    readings = np.zeros((3, len(springs.gauges.start) - 1 if measured else walls))
    curve = np.zeros((kernel.most_events(laws), 2))
    yielded_at = np.zeros(laws.hinges, dtype=np.int64)
    events, end = kernel.follow(
        factors, springs.rows, laws, state, pattern, springs.gauges, readings, curve, float(stop), yielded_at
    )
    furthest = np.maximum.accumulate(curve[:events, 0])
    roof_at_yield = np.where(yielded_at > 0, furthest[yielded_at], np.inf)
    parts = np.split(readings, walls * np.arange(1, len(GAUGES) + 1), axis=1)
    yielded = {name: state.has_yielded[springs.places[name]] for name in ("shear", "left", "right", "head", "link")}
    return Pushover(
        *_without_snap_back(*curve[:events].T),
        first_crack=float(min(roof_at_yield.min(), furthest[-1])),
        end=ends.get(end, ""),
        gauges={name: Gauge(*part) for name, part in zip((*GAUGES, "link"), parts, strict=True)},
        cracked=yielded["shear"],
        past_peak=state.reach[:walls] >= _REACHED * laws.corners[:walls, 1],
        rocked=yielded["left"] | yielded["right"] | (yielded["head"] if structure.is_held else False),
        link_yielded=yielded["link"],
        first_tie_yield=float(roof_at_yield[springs.tie_columns].min(initial=np.inf)),
    )


def _without_snap_back(roof: Floats, base_shear: Floats) -> tuple[Floats, Floats]:
    """Where the roof comes forward again past its furthest point, that crossing becomes a row of its own."""
    furthest = np.maximum.accumulate(roof)
    crossing = np.flatnonzero((roof[:-1] < furthest[:-1]) & (roof[1:] > furthest[:-1]))
    share = (furthest[crossing] - roof[crossing]) / (roof[crossing + 1] - roof[crossing])
    between = base_shear[crossing] + share * (base_shear[crossing + 1] - base_shear[crossing])
    return np.insert(furthest, crossing + 1, furthest[crossing]), np.insert(base_shear, crossing + 1, between)
