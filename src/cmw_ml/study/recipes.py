"""The models that the settings ask for, on the ingested table's inputs."""

from collections.abc import Container
from pathlib import Path
from typing import Any

from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.learning.models import EQUATION
from cmw_ml.learning.models.catalogue import MODELS, Recipe, make_recipes
from cmw_ml.learning.models.signs import expected_signs
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def study_recipes(settings: Settings, workspace: Workspace) -> list[Recipe]:
    """Return the recipes of the baseline, and of each chosen model whose inputs the study has."""
    inputs, asked = _asked(settings, workspace)
    for recipe in asked:
        is_sole_model = len(asked) == 2 and recipe is asked[1]  # The first is the baseline.
        is_required = is_sole_model or recipe.name == settings.train.model
        lacking = recipe.lacks(inputs)
        if lacking and is_required:
            text = tr(
                "{model} needs {lacking}, which the study's inputs lack. Choose another model, or add those to "
                "[[data.inputs|the inputs]].",
                model=recipe.name,
                lacking=listing(lacking),
            )
            raise InputError(text)
    usable = [recipe for recipe in asked if not recipe.lacks(inputs)]
    if len(asked) < 2:
        raise InputError("The chosen models rest on formulas for tau, and cannot learn this target. Choose others.")
    if len(usable) < 2:
        text = tr(
            "None of the chosen models has its inputs. Choose other models, or change [[data.inputs|the inputs]]."
        )
        raise InputError(text)
    return usable


def evaluated_recipes(settings: Settings, workspace: Workspace) -> list[Recipe]:
    """Return the study's models, without those that failed in cross-validation."""
    failed = workspace.json("details/evaluate").get("failed", {})
    return [recipe for recipe in study_recipes(settings, workspace) if recipe.name not in failed]


def models_left_out(settings: Settings, workspace: Workspace) -> dict[str, list[str]]:
    """Return each chosen model that lacks inputs, with those inputs."""
    inputs, asked = _asked(settings, workspace)
    left_out = {}
    for recipe in asked:
        lacking = recipe.lacks(inputs)
        if lacking:
            left_out[recipe.name] = lacking
    return left_out


def _asked(settings: Settings, workspace: Workspace) -> tuple[list[str], list[Recipe]]:
    """Return the study's inputs, and the recipes of the baseline and of every model in the settings."""
    data = workspace.json("data")
    inputs = data["inputs"]
    categories = data.get("words", {})
    has_missing_values = bool(data.get("gaps"))
    models = settings.models
    anchor = data["anchor"]["formula"] if data.get("anchor") else None
    seed = settings.evaluate.seed
    target = workspace.target().name
    recipes = make_recipes(models.names, inputs, seed, models.options, categories, has_missing_values, anchor, target)
    _check_signs(models.options.get(EQUATION, {}).get("signs"), [name for name in inputs if name not in categories])
    return inputs, recipes


def _check_signs(signs: Any, numeric_inputs: list[str]) -> None:
    """Refuse the user's signs before any fitting, if they cannot be used."""
    try:
        expected_signs(numeric_inputs, signs, of_strength=False)
    except ValueError as error:
        raise InputError(f"models.options.equation cannot be used. {error}.") from None


def other_models(workspace: Workspace, kept: Container[str]) -> list[Path]:
    """Return the files of the saved models that are not in `kept`.

    A model left from an earlier study would be taken for one of this study.
    """
    files = [workspace.models / f"{name}.pkl" for name in MODELS if name not in kept]
    return [file for file in files if file.exists()]


def remove_other_models(workspace: Workspace, kept: Container[str]) -> None:
    """Delete the saved models that are not in `kept`, and tell the user."""
    for file in other_models(workspace, kept):
        file.unlink()
        tell_removed(file)


def tell_removed(file: Path) -> None:
    """Tell the user that a file from an earlier study was removed."""
    tell(f"Removed {file}, which an earlier study left.")
