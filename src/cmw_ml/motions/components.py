"""The direction that a component's label names. The order of components varies, so only labels are trusted."""

import re

VERTICAL, HORIZONTAL = "vertical", "horizontal"
_SEED = "(?:[BHE][NLGH]|[SC]N)"  # The band and instrument letters of a channel code such as HNZ.
_DIRECTIONS = {
    VERTICAL: rf"V|Z|U|UP|UD[12]?|DU|DOWN|DWN|DN|VER|VERT|VERTICAL|VRT|VT|UPDO(?:WN)?|ARRIBA|{_SEED}Z",
    "NS": rf"N|S|NS[12]?|SN|NORTH|NORTE|NORTHSOUTH|NORTESU[RL]|[NS]0+[EWO]|(?:0+|180|360)(?:DEG\w*)?|{_SEED}N",
    "EW": rf"E|W|EW[12]?|WE|EO|EAST|L?ESTE|EASTWEST|L?ESTEOESTE|[NS]90[EWO]|(?:0?90|270)(?:DEG\w*)?|{_SEED}E",
    HORIZONTAL: rf"[XYLT]|NZ|H[12]?|HOR\w*|LONG\w*|TRANS?\w*|[NS]\d\d?[EWO]|[0-3]?\d\d(?:DEG\w*)?|\dDEG\w*|{_SEED}[12]",
}
_NO_LABEL = re.compile(
    r"[(\[].*?[)\]]|\b[cm]?m/s\S*|\b[cm]?m s2|\b(?:ac+(?:el\w*|e)?|a|comp\w*|dir\w*|g|gal|in|en|em)\b", re.IGNORECASE
)
_VERTICAL_IN_NAME = re.compile(
    rf"(?<![A-Za-z])(?:UD[12]?|U-D|UP|DWN|{_SEED}Z|(?i:vert(?:ical)?))(?![A-Za-z])|"
    r"(?<=[_.-])(?:[VZz](?=\.\w+$|$)|(?:ud|[VZ])(?=[_.]|$))|"
    r"(?<![^\W\d_])(?:[Zz]|(?<=\d)V|[bhe][nlgh]z)(?=\)?\.\w+$|$)|(?<=[a-z])(?:UD|Z|Vert(?:ical)?)(?![A-Za-z])"
)
# These are also numerals, versions and parts of words.
_PERHAPS_VERTICAL = re.compile(
    rf"(?<![^\W\d_])(?i:[vz](?!\.?\d(?!\d))|u-?d|up|dwn|ver|{_SEED}z)(?![^\W\d_])|(?:(?<=[a-z])V|UP|UD|DWN)$"
)
_UTC_TIME = re.compile(r"\d\d(?:[-_:.]?\d\d){2}(?:\.\d+)?Z|T\d{4}Z")
_HORIZONTAL_IN_NAME = re.compile(r"(?<![a-z])(?:n-?s|e-?[wo]|hor\w*)(?![a-z])", re.IGNORECASE)


def plain(label: str) -> str:
    return re.sub(r"[\W_]", "", label).upper()


def direction(label: str) -> str | None:
    """
    >>> [direction(label) for label in ("U-D", "HNZ", "N90E", "360 Deg", "H1", "CH4")]
    ['vertical', 'vertical', 'EW', 'NS', 'horizontal', None]
    """
    return next((name for name, pattern in _DIRECTIONS.items() if re.fullmatch(pattern, plain(label))), None)


def label_in(heading: str) -> str:
    """
    >>> [label_in(heading) for heading in ("Acc NS (cm/s2)", "acc_z_g", "U(+)", "ax", "Acceleration (UD) [g]")]
    ['NS', 'z', 'U', 'x', 'UD']
    """
    words = re.sub(r"^(?:a|(?i:acc?(?:el)?))(?=[xyzXYZ]\b|NS\b|EW\b|UD\b)", "", heading.replace("_", " "))
    label = " ".join(_NO_LABEL.sub(" ", words).split()).strip(" .:")
    parts = [*label.split(), *re.findall(r"[(\[](?!s[)\]])(.*?)[)\]]", words)]
    named = [part for part in parts if direction(part) and not part.isdecimal()]
    if direction(label) or not named:
        return label
    return next((part for part in named if direction(part) == VERTICAL), label if len(named) > 1 else named[0])


def vertical_in_name(name: str) -> str:
    """The part of a file's name, such as UD or HNZ, that marks it as vertical."""
    return found[0] if (found := _VERTICAL_IN_NAME.search(_UTC_TIME.sub("0", name))) else ""


def perhaps_vertical(stem: str) -> str:
    """The part of a file's name, less its ending, that may or may not mean vertical.

    >>> [perhaps_vertical(stem) for stem in ("lima V", "lima_v2", "Carlos V EW", "Cañaveral")]
    ['V', '', '', '']
    """
    found = _PERHAPS_VERTICAL.search(re.sub(r"T[\d_:.-]{4,}Z", "", stem))
    return found[0] if found and not _HORIZONTAL_IN_NAME.search(stem) else ""
