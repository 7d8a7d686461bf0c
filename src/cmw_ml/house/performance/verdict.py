"""What the pushovers say of the house as a whole."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cmw_ml.house.columns import DIRECTIONS, wall_name
from cmw_ml.house.frame.pushover import Pushover
from cmw_ml.house.frame.springs import Springs
from cmw_ml.house.performance.cases import (
    BY_DRIFT,
    BY_STRENGTH_LOSS,
    BY_STRENGTH_RATIO,
    STATES,
    Case,
    Performance,
    drift_ratios,
)
from cmw_ml.house.performance.scope import Scope
from cmw_ml.house.performance.spread import Spread, find_spread
from cmw_ml.house.wall.backbone import FLEXURE, SHEAR
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import listing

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
    "past_peak": tr_later(
        "Under the site's spectrum, the house is past its peak strength, but not at its ultimate state."
    ),
    "beyond_ultimate": tr_later("Under the site's spectrum, the house goes beyond its ultimate state."),
}
_ROCKS = tr_later(
    "Under the site's spectrum, walls crack, and tie columns yield so that walls rock. The house stays short of its "
    "peak strength."
)
MECHANISMS = {
    SHEAR: tr_later("Shear governs at the ultimate state: there, the weakest walls exceed their shear strength."),
    FLEXURE: tr_later(
        "Flexure governs at the ultimate state: there, tie columns yield, and the weakest walls rock before they reach "
        "their shear strength."
    ),
}
LIMIT_WORDS = {
    BY_DRIFT: tr_later("a wall's drift"),
    BY_STRENGTH_LOSS: tr_later("loss of strength"),
    BY_STRENGTH_RATIO: tr_later("the strength ratio"),
}
_LIMITS = {
    BY_DRIFT: tr_later("A wall's drift sets the ultimate state."),
    BY_STRENGTH_LOSS: tr_later("The ultimate state begins where the strength has fallen to 80 % of its peak."),
    BY_STRENGTH_RATIO: tr_later(
        "The ultimate state begins where the elastic demand is {limit:g} times the strength (qu). The walls could "
        "move further, but we count no more ductility than that limit, which is an assumption."
    ),
}
NO_VERDICT = tr_later("A pushover did not converge, so there is no verdict.")
_GOVERNING_SHARE = 0.9
_DIGITS = 5
_MOST_NAMED = 8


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
        applies: False if the pushover does not hold for this house. It is then not run, and the values are blank.
        scope: The storeys that it covers, or why it covers none.
        limited_by: What begins the ultimate state: `wall_drift`, `strength_loss` or `strength_ratio`.
        yield_multiple: The least multiple at which a tie column yields, or NaN if none does before the ultimate state.
        ends_outside_scope: Whether the pushover is ended by a wall of a storey that it does not cover.
        spread: The storeys that must yield together for the ultimate state to come so late, if there are several.
    """

    state: str
    multiples: tuple[float, ...]
    case: Case | None
    storey: int
    walls: tuple[str, ...]
    mechanism: str = ""
    strengths: tuple[float, ...] = ()
    applies: bool = True
    scope: Scope = field(default_factory=Scope)
    limited_by: str = ""
    yield_multiple: float = math.nan
    ends_outside_scope: bool = False
    spread: Spread | None = None

    @classmethod
    def withheld(cls, scope: Scope) -> "Verdict":
        """Return the verdict of a house to which the pushover does not apply."""
        return cls("", (math.nan,) * 3, None, 0, (), applies=False, scope=scope)

    @property
    def direction(self) -> str:
        """That of the case that reaches its ultimate state first."""
        return self.case.load.direction if self.case else ""

    @property
    def ties_yield(self) -> bool:
        """Whether a tie column yields under the site's spectrum."""
        return self.yield_multiple < 1

    @property
    def sentences(self) -> tuple[str, ...]:
        """The verdict in words. The first sentence gives the state."""
        if not self.applies:
            return (self.scope.obstacle,)
        state = _ROCKS if self.state == "cracked" and self.ties_yield else _SENTENCES[self.state]
        cracking, peak, ultimate = self.multiples
        named = ", ".join(self.walls[:_MOST_NAMED]) + (", …" if len(self.walls) > _MOST_NAMED else "")
        return (
            self.scope.heading(tr(state)),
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
                walls=named,
            ),
            *self.about_strength,
        )

    @property
    def about_strength(self) -> tuple[str, ...]:
        """The sentences on the limit that governs, the mechanism, the tie columns and the strength."""
        if not (self.mechanism and self.case and self.case.performance):
            return ()
        point = self.case.performance
        sentences = [tr(_LIMITS[self.limited_by], limit=round(point.strength_ratio * point.multiples[-1], 6))]
        if self.ends_outside_scope:
            sentences.append(
                tr(
                    "A wall under a light floor ends the pushover first, so the other storeys may take more than these "
                    "multiples."
                )
            )
        else:
            sentences.append(tr(MECHANISMS[self.mechanism]))
        if self.spread:
            sentences.append(
                tr(
                    "The margin relies on storeys {storeys} yielding together, which is fragile: weaker masonry in one "
                    "of them can raise the multiples. If the damage gathers in one storey, the ultimate state comes at "
                    "about {multiple:.2f} times the spectrum.",
                    storeys=listing(self.spread.storeys),
                    multiple=self.spread.multiple,
                )
            )
        if not math.isnan(self.yield_multiple):
            sentences.append(
                tr(
                    "Tie columns yield at {multiple:.2f} times the spectrum. Less steel can raise the multiples, as "
                    "walls then rock before they fail in shear.",
                    multiple=self.yield_multiple,
                )
            )
        x, y = self.strengths
        return *sentences, tr("The strength is {x:.2f} of the weight along X, and {y:.2f} along Y.", x=x, y=y)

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


def judge(springs: Springs, cases: Sequence[Case], scope: Scope) -> Verdict | None:
    """Return the verdict on the storeys that the pushover covers, or None if any case did not converge."""
    points = [point for _, point in analysed(cases)]
    if len(points) < len(cases):
        return None
    case, point = governing(cases)
    house = springs.structure.house
    ends = [  # In a symmetric plan, several cases govern alike.
        drift_ratios(springs, twin.at_end)
        for other, twin in analysed(cases)
        if other.load.direction == case.load.direction and np.isclose(twin.multiples[-1], point.multiples[-1], 1e-5)
    ]
    all_walls = house.walls.assign(used=np.round(np.max(ends, axis=0), _DIGITS))
    walls = all_walls[scope.covers(all_walls)]
    most_used = walls["used"].max()
    storey = int(walls["storey"][walls["used"] == most_used].min())
    near = walls[(walls["used"] >= _GOVERNING_SHARE * most_used) & (walls["storey"] == storey)]
    near = near.sort_values(["used", "specimen"], ascending=[False, True])
    peaks = {
        along: min(each.base_shear.max() for each in cases if each.load.direction == along) for along in DIRECTIONS
    }
    return Verdict(
        state=max((point.state for point in points), key=STATES.index),
        multiples=tuple(np.min([point.multiples for point in points], axis=0).tolist()),
        case=case,
        storey=storey,
        walls=tuple(map(wall_name, near[["specimen"]].to_dict("records"))),
        mechanism=mechanism_of(springs, point.at_end),
        strengths=tuple(float(peak / house.weights.sum()) for peak in peaks.values()),
        scope=scope,
        limited_by=point.limited_by,
        yield_multiple=float(np.fmin.reduce([point.yield_multiple for point in points])),
        ends_outside_scope=bool(most_used < all_walls["used"].max()),
        spread=find_spread(springs, analysed(cases)),
    )
