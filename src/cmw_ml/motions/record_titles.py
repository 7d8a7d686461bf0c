"""What the title lines of a ground-motion file say: its kind, its unit, its step and its component."""

import re

from cmw_ml.errors import InputError
from cmw_ml.language import tr
from cmw_ml.motions.components import VERTICAL, direction
from cmw_ml.motions.title_kinds import KINDS, declared_kind
from cmw_ml.motions.title_steps import stated_step
from cmw_ml.motions.title_units import stated_unit
from cmw_ml.phrases import quoted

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
        return stated_unit(self.lines)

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
