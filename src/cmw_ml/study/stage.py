"""Running one step as a DVC stage, in the project's folder."""

import gc
import sys
from collections.abc import Callable
from pathlib import Path

from cmw_ml.console import run_guarded, start_quickly
from cmw_ml.study.settings import Settings, read_settings
from cmw_ml.study.workspace import Workspace

start_quickly()


def run_stage(step: Callable[[Settings, Workspace], None]) -> None:
    """Run a step with the settings of params.yaml, and exit with its status."""
    gc.freeze()  # The libraries' objects need no collecting in forked workers.
    sys.exit(run_guarded(lambda: step(read_settings("params.yaml"), Workspace(Path()))))
