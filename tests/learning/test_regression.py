import numpy as np
import pytest

from cmw_ml.learning.regression import regress
from cmw_ml.quantities import INPUTS, PAPER_INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls

EQUATION_8 = [1.0072, 0.4897, 0.5341, -0.137, -0.9966]


def terms(tables, model):
    return tables.coefficients[tables.coefficients["model"] == model].set_index("term")


def test_equation_8_is_recovered_as_the_sample_grows():
    errors = []
    for size in (105, 2_100, 42_000):
        table = terms(regress(simulate_walls(Simulation(walls=size, campaigns=size // 5)), INPUTS), "regression_4")
        errors.append(np.abs(table["coefficient"] - EQUATION_8).max())
    assert table["published"].tolist() == EQUATION_8
    assert errors[0] > errors[2] and errors[2] < 0.06
    assert (np.abs(table["coefficient"] - EQUATION_8) < 4 * table["campaign_std_error"]).all()


def test_statistics_against_the_normal_equations():
    walls = simulate_walls()
    design = np.c_[np.ones(105), walls[list(PAPER_INPUTS)]]
    _, (squares,), *_ = np.linalg.lstsq(design, walls["tau"])
    errors = np.sqrt(squares / 100 * np.diag(np.linalg.inv(design.T @ design)))
    table = terms(regress(walls, INPUTS), "regression_4")
    assert table["std_error"].to_numpy() == pytest.approx(errors)
    assert (table["ci_high"] - table["coefficient"]).to_numpy() == pytest.approx(1.983972 * errors)
    assert table["vif"].to_numpy()[1:] == pytest.approx(np.diag(np.linalg.inv(walls[list(PAPER_INPUTS)].corr())))


def test_planted_outlier_is_the_most_influential():
    walls = simulate_walls()
    walls.loc[40, "tau"] = 3.0
    worst = regress(walls, INPUTS).influence.nlargest(1, "cooks_distance").iloc[0]
    assert (worst["specimen"], worst["influential"]) == ("simulated-041", True)


def test_constant_and_aliased_inputs_get_no_coefficient():
    tables = regress(simulate_walls().assign(f_y=420.0, f_c=lambda walls: 10 + 20 * walls["tau_m0"]), INPUTS)
    table = terms(tables, "regression")
    assert list(table.index[table["coefficient"].isna()]) == ["f_y", "f_c"]
    assert "f_y is not estimated: it is the same for every wall" in tables.notes[0]
    assert "f_c is not estimated: it varies only in step" in tables.notes[1]
