"""The branch of the worker pool that Windows and macOS use."""

import os
from types import SimpleNamespace

import numpy as np
import pytest
from joblib.externals.loky import get_reusable_executor

from cmw_ml import InputError
from cmw_ml.learning import parallel
from cmw_ml.learning.parallel import run_all
from cmw_ml.learning.validation.intervals import check_level


@pytest.fixture(autouse=True, scope="module")
def without_fork():
    """Patch the platform. Stop the pool afterwards, since its threads would keep later tests from forking."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parallel, "sys", SimpleNamespace(platform="win32"))
        patch.setattr(parallel, "_forked", lambda *_: pytest.fail("Windows cannot fork."))
        yield
    get_reusable_executor(reuse=True).shutdown(wait=True)


def test_spawned_workers_give_the_results_of_one_process_in_order():
    random = np.random.default_rng(0)
    # The first task is the slowest, so the tasks do not finish in order.
    tasks = [(random.normal(size=(size, size)), random.normal(size=size)) for size in (600, 2, 50, 3, 20, 4)]
    alone = run_all(np.linalg.solve, tasks, "Fits", jobs=1)
    spawned = run_all(np.linalg.solve, tasks, "Fits", jobs=2)
    assert [result.tolist() for result in spawned] == [result.tolist() for result in alone]


def test_spawned_workers_are_other_processes():
    process_ids = run_all(os.getpid, [()] * 4, "Fits", jobs=2)
    assert len(process_ids) == 4
    assert os.getpid() not in process_ids


def test_a_spawned_workers_exception_reaches_the_caller():
    with pytest.raises(InputError, match="The level is 90"):
        run_all(check_level, [(0.9,), (90,), (0.5,)], "Fits", jobs=2)
