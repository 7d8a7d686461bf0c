"""The `.anc` files of the Servicio Geológico Colombiano: keys, then three labelled columns and no time.

The header has no peak to check the reading against, and the data are often uncorrected.
"""

from cmw_ml.motions.formats import columns
from cmw_ml.motions.formats.fields import HEADER_LINES, Stated, acceleration_unit, find, lines_with
from cmw_ml.motions.record_titles import Titles

_STEP = r"\s*INTERVALO DE MUESTREO \(SEGUNDOS\)"


def read(lines: list[str]) -> list[Stated] | None:
    head = lines[:HEADER_LINES]
    labels = lines_with(r"\s*(?:(?:EW|NS|VER\w*)\s*){3}$", head)
    if not labels or not lines_with(_STEP, head):
        return None
    keys = Titles([head[at] for at in lines_with(rf"{_STEP}|\s*N.MERO DE DATOS", head)])
    unit = acceleration_unit(find(r"^\s*UNIDADES[^:]*:(.*)", head))
    return columns.read_keyed(lines, labels[-1], keys.step, unit, keys.samples)
