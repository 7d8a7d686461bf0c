"""Our models beside plain XGBoost: the MAE on unseen campaigns of the three real tables, on the same folds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from xgboost import XGBRegressor

from cmw_ml import read_walls
from cmw_ml.learning.folds import campaign_folds, training_positions
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.quantities import INPUTS, TARGET, UNREINFORCED_INPUTS
from cmw_ml.study.settings import Evaluate
from cmw_ml.walls.fresco import read_fresco
from cmw_ml.walls.stone import read_stone

from concrete_table import CONCRETE_COLUMNS, CONCRETE_INPUTS
from measuring import reference_data

OURS = ("anchored", "anchored_trees", "boosting", "equation")


def errors(walls: pd.DataFrame, inputs: Sequence[str]) -> dict[str, float]:
    """XGBoost has 300 trees of depth 3 on ln τ, at a rate of 0.05, each on 80 % of the rows. It takes gaps itself."""
    plan, walls = Evaluate(), walls.reset_index(drop=True)
    folds, X, y = campaign_folds(walls, plan.campaign_folds), walls[list(inputs)].to_numpy(), walls[TARGET].to_numpy()
    recipes = make_recipes(OURS, inputs, plan.seed, gaps=bool(np.isnan(X).any()))
    rows = cross_validate(walls, recipes, folds).predictions
    found = (rows["tau_pred"] - rows["tau"]).abs().groupby(rows["model"], sort=False).mean().to_dict()
    predicted = np.empty(len(y))
    for fold in folds:
        train = training_positions(len(y), fold.test)
        model = XGBRegressor(
            n_estimators=300, max_depth=3, learning_rate=0.05, subsample=0.8, random_state=plan.seed, n_jobs=1
        )
        predicted[fold.test] = np.exp(model.fit(X[train], np.log(y[train])).predict(X[fold.test]))
    return {**found, "XGBoost": float(np.abs(predicted - y).mean())}


if __name__ == "__main__":
    folder = reference_data() / "walls"
    concrete = read_walls(
        folder / "concrete_tan2022.xlsx",
        columns=CONCRETE_COLUMNS,
        require=[*CONCRETE_INPUTS, TARGET],
        extra_inputs=CONCRETE_INPUTS[2:],
        system="concrete",
        keep_gaps=True,
    )
    tables = {
        "concrete walls": (concrete, CONCRETE_INPUTS),
        "stone walls": (read_stone(folder / "stone_vanin2017.xls").walls, UNREINFORCED_INPUTS),
        "infilled frames": (read_fresco(folder / "fresco_v1.csv").walls, INPUTS),
    }
    scores = {f"{len(walls)} {name}": errors(walls, inputs) for name, (walls, inputs) in tables.items()}
    print("MAE on unseen campaigns, in MPa")
    print(pd.DataFrame(scores).T.round(3).to_string())
