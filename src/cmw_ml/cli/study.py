"""Commands that run the study and look after its MLflow record."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from cmw_ml.cli.common import add_command
from cmw_ml.cli.table_flags import add_table_flags, names, table_settings
from cmw_ml.console import tell

_FOLDER: dict[str, Any] = {
    "metavar": "DIR",
    "nargs": "?",
    "default": ".",
    "help": "the study's folder (default: this one)",
}


def register(commands: Any) -> None:
    parser = add_command(commands, "study", study)
    parser.add_argument("file", metavar="FILE", nargs="?", help="a wall table (default: the simulated walls)")
    parser.add_argument("--out", required=True, metavar="DIR", help="the folder for models, reports and mlflow.db")
    parser.add_argument("--models", type=names, metavar="A,B", help="evaluate only these")
    parser.add_argument(
        "--choose-again", action="store_true", help="measure coverage with the choice of model repeated; slow"
    )
    parser.add_argument("--pin", metavar="MODEL", help="make this model the predictor, whatever its score")
    parser.add_argument("--runs", type=int, metavar="N", help="runs of random folds (default: 10)")
    parser.add_argument("--seed", type=int, metavar="N", help="of the folds and the models")
    parser.add_argument("--jobs", type=int, metavar="N", help="processes (default: one a core)")
    parser.add_argument("--no-track", action="store_true", help="do not record the study in MLflow")
    add_table_flags(parser)

    parser = add_command(commands, "track", track)
    parser.add_argument("folder", **_FOLDER)
    parser.add_argument("--experiment", help="the MLflow experiment (default: the one in the study's settings)")

    parser = add_command(commands, "ui", ui)
    parser.add_argument("folder", **_FOLDER)
    parser.add_argument("--port", type=int, default=5000, help="default: %(default)s")


def study(arguments: Namespace) -> None:
    """Run the whole study, with no DVC or git."""
    from cmw_ml.study.run import run_study

    changes = {
        "train.choose_again": arguments.choose_again or None,
        "models.names": arguments.models,
        "train.model": arguments.pin,
        "evaluate.runs": arguments.runs,
        "evaluate.seed": arguments.seed,
        "jobs": arguments.jobs,
    }
    settings = table_settings(arguments).changed({key: value for key, value in changes.items() if value is not None})
    run_study(arguments.out, settings, tracked=not arguments.no_track)


def track(arguments: Namespace) -> None:
    """Record a finished study in MLflow, for instance after its server was unreachable."""
    from cmw_ml.study.settings import Settings
    from cmw_ml.study.steps.track import track as track_step
    from cmw_ml.study.tracking import experiment_of
    from cmw_ml.study.workspace import Workspace

    workspace = Workspace(Path(arguments.folder))
    experiment = arguments.experiment or experiment_of(workspace)
    track_step(Settings().changed({"track.experiment": experiment}), workspace)


def ui(arguments: Namespace) -> None:
    """Serve the MLflow UI for a study's folder, on this machine only."""
    from cmw_ml.study.store import serve_ui

    tell(f"Starting MLflow at http://127.0.0.1:{arguments.port}; stop it with Ctrl+C.")
    serve_ui(arguments.folder, arguments.port)
