"""Tests of infilled RC frames from FRESCO (Vanian & Rousakis 2025, doi:10.3390/fib13110152) as a wall table.

They are a neighbouring system, not confined masonry. docs/data.md gives the filters and assumptions.
"""

import hashlib
import io
import math
import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.tables.limits import read_bytes
from cmw_ml.walls.reading import WallOptions, inspect_walls

URL = (
    "https://raw.githubusercontent.com/Vachan-Vanian/FRESCO-database/"
    "3e1e212625b57f8f69cb8266a0ac248fd351c1d8/Database/fresco_v1.csv"
)
SHA256 = "c289927fbc09a3a83088ff9a0377a5a4a499c8f35c7fa86fd2a732bd2d51922c"

_DIAGONAL, _PRISM = "inf_assembly_compressive_strength_diagonal", "inf_assembly_compressive_strength_height"
_DOUBTFUL = {
    "by its comment, a frame of several bays described as one": (8, 9),
    "its comment reports a column load that its field lacks": (35,),
    "a peak of 13 kN, where the text of entry 66 implies about 43": (65,),
}


@dataclass(frozen=True)
class Fresco:
    """The wall table, and the entries left out under each reason."""

    walls: pd.DataFrame
    left_out: dict[str, list[int]]


def download_fresco(url: str = URL, cache: PathLike | None = None, sha256: str = SHA256) -> Path:
    """Fetch the pinned file once, into the user's cache folder."""
    import pooch

    pooch.get_logger().setLevel("WARNING")
    remedy = "Fetch fresco_v1.csv another way, and give it with --from FILE."
    try:
        return Path(
            pooch.retrieve(
                url,
                f"sha256:{sha256}",
                fname="fresco_v1.csv",
                path=cache or pooch.os_cache("cmw-ml"),
                downloader=pooch.HTTPDownloader(timeout=20),
            )
        )
    except OSError as error:
        raise InputError(f"Could not download {url} ({type(error).__name__}). {remedy}") from None
    except ValueError:
        raise InputError(f"The file at {url} has the wrong SHA-256 checksum, and was discarded. {remedy}") from None


def read_fresco(path: PathLike) -> Fresco:
    """Make the 90-test table. Only the pinned version is taken, since some exclusions go by entry number."""
    content = read_bytes(path)
    unix = content.replace(b"\r\n", b"\n")  # Git may have changed the line ends on checkout.
    if SHA256 not in {hashlib.sha256(form).hexdigest() for form in (content, unix, unix.replace(b"\n", b"\r\n"))}:
        raise InputError(
            f"{path} is not the pinned fresco_v1.csv: its SHA-256 checksum differs. Take it, unchanged, from {URL}"
        )
    tests = pd.read_csv(io.BytesIO(content), skiprows=[1], dtype={"specimen_id": str})
    faults = {
        "no infill, or not a single wythe": tests["inf_type"] != "one_wythe",
        "an opening in the infill": tests["inf_opn_type"] != "none",
        "infill not bonded to the frame with mortar": tests["inf_inff_intfc"] != "mortar_bond",
        "no peak lateral load reported": ~(tests["glb_peak_lateral_load"] > 0),
        "no masonry strength reported": ~((tests[_DIAGONAL] > 0) | (tests[_PRISM] > 0)),
        **{reason: tests["entry_id"].isin(entries) for reason, entries in _DOUBTFUL.items()},
    }
    keep, left_out = pd.Series(True, index=tests.index), {}
    for reason, fault in faults.items():
        left_out[reason] = tests.loc[keep & fault, "entry_id"].tolist()
        keep &= ~fault
    table = inspect_walls(_lab_quantities(tests[keep].reset_index()), WallOptions(estimate_tau_m0=True), require=())
    return Fresco(table.frame, left_out)


def _lab_quantities(tests: pd.DataFrame) -> pd.DataFrame:
    names = tests["authors"].map(_first_author) + " " + tests["year"].astype(str)
    bars = tests[[f"col_long_reinf_{place}" for place in ("corner", "top", "mid", "bot")]]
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
            "axial_load": 2 * tests["inp_column_vertical_load"]
            + tests["inp_beam_vertical_load"] * tests["frm_l"] / 1000,
            "peak_load": tests["glb_peak_lateral_load"],
        }
    )


def _first_author(authors: str) -> str:
    return re.split(",| and ", authors.removeprefix("Authors:"))[0].strip()


def bar_area(bars: str) -> float:
    """The area in mm² of bars written as count#diameter.

    >>> round(bar_area("3#20+2#16"), 1)
    1344.6
    """
    groups = (group.split("#") for group in bars.split("+"))
    return sum(int(number) * math.pi * float(diameter) ** 2 / 4 for number, diameter in groups)
