"""DVC on a copy of the project, with short settings."""

import json
import re
import shutil
import zipfile

import pandas as pd
import pytest

from cmw_ml.study.settings import Settings, parse_yaml, read_settings, to_yaml
from cmw_ml.study.store import open_store
from cmw_ml.study.tracking import read_runs
from cmw_ml.walls.simulation import Simulation

from concrete_table import CONCRETE_COLUMNS, CONCRETE_INPUTS
from support.imports import ROOT, closure
from support.project import replace, rerun, run, stale
from support.samples import REFERENCE, cli
from support.stone import STONE_DATA

STAGES = parse_yaml((ROOT / "dvc.yaml").read_bytes())["stages"]


@pytest.mark.parametrize("stage", STAGES)
def test_stage_depends_on_all_that_it_imports(stage):
    lines = (ROOT / ".dvcignore").read_text().splitlines()
    ignored = [ROOT / line.lstrip("/") for line in lines if line.startswith("/")]
    listed = [ROOT / dep for dep in STAGES[stage]["deps"]]
    imported = closure(ROOT / "pipelines" / f"{stage}.py")
    assert [file for file in imported if not any(map(file.is_relative_to, listed))] == []
    assert [file for file in imported if any(map(file.is_relative_to, ignored))] == []
    assert [path for path in ignored if not path.exists()] == []


def test_params_file_and_the_study_command_have_the_same_defaults():
    settings = read_settings(ROOT / "params.yaml")
    assert Simulation(**settings.simulate) == Simulation()
    assert settings.model_dump(exclude={"simulate", "data"}) == Settings().model_dump(exclude={"simulate", "data"})


def test_second_run_does_nothing_and_the_results_show(finished):
    assert rerun(finished) == []
    assert run(finished, "git", "status", "--porcelain") == ""
    shown = run(finished, "dvc", "metrics", "show")
    assert "105 simulated confined walls" in shown and max(len(line.rstrip()) for line in shown.splitlines()) <= 110
    assert "by_campaign.knn.mae" in run(finished, "dvc", "metrics", "show", "reports/metrics.json")
    run(finished, "dvc", "plots", "show")
    assert "scores.png" in (finished / "dvc_plots" / "index.html").read_text()
    parent = open_store(finished).search_runs(["1"], "tags.kind = 'study'")[0]
    assert parent.data.tags["git_commit"] == run(finished, "git", "rev-parse", "HEAD~").strip()


def test_study_command_writes_the_same_bytes(finished, tmp_path):
    assert cli("study", "--params", finished / "params.yaml", "--out", tmp_path, "--no-track", "--jobs", 1).status == 0
    for file in (*tmp_path.glob("reports/*.*"), *tmp_path.glob("reports/figures/*"), tmp_path / "models/predictor.pkl"):
        assert file.read_bytes() == (finished / file.relative_to(tmp_path)).read_bytes(), file.name


def test_changes_rerun_only_the_stages_that_they_affect(project):
    source = project / "src/cmw_ml"
    others = ["curves/envelope.py", "house/model.py", "app/static/app.css", "messages/locale/es.po"]
    for name in (*others, "reporting/house/report.py", "learning/.DS_Store"):
        with (source / name).open("a") as file:
            file.write("\n")
    assert rerun(project) == []
    replace(project / "params.yaml", "levels: 7", "levels: 5")
    assert rerun(project, "sensitivity") == ["sensitivity"]
    assert stale(project) == ["report"]
    replace(source / "learning/folds.py", "\n\nfrom cmw_ml", "\n\n# A comment.\nfrom cmw_ml")
    assert "evaluate" in stale(project)


def files_of_an_experiment(project, *flags):
    assert (
        cli("data", "simulate", "--walls", 30, "--campaigns", 4, "--out", project / "data/raw/private.csv").status == 0
    )
    changes = ("-S", "train.model=knn", "-S", "data.path=data/raw/private.csv")
    run(project, "dvc", "exp", "run", "--name", "trial", *changes, *flags)
    (commit,) = [line[:40] for line in run(project, "git", "show-ref").splitlines() if line.endswith("/trial")]
    files = run(project, "git", "ls-tree", "-r", "--name-only", commit).splitlines()
    return [file for file in files if re.search("dvc.lock|private|^(reports|models|data/proc)", file)]


