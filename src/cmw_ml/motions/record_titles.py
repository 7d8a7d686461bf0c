"""What the title lines of a ground-motion file say: its kind, its unit and its step."""

import re

from cmw_ml.errors import InputError
from cmw_ml.motions.records import find_acceleration_unit
from cmw_ml.phrases import listing, quoted

_TIME = r"\W*(?:t|s|sec|time|tiempo|tempo)(?:[\s_]*[(\[]?(?:m?s|sec|seg)[)\]]?)?\W*"
_TIME_FIRST = re.compile(rf"{_TIME}[,;\s].+", re.IGNORECASE)
_TIME_LAST = re.compile(rf"[^,;\t]+[,;\t]{_TIME}", re.IGNORECASE)
_STEP = re.compile(
    r"\b(?:dt|[Δδ]t|time step|paso|passo)\s*(?:[(\[]s[)\]])?\s*[=:]\s*(\d*[.,]?\d+(?:e-?\d+)?)\s*(ms)?", re.IGNORECASE
)
_SAMPLES = re.compile(r"\b(?:npts|ndata)\s*[=:]\s*(\d+)", re.IGNORECASE)
_ACCELERATION = re.compile(r"\bac+(?:el|\b)|^\W*a[gx-z]?\s*[(\[]|^\s*[(\[].*[)\]]\s*$", re.IGNORECASE)
_UNIT_WORD = re.compile(r"\bunits?\b|\bunidad", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[]([^()\[\]]+)[)\]]|(?:\bunits?\s*of|[=:]|\b(?:in|en|em)\s(?!unit))\s*([^\s,;]+)", re.IGNORECASE
)
_OTHER_UNITS = re.compile(r"mg|% ?g|g/\d+|(?:mm|ft|in)/s(?:ec)?(?:\^?2|/s(?:ec)?)", re.IGNORECASE)
_PEAK = re.compile(r"\b(?:pga|peak|pico|m[aá]x)", re.IGNORECASE)
_METADATUM = re.compile(r"[\s:=][+-]?\.?\d")
_OTHER_KINDS = {
    "spectrum": r"response spectr|spectral acc|espectro de resp|per[ií]odo?s?\b|frequency\b|p?s[ae]\s*[(\[]",
    "velocity": r"veloci|vel\b|(?<=[(\[])c?m/s(?:ec)?[)\]]",
    "displacement": r"displacement|disp\b|desplazamiento|deslocamento|(?<=[(\[])c?m[)\]]",
}


class Titles:
    def __init__(self, lines: list[str]) -> None:
        self.lines = [line.replace("_", " ").strip() for line in lines if line.strip()]
        self.text, self.last = "\n".join(self.lines), self.lines[-1] if self.lines else ""

    @property
    def time_is_first(self) -> bool:
        return bool(_TIME_FIRST.fullmatch(self.last))

    @property
    def time_is_last(self) -> bool:
        return bool(_TIME_LAST.fullmatch(self.last))

    @property
    def seconds_per_time_unit(self) -> float:
        return 0.001 if re.search(r"\bms\b", self.last) else 1.0

    @property
    def step(self) -> float | None:
        """None also where the titles give two steps, as for a resampled record."""
        steps = {float(step.replace(",", ".")) * (0.001 if ms else 1) for step, ms in _STEP.findall(self.text)}
        return steps.pop() if len(steps) == 1 else None

    @property
    def samples(self) -> int | None:
        return int(found[1]) if (found := _SAMPLES.search(self.text)) else None

    @property
    def unit(self) -> str | None:
        """Only a title about the acceleration or the columns counts, and not the unit of a peak value in it."""
        mentions = []
        for line in self.lines:
            if _ACCELERATION.search(line) or _UNIT_WORD.search(line) or _TIME_FIRST.fullmatch(line):
                phrases = " ".join(phrase for phrase in re.split(r"[,;]", line) if not _PEAK.search(phrase))
                mentions += [bracketed or bare for bracketed, bare in _UNIT.findall(phrases)]
                if not _METADATUM.search(line):  # A bare G may be a building's name.
                    mentions += [word for word in phrases.replace('"', " ").split()[1:] if word != "G"]
        if other := next((mention for mention in mentions if _OTHER_UNITS.fullmatch(mention.strip())), None):
            raise InputError(f"its unit, {quoted(other)}, is not g, m/s² or cm/s². Convert the record to one of these.")
        units = {unit for mention in mentions if (unit := find_acceleration_unit(mention))}
        if len(units) > 1:
            raise InputError(f"its titles state the units {listing(sorted(units))}. Keep the right one.")
        return units.pop() if units else None

    def refuse_other_kinds(self) -> None:
        """A kind counts where it opens a title or names the columns, but not in a datum such as "Vs30 (m/s): 213"."""
        plain = [line for line in self.lines if not _METADATUM.search(line)]
        telling = plain[-1:] if any(map(_ACCELERATION.search, self.lines)) else plain
        for kind, pattern in _OTHER_KINDS.items():
            for line in self.lines:
                opens = re.match(rf"\W*(?:{pattern})", line, re.IGNORECASE) and not re.search(r"[:=]\s*\d", line)
                if opens or (line in telling and re.search(rf"\b(?:{pattern})", line, re.IGNORECASE)):
                    raise InputError(f"it holds a {kind} ({quoted(line)}). Give the ground acceleration against time.")
