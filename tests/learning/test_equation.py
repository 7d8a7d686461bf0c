"""The search finds formulas that are known, and the new tree models are scikit-learn's."""

import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import ExtraTreesRegressor, GradientBoostingRegressor

from cmw_ml.learning.models.anchored import Anchored, AnchoredTrees
from cmw_ml.learning.models.equation import Equation
from cmw_ml.learning.models.estimators import Boosting

RANDOM = np.random.default_rng(0)
X = pd.DataFrame(RANDOM.uniform(0.5, 3, (120, 7)), columns=list("abcdefg"))
NOISE, GROUPS = RANDOM.normal(0, 0.01, 120), np.arange(120) // 6


def coefficients(model):
    return {term.name: term.coefficients[0] for term in model.terms_}


def test_power_law_is_found():
    model = Equation().fit(X, 0.7 * X["b"] ** 1.5 * X["e"] ** -0.8 * np.exp(NOISE), GROUPS)
    assert (model.form_, model.constant_) == ("power", pytest.approx(0.7, abs=0.01))
    assert coefficients(model) == pytest.approx({"b": 1.5, "e": -0.8}, abs=0.01)


def test_sum_is_found():
    model = Equation().fit(X, 1.0 + 0.5 * X["a"] - 0.3 * X["c"] + NOISE, GROUPS)
    assert model.form_ == "linear" and coefficients(model) == pytest.approx({"a": 0.5, "c": -0.3}, abs=0.01)


def test_at_most_five_terms_and_none_for_noise():
    assert len(Equation().fit(X, X.prod(axis=1), GROUPS).terms_) == 5
    assert Equation().fit(X, 1 + NOISE, GROUPS).terms_ == []


def test_an_input_that_reaches_zero_or_less_gives_a_strength():
    walls = X.assign(a=X["a"] - X["a"].min())
    model = Equation("power").fit(walls, (walls["a"] + 0.3) ** 0.5, GROUPS)
    predicted = model.predict(walls[:2].assign(a=[0.0, -50.0]))
    assert predicted[0] == pytest.approx(0.3**0.5, rel=0.05) and 0 < predicted[1] < predicted[0]


def test_boosting_is_scikit_learns_on_the_log():
    y = (X["a"] * X["b"] ** 2).to_numpy()
    theirs = np.exp(GradientBoostingRegressor(max_depth=1, random_state=0).fit(X, np.log(y)).predict(X))
    assert Boosting(depth=1, subsample=1.0).fit(X, y).predict(X) == pytest.approx(theirs, rel=1e-6)


def test_anchored_trees_are_extra_trees_on_what_the_anchored_model_leaves():
    y = (1 + X["a"] * (X["b"] > 2)).to_numpy()
    anchored = Anchored().fit(X, y, GROUPS).predict(X)
    trees = ExtraTreesRegressor(100, min_samples_leaf=3, random_state=0).fit(X, np.log(y / anchored))
    assert AnchoredTrees().fit(X, y, GROUPS).predict(X) == pytest.approx(anchored * np.exp(trees.predict(X)), rel=0.02)


def steel_that_seems_to_weaken():
    random = np.random.default_rng(1)
    X = pd.DataFrame({"sigma_0": random.uniform(0.2, 1, 60), "r": random.uniform(0.005, 0.03, 60)})
    return X, 0.1 * X["sigma_0"] ** 0.5 * X["r"] ** -0.4


@pytest.mark.parametrize(
    ("signs", "terms"), [(None, {"sigma_0"}), ({"r": 0}, {"sigma_0", "r"}), ({"r": "-", "sigma_0": -1}, {"r"})]
)
def test_a_term_with_a_wrong_sign_is_passed_over(signs, terms):
    assert set(Equation(signs=signs).fit(*steel_that_seems_to_weaken()).best_params_["terms"]) == terms


def test_fixed_terms_keep_a_wrong_sign_and_name_it():
    assert Equation(terms=["sigma_0", "r"]).fit(*steel_that_seems_to_weaken()).wrong_signs_ == ["r"]


def test_the_anchor_times_a_power_law_is_found():
    random = np.random.default_rng(2)
    X = pd.DataFrame({"sigma_0": random.uniform(0.2, 3, 80), "f_m": random.uniform(4, 9, 80)})
    X["holes"] = random.uniform(1, 3, 80)
    y = 0.8 * X["sigma_0"] * (1 - X["sigma_0"] / X["f_m"]) * X["holes"] ** -0.3
    model = Equation(formula="sigma_0 * (1 - sigma_0 / f_m)").fit(X, y)
    assert model.best_params_ == {"form": "anchored_power", "terms": ["holes"]}
    assert (model.constant_, *model.terms_[0].coefficients) == pytest.approx((0.8, -0.3), abs=1e-4)
