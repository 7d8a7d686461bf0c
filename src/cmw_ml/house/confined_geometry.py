"""The geometry within which a wall is confined masonry. The limits are those of Peru's E.070, second-hand."""

import numpy as np
import pandas as pd

from cmw_ml.house.codes import PERU
from cmw_ml.house.columns import column, is_confined, wall_names
from cmw_ml.house.model import House
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import grave, joined
from cmw_ml.quantities import Floats

MOST_SLENDER = 25  # Height over thickness, in the mildest zone.
_WIDEST_PANEL = 5000  # mm
_ON_THE_LIMIT = 1 + 1e-9


def column_spacing(walls: pd.DataFrame) -> Floats:
    """Return the distance between each wall's tie columns, in mm."""
    panels = np.maximum(column(walls, "column_count", 2) - 1, 1)
    return (column(walls, "length") - column(walls, "column_width", 0)) / panels


def widest_spacing(walls: pd.DataFrame) -> Floats:
    """Return the greatest distance that each wall may have between its tie columns, in mm."""
    return np.minimum(2 * column(walls, "height"), _WIDEST_PANEL)


def geometry_cautions(house: House) -> list[str]:
    """Return a caution for each limit that a confined wall exceeds. They hold under every code, and under none."""
    walls = house.walls
    spacing = column_spacing(walls)
    slenderness = column(walls, "height") / column(walls, "thickness")
    is_too_wide = is_confined(walls) & (spacing > _ON_THE_LIMIT * widest_spacing(walls))
    is_too_slender = is_confined(walls) & (slenderness > _ON_THE_LIMIT * MOST_SLENDER)
    findings = []
    if is_too_wide.any():
        text = tr(
            "Tie columns stand up to {spacing:.1f} m apart in {walls}, which is more than twice the height or 5 m.",
            spacing=spacing[is_too_wide].max() / 1000,
            walls=wall_names(walls, is_too_wide),
        )
        findings.append(text)
    if is_too_slender.any():
        text = tr(
            "The height is up to {times:.0f} times the thickness in {walls}, which is more than {most}.",
            times=np.ceil(slenderness[is_too_slender].max() - 1e-6),
            walls=wall_names(walls, is_too_slender),
            most=MOST_SLENDER,
        )
        findings.append(text)
    meaning = tr(
        "That is outside the geometry of confined masonry, so the strength and the drift may be less than shown."
    )
    source = (
        "" if house.settings.code == PERU else tr("The limit is ours, after Peru's E.070: we lack your code's own.")
    )
    return [grave(joined([finding, meaning, source])) for finding in findings]
