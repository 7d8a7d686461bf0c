"""Our models beside plain XGBoost: the MAE on unseen campaigns of the three real tables, on the same folds.

Two of the tables are also scored with an anchor, which both sides get.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from xgboost import XGBRegressor

from cmw_ml.formulas.expressions import reference_to
from cmw_ml.learning.folds import campaign_folds, training_positions
from cmw_ml.learning.models.anchor import formula_values
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.quantities import INPUTS, OWN_FORMULA, TARGET, UNREINFORCED_INPUTS
from cmw_ml.study.settings import Evaluate, Settings
from cmw_ml.study.table import read_study_table
from cmw_ml.walls.fresco import read_fresco
from cmw_ml.walls.stone import read_stone

from concrete_table import CONCRETE_COLUMNS, CONCRETE_INPUTS
from measuring import reference_data

OURS = ("anchored", "anchored_trees", "boosting", "equation")
PLAN = Evaluate()
ROCKING = "sigma_0 / (2 * h_over_l * shear_span_ratio) * (1 - sigma_0 / (0.85 * f_m))"
V_JAPAN = OWN_FORMULA + "v_japan"


def our_errors(walls: pd.DataFrame, inputs: Sequence[str], anchor: str | None) -> dict[str, float]:
    """Return the MAE of each of our models. `anchor` is an expression of the inputs."""
    has_missing_values = bool(walls[list(inputs)].isna().any(axis=None))
    recipes = make_recipes(OURS, inputs, PLAN.seed, gaps=has_missing_values, anchor=anchor)
    rows = cross_validate(walls, recipes, campaign_folds(walls, PLAN.campaign_folds)).predictions
    errors = (rows["tau_pred"] - rows["tau"]).abs()
    return errors.groupby(rows["model"], sort=False).mean().to_dict()


def xgboost_error(walls: pd.DataFrame, inputs: Sequence[str], anchor: str | None) -> float:
    """Return the MAE of XGBoost, which takes missing values itself.

    It learns ln τ. With an anchor it learns ln(τ / anchor), and has the anchor as one more input.
    """
    X = walls[list(inputs)].to_numpy()
    y = walls[TARGET].to_numpy()
    start = np.ones(len(y))
    if anchor:
        start = formula_values(anchor, inputs, X)
        is_an_input = anchor in map(reference_to, inputs)
        if not is_an_input:
            X = np.column_stack([X, start])

    predicted = np.empty(len(y))
    for fold in campaign_folds(walls, PLAN.campaign_folds):
        train = training_positions(len(y), fold.test)
        model = XGBRegressor(
            n_estimators=300, max_depth=3, learning_rate=0.05, subsample=0.8, random_state=PLAN.seed, n_jobs=1
        )
        model.fit(X[train], np.log(y[train] / start[train]))
        predicted[fold.test] = start[fold.test] * np.exp(model.predict(X[fold.test]))
    return float(np.abs(predicted - y).mean())


def read_concrete(path: Path) -> pd.DataFrame:
    """Return the concrete walls, with the column `V_JAPAN` in MPa."""
    data = {"path": path, "system": "concrete", "gaps": "fill", "columns": CONCRETE_COLUMNS, "inputs": CONCRETE_INPUTS}
    return read_study_table(
        Settings.model_validate({"data": data, "compare": {"own_formulas": ["v_japan [kN]"]}})
    ).frame


def main() -> None:
    """Print a row for each table and anchor."""
    folder = reference_data() / "walls"
    concrete = read_concrete(folder / "concrete_tan2022.xlsx")
    stone = read_stone(folder / "stone_vanin2017.xls").walls
    frames = read_fresco(folder / "fresco_v1.csv").walls
    cases = [
        ("concrete walls", concrete, CONCRETE_INPUTS, None),
        ("concrete walls, anchored on v_japan", concrete, [*CONCRETE_INPUTS, V_JAPAN], reference_to(V_JAPAN)),
        ("stone walls", stone, UNREINFORCED_INPUTS, None),
        ("stone walls, anchored on rocking", stone, UNREINFORCED_INPUTS, ROCKING),
        ("infilled frames", frames, INPUTS, None),
    ]
    scores = {}
    for name, table, inputs, anchor in cases:
        walls = table.reset_index(drop=True)
        errors = our_errors(walls, inputs, anchor)
        errors["XGBoost"] = xgboost_error(walls, inputs, anchor)
        scores[f"{len(walls)} {name}"] = errors
    print("MAE on unseen campaigns, in MPa")
    print(pd.DataFrame(scores).T.round(4).to_string())


if __name__ == "__main__":
    main()
