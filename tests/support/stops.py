"""What a folder would hold if its writer were killed, or overtaken by another, at a chosen step."""

import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

STEPS = ("open", "replace", "unlink", "rmdir")


def contents(folder):
    """Return every file under the folder, hidden or not, by its relative path."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def killed_at_each_step(write, folder):
    """Run `write`, and return a copy of the folder from before each change that it makes."""
    copies = []

    def copy_if_changed():
        if not copies or _state(copies[-1]) != _state(folder):
            copy = folder.with_name(f"{folder.name}-{len(copies)}")
            copies.append(shutil.copytree(folder, copy))

    def after_a_copy(step):
        def run(*arguments, **options):
            copy_if_changed()
            return step(*arguments, **options)

        return run

    with pytest.MonkeyPatch.context() as patch:
        for name in STEPS:
            patch.setattr(Path, name, after_a_copy(getattr(Path, name)))
        write()
    return copies


def _state(folder):
    return {path.relative_to(folder): path.stat().st_size for path in folder.rglob("*") if path.is_file()}


def overtake(first, second, rename=0):
    """Run `first`. Just before its rename of this number, run `second` in a thread until it ends or has to wait."""
    replace = Path.replace
    sleep = time.sleep
    ended_or_waiting = threading.Event()
    renames = []
    started = []

    def noted_sleep(seconds):
        ended_or_waiting.set()  # A lock's waiter sleeps between its attempts.
        sleep(seconds)

    def paused_replace(path, target):
        renames.append(path)
        if len(renames) == rename + 1:
            started.append(pool.submit(second))
            started[0].add_done_callback(lambda _: ended_or_waiting.set())
            assert ended_or_waiting.wait(timeout=120)
        return replace(path, target)

    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as pool:
        patch.setattr(time, "sleep", noted_sleep)
        patch.setattr(Path, "replace", paused_replace)
        first()
    started[0].result()
