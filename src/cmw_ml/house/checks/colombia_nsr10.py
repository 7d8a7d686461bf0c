"""Checks of Colombia's NSR-10. Its rules for walls and drift are second-hand, from other programs."""

import pandas as pd

from cmw_ml.house.checks.common_rules import drift_rows, load_assumption, shear_rows
from cmw_ml.house.checks.rows import CodeResult, Walls
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr

DRIFT_LIMIT = 0.5  # %


def check(house: House, walls: Walls, elastic: Elastic, drifts: pd.DataFrame | None) -> CodeResult:
    rows = [*shear_rows(house, walls, elastic, "Eq. D.10.7-18"), *drift_rows(walls, drifts, DRIFT_LIMIT)]
    areas = tr("For NSR-10, Ae is the wall's whole section, and Amv is thickness × (length − column_width).")
    beyond = [tr("The walls' strength under vertical load is not checked."), tr("No least amount of wall is checked.")]
    return CodeResult(rows, beyond, [Assumption(areas), load_assumption(house)])
