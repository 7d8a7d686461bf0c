"""The study on the 90 FRESCO infilled frames, against rminer 1.4.8 and the project's targets."""

import json

import pandas as pd
import pytest

from cmw_ml import CmwWarning, load_predictor

from support.samples import WALL


@pytest.fixture
def metrics(fresco_study):
    return json.loads((fresco_study / "reports" / "metrics.json").read_text())


def test_scores_on_random_folds(metrics):
    assert metrics["random"]["regression"]["r"] == pytest.approx(0.422, abs=0.05)
    assert metrics["random"]["svm"]["r"] >= 0.53
    assert min(scores["mae"] for scores in metrics["random"].values()) <= 0.150


def test_unseen_campaigns_are_harder(metrics):
    assert metrics["by_campaign"]["mean"]["mae"] == pytest.approx(0.213, abs=5e-4)
    assert metrics["by_campaign"]["svm"]["r"] < 0.35


def test_importances_of_the_regression(fresco_study):
    rows = pd.read_csv(fresco_study / "reports" / "importance.csv").query("model == 'regression' and method == '1d'")
    assert rows["importance"].tolist() == pytest.approx([0.200, 0.127, 0.154, 0.184, 0.025, 0.016, 0.293], abs=0.03)


def test_interval_holds_on_unseen_campaigns(fresco_study):
    intervals = json.loads((fresco_study / "reports" / "intervals.json").read_text())
    assert (intervals["level"], intervals["calibration"], intervals["walls"]) == (0.9, "by_campaign", 90)
    assert 0.85 <= intervals["coverage"] <= 0.96


def test_summary_report_and_predictor_admit_the_lack_of_skill(fresco_study):
    with pytest.warns(CmwWarning) as caught:
        load_predictor(fresco_study / "models" / "predictor.pkl").predict(WALL)
    texts = [(fresco_study / "reports" / name).read_text(encoding="utf-8") for name in ("summary.txt", "report.html")]
    for text in (*texts, " ".join(str(warning.message) for warning in caught)):
        assert "90 tested infilled frames" in text
        assert "does not beat predicting the mean on unseen campaigns" in " ".join(text.split())
    assert all("flattered by having been chosen" in " ".join(text.split()) for text in texts)
