import json
import shutil
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from cmw_ml import CmwWarning, load_predictor, load_results, run_study
from cmw_ml.learning.models.catalogue import MODELS
from cmw_ml.study.settings import parse_yaml, read_settings, to_yaml
from cmw_ml.study.store import open_store
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.simulation import Simulation, simulate_walls

from support.samples import AWKWARD_NAMES, WALL, cli, write_csv

PLAIN_COLUMNS = ["specimen", "campaign", "origin", "tau_m0", "sigma_0", "h_over_l", "tau"]
QUICK = ("--runs", 1, "--models", "regression", "--no-track")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def earlier(study, tmp_path):
    return shutil.copytree(study, tmp_path / "earlier", ignore=shutil.ignore_patterns("ml*.db", "mlruns"))


def test_outputs(study):
    results = load_results(study)
    assert {path.stem for path in (study / "models").iterdir()} == {*MODELS, "predictor"}
    assert list(results.metrics) == ["random", "by_campaign"]
    assert list(results.metrics["random"]["svm"]) == ["r", "r_ci95", "mae", "rmse", "r2", "bias", "cov"]
    assert len(results.predictions) == 48 * len(MODELS) * (2 + 1)
    assert results.walls["specimen"].tolist()[:4] == AWKWARD_NAMES
    assert results.importance.groupby(["model", "method"])["importance"].sum().tolist() == pytest.approx(
        [1] * 3 * (len(MODELS) - 1)
    )
    assert results.comparison["note"].str.contains("generator.*no evidence").all()
    for table in (study / "reports").glob("*.csv"):
        empty = table.name in ("gaps.csv", "groups.csv", "same_walls.csv")
        assert set(pd.read_csv(table)["data"]) == (set() if empty else {"48 simulated confined walls"})


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda walls: walls.drop(columns="f_c"), "--inputs tau_m0,sigma_0,h_over_l,am_over_at,r,f_y"),
        (lambda walls: walls.assign(f_y="high"), 'row 2, column "f_y": "high" is not a number'),
        (lambda walls: walls.assign(am_over_at=1.2), "impossible"),
        (lambda walls: walls[:9], "has 9 complete walls, and the study needs at least 10"),
        (lambda walls: pd.concat([walls[:5]] * 4), "has 5 distinct walls"),
        (lambda walls: walls.assign(tau=0.5), "nothing to learn"),
    ],
)
def test_bad_input_leaves_earlier_outputs_whole(earlier, tmp_path, spoil, message):
    before = contents(earlier)
    write_table(spoil(simulate_walls()), tmp_path / "bad.csv")
    outcome = cli("study", tmp_path / "bad.csv", "--out", earlier)
    assert outcome.status == 2 and message in outcome.err
    assert contents(earlier) == before


@pytest.mark.parametrize(
    ("yaml", "message"),
    [
        ("evaluate: {rns: 3}", "evaluate.rns: no such setting"),
        ("evaluate: {folds: 1}", "evaluate.folds is 1"),
        ("simulate: {walls: many}", "simulate.walls is 'many'"),
        ("train: {model: svr}", "train.model is 'svr'"),
        ("models: {names: [svm], options: {svm: {C: -1}}}", "models.options.svm"),
        ("data: [", "not valid YAML"),
    ],
)
def test_bad_settings(tmp_path, yaml, message):
    (tmp_path / "params.yaml").write_text(yaml)
    outcome = cli("study", "--params", tmp_path / "params.yaml", "--out", tmp_path / "out")
    assert outcome.status == 2 and message in outcome.err


def test_settings_are_yaml_1_2_as_for_dvc(tmp_path):
    data = "data: {sheet: '1e3', drop_incomplete: yes, columns: {No: ignore}}"
    models = "models: {options: {svm: {gamma: [1e-3, 3e-05]}}}"
    (tmp_path / "params.yaml").write_text(f"jobs: 1\njobs: 2\n{data}\n{models}")
    with pytest.warns(CmwWarning, match='"jobs" again in line 2'):
        settings = read_settings(tmp_path / "params.yaml")
    assert settings.models.options["svm"]["gamma"] == [0.001, 0.00003] and settings.jobs == 2
    assert settings.data.drop_incomplete and settings.data.columns == {"No": "ignore"}
    assert parse_yaml(to_yaml(settings.model_dump()).encode()) == settings.model_dump()


def test_output_never_replaces_the_input(earlier):
    outcome = cli("study", earlier / "data" / "processed" / "walls.csv", "--out", earlier, *QUICK)
    assert outcome.status == 2 and "never replaces input" in outcome.err


