"""Studies that skip their figures, which take most of a small study's time."""

from unittest.mock import patch

from cmw_ml.reporting.study_figures import FIGURES


def blank_figures(results, jobs):
    return {f"{draw.__name__}.{kind}": b"blank" for draw in FIGURES for kind in ("png", "svg")}


def without_figures():
    """Return a context in which a study writes a placeholder for each figure.

    Use it only if another test draws the figures of a table of the same shape.
    """
    return patch("cmw_ml.study.steps.report.render_figures", blank_figures)
