"""Small pieces of the sentences in messages."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from cmw_ml.messages.language import current_language, tr, tr_later

#: One and several, of the nouns that translated messages count.
_COUNTED = {
    "campaign": (tr_later("1 campaign"), tr_later("{number:,} campaigns")),
    "empty row": (tr_later("1 empty row"), tr_later("{number:,} empty rows")),
    "point": (tr_later("1 point"), tr_later("{number:,} points")),
    "problem": (tr_later("1 problem"), tr_later("{number:,} problems")),
    "row": (tr_later("1 row"), tr_later("{number:,} rows")),
    "sample": (tr_later("1 sample"), tr_later("{number:,} samples")),
    "single sample": (tr_later("1 single sample"), tr_later("{number:,} single samples")),
    "test": (tr_later("1 test"), tr_later("{number:,} tests")),
    "wall": (tr_later("1 wall"), tr_later("{number:,} walls")),
}
_LAST = {"and": tr_later("{others} and {last}"), "or": tr_later("{others} or {last}")}
#: Spanish turns "y" into "e" before the sound of i, as in the axis Y, and "o" into "u" before that of o, as in 8.
_SPANISH_SOUNDS = {"y": (r"h?[ií](?![aeoáéó])|y$", "e"), "o": (r"h?[oó]|8|11(?!\d)", "u")}


def count(number: int, noun: str) -> str:
    """A `number` with its `noun`.

    >>> count(1, "wall"), count(1050, "wall")
    ('1 wall', '1,050 walls')
    """
    if noun in _COUNTED:
        return tr(_COUNTED[noun][number != 1], number=number)
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(items: Iterable[object], most: int | None = None, last: str = "and") -> str:
    """The `items` in a sentence: at `most` so many, with the word `last` before the last.

    >>> listing("abc"), listing("abcd", most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    words = [str(item) for item in items]
    if most is not None and len(words) > most:
        words = [*words[:most], tr("{number:,} more", number=len(words) - most)]
    if len(words) < 2:
        return "".join(words)
    others = ", ".join(words[:-1])
    text = tr(_LAST[last], others=others, last=words[-1]) if last in _LAST else f"{others} {last} {words[-1]}"
    for word, (sound, other) in _SPANISH_SOUNDS.items() if current_language() == "es" else ():
        if text == f"{others} {word} {words[-1]}" and re.match(rf'"?(?:{sound})', words[-1], re.IGNORECASE):
            return f"{others} {other} {words[-1]}"
    return str(text)


def row_list(numbers: Sequence[int], most: int = 200) -> str:
    """
    >>> row_list([2, 3, 4, 5, 9])
    'rows 2 to 5 and 9'
    """
    spans = []
    for _, members in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in members]
        spans += [tr("{low} to {high}", low=run[0], high=run[-1])] if len(run) > 3 else run
    rows = listing(spans, most)
    return tr("row {row}", row=rows) if len(numbers) == 1 else tr("rows {rows}", rows=rows)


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


def three_digits(value: float | None, decimals: int = 3) -> str:
    """Return a number with these decimals, or with three significant digits if it is too small or large for them.

    >>> three_digits(0.52449), three_digits(0.000012345), three_digits(15432.1)
    ('0.524', '1.23e-05', '15432')
    """
    if value is None or math.isnan(value) or value == 0 or 10 ** (1 - decimals) / 2 <= abs(value) < 100:
        return number(value, decimals)
    return significant(value, 3)


def called_simulated(name: str) -> str:
    """
    >>> called_simulated("a.csv"), called_simulated("simulated_1.csv")
    ('a.csv (simulated)', 'simulated_1.csv')
    """
    return name if re.search("simulated|simulad[ao]", name, re.IGNORECASE) else tr("{name} (simulated)", name=name)


def significant(value: float, digits: int = 4) -> str:
    """Return a number with about so many significant digits. Only a very large or small one gets an exponent.

    >>> [significant(value) for value in (0.123456, 2015, 123456.7, 6.757e-09, 1.2e12)]
    ['0.1235', '2015', '123457', '6.757e-09', '1.2e+12']
    """
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e9 else f"{value:z.{digits}g}"


def span(low: float, high: float) -> str:
    """Return a range of values, such as "0.3 to 1.1"."""
    return tr("{low} to {high}", low=significant(low), high=significant(high))
