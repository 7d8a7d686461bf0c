"""Everything that a study found, as the figures and the report take it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from cmw_ml.learning.predictions import strictest_protocol
from cmw_ml.learning.predictor import Predictor
from cmw_ml.walls.provenance import Provenance


@dataclass(frozen=True)
class Results:
    """Each table is the file of that name in `reports`. `notes` are by step."""

    walls: pd.DataFrame
    data: dict[str, Any]
    metrics: dict[str, dict[str, dict[str, float | None]]]
    notes: dict[str, list[str]]
    predictor: Predictor
    predictions: pd.DataFrame
    comparison: pd.DataFrame
    formula_predictions: pd.DataFrame
    regression: pd.DataFrame
    influence: pd.DataFrame
    importance: pd.DataFrame
    response: pd.DataFrame
    interval_predictions: pd.DataFrame

    @property
    def provenance(self) -> Provenance:
        return Provenance.of(self.walls)

    @property
    def inputs(self) -> list[str]:
        return list(self.data["inputs"])

    @property
    def protocol(self) -> str:
        return strictest_protocol(self.comparison)