def test_temporary_experiment_leaves_a_private_table_out_of_git(project):
    assert files_of_an_experiment(project, "ingest", "--temp", "--copy-paths", "data/raw/private.csv") == ["dvc.lock"]


def test_experiment_leaves_a_private_table_out_of_git(project):
    assert files_of_an_experiment(project) == ["dvc.lock"]
    headline = json.loads(run(project, "dvc", "exp", "show", "--json"))[1]["experiments"][0]["revs"][0]["data"][
        "metrics"
    ]
    assert headline["reports/headline.json"]["data"]["model"] == "knn"


def test_experiment_refuses_a_table_that_it_would_commit(project):
    shutil.copy(project / "data/raw/simulated.csv", project / "mine.csv")
    assert "would commit it" in run(project, "dvc", "exp", "run", "-S", "data.path=mine.csv", check=False)
    assert "mine.csv" not in run(project, "git", "log", "--all", "--name-only") + run(project, "git", "ls-files")


def test_bad_table_stops_the_pipeline_and_leaves_outputs_whole(project):
    kept = [project / name for name in ("data/processed/walls.csv", "models/predictor.pkl", "reports/report.html")]
    before = [file.read_bytes() for file in kept]
    (project / "data/raw/mis muros.csv").write_text("tau_m0,f_y\n0.5,4200\n")
    replace(project / "params.yaml", "data/raw/simulated.csv", "data/raw/mis muros.csv")
    output = run(project, "dvc", "repro", check=False)
    assert 'row 2, column "f_y"' in output and "Traceback" not in output
    assert [file.read_bytes() for file in kept] == before


def test_simulate_stage_does_not_replace_a_users_table(project):
    (project / "data/raw/simulated.csv").write_text("tau_m0,f_y\n0.5,420\n")
    assert "not simulated" in run(project, "dvc", "repro", check=False)
    assert (project / "data/raw/simulated.csv").read_text() == "tau_m0,f_y\n0.5,420\n"


def test_concrete_database_runs_by_settings_alone(project, reference_data):
    shutil.copy(reference_data / "walls" / "concrete_tan2022.xlsx", project / "data/raw/concrete.xlsx")
    data = {"path": "data/raw/concrete.xlsx", "columns": CONCRETE_COLUMNS, "inputs": CONCRETE_INPUTS}
    changes = {f"data.{key}": value for key, value in (data | {"system": "concrete", "gaps": "fill"}).items()}
    changes |= {"compare.own_formulas": ["v_aci [kN]"], "models.names": ["equation"]}
    changes |= {"evaluate.runs": 1, "evaluate.campaign_folds": 5, "compare.bootstrap": 100}
    settings = read_settings(project / "params.yaml").changed(changes)
    (project / "params.yaml").write_text(to_yaml(settings.model_dump()), encoding="utf-8")
    assert rerun(project)[-1] == "track"
    assert read_runs(project).loc["v_aci", ["data", "kind"]].tolist() == ["473 tested concrete walls", "own_formula"]


def test_stone_workbook_runs_by_general_settings(project, reference_data):
    shutil.copy(reference_data / "walls" / "stone_vanin2017.xls", project / "data/raw/stone.xls")
    changes = {f"data.{key}": value for key, value in (STONE_DATA | {"path": "data/raw/stone.xls"}).items()}
    settings = read_settings(project / "params.yaml").changed(changes)
    (project / "params.yaml").write_text(to_yaml(settings.model_dump()), encoding="utf-8")
    run(project, "dvc", "repro", "ingest")
    tau = pd.read_csv(project / "data/processed/walls.csv")["tau"]
    assert (len(tau), tau.mean()) == (101, pytest.approx(0.24774, abs=5e-6))


def test_released_settings_still_drive_the_pipeline(project):
    with zipfile.ZipFile(REFERENCE / "study_3007783.zip") as archive:
        archive.extract("params.yaml", project)
    run(project, "dvc", "repro", "ingest")
    assert "evaluate" in run(project, "dvc", "repro", "--dry")
