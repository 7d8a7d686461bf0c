from pathlib import Path

from cmw_ml.study.privacy import check_table_is_private
from cmw_ml.study.settings import Settings
from cmw_ml.study.stage import run_stage
from cmw_ml.study.steps.ingest import ingest
from cmw_ml.study.workspace import Workspace


def ingest_privately(settings: Settings, workspace: Workspace) -> None:
    """Read the table, after checking that git would not publish it."""
    check_table_is_private(Path(settings.data.path))
    ingest(settings, workspace)


if __name__ == "__main__":
    run_stage(ingest_privately)
