"""A finished study as one MLflow run, with a child run for each model, formula and code."""

import json
import math
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.learning.metrics import SCORES
from cmw_ml.learning.models import ANCHORED
from cmw_ml.reporting.results import Results
from cmw_ml.study.results import load_results
from cmw_ml.study.store import experiment_id, open_store, shown, tracking_uri
from cmw_ml.study.workspace import Workspace
from cmw_ml.study.yaml_text import parse_yaml

if TYPE_CHECKING:
    from mlflow import MlflowClient


def log_study(workspace: Workspace, experiment: str) -> str:
    """Record the study in this workspace, and return the id of its parent run."""
    results = load_results(workspace)
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    try:
        return _log(open_store(workspace.root), experiment, workspace, results)
    except (InputError, MlflowException, SQLAlchemyError, sqlite3.Error, OSError, ImportError) as error:
        cause = f"MLflow at {shown(tracking_uri(workspace.root))} failed: {shown(str(error))}"
        raise InputError(
            f"{error if isinstance(error, InputError) else cause}\nThe study's results are complete, in "
            f"{workspace.reports} and {workspace.models}. To record them later: cmw-ml track {workspace.root}"
        ) from None


def read_runs(folder: PathLike = ".", experiment: str = "cmw-ml") -> pd.DataFrame:
    """The latest finished study: a row for each model, formula and code, with its metrics."""
    client = open_store(folder)
    found = client.get_experiment_by_name(experiment)
    finished = "tags.kind = 'study' AND attributes.status = 'FINISHED'"
    studies = client.search_runs([found.experiment_id], finished, max_results=1) if found else []
    if not studies:
        raise InputError(f"The MLflow experiment {experiment!r} has no finished study. Run one: make repro.")
    parent = studies[0].info
    children = client.search_runs([parent.experiment_id], f"tags.`mlflow.parentRunId` = '{parent.run_id}'")
    rows = {
        run.info.run_name: {"kind": run.data.tags["kind"], "data": run.data.tags["data"], **run.data.metrics}
        for run in reversed(children)
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def _log(client: "MlflowClient", name: str, workspace: Workspace, results: Results) -> str:
    experiment, data, predictor = experiment_id(client, name), results.data, results.predictor
    tags = {"data": data["label"], "data_sha256": data["sha256"], "origin": data["origin"], "system": data["system"]}
    tags |= _git_tags(workspace.root)
    settings = parse_yaml((workspace.reports / "params.yaml").read_bytes())
    params = {f"{section}.{key}": value for section, values in settings.items() for key, value in values.items()}
    summary = {"mlflow.note.content": results.provenance.statement, "predictor": predictor.model, "kind": "study"}
    with _run(client, experiment, f"study of {data['label']}", tags | summary) as parent:
        coverage = {f"interval_{key}": value for key, value in predictor.record.coverage.items()}
        _log_values(client, parent, params, _metrics(results, predictor.model) | coverage)
        client.log_artifacts(parent, str(workspace.reports))
        _log_predictor(client, experiment, parent, workspace, results, tags)
        for contender, kind in results.comparison[["name", "kind"]].drop_duplicates().itertuples(index=False):
            with _run(client, experiment, contender, tags | {"kind": kind, "mlflow.parentRunId": parent}) as child:
                options = settings["models"]["options"].get(contender, {})
                _log_values(client, child, {kind: contender, **options}, _metrics(results, contender))
    return parent


@contextmanager
def _run(client: "MlflowClient", experiment: str, name: str, tags: dict[str, str]) -> Iterator[str]:
    run, status = client.create_run(experiment, tags=tags, run_name=name).info.run_id, "FAILED"
    try:
        yield run
        status = "FINISHED"
    finally:
        client.set_terminated(run, status)


def _metrics(results: Results, name: str) -> dict[str, Any]:
    """A formula is not fitted, so it has the same scores under both protocols."""
    metrics: dict[str, Any] = {}
    for row in results.comparison[results.comparison["name"] == name].to_dict("records"):
        scores = {key: row[key] for key in (*SCORES, "overestimated")} | results.metrics[row["protocol"]].get(name, {})
        metrics |= {f"{row['protocol']}_{key}": value for key, value in scores.items()}
    if name == ANCHORED and results.scatter:
        metrics |= {f"scatter_{kind}_campaigns": values["median"] for kind, values in results.scatter.items()}
        for row in results.local_tests[results.local_tests["model"] == name].to_dict("records"):
            metrics |= {f"local_tests_{row['local_tests']}_{key}": row[key] for key in ("mae", "coverage")}
    return metrics


def _log_values(client: "MlflowClient", run: str, params: Mapping[str, Any], metrics: Mapping[str, Any]) -> None:
    from mlflow.entities import Metric, Param

    now = int(time.time() * 1000)
    client.log_batch(
        run,
        [Metric(key, v, now, 0) for key, v in metrics.items() if isinstance(v, int | float) and math.isfinite(v)],
        [Param(key, v if isinstance(v, str) else json.dumps(v, ensure_ascii=False)) for key, v in params.items()],
    )


def _log_predictor(
    client: "MlflowClient", experiment: str, run: str, workspace: Workspace, results: Results, tags: dict[str, str]
) -> None:
    from mlflow.entities import LoggedModelOutput
    from mlflow.pyfunc import save_model

    # cmw-ml is in no package index, and a requirement of that name could fetch someone else's package.
    versions = results.predictor.record.versions.items()
    libraries = [f"{name}=={version}" for name, version in versions if name not in ("python", "cmw-ml")]
    with tempfile.TemporaryDirectory() as scratch:
        folder = str(Path(scratch, "predictor"))
        save_model(
            folder,
            loader_module="cmw_ml.study.pyfunc",
            data_path=str(workspace.predictor_file),
            pip_requirements=libraries,
        )
        model = client.create_logged_model(experiment, "predictor", source_run_id=run, tags=tags).model_id
        client.log_model_artifacts(model, folder)
    client.finalize_logged_model(model, "READY")
    client.log_outputs(run, [LoggedModelOutput(model, 0)])


def _git_tags(folder: Path) -> dict[str, str]:
    def git(*arguments: str) -> str:
        command = ["git", "-C", str(folder), *arguments]
        return subprocess.run(command, capture_output=True, text=True, errors="replace", check=True).stdout.strip()

    try:
        commit, changes = git("rev-parse", "HEAD"), git("status", "--porcelain", "--untracked-files=no")
    except (OSError, subprocess.CalledProcessError):
        return {"git_commit": "none"}
    return {"git_commit": commit, "mlflow.source.git.commit": commit, "git_dirty": str(bool(changes)).lower()}
