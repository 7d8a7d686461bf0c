"""Fit every model on all walls, choose the predictor, and measure how well its intervals hold."""

import math
from dataclasses import asdict, fields, replace
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from cmw_ml.learning.folds import BY_CAMPAIGN
from cmw_ml.learning.models import BASELINE, EQUATION
from cmw_ml.learning.models.catalogue import Recipe, chosen_settings
from cmw_ml.learning.models.equation import ANCHORED_POWER
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.record import TrainingRecord
from cmw_ml.learning.validation.coverage import procedure_intervals, summarise_coverage, without_intervals
from cmw_ml.learning.validation.cross_validation import ModelFailed
from cmw_ml.learning.validation.design_values import DesignFactors
from cmw_ml.learning.validation.findings import GENERATOR_NOTE, MEASURED_INPUT, REPEATED_WALLS, Finding, generator_note
from cmw_ml.learning.validation.intervals import TooFewWalls, log_ratios
from cmw_ml.learning.validation.scores import by_model, folds_of, strictest_protocol
from cmw_ml.learning.validation.stability import search_stability
from cmw_ml.learning.validation.verdict import choose_model, deciding_scores, find_selection, find_weaknesses
from cmw_ml.study.recipes import evaluated_recipes, remove_other_models
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace
from cmw_ml.targets import formula_of
from cmw_ml.walls.provenance import Provenance, repeated_walls
from cmw_ml.walls.vocabulary import LABELS


def train(settings: Settings, workspace: Workspace) -> None:
    """Write a predictor for each model, the chosen one as predictor.pkl, and its intervals' coverage."""
    study = _Evaluated(workspace, settings)
    recipes = {recipe.name: recipe for recipe in evaluated_recipes(settings, workspace)}
    winner = choose_model(study.comparison, settings.train.model)
    pinned = settings.train.model is not None

    predictors = {name: study.predictor(recipe) for name, recipe in recipes.items()}

    rivals = [recipes[winner]]
    if settings.train.choose_again and not pinned:
        rivals += [recipe for name, recipe in recipes.items() if name not in (winner, BASELINE)]
    intervals, coverage = study.coverage(rivals, settings.train.level, settings.jobs)
    coverage["choice_repeated"] = settings.train.choose_again or pinned or len(recipes) == 2

    chosen = predictors[winner]
    selection = find_selection(study.comparison, winner, pinned)
    notes = [*chosen.record.notes, str(selection.sentence(winner))]
    chosen.record = replace(chosen.record, notes=notes, selection=asdict(selection), coverage=coverage)

    for name, predictor in predictors.items():
        predictor.save(workspace.models / f"{name}.pkl")
    remove_other_models(workspace, recipes)
    chosen.save(workspace.predictor_file)
    workspace.write_table("interval_predictions", study.walls.filter(["specimen", "campaign"]).join(intervals))
    workspace.write_json("intervals", coverage)
    workspace.write_json("headline", study.headline(winner, coverage))


