"""Messages in the reader's language. English is written in the source; the others are catalogues in `locale/`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files

from cmw_ml.errors import InputError

LANGUAGES = {"en": "English", "es": "Español"}
_CURRENT = ContextVar("language", default="en")


def current_language() -> str:
    return _CURRENT.get()


@contextmanager
def language(code: str) -> Iterator[None]:
    """Inside the block, and in this thread alone, results and errors are worded in this language."""
    if code not in LANGUAGES:
        raise InputError(f"There is no language {code!r}. Choose {' or '.join(LANGUAGES)}.")
    token = _CURRENT.set(code)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def tr(message: str, /, **values: object) -> str:
    """A whole message, translated and then filled in.

    >>> tr("Storey {storey}", storey=2)
    'Storey 2'
    """
    text = _catalogue(current_language()).get(message, message)
    return text.format(**values) if values else text


def mark(message: str) -> str:
    """Put a constant in the catalogue. `tr` translates it where it is shown."""
    return message


@cache
def _catalogue(code: str) -> dict[str, str]:
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    with files("cmw_ml").joinpath("locale", f"{code}.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
