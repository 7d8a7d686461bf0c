"""A study of a drift, of the cracking stress, or of a column of the user's own."""

import re
from argparse import Namespace

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from cmw_ml import CmwWarning, InputError, load_predictor, load_results, read_walls, run_study
from cmw_ml.cli.common import in_output_units
from cmw_ml.study.store import open_store
from cmw_ml.targets import target_named
from cmw_ml.walls.simulation import Simulation, simulate_walls

from support.samples import cli
from support.sharing import made_once
from support.stone import STONE_DATA, STONE_FLAGS

SHORT = {"evaluate": {"runs": 1}}
INPUTS = ["h_over_l", "am_over_at", "r"]  # None is in MPa, so that no output has a reason to say MPa.
WALL = {"h_over_l": 1.0, "am_over_at": 0.85, "r": 0.01}
TRUE_DRIFT = 0.8  # %, of that wall.


def simulated_drifts():
    """Simulated walls with a made-up ultimate drift of 8 √(r·H/L) %, and 5 % of scatter."""
    walls = simulate_walls(Simulation(walls=48, campaigns=8))[["specimen", "campaign", "origin", *INPUTS]]
    drift = 8 * np.sqrt(walls["r"] * walls["h_over_l"]) * np.random.default_rng(0).lognormal(0, 0.05, 48)
    return walls.assign(**{"du+ [%]": 1.1 * drift, "du- [%]": -0.9 * drift})


def study_of_drifts(folder):
    simulated_drifts().to_csv(folder / "walls.csv", index=False)
    data = {"path": folder / "walls.csv", "target": "ultimate_drift", "combine": "mean", "inputs": INPUTS}
    data["define"] = {"rule": "0.07 * sqrt(r)"}
    models = {"names": ["regression", "regression_4", "anchored", "equation"], "anchor": "rule"}
    run_study(folder, {"data": data, "models": models, "compare": {"own_formulas": ["rule [fraction]"]}, **SHORT})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return made_once(tmp_path_factory, "drifts", study_of_drifts)


def texts_of(folder):
    """Yield each output's name and text, without the settings, which name every model and the simulator."""
    for file in [folder / "data/processed/walls.csv", *(folder / "reports").rglob("*.*")]:
        if file.suffix == ".xlsx":
            yield file.name, str([list(sheet.values) for sheet in load_workbook(file)])
        elif file.suffix not in (".png", ".pdf", ".yaml"):
            yield file.name, re.sub(r'(?s)base64,[^"]*|<pre>.*</pre>', "", file.read_text(encoding="utf-8"))
    for file in (folder / "models").iterdir():
        yield file.name, repr(load_predictor(file))


@pytest.mark.slow
def test_no_output_of_a_drift_study_calls_it_a_strength_or_gives_it_in_mpa(folder):
    texts = dict(texts_of(folder))
    simulated_drifts()[:4].to_csv("few.csv", index=False)
    for command in (["predict", "--explain", "--lower-bound"], ["calibrate", "--pooled", "--out", "local.pkl"]):
        outcome = cli(*command, "few.csv", "--combine", "mean", "--model", folder / "models/anchored.pkl")
        assert outcome.status == 0, outcome.err
        texts[command[0]] = outcome.out + outcome.err
    client = open_store(folder)
    runs = client.search_runs([client.get_experiment_by_name("cmw-ml").experiment_id])
    texts["MLflow"] = str([(run.data.tags, run.data.metrics) for run in runs])
    assert {run.data.tags["target"] for run in runs} == {"ultimate_drift"}

    assert len(texts) > 50
    forbidden = re.compile(
        r"(?i).{0,40}(?:strength|(?<![a-z])mpa|τ|(?<![a-z])tau(?![a-z]|_m0)|(?<![a-z])kN(?![a-z])).{0,20}"
    )
    assert {name: forbidden.findall(text) for name, text in texts.items() if forbidden.search(text)} == {}
    for name in ("report.html", "summary.txt", "equation.txt", "tables.tex", "predict"):
        assert "only a lower bound" in " ".join(texts[name].split()), name
    assert texts["report.html"].count("belong to the default target") == 1


