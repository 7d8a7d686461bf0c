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
    "6_ultimate_drift.ipynb": ["101 tested unreinforced walls", "δu = ", "only a lower bound", "ultimate_drift_pred"],
}
NEEDS_REFERENCE_DATA = {"6_ultimate_drift.ipynb"}  # Without it, the notebook would download its table.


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


def outputs_of(notebook, folder):
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder / "notebooks"}}).execute()
    return str([cell.get("outputs") for cell in notebook.cells])


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb")))
def test_notebook_runs_and_says_what_it_rests_on(name, project, monkeypatch, request):
    if name in NEEDS_REFERENCE_DATA:
        monkeypatch.setenv("CMW_ML_REFERENCE_DATA", str(request.getfixturevalue("reference_data")))
    monkeypatch.delenv("MPLBACKEND")
    outputs = outputs_of(nbformat.read(project / "notebooks" / name, 4), project)
    assert [words for words in NOTEBOOK_WORDS.get(name, ["105 simulated confined walls"]) if words not in outputs] == []


@pytest.fixture(scope="module")
def unusual_study(tmp_path_factory):
    """A study of made-up drifts, with few walls, no campaigns, missing values, categories, and its own experiment.

    No column is in MPa, so that no output has a reason to say MPa.
    """
    folder = tmp_path_factory.mktemp("unusual")
    for name in ("notebooks", "data/examples"):
        shutil.copytree(ROOT / name, folder / name)
    database = pd.read_csv(ROOT / "data/examples/database.csv")[:17]
    walls = database[["Specimen", "origin", "Unit type", "Am/At"]].assign(**{"du [%]": database["Vmax [kN]"] / 200})
    walls.loc[2, "Am/At"] = None
    walls.to_csv(folder / "walls.csv", index=False)
    data = {"path": folder / "walls.csv", "target": "ultimate_drift", "inputs": ["am_over_at", "Unit type"]}
    others = {"models": {"names": ["anchored"]}, "evaluate": {"runs": 1}, "track": {"experiment": "mine"}}
    run_study(folder, {"data": data | {"gaps": "fill", "system": "reinforced"}, **others})
    return folder


@pytest.mark.parametrize("name", ["1_explore_walls", "2_models_and_formulas"])
def test_notebook_runs_on_any_study_and_names_its_target(name, unusual_study, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(unusual_study / "notebooks" / f"{name}.ipynb", 4)
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    # The labels of an SVG figure can be read as text.
    notebook.cells.insert(0, nbformat.v4.new_code_cell("%config InlineBackend.figure_formats = ['svg']"))
    outputs = outputs_of(notebook, unusual_study)
    assert [words for words in ("reinforced masonry", "ultimate drift, in %", "<svg") if words not in outputs] == []
    assert re.findall(r".{0,40}(?:\bMPa\b|strength|τ).{0,20}", f"{prose} {outputs}") == []


def test_notebook_of_a_wall_uses_eq_8_in_place_of_a_drift_predictor(unusual_study):
    outputs = outputs_of(nbformat.read(unusual_study / "notebooks" / "3_assess_a_wall.ipynb", 4), unusual_study)
    assert outputs.count("The study learned the ultimate drift, and not the shear strength. Eq. 8 is used") == 2
    by_eq_8 = re.search(r"Eq\. 8: (\d+) kN", outputs)[1]
    assert f"{by_eq_8} kN, by " in outputs and "nan kN" not in outputs


def test_notebook_of_a_wall_needs_no_study(tmp_path):
    shutil.copytree(ROOT / "data/examples", tmp_path / "data/examples")
    (tmp_path / "notebooks").mkdir()
    outputs = outputs_of(nbformat.read(ROOT / "notebooks" / "3_assess_a_wall.ipynb", 4), tmp_path)
    assert "90 % interval" in outputs and "predictor.pkl" in outputs
