"""The words of a header or a title, without their case, accents and punctuation."""

import re
import unicodedata

_SIGNS = str.maketrans({"τ": "tau", "σ": "sigma", "ρ": "rho", "δ": "delta", "α": "alpha", "φ": "phi", "/": " over "})


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


LINKING_WORDS = word_set("a al ao da das de del do dos el la las los of the")


def all_words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_SIGNS)
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c) and c != "ʼ"))


def words(text: str) -> list[str]:
    """
    >>> words("Relación de áreas")
    ['relacion', 'areas']
    """
    found = all_words(text)
    return [word for at, word in enumerate(found) if not (0 < at < len(found) - 1 and word in LINKING_WORDS)]


def loose_words(text: str) -> list[str]:
    """The words of a header that a program wrote, which may run them together.

    >>> loose_words("CH01_ActuatorForce2")
    ['ch', '01', 'actuator', 'force', '2']
    """
    return all_words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", text))


def same_word(typed: str, meant: str) -> bool:
    """One slip in a long word. A short word is a symbol, and "weight" is no slip for "height"."""
    if typed == meant:
        return True
    if len(typed) < 4 or len(meant) < 5 or typed[0] != meant[0] or not (typed + meant).isalpha():
        return False
    if meant in (f"{typed}s", f"{typed[:-1]}s") and not typed.endswith("s"):
        return False  # "Columns" counts them, and "column" does not.
    if meant.startswith(typed):
        return True
    if meant.startswith(("sigma", "alpha", "delta")) and typed[:5] == meant[:5]:
        return False  # The same symbol with another subscript.
    at = next((at for at, (a, b) in enumerate(zip(typed, meant, strict=False)) if a != b), len(meant))
    a, b = typed[at:], meant[at:]
    return a[1:] == b or a == b[1:] or a[1:] == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
