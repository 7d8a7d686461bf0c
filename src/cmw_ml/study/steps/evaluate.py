"""Cross-validate every model, on random folds and leaving out whole campaigns."""

from cmw_ml.learning.folds import campaign_folds, campaign_obstacle, random_folds
from cmw_ml.learning.metrics import score_models
from cmw_ml.learning.validation import cross_validate
from cmw_ml.quantities import TARGET
from cmw_ml.study.recipes import models_left_out, study_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def evaluate(settings: Settings, workspace: Workspace) -> None:
    walls, plan = workspace.walls(), settings.evaluate
    folds = random_folds(len(walls), plan.runs, plan.folds, plan.seed) + campaign_folds(walls, plan.campaign_folds)
    validation = cross_validate(walls, study_recipes(settings, workspace), folds, settings.jobs)
    metrics = score_models(walls[TARGET].to_numpy(dtype=float), validation.predictions)
    names = walls.filter(["specimen", "campaign"]).set_axis(walls.index + 1)
    notes = []
    if obstacle := campaign_obstacle(walls):
        notes.append(
            f"The error on unseen campaigns is not estimated: {obstacle}. Walls of one campaign are alike, "
            "so random folds are likely to understate the error for a wall from elsewhere."
        )
    workspace.write_table("predictions", validation.predictions.join(names, on="wall"))
    details = {"notes": notes, "chosen": validation.chosen, "left_out": models_left_out(settings, workspace)}
    workspace.write_json("details/evaluate", details)
    workspace.write_json("metrics", metrics)
