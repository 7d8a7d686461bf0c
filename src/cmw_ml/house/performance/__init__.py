"""The pushovers against the site's earthquake: N2, the verdict, its variants and the damage."""

from cmw_ml.old_names import released_names

__getattr__ = released_names(__name__)