@pytest.mark.slow
def test_one_laboratorys_dozen_walls(tmp_path):
    walls = simulate_walls(Simulation(walls=12, campaigns=1, ranges={"h_over_l": (1, 1)})).assign(f_y=420.0)
    write_table(walls, tmp_path / "lab.xlsx")
    outcome = cli("study", tmp_path / "lab.xlsx", "--out", tmp_path, "--runs", 2, "--no-track")
    assert outcome.status == 0, outcome.err
    for part in (
        "unseen campaigns is not estimated: the table has a single campaign",
        "coefficient of f_y is not estimated",
        "importance of h_over_l is not estimated",
        "coverage of the 90 % interval is not estimated",
    ):
        for file in ("summary.txt", "report.html"):
            assert part in " ".join((tmp_path / "reports" / file).read_text(encoding="utf-8").split())
    printed = " ".join(outcome.out.split())
    assert "unseen campaigns is not estimated" in printed and printed.count("favour their generator") == 1
    assert f"Report: {tmp_path / 'reports' / 'report.html'}" in outcome.out and len(outcome.out.splitlines()) <= 20
    assert json.loads((tmp_path / "reports" / "intervals.json").read_text())["coverage"] is None

    predict = ("predict", write_csv(tmp_path, WALL), "--model", tmp_path / "models" / "predictor.pkl")
    default, lower = cli(*predict), cli(*predict, "--level", 0.8)
    assert default.table["tau_lower"].isna().all() and "needs 19 walls" in default.err
    assert lower.table["tau_lower"].notna().all() and "calibrated on random folds" in lower.err
    assert cli(*predict, "--level", 0.9).status == 2


@pytest.mark.slow
def test_table_with_no_steel_or_concrete(tmp_path):
    write_table(simulate_walls(Simulation(walls=30, campaigns=5)).filter(PLAIN_COLUMNS), tmp_path / "few.csv")
    flags = ("--inputs", "τm0,sigma_0,H/L", "--models", "regression_4,calibrated_formula,anchored")
    assert cli("study", tmp_path / "few.csv", "--out", tmp_path, "--runs", 1, "--no-track", *flags).status == 0
    results = load_results(tmp_path)
    assert results.predictor.inputs == ["tau_m0", "sigma_0", "h_over_l"] and results.anchor is None
    (line,) = [note for notes in results.notes.values() for note in notes if "left out" in note.lower()]
    assert all(name in line for name in ("regression_4", "calibrated_formula", "riahi_2009", "peru_e070"))
    assert "moroni_1996" in set(results.comparison["name"])
    pinned = cli("study", tmp_path / "few.csv", "--out", tmp_path, *flags, "--pin", "regression_4")
    assert pinned.status == 2 and "regression_4 needs am_over_at" in pinned.err


@pytest.mark.slow
def test_extra_input_is_converted_to_the_unit_that_it_was_learned_in(tmp_path):
    walls = simulate_walls(Simulation(walls=20, campaigns=2))
    write_table(walls.assign(**{"f_b [MPa]": 40 * walls["tau"]}), tmp_path / "bricks.csv")
    assert cli("study", tmp_path / "bricks.csv", "--out", tmp_path, "--inputs", "f_b", *QUICK).status == 0
    predictor = load_predictor(tmp_path / "models" / "predictor.pkl")
    for wall in ({"f_b": 19.6133}, {"f_b [kgf/cm2]": 200}):
        assert predictor.predict(wall) == pytest.approx([19.6133 / 40])


def test_target_cannot_be_an_input(tmp_path):
    outcome = cli("study", "--out", tmp_path, "--inputs", "sigma_0,tau", *QUICK)
    assert outcome.status == 2 and "gives away the target" in outcome.err


@pytest.mark.usefixtures("no_figures")
def test_kill_in_mid_run_changes_nothing_and_the_next_run_completes(earlier, tmp_path, monkeypatch):
    before = contents(earlier)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [sys.executable, "-m", "cmw_ml", "study", "--out", earlier, "--runs", "2", "--jobs", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, encoding="utf-8") as process:
        while not (workers := psutil.Process(process.pid).children()) and process.poll() is None:
            time.sleep(0.05)
        process.kill()
        process.communicate(timeout=60)  # It returns only when the workers have let go of the pipe too.
    assert workers
    assert contents(earlier) == before
    assert cli("study", "--out", earlier, *QUICK).status == 0
    assert load_predictor(earlier / "models" / "predictor.pkl").provenance.walls == 105
    assert {path.stem for path in (earlier / "models").iterdir()} == {"mean", "regression", "predictor"}


@pytest.mark.usefixtures("no_figures")
def test_an_existing_file_of_simulated_walls_is_read(tmp_path):
    assert cli("data", "simulate", "--walls", 14, "--out", "data/raw/simulated.csv").status == 0
    settings = {"models": {"names": ["regression"]}, "evaluate": {"runs": 1}, "track": {"experiment": "mine"}}
    run_study(tmp_path, settings, tracked=False)
    assert len(load_results(tmp_path).walls) == 14
    assert cli("track", tmp_path).status == 0
    assert open_store(tmp_path).get_experiment_by_name("mine") is not None
    with pytest.warns(UserWarning, match="is not what the settings under simulate give"):
        run_study(tmp_path, settings | {"simulate": {"walls": 16}}, tracked=False)
    assert len(load_results(tmp_path).walls) == 16


@pytest.mark.slow
def test_a_large_table_names_its_slow_models_before_any_fit(tmp_path, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("cmw_ml.study.steps.evaluate.cross_validate", interrupt)
    assert cli("data", "simulate", "--walls", 5000, "--campaigns", 100, "--out", "many.csv").status == 0
    told = cli("study", "many.csv", "--out", tmp_path, "--models", "svm,gaussian_process,equation,knn").err
    assert "will be slow: svm and gaussian_process" in told and "--models equation,knn" in told
