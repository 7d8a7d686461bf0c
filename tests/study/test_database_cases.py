"""Made-up tables, each with a fault that a real database showed. The expected values come with the tables."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from cmw_ml import load_predictor, load_results, read_walls
from cmw_ml.learning.models.catalogue import MODELS, Model
from cmw_ml.learning.models.estimators import Regression

from support.equations import worked_out
from support.figures import without_figures
from support.samples import cli

CASES = Path(__file__).parents[1] / "cases" / "databases"


def study(name, flags, folder):
    return cli("study", CASES / name, *shlex.split(flags), "--runs", 1, "--no-track", "--jobs", 1, "--out", folder)


def results_of(name, flags, folder):
    outcome = study(name, flags, folder)
    assert outcome.status == 0, outcome.err
    return load_results(folder)


@pytest.mark.slow
def test_an_input_in_percent_keeps_its_unit_in_every_output(tmp_path):
    results = results_of("percent_input.csv", '--inputs "tau_m0,Joint steel" --models equation', tmp_path)
    text = (tmp_path / "reports" / "equation.txt").read_text(encoding="utf-8")
    assert worked_out(text, {"τm0": 0.7, "Joint steel": 0.3}) == pytest.approx(0.571, rel=0.005)
    assert re.search(r"Joint steel +% +0\.06 to 0\.6", text)
    for wall in ({"Joint steel [%]": 0.3}, {"Joint steel": 0.3}, {"Joint steel [‰]": 3}, {"Joint steel": "0.3 %"}):
        assert results.predictor.predict(wall | {"tau_m0": 0.7}) == pytest.approx([0.571], rel=0.005)
    book = load_workbook(tmp_path / "reports" / "equation.xlsx")
    assert "Joint steel [%]" in [cell.value for cell in book["Walls"][1]]
    assert "Joint steel (%)" in (tmp_path / "reports" / "figures" / "response.svg").read_text(encoding="utf-8")
    columns = pd.read_csv(tmp_path / "reports" / "columns.csv").set_index("name")
    record = columns.loc["Joint steel", ["header", "role", "unit_in_file", "unit"]]
    assert record.tolist() == ["Joint steel [%]", "input", "%", "%"]


@pytest.mark.usefixtures("no_figures")
def test_the_studys_own_table_is_not_divided_again(tmp_path):
    results = results_of("percent_twice.csv", '--inputs "tau_m0,sigma_0,holes [%]" --models equation', tmp_path)
    original = CASES / "percent_twice.csv"
    for walls in (original, tmp_path / "data/processed/walls.csv", read_walls(original, extra_inputs=["holes [%]"])):
        assert results.predictor.predict(walls)[0] == pytest.approx(0.343, abs=5e-4)


@pytest.mark.usefixtures("no_figures")
def test_ibid_is_the_source_above(tmp_path):
    results = results_of("source_ibid.csv", "--inputs tau_m0,sigma_0 --models regression,knn", tmp_path)
    assert results.provenance.campaigns == 10
    assert results.predictor.scores["by_campaign"]["mae"] == pytest.approx(0.106, abs=5e-4)


@pytest.mark.usefixtures("no_figures")
def test_a_code_for_a_missing_value_is_refused_until_it_is_named(tmp_path):
    flags = "--inputs tau_m0,sigma_0,Voids --gaps fill --models regression"
    refused = study("missing_code_999.csv", flags, tmp_path)
    assert refused.status == 2 and refused.err.splitlines()[-1].strip() == "--missing -999"
    results = results_of("missing_code_999.csv", f"{flags} --missing -999", tmp_path)
    assert results.predictor.scores["by_campaign"]["mae"] == pytest.approx(0.028, abs=5e-4)


def test_not_reported_is_a_missing_value():
    outcome = cli("check", CASES / "not_reported.csv", "--inputs", "tau_m0,sigma_0,Unit strength", "--gaps", "fill")
    assert (len(outcome.table), outcome.table["Unit strength"].isna().sum()) == (12, 3)
    assert "with 3 missing values" in outcome.err


@pytest.mark.parametrize("system", ["unreinforced", "confined"])
def test_a_drift_is_no_depth_of_a_column(system):
    table = cli("check", CASES / "drift_named_dc.csv", "--system", system, "--inputs", "sigma_0,f_m,h_over_l").table
    assert len(table) == 12 and "column_depth" not in table


def test_na_is_a_category():
    walls = read_walls(CASES / "word_NA.csv", require=(), extra_inputs=["Joint steel"], keep_gaps=True)
    assert set(walls["Joint steel"]) == {"NA", "wire", "bars"}


@pytest.mark.usefixtures("no_figures")
def test_1_and_1_point_0_are_one_category(tmp_path):
    flags = '--column "Type=unit [words]" --inputs tau_m0,sigma_0,Voids,unit --models regression'
    predictor = results_of("codes_train.csv", flags, tmp_path).predictor
    assert predictor.predict(CASES / "codes_predict.csv") == pytest.approx([0.516, 0.929, 0.377], abs=5e-4)


@pytest.mark.parametrize("form", ["power", "linear"])
@pytest.mark.usefixtures("no_figures")
def test_a_year_gives_readable_numbers(form, tmp_path):
    (tmp_path / "p.yaml").write_text(f"models: {{options: {{equation: {{form: {form}, terms: [tau_m0, Year]}}}}}}")
    flags = f"--inputs tau_m0,sigma_0,h_over_l,Year --models equation --params {tmp_path / 'p.yaml'}"
    predictor = results_of("year_input.csv", flags, tmp_path).predictor
    text = (tmp_path / "reports" / "equation.txt").read_text(encoding="utf-8")
    assert 0.01 < abs(float(re.search(r"τ = (\S+)", text)[1])) < 100
    wall = {"tau_m0": 0.6, "sigma_0": 0.3, "h_over_l": 1, "Year": 2016}
    assert worked_out(text, {"τm0": 0.6, "Year": 2016}) == pytest.approx(predictor.predict(wall)[0])


@pytest.mark.slow
def test_shap_values_do_not_depend_on_an_inputs_scale(tmp_path):
    walls = pd.read_csv(CASES / "tiny_input.csv")
    walls.assign(I=walls["I"] * 1e9).to_csv(tmp_path / "large.csv", index=False)
    flags = "--inputs tau_m0,sigma_0,h_over_l,I --models equation,anchored_trees,regression"
    tiny = results_of("tiny_input.csv", flags, tmp_path / "tiny")
    with without_figures():
        large = results_of(tmp_path / "large.csv", flags, tmp_path / "large")
    effects = tiny.shap.filter(like="effect_")
    assert effects.abs().mean().idxmax() == "effect_I"
    assert effects.to_numpy() == pytest.approx(large.shap.filter(like="effect_").to_numpy(), abs=1e-3)
    for column in ("p_value", "mixed_p_value", "vif"):
        assert tiny.regression[column].tolist() == pytest.approx(
            large.regression[column].tolist(), nan_ok=True, rel=1e-3
        )


class Overflowing(Regression):
    def predict(self, X):
        return super().predict(X) * np.inf


class FailingOnAllWalls(Regression):
    def fit(self, X, y):
        if len(y) == len(pd.read_csv(CASES / "missing_blank.csv")):
            raise ZeroDivisionError("no room")
        return super().fit(X, y)


@pytest.mark.parametrize(("estimator", "reason"), [(Overflowing, "no finite number"), (FailingOnAllWalls, "no room")])
@pytest.mark.slow
def test_a_model_that_fails_is_left_out(estimator, reason, tmp_path, monkeypatch):
    monkeypatch.setitem(MODELS, "broken", Model(estimator))
    flags = "--inputs tau_m0,sigma_0 --models broken"
    assert "No learned model is left" in study("missing_blank.csv", flags, tmp_path).err
    outcome = study("missing_blank.csv", f"{flags},regression", tmp_path)
    assert outcome.status == 0 and reason in outcome.err
    assert list(load_results(tmp_path).metrics["random"]) == ["mean", "regression"]
    assert reason in (tmp_path / "reports" / "report.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("no_figures")
def test_confined_is_called_an_assumption_and_another_system_is_flagged(tmp_path):
    outcome = study("missing_blank.csv", "--inputs tau_m0,sigma_0 --models regression", tmp_path)
    predictor = load_predictor(tmp_path / "models" / "predictor.pkl")
    report = (tmp_path / "reports" / "report.html").read_text(encoding="utf-8")
    for text in (outcome.out, report, repr(predictor)):
        assert "assumed to be confined" in text and "--system" in text
    systems = ["confined", "infilled_frame", "unreinforced", "reinforced", "concrete"]
    flags = predictor.assess({"tau_m0": [0.6] * 5, "sigma_0": [0.3] * 5, "system": systems})["flag"]
    assert flags.tolist() == ["", "another system", "another system", "another system", "another material"]
    stated = cli("check", CASES / "missing_blank.csv", "--inputs", "tau_m0", "--system", "confined")
    assert "assum" not in stated.err
