"""The errors and warnings that users see."""

import inspect
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

#: The lists that `cmw_ml.cautions.collect_cautions` has open in this thread.
LISTENERS: ContextVar[tuple[list[str], ...]] = ContextVar("listeners", default=())
_FILTERS = threading.RLock()


class Problem(str):
    """One fault and its place: the sheet, the spreadsheet's own row number, and the header as written.

    Any of them may be None. `rows` has every row that it speaks of, and `sentence` is its text without the place.
    """

    sheet: str | None
    row: int | None
    column: str | None
    rows: tuple[int, ...]
    sentence: str

    def __new__(
        cls,
        text: str,
        sheet: str | None = None,
        row: int | None = None,
        column: str | None = None,
        rows: Iterable[int] = (),
        sentence: str = "",
    ) -> "Problem":
        problem = super().__new__(cls, text)
        problem.sheet, problem.row, problem.column, problem.sentence = sheet, row, column, sentence or text
        problem.rows = tuple(rows) or (() if row is None else (row,))
        return problem


class Topical(str):
    """A message that code must recognise. It goes by the `topic`, since the words depend on the language."""

    topic: object

    def __new__(cls, text: str, topic: object = None) -> "Topical":
        message = super().__new__(cls, text)
        message.topic = topic
        return message


def topic_of(message: str) -> object:
    return message.topic if isinstance(message, Topical) else None


class InputError(ValueError):
    """A fault in a file, a value or a setting. The message names the cause and the remedy.

    `problems` has the faults of a table one by one.
    """

    def __init__(self, *args: object, problems: Iterable[Problem] = ()) -> None:
        super().__init__(*args)
        self.problems = tuple(problems)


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


@contextmanager
def ignoring(category: type[Warning], message: str = "", module: str = "") -> Iterator[None]:
    """Hide one kind of a library's warnings in the block. `message` and `module` are regular expressions.

    Python's filters belong to the whole process. So threads take turns here, and a generator must not yield inside.
    """
    with _FILTERS, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, category, module)
        yield
