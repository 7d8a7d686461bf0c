"""The errors and warnings that users see."""

import inspect
import warnings


class InputError(ValueError):
    """A fault in a file, a value or a setting. The message names the cause and the remedy."""


class CmwWarning(UserWarning):
    """Something to know before trusting a result."""


class ProvenanceWarning(CmwWarning):
    """A result rests on simulated walls or on infilled frames, not on tests of confined walls."""


def warn(message: str, category: type[CmwWarning] = CmwWarning) -> None:
    """Issue a warning that points at the user's own line, not into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("cmw_ml."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
