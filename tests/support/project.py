"""Running commands in a copy of the project."""

import json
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


def rerun(folder, *targets):
    """Run `dvc repro`, and return the names of the stages that ran."""
    lines = run(folder, "dvc", "repro", *targets).splitlines()
    return [line.split("'")[1] for line in lines if line.startswith("Running stage")]


def stale(folder):
    """Return the names of the stages whose dependencies, settings or outputs have changed."""
    return list(json.loads(run(folder, "dvc", "status", "--json")))


def replace(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")
