"""Ecuador's RENAC: keys, then one component that runs on from line to line. The header has no peak."""

import re

from cmw_ml.motions.formats import columns
from cmw_ml.motions.formats.fields import HEADER_LINES, Stated, lines_with

_KEYS = (r".*\bRENAC\b|\W*Fecha del evento UTM", r"\W*Componente\s*:\s*\w+\s*$", r"\W*Frecuencia de muestreo")


def read(lines: list[str]) -> list[Stated] | None:
    head = lines[:HEADER_LINES]
    if not all(lines_with(key, head) for key in _KEYS) or len(lines[-2].split()) < 5:
        return None  # A copy that was put into columns is plain text.
    # NaN fills up the last line, and is no gap there.
    return columns.read([*lines[:-1], re.sub(r"(?:\s+NaN)+$", "", lines[-1])], by_rows=True)
