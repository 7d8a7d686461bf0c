"""Each wall's shear strength by a predictor, with a low and a high value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import column, is_system, unpredicted, wall_names
from cmw_ml.house.predictor_inputs import assessed, lacks, needed_columns, without_tension
from cmw_ml.house.wall.section import concrete_shear_strength
from cmw_ml.learning.predictors.calibrated import SAME_MASONRY, CalibratedPredictor
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import PublishedPredictor, published_strengths
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.messages.message import grave, joined
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import CONCRETE
from cmw_ml.targets import require_strength

SHORT_PIER = 0.7  # Am/At; our judgement.


@dataclass(frozen=True, eq=False)
class ShearStrengths:
    """In kN. All are blank for a wall whose `peak_load` is given; `low` and `high` also where there is no interval."""

    best: Floats
    low: Floats
    high: Floats
    basis: str
    outside_range: np.ndarray  # For each wall, the inputs that lie outside the predictor's range.

    @property
    def has_interval(self) -> bool:
        return not np.isnan(self.low).all()


def shear_strengths(walls: pd.DataFrame, predictor: Predictor, in_a_house: bool = False) -> ShearStrengths:
    """τ·At, for walls that the reader has checked.

    A wall `in_a_house` that the predictor does not apply to, or gives no strength, takes the lowest published formula.
    A concrete wall takes the strength of its concrete alone.
    """
    require_strength(predictor.target)
    masonry = np.isnan(column(walls, "peak_load")) & ~is_system(walls, CONCRETE)
    wanted = masonry & ~(unpredicted(walls, predictor.provenance.system) & in_a_house)
    values, outside = np.full((3, len(walls)), np.nan), np.full(len(walls), "", dtype=object)
    walls = without_tension(walls)
    if wanted.any():
        table = _assessed(walls[wanted], predictor)
        values[:, wanted] = table[["shear_pred_kN", "shear_lower_kN", "shear_upper_kN"]].to_numpy(dtype=float).T
        outside[wanted] = table["outside_range"]
    if in_a_house:
        values[:, replaced := masonry & ~(values[0] > 0)] = np.nan
        values[0, replaced] = _by_lowest_formula(walls[replaced]) if replaced.any() else []
        _warn_of_range(walls, predictor, wanted & ~replaced, outside)
    if (powerless := masonry & ~(values[0] > 0)).any():
        raise InputError(
            tr(
                "The predictor gives no strength for {walls}. Check their sizes and loads, or give peak_load. "
                "Leave out a pier that is too slender to resist shear.",
                walls=wall_names(walls, powerless),
            )
        )
    values[1:, ~(np.isfinite(values[2]) & (values[1] > 0))] = np.nan
    is_concrete = is_system(walls, CONCRETE) & np.isnan(column(walls, "peak_load"))
    values[0, is_concrete] = concrete_shear_strength(walls)[is_concrete]
    return ShearStrengths(values[0], values[1], values[2], _basis(walls, predictor, wanted), outside)


def _assessed(walls: pd.DataFrame, predictor: Predictor) -> pd.DataFrame:
    for name in (*needed_columns(predictor), "a_t"):
        lacking = lacks(walls, name)
        if lacking.any():
            raise InputError(
                tr(
                    "The predictor needs {name} for {walls}. Give it or its parts, or give peak_load.",
                    name=name,
                    walls=wall_names(walls, lacking),
                )
            )
    return assessed(walls, predictor)


def _by_lowest_formula(walls: pd.DataFrame) -> Floats:
    text = tr(
        "The predictor does not apply to {walls}, or gives them no strength. They take the lowest of the published "
        "formulas, which is our assumption. For another strength, give their peak_load.",
        walls=wall_names(walls, np.ones(len(walls), dtype=bool)),
    )
    warn(grave(text))
    stresses = published_strengths(walls.assign(am_over_at=column(walls, "am_over_at", 1.0)))
    return stresses.where(stresses > 0).min(axis=1).to_numpy(dtype=float) * column(walls, "a_t") / 1000


def _warn_of_range(walls: pd.DataFrame, predictor: Predictor, predicted: Mask, outside: np.ndarray) -> None:
    """A study's predictor warns of its own range. Short piers are added to `outside`."""
    if not isinstance(predictor, PublishedPredictor | CalibratedPredictor):
        return
    if (short := predicted & (column(walls, "am_over_at") < SHORT_PIER)).any():
        text = tr(
            "Tie columns take more than {share:.0f} % of the section of these short piers: {walls}. Eq. 8 rises "
            "steeply there, so their strength may be too high.",
            share=100 * (1 - SHORT_PIER),
            walls=wall_names(walls, short),
        )
        warn(grave(text))
    if isinstance(predictor, PublishedPredictor) and (beyond := predicted & ~short & (outside != "")).any():
        names = listing(dict.fromkeys(" ".join(outside[beyond]).split()))
        warn(
            tr("Eq. 8 is outside its usual range of {names} for {walls}.", names=names, walls=wall_names(walls, beyond))
        )
    outside[short] = [" ".join(dict.fromkeys([*text.split(), "am_over_at"])) for text in outside[short]]


def _basis(walls: pd.DataFrame, predictor: Predictor, predicted: Mask) -> str:
    given = ~np.isnan(column(walls, "peak_load"))
    if not (predicted.any() or given.all()):
        return tr("The predictor applies to none of these walls.")
    if given.all():
        return tr("Every wall's strength is the peak_load that you gave.")
    if not given.any():
        text = tr("Shear strengths are predicted by {basis}.", basis=predictor.basis)
    else:
        text = tr("Where you gave no peak_load, shear strengths are predicted by {basis}.", basis=predictor.basis)
    return joined([text, tr(SAME_MASONRY)]) if isinstance(predictor, CalibratedPredictor) else text
