"""Where the pushover applies. This is decided here alone, and every output obeys it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.house.columns import column, is_confined, is_system
from cmw_ml.house.model import House
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import CONCRETE

_MOST_OTHER_WALLS = 0.5  # Of a storey's strength; our assumption.
_UNCONFINED = tr_later(
    "This is not a confined house, so there is no verdict. Walls that lack tie columns give {share:.0f} % of "
    "the strength of storey {storey} along {direction}, and the pushover is for confined masonry."
)
_OF_CONCRETE = tr_later(
    "This is not a confined house, so there is no verdict. Concrete walls give {share:.0f} % of "
    "the strength of storey {storey}, and the pushover is for confined masonry."
)
_MIXED = tr_later(
    "This is not a confined house, so there is no verdict. Concrete walls and unconfined walls give {share:.0f} % of "
    "the strength of storey {storey}, and the pushover is for confined masonry."
)


@dataclass(frozen=True)
class Scope:
    """The storeys for which the pushover speaks.

    Attributes:
        covered: Those storeys, from 1. With none, there is no pushover.
        storeys: How many storeys the house has.
        obstacle: Why there is no pushover, if there is none.
    """

    covered: tuple[int, ...] = ()
    storeys: int = 0
    obstacle: str = ""

    @property
    def is_partial(self) -> bool:
        """Whether some storeys are covered, and others are not."""
        return 0 < len(self.covered) < self.storeys

    def covers(self, table: pd.DataFrame) -> Mask:
        """Return the rows of a table whose `storey` is covered."""
        return table["storey"].isin(self.covered).to_numpy()

    def heading(self, words: str) -> str:
        """Return a headline, after the storeys that it covers if those are not all."""
        if not self.is_partial:
            return words
        if len(self.covered) == 1:
            return tr("Storey {storey} only: {words}", storey=self.covered[0], words=words)
        return tr("Storeys {storeys} only: {words}", storeys=listing(self.covered), words=words)


def scope_of(house: House, strengths: Floats) -> Scope:
    """Return where the pushover applies to a house whose walls have these shear strengths.

    It covers the storeys from the ground up to the first light floor. Those above stand on a storey that it cannot
    model, so their demand is not known either.
    """
    storeys = len(house.storeys)
    if not house.rigid_floors.any():
        return Scope((), storeys, tr("The pushover needs a rigid floor, so there is no verdict."))
    is_covered = np.logical_and.accumulate(house.rigid_floors)
    covered = tuple((np.flatnonzero(is_covered) + 1).tolist())
    if not covered:
        obstacle = tr("The pushover does not hold in storey 1, on which the others stand, so there is no verdict.")
        return Scope((), storeys, obstacle)
    if obstacle := _why_not_confined(house.walls, strengths, covered):
        return Scope((), storeys, obstacle)
    return Scope(covered, storeys)


def _why_not_confined(walls: pd.DataFrame, strengths: Floats, covered: tuple[int, ...]) -> str:
    """Return why the covered storeys are not of confined masonry, or an empty text if they are."""
    total = strengths * column(walls, "count", 1)
    is_concrete = is_system(walls, CONCRETE)
    is_unconfined = ~is_confined(walls) & ~is_concrete
    parts = walls[["storey", "direction"]].assign(
        total=total, unconfined=total * is_unconfined, concrete=total * is_concrete
    )
    sums = parts[parts["storey"].isin(covered)].groupby(["storey", "direction"]).sum()
    unconfined = sums["unconfined"] / sums["total"]
    if unconfined.max() > _MOST_OTHER_WALLS + 1e-9:
        storey, direction = unconfined.idxmax()
        return tr(_UNCONFINED, share=100 * unconfined.max(), storey=storey, direction=direction)

    # A confined house often has concrete walls along its short side, so both directions count together here.
    by_storey = sums.groupby("storey").sum()
    concrete = by_storey["concrete"] / by_storey["total"]
    either = concrete + by_storey["unconfined"] / by_storey["total"]
    for shares, wording in ((concrete, _OF_CONCRETE), (either, _MIXED)):
        if shares.max() > _MOST_OTHER_WALLS + 1e-9:
            return tr(wording, share=100 * shares.max(), storey=shares.idxmax())
    return ""
