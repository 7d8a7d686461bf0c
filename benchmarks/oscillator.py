"""The paper's grid of 7 records × 7 PGAs × 20 periods, beside OpenSeesPy.

OpenSeesPy's licence restricts redistribution, so it is not among the project's packages. To run this:
`pip install openseespy`, and on Debian `apt-get install libblas3 liblapack3`.
"""

import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
import pandas as pd

from cmw_ml.motions import Record, damage_spectrum, read_record
from cmw_ml.motions.damage import PERIODS, PGAS
from cmw_ml.tables.units import G

from measuring import CMW_ML, measure, reference_data

RESULTS = ["peak_displacement_m", "hysteretic_energy_over_weight_m", "yield_excursions"]


def opensees(record: Record, period: float, coefficient: float, steps_per_period: int, file: Path) -> list[float]:
    """One call of `analyze` and a binary recorder, which is the quickest way to these three results."""
    omega, f_y = 2 * math.pi / period, coefficient * G
    substeps = math.ceil(record.dt * steps_per_period / period - 1e-9)
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Steel01", 1, f_y, omega**2, 0.0)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration.tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(2 * 0.05 * omega, 0.0, 0.0, 0.0)
    ops.recorder("Element", "-binary", str(file), "-ele", 1, "material", 1, "stressStrain")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    failed = ops.analyze((len(record.acceleration) - 1) * substeps, record.dt / substeps)
    ops.wipe()
    force, u = np.fromfile(file, dtype=[("pair", "2f8"), ("newline", "u1")])["pair"].T
    state = np.sign(force) * (np.abs(force) >= f_y * (1 - 1e-9))
    energy = (force[1:] + force[:-1]) / 2 @ np.diff(u - force / omega**2) / G
    excursions = int(np.count_nonzero((state[1:] != state[:-1]) & (state[1:] != 0)))
    return [math.nan] * 3 if failed else [np.abs(u).max(), energy if excursions else 0.0, excursions]


def within_tolerance(found: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """1 % in displacement and energy; 3 % or one in yield excursions."""
    return (np.abs(found - expected) <= np.maximum(expected * [0.01, 0.01, 0.03], [0, 0, 1])).all(axis=1)


def coarsest_accurate_stepping(folder: Path, file: Path) -> int:
    """So that OpenSees does no more work than the accuracy of the check values asks for."""
    cases = pd.read_csv(Path(__file__).parents[1] / "tests" / "reference" / "oscillator_values.csv").dropna()
    records = {
        name: read_record(folder / name, *((0.005, "m/s2") if ".acc" in name else ())) for name in set(cases.record)
    }
    for steps in (10, 20, 30, 40, 60, 80, 100, 150, 200):
        found = [opensees(records[c.record], c.period_s, c.yield_coefficient, steps, file) for c in cases.itertuples()]
        if within_tolerance(np.array(found), cases[RESULTS].to_numpy()).all():
            return steps
    sys.exit("OpenSees did not reproduce the check values.")


def main() -> None:
    folder = reference_data() / "records"
    files = sorted(folder.glob("*.acc"))
    records = [read_record(file, 0.005, "m/s2") for file in files]
    damage_spectrum(records[:1], [0.1], [1.0])  # Compiles, or loads the compiled loop.
    start = time.perf_counter()
    table = damage_spectrum(records)
    ours = time.perf_counter() - start
    print(f"cmw-ml, {len(table)} time histories on every core: {ours:.2f} s")
    print("The whole command:", measure(*CMW_ML, "damage-spectrum", *files, "--dt", 0.005, "--unit", "m/s2", repeats=3))
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "history.bin")
        steps = coarsest_accurate_stepping(folder, file)
        start = time.perf_counter()
        found = [opensees(r.scaled_to(pga), t, 0.1, steps, file) for r in records for pga in PGAS for t in PERIODS]
        theirs = time.perf_counter() - start
    print(f"OpenSeesPy, one process, {steps} steps a period: {theirs:.1f} s, {theirs / ours:.0f} times as long")
    agree = within_tolerance(np.array(found), table[RESULTS].to_numpy())
    gap = np.abs(np.array(found)[:, 0] / table[RESULTS[0]] - 1).max()
    print(f"All three results agree within the tolerances in {agree.sum()} cases; peaks differ by at most {gap:.1%}.")


if __name__ == "__main__":
    main()
