"""How walls are split for validation: at random, or by whole campaigns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cmw_ml.errors import InputError
from cmw_ml.messages.phrases import count

RANDOM, BY_CAMPAIGN = "random", "by_campaign"
MIN_TRAINING_WALLS = 5
Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Fold:
    """`test` holds the positions of the walls left out. Runs and folds count from 1."""

    protocol: str
    run: int
    number: int
    test: Positions


def training_positions(walls: int, test: Positions) -> Positions:
    return np.delete(np.arange(walls), test)


def random_folds(walls: int, runs: int, folds: int, seed: int) -> list[Fold]:
    from sklearn.model_selection import RepeatedKFold  # Here, so that a step which makes no folds starts quickly.

    if folds > walls:
        raise InputError(f"{count(walls, 'wall')} cannot make {folds} folds. Lower evaluate.folds.")
    splits = RepeatedKFold(n_splits=folds, n_repeats=runs, random_state=seed).split(np.empty(walls))
    return [Fold(RANDOM, at // folds + 1, at % folds + 1, test) for at, (_, test) in enumerate(splits)]


def campaign_groups(walls: pd.DataFrame) -> Positions:
    """Each wall's campaign as a number from 0. With no campaign column, every wall stands alone."""
    return pd.factorize(walls["campaign"])[0] if "campaign" in walls else np.arange(len(walls))


def campaign_codes(walls: pd.DataFrame) -> Positions | None:
    """Each wall's campaign as a number from 0, or None with fewer than two campaigns."""
    if "campaign" not in walls or walls["campaign"].nunique() < 2:
        return None
    return campaign_groups(walls)


def campaign_obstacle(walls: pd.DataFrame) -> str | None:
    """Why whole campaigns cannot be left out, if they cannot."""
    if (codes := campaign_codes(walls)) is None:
        return "the table has a single campaign" if "campaign" in walls else "the table has no campaign column"
    if (rest := len(codes) - int(np.bincount(codes).max())) < MIN_TRAINING_WALLS:
        return (
            f"leaving out the largest campaign leaves {count(rest, 'wall')} to fit, and {MIN_TRAINING_WALLS} are needed"
        )
    return None


def campaign_folds(walls: pd.DataFrame, most: int) -> list[Fold]:
    """One campaign a fold; beyond `most` campaigns, several whole ones share a fold."""
    from sklearn.model_selection import GroupKFold

    codes = campaign_codes(walls)
    if codes is None or campaign_obstacle(walls):
        return []
    splits = GroupKFold(min(most, codes.max() + 1)).split(codes, groups=codes)
    tests = sorted((test for _, test in splits), key=lambda test: test[0])
    return [Fold(BY_CAMPAIGN, 1, number, test) for number, test in enumerate(tests, start=1)]
