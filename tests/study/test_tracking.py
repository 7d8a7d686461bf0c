import contextlib
import hashlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys

import psutil
import pytest
import requests

from cmw_ml import load_predictor
from cmw_ml.formulas import CODES, FORMULAS
from cmw_ml.learning.models.catalogue import MODELS
from cmw_ml.study.store import open_store
from cmw_ml.study.tracking import read_runs

from support.page import until
from support.samples import WALL, cli, write_csv
from support.servers import refusing_port

NEW_WALL = WALL | {"$holes^$": 0.2}

pytestmark = pytest.mark.slow


@pytest.fixture
def untracked(study, tmp_path):
    return shutil.copytree(study, tmp_path / "first", ignore=shutil.ignore_patterns("mlflow.db", "mlruns"))


def studies(folder):
    client = open_store(folder)
    return client.search_runs([client.get_experiment_by_name("cmw-ml").experiment_id], "tags.kind = 'study'")


def predict_through_mlflow(uri, run):
    script = (
        "import sys, mlflow, pandas; mlflow.set_tracking_uri(sys.argv[1]);"
        f"print(mlflow.pyfunc.load_model(sys.argv[2]).predict(pandas.DataFrame([{NEW_WALL}]))[0])"
    )
    command = [sys.executable, "-c", script, uri, f"runs:/{run.info.run_id}/predictor"]
    return float(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout)


def test_study_is_one_run_with_a_child_for_each_model_and_formula(study):
    (parent,), children = studies(study), read_runs(study)
    assert parent.data.params["evaluate.runs"] == "2"
    assert parent.data.tags["origin"] == "simulated"
    assert parent.data.tags["data_sha256"] == hashlib.sha256((study / "walls.csv").read_bytes()).hexdigest()
    assert set(children.index) == {*MODELS, *FORMULAS, *CODES}
    assert set(children["data"]) == {"48 simulated confined walls"}
    metrics = json.loads((study / "reports" / "metrics.json").read_text())
    assert children.loc["knn", "by_campaign_mae"] == pytest.approx(metrics["by_campaign"]["knn"]["mae"])
    assert children.loc["anchored", ["scatter_between_campaigns", "local_tests_1_mae"]].gt(0).all()
    assert "figures/scores.png" in [
        file.path for file in open_store(study).list_artifacts(parent.info.run_id, "figures")
    ]


def test_moved_folder_opens_old_runs_and_leaves_the_old_place_alone(untracked, tmp_path):
    assert cli("track", untracked).status == 0
    moved = untracked.rename(tmp_path / "año 2")
    assert cli("track", moved).status == 0
    new, old = studies(moved)
    expected = load_predictor(moved / "models" / "predictor.pkl").predict(NEW_WALL)[0]
    assert predict_through_mlflow(f"sqlite:///{moved}/mlflow.db", old) == expected
    assert all(open_store(moved).list_artifacts(run.info.run_id) for run in (new, old))
    assert not untracked.exists()


def test_registered_model_survives_a_move(untracked, tmp_path):
    assert cli("track", untracked).status == 0
    model, start = f"runs:/{studies(untracked)[0].info.run_id}/predictor", "import mlflow, pandas; "
    store = {"env": os.environ | {"MLFLOW_TRACKING_URI": "sqlite:///mlflow.db"}, "check": True}
    subprocess.run([sys.executable, "-c", f"{start}mlflow.register_model({model!r}, 'walls')"], cwd=untracked, **store)
    open_store(moved := untracked.rename(tmp_path / "moved"))
    script = f"{start}print(mlflow.pyfunc.load_model('models:/walls/1').predict(pandas.DataFrame([{NEW_WALL}]))[0])"
    printed = subprocess.run([sys.executable, "-c", script], cwd=moved, stdout=subprocess.PIPE, **store).stdout
    assert float(printed) == load_predictor(moved / "models" / "predictor.pkl").predict(NEW_WALL)[0]


