"""Reading a finished study back."""

from pathlib import Path

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.learning.predictor import load_predictor
from cmw_ml.reporting.results import Results
from cmw_ml.study.workspace import Workspace

_TABLES = (
    *("predictions", "comparison", "formula_predictions", "regression", "influence"),
    *("importance", "response", "interval_predictions"),
)


def load_results(folder: Workspace | PathLike) -> Results:
    """The results in the folder that holds a study's `reports` and `models`."""
    workspace = folder if isinstance(folder, Workspace) else Workspace(Path(folder))
    # A study by the first release has no local tests.
    local = workspace.json("details/local_tests") if (workspace.reports / "local_tests.csv").exists() else {}
    try:
        return Results(
            walls=workspace.walls(),
            data=workspace.json("data"),
            metrics=workspace.json("metrics"),
            notes={
                step: workspace.json(f"details/{step}")["notes"]
                for step in ("evaluate", "regression", "sensitivity", "compare")
            }
            | {"local_tests": local.get("notes", [])},
            local_tests=workspace.table("local_tests") if local else pd.DataFrame(),
            scatter=local.get("scatter"),
            anchor=local.get("formula"),
            predictor=load_predictor(workspace.predictor_file),
            **{name: workspace.table(name) for name in _TABLES},
        )
    except FileNotFoundError as error:
        raise InputError(f"{error.filename} is missing. Run the study first: make repro, or cmw-ml study.") from None
