import numpy as np
import pandas as pd
import pytest

from cmw_ml import InputError, read_walls
from cmw_ml.learning.validation.comparison import compare
from cmw_ml.learning.validation.verdict import choose_model, weaknesses

from support.samples import LAB_WALL, WALL


def predictions(protocol="by_campaign", **models):
    rows = [(protocol, name, 1, at + 1, p) for name, values in models.items() for at, p in enumerate(values)]
    return pd.DataFrame(rows, columns=["protocol", "model", "run", "wall", "tau_pred"])


def walls_of(tau, campaigns, wall=WALL):
    return read_walls([wall | {"tau": value, "campaign": str(c)} for value, c in zip(tau, campaigns, strict=True)])


def test_bootstrap_draws_whole_campaigns_and_pairs_the_differences():
    tau, errors = np.linspace(1, 2, 40), np.repeat([0.1, 0.3], 20)
    given = predictions(mean=tau + errors + 0.05, svm=tau + errors)
    table = compare(walls_of(tau, np.repeat([1, 2], 20)), given).table.set_index("name")
    assert table.loc["svm", ["mae", "mae_low", "mae_high"]].tolist() == pytest.approx([0.2, 0.1, 0.3])
    assert table.loc["mean", ["mae_minus_best_low", "mae_minus_best_high"]].tolist() == pytest.approx([0.05, 0.05])


def test_code_joins_as_nominal_shear_over_the_section():
    # Argentina: 0.5 × 450 + 0.4 × 90 = 261 kN, or 0.58 MPa.
    tau = [0.4, 0.5, 0.56, 0.6]
    result = compare(walls_of(tau, "aabb", LAB_WALL), predictions(mean=[0.5] * 4))
    row = result.table.set_index("name").loc["argentina_2018"]
    assert row[["kind", "mae", "overestimated"]].tolist() == ["code", pytest.approx(0.075), 0.75]
    assert "Left out, for lack of f_m: colombia_nsr10." in result.notes


def test_choice_goes_by_campaign_and_weakness_is_spelt_out():
    tau = np.linspace(0.35, 0.45, 12)  # Eq. 1 gives 0.39 for every wall.
    given = pd.concat(
        [
            predictions("random", mean=tau + 0.1, svm=tau, knn=tau + 0.1),
            predictions(mean=tau + 0.1, svm=tau + 0.3, knn=tau + 0.2),
        ]
    )
    table = compare(walls_of(tau, "aabbccddeeff"), given).table
    assert (choose_model(table), choose_model(table, "svm")) == ("knn", "svm")
    assert choose_model(table[table["protocol"] == "random"]) == "svm"
    mean, formulas = weaknesses(table, "knn", simulated=False)
    assert mean == "knn does not beat predicting the mean on unseen campaigns: MAE 0.200 MPa against 0.100."
    assert "does not beat the published" in formulas and "inpres_cirsoc_1983" in formulas
    assert weaknesses(table[table["protocol"] == "random"], "svm", simulated=False) == []
    with pytest.raises(InputError, match="was not evaluated"):
        choose_model(table, "tree")


def test_two_campaigns_support_no_firm_claim():
    tau = np.linspace(1, 2, 10)
    table = compare(walls_of(tau, "aaaaabbbbb"), predictions(mean=tau + 0.1, svm=tau + 0.09)).table
    assert "does not clearly beat the mean" in weaknesses(table, "svm", simulated=False)[0]
