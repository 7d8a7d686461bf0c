"""A study as one MLflow run, with a child run for each model, formula and code; and a calibration as one run."""

import json
import math
import re
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, read_json, sha256
from cmw_ml.learning.models import ANCHORED
from cmw_ml.learning.predictors.calibrated import CalibratedPredictor
from cmw_ml.learning.predictors.record import library_versions
from cmw_ml.learning.validation.scores import SCORES
from cmw_ml.messages.phrases import count
from cmw_ml.reporting.results import Results
from cmw_ml.study.results import load_results
from cmw_ml.study.settings import Track, parse_yaml, read_settings
from cmw_ml.study.store import experiment_id, in_command, open_store, shown, tracking_uri
from cmw_ml.study.workspace import Workspace
from cmw_ml.tables.writer import to_csv
from cmw_ml.targets import Target
from cmw_ml.walls.study_columns import StudyColumn

if TYPE_CHECKING:
    from mlflow import MlflowClient

_MOST_RUNS = 50_000  # The most that MLflow returns at once.


def experiment_of(workspace: Workspace) -> str:
    """Return the MLflow experiment that the study in this folder was set to use."""
    params = workspace.root / "params.yaml"
    if params.exists() and (workspace.root / "dvc.yaml").exists():
        return read_settings(params).track.experiment  # Under DVC, a failed stage leaves an old receipt.
    receipt = workspace.reports / "details" / "track.json"
    if receipt.exists():
        return str(read_json(receipt)["experiment"])
    return Track().experiment


def log_study(workspace: Workspace, experiment: str) -> str:
    """Record the study in this workspace, and return the id of its parent run."""
    results = load_results(workspace)
    advice = (
        f"The study's results are complete, in {workspace.reports} and {workspace.models}. "
        f"To record them later: cmw-ml track {in_command(workspace.root)}"
    )
    with _store(workspace.root, advice) as client:
        return _log(client, experiment, workspace, results)


def log_calibration(predictor: CalibratedPredictor, folder: PathLike = ".", tests_file: PathLike | None = None) -> str:
    """Record a calibration in the store of this folder, beside its study if it has one, and return the run's id.

    Args:
        predictor: The calibrated predictor.
        folder: The study's folder.
        tests_file: The file of its tests, to record with it.
    """
    workspace = Workspace(Path(folder))
    provenance = predictor.provenance
    table = predictor.comparison()
    name = experiment_of(workspace)

    tags = {"data": provenance.label, "origin": provenance.origin, "system": provenance.system}
    tags |= _target_tags(predictor.target)
    if tests_file:
        tags["data_sha256"] = sha256(tests_file)
    tags |= _git_tags(workspace.root)
    summary = {"kind": "calibration", "mlflow.note.content": predictor.summary()}
    params = {"base": predictor.base.model, "base_rests_on": predictor.base.basis, "inputs": predictor.inputs}
    lower_factor, upper_factor = predictor.interval_factors()
    test_over_base = table[predictor.target.name] / table[predictor.target.column("base")]
    metrics = {
        "interval_lower_factor": lower_factor,
        "interval_upper_factor": upper_factor,
        "tests": len(table),
        "test_over_base": float(test_over_base.mean()),
    }

    with _store(folder, "The calibration is complete, but is not recorded.") as client:
        experiment = experiment_id(client, name)
        number = _next_number(client, experiment, "calibration")
        with _run(client, experiment, f"calibration {number}: {provenance.label}", tags | summary) as run:
            _log_values(client, run, params, metrics)
            client.log_text(run, to_csv(table), "tests.csv")
            with tempfile.TemporaryDirectory() as scratch:
                file = Path(scratch, "predictor.pkl")
                predictor.save(file)
                _log_predictor(client, experiment, run, file, library_versions(), tags)
    return run


@contextmanager
def _store(folder: PathLike, advice: str) -> Iterator["MlflowClient"]:
    """Yield an MLflow client. Any failure of MLflow in the block becomes an `InputError` that ends with the advice."""
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    try:
        yield open_store(folder)
    except InputError as error:
        raise InputError(f"{error}\n{advice}") from None
    except (MlflowException, SQLAlchemyError, sqlite3.Error, OSError, ImportError) as error:
        cause = f"MLflow at {shown(tracking_uri(folder))} failed: {shown(str(error))}"
        raise InputError(f"{cause}\n{advice}") from None


