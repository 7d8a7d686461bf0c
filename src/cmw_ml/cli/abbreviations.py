"""Abbreviations of released flags that newer flags would make ambiguous."""

from collections.abc import Sequence

_OUT, _SITE = {"--o": "--out"}, {"--a": "--ag", "--sp": "--spectrum-type"}
#: For each command, the shortest form of each such flag. The longer forms go with it.
_SHORTEST = {
    **dict.fromkeys(("data", "formulas", "codes", "out-of-plane", "response"), _OUT),
    **dict.fromkeys(("check", "predict"), _OUT | {"--s": "--sheet"}),
    "study": _OUT | {"--c": "--column"},
    "envelope": _OUT | {"--s": "--sheet"},
    "behaviour-factor": _OUT | {"--sp": "--spectrum-type"},
    "spectrum": _OUT | _SITE | {"--sh": "--shape", "--d": "--damping"},
    "damage-spectrum": _OUT | _SITE | {"--c": "--column"},
}


def spelled_out(argv: Sequence[str]) -> list[str]:
    """`--spectrum` is a flag of its own, unless its value is a spectrum's type.

    >>> spelled_out(["spectrum", "--spectrum", "2", "--o=a.csv"])
    ['spectrum', '--spectrum-type', '2', '--out=a.csv']
    """
    words = list(argv)
    shortest = _SHORTEST.get(words[0], {}) if words else {}
    for at, word in enumerate(words[: words.index("--") if "--" in words else None]):
        name, equals, value = word.partition("=")
        following = value if equals else "".join(words[at + 1 : at + 2])
        if name == "--spectrum" and not following.isdigit():
            continue
        for start, flag in shortest.items():
            if name.startswith(start) and flag.startswith(name):
                words[at] = flag + equals + value
    return words
