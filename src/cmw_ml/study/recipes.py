"""The models that the settings ask for, on the ingested table's inputs."""

from cmw_ml.learning.models import Recipe, make_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def study_recipes(settings: Settings, workspace: Workspace) -> list[Recipe]:
    inputs = workspace.json("data")["inputs"]
    return make_recipes(settings.models.names, inputs, settings.evaluate.seed, settings.models.options)
