"""Loading a predictor from its pickle."""

import pickle
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.message import Message


def load_predictor(path: PathLike) -> Predictor:
    """Return the predictor in the file `path`. A pickle can run any code, so load only files that you trust."""
    remedy = "Use a file from cmw-ml calibrate or from the models folder of a study, or make it again."
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {remedy}") from None
    if not content.startswith(pickle.PROTO) or b"cmw_ml.learning." not in content[:100]:
        raise InputError(f"{path} is not a cmw-ml predictor, or is truncated. {remedy}")
    try:
        predictor = pickle.loads(content)
    except InputError as error:
        raise InputError(Message(error).after(path)) from None
    except Exception as error:
        raise InputError(f"{path} is truncated or damaged ({type(error).__name__}: {error}). {remedy}") from None
    if not isinstance(predictor, Predictor):
        raise InputError(f"{path} is not a cmw-ml predictor. {remedy}")
    return predictor
