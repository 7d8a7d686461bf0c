"""Learning the strength of walls: the models, their validation and explanation, and the predictors."""

from cmw_ml.old_names import released_names

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.
