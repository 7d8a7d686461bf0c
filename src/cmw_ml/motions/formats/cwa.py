"""Taiwan's Central Weather Administration: plain columns, under keys that give each component's two extremes."""

from dataclasses import replace

from cmw_ml.motions.formats import columns
from cmw_ml.motions.formats.fields import FORTRAN, HEADER_LINES, Peak, Stated, find, lines_with


def read(lines: list[str]) -> list[Stated] | None:
    head = lines[:HEADER_LINES]
    if not lines_with(r"\W*AmplitudeMAX", head) or not lines_with(r"\W*DataSequence", head):
        return None
    return [replace(component, peak=_peak(component.label, head)) for component in columns.read(lines)]


def _peak(label: str, head: list[str]) -> Peak | None:
    extremes = find(rf"^\W*AmplitudeMAX\.\s*{label}\s*:(.*)", head) if label in ("U", "N", "E") else None
    peaks = filter(None, map(Peak.written, FORTRAN.findall(extremes or "")))
    return max(peaks, key=lambda peak: peak.value, default=None)
