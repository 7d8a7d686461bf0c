"""Where the pushover applies. This is decided here alone, and every output obeys it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.house.columns import column, is_confined, is_system
from cmw_ml.house.model import House
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import CONCRETE

_MOST_UNCONFINED = 0.5  # Of a storey's strength in one direction; our assumption.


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
    """Return where the pushover applies to a house whose walls have these shear strengths."""
    storeys = len(house.storeys)
    has_rigid_floor = ~(house.light_floors | house.doubtful_floors)
    covered = tuple((np.flatnonzero(has_rigid_floor) + 1).tolist())
    if not covered:
        return Scope((), storeys, tr("The pushover needs a rigid floor, so there is no verdict."))

    walls = house.walls
    total = strengths * column(walls, "count", 1)
    is_unconfined = ~is_confined(walls) & ~is_system(walls, CONCRETE)
    sums = walls[["storey", "direction"]].assign(total=total, unconfined=total * is_unconfined)
    sums = sums[sums["storey"].isin(covered)].groupby(["storey", "direction"]).sum()
    shares = sums["unconfined"] / sums["total"]
    if shares.max() > _MOST_UNCONFINED + 1e-9:
        storey, direction = shares.idxmax()
        obstacle = tr(
            "This is not a confined house, so there is no verdict. Walls that lack tie columns give {share:.0f} % of "
            "the strength of storey {storey} along {direction}, and the pushover is for confined masonry.",
            share=100 * shares.max(),
            storey=storey,
            direction=direction,
        )
        return Scope((), storeys, obstacle)
    return Scope(covered, storeys)
