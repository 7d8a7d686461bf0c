"""The ASC files of the Engineering Strong-Motion database: `KEY: value` lines, then a value a line."""

from cmw_ml.errors import InputError
from cmw_ml.language import tr
from cmw_ml.motions.formats.fields import acceleration_unit, free_values
from cmw_ml.motions.formats.stated import HEADER_LINES, Stated


def read(lines: list[str]) -> list[Stated] | None:
    if not any(line.startswith(("NDATA:", "SAMPLING_INTERVAL_S:")) for line in lines[:HEADER_LINES]):
        return None
    start = next((at for at, line in enumerate(lines) if line.strip() and ":" not in line), len(lines))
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
