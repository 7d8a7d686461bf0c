"""Small pieces of the sentences in messages."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby


def count(number: int, noun: str) -> str:
    """
    >>> count(1, "wall"), count(1050, "wall")
    ('1 wall', '1,050 walls')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(items: Iterable[object], most: int | None = None, last: str = "and") -> str:
    """
    >>> listing("abc"), listing("abcd", most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    words = [str(item) for item in items]
    if most is not None and len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def row_list(numbers: Sequence[int], most: int = 200) -> str:
    """
    >>> row_list([2, 3, 4, 5, 9])
    'rows 2 to 5 and 9'
    """
    spans = []
    for _, members in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in members]
        spans += [f"{run[0]} to {run[-1]}"] if len(run) > 3 else run
    return f"{'row' if len(numbers) == 1 else 'rows'} {listing(spans, most)}"


def quoted(text: object, most: int = 60) -> str:
    """Someone's text on one line, in quotes, with nothing that a terminal would act on."""
    line = "".join(letter if letter.isprintable() else " " for letter in str(text)[: most + 1])
    return f'"{line[:most]}…"' if len(line) > most else f'"{line}"'


def number(value: float | None, decimals: int = 3) -> str:
    """
    >>> number(0.12345), number(None), number(float("nan"))
    ('0.123', 'n/a', 'n/a')
    """
    return "n/a" if value is None or math.isnan(value) else f"{value:z.{decimals}f}"
