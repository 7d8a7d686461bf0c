"""What the benchmarks share: timing a command, and finding the third-party data."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

CMW_ML = (sys.executable, "-m", "cmw_ml")


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.megabytes:6.0f} MB"


def measure(*command: object, folder: Path | None = None, repeats: int = 1) -> Cost:
    """The median wall time, and the peak memory of the command and its children together."""
    return sorted(_once([str(part) for part in command], folder) for _ in range(repeats))[repeats // 2]


def _once(command: list[str], folder: Path | None) -> Cost:
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    if folder:  # A clone runs its own source.
        environment["PYTHONPATH"] = str(folder / "src")
    with tempfile.TemporaryFile() as log:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=log)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess, subprocess.TimeoutExpired):
                parent = psutil.Process(process.pid)
                peak = max(peak, sum(each.memory_info().rss for each in (parent, *parent.children(recursive=True))))
                process.wait(0.02 if time.perf_counter() - start < 3 else 0.2)
        seconds = time.perf_counter() - start
        if process.returncode:
            log.seek(0)
            sys.exit(log.read().decode(errors="replace"))
    return Cost(seconds, peak / 1e6)


def reference_data() -> Path:
    if not (folder := os.environ.get("CMW_ML_REFERENCE_DATA")):
        sys.exit("Set CMW_ML_REFERENCE_DATA to the folder of third-party data; docs/development.md lists its files.")
    return Path(folder)
