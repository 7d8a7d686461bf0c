"""Running many small fits over the machine's cores, with the same numbers for any count of workers."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import psutil
from joblib import Parallel, delayed, effective_n_jobs, parallel_config
from threadpoolctl import threadpool_limits

from cmw_ml.progress import progress

Result = TypeVar("Result")
_CHUNKS_PER_WORKER = 25
_inherited: list[Any] = []  # In a forked worker: the function and its tasks.


def run_all(function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], label: str, jobs: int) -> list[Result]:
    """Return `function(*task)` for each task, in order. `jobs` is a number of processes, or -1 for one on each core.

    Progress shows only on a terminal.
    """
    workers = min(effective_n_jobs(jobs), len(tasks))
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    # Linear algebra sums in a different order on several threads, so every fit gets one thread.
    with threadpool_limits(1):
        if workers <= 1:
            results: Iterator[Result] = (function(*task) for task in tasks)
        elif can_fork:
            results = _forked(function, tasks, workers)
        else:
            results = _spawned(function, tasks, workers)
        return list(progress(results, label, total=len(tasks), unit="fit"))


def _forked(function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], workers: int) -> Iterator[Result]:
    """Run the tasks in forked workers, which already have the libraries and the tasks.

    Forking is safe on Linux, while no other thread runs.
    """
    chunk_size = max(1, len(tasks) // (workers * _CHUNKS_PER_WORKER))
    pool = ProcessPoolExecutor(
        workers,
        mp_context=multiprocessing.get_context("fork"),
        initializer=_inherit,
        initargs=(os.getpid(), function, tasks),
    )
    try:
        yield from pool.map(_run, range(len(tasks)), chunksize=chunk_size)
    finally:
        pool.shutdown(cancel_futures=True)


def _inherit(parent: int, *work: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent reports an interruption, once.
    _inherited[:] = work
    end_with(parent)


def _run(at: int) -> Any:
    function, tasks = _inherited
    return function(*tasks[at])


def _spawned(function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], workers: int) -> Iterator[Result]:
    """Run the tasks in newly started workers, where forking is missing or unsafe, as on Windows and macOS."""
    with parallel_config("loky", inner_max_num_threads=1, initializer=end_with, initargs=(os.getpid(),)):
        pool = Parallel(workers, return_as="generator", max_nbytes=None)
        return pool(delayed(function)(*task) for task in tasks)


def end_with(parent: int) -> None:
    """End this process when the process `parent` ends.

    Otherwise a worker of a killed run would linger, and hold the terminal's output open.
    On Windows `os.getppid` still returns the id of a dead parent, so the parent itself is watched.
    """

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    if os.getpid() != parent:
        threading.Thread(target=watch, daemon=True).start()
