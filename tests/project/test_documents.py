"""The examples in the README, the docs and the notebooks, in a project after `dvc repro`.

Blocks marked `bash` or `python` run. Those marked `sh` or `py` need the network or are fragments.
"""

import re
import shlex
import shutil
import sys

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

from cmw_ml import run_study

from support.imports import ROOT
from support.project import run
from support.samples import cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOK_WORDS = {
    "4_assess_a_house.ipynb": [
        "has not been validated against a test of a house",
        "Storey shears, densities and axial limit: within 1 % of the published values",
        "Vm of both walls: within 1 % of the published values",
    ],
    "5_database_to_equation.ipynb": ["60 simulated unreinforced walls", "design_factor", "tables.tex"],
}


def examples(page):
    return re.findall(r"```(bash|python)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, project, monkeypatch):
    monkeypatch.chdir(project)
    for language, text in examples(page):
        if language == "python":
            run(project, sys.executable, "-c", text)
            continue
        for line in text.replace("\\\n", " ").splitlines():
            program, *arguments = shlex.split(line, comments=True)
            outcome = cli(*arguments)
            assert (program, outcome.status) == ("cmw-ml", 0), outcome.err
            assert all((project / argument).exists() for argument in arguments if argument.endswith(".png"))


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))]
    assert links and [link for page, link in links if not (page.parent / link).exists()] == []


def test_reference_names_every_command():
    commands = re.findall(r"^    ([a-z-]+)", cli("--help").out, re.MULTILINE)
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert len(commands) > 10 and [name for name in commands if f"`{name}" not in reference] == []


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb")))
def test_notebook_runs_and_says_what_it_rests_on(name, project, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(project / "notebooks" / name, 4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": project / "notebooks"}}).execute()
    outputs = str([cell.get("outputs") for cell in notebook.cells])
    assert [words for words in NOTEBOOK_WORDS.get(name, ["105 simulated confined walls"]) if words not in outputs] == []


@pytest.fixture(scope="module")
def unusual_study(tmp_path_factory):
    """A study with few walls, no campaigns, missing values, categories, and an experiment of its own."""
    folder = tmp_path_factory.mktemp("unusual")
    for name in ("notebooks", "data/examples"):
        shutil.copytree(ROOT / name, folder / name)
    walls = pd.read_csv(ROOT / "data/examples/database.csv").drop(columns="Source")[:17]
    walls.loc[2, "sigma_0 [MPa]"] = None
    walls.to_csv(folder / "walls.csv", index=False)
    data = {"path": folder / "walls.csv", "inputs": ["sigma_0", "Unit type"], "gaps": "fill", "system": "reinforced"}
    others = {"models": {"names": ["anchored"]}, "evaluate": {"runs": 1}, "track": {"experiment": "mine"}}
    run_study(folder, {"data": data, **others})
    return folder


@pytest.mark.parametrize("name", ["1_explore_walls", "2_models_and_formulas", "3_assess_a_wall"])
def test_notebook_runs_on_any_study(name, unusual_study):
    notebook = nbformat.read(unusual_study / "notebooks" / f"{name}.ipynb", 4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": unusual_study / "notebooks"}}).execute()
    assert re.search("reinforced masonry|Unit type", str([cell.get("outputs") for cell in notebook.cells]))
