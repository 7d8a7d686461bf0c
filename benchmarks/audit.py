"""The audit of 5,000 simulated walls beside the reading of their file, and one fit of each model on them."""

import tempfile
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.table import read_study_table
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.audit import audit
from cmw_ml.walls.simulation import Simulation, simulate_walls

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "walls.csv")
        write_table(simulate_walls(Simulation(walls=5000, campaigns=500)), file)
        start = time.perf_counter()
        table = read_study_table(Settings().changed({"data.path": file}))
        print(f"Reading: {time.perf_counter() - start:.2f} s")

    start = time.perf_counter()
    findings = audit(table)
    print(f"Audit: {time.perf_counter() - start:.2f} s, with {len(findings)} findings")

    with threadpool_limits(1):
        for recipe in make_recipes(None, table.inputs, seed=0):
            start = time.perf_counter()
            recipe.fit_walls(table.frame)
            print(f"One fit of {recipe.name}: {time.perf_counter() - start:.2f} s", flush=True)
