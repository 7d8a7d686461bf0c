"""What the title lines of a ground-motion file say: its step, its kind, its unit and its component."""

import re

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import quoted
from cmw_ml.motions.components import VERTICAL, direction
from cmw_ml.motions.records import STEPS
from cmw_ml.tables.numbers import possible_readings
from cmw_ml.tables.titles import acceleration_unit_in

_VALUE = r"(?P<value>(?:\d+[.,]\d+|[.,]?\d+)(?:e[+-]?\d+)?)(?:\s*/\s*(?P<divisor>\d+))?"
_LINK = (
    r"\s*(?:[(\[](?P<before>[^()\[\]]{1,24})[)\]]|(?P<bare>ms|s|sec|seg|hz)\b)?"
    r"[\s.]*?(?:[=:,;]|\b(?:of|is|de|es|at)\b)?\s*"
)
_SECONDS = r"(?:ms|mse[cg]\w*|mill?is+e\w+|s|se[cg]s?|seconds?|segundos?)\b"
_PER_SECOND = r"(?:(?:samples?|muestras|amostras|points|puntos|pontos|pts)\s*(?:/|per|por)\s*s\w*|sps|mps)\b"
_AFTER = rf"\s*(?P<after>{_PER_SECOND}|k?hz\b|{_SECONDS})?"
_SAMPLING = r"(?:muestreo|amostragem)"
_STEP_KEY = (
    r"dt|[Δδ∆]\s?t|delta[ -]?t|time[ -]?(?:step|interval|increment)|step(?: size)?|"
    rf"sampl(?:e|ing) ?(?:interval|period|time|step)|(?:intervalo|pas+o|incremento|per[ií]odo) de {_SAMPLING}|"
    r"(?:intervalo|pas+o|incremento) (?:de ti?empo|temporal)|pas+o"
)
_RATE_KEY = (
    r"sampl(?:e|ing) ?(?:rate|freq\w*\.?)|sampling|sampled|fs|"
    r"(?<!\d )(?:sps|(?:samples|muestras|amostras) (?:per|por) se\w+)|"
    rf"(?:(?:tasa|taxa|raz[oó]n|fre[cq]\w*\.?|vel\w*\.?) (?:de )?)?{_SAMPLING}|muestread[oa]|amostrad[oa]"
)
_STEPS = (
    rf"\b(?:{_STEP_KEY}){_LINK}{_VALUE}{_AFTER}",
    rf"\b(?:every|cada|spaced at|interval(?:s|os?)?|increment[so]?|delta){_LINK}(?=0?[.,]\d|\d+ ?ms){_VALUE}{_AFTER}",
    rf"(?<![\w.,]){_VALUE}\s*(?P<after>{_SECONDS})\.?\s+(?:time )?(?:intervals?|steps?|increments?|spacing)\b",
)
_RATES = (
    rf"\b(?:{_RATE_KEY}){_LINK}(?:a )?{_VALUE}{_AFTER}",
    rf"(?<![\w.,]){_VALUE}\s*(?P<after>{_PER_SECOND})",
    # A bare frequency counts only as a phrase of its own, since filters and sensors have frequencies too.
    rf"^(?!.*(?:filt|pass|pas[ao]|band|cut|cort|corner|natural|hz.*hz|\b[hl]p\b))"
    rf"(?:\W*|.*?[,;]\s+){_VALUE}\s*(?P<after>hz)\s*(?=$|[,;])",
)
_PATTERNS = [(re.compile(text, re.IGNORECASE), text in _RATES) for text in (*_STEPS, *_RATES)]


def stated_step(lines: list[str]) -> float | None:
    """In s. None also where the titles give two steps, as for a resampled record."""
    steps = [
        step
        for pattern, is_rate in _PATTERNS
        for line in lines
        for found in pattern.finditer(line)
        if not re.search(r"original\W*$", line[: found.start()], re.IGNORECASE) and (step := _seconds(found, is_rate))
    ]
    # A rate comes last, and is exact where the step beside it is rounded.
    return steps[-1] if steps and max(steps) < 1.01 * min(steps) else None


def without_steps(line: str) -> str:
    for pattern, _ in _PATTERNS[:-1]:
        line = pattern.sub(";", line)
    return line


def _seconds(found: re.Match[str], is_rate: bool) -> float | None:
    """A stated unit prevails over the key: "sampling rate: 0.01 s" is a step."""
    parts = found.groupdict()
    unit = (parts.get("after") or parts.get("before") or parts.get("bare") or "").strip().lower()

    def step_of(number: float) -> float:
        value = number / (float(parts["divisor"] or 1) or 1)
        if re.fullmatch(_SECONDS, unit):
            return value / 1000 if unit.startswith("m") else value
        if is_rate or unit.endswith("hz"):
            return 1 / (value * (1000 if unit == "khz" else 1)) if value >= 1 or unit == "khz" else 0.0
        return value

    numbers = possible_readings(parts["value"], possible=lambda number: STEPS[0] < step_of(number) <= STEPS[1])
    if len(numbers) != 1:
        return None
    step = step_of(numbers[0])
    # Without an equals sign, "Paso 2" or "step 1" may be a place or a stage.
    return step if step < 1 or "=" in found[0] else None


