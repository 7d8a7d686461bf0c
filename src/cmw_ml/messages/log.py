"""How messages are collected: each once, and the gravest first."""

import inspect
import warnings
from bisect import insort
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Self

from cmw_ml.errors import CmwWarning, ProvenanceWarning
from cmw_ml.messages.message import Message, Severity, Topic


class Messages(list[Message]):
    """With a `severity`, every message that is added gets it. Without, each keeps its own."""

    severity: Severity | None = None

    def __init__(self, texts: Iterable[str] = (), severity: Severity | None = None) -> None:
        self.severity = severity
        self.extend(texts)

    def append(self, text: str) -> None:
        if text not in self:
            insort(self, Message(text, severity=self.severity), key=lambda message: -message.severity)

    def extend(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.append(text)

    def __iadd__(self, texts: Iterable[str]) -> Self:  # type: ignore[override,misc]
        self.extend(texts)
        return self

    def on(self, topic: Topic) -> list[Message]:
        return [message for message in self if message.topic is topic]

    def discard(self, unwanted: Iterable[str]) -> None:
        unwanted = set(unwanted)
        self[:] = [message for message in self if message not in unwanted]


@dataclass
class Log:
    """What the reading of a table has noticed. `assumptions` are the remarks that go with a house's results."""

    notes: Messages = field(default_factory=Messages)
    remarks: Messages = field(default_factory=Messages)
    warnings: Messages = field(default_factory=Messages)
    problems: Messages = field(default_factory=Messages)
    assumptions: Messages = field(default_factory=Messages)

    def __post_init__(self) -> None:
        self.notes, self.remarks = Messages(self.notes, Severity.NOTE), Messages(self.remarks, Severity.REMARK)
        self.warnings, self.problems = Messages(self.warnings), Messages(self.problems, Severity.PROBLEM)
        self.assumptions = Messages(self.assumptions, Severity.REMARK)

    def __iter__(self) -> Iterator[Messages]:
        return iter(vars(self).values())


#: Of this thread: the lists that `collect_cautions` has open, and the one whose warnings are still to be issued.
_LISTENERS: ContextVar[tuple[Messages, ...]] = ContextVar("listeners", default=())
_HELD: ContextVar[Messages | None] = ContextVar("held", default=None)


def warn(message: str, category: type[CmwWarning] = CmwWarning) -> None:
    """Give a caution to each open `collect_cautions`, or else issue it as a warning."""
    if issubclass(category, ProvenanceWarning):
        message = Message(message, topic=Topic.PROVENANCE, severity=Severity.CRITICAL)
    for cautions in _LISTENERS.get():
        cautions.append(message)
    if (held := _HELD.get()) is not None:
        held.append(message)
    elif not _LISTENERS.get():
        _issue(Message(message), category)


@contextmanager
def collect_cautions(quiet: bool = False) -> Iterator[Messages]:
    """Gives the list of the block's cautions. It also decorates a function. Each thread hears only its own.

    When the outermost block ends, they are issued as warnings. Those of a `quiet` block go nowhere else.
    """
    cautions, outer = Messages(), _LISTENERS.get()
    listening = _LISTENERS.set((cautions,) if quiet else (*outer, cautions))
    holding = _HELD.set(None if quiet else _HELD.get() if outer else Messages())
    try:
        yield cautions
    finally:
        try:
            if not outer:
                issue_cautions()
        finally:
            _HELD.reset(holding)
            _LISTENERS.reset(listening)


def issue_cautions(worded: Callable[[str], str] | None = None) -> None:
    """Issue now the warnings that are being held, as before a long calculation or a result."""
    while held := _HELD.get():
        message = held.pop(0)
        _issue(Message(worded(message), topic=message.topic) if worded else message)


def _issue(message: Message, category: type[CmwWarning] = CmwWarning) -> None:
    """The warning points at the user's own line, not into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("cmw_ml.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ProvenanceWarning if message.topic is Topic.PROVENANCE else category, stacklevel=level)
