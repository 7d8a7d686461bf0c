"""Each wall's shear strength by a predictor, with a low and a high value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import column, wall_name, wall_names
from cmw_ml.learning.predictors.calibrated import SAME_MASONRY, CalibratedPredictor
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import joined
from cmw_ml.quantities import Floats, Mask, is_gap
from cmw_ml.walls.reading import WallTable

LEVEL = 0.9


@dataclass(frozen=True, eq=False)
class ShearStrengths:
    """In kN. All are blank for a wall whose `peak_load` is given; `low` and `high` also where there is no interval."""

    best: Floats
    low: Floats
    high: Floats
    basis: str

    @property
    def has_interval(self) -> bool:
        return not np.isnan(self.low).all()


def shear_strengths(walls: pd.DataFrame, predictor: Predictor) -> ShearStrengths:
    """τ·At, for walls that the reader has checked."""
    wanted = np.isnan(column(walls, "peak_load"))
    values = np.full((3, len(walls)), np.nan)
    if wanted.any():
        for name in (*predictor.inputs, "a_t"):
            if (lacking := wanted & (is_gap(walls[name].to_numpy()) if name in walls else True)).any():
                raise InputError(
                    tr(
                        "The predictor needs {name} for {walls}. Give it or its parts, or give peak_load.",
                        name=name,
                        walls=wall_names(walls, lacking),
                    )
                )
        named = walls.assign(
            specimen=[wall_name(wall) for wall in walls.filter(["specimen", "storey"]).to_dict("records")]
        )
        level = None if predictor.why_no_interval(LEVEL) else LEVEL
        table = predictor.assess(WallTable(named[wanted], [], []), level)
        values[:, wanted] = table[["shear_pred_kN", "shear_lower_kN", "shear_upper_kN"]].to_numpy(dtype=float).T
    if (powerless := values[0] <= 0).any():
        raise InputError(
            tr(
                "The predictor gives no strength for {walls}. Check their sizes and loads, or give peak_load. "
                "Leave out a pier that is too slender to resist shear.",
                walls=wall_names(walls, powerless),
            )
        )
    values[1:, ~(np.isfinite(values[2]) & (values[1] > 0))] = np.nan
    return ShearStrengths(values[0], values[1], values[2], _basis(predictor, wanted))


def _basis(predictor: Predictor, predicted: Mask) -> str:
    if not predicted.any():
        return tr("Every wall's strength is the peak_load that you gave.")
    if predicted.all():
        text = tr("Shear strengths are predicted by {basis}.", basis=predictor.basis)
    else:
        text = tr("Where you gave no peak_load, shear strengths are predicted by {basis}.", basis=predictor.basis)
    return joined([text, tr(SAME_MASONRY)]) if isinstance(predictor, CalibratedPredictor) else text
