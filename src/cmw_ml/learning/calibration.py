"""Choosing and checking the tests that calibrate a predictor."""

from typing import Any

import pandas as pd

from cmw_ml.errors import InputError, warn
from cmw_ml.formulas.definition import name_walls
from cmw_ml.language import tr
from cmw_ml.learning.anchored import FLOOR
from cmw_ml.learning.calibrated import CalibratedPredictor, same_tests
from cmw_ml.learning.models import ANCHORED
from cmw_ml.learning.predictor import Predictor
from cmw_ml.learning.published import PUBLISHED
from cmw_ml.phrases import count, listing, quoted
from cmw_ml.quantities import TARGET
from cmw_ml.walls.labels import campaign_key
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.vocabulary import LABELS

MAX_TESTS = 300
_SURPRISE = 2.5  # A test this many times off the base is more often a slip of units than a finding.


class SeveralCampaigns(InputError):
    """The tests need a choice among `campaigns`."""

    def __init__(self, message: str, campaigns: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.campaigns = campaigns


def calibrate(base: Predictor, tests: Any, campaign: str | None = None, pooled: bool = False) -> CalibratedPredictor:
    """See `Predictor.calibrated`. On a predictor that is calibrated already, the new tests join its own."""
    earlier = base.tests if isinstance(base, CalibratedPredictor) else None
    base = base.base if isinstance(base, CalibratedPredictor) else base
    check_base(base)
    if not isinstance(tests, WallTable):
        options = WallOptions(**base.reading_options(skip_target=False))
        tests = inspect_walls(tests, options, (*base.inputs, TARGET), if_present=("campaign",))
    for message in tests.warnings:
        warn(message)
    if campaign is not None and pooled:
        raise InputError(tr("Either choose one campaign, or pool them all; not both."))
    walls = tests.frame if campaign is None else _of_campaign(tests.frame, campaign)
    walls = walls.filter(list(dict.fromkeys([*LABELS, *base.inputs, TARGET]))).reset_index(drop=True)
    if earlier is not None:
        if (known := same_tests(walls, earlier, base.inputs)).any():
            warn(
                tr("The predictor has the test of {walls} already, and counts it once.", walls=name_walls(walls, known))
            )
        walls = pd.concat([earlier, walls[~known]], ignore_index=True)
    if (repeats := walls.duplicated().to_numpy()).any():
        warn(
            tr(
                "The same name and values stand again for {walls}. Each test counts once.",
                walls=name_walls(walls, repeats),
            )
        )
        walls = walls[~repeats].reset_index(drop=True)
    if walls["system"].nunique() > 1:
        raise InputError(
            tr(
                "The tests are of {systems} walls, and calibration is for one masonry. Keep the rows of one system.",
                systems=listing(walls["system"].unique()),
            )
        )
    if not pooled:
        _require_one_campaign(walls)
    if len(walls) > MAX_TESTS:
        raise InputError(
            tr(
                "There are {number:,} tests, and calibration takes up to {limit}. Run cmw-ml study on them.",
                number=len(walls),
                limit=MAX_TESTS,
            )
        )
    predictor = CalibratedPredictor(base, walls)
    table = predictor.comparison()
    ratios = (table[TARGET] / table["tau_base"].clip(lower=FLOOR)).to_numpy()
    if (far := (ratios > _SURPRISE) | (ratios < 1 / _SURPRISE)).any():
        warn(
            tr(
                "The test differs from the uncalibrated prediction by more than a factor of {surprise:g} for "
                "{walls}. It is used; check the values and units in its row.",
                surprise=_SURPRISE,
                walls=name_walls(walls, far),
            )
        )
    return predictor


def check_base(base: Predictor) -> None:
    if base.model not in (PUBLISHED, ANCHORED) and not isinstance(base, CalibratedPredictor):
        raise InputError(
            tr(
                "This predictor is the model {model}, which cannot be calibrated. "
                "Start from models/anchored.pkl of the same study, or from Eq. 8 (--model published).",
                model=base.model,
            )
        )


def _of_campaign(walls: pd.DataFrame, campaign: str) -> pd.DataFrame:
    if "campaign" not in walls:
        raise InputError(
            tr(
                "The tests have no campaign column to find {campaign} in. Leave the choice out.",
                campaign=quoted(campaign),
            )
        )
    chosen = walls[walls["campaign"].map(campaign_key) == campaign_key(str(campaign))]
    if chosen.empty:
        names = listing(map(quoted, walls["campaign"].unique()), most=30, last="or")
        raise InputError(
            tr("No test is of the campaign {campaign}. Choose {names}.", campaign=quoted(campaign), names=names)
        )
    return chosen


def _require_one_campaign(walls: pd.DataFrame) -> None:
    sizes = walls["campaign"].value_counts(sort=False) if "campaign" in walls else pd.Series()
    if len(set(map(campaign_key, sizes.index))) > 1:
        found = listing((f"{quoted(name)} ({count(size, 'test')})" for name, size in sizes.items()), most=30)
        raise SeveralCampaigns(
            tr(
                "The tests are of {number} campaigns: {found}. Calibration is for one masonry. Choose yours with "
                "--campaign NAME (campaign= in Python); or, if all are of the same masonry and workmanship, give "
                "--pooled (pooled=True). For a database, run cmw-ml study.",
                number=len(sizes),
                found=found,
            ),
            tuple(sizes.index),
        )
