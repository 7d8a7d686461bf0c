"""Measure the scatter between and within campaigns, and what tests of a wall's own campaign are worth."""

import pandas as pd
from threadpoolctl import threadpool_limits

from cmw_ml.learning.folds import campaign_folds, campaign_obstacle
from cmw_ml.learning.models import ANCHORED
from cmw_ml.learning.models.encoding import own_estimator
from cmw_ml.learning.validation.local_tests import COLUMNS, MOST_TESTS, value_of_local_tests
from cmw_ml.study.recipes import evaluated_recipes
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def local_tests(settings: Settings, workspace: Workspace) -> None:
    """Write local_tests.csv, and the anchored model's scatter."""
    walls = workspace.walls()
    recipes = {recipe.name: recipe for recipe in evaluated_recipes(settings, workspace)}
    obstacle = campaign_obstacle(walls)
    if ANCHORED not in recipes:
        obstacle = "the anchored model is not among the models of this study"

    table = pd.DataFrame(columns=list(COLUMNS))
    scatter = None
    formula = None
    if not obstacle:
        with threadpool_limits(1):
            model = own_estimator(recipes[ANCHORED].fit_walls(walls))
            scatter = model.scatter()
        formula = model.frame_.formula
        plan = settings.evaluate
        folds = campaign_folds(walls, plan.campaign_folds)
        table = value_of_local_tests(walls, recipes[ANCHORED], folds, settings.train.level, plan.seed, settings.jobs)
        if table.empty:
            obstacle = f"no campaign has more than {MOST_TESTS} walls"
    notes = [f"The worth of a local test is not estimated: {obstacle}."] if obstacle else []
    workspace.write_table("local_tests", table)
    workspace.write_json("details/local_tests", {"notes": notes, "scatter": scatter, "formula": formula})
