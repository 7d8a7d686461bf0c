import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.mixed_linear_model import MixedLM

from cmw_ml.learning.explanation.mixed_model import fit_mixed
from cmw_ml.learning.explanation.regression import regress
from cmw_ml.quantities import INPUTS, PAPER_INPUTS
from cmw_ml.walls.simulation import Simulation, simulate_walls

EQUATION_8 = [1.0072, 0.4897, 0.5341, -0.137, -0.9966]

pytestmark = pytest.mark.filterwarnings("error")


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


def mixed_fit(walls, inputs=INPUTS):
    return fit_mixed(
        walls[list(inputs)].assign(intercept=1.0), walls["tau"].to_numpy(), pd.factorize(walls["campaign"])[0]
    )


def test_false_positives_and_coverage_of_the_mixed_model():
    fits = pd.concat(mixed_fit(simulate_walls(Simulation(seed=seed))) for seed in range(300))
    assert 0.03 <= (fits.loc[["r", "f_y", "f_c"], "p_value"] < 0.05).mean() <= 0.09
    for term, truth in zip(["intercept", *PAPER_INPUTS], EQUATION_8, strict=True):
        assert 0.91 <= ((fits.loc[term, "ci_low"] < truth) & (truth < fits.loc[term, "ci_high"])).mean() <= 0.98


def test_mixed_estimates_against_statsmodels():
    walls = simulate_walls()
    design = walls[list(PAPER_INPUTS)].assign(intercept=1.0)
    with warnings.catch_warnings(action="ignore"):
        theirs = MixedLM(walls["tau"], design, walls["campaign"]).fit(method="powell")
    ours = terms(regress(walls, INPUTS), "regression_4").loc[design.columns]
    assert ours["mixed_coefficient"].to_numpy() == pytest.approx(theirs.fe_params.to_numpy(), abs=1e-3)
    assert ours["mixed_std_error"].to_numpy() == pytest.approx(theirs.bse_fe.to_numpy(), rel=0.05)


def test_balanced_campaigns_give_the_exact_t_tests():
    """An input set by campaign is tested on the campaigns' means, and one that changes within them by a paired test."""
    random = np.random.default_rng(0)
    campaign = np.repeat(np.arange(8), 2)
    tau = random.normal(size=8)[campaign] + 0.2 * random.normal(size=16)
    walls = pd.DataFrame({"campaign": campaign, "between": campaign**2, "within": [0, 1] * 8, "tau": tau})
    fit = mixed_fit(walls, ["between", "within"])
    means = stats.linregress(np.arange(8) ** 2, tau.reshape(8, 2).mean(axis=1))
    paired = stats.ttest_rel(tau[1::2], tau[::2])
    assert fit["df"].tolist()[:2] == pytest.approx([6, 7], rel=1e-4)
    assert fit["p_value"].tolist()[:2] == pytest.approx([means.pvalue, paired.pvalue], rel=1e-4)
    assert fit.loc["within", ["ci_low", "ci_high"]].tolist() == pytest.approx(paired.confidence_interval(), rel=1e-4)


def test_steel_weakens_the_default_walls_only_in_least_squares():
    table = terms(regress(simulate_walls(), INPUTS), "regression")
    assert table["truth"].tolist() == [*EQUATION_8, 0, 0, 0]
    assert table.loc["r", "p_value"] < 0.05 < table.loc["r", "mixed_p_value"]


@pytest.mark.parametrize(
    "change",
    [
        {"origin": "test"},
        {"specimen": [f"FE-{number}" for number in range(105)]},
        {"tau": lambda walls: walls["tau"] / 1.3},
        {"tau": lambda walls: (walls["tau"] + 30 * walls["r"]).round(5)},
    ],
)
def test_no_truth_is_claimed_for_walls_that_the_simulator_did_not_make(change):
    assert regress(simulate_walls().assign(**change), INPUTS).coefficients["truth"].isna().all()


def test_no_truth_is_claimed_for_a_model_without_an_input_of_equation_8():
    tables = regress(simulate_walls(), ["sigma_0", "r"])
    assert terms(tables, "regression")["truth"].isna().all()
    assert terms(tables, "regression_4")["truth"].tolist() == EQUATION_8


@pytest.mark.parametrize("blank", [False, True])
def test_walls_without_the_four_inputs(blank):
    walls = simulate_walls()
    walls = walls.assign(tau_m0=walls["tau_m0"].shift()) if blank else walls.drop(columns="tau_m0")
    tables = regress(walls, ["sigma_0", "h_over_l"])
    assert {*tables.coefficients["model"], *tables.influence["model"]} == {"regression"}
    assert tables.coefficients["published"].isna().all() and tables.coefficients["mixed_p_value"].notna().all()
    assert tables.notes == []


@pytest.mark.parametrize(
    ("walls", "reason"),
    [
        (simulate_walls().drop(columns="campaign"), "they need 5 campaigns"),
        (simulate_walls(Simulation(campaigns=4)), "they need 5 campaigns"),
        (simulate_walls(Simulation(campaigns=105)), "too few walls share a campaign"),
        (simulate_walls(Simulation(campaigns=5, spread_in_campaign=0)), "explain all their differences"),
        (simulate_walls().assign(tau=lambda walls: 0.2 + walls["sigma_0"]), "no scatter within campaigns"),
    ],
)
def test_a_mixed_model_that_cannot_be_fitted_is_blank_with_a_note(walls, reason):
    tables = regress(walls, INPUTS)
    assert tables.coefficients.filter(like="mixed_").isna().all(axis=None)
    assert reason in tables.notes[-1]


def test_campaigns_that_do_not_differ_give_the_estimates_of_least_squares():
    walls = simulate_walls()
    walls["tau"] += 1 - walls.groupby("campaign")["tau"].transform("mean")
    table = terms(regress(walls, INPUTS), "regression")
    assert table["mixed_coefficient"].to_numpy() == pytest.approx(table["coefficient"].to_numpy(), rel=1e-3)


def test_a_table_too_small_to_test_its_terms_says_so():
    """Five campaigns, less four terms that are constant within them, leave one degree of freedom."""
    tables = regress(simulate_walls(Simulation(campaigns=5, spread_in_campaign=0)), PAPER_INPUTS[:3])
    assert "regression: the mixed model has under 2 degrees of freedom" in tables.notes[0]
