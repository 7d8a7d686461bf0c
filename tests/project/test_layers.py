import subprocess
import sys

import pytest

from support.imports import SOURCE, closure, imported_modules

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


def test_the_study_needs_no_curve_motion_or_spectrum():
    files = {reached for file in (SOURCE / "cmw_ml" / "study").rglob("*.py") for reached in closure(file)}
    assert files and [file for file in files if file.parent.name in ("curves", "motions", "spectra", "seismic")] == []


def test_help_loads_no_numerical_library():
    script = "import sys; from cmw_ml.cli.main import build_parser; build_parser(); print('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "False"
