"""Opening the predictors of a wall's drifts, and refusing those that cannot serve."""

import os
from collections.abc import Sequence

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.house.wall.drifts import CurveDrifts
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import open_predictor
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.targets import PEAK_DRIFT, ULTIMATE_DRIFT, formula_of
from cmw_ml.walls.measured_inputs import measured_inputs

#: A predictor of a drift or its file, or one of them for each drift.
DriftPredictors = Predictor | PathLike | Sequence[Predictor | PathLike] | None
DRIFT_TARGETS = (PEAK_DRIFT, ULTIMATE_DRIFT)


def open_drift_predictors(given: DriftPredictors) -> tuple[Predictor, ...]:
    """Return the predictors, with that of the drift at the peak first.

    Raises:
        InputError: For a predictor of another target, for two of one drift, and for one that needs a test's result.
    """
    if given is None:
        return ()
    if isinstance(given, Predictor | CurveDrifts | str | os.PathLike):
        given = [given]
    by_drift: dict[str, Predictor] = {}
    for each in given:
        if isinstance(each, CurveDrifts):
            raise InputError(
                "A test curve's drifts go to wall_backbones alone, in no list and with no predictor of a drift. "
                "For a house, put their numbers in its settings."
            )
        predictor = open_predictor(each)
        _check_target(predictor)
        _check_inputs(predictor)
        target = predictor.target
        if target.name in by_drift:
            raise InputError(tr("Two predictors give the {drift}. Choose one.", drift=tr(target.label)))
        by_drift[target.name] = predictor
    return tuple(by_drift[target.name] for target in DRIFT_TARGETS if target.name in by_drift)


def _check_target(predictor: Predictor) -> None:
    if predictor.target.is_strength:
        raise InputError(tr("A predictor of the shear strength cannot give the drifts.[[ Give it to --model.]]"))
    if predictor.target not in DRIFT_TARGETS:
        text = tr(
            "A predictor of {column} cannot give the drifts. Its study's target must be peak_drift or ultimate_drift.",
            column=quoted(predictor.target.name),
        )
        raise InputError(text)


def _check_inputs(predictor: Predictor) -> None:
    measured = measured_inputs(predictor.training_walls, predictor.columns, predictor.inputs)
    if measured:
        text = tr(
            "The predictor of the {drift} needs {columns}, which only a test of the wall can give. Run its study "
            "again with other inputs.",
            drift=tr(predictor.target.label),
            columns=listing(quoted(formula_of(name)) for name in measured),
        )
        raise InputError(text)
