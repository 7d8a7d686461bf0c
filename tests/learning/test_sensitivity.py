from types import SimpleNamespace

import numpy as np
import pytest

from cmw_ml.learning.explanation.sensitivity import analyse, importances
from cmw_ml.learning.folds import random_folds
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls

CORNERS = np.array([[a, b, c] for a in (-1.0, 1.0) for b in (-1.0, 1.0) for c in (-1.0, 1.0)])


def test_linear_model_shares_by_squared_slope_times_range():
    model = SimpleNamespace(predict=lambda X: X @ [1, 1, 0])
    assert importances(model, CORNERS * [1, 2, 3], 7) == pytest.approx(np.array([[0.2, 0.8, 0]] * 2))


def test_only_the_data_based_method_sees_an_interaction():
    one_d, dsa = importances(SimpleNamespace(predict=lambda X: X[:, 0] * X[:, 1] + X[:, 2]), CORNERS, 7)
    assert one_d == pytest.approx([0, 0, 1])
    assert dsa == pytest.approx([1 / 3] * 3)


def test_response_curve_has_the_generators_slope_and_unknowns_are_named():
    walls = simulate_walls(Simulation(walls=15, campaign_scatter=0, wall_scatter=0)).assign(f_y=420.0)
    recipes, chosen = (
        make_recipes(["regression", "tree"], INPUTS, 0)[1:],
        dict.fromkeys(["regression", "tree"], ({},) * 5),
    )
    result = analyse(walls, INPUTS, recipes, random_folds(15, 1, 5, 0), chosen, jobs=1)
    curve = result.response.query("model == 'regression' and input == 'tau_m0'")
    assert np.polyfit(curve["value"], curve["tau_dsa"], 1)[0] == pytest.approx(0.4897, abs=1e-3)
    unknown = result.importance[result.importance["importance"].isna()]
    assert len(unknown) == 2 * (7 + 1) and (unknown["model"].eq("tree") | unknown["input"].eq("f_y")).all()
    assert "tree is flat in 5 of 5 folds; its 1d importance is not estimated." in result.notes
