import shutil

import pytest

from support.imports import ROOT
from support.project import replace, rerun, run


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A copy of the project after `dvc repro`, with short settings."""
    folder = tmp_path_factory.mktemp("project")
    for name in ("src", "pipelines", "notebooks", "data/examples"):
        shutil.copytree(ROOT / name, folder / name)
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
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "project")
