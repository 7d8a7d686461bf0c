"""Made-up walls, and a way to run the command line in this process."""

import contextlib
import io
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from cmw_ml.cli.main import main

REFERENCE = Path(__file__).parents[1] / "reference"
AWKWARD_NAMES = ["=A1", "$x$", "<b>", "007"]
WALL = {"tau_m0": 0.5, "sigma_0": 0.3, "h_over_l": 1.0, "am_over_at": 0.87, "r": 0.012, "f_y": 420.0, "f_c": 21.0}
LAB_WALL = {
    "tau_m0": 0.5,
    "f_y": 420.0,
    "f_c": 21.0,
    "height": 2400.0,
    "length": 3000.0,
    "thickness": 150.0,
    "column_width": 200.0,
    "column_steel_area": 300.0,
    "axial_load": 90.0,
    "peak_load": 180.0,
}
# LAB_WALL by hand: At = 3000 × 150 = 450,000 mm², Am = 2600 × 150, a column is 200 × 150.
LAB_RATIOS = {"a_t": 450_000, "h_over_l": 0.8, "am_over_at": 13 / 15, "r": 0.01, "sigma_0": 0.2, "tau": 0.4}


def write_csv(folder, *walls, name="walls.csv"):
    pd.DataFrame(walls).to_csv(folder / name, index=False)
    return folder / name


def renamed(wall, old, new, value):
    return {key: v for key, v in wall.items() if key != old} | {new: value}


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def table(self):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out), dtype={"specimen": str})


def cli(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, out.getvalue(), err.getvalue())
