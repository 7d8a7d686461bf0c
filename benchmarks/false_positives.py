"""How often each of the regression's three inferences is wrong on simulated tables, whose truth is known."""

import argparse
import timeit
from functools import partial

import pandas as pd

from cmw_ml.formulas.published import EQUATION_8
from cmw_ml.learning.explanation.regression import regress
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls

INFERENCES = {"mixed": "mixed_", "clustered": "campaign_", "plain": ""}
SIZES = ((105, 20), (105, 8), (105, 5), (25, 5), (1050, 20))


def measure(tables: int, simulation: Simulation) -> pd.DataFrame:
    """A row for each inference, in per cent, over the seeds from 0.

    `false_positives` pools the inputs with no effect, and `coverage` the five terms of Eq. 8. Under a term's own name
    is how often its 95 % interval holds the truth.
    """
    simulated = (simulate_walls(simulation.model_copy(update={"seed": seed})) for seed in range(tables))
    rows = pd.concat(regress(walls, INPUTS).coefficients for walls in simulated)
    rows = rows[rows["model"] == "regression"].set_index("term")
    real = rows.index.isin(list(EQUATION_8))
    truth = pd.Series([EQUATION_8.get(term, 0.0) for term in rows.index], index=rows.index)
    rates = {}
    for name, prefix in INFERENCES.items():
        covered = truth.between(rows[f"{prefix}ci_low"], rows[f"{prefix}ci_high"])
        rates[name] = {
            "false_positives": (rows.loc[~real, f"{prefix}p_value"] < 0.05).mean(),
            "coverage": covered[real].mean(),
            **covered.groupby("term", sort=False).mean(),
        }
    return 100 * pd.DataFrame(rates).T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=500, help="simulated tables of each size (default: 500)")
    tables = parser.parse_args().tables
    for walls, campaigns in SIZES:
        simulation = Simulation(walls=walls, campaigns=campaigns)
        seconds = min(timeit.repeat(partial(regress, simulate_walls(simulation), INPUTS), number=1, repeat=5))
        print(f"\n{tables} tables of {walls} walls in {campaigns} campaigns; one takes {seconds:.3f} s")
        print(measure(tables, simulation).round(1).to_string(), flush=True)


if __name__ == "__main__":
    main()
