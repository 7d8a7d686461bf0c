"""The models that the settings ask for, on the ingested table's inputs."""

from collections.abc import Container
from pathlib import Path

from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.learning.models.catalogue import MODELS, Recipe, make_recipes
from cmw_ml.messages.phrases import listing
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def study_recipes(settings: Settings, workspace: Workspace) -> list[Recipe]:
    """The baseline, and the models that have their inputs."""
    inputs, asked = _asked(settings, workspace)
    for recipe in asked:
        sole_model = len(asked) == 2 and recipe is asked[1]
        if recipe.lacks(inputs) and (sole_model or recipe.name == settings.train.model):
            raise InputError(
                f"{recipe.name} needs {listing(recipe.lacks(inputs))}, which the study's inputs lack. "
                "Choose another model, or add those to data.inputs."
            )
    usable = [recipe for recipe in asked if not recipe.lacks(inputs)]
    if len(usable) < 2:
        raise InputError("None of the chosen models has its inputs. Choose other models, or change data.inputs.")
    return usable


def evaluated_recipes(settings: Settings, workspace: Workspace) -> list[Recipe]:
    """Return the study's models, without those that failed in cross-validation."""
    failed = workspace.json("details/evaluate").get("failed", {})
    return [recipe for recipe in study_recipes(settings, workspace) if recipe.name not in failed]


def models_left_out(settings: Settings, workspace: Workspace) -> dict[str, list[str]]:
    """Each model that was asked for and lacks inputs, with those inputs."""
    inputs, asked = _asked(settings, workspace)
    return {recipe.name: lacking for recipe in asked if (lacking := recipe.lacks(inputs))}


def _asked(settings: Settings, workspace: Workspace) -> tuple[list[str], list[Recipe]]:
    data, models = workspace.json("data"), settings.models
    words, gaps = data.get("words"), bool(data.get("gaps"))
    return data["inputs"], make_recipes(
        models.names, data["inputs"], settings.evaluate.seed, models.options, words, gaps
    )


def other_models(workspace: Workspace, kept: Container[str]) -> list[Path]:
    """A model left from an earlier study would be taken for one of this study."""
    return [file for name in MODELS if name not in kept and (file := workspace.models / f"{name}.pkl").exists()]


def remove_other_models(workspace: Workspace, kept: Container[str]) -> None:
    for file in other_models(workspace, kept):
        file.unlink()
        tell_removed(file)


def tell_removed(file: Path) -> None:
    tell(f"Removed {file}, which an earlier study left.")
