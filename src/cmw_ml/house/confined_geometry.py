"""The geometry within which a wall is confined masonry. The limits are those of Peru's E.070, second-hand."""

import numpy as np
import pandas as pd

from cmw_ml.house.codes import PERU
from cmw_ml.house.columns import column, is_confined, wall_names
from cmw_ml.house.model import House
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import critical, grave, joined
from cmw_ml.quantities import Floats

MOST_SLENDER = 25  # Height over thickness, in the mildest zone.
MOST_STOREYS = 5
TALLEST = 15.0  # m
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
    """Return a caution for each limit that the house or a confined wall exceeds, under any code or none."""
    source = ""
    if house.settings.code != PERU:
        source = tr("The limit is ours, after Peru's E.070: we lack your code's own.")
    of_the_house = [critical(joined([finding, source])) for finding in _height_findings(house)]
    of_the_walls = [grave(joined([finding, source])) for finding in _wall_findings(house)]
    return [*of_the_house, *of_the_walls]


def _height_findings(house: House) -> list[str]:
    """Return a sentence if the house is taller than the method for confined masonry allows."""
    storeys = len(house.storeys)
    height = house.levels[-1] / 1000
    if storeys <= MOST_STOREYS and height <= _ON_THE_LIMIT * TALLEST:
        return []
    text = tr(
        "The method for confined masonry applies up to five storeys and 15 m, and this building has {storeys} storeys "
        "and {height:g} m. Neither the verdict nor a check that passes shows that it is safe.",
        storeys=storeys,
        height=height,
    )
    return [text]


def _wall_findings(house: House) -> list[str]:
    """Return a text for each limit that a confined wall exceeds."""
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
        "That is outside the geometry of confined masonry, so the strength and the drift capacity may be less "
        "than shown."
    )
    return [joined([finding, meaning]) for finding in findings]
