"""How often the equation's search makes the same choices on other walls."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.learning.folds import MIN_TRAINING_WALLS, Positions, campaign_codes, campaign_groups
from cmw_ml.learning.models.catalogue import Recipe, chosen_settings
from cmw_ml.learning.parallel import run_all
from cmw_ml.quantities import Floats

HALVES = 100
_FEWEST_CAMPAIGNS = 4  # With fewer, a half would be a single campaign.


def search_stability(walls: pd.DataFrame, recipe: Recipe, seed: int, jobs: int = 1) -> dict[str, Any]:
    """Repeat the search on random halves of the campaigns, and return how often it chose each form and each term.

    The folds of a cross-validation share most of their walls, so their agreement would say little.
    With too few campaigns the halves are of walls, which `halves_of` then says.
    """
    campaigns = campaign_codes(walls)
    if campaigns is not None and campaigns.max() + 1 >= _FEWEST_CAMPAIGNS:
        units = campaigns
        halves_of = "campaigns"
    else:
        units = np.arange(len(walls))
        halves_of = "walls"
    unit_count = units.max() + 1

    random = np.random.default_rng(seed)
    halves = [np.isin(units, random.permutation(unit_count)[: unit_count // 2]) for _ in range(HALVES)]
    X = recipe.matrix(walls)
    y = recipe.observed(walls)
    groups = campaign_groups(walls)
    tasks = [(recipe, X[half], y[half], groups[half]) for half in halves if half.sum() >= MIN_TRAINING_WALLS]
    choices = run_all(_search, tasks, "Stability of the equation", jobs)

    forms = Counter(choice["form"] for choice in choices)
    terms = Counter(term for choice in choices for term in choice["terms"])
    return {"halves": len(choices), "halves_of": halves_of, "forms": dict(forms), "terms": dict(terms.most_common())}


def _search(recipe: Recipe, X: Floats, y: Floats, groups: Positions) -> dict[str, Any]:
    return chosen_settings(recipe.fit(X, y, groups=groups))
