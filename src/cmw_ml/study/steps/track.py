"""Record the finished study in MLflow."""

from cmw_ml.console import tell
from cmw_ml.study.settings import Settings
from cmw_ml.study.store import where_to_look
from cmw_ml.study.tracking import log_study
from cmw_ml.study.workspace import Workspace


def track(settings: Settings, workspace: Workspace) -> None:
    """Record the study, and say where."""
    run = log_study(workspace, settings.track.experiment)
    write_experiment(settings, workspace)
    tell(f"MLflow: runs:/{run}/predictor. {where_to_look(workspace.root)}")


def write_experiment(settings: Settings, workspace: Workspace) -> None:
    """Write the experiment's name, as a receipt for DVC and for a later `cmw-ml track`.

    It holds no run id, which would change dvc.lock on every machine.
    """
    workspace.write_json("details/track", {"experiment": settings.track.experiment})