ACCELERATION = re.compile(r"\bac+(?:el|\b|_)|^\W*a[gx-z]?\s*[(\[]", re.IGNORECASE)
_DATUM = re.compile(r"[\s:=][+-]?\.?\d")
_SPECTRUM = r"response spectr|spectral acc|espectro de resp|per[ií]odo?s?\b|frequency\b|p?s[ae]\s*[(\[]"
KINDS = {
    "velocity": tr_later("a velocity"),
    "displacement": tr_later("a displacement"),
    "spectrum": tr_later("a spectrum"),
}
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


TIME = r"\W*(?:t|s|sec|time|tiempo|tempo)(?:[\s_]*[(\[]?(?:m?s|se[cg]\w*)[)\]]?)?\W*"
_TIME_FIRST = re.compile(rf"{TIME}[,;\s].+", re.IGNORECASE)
_TIME_LAST = re.compile(rf"[^,;\t]+[,;\t]{TIME}", re.IGNORECASE)
_SAMPLES = re.compile(
    r"\b(?:(?:npts|ndata)\s*[=:]|(?:number|no\.) of (?:samples|data|points)\s*[=:]?|"
    r"n[uú]mero (?:total )?de (?:muestras|datos|puntos|amostras|pontos)\s*[=:]?)\s*(\d+)(?![.,]?\d)",
    re.IGNORECASE,
)
_OBSPY_SAMPLES = re.compile(r"^TIMESERIES .*?, (\d+) samples,")
_CHANNEL_CODE = re.compile(r"\b[BHE][NLGH][ENZ12]\b")
_COMPONENT = re.compile(
    r"\b(?:comp(?:onente?)?|chan(?:nel)?|canal|direc\w+|dire[cç]\w+|orienta\w+|stream)\b[\s.:=]*([\w+-]+)",
    re.IGNORECASE,
)
_COMPONENT_KEY = re.compile(
    r"^\W*(?:componente?|axis|eje|eixo)(?: [^\W\d]+){0,3} *[:=] *([\w+-]+)$", re.IGNORECASE | re.MULTILINE
)
# PEER ends its second title with the component.
_LAST_WORD = re.compile(r"(?:,\s*|\s(?=UP|U-?D|DWN|\w\wZ))([A-Z\d-]+|Up|Down|[Vv]ert)\s*(?:\(.*\))?$")
_BRACKETED = re.compile(r"[(\[]\s*(U-?D|UP|DWN|Z|[Vv]ert\.?|N-?S|E-?[WO])\s*[)\]]")
_VERTICAL = re.compile(r"^(?!.*horizontal).*\b(vertical)\b(?! (?:array|datum))", re.IGNORECASE)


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
        return 0.001 if re.search(r"(?<!\d )\bms\b(?!\^?-|\W*[=:])", self.last) else 1.0

    @property
    def step(self) -> float | None:
        return stated_step(self.lines)

    @property
    def samples(self) -> int | None:
        return int(found[1]) if (found := _SAMPLES.search(self.text) or _OBSPY_SAMPLES.match(self.text)) else None

    @property
    def unit(self) -> str | None:
        return acceleration_unit_in(self.lines, without_steps)

    @property
    def component(self) -> str:
        """The label of a file's only component, or blank."""
        keyed = list(filter(direction, _COMPONENT.findall(self.text) + _COMPONENT_KEY.findall(self.text)))
        if keyed:
            return str(keyed[0]) if len({direction(label) for label in keyed}) == 1 else ""
        words = [found[1] for line in self.lines if (found := _LAST_WORD.search(line) or _VERTICAL.search(line))]
        if len(codes := set(_CHANNEL_CODE.findall(self.text))) == 1:
            words += codes
        if len(bracketed := set(_BRACKETED.findall(self.text))) == 1:
            words += bracketed
        labels = [word for word in (*words, self.last.partition("(")[0].strip()) if direction(word)]
        return next((label for label in labels if direction(label) == VERTICAL), labels[0] if labels else "")

    def refuse_other_kinds(self) -> None:
        if declared := declared_kind(self.lines, has_unit=self.unit is not None):
            kind, line = declared
            held = tr(KINDS[kind])
            raise InputError(
                tr("it holds {held} ({line}). Give the ground acceleration against time.", held=held, line=quoted(line))
            )
