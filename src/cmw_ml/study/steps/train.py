"""Fit every model on all walls, choose the predictor, and measure how well its intervals hold."""

from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from cmw_ml.learning.coverage import outer_intervals, summarise_coverage
from cmw_ml.learning.intervals import TooFewWalls, log_ratios
from cmw_ml.learning.models import BASELINE, Recipe, chosen_settings
from cmw_ml.learning.predictions import by_model, folds_of, strictest_protocol
from cmw_ml.learning.predictor import Predictor
from cmw_ml.learning.record import Record
from cmw_ml.learning.verdict import choose_model, selection_note, weaknesses
from cmw_ml.phrases import count
from cmw_ml.quantities import TARGET
from cmw_ml.study.recipes import remove_other_models, study_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace
from cmw_ml.walls.provenance import Provenance, repeated_walls
from cmw_ml.walls.vocabulary import LABELS


def train(settings: Settings, workspace: Workspace) -> None:
    walls, data, metrics = workspace.walls(), workspace.json("data"), workspace.json("metrics")
    comparison, predictions = workspace.table("comparison"), workspace.table("predictions")
    predictions = predictions[predictions["run"] == 1]  # One residual a wall: repeated runs are not new walls.
    recipes = {recipe.name: recipe for recipe in study_recipes(settings, workspace)}
    winner = choose_model(comparison, settings.train.model)
    intervals, coverage = _coverage(walls, recipes[winner], predictions, settings)

    y, protocol = walls[TARGET].to_numpy(dtype=float), strictest_protocol(predictions)
    left_out, simulated = by_model(predictions, protocol), Provenance.of(walls).simulated
    notes = workspace.json("details/evaluate")["notes"]
    selection = selection_note(comparison, winner, pinned=settings.train.model is not None)
    twins = []
    if repeats := repeated_walls(walls):
        twins.append(
            f"The table repeats {count(repeats, 'wall')} exactly, which flatters the scores and narrows the intervals."
        )
    predictors = {}
    for name, recipe in recipes.items():
        with threadpool_limits(1):
            estimator = recipe.fit(recipe.matrix(walls), y)
            fitted = estimator.predict(recipe.matrix(walls))
        record = Record(
            model=name,
            inputs=list(recipe.inputs),
            study_inputs=data["inputs"],
            options=dict(recipe.options),
            chosen=chosen_settings(estimator),
            training=walls.filter([*LABELS, *data["inputs"], TARGET]).to_dict("list"),
            fitted=fitted.tolist(),
            calibration=protocol,
            log_ratios=log_ratios(y, left_out[name][0]).tolist(),
            scores={key: scores[name] for key, scores in metrics.items()},
            weaknesses=[*(weaknesses(comparison, name, simulated) if name != BASELINE else []), *twins],
            notes=[*notes, selection] if name == winner else notes,
            data_sha256=data["sha256"],
            coverage=coverage if name == winner else {},
        )
        predictors[name] = Predictor(record, estimator)

    for name, predictor in predictors.items():
        predictor.save(workspace.models / f"{name}.pkl")
    remove_other_models(workspace, recipes)
    predictors[winner].save(workspace.predictor_file)
    workspace.write_table("interval_predictions", walls.filter(["specimen", "campaign"]).join(intervals))
    workspace.write_json("intervals", coverage)


def _coverage(
    walls: pd.DataFrame, recipe: Recipe, predictions: pd.DataFrame, settings: Settings
) -> tuple[pd.DataFrame, dict[str, Any]]:
    protocol, level = strictest_protocol(predictions), settings.train.level
    predicted = by_model(predictions, protocol)[recipe.name][0]
    summary = {"model": recipe.name, "data": Provenance.of(walls).label, "calibration": protocol, "level": level}
    try:
        table = outer_intervals(walls, recipe, folds_of(predictions, protocol), predicted, level, settings.jobs)
    except TooFewWalls as error:
        blank = walls[[TARGET]].assign(tau_pred=predicted, tau_lower=None, tau_upper=None, calibrated=False)
        return blank, summary | {"coverage": None, "note": str(error)}
    return table, summary | summarise_coverage(table)
