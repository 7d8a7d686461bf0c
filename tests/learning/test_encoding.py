"""Gaps and words are made into numbers by the training rows alone."""

import numpy as np
import pandas as pd
import pytest

from cmw_ml.learning.folds import campaign_folds
from cmw_ml.learning.models.catalogue import MODELS, make_recipes
from cmw_ml.learning.models.encoding import UNKNOWN, Encoding
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls


def test_gap_is_the_training_median_and_a_new_word_the_shares():
    encoding = Encoding(np.array([[1, 0], [2, 0], [9, 0], [np.nan, 2]]), ["x", "unit"], ["unit"])
    encoded = encoding(np.array([[np.nan, 2], [100, 1], [100, UNKNOWN]]))
    assert encoded.tolist() == [[2, 0, 1], [100, 0.75, 0.25], [100, 0.75, 0.25]]


@pytest.mark.parametrize("name", list(MODELS)[1:])
def test_a_left_out_wall_has_no_part_in_its_neighbours_filling(name):
    walls = simulate_walls(Simulation(walls=30, campaigns=3)).assign(unit=["a", "b"] * 15)
    fold = campaign_folds(walls, 25)[0]
    walls.loc[[fold.test[0], 29], "sigma_0"] = np.nan
    other = walls.copy()
    other.loc[fold.test[1:], ["sigma_0", "tau", "unit"]] = 2.4, 2.0, "c"
    recipes = make_recipes([name], [*INPUTS, "unit"], 0, words={"unit": list("abc")}, gaps=True)[1:]
    first, second = (cross_validate(each, recipes, [fold], 1).predictions["tau_pred"] for each in (walls, other))
    assert first[0] == pytest.approx(second[0], rel=1e-9) and np.isfinite(pd.concat([first, second])).all()
