"""The study on infilled frames, stone walls and concrete walls, against rminer 1.4.8 and the project's targets."""

import json

import pandas as pd
import pytest

from cmw_ml import CmwWarning, load_predictor, read_walls
from cmw_ml.learning.explanation.sensitivity import analyse
from cmw_ml.learning.folds import random_folds
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.quantities import INPUTS, UNREINFORCED_INPUTS
from cmw_ml.study.results import load_results
from cmw_ml.walls.fresco import read_fresco

from concrete_table import CONCRETE_COLUMNS, CONCRETE_INPUTS
from support.samples import WALL, cli


@pytest.fixture
def metrics(fresco_study):
    return json.loads((fresco_study / "reports" / "metrics.json").read_text())


def test_scores_on_random_folds(metrics):
    assert metrics["random"]["regression"]["r"] == pytest.approx(0.394, abs=0.05)
    assert metrics["random"]["svm"]["r"] >= 0.53
    assert min(scores["mae"] for scores in metrics["random"].values()) <= 0.150


def test_unseen_campaigns_are_harder(metrics):
    assert metrics["by_campaign"]["mean"]["mae"] == pytest.approx(0.205, abs=5e-4)
    assert metrics["by_campaign"]["svm"]["r"] < 0.35
    assert metrics["by_campaign"]["anchored"]["mae"] == pytest.approx(0.193, abs=0.003)  # By an independent trial


def test_importances_of_the_regression(reference_data, monkeypatch):
    # rminer was run with the two strengthened frames still in the table.
    monkeypatch.setattr("cmw_ml.walls.fresco._STRENGTHENED", ())
    walls = read_fresco(reference_data / "walls" / "fresco_v1.csv").walls
    recipes, folds = make_recipes(["regression"], INPUTS, 0)[1:], random_folds(90, 10, 5, 2010)
    rows = analyse(walls, INPUTS, recipes, folds, {"regression": [{}] * 50}, jobs=1).importance.query("method == '1d'")
    assert rows["importance"].tolist() == pytest.approx([0.200, 0.127, 0.154, 0.184, 0.025, 0.016, 0.293], abs=0.03)


def test_interval_holds_on_unseen_campaigns(fresco_study):
    intervals = json.loads((fresco_study / "reports" / "intervals.json").read_text())
    assert (intervals["level"], intervals["calibration"], intervals["walls"]) == (0.9, "by_campaign", 88)
    assert 0.85 <= intervals["coverage"] <= 0.96


def test_worth_of_a_local_test(fresco_study):
    rows = pd.read_csv(fresco_study / "reports" / "local_tests.csv").query("model == 'anchored'")
    assert rows["local_tests"].tolist() == [0, 1, 2, 3] and rows["mae"].iloc[1] <= 0.16
    assert rows["coverage"].between(0.85, 0.96).all()


def test_summary_report_and_predictor_admit_the_lack_of_skill(fresco_study):
    with pytest.warns(CmwWarning) as caught:
        load_predictor(fresco_study / "models" / "predictor.pkl").predict(WALL)
    texts = [(fresco_study / "reports" / name).read_text(encoding="utf-8") for name in ("summary.txt", "report.html")]
    for text in (*texts, " ".join(str(warning.message) for warning in caught)):
        assert "88 tested infilled frames" in text
        assert "does not clearly beat the mean on unseen campaigns" in " ".join(text.split())
    assert all("its score is slightly optimistic" in " ".join(text.split()) for text in texts)


@pytest.mark.slow
def test_stone_walls_from_file_to_report(reference_data, tmp_path):
    source, table = reference_data / "walls" / "stone_vanin2017.xls", tmp_path / "stone.csv"
    assert cli("data", "stone", "--from", source, "--out", table).status == 0
    outcome = cli("study", table, "--out", tmp_path, "--runs", 1, "--models", "regression,anchored", "--no-track")
    assert outcome.status == 0 and "Warning" not in outcome.err
    results = load_results(tmp_path)
    errors = {name: scores["mae"] for name, scores in results.metrics["by_campaign"].items()}
    assert errors == pytest.approx({"mean": 0.111, "regression": 0.056, "anchored": 0.041}, abs=0.001)
    assert 0.85 <= results.predictor.record.coverage["coverage"] <= 0.96
    assert "101 tested unreinforced stone walls" in (tmp_path / "reports" / "report.html").read_text(encoding="utf-8")
    assert (results.predictor.predict(pd.read_csv(table)[list(UNREINFORCED_INPUTS)]) > 0).all()


@pytest.mark.slow
def test_concrete_walls_from_file_to_report(reference_data, tmp_path):
    """The check values are from a trial without this package. XGBoost had an MAE of 0.863 MPa there."""
    flags = [word for header, name in CONCRETE_COLUMNS.items() for word in ("--column", f"{header}={name}")]
    flags += [word for name in ("v_aci", "v_japan", "v_gulec") for word in ("--own-formula", f"{name} [kN]")]
    flags += ["--inputs", ",".join(CONCRETE_INPUTS), "--runs", 1, "--models", "anchored_trees,equation", "--no-track"]
    command = ("study", reference_data / "walls" / "concrete_tan2022.xlsx", "--out", tmp_path, *flags)
    refusal = cli(*command).err
    assert "--system concrete" in refusal and "--gaps fill" in refusal
    assert cli(*command, "--system", "concrete", "--gaps", "fill").status == 0
    results = load_results(tmp_path)
    assert len(results.walls) == 473 and results.walls["tau"].mean() == pytest.approx(4.03, abs=0.005)
    scores = results.comparison.query("protocol == 'by_campaign'").set_index("name")
    assert scores.loc[["v_aci", "v_japan"], ["bias", "cov"]].to_numpy().ravel() == pytest.approx(
        [0.937, 0.484, 1.075, 0.438], abs=0.001
    )
    assert scores.loc["v_gulec", "walls"] == 359 and scores.loc["mean", "mae"] == pytest.approx(2.30, abs=0.01)
    assert scores.loc["anchored_trees", "mae"] < 0.863 and 0.85 <= results.predictor.record.coverage["coverage"] <= 0.96
    for name in ("report.html", "summary.txt", "equation.txt", "comparison.csv", "figures/shap.svg"):
        assert "473 tested concrete walls" in (tmp_path / "reports" / name).read_text(encoding="utf-8")
    wall = results.walls[CONCRETE_INPUTS][:1]
    with pytest.warns(CmwWarning, match="Concrete walls are not confined masonry"):
        assert results.predictor.assess(wall)["flag"].tolist() == [""]
    assert results.predictor.assess(wall.assign(system="confined"))["flag"].tolist() == ["another material"]


def test_concrete_walls_saved_as_csv_have_the_same_campaigns(reference_data, tmp_path):
    """A CSV file has no merged cells, so each source stands on one row."""
    source = reference_data / "walls" / "concrete_tan2022.xlsx"
    pd.read_excel(source).to_csv(tmp_path / "walls.csv", index=False)
    options = {"columns": CONCRETE_COLUMNS, "require": ["tau", "campaign"], "system": "concrete", "keep_gaps": True}
    merged, plain = (
        read_walls(file, **options)["campaign"].factorize()[0] for file in (source, tmp_path / "walls.csv")
    )
    assert plain.tolist() == merged.tolist() and plain.max() + 1 == 102  # Two of 103 labels differ by a line break.
