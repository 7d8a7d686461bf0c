"""Running commands in a copy of the project."""

import os
import subprocess
import sys
from pathlib import Path


def run(folder, *command, check=True):
    author = {f"GIT_{role}_{key}": "test" for role in ("AUTHOR", "COMMITTER") for key in ("NAME", "EMAIL")}
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    done = subprocess.run(command, cwd=folder, env=os.environ | author | path, **options, check=False)
    assert (done.returncode == 0) == check, done.stdout
    return done.stdout


def rerun(folder):
    return [line.split("'")[1] for line in run(folder, "dvc", "repro").splitlines() if line.startswith("Running stage")]


def replace(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")
