import shutil

import pytest

from support.imports import ROOT
from support.project import replace, rerun, run
from support.sharing import made_once


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A copy of the project after `dvc repro`, with short settings."""
    return made_once(tmp_path_factory, "finished", run_a_copy)


def run_a_copy(folder):
    for name in ("src", "pipelines", "notebooks", "data/examples"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in (".dvc", "data/raw"):
        (folder / name).mkdir()
    for name in (
        "dvc.yaml",
        "params.yaml",
        "requirements.lock",
        ".gitignore",
        ".dvcignore",
        "data/raw/.gitkeep",
        ".dvc/config",
        ".dvc/.gitignore",
    ):
        shutil.copy(ROOT / name, folder / name)
    replace(folder / "params.yaml", "runs: 10", "runs: 2")
    replace(folder / "params.yaml", "names: null", "names: [regression, knn]")
    run(folder, "git", "init")
    run(folder, "git", "add", ".")
    run(folder, "git", "commit", "-m", "Start")
    assert len(rerun(folder)) == len(list((ROOT / "pipelines").glob("*.py")))
    run(folder, "git", "add", "dvc.lock")
    run(folder, "git", "commit", "-m", "Run")


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "project")
