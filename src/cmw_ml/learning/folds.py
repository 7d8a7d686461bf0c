"""How walls are split for validation: at random, or by whole campaigns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cmw_ml.errors import InputError
from cmw_ml.messages.phrases import count

RANDOM = "random"
BY_CAMPAIGN = "by_campaign"
MIN_TRAINING_WALLS = 5
Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Fold:
    """One split of the walls. `test` holds the positions of the walls left out. Runs and folds count from 1."""

    protocol: str
    run: int
    number: int
    test: Positions


def training_positions(walls: int, test: Positions) -> Positions:
    """Return the positions of the walls that are not in `test`."""
    return np.delete(np.arange(walls), test)


def random_folds(walls: int, runs: int, folds: int, seed: int) -> list[Fold]:
    """Return the folds of a shuffled k-fold split that is repeated `runs` times."""
    from sklearn.model_selection import RepeatedKFold  # Here, so that a step which makes no folds starts quickly.

    if folds > walls:
        raise InputError(f"{count(walls, 'wall')} cannot make {folds} folds. Lower evaluate.folds.")
    splitter = RepeatedKFold(n_splits=folds, n_repeats=runs, random_state=seed)
    all_folds = []
    for index, (_, test) in enumerate(splitter.split(np.empty(walls))):
        run, number = divmod(index, folds)
        all_folds.append(Fold(RANDOM, run + 1, number + 1, test))
    return all_folds


def campaign_groups(walls: pd.DataFrame) -> Positions:
    """Return each wall's campaign as a number from 0. With no campaign column, each wall is its own group."""
    if "campaign" not in walls:
        return np.arange(len(walls))
    return pd.factorize(walls["campaign"])[0]


def campaign_codes(walls: pd.DataFrame) -> Positions | None:
    """Return each wall's campaign as a number from 0, or None with fewer than two campaigns."""
    if "campaign" not in walls or walls["campaign"].nunique() < 2:
        return None
    return campaign_groups(walls)


def campaign_obstacle(walls: pd.DataFrame) -> str | None:
    """Return the reason why whole campaigns cannot be left out, or None if they can."""
    if "campaign" not in walls:
        return "the table has no campaign column"
    codes = campaign_codes(walls)
    if codes is None:
        return "the table has a single campaign"
    largest_campaign = int(np.bincount(codes).max())
    rest = len(codes) - largest_campaign
    if rest < MIN_TRAINING_WALLS:
        return (
            f"leaving out the largest campaign leaves {count(rest, 'wall')} to fit, and {MIN_TRAINING_WALLS} are needed"
        )
    return None


def campaign_folds(walls: pd.DataFrame, most: int) -> list[Fold]:
    """Return one fold for each campaign, or no folds if campaigns cannot be left out.

    With more than `most` campaigns, several whole campaigns share a fold.
    """
    from sklearn.model_selection import GroupKFold

    codes = campaign_codes(walls)
    if codes is None or campaign_obstacle(walls):
        return []
    campaigns = codes.max() + 1
    splitter = GroupKFold(min(most, campaigns))
    tests = [test for _, test in splitter.split(codes, groups=codes)]
    tests.sort(key=lambda test: test[0])  # In the order of the table.
    return [Fold(BY_CAMPAIGN, 1, number, test) for number, test in enumerate(tests, start=1)]
