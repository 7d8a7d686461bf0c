"""How well the models predict walls that they never saw: scores, comparisons and intervals."""

from cmw_ml.old_names import released_names

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.
