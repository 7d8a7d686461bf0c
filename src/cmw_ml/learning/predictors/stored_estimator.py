"""A predictor's fitted estimator as bytes, and back. It is refitted where other libraries cannot reproduce it."""

import io
import pickle
from typing import Any

import numpy as np

from cmw_ml.learning.models.anchor import FittedAnchored, Frame
from cmw_ml.learning.predictors.record import TrainingRecord, scikit_learn_version
from cmw_ml.messages.log import warn

PICKLE_PROTOCOL = 5


def pack(estimator: Any) -> bytes:
    """Return a pickle of the estimator that is the same in every process.

    It has no references between its parts, since those depend on which equal strings a process happens to share.
    """
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, PICKLE_PROTOCOL)
    pickler.fast = True
    pickler.dump(estimator)
    return stream.getvalue()


def unpack(packed: bytes, saved_version: str, record: TrainingRecord) -> tuple[Any, bytes | None]:
    """Return an estimator that predicts as the record says, and the bytes of its full form if they are still valid.

    An anchored model comes back in a light form, which only predicts.

    Args:
        packed: The result of `pack`.
        saved_version: Of scikit-learn, when it was packed.
        record: What the estimator was fitted on.
    """
    installed_version = scikit_learn_version()
    if saved_version != installed_version:
        reason = f"was saved under scikit-learn {saved_version}, and this is {installed_version}"
        return _refitted(record, reason), None
    try:
        estimator = _LightUnpickler(io.BytesIO(packed)).load()
        is_reproduced = np.allclose(estimator.predict(record.matrix(record.walls)), record.fitted, rtol=1e-9)
    except Exception:  # A pickle from other libraries can fail in any way, and the remedy is the same.
        is_reproduced = False
    if not is_reproduced:
        return _refitted(record, "holds a fitted model that the installed libraries do not reproduce"), None
    return estimator, packed


def _refitted(record: TrainingRecord, reason: str) -> Any:
    """Fit the model again from its stored walls and settings, and warn of how far its predictions moved."""
    estimator = record.recipe().fit_walls(record.walls, record.chosen)
    change = np.abs(estimator.predict(record.matrix(record.walls)) - record.fitted).max()
    moved = f"{change:.2g} {record.target.unit}".rstrip()
    warn(
        f"This predictor {reason}. It was refitted from its stored walls and settings; "
        f"its predictions for those walls moved by at most {moved}."
    )
    return estimator


class _LightUnpickler(pickle.Unpickler):
    """Opens an anchored model without scikit-learn, which takes twice as long to load as pandas."""

    def find_class(self, module: str, name: str) -> Any:
        light_classes = {"Anchored": FittedAnchored, "Frame": Frame}
        if module.startswith("cmw_ml.") and name in light_classes:
            return light_classes[name]
        return super().find_class(module, name)
