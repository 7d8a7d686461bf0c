"""The anchored model where its anchor is wrong: simulated walls whose truth is Riahi's formula, not Eq. 8."""

import numpy as np
import pandas as pd

from cmw_ml.formulas import FORMULAS
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.quantities import INPUTS, Floats
from cmw_ml.walls.simulation import Simulation, simulate_walls


def formula(name: str, walls: pd.DataFrame) -> Floats:
    return FORMULAS[name]({column: walls[column].to_numpy() for column in INPUTS})


def walls_with_truth(truth: str, walls: int, seed: int) -> pd.DataFrame:
    table = simulate_walls(Simulation(walls=walls, campaigns=max(2, round(walls / 5.25)), seed=seed))
    return table.assign(tau=table["tau"] * formula(truth, table) / formula("marques_lourenco_2010", table))


def errors(truth: str, walls: int, seeds: int = 20) -> dict[str, float]:
    """The MAE in MPa on 500 simulated walls of fresh campaigns, averaged over the training tables."""
    rows = []
    for seed in range(seeds):
        training, fresh = walls_with_truth(truth, walls, seed), walls_with_truth(truth, 500, 1000 + seed)
        predicted = {"equation_8": formula("marques_lourenco_2010", fresh)}
        for recipe in make_recipes(["regression", "anchored"], INPUTS, 0)[1:]:
            predicted[recipe.name] = recipe.fit_walls(training).predict(recipe.matrix(fresh))
        rows.append({name: np.abs(values - fresh["tau"]).mean() for name, values in predicted.items()})
    return pd.DataFrame(rows).mean().to_dict()


if __name__ == "__main__":
    cases = [(truth, walls) for truth in ("riahi_2009", "marques_lourenco_2010") for walls in (6, 20, 105)]
    print(pd.DataFrame({case: errors(*case) for case in cases}).T.round(3))