def test_calibration_is_recorded_only_where_a_store_exists_or_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = ("calibrate", write_csv(tmp_path, WALL | {"tau": 0.5}), "--out", "local.pkl")
    assert cli(*command).status == 0 and not list(tmp_path.glob("ml*"))
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{tmp_path}/mlflow.db")
    assert "MLflow: runs:/" in cli(*command).err
    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    assert cli(*command).status == cli(*command, "--no-track").status == 0
    runs = open_store(tmp_path).search_runs(["1"], "tags.kind = 'calibration'")
    assert len(runs) == 2 and runs[0].data.tags["data"].endswith("calibrated with 1 tested confined wall")
    eq_8 = 1.0072 + 0.4897 * 0.5 + 0.5341 * 0.3 - 0.137 - 0.9966 * 0.87
    assert runs[0].data.metrics["test_over_base"] == pytest.approx(0.5 / eq_8)
    expected = load_predictor("local.pkl").predict(WALL)[0]
    assert predict_through_mlflow(f"sqlite:///{tmp_path}/mlflow.db", runs[0]) == pytest.approx(expected)


def test_runs_of_two_studies_and_two_calibrations_all_have_different_names(untracked, tmp_path, monkeypatch):
    monkeypatch.chdir(untracked)
    tests = write_csv(tmp_path, NEW_WALL | {"tau": 0.5})
    for _ in range(2):
        assert cli("track", untracked).status == 0
        assert cli("calibrate", tests, "--out", tmp_path / "local.pkl").status == 0

    client = open_store(untracked)
    runs = client.search_runs([client.get_experiment_by_name("cmw-ml").experiment_id])
    names = [run.info.run_name for run in runs]
    contenders = [*MODELS, *FORMULAS, *CODES]
    assert len(set(names)) == len(names) == 2 * (1 + len(contenders)) + 2
    assert {"svm, study 1", "svm, study 2"} <= set(names)
    parents = [run.info.run_name.partition(":")[0] for run in runs if "contender" not in run.data.tags]
    assert sorted(parents) == ["calibration 1", "calibration 2", "study 1", "study 2"]
    assert sorted(read_runs(untracked).index) == sorted(contenders)


def test_calibration_outlives_an_unreachable_server(tmp_path, monkeypatch):
    with refusing_port() as port:
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{port}")
        outcome = cli("calibrate", write_csv(tmp_path, WALL | {"tau": 0.5}), "--out", tmp_path / "local.pkl")
    assert outcome.status == 0 and "is not recorded" in outcome.err and (tmp_path / "local.pkl").exists()


@pytest.mark.parametrize("name", ["my%20study", "why? #1"])
def test_runs_stay_in_a_folder_whose_name_looks_like_an_address(untracked, tmp_path, name):
    folder = untracked.rename(tmp_path / name)
    assert cli("track", folder).status == 0
    assert list(tmp_path.iterdir()) == [folder]
    with contextlib.closing(sqlite3.connect(folder / "mlflow.db")) as database:
        assert database.execute("SELECT count(*) FROM runs").fetchone()[0] > len(MODELS)
    assert list((folder / "mlruns").rglob("report.html")) and "svm" in read_runs(folder).index


@pytest.mark.usefixtures("no_figures")
def test_unreachable_server_is_named_and_loses_no_results(tmp_path, monkeypatch):
    with refusing_port() as port:
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://ana:secret@127.0.0.1:{port}")
        outcome = cli("study", "--out", tmp_path, "--runs", 1, "--models", "regression")
    assert outcome.status == 2
    assert f"server http://127.0.0.1:{port} cannot be reached" in outcome.err and "secret" not in outcome.err
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{tmp_path}/elsewhere/runs.db")
    assert cli("track", tmp_path).status == 0
    assert "regression" in read_runs().index and not (tmp_path / "mlflow.db").exists()


def answers(url):
    try:
        return requests.get(f"{url}/health", timeout=5).ok
    except requests.RequestException:
        return False


def test_ui_serves_the_store_and_takes_runs(untracked, monkeypatch):
    assert cli("track", untracked).status == 0
    with refusing_port() as port:
        url = f"http://127.0.0.1:{port}"
    server = psutil.Popen([sys.executable, "-m", "cmw_ml", "ui", "--port", str(port)], cwd=untracked)
    try:
        until(lambda: answers(url) or server.poll() is not None)
        monkeypatch.setenv("MLFLOW_TRACKING_URI", url)
        outcome = cli("track", untracked)
        assert outcome.out == "" and outcome.err.endswith(f"To look, open {url} in a browser.\n")
        assert len(studies(untracked)) == 2
    finally:
        for process in (*server.children(recursive=True), server):
            process.kill()
        server.wait()
