"""Messages in the reader's language. English is written in the source; the others are catalogues in `locale/`."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files

from cmw_ml.errors import InputError
from cmw_ml.messages.message import Message
from cmw_ml.old_names import released_names

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.

LANGUAGES = {"en": "English", "es": "Español"}
#: The countries whose own terms replace the common Spanish ones.
REGIONS = ("es-PE", "es-MX")
_CURRENT = ContextVar("language", default="en")


def current_language() -> str:
    """`en` or `es`."""
    return _CURRENT.get()[:2]


def current_locale() -> str:
    """The language with its country, if one was chosen: `en`, `es`, `es-PE` or `es-MX`."""
    return _CURRENT.get()


@contextmanager
def language(code: str) -> Iterator[None]:
    """Inside the block, and in this thread alone, results and errors are worded in the language `code`: en or es.

    es-PE and es-MX have the terms of Peru and of Mexico.
    """
    if code not in (*LANGUAGES, *REGIONS):
        raise InputError(f"There is no language {code!r}. Choose {' or '.join((*LANGUAGES, *REGIONS))}.")
    token = _CURRENT.set(code)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def tr(message: str, /, **values: object) -> str:
    """A whole `message`, translated and then filled with `values`. It is a `Message`, which keeps both.

    >>> tr("Storey {storey}", storey=2)
    'Storey 2'
    """
    return Message(_catalogue(current_locale()).get(message, message), values=values)


def tr_as(context: str, message: str, /, **values: object) -> str:
    """`tr` for a `message` that has another meaning elsewhere, with its `values`. `context` says which is meant."""
    return Message(_catalogue(current_locale()).get((context, message), message), values=values)


def retell(text: str, messages: Iterable[str]) -> str:
    """Translate a `text` that was stored in English, by the first of the `messages` that it was filled from.

    A text that fits none stays as it is. The messages' placeholders may have no format.
    """
    for message in messages:
        if match := re.fullmatch(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(message)), text):
            return tr(message, **match.groupdict())
    return text


def tr_later(message: str) -> str:
    """Put a constant `message` in the catalogue. `tr` translates it where it is shown."""
    return message


@cache
def _catalogue(code: str) -> dict[str | tuple[str, str], str]:
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    with files("cmw_ml.messages").joinpath("locale", f"{code.replace('-', '_')}.po").open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id and entry.string]
    own = {(entry.context, str(entry.id)) if entry.context else str(entry.id): str(entry.string) for entry in entries}
    return _catalogue(code[:2]) | own if code in REGIONS else own