@pytest.mark.slow
def test_the_predictor_knows_its_target_and_finds_the_truth(folder):
    results = load_results(folder)
    assert (results.predictor.target.name, results.predictor.target.unit) == ("ultimate_drift", "%")
    assert set(results.comparison["name"]) == {"mean", "regression", "anchored", "equation", "rule"}
    table = results.predictor.assess(WALL | {"a_t": 3e5}, explain=True).iloc[0]
    assert table["ultimate_drift_pred"] == pytest.approx(TRUE_DRIFT, rel=0.04)
    assert table["ultimate_drift_lower"] < TRUE_DRIFT < table["ultimate_drift_upper"]
    explained = table["ultimate_drift_typical"] + table.filter(like="effect_").sum()
    assert explained == pytest.approx(table["ultimate_drift_pred"])
    assert results.formula_predictions["rule"].tolist() == pytest.approx((7 * np.sqrt(results.walls["r"])).tolist())


@pytest.mark.slow
def test_calibration_takes_drifts_as_fractions_too(folder):
    base = load_predictor(folder / "models" / "anchored.pkl")
    in_percent = base.calibrated(pd.DataFrame([WALL | {"ultimate_drift [%]": drift} for drift in (1.2, 1.25, 1.3)]))
    fractions = pd.DataFrame([WALL | {"ultimate_drift [-]": drift} for drift in (0.012, 0.0125, 0.013)])
    assert base.calibrated(fractions).predict(WALL) == pytest.approx(in_percent.predict(WALL))
    assert 1.1 * TRUE_DRIFT < in_percent.predict(WALL)[0] < 1.3


@pytest.mark.slow
def test_an_own_target_keeps_its_unit_and_its_digits(tmp_path):
    walls = simulated_drifts()
    walls.assign(**{"Curvature [1/mm]": 1e-6 * walls["du+ [%]"] / 1.1}).to_csv("walls.csv", index=False)
    data = {"path": "walls.csv", "target": "Curvature", "inputs": INPUTS}
    run_study(tmp_path, {"data": data, "models": {"names": ["equation"]}, **SHORT}, tracked=False)
    assert load_results(tmp_path).predictor.predict(WALL) == pytest.approx([1e-6 * TRUE_DRIFT], rel=0.04)
    summary = " ".join((tmp_path / "reports" / "summary.txt").read_text(encoding="utf-8").split())
    assert re.search(r"error on unseen campaigns is \d\.\d+e-08 1/mm", summary)


def read(target, **columns):
    return read_walls(pd.DataFrame({"length": 1000, "thickness": 200, **columns}), target=target, require=())


def test_the_cracking_stress_follows_from_its_force():
    assert read("cracking_strength", **{"Vcr [tf]": [10.0]})["tau_cr"].tolist() == pytest.approx([0.4903], abs=1e-4)


def test_the_cracking_force_is_no_input_of_the_cracking_stress():
    with pytest.raises(InputError, match="gives away the target"):
        read_walls({"a_t": 2e5, "Vcr [kN]": 50}, target="tau_cr", extra_inputs=["Vcr"], require=())


def test_a_drift_with_no_unit_is_not_guessed_to_be_a_fraction():
    with pytest.raises(InputError, match="too small to be in %"):
        read("peak_drift", peak_drift=[0.004, 0.006])
    with pytest.warns(CmwWarning, match="is taken as %"):
        assert read("peak_drift", peak_drift=[0.4, 0.6])["peak_drift"].tolist() == [0.4, 0.6]


