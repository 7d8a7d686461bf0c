"""The assessment of San Bartolomé's four-storey building, and its pushovers beside those of OpenSeesPy.

Times are by the clock, once loaded. `--verify` compares the curves of every verified house instead.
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
from cmw_ml.house import code_checks
from cmw_ml.house.frame.pushover import push
from cmw_ml.house.frame.structure import Load
from cmw_ml.house.model import House

from support.houses import VERIFIED_HOUSES, san_bartolome, springs_of
from support.opensees_model import comparisons, difference, first_curve, ops

TOLERANCE = 0.02
STEPS = (8, 11, 15, 20, 30, 50, 80, 120)


def seconds(action: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2]


def beside_opensees(house: House, every: int) -> dict[str, Any]:
    """Both build their model once and run the same pushovers, on one core.

    OpenSees gets, case by case, the fewest equal steps that keep it within the tolerance. The search is not timed.
    """
    curves = comparisons(assess_house(house, variants=False))[3::every]
    runs: list[Callable[..., Any]] = []
    counts = []
    for case, ours, opensees, _ in curves:
        for count in STEPS:
            run = partial(opensees, count)
            if difference(ours, curve := run(rebuild=not runs and count == STEPS[0])) < TOLERANCE:
                break
        else:
            sys.exit(f"OpenSees does not come within the tolerance in the case {case}.")
        runs.append(run)
        counts.append(len(curve[0]) - 1)

    def our_runs() -> object:
        springs, senses = springs_of(house), {"+": 1, "-": -1}
        loads = [Load(direction[1], pattern, share, senses[direction[0]]) for (direction, pattern, share), *_ in curves]
        return [push(springs, load) for load in loads]

    own, theirs = seconds(our_runs), seconds(lambda: [run(rebuild=run is runs[0]) for run in runs], repeats=1)
    return {
        "pushovers compared": len(runs),
        "ours, s": f"{own:.3f}",
        "OpenSeesPy, s": f"{theirs:.2f}",
        "its steps": f"{min(counts)} to {max(counts)}",
        "times as fast": f"{theirs / own:.0f}",
    }


def speed(copies: int, with_opensees: bool) -> dict[str, Any]:
    house = san_bartolome(copies, code="peru_e070")
    assess_house(san_bartolome(), variants=False)  # This loads the compiled loop.
    springs = springs_of(house)
    return {
        "assessment with variants, s": f"{seconds(partial(assess_house, house), 3 if copies == 1 else 1):.2f}",
        "code checks alone, s": f"{seconds(partial(code_checks, house)):.2f}",
        "one pushover, s": f"{seconds(partial(push, springs, Load('X', eccentricity=0.05))):.3f}",
        **(beside_opensees(house, every=8 if copies == 1 else 24) if with_opensees else {}),
    }


def verify(house: House, every: int) -> dict[str, Any]:
    curves = comparisons(assess_house(house, variants=False))[::every]
    gaps, unloaded = [], []
    for _, ours, run, model in curves:
        gaps.append(difference(ours, first_curve(run, 100)))
        unloaded.append(model.unloaded)
    return {
        "cases": len(gaps),
        "largest difference, %": round(100 * max(gaps), 2),
        "most walls unloaded": max(unloaded),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verify", action="store_true")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10], help="of the building, side by side")
    parser.add_argument("--up-to", type=int, default=1, help="the most copies that OpenSees runs too")
    parser.add_argument("--every", type=int, default=5, help="with --verify, take every nth of the 24 cases")
    arguments = parser.parse_args()
    if ops is None:
        sys.exit("This needs OpenSeesPy; docs/development.md says how to install it.")
    warnings.simplefilter("ignore", CmwWarning)
    with threadpool_limits(1):
        if arguments.verify:
            rows = {name: verify(build(), arguments.every) for name, build in VERIFIED_HOUSES.items()}
            print(pd.DataFrame(rows).T.to_string())
        else:
            columns = {f"{26 * copies} walls": speed(copies, copies <= arguments.up_to) for copies in arguments.copies}
            print(pd.DataFrame(columns).to_string())
