"""Whole commands, each in a new process, beside the least that Python and pandas need for the same file."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from cmw_ml.curves.examples import simulated_curve
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.simulation import Simulation, simulate_walls

from measuring import CMW_ML, measure


def beside_pandas(label: str, file: Path, *command: object) -> None:
    plain = measure(sys.executable, "-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", file, repeats=3)
    print(f"{label:44} {measure(*CMW_ML, *command, repeats=3)}   pandas.read_csv alone {plain}", flush=True)


def main() -> None:
    print(f"{'--help':44} {measure(*CMW_ML, '--help', repeats=5)}   Python alone {measure(sys.executable, '-c', '')}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, file = Path(scratch, "clone"), Path(scratch, "table.csv")
        subprocess.run(["git", "clone", "--quiet", Path(__file__).parents[1], folder], check=True)
        measure(sys.executable, "-m", "dvc", "repro", folder=folder)
        for size in (1, 10_000, 100_000):
            write_table(simulate_walls(Simulation(walls=size)), file)
            for model in ("predictor", "extra_trees"):
                pickle = folder / "models" / f"{model}.pkl"
                beside_pandas(f"predict, {size:,} simulated walls, {model}", file, "predict", file, "--model", pickle)
        curve, random = simulated_curve(), np.random.default_rng(0)
        places = np.linspace(0, len(curve.force) - 1, 1_000_000)
        columns = {"d [mm]": (curve.displacement, 0.01), "F [kN]": (curve.force, 0.3)}
        noisy = {
            name: np.interp(places, np.arange(len(values)), values) + random.normal(0, noise, len(places))
            for name, (values, noise) in columns.items()
        }
        write_table(pd.DataFrame(noisy).round(4), file)
        beside_pandas("envelope, 1,000,000 simulated rows", file, "envelope", file)


if __name__ == "__main__":
    main()
