import subprocess
import sys
import zipfile
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

from cmw_ml import load_predictor

from support.imports import ROOT, SOURCE, closure, imported_modules, source_file

FROM_THE_BOTTOM = [
    "messages",
    "formulas tables",
    "spectra walls",
    "learning curves motions",
    "house",
    "reporting",
    "study",
    "app",
    "cli",  # It starts the page.
]
LAYERS = {name: level for level, names in enumerate(FROM_THE_BOTTOM) for name in names.split()}
PACKAGES = sorted(file.parent.name for file in (SOURCE / "cmw_ml").glob("*/__init__.py"))


@pytest.mark.parametrize("package", [name for name in PACKAGES if name != "seismic"])
def test_imports_run_one_way(package):
    files = list((SOURCE / "cmw_ml" / package).rglob("*.py"))
    assert files and package in LAYERS
    for file in files:
        for top, second, *_ in (f"{module}.".split(".") for module in imported_modules(file)):
            assert top != "dvc" and (top != "mlflow" or package == "study"), file
            assert (top, second) != ("cmw_ml", "seismic"), file  # It holds released names, for users only.
            if top == "cmw_ml" and second in LAYERS and second != package:
                assert LAYERS[second] < LAYERS[package], (file, second)


def unit_of(file, depth):
    return file.relative_to(SOURCE / "cmw_ml").with_suffix("").parts[:depth]


@pytest.mark.parametrize("depth", [2, 9], ids=["folders", "modules"])
def test_there_is_no_circle_of_imports(depth):
    graph = defaultdict(set)
    for file in (SOURCE / "cmw_ml").rglob("*.py"):
        imported = {unit_of(each, depth) for each in map(source_file, imported_modules(file)) if each}
        graph[unit_of(file, depth)] |= imported - {unit_of(file, depth)}
    # The one exception: `Predictor.calibrated` returns a subclass, which it imports when it is called.
    graph["learning", "predictors", "predictor"].discard(("learning", "predictors", "calibration"))
    assert len(list(TopologicalSorter(graph).static_order())) > 100  # It raises an error that names the circle.


def test_the_study_needs_no_curve_motion_or_spectrum():
    files = {reached for file in (SOURCE / "cmw_ml" / "study").rglob("*.py") for reached in closure(file)}
    assert files and [file for file in files if file.parent.name in ("curves", "motions", "spectra", "seismic")] == []


def test_help_loads_no_numerical_library():
    script = "import sys; from cmw_ml.cli.main import build_parser; build_parser(); print('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "False"


def test_predict_loads_no_scikit_learn_for_eq_8_or_an_anchored_model(tmp_path):
    with zipfile.ZipFile(ROOT / "tests" / "reference" / "study_3007783.zip") as archive:
        archive.extractall(tmp_path)
    load_predictor(tmp_path / "pickles" / "calibrated_anchored.pkl").save(model := tmp_path / "model.pkl")
    script = (
        "import sys; from cmw_ml.cli.main import main\n"
        "for model in sys.argv[2:]: assert main(['predict', sys.argv[1], '--model', model]) == 0\n"
        "assert 'sklearn' not in sys.modules"
    )
    run = subprocess.run([sys.executable, "-c", script, tmp_path / "expected" / "walls.csv", "published", model])
    assert run.returncode == 0
