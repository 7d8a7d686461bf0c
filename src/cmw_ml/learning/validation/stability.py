"""How often the equation's search makes the same choices on other walls."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from cmw_ml.learning.folds import MIN_TRAINING_WALLS, campaign_codes
from cmw_ml.learning.models.catalogue import Recipe, chosen_settings

HALVES = 100
_FEWEST_CAMPAIGNS = 4  # With fewer, a half would be a single campaign.


def search_stability(walls: pd.DataFrame, recipe: Recipe, seed: int) -> dict[str, Any]:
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
    forms: Counter[str] = Counter()
    terms: Counter[str] = Counter()
    with threadpool_limits(1):
        for _ in range(HALVES):
            chosen_units = random.permutation(unit_count)[: unit_count // 2]
            half = walls[np.isin(units, chosen_units)]
            if len(half) >= MIN_TRAINING_WALLS:
                chosen = chosen_settings(recipe.fit_walls(half))
                forms[chosen["form"]] += 1
                terms.update(chosen["terms"])
    return {"halves": forms.total(), "halves_of": halves_of, "forms": dict(forms), "terms": dict(terms.most_common())}
