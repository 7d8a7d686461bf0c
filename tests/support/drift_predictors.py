"""Predictors of made-up drifts, fitted on nothing, whose every number can be worked out by hand."""

from dataclasses import asdict, dataclass

import numpy as np

from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.record import TrainingRecord
from cmw_ml.walls.study_columns import StudyColumn


@dataclass
class Proportional:
    """An estimator whose prediction is its one input times `slope`."""

    slope: float

    def predict(self, X):
        return self.slope * X[:, 0]


def made_up(target, slope, name="h_over_l", interval=(0.8, 1.25), system="confined", span=(0.5, 1.3), columns=()):
    """Return a predictor of `slope` times the input `name`, in %. It claims 40 simulated walls within `span`."""
    inputs = np.linspace(*span, 40)
    training = {
        "specimen": [f"S{number}" for number in range(40)],
        "origin": ["simulated"] * 40,
        "system": [system] * 40,
        name: inputs.tolist(),
        target: (slope * inputs * np.tile([0.8, 1.25], 20)).tolist(),
    }
    records = [StudyColumn(target, target, "target", "%", "%"), *columns]
    log_ratios = np.log(interval).repeat(20).tolist() if interval else []
    record = TrainingRecord(
        "made-up", [name], [name], training=training, columns=list(map(asdict, records)), log_ratios=log_ratios
    )
    return Predictor(record, Proportional(slope))
