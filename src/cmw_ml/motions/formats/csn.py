"""Chile's Centro Sismológico Nacional: `#` lines, then a value a line. The header has no peak."""

from dataclasses import replace

from cmw_ml.motions.formats import columns
from cmw_ml.motions.formats.fields import HEADER_LINES, Stated, acceleration_unit, find, lines_with
from cmw_ml.motions.record_titles import Titles


def read(lines: list[str]) -> list[Stated] | None:
    head = lines[:HEADER_LINES]
    unit, label = find(r"^#\s*Unidades\s*:(.*)", head), find(r"^#.*\bComponente\s*:\s*(\w{3})\s*$", head)
    if not (unit and label and lines_with(r"#\s*Tasa de muestreo", head)):
        return None
    keys = Titles([head[at] for at in lines_with(r"#\s*(?:Tasa de muestreo|N.mero total)", head)])
    components = columns.read_keyed(lines, 0, keys.step, acceleration_unit(unit), keys.samples)
    return [replace(component, label=component.label or label) for component in components]
