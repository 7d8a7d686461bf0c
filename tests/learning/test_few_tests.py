"""The predictors for whoever has no test, or a few."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cmw_ml import CmwWarning, InputError, Predictor, ProvenanceWarning, load_predictor, published_predictor
from cmw_ml.walls.simulation import Simulation, simulate_walls

from support.samples import LAB_WALL, REFERENCE, WALL, cli, write_csv

EQUATION_8 = 1.0072 + 0.4897 * 0.5 + 0.5341 * 0.3 - 0.137 - 0.9966 * 0.87
TEST = WALL | {"tau": 0.7 * EQUATION_8}


def test_published_is_equation_8_with_the_formulas_range_and_no_interval():
    expected = pd.read_csv(REFERENCE / "formula_values.csv").query("marques_lourenco_2010 > 0")
    table = pickle.loads(pickle.dumps(published_predictor())).assess(expected[list(WALL)])
    formulas = expected.drop(columns=[*WALL, "lafuente_1998"]).select_dtypes("number")
    assert table["tau_pred"].tolist() == pytest.approx(expected["marques_lourenco_2010"].tolist(), abs=1e-5)
    assert table["tau_formulas_min"].tolist() == pytest.approx(formulas.min(axis=1).tolist(), abs=1e-5)
    assert table["tau_formulas_max"].tolist() == pytest.approx(formulas.max(axis=1).tolist(), abs=1e-5)
    assert table[["tau_lower", "tau_upper"]].isna().all(axis=None)
    with pytest.warns(CmwWarning, match="no measured interval"):
        assert published_predictor().predict_interval(WALL)["tau_lower"].isna().all()


@pytest.mark.parametrize(
    ("change", "flag"),
    [
        ({"tau_m0": 0.2, "sigma_0": 0, "h_over_l": 2, "am_over_at": 0.93}, "at or below zero"),
        ({"tau_m0": 0.3, "sigma_0": 0, "h_over_l": 1.6, "am_over_at": 0.93}, "far from the other formulas"),
        ({"system": "infilled_frame"}, "not confined masonry"),
    ],
)
def test_implausible_walls_are_flagged(change, flag):
    with pytest.warns(CmwWarning):
        assert published_predictor().assess([WALL | {"system": "confined"} | change])["flag"].tolist() == [flag]


def test_predict_needs_no_study_and_does_not_warn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for flags in ((), ("--model", "published")):
        outcome = cli("predict", write_csv(tmp_path, WALL), *flags)
        assert outcome.table["tau_pred"][0] == pytest.approx(EQUATION_8)
        assert "Eq. 8" in outcome.err and "Warning" not in outcome.err
    assert cli("predict", "walls.csv", "--model", "models/predictor.pkl").status == 2


def test_more_tests_pull_further_and_narrow_the_interval():
    # An independent trial of this model gave 0.74 of Eq. 8 for one test at 0.70, and 0.70 for twelve.
    one, twelve = (published_predictor().calibrated([TEST] * size).predict_interval(WALL).iloc[0] for size in (1, 12))
    assert [one["tau_pred"], twelve["tau_pred"]] == pytest.approx([0.74 * EQUATION_8, 0.70 * EQUATION_8], rel=0.01)
    assert one["tau_lower"] < twelve["tau_lower"] < TEST["tau"] < twelve["tau_upper"] < one["tau_upper"]


def test_interval_from_two_tests_holds_where_simulated_walls_scatter_widely():
    walls, inside = simulate_walls(Simulation(walls=500, campaigns=40, campaign_scatter=0.3, wall_scatter=0.25)), []
    for _, own in walls.groupby("campaign"):
        table = published_predictor().calibrated(own[:2]).predict_interval(own[2:])
        inside += own["tau"][2:].between(table["tau_lower"], table["tau_upper"]).tolist()
    assert 0.85 < np.mean(inside) < 0.96


def test_calibrated_predictor_says_what_it_rests_on_and_pickles(tmp_path):
    local = published_predictor().calibrated(TEST | {"origin": "simulated"})
    local.save(tmp_path / "local.pkl")
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = load_predictor(tmp_path / "local.pkl").assess(LAB_WALL, 0.8, lower_bound=0.05)
    assert isinstance(local, Predictor) and table.equals(local.assess(LAB_WALL, 0.8, lower_bound=0.05))
    assert caught[0].category is ProvenanceWarning and "our assumptions" in str(caught[1].message)
    assert 0 < table["shear_lower_bound_kN"][0] < table["shear_lower_kN"][0] < table["shear_pred_kN"][0]
    assert all("Eq. 8" in text and "1 simulated confined wall" in text for text in (table["fitted_on"][0], repr(local)))


def test_several_campaigns_need_a_choice(tmp_path):
    tests = write_csv(tmp_path, TEST | {"campaign": "Lima"}, WALL | {"tau": 0.6, "campaign": "Cusco"})
    command = ("calibrate", tests, "--out", tmp_path / "local.pkl")
    refused = cli(*command)
    assert refused.status == 2 and '"Lima" (1 test) and "Cusco" (1 test)' in refused.err
    assert not (tmp_path / "local.pkl").exists() and "Choose" in cli(*command, "--campaign", "Quito").err
    assert len(cli(*command, "--pooled").table) == 2
    assert cli(*command, "--campaign", "lima", "--plot", tmp_path / "tests.png").status == 0
    assert load_predictor(tmp_path / "local.pkl").predict(WALL) == published_predictor().calibrated(TEST).predict(WALL)
    assert (tmp_path / "tests.png").read_bytes().startswith(b"\x89PNG")


def test_calibrating_again_adds_the_new_tests_once():
    second = WALL | {"tau": 0.35}
    with pytest.warns(CmwWarning, match="counts it once"):
        again = published_predictor().calibrated(TEST).calibrated([TEST, second])
    assert again.predict(WALL) == published_predictor().calibrated([TEST, second]).predict(WALL)


def test_slip_of_units_in_a_test_warns():
    with pytest.warns(CmwWarning, match="more than a factor of 2.5"):
        published_predictor().calibrated(LAB_WALL | {"peak_load": 18})


def test_calibration_keeps_the_flags_of_equation_8_and_tells_of_a_test_below_its_floor():
    below, odd = {"tau_m0": 0.25, "sigma_0": 0, "h_over_l": 2, "am_over_at": 0.93}, {"tau_m0": 0.4, "h_over_l": 1.6}
    flags = published_predictor().calibrated(TEST).assess([below, below | odd])["flag"]
    assert flags.tolist() == ["the formula is near or below zero", "far from the other formulas"]
    with pytest.warns(CmwWarning, match="factor of 2.5"):
        distorted = published_predictor().calibrated(below | {"tau": 0.2})
    with pytest.warns(CmwWarning, match="distort the calibration"):
        distorted.predict(WALL)


def test_a_row_entered_twice_counts_once_and_systems_do_not_mix():
    assert len(published_predictor().calibrated([TEST | {"specimen": "M1"}] * 6).tests) == 1
    with pytest.raises(InputError, match="confined and unreinforced"):
        published_predictor().calibrated([TEST | {"system": name} for name in ("confined", "unreinforced")])


def test_on_a_studys_anchored_model(study):
    base = load_predictor(study / "models" / "anchored.pkl")
    wall = WALL | {"$holes^$": 0.2}
    before = base.predict(wall)[0]
    local = pickle.loads(pickle.dumps(base.calibrated(wall | {"tau": 0.6 * before})))
    assert 0.6 * before < local.predict(wall)[0] < 0.9 * before and base.predict(wall)[0] == before
    assert "48 simulated confined walls, calibrated with 1 tested confined wall" in local.provenance.label
    known = base.calibrated(base.training_walls[:2])
    assert len(known.training_walls) == 48 and "counts once" in repr(known)
    base.record = replace(base.record, weaknesses=["It is weak."])
    assert "Before calibration: It is weak." in repr(base.calibrated(wall | {"tau": 0.4}))
    assert "near or below zero" in base.assess(wall | {"sigma_0": 0, "h_over_l": 4})["flag"][0]
    with pytest.raises(InputError, match=r"models/anchored\.pkl"):
        load_predictor(study / "models" / "svm.pkl").calibrated(wall | {"tau": 0.4})
