"""A house against some of its code's requirements, with a module for each code. Passing them is not compliance."""

from cmw_ml.house.checks.run import Checks, check_house

__all__ = ["Checks", "check_house"]
