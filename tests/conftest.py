import ipaddress
import os
import socket
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings

from cmw_ml.study.run import run_study
from cmw_ml.study.settings import Settings
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.fresco import read_fresco
from cmw_ml.walls.simulation import Simulation, simulate_walls

from support.figures import without_figures
from support.samples import AWKWARD_NAMES
from support.sharing import made_once

os.environ.pop("MLFLOW_TRACKING_URI", None)
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Or every command that a test starts would compile the source again.
if "PYTEST_XDIST_WORKER" in os.environ:  # The other cores are taken.
    os.environ |= dict.fromkeys(("LOKY_MAX_CPU_COUNT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
os.environ |= {"MPLBACKEND": "Agg", "DVC_NO_ANALYTICS": "1", "NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
hypothesis_settings.load_profile("seeded")

TESTS = Path(__file__).parent
#: A test is slow if it needs a browser, the page's server, a copy of the project or a whole study.
SLOW_FIXTURES = {"browser", "server", "finished", "unusual_study", "study", "fresco_study", "no_figures"}
#: Most tests in these files are slow. They assess many houses, or start other programs.
SLOW_FILES = (
    "cli/test_house_command.py",
    "house/test_accounting.py",
    "house/test_advice.py",
    "house/test_opensees.py",
    "house/test_properties.py",
    "learning/test_parallel.py",
    "motions/test_kernel.py",
    "reporting/test_house_folder.py",
    "test_compiling.py",
)
#: The workers take files in this order, and then the rest. Long files go first, so that the workers finish together.
#: The first two each make a shared fixture. Its other users come later, so that no worker waits for it.
RUN_FIRST = (
    "project/test_pipeline.py",
    "study/test_tracking.py",
    "study/test_real_tests.py",
    "app",
    "project",
    "study",
    *SLOW_FILES,
)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


def pytest_configure():
    missing = [name for name in RUN_FIRST if not (TESTS / name).exists()]
    if missing:
        raise pytest.UsageError(f"tests/conftest.py names tests that do not exist: {', '.join(missing)}")


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects by the markers.
def pytest_collection_modifyitems(items):
    slow_files = {TESTS / name for name in SLOW_FILES}
    for item in items:
        if item.path in slow_files or SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: place_in_queue(item.path))


@cache
def place_in_queue(file):
    for place, name in enumerate(RUN_FIRST):
        if file.is_relative_to(TESTS / name):
            return place
    return len(RUN_FIRST)


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    connect = socket.socket.connect

    def guarded(self, address):
        assert not isinstance(address, tuple) or ipaddress.ip_address(address[0]).is_loopback, address
        return connect(self, address)

    monkeypatch.setattr(socket.socket, "connect", guarded)


@pytest.fixture(autouse=True)
def outside_the_project(tmp_path_factory, monkeypatch):
    """In the project's folder, a command would find the developer's own predictor and MLflow store."""
    monkeypatch.chdir(tmp_path_factory.mktemp("cwd"))


@pytest.fixture
def no_figures():
    """The test's studies write placeholders for their figures."""
    with without_figures():
        yield


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("CMW_ML_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("CMW_ML_REFERENCE_DATA does not name the folder of third-party tests and records")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def fresco(reference_data):
    return read_fresco(reference_data / "walls" / "fresco_v1.csv")


@pytest.fixture(scope="session")
def fresco_study(fresco, tmp_path_factory):
    """The whole study, with the default settings, on the 88 infilled frames."""
    folder = tmp_path_factory.mktemp("fresco")
    write_table(fresco.walls, folder / "fresco.csv")
    with without_figures():
        run_study(folder, Settings().changed({"data.path": str(folder / "fresco.csv")}), tracked=False)
    return folder


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    """A short, tracked study of every model, on simulated walls with awkward names and an extra input."""
    return made_once(tmp_path_factory, "estudio pequeño", run_short_study)


def run_short_study(folder):
    walls = simulate_walls(Simulation(walls=48, campaigns=8))
    walls["specimen"] = [AWKWARD_NAMES[at % len(AWKWARD_NAMES)] + "0" * (at // 4) for at in range(48)]
    walls["$holes^$"] = (walls.index * 7 % 10) / 20
    write_table(walls, folder / "walls.csv")
    changes = {"data.path": str(folder / "walls.csv"), "data.extra_inputs": ["$holes^$"], "evaluate.runs": 2}
    run_study(folder, Settings().changed(changes | {"train.model": "svm"}))
