"""What the pushovers say of the house as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmw_ml.house.columns import DIRECTIONS, wall_name
from cmw_ml.house.frame.pushover import Pushover
from cmw_ml.house.frame.springs import Springs
from cmw_ml.house.performance.cases import STATES, Case, Performance, drift_ratios
from cmw_ml.house.wall.backbone import FLEXURE, SHEAR
from cmw_ml.messages.language import tr, tr_later

STATE_WORDS = dict(
    zip(
        STATES,
        (tr_later("uncracked"), tr_later("cracked"), tr_later("past its peak"), tr_later("beyond ultimate")),
        strict=True,
    )
)
_SENTENCES = {
    "uncracked": tr_later("Under the site's spectrum, no wall cracks."),
    "cracked": tr_later("Under the site's spectrum, walls crack, and the house stays short of its peak strength."),
    "past_peak": tr_later("Under the site's spectrum, the house passes its peak strength, but not its ultimate state."),
    "beyond_ultimate": tr_later("Under the site's spectrum, the house goes beyond its ultimate state."),
}
MECHANISMS = {
    SHEAR: tr_later("Shear governs: the weakest walls pass their shear strength."),
    FLEXURE: tr_later(
        "Flexure governs: tie columns yield, and the weakest walls rock before they reach their shear strength."
    ),
}
NO_RIGID_FLOOR = tr_later("The pushover needs a rigid floor, so there is no verdict.")
NO_VERDICT = tr_later("A pushover did not converge, so there is no verdict.")
_GOVERNING_SHARE, _DIGITS = 0.9, 5


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """What the pushovers say of the house.

    Attributes:
        state: The worst of all cases under the site's spectrum, from `STATES`.
        multiples: The least multiples of the spectrum at which the house cracks, peaks and reaches its ultimate state.
        case: The one that reaches its ultimate state first.
        storey: The weakest in that case, from 1.
        walls: The walls of that storey that are nearest their ultimate drift.
        mechanism: How the first of them fails: `shear` or `flexure`.
        strengths: The least peak base shear of the cases along X, and along Y, over the house's weight.
        applies: False if no floor is known to be rigid. The other values then describe a model that does not hold.
    """

    state: str
    multiples: tuple[float, ...]
    case: Case
    storey: int
    walls: tuple[str, ...]
    mechanism: str = ""
    strengths: tuple[float, ...] = ()
    applies: bool = True

    @property
    def direction(self) -> str:
        return self.case.load.direction

    @property
    def sentences(self) -> tuple[str, ...]:
        if not self.applies:
            return (tr(NO_RIGID_FLOOR),)
        cracking, peak, ultimate = self.multiples
        return (
            tr(_SENTENCES[self.state]),
            tr(
                "The first wall cracks at {cracking:.2f} times the spectrum, the peak comes at {peak:.2f}, and the "
                "ultimate state at {ultimate:.2f}.",
                cracking=cracking,
                peak=peak,
                ultimate=ultimate,
            ),
            tr(
                "The weakest is storey {storey}, along {direction}. Walls that govern: {walls}.",
                storey=self.storey,
                direction=self.direction,
                walls=", ".join(self.walls[:8]) + (", …" if len(self.walls) > 8 else ""),
            ),
            *self.about_strength,
        )

    @property
    def about_strength(self) -> tuple[str, ...]:
        """The sentences on the mechanism and on the strength."""
        if not self.mechanism:
            return ()
        x, y = self.strengths
        strength = tr("The strength is {x:.2f} of the weight along X, and {y:.2f} along Y.", x=x, y=y)
        return tr(MECHANISMS[self.mechanism]), strength

    def __repr__(self) -> str:
        return "\n".join(self.sentences)


def analysed(cases: Sequence[Case]) -> list[tuple[Case, Performance]]:
    """The cases that converged."""
    return [(case, case.performance) for case in cases if case.performance is not None]


def governing(cases: Sequence[Case]) -> tuple[Case, Performance]:
    """The case whose ultimate state comes at the least multiple. Of equal ones, the first."""
    return min(analysed(cases), key=lambda pair: round(pair[1].multiples[-1], _DIGITS))


def mechanisms(curve: Pushover) -> np.ndarray:
    """For each wall. Flexure governs one that rocks and stays short of its shear strength."""
    return np.where(curve.rocked & ~curve.past_peak, FLEXURE, SHEAR)


def mechanism_of(springs: Springs, curve: Pushover) -> str:
    """That of the walls nearest their ultimate drift. If they differ it is shear, which is the more brittle."""
    used = np.round(drift_ratios(springs, curve), _DIGITS)
    return SHEAR if SHEAR in mechanisms(curve)[used == used.max()] else FLEXURE


def judge(springs: Springs, cases: Sequence[Case]) -> Verdict | None:
    """None if any case did not converge."""
    points = [point for _, point in analysed(cases)]
    if len(points) < len(cases):
        return None
    case, point = governing(cases)
    house, walls = springs.structure.house, springs.structure.house.walls
    ends = [  # In a symmetric plan, several cases govern alike.
        drift_ratios(springs, twin.at_end)
        for other, twin in analysed(cases)
        if other.load.direction == case.load.direction and np.isclose(twin.multiples[-1], point.multiples[-1], 1e-5)
    ]
    used = np.round(np.max(ends, axis=0), _DIGITS)
    storey = int(walls["storey"][used == used.max()].min())
    near = walls.assign(used=used)[(used >= _GOVERNING_SHARE * used.max()) & (walls["storey"] == storey)]
    near = near.sort_values(["used", "specimen"], ascending=[False, True])
    return Verdict(
        state=max((point.state for point in points), key=STATES.index),
        multiples=tuple(np.min([point.multiples for point in points], axis=0).tolist()),
        case=case,
        storey=storey,
        walls=tuple(map(wall_name, near[["specimen"]].to_dict("records"))),
        applies=not (house.light_floors | house.doubtful_floors).all(),
        mechanism=mechanism_of(springs, point.at_end),
        strengths=tuple(
            float(min(each.base_shear.max() for each in cases if each.load.direction == along) / house.weights.sum())
            for along in DIRECTIONS
        ),
    )
