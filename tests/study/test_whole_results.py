"""Results are all old or all new, or else refused."""

import errno
import shutil
from pathlib import Path

import pytest

from cmw_ml import InputError, load_results
from cmw_ml.files import INCOMPLETE, publish

from support.imports import ROOT
from support.samples import cli

NAMES = ("a.csv", "deep/b.csv", "report.html")


def visible(folder):
    files = [file for file in folder.rglob("*") if file.is_file() and not file.name.startswith(".")]
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def before_each_rename(monkeypatch, action):
    replace = Path.replace
    monkeypatch.setattr(Path, "replace", lambda path, target: (action(), replace(path, target))[1])


def test_a_kill_at_any_rename_leaves_no_mixture(tmp_path, monkeypatch):
    publish(tmp_path, {tmp_path / name: b"old" for name in (*NAMES, "stale.csv")})
    states = []
    before_each_rename(monkeypatch, lambda: states.append(visible(tmp_path)))
    publish(tmp_path, {tmp_path / name: b"new" for name in NAMES}, [tmp_path / "stale.csv"])
    assert len(states) == 7
    for state in states:
        assert state.pop(INCOMPLETE) and len(set(state.values())) <= 1
        assert "report.html" not in state or len(state) == 4
    assert visible(tmp_path) == dict.fromkeys(NAMES, b"new") and not list(tmp_path.rglob(".*"))


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()], ids=["full", "ctrl-c"])
@pytest.mark.parametrize("failing", range(6))
def test_an_error_at_any_rename_puts_the_old_files_back(tmp_path, monkeypatch, failing, error):
    publish(tmp_path, {tmp_path / name: b"old" for name in NAMES})
    calls = iter(range(100))

    def fail():
        if next(calls) == failing:
            raise error

    before_each_rename(monkeypatch, fail)
    with pytest.raises((InputError, KeyboardInterrupt)):
        publish(tmp_path, {tmp_path / name: b"new" for name in NAMES})
    assert visible(tmp_path) == dict.fromkeys(NAMES, b"old") and not list(tmp_path.rglob(".*"))


@pytest.fixture
def earlier(study, tmp_path):
    return shutil.copytree(study, tmp_path / "earlier", ignore=shutil.ignore_patterns("ml*.db", "mlruns"))


@pytest.mark.parametrize(
    "command",
    [("study", "--runs", 1, "--models", "regression", "--no-track"), ("house", ROOT / "data/examples/two_storeys")],
    ids=["study", "house"],
)
@pytest.mark.usefixtures("no_figures")
def test_a_killed_run_is_marked_and_the_next_one_mends_it(tmp_path, monkeypatch, command):
    folder, killed = tmp_path / "out", tmp_path / "killed"
    assert cli(*command, "--out", folder).status == 0
    with monkeypatch.context() as patch:

        def copy_midway():
            if list(folder.rglob(".*.old.partial")) and not killed.exists():
                shutil.copytree(folder, killed)

        before_each_rename(patch, copy_midway)
        assert cli(*command, "--out", folder).status == 0
    assert (killed / INCOMPLETE).exists() and not list(killed.rglob("report.html"))
    assert "A run was stopped" in cli("track", killed).err and not (killed / "mlflow.db").exists()
    assert cli(*command, "--out", killed).status == 0
    assert visible(killed).keys() == visible(folder).keys() and not list(killed.rglob(".*"))


@pytest.mark.parametrize("name", ["reports/comparison.csv", "models/knn.pkl", "data/processed/walls.csv"])
def test_a_file_of_another_study_is_refused(earlier, name):
    """As after a `dvc repro` that stopped between two stages."""
    (earlier / name).write_bytes((earlier / name).read_bytes() + b"\n")
    outcome = cli("track", earlier)
    assert outcome.status == 2 and "not all of one study" in outcome.err and Path(name).name in outcome.err


def test_a_study_that_never_reached_its_report_is_refused(earlier):
    (earlier / "reports" / "details" / "manifest.json").unlink()
    with pytest.raises(InputError, match="did not run to its end"):
        load_results(earlier)
