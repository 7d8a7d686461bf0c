"""From a table of walls to the assessment of a house: backbones, code checks, pushover and performance."""

from cmw_ml.house.advice.options import Advice, advise_house
from cmw_ml.house.assessment import HouseAssessment, assess_house, code_checks
from cmw_ml.house.inputs.reading import read_house
from cmw_ml.house.model import House
from cmw_ml.house.settings import HouseSettings
from cmw_ml.house.wall.backbone_table import WallBackbones, wall_backbones
from cmw_ml.house.wall.drifts import CurveDrifts, curve_drifts
from cmw_ml.old_names import keep_function, released_names

__all__ = [
    "Advice",
    "CurveDrifts",
    "House",
    "HouseAssessment",
    "HouseSettings",
    "WallBackbones",
    "advise_house",
    "assess_house",
    "code_checks",
    "curve_drifts",
    "read_house",
    "wall_backbones",
]

__getattr__ = released_names(__name__)
keep_function("cmw_ml.house.wall_backbones")
