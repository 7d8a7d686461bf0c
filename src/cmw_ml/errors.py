"""The errors and warnings that users see."""

import inspect
import warnings
from contextvars import ContextVar

#: The lists that `cmw_ml.cautions.collect_cautions` has open in this thread.
LISTENERS: ContextVar[tuple[list[str], ...]] = ContextVar("listeners", default=())


class InputError(ValueError):
    """A fault in a file, a value or a setting. The message names the cause and the remedy."""


class CmwWarning(UserWarning):
    """Something to know before trusting a result."""


class ProvenanceWarning(CmwWarning):
    """A result rests on simulated walls or on another system, not on tests of confined walls."""


def warn(message: str, category: type[CmwWarning] = CmwWarning) -> None:
    """Issue a warning that points at the user's own line, not into this package."""
    for cautions in LISTENERS.get():
        if message not in cautions:
            cautions.append(message)
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("cmw_ml."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
