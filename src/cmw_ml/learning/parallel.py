"""Running many small fits over the machine's cores, with the same numbers for any count of workers."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from joblib import Parallel, delayed, parallel_config
from threadpoolctl import threadpool_limits
from tqdm import tqdm

Result = TypeVar("Result")


def run_all(function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], label: str, jobs: int) -> list[Result]:
    """`function(*task)` for each task, in order. `jobs` is a count of processes, or -1 for one a core."""
    # Linear algebra sums in another order on several threads, so every fit gets one.
    with (
        threadpool_limits(1),
        parallel_config("loky", inner_max_num_threads=1, initializer=_end_with, initargs=(os.getpid(),)),
    ):
        results = Parallel(jobs, return_as="generator", max_nbytes=None)(delayed(function)(*task) for task in tasks)
        return list(tqdm(results, desc=label, total=len(tasks), unit="fit", mininterval=1, ascii=True))


def _end_with(parent: int) -> None:
    """A worker of a killed run would linger for minutes, and hold the terminal's output open."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.getppid() == parent:
        threading.Thread(target=watch, daemon=True).start()
