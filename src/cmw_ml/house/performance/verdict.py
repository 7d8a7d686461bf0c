"""What the pushovers say of the house as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmw_ml.house.columns import wall_name
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.performance.cases import STATES, Case, Performance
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
NO_VERDICT = tr_later("A pushover did not converge, so there is no verdict.")
_GOVERNING_SHARE, _DIGITS = 0.9, 7


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """`state` is the worst of all cases, and `multiples` the least at which each of `STATES` but the first begins.

    `case` is the one that reaches its ultimate state first. In it, `walls` of `storey` are nearest their own.
    """

    state: str
    multiples: tuple[float, ...]
    case: Case
    storey: int
    walls: tuple[str, ...]

    @property
    def direction(self) -> str:
        return self.case.load.direction

    @property
    def sentences(self) -> tuple[str, ...]:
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
        )

    def __repr__(self) -> str:
        return "\n".join(self.sentences)


def analysed(cases: Sequence[Case]) -> list[tuple[Case, Performance]]:
    """The cases that converged."""
    return [(case, case.performance) for case in cases if case.performance is not None]


def governing(cases: Sequence[Case]) -> tuple[Case, Performance]:
    """The case whose ultimate state comes at the least multiple. Of equal ones, the first."""
    return min(analysed(cases), key=lambda pair: round(pair[1].multiples[-1], _DIGITS))


def judge(structure: Structure, cases: Sequence[Case]) -> Verdict | None:
    """None if any case did not converge."""
    points = [point for _, point in analysed(cases)]
    if len(points) < len(cases):
        return None
    case, point = governing(cases)
    walls = structure.house.walls
    ends = [  # In a symmetric plan, two eccentricities govern alike.
        twin.end_displacement
        for other, twin in analysed(cases)
        if other.load.direction == case.load.direction and np.isclose(twin.multiples[-1], point.multiples[-1], 1e-7)
    ]
    used = np.round(np.max(ends, axis=0) / structure.backbones.displacement[:, -1], _DIGITS)
    storey = int(walls["storey"][used == used.max()].min())
    near = walls.assign(used=used)[(used >= _GOVERNING_SHARE * used.max()) & (walls["storey"] == storey)]
    near = near.sort_values(["used", "specimen"], ascending=[False, True])
    return Verdict(
        state=max((point.state for point in points), key=STATES.index),
        multiples=tuple(np.min([point.multiples for point in points], axis=0).tolist()),
        case=case,
        storey=storey,
        walls=tuple(map(wall_name, near[["specimen"]].to_dict("records"))),
    )
