"""Cross-validate every model, on random folds and leaving out whole campaigns."""

import numpy as np

from cmw_ml.learning.explanation.sensitivity import model_importances
from cmw_ml.learning.folds import campaign_folds, campaign_obstacle, random_folds
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.learning.validation.scores import score_by_completeness, score_models
from cmw_ml.quantities import FILLED, TARGET
from cmw_ml.study.recipes import models_left_out, study_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def evaluate(settings: Settings, workspace: Workspace) -> None:
    walls, plan = workspace.walls(), settings.evaluate
    folds = random_folds(len(walls), plan.runs, plan.folds, plan.seed) + campaign_folds(walls, plan.campaign_folds)
    # The paper's sensitivity is measured here, while each fold's model is at hand.
    validation = cross_validate(walls, study_recipes(settings, workspace), folds, settings.jobs, model_importances)
    metrics = score_models(walls[TARGET].to_numpy(dtype=float), validation.predictions)
    names = walls.filter(["specimen", "campaign", FILLED]).set_axis(walls.index + 1)
    notes = []
    if obstacle := campaign_obstacle(walls):
        notes.append(
            f"The error on unseen campaigns is not estimated: {obstacle}. Walls of one campaign are alike, "
            "so random folds are likely to understate the error for a wall from elsewhere."
        )
        if "campaign" not in walls:
            notes[-1] += ' If a column names the source of each test, give --column "HEADER=campaign" (data.columns).'
    filled = (walls[FILLED] != "").to_numpy() if FILLED in walls else np.zeros(len(walls), dtype=bool)
    gaps = score_by_completeness(walls[TARGET].to_numpy(dtype=float), validation.predictions, filled)
    workspace.write_table("gaps", gaps)
    workspace.write_table("predictions", validation.predictions.join(names, on="wall"))
    details = {"notes": notes, "chosen": validation.chosen, "left_out": models_left_out(settings, workspace)}
    workspace.write_json("details/evaluate", details)
    workspace.write_json(
        "details/fold_importances", {name: np.array(each).tolist() for name, each in validation.measured.items()}
    )
    workspace.write_json("metrics", metrics)
