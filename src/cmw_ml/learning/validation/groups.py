"""Scores for each group of walls, such as each mode of failure."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cmw_ml.learning.validation.design_values import share_below
from cmw_ml.learning.validation.scores import score
from cmw_ml.quantities import GROUP, Floats

COLUMNS = ("column", "group", "name", "walls", "mae", "bias", "cov", "share_below_characteristic")


def score_groups(
    walls: pd.DataFrame, tested: Floats, contenders: Mapping[str, Floats], factors: Mapping[str, float]
) -> pd.DataFrame:
    """Return the content of groups.csv, with the largest group of each column first.

    Args:
        walls: A wall table. Its columns whose names start with `GROUP` group it.
        tested: Each wall's result.
        contenders: The out-of-fold predictions of each model and formula, as runs × walls.
        factors: Each contender's characteristic factor, from all the walls.
    """
    rows = []
    for column in [name for name in walls if name.startswith(GROUP)]:
        for group in walls[column].value_counts().index:
            is_member = (walls[column] == group).to_numpy()
            for name, runs in contenders.items():
                is_scored = is_member & ~np.isnan(runs[0])
                if not is_scored.any():
                    continue
                scores = score(tested[is_scored], runs[:, is_scored])
                below = share_below(tested[is_scored], runs[:, is_scored], factors[name])
                labels = (column.removeprefix(GROUP), group, name, int(is_scored.sum()))
                rows.append((*labels, scores["mae"], scores["bias"], scores["cov"], below))
    return pd.DataFrame(rows, columns=list(COLUMNS))
