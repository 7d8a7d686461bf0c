"""Reading and checking a few tests, and calibrating a predictor with them."""

from typing import Any

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.formulas.definition import name_walls
from cmw_ml.learning.models import ANCHORED
from cmw_ml.learning.predictors.calibrated import CalibratedPredictor, same_tests
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import PUBLISHED
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import grave
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.walls.campaigns import campaign_key
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.vocabulary import LABELS

MAX_TESTS = 300
_SURPRISE = 2.5  # A test this many times off the base is more often a slip of units than a finding.


class SeveralCampaigns(InputError):
    """The tests need a choice among `campaigns`."""

    def __init__(self, message: str, campaigns: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.campaigns = campaigns


@collect_cautions()
def calibrate(base: Predictor, tests: Any, campaign: str | None = None, pooled: bool = False) -> CalibratedPredictor:
    """Return the predictor of `Predictor.calibrated`. If `base` is calibrated already, the new tests join its own."""
    earlier = None
    if isinstance(base, CalibratedPredictor):
        earlier = base.tests
        base = base.base
    check_base(base)
    walls = _read_tests(base, tests)
    if campaign is not None and pooled:
        raise InputError(tr("Either choose one campaign, or pool them all; not both."))
    if campaign is not None:
        walls = _of_campaign(walls, campaign)
    if earlier is not None:
        walls = _joined(earlier, walls, base)
    walls = _without_repeats(walls)
    _require_one_system(walls)
    if not pooled:
        _require_one_campaign(walls)
    _require_few_tests(walls)
    predictor = CalibratedPredictor(base, walls)
    _warn_of_surprises(predictor)
    return predictor


def check_base(base: Predictor) -> None:
    """Refuse a predictor that cannot be calibrated."""
    if base.model in (PUBLISHED, ANCHORED) or isinstance(base, CalibratedPredictor):
        return
    text = tr(
        "This predictor is the model {model}, which cannot be calibrated. Start from models/anchored.pkl of "
        "the same study, or from Eq. 8[[ (--model published)]].",
        model=base.model,
    )
    if not base.target.is_strength:
        text = tr(
            "This predictor is the model {model}, which cannot be calibrated. Start from models/anchored.pkl of "
            "the same study.",
            model=base.model,
        )
    raise InputError(text)


def _read_tests(base: Predictor, tests: Any) -> pd.DataFrame:
    """Return the tests' labels, inputs and results."""
    if not isinstance(tests, WallTable):
        options = WallOptions(**base.reading_options(skip_target=False))
        tests = inspect_walls(tests, options, (*base.inputs, base.target.name), if_present=("campaign",))
    for message in tests.warnings:
        warn(message)
    kept = list(dict.fromkeys([*LABELS, *base.inputs, base.target.name]))
    return tests.frame.filter(kept)


def _of_campaign(walls: pd.DataFrame, campaign: str) -> pd.DataFrame:
    named = quoted(campaign)
    if "campaign" not in walls:
        raise InputError(
            tr("The tests have no campaign column to find {campaign} in. Leave the choice out.", campaign=named)
        )
    chosen = walls[walls["campaign"].map(campaign_key) == campaign_key(str(campaign))]
    if chosen.empty:
        names = listing(map(quoted, walls["campaign"].unique()), most=30, last="or")
        raise InputError(tr("No test is of the campaign {campaign}. Choose {names}.", campaign=named, names=names))
    return chosen


def _joined(earlier: pd.DataFrame, walls: pd.DataFrame, base: Predictor) -> pd.DataFrame:
    """Return the earlier tests, and then those of the walls that are not among them."""
    is_known = same_tests(walls, earlier, base.inputs, base.target.name)
    if is_known.any():
        named = name_walls(walls, is_known)
        warn(tr("The predictor has the test of {walls} already, and counts it once.", walls=named))
    return pd.concat([earlier, walls[~is_known]], ignore_index=True)


def _without_repeats(walls: pd.DataFrame) -> pd.DataFrame:
    is_repeat = walls.duplicated().to_numpy()
    if is_repeat.any():
        named = name_walls(walls, is_repeat)
        warn(tr("The same name and values stand again for {walls}. Each test counts once.", walls=named))
    return walls[~is_repeat].reset_index(drop=True)


def _require_one_system(walls: pd.DataFrame) -> None:
    if walls["system"].nunique() > 1:
        text = tr(
            "The tests are of {systems} walls, and calibration is for one masonry. Keep the rows of one system.",
            systems=listing(walls["system"].unique()),
        )
        raise InputError(text)


def _require_one_campaign(walls: pd.DataFrame) -> None:
    if "campaign" not in walls:
        return
    sizes = walls["campaign"].value_counts(sort=False)
    if len(set(map(campaign_key, sizes.index))) <= 1:
        return
    described = [f"{quoted(name)} ({count(size, 'test')})" for name, size in sizes.items()]
    text = tr(
        "The tests are of {number} campaigns: {found}. Calibration is for one masonry. Choose yours with "
        "--campaign NAME (campaign= in Python); or, if all are of the same masonry and workmanship, give "
        "--pooled (pooled=True). For a database, run cmw-ml study.",
        number=len(sizes),
        found=listing(described, most=30),
    )
    raise SeveralCampaigns(text, tuple(sizes.index))


def _require_few_tests(walls: pd.DataFrame) -> None:
    if len(walls) > MAX_TESTS:
        text = tr(
            "There are {number:,} tests, and calibration takes up to {limit}. [[Run cmw-ml study on them|Run the"
            " study on them]].",
            number=len(walls),
            limit=MAX_TESTS,
        )
        raise InputError(text)


def _warn_of_surprises(predictor: CalibratedPredictor) -> None:
    """Warn of the tests that are far from the uncalibrated prediction."""
    table = predictor.comparison()
    target = predictor.target
    ratios = (table[target.name] / table[target.column("base")].clip(lower=predictor.floor)).to_numpy()
    is_far = (ratios > _SURPRISE) | (ratios < 1 / _SURPRISE)
    if is_far.any():
        text = tr(
            "The test differs from the uncalibrated prediction by more than a factor of {surprise:g} for "
            "{walls}. It is used; check the values and units in its row.",
            surprise=_SURPRISE,
            walls=name_walls(predictor.tests, is_far),
        )
        warn(grave(text))
