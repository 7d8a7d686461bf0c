"""`dvc repro` from a fresh clone, beside the last release. They take turns, since a shared machine's speed drifts."""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import Cost, measure

RELEASE = "919c4cd"
TURNS = 3


def repro(commit: str) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", Path(__file__).parents[1], folder], check=True)
        subprocess.run(["git", "-C", folder, "checkout", "--quiet", "--detach", commit], check=True)
        compileall.compile_dir(folder / "src", quiet=1)
        return measure(sys.executable, "-m", "dvc", "repro", folder=folder)


if __name__ == "__main__":
    print("dvc repro on 105 simulated walls, each version with its default models")
    ratios = []
    for _ in range(TURNS):
        released, now = repro(RELEASE), repro("HEAD")
        ratios.append(now.seconds / released.seconds)
        print(f"Release {RELEASE} {released}    now {now}    {ratios[-1]:.2f} of the release", flush=True)
    print(f"The median is {sorted(ratios)[TURNS // 2]:.2f} of the release.")
