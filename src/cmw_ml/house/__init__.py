"""From a table of walls to the assessment of a house: backbones, code checks, pushover and performance."""

from cmw_ml.house.assessment import HouseAssessment, assess_house
from cmw_ml.house.house import House
from cmw_ml.house.measured_drifts import CurveDrifts, curve_drifts
from cmw_ml.house.reading import read_house
from cmw_ml.house.settings import HouseSettings
from cmw_ml.house.wall_backbones import WallBackbones, wall_backbones

__all__ = [
    "CurveDrifts",
    "House",
    "HouseAssessment",
    "HouseSettings",
    "WallBackbones",
    "assess_house",
    "curve_drifts",
    "read_house",
    "wall_backbones",
]
