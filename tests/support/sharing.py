"""Costly fixtures, which are made once for all of pytest's workers."""

import os

from filelock import FileLock


def made_once(tmp_path_factory, name, make):
    """The folder that `make` fills. Tests read it, and copy it before they change it."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    folder, done = base / name, base / f"{name}.done"
    with FileLock(base / f"{name}.lock"):
        if not done.exists():
            folder.mkdir()
            make(folder)
            done.touch()
    return folder
