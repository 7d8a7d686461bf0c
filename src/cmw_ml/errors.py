"""The errors and warnings that users see."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from cmw_ml.messages.message import Message
from cmw_ml.old_names import released_names

__getattr__ = released_names(__name__)

_FILTERS = threading.RLock()


class InputError(ValueError):
    """A fault in a file, a value or a setting. The message names the cause and the remedy.

    Args:
        args: The message.
        problems: The faults of a table one by one. Each is a text with a `sheet`, a `row` and a `column`.
    """

    def __init__(self, *args: object, problems: Iterable[Message] = ()) -> None:
        super().__init__(*args)
        self.problems = tuple(problems)


class CmwWarning(UserWarning):
    """Something to know before trusting a result."""


class ProvenanceWarning(CmwWarning):
    """A result rests on simulated walls or on another system, not on tests of confined walls."""


@contextmanager
def ignoring(category: type[Warning], message: str = "", module: str = "") -> Iterator[None]:
    """Hide one kind of a library's warnings in the block. `message` and `module` are regular expressions.

    Python's filters belong to the whole process. So threads take turns here, and a generator must not yield inside.
    """
    with _FILTERS, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, category, module)
        yield
