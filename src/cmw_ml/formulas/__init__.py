"""Published formulas and design codes: pure, vectorised functions in MPa, mm and kN."""

from cmw_ml.formulas.codes import CODES, evaluate_codes
from cmw_ml.formulas.published import FORMULAS, evaluate

__all__ = ["CODES", "FORMULAS", "evaluate", "evaluate_codes"]
