import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score

from cmw_ml import InputError
from cmw_ml.learning.estimators import CalibratedFormula, Perceptron
from cmw_ml.learning.models import MODELS, chosen_settings, make_recipes
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.simulation import simulate_walls

import plain_search

WALLS = simulate_walls()
X, Y = np.ascontiguousarray(WALLS[list(INPUTS)]), WALLS["tau"].to_numpy()


@pytest.mark.parametrize("name", plain_search.MODELS)
def test_same_predictions_as_grid_search_over_a_pipeline(name):
    # Over many iterations a network magnifies the last bit, which may differ between machines.
    _, recipe = make_recipes([name], INPUTS, 7, {"mlp": {"iterations": 15}})
    expected = plain_search.plain_estimator(name, 7, iterations=15).fit(X[:80], Y[:80]).predict(X[80:])
    assert recipe.fit(X[:80], Y[:80]).predict(X[80:]) == pytest.approx(expected, abs=1e-6)


def test_network_takes_the_steps_of_scikit_learns():
    x, y = (X - X.mean(0)) / X.std(0), (Y - Y.mean()) / Y.std()
    expected = plain_search.BestOfThree(4, iterations=20, seed=3).fit(x, y).predict(x)
    assert Perceptron(4, iterations=20, random_state=3).fit(x, y).predict(x) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("recipe", make_recipes(None, INPUTS, 0), ids=list(MODELS))
def test_model_clones_pickles_and_refits_from_its_chosen_settings(recipe):
    matrix = recipe.matrix(WALLS)
    fitted = recipe.fit(matrix, Y)
    for twin in (pickle.loads(pickle.dumps(fitted)), recipe.fit(matrix, Y, chosen_settings(fitted))):
        assert twin.predict(matrix) == pytest.approx(fitted.predict(matrix), rel=1e-9)
    first = pickle.dumps(recipe.fit(matrix, Y))
    np.random.random()  # A fit that kept the global generator would now pickle differently, and change dvc.lock.
    assert pickle.dumps(recipe.fit(matrix, Y)) == first
    assert np.isfinite(cross_val_score(clone(fitted), WALLS[list(recipe.inputs)], Y, cv=2)).all()


@pytest.mark.parametrize("recipe", make_recipes(["regression", "svm", "knn", "gaussian_process"], INPUTS, 0)[1:])
def test_input_constant_in_training_has_no_effect(recipe):
    fitted = recipe.fit(recipe.matrix(WALLS.assign(f_y=411.8793)), Y)
    same, other = (fitted.predict(recipe.matrix(WALLS.assign(f_y=f_y))) for f_y in (411.8793, 500))
    assert other == pytest.approx(same)


def test_calibrated_formula_by_hand():
    walls = pd.DataFrame({"sigma_0": [0.0, 1.0], "tau_m0": [0.5, 0.5]})  # Eq. 1 gives 0.3 and 0.6.
    fitted = CalibratedFormula("inpres_cirsoc_1983").fit(walls, [0.4, 0.68])
    assert fitted.predict(walls) == pytest.approx([0.36, 0.72])


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [
        (["svr"], {}, "Unknown model 'svr'"),
        (["mean"], {}, "besides the mean"),
        (["svm"], {"svm": {"cost": 1}}, "no setting cost"),
        (None, {"calibrated_formula": {"formula": "riahi"}}, "Unknown formula"),
    ],
)
def test_wrong_names(names, options, message):
    with pytest.raises(InputError, match=message):
        make_recipes(names, INPUTS, 0, options)
