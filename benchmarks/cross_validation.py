"""The paper's five models under 10 × 5 folds on the 88 FRESCO infilled frames, beside a plain GridSearchCV loop."""

import time

import numpy as np

from cmw_ml.learning.folds import random_folds
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.fresco import read_fresco

from measuring import reference_data
from plain_search import MODELS, plain_predictions

SEED = 2010


def main() -> None:
    walls = read_fresco(reference_data() / "walls" / "fresco_v1.csv").walls
    folds, recipes = random_folds(len(walls), 10, 5, SEED), make_recipes(MODELS, INPUTS, SEED)[1:]
    start = time.perf_counter()
    plain = plain_predictions(recipes[0].matrix(walls), walls["tau"].to_numpy(), [fold.test for fold in folds], SEED)
    baseline = time.perf_counter() - start
    print(f"GridSearchCV, one process: {baseline:.1f} s")
    for jobs, label in ((-1, "every core, workers' start included"), (1, "one process")):
        start = time.perf_counter()
        ours = cross_validate(walls, recipes, folds, jobs).predictions
        seconds = time.perf_counter() - start
        difference = np.abs(ours["tau_pred"] - plain).groupby(ours["model"], sort=False).max()
        print(f"cmw-ml, {label}: {seconds:.1f} s, {seconds / baseline:.2f} of the baseline")
        print("  largest difference in MPa:", ", ".join(f"{name} {value:.1g}" for name, value in difference.items()))
    network = (ours["model"] == "mlp").to_numpy()
    for label, predicted in (("cmw-ml", ours["tau_pred"]), ("GridSearchCV", plain)):
        by_run = np.abs(predicted - ours["tau"])[network].groupby(ours["run"]).mean()
        print(f"The network's MAE by {label}: {by_run.mean():.4f} MPa, with {by_run.std():.4f} between runs")


if __name__ == "__main__":
    main()
