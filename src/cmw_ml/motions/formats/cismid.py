"""Peru's CISMID: numbered sections of `KEY : value`, then columns under labels such as `T EW NS UD`."""

from dataclasses import replace

from cmw_ml.motions.formats import columns
from cmw_ml.motions.formats.fields import FORTRAN, HEADER_LINES, Peak, Stated, acceleration_unit, find, lines_with
from cmw_ml.motions.record_titles import Titles


def read(lines: list[str]) -> list[Stated] | None:
    head = lines[:HEADER_LINES]
    marks = lines_with(r"\W*\d\.\s*ACCELERATION DATA|\s*T(?:\s+(?:EW|NS|UD)){3}\s*$", head)
    if not marks or not (unit := find(r"^\W*DATA UNITS\s*:(.*)", head)):
        return None
    keys = Titles([head[at] for at in lines_with(r"\W*(?:SAMPLING FREQUENCY|NUMBER OF SAMPLES)", head)])
    components = columns.read_keyed(lines, marks[-1], keys.step, acceleration_unit(unit), keys.samples)
    peaks = FORTRAN.findall(find(r"^\W*MAXIMUM ACCELERATION[^:]*:(.*)", head) or "")
    if len(peaks) != len(components):
        return components
    return [replace(component, peak=Peak.written(peak)) for component, peak in zip(components, peaks, strict=True)]