def read_runs(folder: PathLike = ".", experiment: str | None = None) -> pd.DataFrame:
    """Return the latest finished study: a row for each model, formula and code, with its metrics.

    Args:
        folder: The study's folder.
        experiment: Its name in MLflow; by default, the one in the study's settings.
    """
    experiment = experiment or experiment_of(Workspace(Path(folder)))
    client = open_store(folder)
    found = client.get_experiment_by_name(experiment)
    finished = "tags.kind = 'study' AND attributes.status = 'FINISHED'"
    studies = client.search_runs([found.experiment_id], finished, max_results=1) if found else []
    if not studies:
        raise InputError(f"The MLflow experiment {experiment!r} has no finished study. Run one: make repro.")
    parent = studies[0].info
    children = client.search_runs([parent.experiment_id], f"tags.`mlflow.parentRunId` = '{parent.run_id}'")
    rows = {}
    for run in reversed(children):
        tags = run.data.tags
        contender = tags.get("contender", run.info.run_name)  # An earlier release named the run after it.
        rows[contender] = {"kind": tags["kind"], "data": tags["data"], **run.data.metrics}
    return pd.DataFrame.from_dict(rows, orient="index")


def _log(client: "MlflowClient", name: str, workspace: Workspace, results: Results) -> str:
    """Log a study as a parent run with a child run for each model, formula and code. Return the parent's id."""
    experiment = experiment_id(client, name)
    data = results.data
    predictor = results.predictor
    tags = {"data": data["label"], "data_sha256": data["sha256"], "origin": data["origin"], "system": data["system"]}
    tags |= _target_tags(results.target) | _git_tags(workspace.root)
    settings = parse_yaml((workspace.reports / "params.yaml").read_bytes())
    params = {}
    for section, values in settings.items():
        for key, value in values.items():
            params[f"{section}.{key}"] = value
    summary = {"mlflow.note.content": results.provenance.statement, "predictor": predictor.model, "kind": "study"}
    study = f"study {_next_number(client, experiment, 'study')}"
    with _run(client, experiment, f"{study}: {_what_was_studied(results)}", tags | summary) as parent:
        coverage = {f"interval_{key}": value for key, value in predictor.record.coverage.items()}
        params |= {f"columns.{at}": _described(column) for at, column in enumerate(results.columns, start=1)}
        _log_values(client, parent, params, _metrics(results, predictor.model) | coverage)
        client.log_artifacts(parent, str(workspace.reports))
        _log_predictor(client, experiment, parent, workspace.predictor_file, predictor.record.versions, tags)
        contenders = results.comparison[["name", "kind"]].drop_duplicates()
        for contender, kind in contenders.itertuples(index=False):
            child_tags = tags | {"kind": kind, "contender": contender, "mlflow.parentRunId": parent}
            with _run(client, experiment, f"{contender}, {study}", child_tags) as child:
                options = settings["models"]["options"].get(contender, {})
                _log_values(client, child, {kind: contender, **options}, _metrics(results, contender))
    return parent


def _target_tags(target: Target) -> dict[str, str]:
    """Return the tags that say what a run's errors are errors of."""
    return {"target": target.name, "target_unit": target.unit}


def _next_number(client: "MlflowClient", experiment: str, kind: str) -> int:
    """Return the number of the experiment's next run of this kind. Deleted runs keep theirs."""
    from mlflow.entities import ViewType

    earlier = client.search_runs([experiment], f"tags.kind = '{kind}'", ViewType.ALL, max_results=_MOST_RUNS)
    return len(earlier) + 1


def _what_was_studied(results: Results) -> str:
    """Return the few facts by which a reader tells one study from another."""
    facts = [
        f"{results.target.label} of {results.data['label']}",
        results.data["file"],
        count(len(results.inputs), "input"),
    ]
    if results.data.get("anchor"):
        facts.append(f"anchored on {results.data['anchor']['name']}")
    facts.append(f"predictor {results.predictor.model}")
    return ", ".join(facts)


def _described(column: StudyColumn) -> dict[str, str]:
    """Return a column's record as a parameter's value. A header may hold signs that a parameter's name may not."""
    return {"header": column.header, "name": column.name, "role": column.role, "unit": column.unit}


