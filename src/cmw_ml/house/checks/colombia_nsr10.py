"""Checks of Colombia's NSR-10. Its rules for walls and drift are second-hand, from other programs."""

import pandas as pd

from cmw_ml.house.checks.design_shear import load_assumption, shear_rows
from cmw_ml.house.checks.drift import drift_assumption, drift_rows
from cmw_ml.house.checks.rows import Findings
from cmw_ml.house.checks.walls import Walls
from cmw_ml.house.elastic import Elastic
from cmw_ml.house.house import Assumption, House
from cmw_ml.language import tr
from cmw_ml.spectra.colombia_nsr10 import ColombiaSpectrum

SPECTRUM = ColombiaSpectrum
DRIFT_LIMIT = 0.5  # %


def check(house: House, walls: Walls, elastic: Elastic, drifts: pd.DataFrame | None) -> Findings:
    rows = [*shear_rows(house, walls, elastic, "Eq. D.10.7-18"), *drift_rows(walls, drifts, DRIFT_LIMIT)]
    areas = tr("For NSR-10, Ae is the wall's whole section, and Amv is thickness × (length − column_width).")
    beyond = [tr("The walls' strength under vertical load is not checked."), tr("No least amount of wall is checked.")]
    return Findings(rows, beyond, [Assumption(areas), load_assumption(house), drift_assumption()])
