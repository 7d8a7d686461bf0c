"""The models that the settings ask for, on the ingested table's inputs."""

from collections.abc import Container

from cmw_ml.console import tell
from cmw_ml.learning.models import MODELS, Recipe, make_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def study_recipes(settings: Settings, workspace: Workspace) -> list[Recipe]:
    inputs = workspace.json("data")["inputs"]
    return make_recipes(settings.models.names, inputs, settings.evaluate.seed, settings.models.options)


def remove_other_models(workspace: Workspace, kept: Container[str]) -> None:
    """A model left from an earlier study would be taken for one of this study."""
    for name in MODELS:
        if name not in kept and (file := workspace.models / f"{name}.pkl").exists():
            file.unlink()
            tell(f"Removed {file}, which an earlier study left.")
