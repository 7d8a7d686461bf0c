"""A study of a table with carried names, gaps, words and a formula of its own."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from cmw_ml import CmwWarning, InputError, load_predictor, load_results, run_study
from cmw_ml.tables.writer import write_table

from support.figures import without_figures
from support.imports import ROOT
from support.samples import WALL, cli, write_csv

SOURCE = ROOT / "data" / "examples" / "database.csv"
UNIT = "=Unit $type$"
KINDS = {"solid clay": "{=1+1}", "hollow clay": "<b>hollow*", "concrete block": "007"}
INPUTS = ["tau_m0", "sigma_0", "h_over_l", "am_over_at", "f_c", UNIT]

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def given():
    walls = pd.read_csv(SOURCE).rename(columns={"Unit type": UNIT}).replace({UNIT: KINDS})
    walls.loc[[30, 31], UNIT] = None
    return walls.assign(**{"mean": walls["V_simple [kN]"].where(walls.index >= 40)})


def run(given, folder, models, **equation):
    write_table(given, folder / "walls.xlsx")
    settings = {
        "data": {"path": folder / "walls.xlsx", "columns": {"Source": "campaign"}, "inputs": INPUTS, "gaps": "fill"},
        "compare": {"own_formulas": ["V_simple [kN]", "mean [kN]"]},
        "models": {"names": models, "options": {"equation": equation}},
        "evaluate": {"runs": 1, "campaign_folds": 5},
    }
    run_study(folder, settings, tracked=False)
    return folder


@pytest.fixture(scope="module")
def folder(given, tmp_path_factory):
    models = ["regression", "anchored", "equation"]
    return run(given, tmp_path_factory.mktemp("database"), models, form="power", terms=[*INPUTS[1:4], UNIT])


@pytest.fixture(scope="module", params=["power", "linear"])
def with_equation(request, folder, given, tmp_path_factory):
    if request.param == "power":
        return folder
    with without_figures():
        return run(given, tmp_path_factory.mktemp("linear"), ["equation"], form="linear", terms=[*INPUTS[1:4], UNIT])


def test_report_counts_the_filled_walls_and_scores_them_apart(folder, given):
    results, kept = load_results(folder), given.dropna(subset="Vmax [kN]")
    filled = kept[["Am/At", "f_c [MPa]", UNIT]].isna().any(axis=1).to_numpy()
    assert (results.walls["filled_inputs"] != "").tolist() == filled.tolist() and results.provenance.campaigns == 20
    errors = np.abs(results.left_out("regression") - results.walls["tau"])
    rows = results.gaps.query("model == 'regression' and protocol == 'by_campaign'")
    assert rows["mae"].tolist() == pytest.approx([errors[~filled].mean(), errors[filled].mean()])
    assert f"filled for {filled.sum()} of the 105 walls" in (folder / "reports/report.html").read_text(encoding="utf-8")


def test_words_are_one_input_in_every_importance(folder):
    for _, rows in load_results(folder).importance.groupby(["model", "method"]):
        assert rows["input"].tolist() == INPUTS and rows["importance"].sum() == pytest.approx(1)
        assert rows["importance"].iloc[-1] > 0
    assert "<b>" not in (folder / "reports" / "report.html").read_text(encoding="utf-8")


def test_own_formulas_are_compared_like_with_like(folder, given):
    results, kept = load_results(folder), given.dropna(subset="Vmax [kN]").reset_index()
    errors = (kept["Vmax [kN]"] - kept["V_simple [kN]"]).abs() * 1000 / (kept["L [mm]"] * kept["t [mm]"])
    rows, has = results.comparison.query("protocol == 'by_campaign'").set_index("name"), kept["mean"].notna()
    assert rows.loc[["V_simple", "mean (own)"], "walls"].tolist() == [105, has.sum()]
    assert rows.loc[["V_simple", "mean (own)"], "mae"].tolist() == pytest.approx([errors.mean(), errors[has].mean()])
    same = results.same_walls.set_index(["protocol", "walls_of", "name"])["mae"]
    ours = np.abs(results.left_out("anchored") - results.walls["tau"])[has].mean()
    assert same["by_campaign", "mean (own)", "anchored"] == pytest.approx(ours)
    assert rows.loc["marques_lourenco_2010", "walls"] == kept["Am/At"].notna().sum()  # It takes no filled value.


def test_a_new_word_is_flagged_and_lies_among_the_known_ones(folder):
    predictor = load_predictor(folder / "models" / "anchored.pkl")
    with pytest.warns(CmwWarning, match="No training wall has"):
        table = predictor.assess([WALL | {UNIT: word} for word in ("adobe", *KINDS.values())])
    assert table["flag"].tolist() == [f"{UNIT} is a new word", "", "", ""]
    assert table["tau_pred"][1:].min() < table["tau_pred"][0] < table["tau_pred"][1:].max()


def test_predict_fills_a_gap_only_when_asked(folder, tmp_path):
    median = load_results(folder).walls["f_c"].median()
    file = write_csv(tmp_path, *(WALL | {UNIT: "007", "f_c": f_c} for f_c in (None, median)))
    command = ("predict", file, "--model", folder / "models" / "anchored.pkl")
    assert cli(*command).status == 2
    table = cli(*command, "--gaps", "fill").table
    assert table["flag"][0] == "f_c is filled" and table["tau_pred"][0] == pytest.approx(table["tau_pred"][1])


def test_a_model_with_words_and_gaps_can_be_calibrated(folder):
    base, wall = load_predictor(folder / "models" / "anchored.pkl"), WALL | {UNIT: "007"}
    before = base.predict(wall)[0]
    assert before < base.calibrated(wall | {"tau": 1.5 * before}).predict(wall)[0] < 1.5 * before


def test_equation_as_text_gives_the_predictors_numbers(with_equation):
    text = (with_equation / "reports" / "equation.txt").read_text(encoding="utf-8")
    formula, k = re.search(r"τ = (.*?) +\[MPa\]", text)[1], re.search(r'([-\d.]+) for "007"', text)[1]
    for symbol, value in {f"k({UNIT})": k, "σ0": 0.3, "H/L": 1.2, "Am/At": 0.87, "·": "*", "^": "**"}.items():
        formula = formula.replace(symbol, str(value))
    predictor = load_predictor(with_equation / "models" / "equation.pkl")
    row = predictor.assess(WALL | {UNIT: "007", "h_over_l": 1.2}, lower_bound=0.05).iloc[0]
    assert eval(formula) == pytest.approx(row["tau_pred"], rel=1e-12)
    factor = float(re.search(r"Multiply τ by ([\d.]+\d)", text)[1])
    assert factor == pytest.approx(row["tau_lower_bound"] / row["tau_pred"], abs=1e-4)
    assert "105 simulated confined walls" in text
    assert r"k_{\mathrm{\mbox{=}Unit\mbox{ }\$type\$}}" in text


def test_workbook_calculates_the_predictors_numbers(with_equation, tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    book = load_workbook(with_equation / "reports" / "equation.xlsx")  # Saved again, it has no stored values.
    for cell, value in zip(("B5", "B6", "B7", "B8"), (0.0, 2.0, 0.87, 7), strict=True):
        book["Equation"][cell] = "007" if value == 7 else value
    first = [cell.value for cell in book["Walls"][1]].index("sigma_0 [MPa]") + 1
    book["Walls"].cell(2, first).value = None
    book.save(tmp_path / "edited.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "edited.xlsx"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)

    predictor, walls = load_predictor(with_equation / "models" / "equation.pkl"), load_results(with_equation).walls
    expected = predictor.assess(walls[INPUTS], lower_bound=0.05, fill_gaps=True)[["tau_pred", "tau_lower_bound"]]
    factors = predictor.record.design_factors
    expected = expected.assign(
        tau_characteristic=expected["tau_pred"] * factors["characteristic_factor"],
        tau_design=expected["tau_pred"] * factors["design_factor"],
    )
    for file in (with_equation / "reports" / "equation.xlsx", tmp_path / "out" / "edited.xlsx"):
        table = pd.read_excel(file, "Walls")
        assert table.filter(like="tau_")[1:].to_numpy(float) == pytest.approx(expected[1:].to_numpy(), rel=1e-9)
        assert set(table["validity"][1:]) == {"inside"} and "{=1+1}" in set(table[UNIT])
    assert table["tau_pred [MPa]"][0] == "check the inputs"
    sheet = load_workbook(tmp_path / "out" / "edited.xlsx", data_only=True)["Equation"]
    tau = predictor.predict(WALL | {"sigma_0": 0.0, "h_over_l": 2.0, UNIT: "007"})[0]
    assert (sheet["B10"].value, sheet["B11"].value) == (pytest.approx(tau), "OUTSIDE")


def test_refusal_names_the_flag_that_would_help(tmp_path):
    outcome = cli("study", SOURCE, "--out", tmp_path, "--inputs", "tau_m0,f_c")
    assert outcome.status == 2 and "--gaps fill" in outcome.err and "--system" not in outcome.err
    assert "Give only one" in cli("study", SOURCE, "--out", tmp_path, "--gaps", "fill", "--drop-incomplete").err
    with pytest.raises(InputError, match="give only one"):
        run_study(tmp_path, {"data": {"gaps": "fill", "drop_incomplete": True}})


@pytest.mark.usefixtures("no_figures")
def test_drop_leaves_out_every_incomplete_wall(tmp_path):
    flags = ("--inputs", "tau_m0,f_c", "--gaps", "drop", "--models", "regression", "--runs", 1, "--no-track")
    assert cli("study", SOURCE, "--out", tmp_path, *flags).status == 0
    assert len(load_results(tmp_path).walls) == len(pd.read_csv(SOURCE).dropna(subset=["f_c [MPa]", "Vmax [kN]"]))
    assert "no equation" in (tmp_path / "reports" / "equation.txt").read_text(encoding="utf-8")
