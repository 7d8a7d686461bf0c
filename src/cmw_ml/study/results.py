"""Reading a finished study back, and refusing files that are not all of one study."""

from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import INCOMPLETE, PathLike, sha256
from cmw_ml.learning.models import EQUATION
from cmw_ml.learning.predictors.loading import load_predictor
from cmw_ml.messages.phrases import listing
from cmw_ml.reporting.results import Results
from cmw_ml.study.workspace import Workspace

_TABLES = (
    *("predictions", "comparison", "formula_predictions", "regression", "influence"),
    *("importance", "response", "interval_predictions"),
)
_LATER_TABLES = ("local_tests", "gaps", "same_walls", "shap", "audit", "groups")  # An earlier release wrote fewer.
_STEPS = ("evaluate", "regression", "sensitivity", "compare")
_MANIFEST = "details/manifest"
_AGAIN = "Run the study again: make repro, or cmw-ml study."


def load_results(folder: Workspace | PathLike) -> Results:
    """Return the results in the folder that holds a study's `reports` and `models`.

    Raises `InputError` if they are incomplete, or if a file has changed since the study wrote its report.

    Args:
        folder: The study's folder.
    """
    workspace = folder if isinstance(folder, Workspace) else Workspace(Path(folder))
    if (workspace.root / INCOMPLETE).exists():
        raise InputError(f"A run was stopped while it wrote its results in {workspace.root}. {_AGAIN}")
    _check_manifest(workspace)
    return read_results(workspace)


def read_results(workspace: Workspace) -> Results:
    """Return the results as they stand, for the step that writes the report and the manifest."""
    try:
        data = workspace.json("data")
        metrics = workspace.json("metrics")
        later = [name for name in _LATER_TABLES if (workspace.reports / f"{name}.csv").exists()]
        local = workspace.json("details/local_tests") if "local_tests" in later else {}
        details = {step: workspace.json(f"details/{step}") for step in _STEPS}
        has_equation = any(EQUATION in models for models in metrics.values())
        return Results(
            walls=workspace.walls(),
            data=data,
            metrics=metrics,
            notes={step: details[step]["notes"] for step in _STEPS} | {"local_tests": local.get("notes", [])},
            chosen=details["evaluate"]["chosen"],
            scatter=local.get("scatter"),
            anchor=local.get("formula"),
            predictor=load_predictor(workspace.predictor_file),
            equation=load_predictor(workspace.models / f"{EQUATION}.pkl") if has_equation else None,
            **{name: workspace.table(name) for name in (*_TABLES, *later)},
        )
    except FileNotFoundError as error:
        raise InputError(f"{error.filename} is missing. Run the study first: make repro, or cmw-ml study.") from None


def write_manifest(workspace: Workspace) -> None:
    """Write the SHA-256 of every number and model that the report rests on."""
    tables = [f"{name}.csv" for name in (*_TABLES, *_LATER_TABLES)]
    others = [
        "columns.csv",
        "data.json",
        "metrics.json",
        "params.yaml",
        *(f"details/{step}.json" for step in (*_STEPS, "local_tests")),
    ]
    models = [f"{name}.pkl" for name in ("predictor", *next(iter(workspace.json("metrics").values())))]
    files = [workspace.walls_file, *(workspace.reports / name for name in (*tables, *others))]
    files += [workspace.models / name for name in models]
    hashes = {file.relative_to(workspace.root).as_posix(): sha256(file) for file in files if file.exists()}
    workspace.write_json(_MANIFEST, hashes)


def _check_manifest(workspace: Workspace) -> None:
    if not (workspace.reports / f"{_MANIFEST}.json").exists():
        # A study by an earlier release has no manifest, and no `gaps` in its data.json.
        if (workspace.reports / "data.json").exists() and "gaps" in workspace.json("data"):
            raise InputError(f"The study in {workspace.root} did not run to its end. {_AGAIN}")
        return
    files = {workspace.root / name: digest for name, digest in workspace.json(_MANIFEST).items()}
    changed = [str(file) for file, digest in files.items() if not file.exists() or sha256(file) != digest]
    if changed:
        raise InputError(
            f"The results in {workspace.root} are not all of one study. Changed or missing since its report was "
            f"written: {listing(changed, most=5)}. {_AGAIN}"
        )
