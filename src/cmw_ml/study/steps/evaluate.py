"""Cross-validate every model, on random folds and leaving out whole campaigns."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.learning.explanation.sensitivity import model_importances
from cmw_ml.learning.folds import campaign_folds, campaign_obstacle, random_folds
from cmw_ml.learning.models import BASELINE
from cmw_ml.learning.models.catalogue import MODELS, Recipe
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.learning.validation.scores import score_by_completeness, score_models
from cmw_ml.messages.log import issue_cautions, warn
from cmw_ml.messages.phrases import count, listing
from cmw_ml.quantities import FILLED
from cmw_ml.study.recipes import models_left_out, study_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def evaluate(settings: Settings, workspace: Workspace) -> None:
    """Write every out-of-fold prediction, and each model's scores."""
    walls = workspace.walls()
    plan = settings.evaluate
    recipes = study_recipes(settings, workspace)
    folds = random_folds(len(walls), plan.runs, plan.folds, plan.seed) + campaign_folds(walls, plan.campaign_folds)
    _tell_of_slow_models(recipes, len(walls), len(folds))

    # The paper's sensitivity is measured here, while each fold's model is at hand.
    validation = cross_validate(walls, recipes, folds, settings.jobs, model_importances, leave_out_failures=True)
    notes = [*_notes_on_campaigns(walls), *_notes_on_failures(validation.failed, recipes, settings.train.model)]

    tested = recipes[0].observed(walls)
    is_filled = (walls[FILLED] != "").to_numpy() if FILLED in walls else np.zeros(len(walls), dtype=bool)
    metrics = score_models(tested, validation.predictions)
    gaps = score_by_completeness(tested, validation.predictions, is_filled)
    names = walls.filter(["specimen", "campaign", FILLED]).set_axis(walls.index + 1)
    details = {
        "notes": notes,
        "chosen": validation.chosen,
        "left_out": models_left_out(settings, workspace),
        "failed": validation.failed,
    }
    importances = {name: np.array(by_fold).tolist() for name, by_fold in validation.measured.items()}
    workspace.write_table("gaps", gaps)
    workspace.write_table("predictions", validation.predictions.join(names, on="wall"))
    workspace.write_json("details/evaluate", details)
    workspace.write_json("details/fold_importances", importances)
    workspace.write_json("metrics", metrics)


def _tell_of_slow_models(recipes: Sequence[Recipe], walls: int, folds: int) -> None:
    """Say which models will take most of the time on a large table, and how to do without them."""
    slow = [recipe.name for recipe in recipes if walls >= MODELS[recipe.name].slow_from]
    quick = [recipe.name for recipe in recipes if recipe.name not in (*slow, BASELINE)]
    if not slow:
        return
    tell(f"With {count(walls, 'wall')}, these models will be slow: {listing(slow)}. Each is fitted {folds} times.")
    if quick:
        tell(f"To leave them out, give --models {','.join(quick)} (models.names in params.yaml).")
    tell("For fewer fits, give --runs 1 (evaluate.runs in params.yaml).")


def _notes_on_campaigns(walls: pd.DataFrame) -> list[str]:
    obstacle = campaign_obstacle(walls)
    if obstacle is None:
        return []
    note = (
        f"The error on unseen campaigns is not estimated: {obstacle}. Walls of one campaign are alike, "
        "so random folds are likely to understate the error for a wall from elsewhere."
    )
    if "campaign" not in walls:
        note += ' If a column names the source of each test, give --column "HEADER=campaign" (data.columns).'
    return [note]


def _notes_on_failures(failed: Mapping[str, str], recipes: Sequence[Recipe], pinned: str | None) -> list[str]:
    """Warn of each model that failed. Raise an error if the study cannot end with a predictor."""
    if pinned in failed:
        raise InputError(f"{failed[str(pinned)]} It is the model in train.model, so choose another.")
    if all(recipe.name in (*failed, BASELINE) for recipe in recipes):
        raise InputError(" ".join([*failed.values(), "No learned model is left."]))
    notes = [f"{reason} It is left out of the study." for reason in failed.values()]
    for note in notes:
        warn(note)
    issue_cautions()
    return notes
