"""The errors and warnings that users see."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from cmw_ml.messages.message import Message
from cmw_ml.old_names import released_names

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.

_FILTERS = threading.RLock()


@dataclass(frozen=True)
class Fix:
    """A change of a setting that may get past a problem in a table, with no edit of the file.

    Attributes:
        setting: A key of the `data` section of params.yaml.
        value: Its value. For a list or a mapping, what is added to it.
        column: The header of the column that it concerns, if any.
    """

    setting: str
    value: Any
    column: str | None = None


class InputError(ValueError):
    """A fault in a file, a value or a setting. The message names the cause and the remedy.

    Args:
        args: The message.
        problems: The faults of a table one by one. Each is a text with a `sheet`, a `row` and a `column`.
        fixes: The changes of settings that may get past them.
        likely_cause: One cause that would explain most of them, such as a wrong system.
        advice: The remedies that concern no single problem.
    """

    def __init__(
        self,
        *args: object,
        problems: Iterable[Message] = (),
        fixes: Iterable[Fix] = (),
        likely_cause: str = "",
        advice: Iterable[str] = (),
    ) -> None:
        super().__init__(*args)
        self.problems = tuple(problems)
        self.fixes = tuple(fixes)
        self.likely_cause = likely_cause
        self.advice = tuple(advice)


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
