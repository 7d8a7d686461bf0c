"""Measure each input's importance to each model, and its response curve."""

from cmw_ml.learning.folds import RANDOM
from cmw_ml.learning.models import BASELINE
from cmw_ml.learning.predictions import folds_of
from cmw_ml.learning.sensitivity import analyse
from cmw_ml.study.recipes import study_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def sensitivity(settings: Settings, workspace: Workspace) -> None:
    result = analyse(
        workspace.walls(),
        workspace.json("data")["inputs"],
        [recipe for recipe in study_recipes(settings, workspace) if recipe.name != BASELINE],
        folds_of(workspace.table("predictions"), RANDOM),
        workspace.json("details/evaluate")["chosen"][RANDOM],
        settings.sensitivity.levels,
        settings.jobs,
    )
    workspace.write_table("importance", result.importance)
    workspace.write_table("response", result.response)
    workspace.write_json("details/sensitivity", {"notes": result.notes})
