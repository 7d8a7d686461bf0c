import subprocess
import sys

import pytest

from support.imports import SOURCE, imported_modules

LAYERS = {"cli": 5, "study": 4, "reporting": 3, "learning": 2, "seismic": 2, "walls": 1, "formulas": 0, "tables": 0}


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way(package):
    files = list((SOURCE / "cmw_ml" / package).rglob("*.py"))
    assert files
    for file in files:
        for top, second, *_ in (f"{module}.".split(".") for module in imported_modules(file)):
            assert top != "dvc" and (top != "mlflow" or package == "study"), file
            if top == "cmw_ml" and second in LAYERS and second != package:
                assert LAYERS[second] < LAYERS[package], (file, second)


def test_help_loads_no_numerical_library():
    script = "import sys; from cmw_ml.cli.main import build_parser; build_parser(); print('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "False"
