"""SHAP values against hand calculations."""

import numpy as np
import pytest

from cmw_ml import load_predictor, published_predictor
from cmw_ml.learning.explanation.shap_values import shap_values

from support.samples import WALL, cli, write_csv


def test_a_product_is_shared_as_shapley_says():
    # From (1, 1) to (3, 5), a adds 2 first or 10 last, and b adds 4 first or 12 last.
    typical, effects = shap_values(lambda X: X[:, :1] * X[:, 1:2], np.ones((1, 3)), np.array([[3.0, 5.0, 7.0]]))
    assert typical == [1] and effects[0, :, 0] == pytest.approx([6, 8, 0])


def test_eq_8s_effects_are_its_coefficients_times_the_distance_from_the_assumed_wall(tmp_path):
    outcome = cli("predict", write_csv(tmp_path, WALL | {"tau_m0": 0.7}), "--model", "published", "--explain")
    effects = outcome.table.filter(like="effect_").iloc[0].tolist()
    assert effects == pytest.approx([0.4897 * 0.2, 0, 0, -0.9966 * 0.02]) and "our assumption" in outcome.err


@pytest.mark.parametrize("model", ["svm", "boosting", "anchored_trees", "equation", "calibrated"])
def test_effects_add_up_to_the_prediction(study, model):
    wall = WALL | {"$holes^$": 0.2}
    if model == "calibrated":
        predictor = published_predictor().calibrated(wall | {"tau": 0.5, "sigma_0": 0.1})
    else:
        predictor = load_predictor(study / "models" / f"{model}.pkl")
    row = predictor.assess(wall, explain=True).iloc[0]
    effects = row[[f"effect_{name}" for name in predictor.inputs]]
    assert row["tau_typical"] + effects.sum() == pytest.approx(row["tau_pred"]) and effects.abs().max() > 0


def test_effects_follow_the_output_units(study, tmp_path):
    flags = (write_csv(tmp_path, WALL | {"$holes^$": 0.2}), "--model", study / "models/svm.pkl", "--explain")
    si, tf = cli("predict", *flags).table, cli("predict", *flags, "--output-units", "tf").table
    assert tf["effect_r [kgf/cm2]"][0] == pytest.approx(si["effect_r"][0] * 100 / 9.80665)