@contextmanager
def _run(client: "MlflowClient", experiment: str, name: str, tags: dict[str, str]) -> Iterator[str]:
    """Yield the id of a new run. It ends as FINISHED, or as FAILED if the block raises."""
    run = client.create_run(experiment, tags=tags, run_name=name).info.run_id
    status = "FAILED"
    try:
        yield run
        status = "FINISHED"
    finally:
        client.set_terminated(run, status)


def _metrics(results: Results, name: str) -> dict[str, Any]:
    """Return the metrics of one model, formula or code, under each validation protocol.

    A formula is not fitted, so it has the same scores under both protocols.
    """
    metrics: dict[str, Any] = {}
    for row in results.comparison[results.comparison["name"] == name].to_dict("records"):
        protocol = row["protocol"]
        scores = {key: row[key] for key in (*SCORES, "overestimated")}
        scores |= results.metrics[protocol].get(name, {})
        scores["walls"] = row["walls"]  # A formula may lack the inputs of some walls.
        scores |= {key: row.get(key) for key in ("characteristic_factor", "design_factor")}
        metrics |= {f"{protocol}_{key}": value for key, value in scores.items()}
    if name == ANCHORED and results.scatter:
        metrics |= {f"scatter_{kind}_campaigns": values["median"] for kind, values in results.scatter.items()}
        for row in results.local_tests[results.local_tests["model"] == name].to_dict("records"):
            metrics |= {f"local_tests_{row['local_tests']}_{key}": row[key] for key in ("mae", "coverage")}
    return metrics


def _log_values(client: "MlflowClient", run: str, params: Mapping[str, Any], metrics: Mapping[str, Any]) -> None:
    """Log the parameters as text, and those metrics that are finite numbers."""
    from mlflow.entities import Metric, Param

    now = int(time.time() * 1000)
    logged_metrics = []
    for key, value in metrics.items():
        if isinstance(value, int | float) and math.isfinite(value):
            logged_metrics.append(Metric(key, value, now, 0))
    logged_params = []
    for key, value in params.items():
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        logged_params.append(Param(key, text))
    client.log_batch(run, logged_metrics, logged_params)


def _log_predictor(
    client: "MlflowClient", experiment: str, run: str, file: Path, versions: Mapping[str, str], tags: dict[str, str]
) -> None:
    from mlflow.entities import LoggedModelOutput
    from mlflow.pyfunc import save_model

    with tempfile.TemporaryDirectory() as scratch:
        folder = str(Path(scratch, "predictor"))
        save_model(
            folder,
            loader_module="cmw_ml.study.pyfunc",
            data_path=str(file),
            # cmw-ml is in no package index, and a requirement of that name could fetch someone else's package.
            code_paths=[str(Path(__file__).parents[1])],
            pip_requirements=_requirements(versions),
        )
        model = client.create_logged_model(experiment, "predictor", source_run_id=run, tags=tags).model_id
        client.log_model_artifacts(model, folder)
    client.finalize_logged_model(model, "READY")
    client.log_outputs(run, [LoggedModelOutput(model, 0)])


def _requirements(fitted_with: Mapping[str, str]) -> list[str]:
    """Return this package's requirements, pinned to the versions that fitted the predictor, or else those installed."""
    versions = {}
    with suppress(metadata.PackageNotFoundError):
        required = [line for line in metadata.requires("cmw-ml") or () if "extra ==" not in line]
        names = [re.split(r"[^\w.-]", line)[0] for line in required]
        versions = {name: metadata.version(name) for name in names}
    versions |= fitted_with
    return [f"{name}=={version}" for name, version in versions.items() if name not in ("python", "cmw-ml")]


def _git_tags(folder: Path) -> dict[str, str]:
    """Return tags for the folder's git commit, and for whether tracked files have changed since."""

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(folder), *arguments]
        return subprocess.run(command, capture_output=True, text=True, errors="replace", check=True).stdout.strip()

    try:
        commit = git("rev-parse", "HEAD")
        changes = git("status", "--porcelain", "--untracked-files=no")
    except (OSError, subprocess.CalledProcessError):
        return {"git_commit": "none"}
    return {"git_commit": commit, "mlflow.source.git.commit": commit, "git_dirty": str(bool(changes)).lower()}
