"""What the first release wrote still opens, and gives the same numbers."""

import json
import zipfile

import pandas as pd
import pytest

from cmw_ml import load_predictor, read_walls
from cmw_ml.reporting.report import render_report
from cmw_ml.reporting.study_figures import render_figures
from cmw_ml.study.results import load_results
from cmw_ml.study.settings import read_settings

from support.samples import REFERENCE, cli


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with zipfile.ZipFile(REFERENCE / "study_v1.zip") as archive:
        archive.extractall(folder)
    return folder


def test_every_predictor_gives_the_same_table(released):
    walls = json.loads((REFERENCE / "predictor_v1.json").read_text())["walls"]
    files = sorted((released / "models").glob("*.pkl"))
    assert len(files) == 11
    for file in files:
        expected = pd.read_csv(released / "expected" / f"{file.stem}.csv", keep_default_na=False)
        table = load_predictor(file).assess(walls, 0.9, 0.05)
        pd.testing.assert_frame_equal(table, expected, check_dtype=False, rtol=1e-9, obj=file.name)


def test_settings_walls_and_results_open(released):
    assert read_settings(released / "params.yaml").evaluate.runs == 10
    assert len(read_walls(released / "data" / "processed" / "walls.csv")) == 24
    results = load_results(released)
    assert "24 simulated confined walls" in render_report(results, render_figures(results), "")
    assert cli("track", released).status == 0
