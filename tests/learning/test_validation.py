import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn import metrics

from cmw_ml.learning.folds import campaign_folds, campaign_obstacle, random_folds
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.learning.validation.scores import score, score_models, weighted_scores
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls

WALLS = simulate_walls()
RECIPES = make_recipes(None, INPUTS, 0)


def test_each_run_leaves_out_every_wall_once():
    folds = random_folds(105, 10, 5, 0)
    for run in range(1, 11):
        assert sorted(np.concatenate([fold.test for fold in folds if fold.run == run])) == list(range(105))
    assert len({tuple(fold.test) for fold in folds}) == 50


@pytest.mark.parametrize(("most", "expected"), [(25, 20), (6, 6)])
def test_no_campaign_is_split(most, expected):
    folds = campaign_folds(WALLS, most)
    assert len(folds) == expected
    assert sum(WALLS["campaign"][fold.test].nunique() for fold in folds) == 20


def test_campaign_that_holds_nearly_every_wall():
    walls = pd.DataFrame({"campaign": ["a"] * 10 + ["b"] * 2})
    assert campaign_folds(walls, 25) == []
    assert "leaves 2 walls" in campaign_obstacle(walls)


def test_same_numbers_for_any_number_of_workers():
    folds = random_folds(105, 1, 3, 0)
    one, two = (cross_validate(WALLS, RECIPES, folds, jobs) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one.predictions, two.predictions, check_exact=True)


def test_left_out_walls_reach_neither_scaling_nor_search():
    fold = random_folds(105, 1, 5, 0)[0]
    altered = WALLS.copy()
    altered.loc[fold.test, "tau"] *= 5
    altered.loc[fold.test[1:], list(INPUTS)] *= 3
    before, after = (cross_validate(walls, RECIPES, [fold], 1).predictions for walls in (WALLS, altered))
    untouched = before["wall"] == fold.test[0] + 1
    assert after["tau_pred"][untouched].tolist() == pytest.approx(before["tau_pred"][untouched].tolist(), rel=1e-12)


def test_no_model_shows_skill_on_shuffled_targets():
    walls = simulate_walls(Simulation(walls=200))
    walls["tau"] = np.random.default_rng(0).permutation(walls["tau"])
    predictions = cross_validate(walls, RECIPES, random_folds(200, 2, 5, 0)).predictions
    for model, scores in score_models(walls["tau"].to_numpy(), predictions)["random"].items():
        assert scores["r"] < 3 / np.sqrt(200), model
        assert scores["r2"] < 0.03, model


def test_scores_against_scipy_and_scikit_learn():
    random = np.random.default_rng(0)
    tested = random.uniform(0.3, 1, 30)
    runs = tested * random.lognormal(0.1, 0.2, (10, 30))
    r = [stats.pearsonr(tested, run).statistic for run in runs]
    assert score(tested, runs) == pytest.approx(
        {
            "r": np.mean(r),
            "r_ci95": 2.262157 * np.std(r, ddof=1) / np.sqrt(10),
            "mae": np.mean([metrics.mean_absolute_error(tested, run) for run in runs]),
            "rmse": np.mean([metrics.root_mean_squared_error(tested, run) for run in runs]),
            "r2": np.mean([metrics.r2_score(tested, run) for run in runs]),
            "bias": np.mean(tested / runs),
            "cov": np.mean(stats.variation(tested / runs, axis=1, ddof=1)),
        }
    )


def test_a_count_of_two_is_a_wall_drawn_twice():
    tested, predicted, counts = np.array([1.0, 2, 4, 5]), np.array([1.5, 1, 5, 4]), np.array([2, 0, 1, 3])
    expected = score(tested.repeat(counts), predicted.repeat(counts))
    for name, value in weighted_scores(tested, predicted[None], counts[None].astype(float)).items():
        assert value.item() == pytest.approx(expected[name])


def test_constant_prediction_has_no_r():
    assert np.isnan(score(np.array([1.0, 2, 3]), np.full(3, 0.1))["r"])
