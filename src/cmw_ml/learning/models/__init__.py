"""The models, as scikit-learn estimators, and the names by which the rest of the code knows three of them."""

from cmw_ml.old_names import released_names

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.

BASELINE = "mean"  # The model that every other must beat.
ANCHORED = "anchored"
EQUATION = "equation"
