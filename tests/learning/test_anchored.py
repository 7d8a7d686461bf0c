import numpy as np
import pandas as pd
import pytest
import wrong_anchor
from scipy import stats

from cmw_ml.learning.folds import campaign_folds
from cmw_ml.learning.models.anchor import Local
from cmw_ml.learning.models.anchored import Anchored
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.learning.validation.local_tests import value_of_local_tests
from cmw_ml.quantities import INPUTS, PAPER_INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls

from support.dense import dense_prediction

FOUR = list(PAPER_INPUTS)


def split(walls, campaigns):
    """Simulated walls, and how many of them come before the last campaign."""
    table = simulate_walls(Simulation(walls=walls, campaigns=campaigns))
    return table, int((table["campaign"] != table["campaign"].iloc[-1]).sum())


def fitted(walls, inputs=FOUR):
    return Anchored().fit(walls[inputs], walls["tau"], groups=walls["campaign"])


@pytest.mark.parametrize(("size", "tolerance"), [(40, 1e-5), (150, 0.01)], ids=["exact", "expanded"])
def test_new_campaign_against_the_plain_definition(size, tolerance):
    walls, known = split(size, size // 6)
    weights, means, _ = dense_prediction(walls, known, known)
    assert fitted(walls[:known]).predict(walls[FOUR][known:]) == pytest.approx(np.exp(weights @ means), rel=tolerance)


@pytest.mark.parametrize("database", [True, False])
def test_local_tests_against_the_plain_definition(database):
    walls, start = split(40, 5)
    walls, start = (walls, start) if database else (walls[start:], 0)
    X, y, tests = walls[FOUR].to_numpy(), walls["tau"].to_numpy(), slice(start, start + 2)
    local = Local.on_model(fitted(walls[:start])) if database else Local.on_formula(FOUR, X[tests], y[tests])
    predicted, lower, upper = local.strengths(X[tests], y[tests], X[start + 2 :], [0.05, 0.95])
    weights, means, deviations = dense_prediction(walls, start + 2, start or 2, np.inf if database else 3)
    assert predicted == pytest.approx(np.exp(weights @ means), rel=1e-5)
    for bound, probability in ((lower, 0.05), (upper, 0.95)):
        assert weights @ stats.norm.cdf(np.log(bound), means, deviations) == pytest.approx(probability, abs=1e-5)


def test_unloaded_tests_bound_a_loaded_wall_within_reason():
    """Eq. 8 gives 0.25 MPa with no load and 0.52 under 0.5 MPa. Half of the first is no lower bound for the second."""
    tests, loaded = np.tile([0.5, 0, 1, 0.865], (3, 1)), np.array([[0.5, 0.5, 1, 0.865]])
    strengths = np.array([0.24, 0.25, 0.26])
    _, lower, upper = Local.on_formula(FOUR, tests, strengths).strengths(tests, strengths, loaded, [0.05, 0.95])
    assert 0.125 < lower[0] < 0.52 < upper[0] < 3 * 0.52


@pytest.mark.parametrize("walls", [6, 20, 105])
def test_beats_equation_8_and_least_squares_where_the_truth_is_another(walls):
    errors = wrong_anchor.errors("riahi_2009", walls)
    assert errors["anchored"] < min(errors["equation_8"], errors["regression"])


def test_scatter_that_was_simulated_is_found():
    scatter = fitted(simulate_walls(Simulation(walls=600, campaigns=120))).scatter()
    for name, truth in (("between", 0.15), ("within", 0.10)):
        assert scatter[name]["low"] < scatter[name]["median"] < scatter[name]["high"]
        assert scatter[name]["median"] == pytest.approx(truth, rel=0.15)


def test_never_at_or_below_zero():
    walls = simulate_walls().assign(holes=np.linspace(0.1, 0.5, 105), skew=np.linspace(-1, 1, 105))
    odd = pd.DataFrame({"tau_m0": 0.02, "sigma_0": 0, "h_over_l": 6, "am_over_at": 1, "holes": [0, -1e9, 1e9]})
    predicted = fitted(walls, [*FOUR, "holes", "skew"]).predict(odd.assign(skew=odd["holes"]))
    assert (predicted > 0).all() and np.isfinite(predicted).all()


def test_order_of_rows_does_not_matter():
    walls = simulate_walls()
    expected = fitted(walls).predict(walls[FOUR])
    assert fitted(walls.sample(frac=1, random_state=0)).predict(walls[FOUR]) == pytest.approx(expected, rel=1e-8)


def test_worth_of_local_tests_is_measured_on_the_same_walls():
    walls = simulate_walls(Simulation(walls=60, campaigns=12, campaign_scatter=0.3))
    _, recipe = make_recipes(["anchored"], INPUTS, 0)
    table = value_of_local_tests(walls, recipe, campaign_folds(walls, 25), jobs=1).set_index(["model", "local_tests"])
    large = walls[walls.groupby("campaign")["tau"].transform("size") >= 4]
    assert set(table["walls"]) == {len(large)} and len(large) < 60
    others = [walls["tau"][walls["campaign"] != campaign].mean() for campaign in large["campaign"]]
    assert table.loc[("mean", 0), "mae"] == pytest.approx(np.abs(large["tau"] - others).mean())
    twins = [
        np.abs(np.subtract.outer(t, t)).sum(1) / (len(t) - 1) for t in large.groupby("campaign")["tau"].apply(list)
    ]
    assert table.loc[("mean", 1), "mae"] == pytest.approx(np.concatenate(twins).mean())
    assert table.loc["anchored", "mae"].is_monotonic_decreasing
    assert table.loc["anchored", "coverage"].between(0.8, 1).all() and table.loc["mean", "coverage"].isna().all()
