"""The check of Argentina's INPRES-CIRSOC 103, Part III (2018), whose shear strength was read in the official text."""

import pandas as pd

from cmw_ml.house.checks.common_rules import load_assumption, shear_rows
from cmw_ml.house.checks.rows import CodeResult, Walls
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr


def check(house: House, walls: Walls, elastic: Elastic, drifts: pd.DataFrame | None) -> CodeResult:
    beyond = [
        tr("The walls' strength under vertical load is not checked."),
        tr("No least amount of wall is checked."),
        tr("Drift is not checked: we have no limit from this code."),
    ]
    symbols = Assumption(tr("For INPRES-CIRSOC 103, f'v is tau_m0 and Ag is length × thickness."))
    return CodeResult(shear_rows(house, walls, elastic, "Eq. 4-5"), beyond, [symbols, load_assumption(house)])