class _Evaluated:
    """What the earlier steps found, from which the predictors are made."""

    def __init__(self, workspace: Workspace, settings: Settings) -> None:
        self.settings = settings
        self.walls = workspace.walls()
        self.data = workspace.json("data")
        self.columns = workspace.columns()
        self.target = self.columns.target
        self.metrics = workspace.json("metrics")
        self.notes = workspace.json("details/evaluate")["notes"]
        self.comparison = workspace.table("comparison")
        self.same_walls = workspace.table("same_walls")
        self.provenance = Provenance.of(self.walls)

        first_run = workspace.table("predictions").query("run == 1")  # Repeated runs are not new walls.
        self.protocol = strictest_protocol(first_run)
        self.folds = folds_of(first_run, self.protocol)
        self.left_out = {name: runs[0] for name, runs in by_model(first_run, self.protocol).items()}

    def predictor(self, recipe: Recipe) -> Predictor:
        """Return the model fitted on all walls, with its intervals calibrated on the walls that were left out."""
        with threadpool_limits(1):
            estimator = recipe.fit_walls(self.walls)
            fitted = estimator.predict(recipe.matrix(self.walls))
        weaknesses = self._weaknesses(recipe)
        stored_columns = list(dict.fromkeys([*LABELS, *self.data["inputs"], self.target.name]))
        record = TrainingRecord(
            model=recipe.name,
            inputs=list(recipe.inputs),
            study_inputs=self.data["inputs"],
            options=dict(recipe.options),
            chosen=chosen_settings(estimator),
            training=self.walls.filter(stored_columns).to_dict("list"),
            fitted=fitted.tolist(),
            calibration=self.protocol,
            log_ratios=log_ratios(recipe.observed(self.walls), self.left_out[recipe.name]).tolist(),
            scores={protocol: scores[recipe.name] for protocol, scores in self.metrics.items()},
            weaknesses=[str(finding.message()) for finding in weaknesses],
            findings=[asdict(finding) for finding in weaknesses],
            notes=self.notes,
            data_sha256=self.data["sha256"],
            input_units={name: unit for name, unit in self.data["input_units"].items() if name in recipe.inputs},
            words=self.data["words"],
            gaps=recipe.gaps,
            columns=self.data["columns"],
            anchor=self._anchor(recipe, chosen_settings(estimator)),
            design_factors=self._design_factors(recipe.name),
            stability=self._stability(recipe),
        )
        return Predictor(record, estimator)

    def coverage(self, rivals: list[Recipe], level: float, jobs: int) -> tuple[pd.DataFrame, dict[str, Any]]:
        """Return each wall's interval from a study without its fold, and their summary.

        The first of the `rivals` is the predictor.
        """
        name = rivals[0].name
        summary = {"model": name, "data": self.provenance.label, "calibration": self.protocol, "level": level}
        try:
            table = procedure_intervals(self.walls, rivals, self.folds, self.left_out, level, jobs)
        except (TooFewWalls, ModelFailed) as error:
            table = without_intervals(self.target.name, rivals[0].observed(self.walls), self.left_out[name], name)
            return table, summary | {"coverage": None, "note": str(error)}
        return table, summary | summarise_coverage(table)

    def headline(self, winner: str, coverage: dict[str, Any]) -> dict[str, Any]:
        """Return the few figures that `dvc metrics show` can fit on a line."""
        scores = self.metrics[self.protocol]
        error_name = "mae_unseen" if self.protocol == BY_CAMPAIGN else "mae_random"
        other_target = {} if self.target.is_strength else {"target": self.target.with_unit(self.target.name)}
        decimals = 4 + max(0, -2 - math.floor(math.log10(scores[BASELINE]["mae"])))
        return {
            "data": self.provenance.label,
            **other_target,
            "model": winner,
            error_name: round(scores[winner]["mae"], decimals),
            "mae_mean": round(scores[BASELINE]["mae"], decimals),
            "cover": coverage["coverage"] and round(coverage["coverage"], 3),
        }

    def _anchor(self, recipe: Recipe, chosen: dict[str, Any]) -> str | None:
        anchor = self.data.get("anchor")
        if recipe.name == EQUATION and chosen["form"] != ANCHORED_POWER:
            return None
        return anchor["name"] if anchor and recipe.options.get("formula") == anchor["formula"] else None

    def _design_factors(self, name: str) -> dict[str, float | None]:
        row = deciding_scores(self.comparison).loc[name]
        return {each.name: None if pd.isna(row[each.name]) else float(row[each.name]) for each in fields(DesignFactors)}

    def _stability(self, recipe: Recipe) -> dict[str, Any]:
        searches_terms = recipe.name == EQUATION and recipe.options.get("terms") is None
        if not searches_terms:
            return {}
        return search_stability(self.walls, recipe, self.settings.evaluate.seed, self.settings.jobs)

    def _weaknesses(self, recipe: Recipe) -> list[Finding]:
        name = recipe.name
        used = [*recipe.inputs, *(self.columns.with_role("anchor") if recipe.options.get("formula") else ())]
        measured = [each for each in self.data["measured_inputs"] if each in used]
        found = [Finding(MEASURED_INPUT, name, text=formula_of(each)) for each in measured]
        if name != BASELINE:
            is_like_ours = generator_note(self.target, self.provenance) == GENERATOR_NOTE
            favours_equation_8 = self.provenance.simulated and is_like_ours
            found += find_weaknesses(self.comparison, name, favours_equation_8, self.same_walls, self.target.unit)
        repeats = repeated_walls(self.walls, self.data["inputs"], self.target.name)
        if repeats:
            found.append(Finding(REPEATED_WALLS, name, number=repeats))
        return found
