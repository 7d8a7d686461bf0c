"""From a table of walls to the assessment of a house: backbones, code checks, pushover and performance."""

from cmw_ml.house.assessment import HouseAssessment, assess_house
from cmw_ml.house.house import House
from cmw_ml.house.reading import read_house
from cmw_ml.house.settings import HouseSettings

__all__ = ["House", "HouseAssessment", "HouseSettings", "assess_house", "read_house"]
