"""How `mlflow.pyfunc.load_model` opens a predictor. Stored models name this module, so it may not move."""

from cmw_ml.learning.predictors.loading import load_predictor
from cmw_ml.learning.predictors.predictor import Predictor


def _load_pyfunc(path: str) -> Predictor:
    return load_predictor(path)
