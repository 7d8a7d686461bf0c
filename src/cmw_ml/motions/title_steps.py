"""A time step or a sampling rate in a title, in English, Spanish or Portuguese."""

import re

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
    value = float(parts["value"].replace(",", ".")) / (float(parts["divisor"] or 1) or 1)
    unit = (parts.get("after") or parts.get("before") or parts.get("bare") or "").strip().lower()
    if re.fullmatch(_SECONDS, unit):
        step = value / 1000 if unit.startswith("m") else value
    elif is_rate or unit.endswith("hz"):
        step = 1 / (value * (1000 if unit == "khz" else 1)) if value >= 1 or unit == "khz" else 0.0
    else:
        step = value
    # Without an equals sign, "Paso 2" or "step 1" may be a place or a stage.
    return step if step < 1 or "=" in found[0] else None
