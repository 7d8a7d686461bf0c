"""The assessment of San Bartolomé's four-storey building, and its pushovers beside those of OpenSeesPy.

Times are processor seconds once loaded. `--verify` compares every case of every verified house instead.
"""

import argparse
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from cmw_ml import CmwWarning, assess_house
from cmw_ml.house.frame.pushover import push
from cmw_ml.house.frame.structure import Load, Structure
from cmw_ml.house.model import House

from support.houses import VERIFIED_HOUSES, san_bartolome, structure_of
from support.opensees_model import comparisons, difference, ops

TOLERANCE = 0.02
STEPS = (*range(4, 20), *range(20, 50, 2), *range(50, 201, 10))


def seconds(action: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return sorted(times)[repeats // 2]


def beside_opensees(house: House, every: int = 1) -> dict[str, Any]:
    """Both build their model once and run the same pushovers: those of the positive sense.

    OpenSees gets, case by case, the fewest equal steps that keep it within the tolerance. The search is not timed.
    """
    backbones = structure_of(house).backbones
    curves = [each for each in comparisons(assess_house(house, variants=False)) if each.case[0][0] == "+"][::every]
    runs: list[Callable[..., Any]] = []
    counts = []
    for case, ours, opensees in curves:
        for count in STEPS:
            run = partial(opensees, count)
            if difference(ours, curve := run(rebuild=not runs and count == STEPS[0])) < TOLERANCE:
                break
        else:
            sys.exit(f"OpenSees does not come within the tolerance in the case {case}.")
        runs.append(run)
        counts.append(len(curve[0]) - 1)

    def our_runs() -> object:
        structure = Structure(house, backbones)
        return [push(structure, Load(direction[1], pattern, share)) for (direction, pattern, share), *_ in curves]

    own, theirs = seconds(our_runs), seconds(lambda: [run(rebuild=run is runs[0]) for run in runs])
    return {
        "pushovers compared": len(runs),
        "ours, s": f"{own:.3f}",
        "OpenSeesPy, s": f"{theirs:.3f}",
        "its steps": f"{min(counts)} to {max(counts)}",
        "times as fast": f"{theirs / own:.1f}",
    }


def speed(copies: int, coupling: str) -> dict[str, Any]:
    house = san_bartolome(copies, coupling=coupling, code="peru_e070")
    compared = beside_opensees(house, every=1 if copies == 1 else 4)
    whole = seconds(partial(assess_house, house), repeats=3 if copies == 1 else 1)
    return {"assessment with variants, s": f"{whole:.2f}", **compared}


def verify(house: House) -> dict[str, Any]:
    gaps = [difference(ours, run(200)) for _, ours, run in comparisons(assess_house(house, variants=False))]
    return {"cases": len(gaps), "largest difference, %": round(100 * max(gaps), 2)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verify", action="store_true")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10], help="of the building, side by side")
    arguments = parser.parse_args()
    if ops is None:
        sys.exit("This needs OpenSeesPy; docs/development.md says how to install it.")
    warnings.simplefilter("ignore", CmwWarning)
    with threadpool_limits(1):
        if arguments.verify:
            print(pd.DataFrame([verify(build()) for build in VERIFIED_HOUSES.values()], list(VERIFIED_HOUSES)))
        else:
            sizes = [(copies, coupling) for copies in arguments.copies for coupling in ("none", "full")]
            print(pd.DataFrame({f"{26 * size[0]} walls, {size[1]}": speed(*size) for size in sizes}).to_string())
