"""Mexico's Archivo Estándar de Aceleración, 2.0: keys with a value for each channel, then a column a channel."""

import re
from itertools import zip_longest

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.motions.components import direction
from cmw_ml.motions.formats.fields import (
    HEADER_LINES,
    Peak,
    Stated,
    acceleration_unit,
    field_width,
    find,
    fixed_row,
    gap,
    lines_with,
    positive,
)

_UNRELIABLE = "its own header rates it as unreliable. Read CALIDAD DEL ACELEROGRAMA there, and prefer another record."


def read(lines: list[str]) -> list[Stated] | None:
    if not lines_with(r"\s*ARCHIVO EST.NDAR DE ACELERACI", lines[:HEADER_LINES]):
        return None
    marks = lines_with(r"\s*DATOS DE ACELERACI.N\s*:?\s*$", lines)
    header = lines[: marks[-1]] if marks else []
    if not (labels := _by_channel("ORIENTACI.N", header)):
        raise InputError(tr("this ASA file lacks ORIENTACION or DATOS DE ACELERACION. Fetch it again."))
    start = next((at for at in range(len(header), len(lines)) if re.match(r"\s*-?\d*\.\d", lines[at])), len(lines))
    for cells in (line.split() for line in lines[len(header) : start]):
        above = [direction(cell) for cell in cells]
        if len(cells) == len(labels) and all(above) and above != [direction(label) for label in labels]:
            raise InputError(tr("its ORIENTACION and the labels above its columns disagree. Correct one."))
    columns = _columns(lines, start, len(labels), field_width(find(r"^FORMATO DATOS.*:(.*)", header) or "", 10))
    unit = acceleration_unit(find(r"^\s*UNIDADES DE LOS DATOS[^:]*:(.*)", header))
    steps, rates, counts, peaks = (
        dict(enumerate(_by_channel(key, header)))
        for key in ("INTERVALO DE MUESTREO", r"VEL\. DE MUESTREO", r"N.M\. TOTAL DE MUESTRAS", r"ACEL\. M.X\.\s*\(")
    )
    return [
        Stated(
            np.array(columns[at]),
            positive(steps[at], tr("the step"))
            if steps.get(at)
            else 1 / positive(rates.get(at), tr("the sampling rate")),
            unit,
            int(positive(counts[at], tr("the count of samples"))) if counts.get(at) else None,
            label,
            at + 1,
            Peak.written(peaks.get(at)) if unit == "cm/s²" else None,
            spare=2,
            doubt=_UNRELIABLE if find(r"(ACELEROGRAMA NO CONFIABLE)", [" ".join(" ".join(header).split())]) else "",
        )
        for at, label in enumerate(labels)
    ]


def _by_channel(key: str, header: list[str]) -> list[str]:
    """The values `/a/b/c` of channels 1 to 6, then of 7 to 12."""
    texts = [header[at].partition(":")[2].strip() for at in lines_with(rf"\s*{key}", header)]
    return [
        cell.strip() for text in texts if text.strip("/ ") for cell in text.removeprefix("/").rstrip("/ ").split("/")
    ]


def _columns(lines: list[str], start: int, channels: int, width: int) -> list[list[float]]:
    """A channel may end before the others, and its field is blank from there on."""
    columns: list[list[float]] = [[] for _ in range(channels)]
    for row, line in enumerate(lines[start:]):
        cells = line.split()
        if len(cells) != channels:
            cells = [line[at : at + width] for at in range(0, len(line.rstrip()), width)]
        for column, cell in zip_longest(columns, cells, fillvalue=None):
            if cell and cell.strip():
                values = fixed_row(cell, len(cell), start + row + 1)
                if column is None or len(column) != row or len(values) != 1:
                    raise gap(start + row + 1, line)
                column += values
    return columns
