"""Tests of infilled RC frames from FRESCO (Vanian & Rousakis 2025, doi:10.3390/fib13110152) as a wall table.

They are a neighbouring system, not confined masonry. docs/data.md gives the filters and assumptions.
"""

import io
import math
import re
from pathlib import Path

import pandas as pd

from cmw_ml.files import PathLike
from cmw_ml.walls.pinned import Selection, download, read_pinned, select
from cmw_ml.walls.reading import WallOptions, inspect_walls

NAME = "fresco_v1.csv"
URL = (
    "https://raw.githubusercontent.com/Vachan-Vanian/FRESCO-database/"
    "3e1e212625b57f8f69cb8266a0ac248fd351c1d8/Database/fresco_v1.csv"
)
SHA256 = "c289927fbc09a3a83088ff9a0377a5a4a499c8f35c7fa86fd2a732bd2d51922c"

_DIAGONAL = "inf_assembly_compressive_strength_diagonal"
_PRISM = "inf_assembly_compressive_strength_height"
_DOUBTFUL = {
    "by its comment, a frame of several bays described as one": (8, 9),
    "its comment reports a column load that its field lacks": (35,),
    "a peak of 13 kN, where the text of entry 66 implies about 43": (65,),
}
_STRENGTHENED = (158, 179)  # By `retrofit_techniques`. Frames that were only repaired stay.

Fresco = Selection


def download_fresco(url: str = URL, cache: PathLike | None = None, sha256: str = SHA256) -> Path:
    """Fetch the pinned file once, into the user's cache folder."""
    return download(url, NAME, sha256, cache)


def read_fresco(path: PathLike) -> Fresco:
    """Make the 88-test table. Only the pinned version is taken, since some exclusions go by entry number."""
    content = read_pinned(path, URL, NAME, SHA256, text=True)
    tests = pd.read_csv(io.BytesIO(content), skiprows=[1], dtype={"specimen_id": str})
    faults = {
        "no infill, or not a single wythe": tests["inf_type"] != "one_wythe",
        "an opening in the infill": tests["inf_opn_type"] != "none",
        "infill not bonded to the frame with mortar": tests["inf_inff_intfc"] != "mortar_bond",
        "no peak lateral load reported": ~(tests["glb_peak_lateral_load"] > 0),
        "no masonry strength reported": ~((tests[_DIAGONAL] > 0) | (tests[_PRISM] > 0)),
        **{reason: tests["entry_id"].isin(entries) for reason, entries in _DOUBTFUL.items()},
        "strengthened, with a reinforced mortar jacket or steel shear keys": tests["entry_id"].isin(_STRENGTHENED),
    }
    tests, left_out = select(tests, "entry_id", faults)
    table = inspect_walls(_lab_quantities(tests), WallOptions(estimate_tau_m0=True), require=())
    return Fresco(table.frame, left_out)


def _lab_quantities(tests: pd.DataFrame) -> pd.DataFrame:
    names = tests["authors"].map(_first_author) + " " + tests["year"].astype(str)
    bars = tests[[f"col_long_reinf_{place}" for place in ("corner", "top", "mid", "bot")]]
    load_on_columns = 2 * tests["inp_column_vertical_load"]
    load_on_beam = tests["inp_beam_vertical_load"] * tests["frm_l"] / 1000
    return pd.DataFrame(
        {
            "specimen": tests["specimen_id"] + " (entry " + tests["entry_id"].astype(str) + ")",
            "campaign": names.groupby(tests["source"]).transform("first"),
            "origin": "test",
            "system": "infilled_frame",
            "tau_m0": tests[_DIAGONAL].where(tests[_DIAGONAL] > 0),  # Zero means "not reported".
            "f_m": tests[_PRISM].where(tests[_PRISM] > 0),
            "f_y": tests["fy"],
            "f_c": tests["fc"],
            "height": tests["frm_h"],
            "length": tests["frm_l"],
            "thickness": tests["inf_ut"],
            "column_width": tests["col_h"],
            "column_depth": tests["col_d"],
            "column_steel_area": bars.map(bar_area).sum(axis=1),
            "axial_load": load_on_columns + load_on_beam,
            "peak_load": tests["glb_peak_lateral_load"],
        }
    )


def _first_author(authors: str) -> str:
    return re.split(",| and ", authors.removeprefix("Authors:"))[0].strip()


def bar_area(bars: str) -> float:
    """Return the area in mm² of bars written as count#diameter.

    >>> round(bar_area("3#20+2#16"), 1)
    1344.6
    """
    groups = (group.split("#") for group in bars.split("+"))
    return sum(int(number) * math.pi * float(diameter) ** 2 / 4 for number, diameter in groups)
