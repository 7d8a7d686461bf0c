"""The ASC files of the Engineering Strong-Motion database: `KEY: value` lines, then a value a line."""

import re

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.motions.formats.fields import HEADER_LINES, Stated, acceleration_unit, free_values


def read(lines: list[str]) -> list[Stated] | None:
    if not any(line.startswith(("NDATA:", "SAMPLING_INTERVAL_S:")) for line in lines[:HEADER_LINES]):
        return None
    keys = max(at for at, line in enumerate(lines[:HEADER_LINES]) if re.match(r"[A-Z][\w/^]*:", line))
    start = next((at for at in range(keys, len(lines)) if lines[at].strip() and ":" not in lines[at]), len(lines))
    header = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines[:start])}
    if (kind := header.get("DATA_TYPE") or "ACCELERATION").upper() != "ACCELERATION":
        raise InputError(
            tr("it holds {kind}, not ground acceleration. Take the file with ACC in its name.", kind=kind.lower())
        )
    unit = acceleration_unit(header.get("UNITS"))
    try:
        dt = float(step) if (step := header.get("SAMPLING_INTERVAL_S")) else None
        samples = int(size) if (size := header.get("NDATA")) else None
    except ValueError:
        raise InputError(tr("its SAMPLING_INTERVAL_S or NDATA is not a number. Fetch the file again.")) from None
    return [Stated(free_values(lines, start), dt, unit, samples, header.get("STREAM", ""))]
