import numpy as np
import pytest

from cmw_ml import InputError
from cmw_ml.learning.folds import campaign_folds
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.learning.validation.coverage import outer_intervals, procedure_intervals
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.learning.validation.intervals import interval_factors, log_ratios, lower_bound_factor
from cmw_ml.learning.validation.scores import by_model
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls


def test_ranks_have_the_finite_sample_correction():
    ratios = np.log(np.arange(90, 0, -1.0))  # 91 × 0.05 = 4.55 and 91 × 0.95 = 86.45
    assert interval_factors(ratios, 0.9) == pytest.approx((4, 87))
    assert lower_bound_factor(ratios, 0.05) == pytest.approx(4)


def test_level_that_the_sample_is_too_small_for():
    assert interval_factors(np.log(np.arange(1.0, 20)), 0.9) == pytest.approx((1, 19))
    with pytest.raises(InputError, match=r"needs 19 walls.*there are 18.*level of 0\.89"):
        interval_factors(np.zeros(18), 0.9)
    with pytest.raises(InputError, match="between 0 and 1"):
        interval_factors(np.zeros(100), 90)


def test_coverage_of_exchangeable_walls_is_the_level():
    draws = np.random.default_rng(0).gumbel(size=(4000, 40))
    ends = np.log([interval_factors(row[1:], 0.9) for row in draws])
    assert np.mean((ends[:, 0] <= draws[:, 0]) & (draws[:, 0] <= ends[:, 1])) == pytest.approx(0.9, abs=0.015)


def test_prediction_below_zero_counts_against_the_upper_end():
    assert log_ratios(np.ones(3), np.array([1.0, 0, -1])).tolist() == [0, np.inf, np.inf]


def test_whole_procedure_against_a_study_without_each_campaign():
    walls = simulate_walls(Simulation(walls=60, campaigns=6))
    recipes, folds = make_recipes(["regression", "regression_4"], INPUTS, 0), campaign_folds(walls, 25)

    def left_out(table):
        predictions = cross_validate(table, recipes, campaign_folds(table, 25), 1).predictions
        return {name: runs[0] for name, runs in by_model(predictions, "by_campaign").items()}

    outer = left_out(walls)
    table = procedure_intervals(walls, recipes, folds, outer, 0.8, 1)
    assert table["model"].nunique() > 1
    for fold in folds:
        rest = walls.drop(index=fold.test).reset_index(drop=True)
        name, inner = min(left_out(rest).items(), key=lambda item: np.abs(item[1] - rest["tau"]).mean())
        factors = interval_factors(log_ratios(rest["tau"].to_numpy(), inner), 0.8)
        assert set(table.loc[fold.test, "model"]) == {name}
        assert table.loc[fold.test, "tau_lower"].to_numpy() == pytest.approx(outer[name][fold.test] * factors[0])


def test_outer_loop_against_a_plain_nested_one():
    walls = simulate_walls(Simulation(walls=60, campaigns=6))

    def mean_of_the_others(table):
        return np.array([table["tau"][table["campaign"] != campaign].mean() for campaign in table["campaign"]])

    predicted = mean_of_the_others(walls)
    table = outer_intervals(walls, make_recipes(["svm"], INPUTS, 0)[0], campaign_folds(walls, 25), predicted, 0.8, 1)
    for campaign, own in walls.groupby("campaign"):
        rest = walls[walls["campaign"] != campaign]
        ratios, rank = np.sort(rest["tau"] / mean_of_the_others(rest)), (len(rest) + 1) // 10
        expected = rest["tau"].mean() * ratios[[rank - 1, -rank]]
        assert table.loc[own.index[0], ["tau_lower", "tau_upper"]].tolist() == pytest.approx(expected)
