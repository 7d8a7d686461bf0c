"""The one kind of message: a text that keeps its topic, its severity, its place and its values."""

import re
from collections.abc import Callable, Iterable, Mapping
from enum import Enum, IntEnum, auto
from typing import Any

#: In a wording, `[[for a terminal|for a page]]`. Without the second half, a page or a report leaves the words out.
_TWO_WORDINGS = re.compile(r"\[\[(.*?)(?:\|(.*?))?\]\]")


class Severity(IntEnum):
    NOTE = auto()  # What was done.
    REMARK = auto()  # What was assumed or passed over.
    CAUTION = auto()  # Something to know or to check.
    GRAVE = auto()  # A number may be wrong, or on the unsafe side.
    CRITICAL = auto()  # The result does not apply to the user's walls.
    PROBLEM = auto()  # There is no result.


class Topic(Enum):
    """Code picks a message out by its topic. It never searches the words, which depend on the language."""

    HINT = auto()  # What an unknown header may mean.
    UNUSED = auto()  # The columns that were not read.
    NO_UNIT = auto()  # A column is taken in its field's own unit.
    DEFAULT = auto()  # A blank is given its usual value.
    CHANGE = auto()  # The numbers are not simply those under a header: converted, joined or passed over.
    MISSING = auto()  # A column that is needed is not there.
    IMPOSSIBLE = auto()  # A value is outside the limits of its wall's system.
    PROVENANCE = auto()  # The result rests on walls that are not tested confined walls.
    WEAKNESS = auto()  # A model does not beat the mean or a formula.
    FIT = auto()  # A test curve's fit is doubtful in one direction.
    WALLS = auto()  # A sentence that names its walls, and so needs no file or row.
    DERIVED = auto()  # It comes from deriving a house, so deriving the house again replaces it.


class Message(str):
    """The text as a terminal shows it. `wording` is that text before its `values` were put in.

    Its place is the `sheet`, the spreadsheet's own `row` number, and the `column`'s header as written. Any of them may
    be None. `rows` has every row that it speaks of, and `sentence` is the message without its place.

    Args:
        text: A wording if there are `values`, and otherwise a finished text, a message or an error.
        topic: What code picks it out by.
        severity: How grave it is; by default a caution.
    """

    wording: str
    values: Mapping[str, Any]
    topic: object = None
    severity = Severity.CAUTION
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    rows: tuple[int, ...] = ()
    _sentence: "Message | None" = None

    def __new__(
        cls,
        text: object = "",
        sheet: str | None = None,
        row: int | None = None,
        column: str | None = None,
        rows: Iterable[int] = (),
        sentence: str = "",
        *,
        topic: object = None,
        severity: Severity | None = None,
        values: Mapping[str, Any] | None = None,
    ) -> "Message":
        """From a wording and its `values`; or from a text, a message or an error, of which it keeps what it can."""
        text = _unwrapped(text)
        if values is not None:
            values = {name: _unwrapped(value) for name, value in values.items()}
            message = super().__new__(cls, _filled(text, values))
            message.wording, message.values = text, values
        else:
            message = super().__new__(cls, text)
            vars(message).update(getattr(text, "__dict__", {"wording": "{part}", "values": {"part": str(text)}}))
        given = {"sheet": sheet, "row": row, "column": column, "topic": topic, "severity": severity}
        vars(message).update({name: value for name, value in given.items() if value is not None})
        if rows := tuple(rows) or (() if row is None else (row,)):
            message.rows = rows
        if sentence:
            message._sentence = Message(sentence)
        return message

    @property
    def sentence(self) -> "Message":
        return self._sentence or self

    @property
    def names_an_option(self) -> bool:
        """Whether it has words for a terminal alone."""
        inner = [value for value in self.values.values() if isinstance(value, Message)]
        return bool(_TWO_WORDINGS.search(self.wording)) or any(value.names_an_option for value in inner)

    def after(self, source: object, separator: str = ": ") -> "Message":
        """The same, after the name of its file, sheet or curve."""
        return self._with(f"{{source}}{separator}{{message}}", {"source": source, "message": self})

    def with_values(self, change: Callable[[str], str]) -> "Message":
        """The same, with a change to each text and path among its values."""

        def changed(value: Any) -> Any:
            if isinstance(value, Message):
                return value.with_values(change)
            return change(str(value)) if isinstance(value, str) or hasattr(value, "__fspath__") else value

        return self._with(self.wording, {name: changed(value) for name, value in self.values.items()})

    def _with(self, wording: str, values: Mapping[str, Any]) -> "Message":
        place = (self.sheet, self.row, self.column, self.rows, self._sentence or "")
        return Message(wording, *place, topic=self.topic, severity=self.severity, values=values)

    def __add__(self, other: str) -> "Message":
        return joined([self, other], "") if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Message":
        return joined([other, self], "") if isinstance(other, str) else NotImplemented

    def __deepcopy__(self, memo: object) -> "Message":
        return self


def joined(parts: Iterable[object], separator: str = " ") -> Message:
    """Several messages as one, which is as grave as the gravest. Empty parts are left out.

    >>> joined([Message("It is {size} m.", values={"size": 3}), "", "Check it."]).values["part0"].values
    {'size': 3}
    """
    values = {f"part{at}": part for at, part in enumerate(filter(None, parts))}
    severity = max((part.severity for part in values.values() if isinstance(part, Message)), default=None)
    return Message(separator.join(f"{{{name}}}" for name in values), severity=severity, values=values)


def grave(text: str) -> Message:
    return Message(text, severity=Severity.GRAVE)


def critical(text: str) -> Message:
    return Message(text, severity=Severity.CRITICAL)


def for_a_page(wording: str) -> str:
    """
    >>> for_a_page("Fill it in[[, or give --drop-incomplete]]. [[Give --decimal|Choose the decimal mark]].")
    'Fill it in. Choose the decimal mark.'
    """
    return _TWO_WORDINGS.sub(lambda found: found[2] or "", wording)


def for_a_terminal(wording: str) -> str:
    return _TWO_WORDINGS.sub(r"\1", wording) if "[[" in wording else wording


def _filled(wording: str, values: Mapping[str, Any]) -> str:
    wording = for_a_terminal(wording)
    return wording.format(**values) if values else wording


def _unwrapped(value: Any) -> Any:
    if not isinstance(value, Exception):
        return value
    return value.args[0] if value.args and isinstance(value.args[0], Message) else str(value)
