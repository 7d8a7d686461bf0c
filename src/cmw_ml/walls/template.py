"""An empty wall table to fill in: a row of help, then headers with their units."""

import csv
import io
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, write_bytes
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import QUANTITIES, TARGET
from cmw_ml.systems import INPUTS, SYSTEMS
from cmw_ml.tables.writer import table_format, write_workbook

_LABELS = {
    "specimen": tr_later("Name of the wall"),
    "campaign": tr_later("The study or laboratory series that the wall belongs to"),
    "origin": tr_later("test or simulated; an empty column means test"),
    "system": tr_later("{choices}; an empty column means confined"),
}
FORMS = {
    "ratios": (*INPUTS, TARGET),
    "lab": (
        "height",
        "length",
        "thickness",
        "column_width",
        "column_depth",
        "column_count",
        "column_steel_area",
        "axial_load",
        "tau_m0",
        "f_v0",
        "f_m",
        "f_y",
        "f_c",
        "peak_load",
    ),
}


def write_template(path: PathLike, form: str = "ratios") -> None:
    """Write a new workbook or CSV file. An existing file may hold someone's tests, so it is never replaced."""
    if Path(path).exists():
        raise InputError(tr("{path} exists already. Choose another name, or delete it first.", path=path))
    quantities = [QUANTITIES[name] for name in FORMS[form]]
    systems = listing(SYSTEMS, last="or")
    help_row = [tr(text, choices=systems) for text in _LABELS.values()]
    header_row = list(_LABELS)
    for quantity in quantities:
        help_row.append(tr(quantity.meaning))
        header_row.append(f"{quantity.name} [{quantity.unit or '-'}]")
    rows = [help_row, header_row]
    if table_format(path) == ".xlsx":
        write_workbook(path, rows, header_row=2, text_columns="AB")
    else:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        write_bytes(path, text.getvalue().encode("utf-8-sig"))
