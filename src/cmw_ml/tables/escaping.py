"""Text that a spreadsheet would run as a formula gets a leading apostrophe in CSV, and loses it again."""

import re

_ACTIVE = re.compile(r"'*[=+\-@\t\r]")


def escape(text: str) -> str:
    """
    >>> escape("=A1"), unescape(escape("=A1")), unescape(escape("'=A1"))
    ("'=A1", '=A1', "'=A1")
    """
    return f"'{text}" if _ACTIVE.match(text) else text


def unescape(text: str) -> str:
    return text[1:] if text.startswith("'") and _ACTIVE.match(text) else text
