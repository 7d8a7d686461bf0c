"""A compiled function gives its result whatever happens to Numba's cache."""

import os
import subprocess
import sys

import pytest

from support.imports import SOURCE, imported_modules

MODULE = """
from cmw_ml.compiling import compiled

@compiled
def scaled(x):
    return {factor} * x
"""
# The system refuses a write beyond this limit, as it does on a full disk.
LIMIT = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"
CALL = "from loop import scaled; print(scaled(7), sum(scaled.stats.cache_hits.values()))"
NO_ROOM = 0
ROOM_FOR_THE_INDEX = 3000  # bytes; the compiled code is larger.


def call(folder, room=None):
    """Return 7 times the module's factor, and whether the code came from the cache."""
    script = CALL if room is None else f"{LIMIT.format(size=room)}; {CALL}"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    run = subprocess.run([sys.executable, "-Bc", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    result, hits = run.stdout.split()
    return int(result), hits == "1"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "loop.py").write_text(MODULE.format(factor=2))
    return tmp_path


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on the size of a process's files")
@pytest.mark.parametrize("room", [NO_ROOM, ROOM_FOR_THE_INDEX])
def test_a_full_disk_stops_nothing_and_brings_back_no_old_code(folder, room):
    assert call(folder) == (14, False)
    (folder / "loop.py").write_text(MODULE.format(factor=30))
    assert call(folder, room) == (210, False)
    assert call(folder) == (210, False)


def test_an_empty_index_is_passed_over_and_the_cache_works_again(folder):
    call(folder)
    (index,) = folder.rglob("*.nbi")
    index.write_bytes(b"")
    assert call(folder) == (14, False)
    call(folder)
    assert call(folder) == (14, True)


def test_only_one_module_uses_numba():
    """So every compiled function has the same protection."""
    users = [file.name for file in SOURCE.rglob("*.py") if "numba" in imported_modules(file)]
    assert users == ["compiling.py"]
