"""Characteristic and design factors, against the table of EN 1990, Annex D, and by hand."""

import math

import numpy as np
import pandas as pd
import pytest

from cmw_ml.learning.validation.design_values import design_factors, fractile_factor
from cmw_ml.learning.validation.groups import score_groups
from cmw_ml.learning.validation.scores import score


@pytest.mark.parametrize(
    ("samples", "characteristic", "design"), [(5, 2.33, 7.85), (10, 1.92, 4.51), (20, 1.76, 3.64), (30, 1.73, 3.44)]
)
def test_k_is_that_of_the_annex(samples, characteristic, design):
    assert fractile_factor(samples, 0.95) == pytest.approx(characteristic, rel=0.01)
    assert fractile_factor(samples, 0.999) == pytest.approx(design, rel=0.01)


def test_factors_by_hand():
    tested = np.exp([-0.1, 0.1, 0.3])  # The mean of the logarithms is 0.1, and their standard deviation 0.2.
    factors = design_factors(tested, np.ones((1, 3)), campaigns=10)
    assert factors.characteristic_factor == pytest.approx(math.exp(0.1 - 1.92 * 0.2), abs=0.001)
    assert factors.design_factor == pytest.approx(math.exp(0.1 - 4.51 * 0.2), abs=0.001)
    assert factors.share_below_characteristic == 0


@pytest.mark.parametrize("campaigns", [4, None])
def test_no_design_factor_from_few_or_unknown_campaigns(campaigns):
    factors = design_factors(np.exp([-0.1, 0.1, 0.3]), np.ones((1, 3)), campaigns)
    assert factors.characteristic_factor < 1
    assert np.isnan([factors.design_factor, factors.share_below_design]).all()


def test_groups_by_hand():
    walls = pd.DataFrame({"group_by Mode": ["shear", "flexure", "shear", "flexure", "shear"]})
    tested = np.array([1.0, 0.5, 1.2, 0.9, 1.1])
    contenders = {"model": np.ones((1, 5)), "formula": np.array([[1, np.nan, 1, 1, 1]])}
    table = score_groups(walls, tested, contenders, {"model": 0.8, "formula": 0.8}).set_index(["group", "name"])
    flexure = table.loc[("flexure", "model"), ["walls", "mae", "bias", "share_below_characteristic"]]
    assert flexure.tolist() == pytest.approx([2, 0.3, 0.7, 0.5])
    assert table.loc[("shear", "model"), "cov"] == pytest.approx(0.1 / 1.1)
    assert table.loc[("flexure", "formula"), "walls"] == 1


@pytest.mark.parametrize("lowest", [0.001, -0.2])
def test_a_prediction_near_zero_gives_no_bias_or_cov(lowest):
    scores = score(np.array([1.0, 2.0, 3.0]), np.array([lowest, 2.0, 3.0]))
    assert np.isnan([scores["bias"], scores["cov"]]).all()
    assert scores["mae"] == pytest.approx((1 - lowest) / 3)