@pytest.mark.parametrize(
    ("values", "words"),
    [(["shear", "flexure"], "holds categories"), ([1, 2, 3] * 8, "holds categories"), ([2.5, -1.0], "above zero")],
)
def test_what_cannot_be_a_target(values, words):
    with pytest.raises(InputError, match=words):
        read("Mode", Mode=values)


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--inputs", "r,peak_load"], 0, "unknown for a wall that has not been tested"),
        (["--inputs", "r,ultimate_drift"], 1, "gives away the target"),
        (["--inputs", "r,x", "--define", "x=`du+ [%]`/2"], 1, "gives away the target"),
        (["--inputs", "r", "--anchor", "riahi_2009"], 1, "not a formula of this target"),
        (["--inputs", "r", "--define", "v=r", "--own-formula", "v [MPa]"], 1, '"v [%]"'),
    ],
)
def test_inputs_and_formulas_of_a_drift(flags, status, words):
    simulated_drifts().assign(**{"Vmax [kN]": np.linspace(90, 200, 48)}).to_csv("walls.csv", index=False)
    outcome = cli("check", "walls.csv", "--target", "ultimate_drift", "--combine", "mean", *flags)
    assert (min(outcome.status, 1), words in outcome.err) == (status, True), outcome.err


def test_a_formula_in_percent_stays_in_percent():
    simulated_drifts().assign(**{"Code (%)": 0.9}).to_csv("walls.csv", index=False)
    flags = ["--target", "ultimate_drift", "--combine", "mean", "--inputs", "r", "--own-formula", "Code (%)"]
    outcome = cli("check", "walls.csv", *flags)
    assert outcome.table.filter(like="predicted_by").iloc[:, 0].tolist() == pytest.approx([0.9] * 48)
    assert "fraction" not in outcome.err


def test_fractions_under_a_header_in_percent_are_doubted():
    with pytest.warns(CmwWarning, match="unlikely for a drift"):
        read("ultimate_drift", **{"Deriva última (%)": [0.012, 0.02]})


def test_check_names_a_target_that_is_missing():
    simulated_drifts().to_csv("walls.csv", index=False)
    outcome = cli("check", "walls.csv", "--inputs", "r", "--target", "peak_drift")
    assert outcome.status != 0 and "peak_drift [%]=100*" in outcome.err


def test_another_target_is_given_in_the_chosen_units():
    table = pd.DataFrame({"peak_load": [9.80665], "peak_load_pred": [19.6133], "test_over_base": [0.5], "unit": "kN"})
    converted = in_output_units(table, target_named("peak_load"), Namespace(output_units="tf"))
    assert converted.iloc[0].tolist() == [pytest.approx(1), pytest.approx(2), 0.5, "tf"]


def stone_study(reference_data, folder, target):
    data = STONE_DATA | {"path": reference_data / "walls" / "stone_vanin2017.xls", "target": target}
    run_study(folder, {"data": data, "models": {"names": ["anchored", "equation"]}, **SHORT}, tracked=False)
    results = load_results(folder)
    return results, {name: scores["mae"] for name, scores in results.metrics["by_campaign"].items()}


@pytest.mark.slow
def test_the_ultimate_drift_of_stone_walls(reference_data, tmp_path):
    """The check values here and below are from a trial without this code."""
    results, errors = stone_study(reference_data, tmp_path, "ultimate_drift")
    assert (len(results.walls), results.walls["ultimate_drift"].mean()) == pytest.approx((101, 1.421), abs=5e-4)
    assert errors["mean"] == pytest.approx(0.817, abs=5e-4)
    assert errors[results.predictor.model] <= 0.62
    assert 0.85 <= results.predictor.record.coverage["coverage"] <= 0.96


@pytest.mark.slow
def test_the_cracking_stress_of_stone_walls_is_not_predictable(reference_data, tmp_path):
    results, errors = stone_study(reference_data, tmp_path, "tau_cr")
    assert (len(results.walls), results.walls["tau_cr"].mean()) == pytest.approx((49, 0.150), abs=5e-4)
    assert errors["mean"] == pytest.approx(0.050, abs=5e-4)
    for name in ("report.html", "summary.txt", "equation.txt"):
        text = " ".join((tmp_path / "reports" / name).read_text(encoding="utf-8").split())
        assert text.count("The cracking stress cannot be predicted from this table") == 1


def test_a_peak_drift_above_100_percent_is_refused_by_its_row(reference_data):
    outcome = cli("check", reference_data / "walls" / "stone_vanin2017.xls", *STONE_FLAGS, "--target", "peak_drift")
    assert outcome.status != 0
    assert re.search(r'row \d+, column "dmax,. \[%\]": -?\d{3,}[\d.]* % is impossible', outcome.err)
