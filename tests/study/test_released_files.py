"""What the releases wrote still opens, and gives the same numbers."""

import json
import pickle
import zipfile

import pandas as pd
import pytest

from cmw_ml import assess_house, load_predictor, read_walls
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


@pytest.mark.slow
def test_settings_walls_and_results_open(released):
    assert read_settings(released / "params.yaml").evaluate.runs == 10
    assert len(read_walls(released / "data" / "processed" / "walls.csv")) == 24
    results = load_results(released)
    assert "24 simulated confined walls" in render_report(results, render_figures(results), "")
    assert cli("track", released).status == 0


@pytest.fixture(scope="module")
def second(tmp_path_factory):
    folder = tmp_path_factory.mktemp("second")
    with zipfile.ZipFile(REFERENCE / "study_3007783.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.mark.parametrize("name", ["anchored", "calibrated_anchored", "published", "calibrated_published"])
def test_second_releases_predictors_keep_their_numbers(second, name, monkeypatch):
    walls, file = pd.read_csv(second / "expected" / "walls.csv"), second / "pickles" / f"{name}.pkl"
    expected = pd.read_csv(second / "expected" / f"{name}.csv").select_dtypes("number").dropna(axis=1)
    predictors = [load_predictor(file), pickle.loads(pickle.dumps(load_predictor(file)))]
    monkeypatch.setattr("sklearn.__version__", "0.0")  # It is then fitted again.
    for predictor in (*predictors, load_predictor(file)):
        pd.testing.assert_frame_equal(predictor.assess(walls, 0.9, 0.05)[expected.columns], expected, rtol=1e-7)


@pytest.mark.slow
def test_second_releases_settings_and_results_open(second):
    assert read_settings(second / "params.yaml").data.drop_incomplete is False
    results = load_results(second)
    assert "24 simulated confined walls" in render_report(results, render_figures(results), "")


@pytest.mark.parametrize("name", ["house.xlsx", "casa"])
def test_second_releases_house_keeps_its_numbers(name, tmp_path):
    """Its strengths and elastic checks. That release capped a wall's shear by its flexure, so its pushover differs."""
    with zipfile.ZipFile(REFERENCE / "house_3007783.zip") as archive:
        archive.extractall(tmp_path)
    result = assess_house(tmp_path / name, variants=False)
    backbones, checks = (
        pd.read_csv(tmp_path / "expected" / f"{table}.csv", dtype={"clause": str}) for table in ("backbones", "checks")
    )
    names = ["stiffness_kN_per_mm", "shear_strength_kN", "flexural_strength_kNm"]
    pd.testing.assert_frame_equal(result.backbones[names], backbones[names], rtol=1e-7)
    in_shear, names = backbones["governed_by"] == "shear", ["force_kN", "displacement_mm"]
    assert in_shear.any()
    pd.testing.assert_frame_equal(result.backbones[names][in_shear], backbones[names][in_shear], rtol=1e-7)
    for clause in ("19.2b", "26.2", "26.4"):
        ours, released = (each[each["clause"] == clause][["demand", "capacity"]] for each in (result.checks, checks))
        assert len(released) and ours.to_numpy() == pytest.approx(released.to_numpy(), rel=1e-7)


@pytest.fixture(scope="module")
def third(tmp_path_factory):
    folder = tmp_path_factory.mktemp("third")
    with zipfile.ZipFile(REFERENCE / "study_919c4cd.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.mark.parametrize("name", ["anchored", "equation", "calibrated_anchored"])
def test_third_releases_predictors_keep_their_numbers(third, name, monkeypatch):
    """That release learned an input in % as a fraction."""
    file = third / "pickles" / f"{name}.pkl"
    source = third / "expected" / "walls.csv"
    expected = pd.read_csv(third / "expected" / f"{name}.csv").select_dtypes("number").dropna(axis=1)
    predictors = [load_predictor(file), pickle.loads(pickle.dumps(load_predictor(file)))]
    monkeypatch.setattr("sklearn.__version__", "0.0")  # It is then fitted again.
    for predictor in (*predictors, load_predictor(file)):
        for walls in (source, read_walls(source, require=(), extra_inputs=["Joint steel", "Joint", "Unit"])):
            pd.testing.assert_frame_equal(predictor.assess(walls, 0.9, 0.05)[expected.columns], expected, rtol=1e-7)


@pytest.mark.slow
def test_third_releases_settings_and_results_open(third):
    assert read_settings(third / "params.yaml").data.gaps == "stop"
    results = load_results(third)
    assert "30 simulated confined walls" in render_report(results, render_figures(results), "")


@pytest.mark.parametrize("name", ["house.xlsx", "casa"])
def test_third_releases_house_keeps_its_backbones(name, tmp_path):
    with zipfile.ZipFile(REFERENCE / "house_919c4cd.zip") as archive:
        archive.extractall(tmp_path)
    expected = pd.read_csv(tmp_path / "expected" / "backbones.csv").select_dtypes("number")
    backbones = assess_house(tmp_path / name, variants=False).backbones
    pd.testing.assert_frame_equal(backbones[expected.columns], expected, rtol=1e-6, check_dtype=False)
