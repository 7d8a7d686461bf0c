"""Measure each input's importance to each model, its response curve, and its SHAP values."""

import pandas as pd

from cmw_ml.learning.explanation.sensitivity import LEVELS, analyse, constant_inputs
from cmw_ml.learning.explanation.shap_values import explain_models, shap_importance
from cmw_ml.learning.folds import RANDOM
from cmw_ml.learning.models import BASELINE
from cmw_ml.learning.validation.scores import folds_of
from cmw_ml.study.recipes import evaluated_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace
from cmw_ml.targets import is_formula_column


def sensitivity(settings: Settings, workspace: Workspace) -> None:
    """Write importance.csv, response.csv and shap.csv."""
    walls = workspace.walls()
    inputs = workspace.json("data")["inputs"]
    recipes = [recipe for recipe in evaluated_recipes(settings, workspace) if recipe.name != BASELINE]
    folds = folds_of(workspace.table("predictions"), RANDOM)
    chosen = workspace.json("details/evaluate")["chosen"][RANDOM]
    levels = settings.sensitivity.levels
    # The evaluation has measured the importances at the default levels, which spares fitting each fold again.
    measured = workspace.json("details/fold_importances") if levels == LEVELS else None
    result = analyse(walls, inputs, recipes, folds, chosen, levels, settings.jobs, measured)
    effects = explain_models(walls, inputs, recipes, result.fits, settings.jobs)
    shares = shap_importance(effects, inputs, constant_inputs(walls, inputs))
    workspace.write_table("importance", pd.concat([result.importance, shares]))
    workspace.write_table("response", result.response)
    workspace.write_table("shap", effects)
    workspace.write_json("details/sensitivity", {"notes": [*result.notes, *_note_on_anchor(inputs)]})


def _note_on_anchor(inputs: list[str]) -> list[str]:
    if not any(map(is_formula_column, inputs)):
        return []
    return [
        "The anchor is one more input, and stays fixed as another input moves. So the importance of any other input "
        "leaves out its effect through the anchor."
    ]
