import contextlib
import pickle
from unittest import SkipTest

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime, rosen, rosen_der
from sklearn.base import clone
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsRegressor
from sklearn.utils.estimator_checks import parametrize_with_checks

from cmw_ml import InputError
from cmw_ml.learning.models.anchored import Anchored, AnchoredTrees
from cmw_ml.learning.models.catalogue import MODELS, chosen_settings, make_recipes
from cmw_ml.learning.models.equation import Equation
from cmw_ml.learning.models.estimators import (
    Boosting,
    CalibratedFormula,
    ExtraTrees,
    GaussianProcess,
    Neighbours,
    Perceptron,
    Regression,
    SupportVectors,
    Tree,
)
from cmw_ml.learning.models.fast_sklearn import Forest, neighbour_predictions
from cmw_ml.learning.models.network import Batch, minimise, search_predictions
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.simulation import simulate_walls

import plain_search

WALLS = simulate_walls()
X, Y = np.ascontiguousarray(WALLS[list(INPUTS)]), WALLS["tau"].to_numpy()


@pytest.mark.parametrize("name", [name for name in plain_search.MODELS if name != "mlp"])
def test_same_predictions_as_grid_search_over_a_pipeline(name):
    _, recipe = make_recipes([name], INPUTS, 7)
    expected = plain_search.plain_estimator(name, 7).fit(X[:80], Y[:80]).predict(X[80:])
    assert recipe.fit(X[:80], Y[:80]).predict(X[80:]) == pytest.approx(expected, abs=1e-6)


def test_bare_forest_and_neighbours_are_scikit_learns():
    twins = np.vstack([X[:80], X[:10]]), np.append(Y[:80], Y[80:90])  # Ties, and walls at no distance
    expected = ExtraTreesRegressor(20, random_state=3).fit(*twins).predict(X)
    assert Forest(*twins, 20, 3).predict(X) == pytest.approx(expected, rel=1e-12)
    for weights in ("uniform", "distance"):
        expected = KNeighborsRegressor(3, weights=weights, algorithm="kd_tree").fit(*twins).predict(X)
        assert neighbour_predictions(*twins, X, [3], weights == "distance")[0] == pytest.approx(expected, rel=1e-12)


def test_batch_of_networks_has_the_gradient_of_its_losses():
    batch = Batch([(X[:30, :3], Y[:30]), (X[30:59, :3], Y[30:59])], [2, 3])
    parameters = np.random.default_rng(0).normal(size=(4, batch.length))
    slopes = approx_fprime(parameters.ravel(), lambda flat: batch.loss_and_gradient(flat.reshape(4, -1))[0].sum())
    assert batch.loss_and_gradient(parameters)[1].ravel() == pytest.approx(slopes, abs=1e-5)


def test_batched_optimiser_finds_rosenbrocks_minimum():
    starts = np.array([[-1.2, 1], [0, 0], [2, 2]])
    found, _ = minimise(lambda x: (rosen(x.T), np.array([rosen_der(row) for row in x])), starts, 200)
    assert found == pytest.approx(np.ones((3, 2)), abs=1e-3)


def test_batched_networks_fit_a_smooth_function_as_scikit_learns_do():
    x = np.random.default_rng(0).normal(size=(260, 2))
    y = np.sin(x[:, 0]) + 0.5 * x[:, 1]
    ((ours,),) = search_predictions([(x[:200], y[:200], x[200:])], [4], 100, range(3))
    theirs = plain_search.BestOfThree(4).fit(x[:200], y[:200]).predict(x[200:])
    assert np.abs(ours - y[200:]).mean() < 1.5 * np.abs(theirs - y[200:]).mean() < 0.1


def test_network_takes_the_steps_of_scikit_learns():
    # Over many iterations a network magnifies the last bit, which may differ between machines.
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


class FormulaOfAnyColumns(CalibratedFormula):
    """The checks bring their own number of columns, which no published formula takes."""

    def _published(self, X):
        return 1 + np.abs(X).sum(axis=1)

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.regressor_tags.poor_score = True, True
        return tags

    def _own_columns(self, X):
        return X


@parametrize_with_checks(
    [
        Regression(),
        SupportVectors(),
        Neighbours(),
        Tree(),
        Perceptron((0, 2), 20),
        ExtraTrees(10),
        GaussianProcess(),
        Anchored(),
        AnchoredTrees(trees=5),
        Boosting(trees=30),
        Equation(),
        FormulaOfAnyColumns(),
    ]
)
def test_scikit_learns_own_checks(estimator, check):
    with contextlib.suppress(SkipTest):  # Its check of other array libraries needs a switch in the environment.
        check(estimator)


def test_calibrated_formula_refuses_columns_that_are_not_its_own():
    for matrix, message in ((X, "takes the columns tau_m0, sigma_0, r, f_y, f_c"), (X[:, :5] * np.nan, "NaN")):
        with pytest.raises(ValueError, match=message):
            CalibratedFormula().fit(matrix, Y)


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


@pytest.mark.parametrize("model", [SupportVectors(gamma=0.125), GaussianProcess(kernel=(1.3, 2.0, 0.1))], ids=repr)
def test_kernel_sums_for_many_walls_equal_those_of_scikit_learn(model):
    random = np.random.default_rng(0)
    X, many = random.normal(size=(300, 4)), random.normal(size=(4000, 4))
    model.fit(X, np.exp(X[:, 0] / 3 + random.normal(size=300) / 5))
    assert model.predict_standardised(many) == pytest.approx(model.model_.predict(many), abs=1e-11)


def test_kernel_for_many_walls_is_the_one_that_scikit_learn_finds():
    random = np.random.default_rng(0)
    X = random.normal(size=(320, 4))
    y = np.sin(2 * X[:, 0]) + random.normal(size=320) / 2
    (ours,) = GaussianProcess().fit_standardised(X, y, [None])
    theirs = clone(ours).fit(X, y)
    assert theirs.optimizer == "fmin_l_bfgs_b"
    assert ours.kernel_.theta == pytest.approx(theirs.kernel_.theta, abs=1e-6)
    assert ours.log_marginal_likelihood_value_ == pytest.approx(theirs.log_marginal_likelihood_value_)
