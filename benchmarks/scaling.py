"""Each step of the study on 1,050 simulated walls, beside the same on 105."""

import contextlib
import io
import tempfile
import time
from pathlib import Path

import pandas as pd

from cmw_ml.study.run import ANALYSES
from cmw_ml.study.settings import Settings
from cmw_ml.study.steps.ingest import ingest
from cmw_ml.study.steps.simulate import simulate
from cmw_ml.study.workspace import Workspace


def step_times(walls: int) -> dict[str, float]:
    settings, seconds = Settings().changed({"simulate.walls": walls, "simulate.campaigns": walls * 20 // 105}), {}
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch), contextlib.redirect_stdout(io.StringIO()):
        for step in (simulate, ingest, *ANALYSES):
            start = time.perf_counter()
            step(settings, Workspace(Path()))
            seconds[step.__name__] = time.perf_counter() - start
    return seconds | {"all": sum(seconds.values())}


if __name__ == "__main__":
    table = pd.DataFrame({f"{walls} walls, s": step_times(walls) for walls in (105, 1050)})
    print(table.assign(growth=table.iloc[:, 1] / table.iloc[:, 0]).round(1))
