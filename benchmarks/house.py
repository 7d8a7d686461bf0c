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
from cmw_ml.house.house import House
from cmw_ml.house.pushover import push
from cmw_ml.house.structure import Load, Structure

from support.houses import VERIFIED_HOUSES, san_bartolome, structure_of
from support.opensees_model import OpenSeesHouse, curves_of, difference

TOLERANCE = 0.02
STEPS = (*range(4, 20), *range(20, 50, 2), *range(50, 201, 10))


def seconds(action: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return sorted(times)[repeats // 2]


def beside_opensees(house: House, every: int = 1) -> dict[str, Any]:
    """Both build their model and run the same pushovers: those of the positive sense.

    OpenSees gets, case by case, the fewest equal steps that keep it within the tolerance. The search is not timed.
    """
    result = assess_house(house, variants=False)
    model, backbones = OpenSeesHouse(house, result.backbones), structure_of(house).backbones
    curves = [pair for pair in curves_of(result.capacity).items() if pair[0][0].startswith("+")][::every]
    runs, counts = [], []
    for case, ours in curves:
        for count in STEPS:
            run = partial(model.push, *case, step=ours[0][-1] / count)
            if difference(ours, run()) < TOLERANCE:
                break
        else:
            sys.exit(f"OpenSees does not come within the tolerance in the case {case}.")
        runs.append(run)
        counts.append(count)

    def our_runs() -> object:
        structure = Structure(house, backbones)
        return [push(structure, Load(direction[1], pattern, share)) for (direction, pattern, share), _ in curves]

    own, theirs = seconds(our_runs), seconds(lambda: [run() for run in runs])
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
    result = assess_house(house, variants=False)
    model, curves = OpenSeesHouse(house, result.backbones), curves_of(result.capacity)
    gaps = [difference(ours, model.push(*case, step=ours[0][-1] / 200)) for case, ours in curves.items()]
    return {"cases": len(gaps), "largest difference, %": round(100 * max(gaps), 2)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verify", action="store_true")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10], help="of the building, side by side")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", CmwWarning)
    with threadpool_limits(1):
        if arguments.verify:
            print(pd.DataFrame([verify(build()) for build in VERIFIED_HOUSES.values()], list(VERIFIED_HOUSES)))
        else:
            sizes = [(copies, coupling) for copies in arguments.copies for coupling in ("none", "full")]
            print(pd.DataFrame({f"{26 * size[0]} walls, {size[1]}": speed(*size) for size in sizes}).to_string())
