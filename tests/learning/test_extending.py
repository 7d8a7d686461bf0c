"""Adding a formula or a model changes nothing else, and is as repeatable as ours."""

import pandas as pd
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from cmw_ml import published_predictor
from cmw_ml.formulas.definition import Definition
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.house.wall.strength import shear_strengths
from cmw_ml.learning.models.catalogue import MODELS, Model, make_recipes
from cmw_ml.systems import INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls


def test_a_new_formula_does_not_change_an_unconfined_wall_of_a_house(monkeypatch):
    wall = {"specimen": "X1", "system": "unreinforced", "tau_m0": 0.5, "sigma_0": 0.3, "h_over_l": 1.0, "a_t": 3e5}
    before = shear_strengths(pd.DataFrame([wall]), published_predictor(), in_a_house=True).best

    def timid_2030(tau_m0):
        """τ = 0.01 τm0"""
        return 0.01 * tau_m0

    monkeypatch.setitem(FORMULAS, "timid_2030", Definition(timid_2030, "Made up", "", "", {}))
    after = shear_strengths(pd.DataFrame([wall]), published_predictor(), in_a_house=True).best
    assert after == before
    assert after > 10  # The new formula gives 1.5 kN.


def test_a_pipeline_is_seeded(monkeypatch):
    monkeypatch.setitem(MODELS, "piped", Model(lambda: make_pipeline(StandardScaler(), ExtraTreesRegressor(5))))
    walls = simulate_walls(Simulation(walls=40, campaigns=5))

    def predictions(seed):
        _, recipe = make_recipes(["piped"], INPUTS, seed)
        return recipe.fit_walls(walls[:30]).predict(recipe.matrix(walls[30:])).tolist()

    assert predictions(1) == predictions(1)
    assert predictions(1) != predictions(2)
