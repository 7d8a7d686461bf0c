"""The predictors that users load: a study's model, Eq. 8, and either one calibrated with a few tests."""

from cmw_ml.learning.predictors.calibrated import calibrate
from cmw_ml.learning.predictors.predictor import Predictor

# Every predictor can make a calibrated one, which is a predictor too. Joining them here avoids a circle of imports.
Predictor._calibrate = calibrate
