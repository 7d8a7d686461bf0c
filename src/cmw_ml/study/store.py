"""Opening the MLflow store: the SQLite file in the study's folder, or what MLFLOW_TRACKING_URI names."""

import os
import re
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

import requests

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, write_bytes

if TYPE_CHECKING:
    from mlflow import MlflowClient

_SQLITE = "sqlite:///"
_ARTIFACTS_TAG = "cmw_ml.artifacts"  # The experiment's folder, relative to the database.
_ARTIFACT_COLUMNS = {"experiments": "artifact_location", "runs": "artifact_uri", "logged_models": "artifact_location"}
_VIEW = {"mlflow.experimentKind": "custom_model_development"}  # The UI then opens on the runs.
_PROBE_SECONDS = 4

# MLflow reads these when it is imported, so it is imported only after this module.
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ.setdefault("MLFLOW_LOGGING_LEVEL", "WARNING")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")  # Two links for each of some thirty runs.
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")


def tracking_uri(folder: PathLike = ".") -> str:
    """Return the address of the store: MLFLOW_TRACKING_URI if it is set, or else the folder's SQLite file."""
    uri = os.environ.get("MLFLOW_TRACKING_URI")
    if not uri:
        return _sqlite_uri(Path(folder, "mlflow.db").resolve())
    database = _database(uri)
    if database:
        _, question_mark, query = uri.partition("?")
        return _sqlite_uri(database) + question_mark + query
    return uri


def shown(uri: str) -> str:
    """Return the address without any password in it."""
    return re.sub(r"//[^/]*@", "//", uri)


def is_server(uri: str) -> bool:
    """Return whether the address is that of an MLflow server."""
    return uri.startswith(("http://", "https://"))


def find_store(*folders: Path) -> Path | None:
    """Return the first of these folders that has a store. One that MLFLOW_TRACKING_URI names serves them all."""
    named = os.environ.get("MLFLOW_TRACKING_URI")
    for folder in folders:
        if named or (folder / "mlflow.db").is_file():
            return folder
    return None


def where_to_look(folder: PathLike) -> str:
    """Return a sentence that tells the user how to view the runs."""
    uri = tracking_uri(folder)
    if is_server(uri):
        return f"To look, open {shown(uri)} in a browser."
    argument = "" if os.environ.get("MLFLOW_TRACKING_URI") else f" {in_command(folder)}"
    return "To look: cmw-ml ui" + argument


def in_command(path: PathLike) -> str:
    """Return a path as it is typed in a command: if it needs quotes, in those that every shell knows."""
    if re.fullmatch(r"[\w./\\:-]+", str(path)):
        return str(path)
    return f'"{path}"'


def check_server(uri: str) -> None:
    """Raise `InputError` if the address is a server that does not answer. MLflow alone would retry for minutes."""
    if is_server(uri):
        try:
            requests.get(f"{uri.rstrip('/')}/health", timeout=_PROBE_SECONDS)
        except requests.exceptions.SSLError:
            pass  # It answers, and MLflow has its own settings for certificates.
        except requests.RequestException as error:
            raise InputError(
                f"The MLflow server {shown(uri)} cannot be reached ({type(error).__name__}). "
                "Start it, or correct or unset MLFLOW_TRACKING_URI."
            ) from None


def open_store(folder: PathLike = ".") -> "MlflowClient":
    """Return a client for the store of the study in this `folder`. If the folder has moved, its paths are updated."""
    uri = tracking_uri(folder)
    check_server(uri)
    from mlflow import MlflowClient

    database = _database(uri)
    if database:
        if not database.exists():
            # A kill among MLflow's migrations would leave a database that never opens again.
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                new_database = Path(scratch, "new.db")
                MlflowClient(_sqlite_uri(new_database)).search_experiments()
                write_bytes(database, new_database.read_bytes())
        _follow_move(database)
    return MlflowClient(uri)


def experiment_id(client: "MlflowClient", name: str) -> str:
    """Return the id of the experiment of this name, which is created if it does not exist."""
    experiment = client.get_experiment_by_name(name)
    if experiment is None:
        database = _database(client.tracking_uri)
        if database is None:
            return client.create_experiment(name, tags=_VIEW)
        folder = "mlruns/" + re.sub(r"[^\w-]", "_", name, flags=re.ASCII)
        artifact_location = (database.parent / folder).as_uri()
        return client.create_experiment(name, artifact_location, {_ARTIFACTS_TAG: folder, **_VIEW})
    if experiment.lifecycle_stage != "active":
        raise InputError(f"The MLflow experiment {name!r} was deleted. Restore it, or change track.experiment.")
    return str(experiment.experiment_id)


def serve_ui(folder: PathLike, port: int) -> None:
    """Run the MLflow UI for the folder's store on a local port, until it is stopped."""
    uri = tracking_uri(folder)
    if is_server(uri):
        raise InputError(f"MLFLOW_TRACKING_URI names a server. Open {shown(uri)} in a browser.")
    database = _database(uri)
    if database and not database.exists():
        raise InputError(f"{database} does not exist. Run the study first, or name its folder.")
    open_store(folder)
    command = ["ui", "--backend-store-uri", uri, "--host", "127.0.0.1", "--port", str(port), "--workers", "1"]
    quiet = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}  # Background workers that a viewer does not need.
    process = subprocess.run([sys.executable, "-m", "mlflow", *command], env=quiet | os.environ, check=False)
    if process.returncode:
        raise InputError(f"The MLflow UI stopped with an error. If port {port} is taken, give another with --port.")


def _sqlite_uri(database: Path) -> str:
    """Return the address of a SQLite file, escaped: SQLAlchemy decodes the path, and ends it at a question mark."""
    return _SQLITE + database.as_posix().replace("%", "%25").replace("?", "%3F").replace("#", "%23")


def _database(uri: str) -> Path | None:
    """Return the file of a SQLite address, or None for any other address."""
    if not uri.startswith(_SQLITE):
        return None
    path, _, _ = uri.removeprefix(_SQLITE).partition("?")
    return Path(unquote(path)).resolve()


def _follow_move(database: Path) -> None:
    """Update the artifact paths in a database whose folder has moved.

    MLflow stores absolute paths and has no call to change them, so they are rewritten in one transaction.
    """
    with closing(sqlite3.connect(database, timeout=30)) as connection, connection:
        if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'experiment_tags'").fetchone():
            return
        ours = connection.execute(
            "SELECT experiment_id, artifact_location, value FROM experiments JOIN experiment_tags "
            "USING (experiment_id) WHERE key = ?",
            (_ARTIFACTS_TAG,),
        ).fetchall()
        for experiment, old, folder in ours:
            new = (database.parent / folder).as_uri()
            if old != new:
                for table, column in _ARTIFACT_COLUMNS.items():
                    connection.execute(
                        f"UPDATE {table} SET {column} = :new || substr({column}, length(:old) + 1) "
                        f"WHERE experiment_id = :experiment AND substr({column}, 1, length(:old)) = :old",
                        {"new": new, "old": old, "experiment": experiment},
                    )
                _follow_in_registry(connection, old, new)


def _follow_in_registry(connection: sqlite3.Connection, old: str, new: str) -> None:
    """Update the paths in the model registry, where each version has its own copy and names no experiment."""
    if connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'model_versions'").fetchone():
        for column in ("source", "storage_location"):
            connection.execute(
                f"UPDATE model_versions SET {column} = :new || substr({column}, length(:old) + 1) "
                f"WHERE substr({column}, 1, length(:old)) = :old",
                {"new": f"{new}/", "old": f"{old}/"},
            )
