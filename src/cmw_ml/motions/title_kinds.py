"""Whether titles declare that a file holds something other than acceleration."""

import re

from cmw_ml.language import mark
from cmw_ml.motions.title_steps import without_steps

ACCELERATION = re.compile(r"\bac+(?:el|\b|_)|^\W*a[gx-z]?\s*[(\[]", re.IGNORECASE)
_DATUM = re.compile(r"[\s:=][+-]?\.?\d")
_SPECTRUM = r"response spectr|spectral acc|espectro de resp|per[ií]odo?s?\b|frequency\b|p?s[ae]\s*[(\[]"
KINDS = {"velocity": mark("a velocity"), "displacement": mark("a displacement"), "spectrum": mark("a spectrum")}
_MOTIONS = {
    "velocity": (r"veloci[td]\w*|vel\b", r"[cm]?m/s(?:e[cg])?(?![\w/^*]|\.? ?2\b)"),
    "displacement": (r"displacements?|displ?\b|desplazamientos?|deslocamentos?", r"[cm]?m(?![\w/^*·-]|[ .]s)"),
}
# Velocities and displacements that are not the ground's history.
_ASIDE = re.compile(
    r"wave|onda|\bvs ?\d*\b|muestreo|amostragem|peak|pico|m[aá]x|initial|inicial|\bpg[vd]|sensor|rupt|fault|falla|"
    r"depth|profund|elev|alt[iu]|height|dist",
    re.IGNORECASE,
)
# These are words too, so they count only in brackets.
_OTHER_UNITS = {
    "velocity": r"[(\[](?:kines?|(?:in|ft)/s(?:ec)?)[)\]]",
    "displacement": r"[(\[](?:in|inch(?:es)?|ft)[)\]]",
}


def kind_of_heading(heading: str) -> str:
    """Velocity or displacement, by a column's name or by its unit; blank for anything else."""
    words = heading.replace("_", " ")
    for kind, (name, unit) in _MOTIONS.items():
        if re.search(rf"\b(?:{name})|(?:^|[(\[\s]){unit}(?:[)\]]|$)|{_OTHER_UNITS[kind]}", words, re.IGNORECASE):
            return kind
    return ""


def declared_kind(titles: list[str], has_unit: bool) -> tuple[str, str] | None:
    """The kind, and the title that declares it. With a unit of acceleration stated, a passing word is not enough."""
    lines = {line: without_steps(line).strip(" ,;") for line in titles}
    plain = [line for line, words in lines.items() if words and not _DATUM.search(words)]
    telling = plain[-1:] if has_unit or any(map(ACCELERATION.search, titles)) else plain
    for line, words in lines.items():
        opens = re.match(rf"\W*(?:{_SPECTRUM})", words, re.IGNORECASE) and not re.search(r"[:=]\s*\d", words)
        if opens or (line in telling and re.search(rf"\b(?:{_SPECTRUM})", words, re.IGNORECASE)):
            return "spectrum", line
    # Only a title nearer the data can overrule one that states an acceleration.
    last_acceleration = max(
        (at for at, line in enumerate(titles) if has_unit and ACCELERATION.search(line)), default=-1
    )
    for kind, (name, unit) in _MOTIONS.items():
        declares = (
            rf"^\W*(?:\w+ )?(?:{name}) (?:time[ -]?(?:series|histor))|"
            rf"^\W*(?:data ?type|type|quantity|tipo(?: de \w+)?)\s*[:=]\s*(?:{name})|"
            rf"^\W*(?:(?:t|time|ti?empo)\b.*?)?\b(?:{name})\W*(?:(?:in|en|em) )?(?:{unit})?\W*$"
        )
        suggests = (
            rf"^\W*(?:{name})(?!.*[:=]\s*[+-]?\.?\d)|(?:units?|unidad\w*)(?: of| de \w+ \w+)?\W+{unit}|"
            rf"^\W*{unit}\W*$|\b(?:{name}).*(?:[(\[]|\b(?:in|en|em) ){unit}(?![)\]]?\s*[:=])|"
            rf"\b(?:registro|historia|s[eé]rie) de (?:{name})"
        )
        for line, words in lines.items():
            phrases = [phrase for phrase in re.split(r";|,(?!\d)|\.\s", words) if not _ASIDE.search(phrase)]
            if line in titles[last_acceleration + 1 :] and re.search(declares, words, re.IGNORECASE):
                return kind, line
            if re.match(rf"\W*(?:archivo|arquivo) de (?:{name})\s*(?:[,.;(]|$)", words, re.IGNORECASE):
                return kind, line  # A network's writer may leave its unit of acceleration in such a file.
            weak = suggests + (rf"|\b(?:{name})|[(\[]{unit}[)\]]|{_OTHER_UNITS[kind]}" if line in telling else "")
            if not has_unit and any(re.search(weak, phrase, re.IGNORECASE) for phrase in phrases):
                return kind, line
    return None
