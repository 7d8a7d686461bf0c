"""Tests of unreinforced stone walls (Vanin et al. 2017, doi:10.1007/s10518-017-0188-5) as a wall table.

They are not confined masonry. docs/data.md gives the filters and assumptions.
"""

import io
from pathlib import Path

import pandas as pd

from cmw_ml.files import PathLike
from cmw_ml.systems import UNREINFORCED
from cmw_ml.walls.pinned import Selection, download, read_pinned, select
from cmw_ml.walls.reading import WallOptions, inspect_walls

NAME = "Vanin et al. (2017) StoneMasonryDatabase.xls"
URL = (
    "https://raw.githubusercontent.com/eesd-epfl/StoneMasonryDatabase/6f340243030535966fd484895ee666c630a0a355/"
    "data/Vanin%20et%20al.%20(2017)%20StoneMasonryDatabase.xls"
)
SHA256 = "04efd28a980ea1cb4fe8844e01ac2537da9194cdf6047b5e6717e711b1a92657"

_RETROFITTED = "Unretrofitted / Retrofitted"
_PEAKS = ["Vmax,+ [kN]", "Vmax,- [kN]"]
_HEADERS = {
    "sigma_0": "σ0,tot [MPa]",
    "f_m": "fc [MPa]",  # The database's fc is the masonry's strength, not a concrete's.
    "shear_span_ratio": "H0/H",
    "height": "H [mm]",
    "length": "L [mm]",
    "thickness": "t [mm]",
}


def download_stone(url: str = URL, cache: PathLike | None = None, sha256: str = SHA256) -> Path:
    """Fetch the pinned file once, into the user's cache folder."""
    return download(url, NAME, sha256, cache)


def read_stone(path: PathLike) -> Selection:
    """Make the 101-test table from the pinned version of the database."""
    content = read_pinned(path, URL, NAME, SHA256)
    tests = pd.read_excel(io.BytesIO(content), engine="calamine")
    tests["peak_load"] = tests[_PEAKS].abs().mean(axis=1)
    faults = {
        "retrofitted": tests[_RETROFITTED] == 1,
        "not stated whether retrofitted": tests[_RETROFITTED] != 0,
        "no peak lateral load reported": tests["peak_load"].isna(),
        **{f"no {header} reported": tests[header].isna() for header in _HEADERS.values()},
    }
    tests, left_out = select(tests, "ID", faults)
    walls = pd.DataFrame(
        {
            "specimen": tests["Test unit name"].astype(str) + " (entry " + tests["ID"].astype(str) + ")",
            "campaign": tests["Reference"],
            "origin": "test",
            "system": UNREINFORCED,
            "material": "stone",
            **{name: tests[header] for name, header in _HEADERS.items()},
            "peak_load": tests["peak_load"],
        }
    )
    table = inspect_walls(walls, WallOptions(), require=())
    return Selection(table.frame, {reason: entries for reason, entries in left_out.items() if entries})
