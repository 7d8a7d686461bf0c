"""A predictor for one masonry, from a few tests of it, and the checks of those tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from cmw_ml.errors import InputError
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.inputs import words_of
from cmw_ml.learning.models import ANCHORED
from cmw_ml.learning.models.anchor import FLOOR, Frame, Local
from cmw_ml.learning.models.encoding import coded, own_estimator, own_matrix
from cmw_ml.learning.predictors.predictor import Predictor, beyond, ranges_of
from cmw_ml.learning.predictors.published import PUBLISHED, SOURCE, PublishedPredictor, implausible
from cmw_ml.learning.predictors.record import PLAIN_FORMAT_VERSION, check_format, describe_ranges
from cmw_ml.learning.validation.intervals import check_level, check_probability
from cmw_ml.learning.validation.verdict import MIN_GROUPS
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import grave, joined
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.quantities import TARGET, Floats, Mask
from cmw_ml.systems import CONFINED
from cmw_ml.walls.campaigns import campaign_key
from cmw_ml.walls.provenance import Provenance, identity
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.study_columns import StudyColumns
from cmw_ml.walls.vocabulary import LABELS

SAME_MASONRY = tr_later("Use it only for walls of the same masonry and workmanship as those tests.")
_FEW = 10  # With fewer tests and no database, the scatter is more assumed than measured.


class CalibratedPredictor(Predictor):
    """`base` is Eq. 8 or a study's anchored model, and `tests` are the walls that correct it.

    Its interval is the model's own, and is wider for a wall that is unlike the tests.
    """

    format_version = PLAIN_FORMAT_VERSION

    def __init__(self, base: Predictor, tests: pd.DataFrame) -> None:
        self.base, self.tests = base, base._respelled(tests)
        self._database = base.training_walls
        with threadpool_limits(1):  # On a busy machine, several threads take ten times as long over small matrices.
            self._model = None if isinstance(base, PublishedPredictor) else self._model_without_tests()
            self._X, self._y = self._matrix(self.tests), tests[TARGET].to_numpy(dtype=float)
            if self._model is None:
                self._local = Local.on_formula(base.inputs, self._X, self._y)
            else:
                self._local = Local.on_model(own_estimator(self._model))

    def _model_without_tests(self) -> Any:
        """A test that the study has too must not count twice."""
        if not (twice := same_tests(self._database, self.tests, self.inputs)).any():
            return self.base._fitted
        if twice.all():
            raise InputError(
                tr("These tests are the study's whole table. Calibrate Eq. 8 with them[[: --model published]].")
            )
        self._database = self._database[~twice]
        return self.base._recipe.fit_walls(self._database)

    @property
    def model(self) -> str:
        return "calibrated"

    @property
    def inputs(self) -> list[str]:
        return self.base.inputs

    @property
    def scores(self) -> dict[str, dict[str, float | None]]:
        return {}

    @property
    def training_walls(self) -> pd.DataFrame:
        return pd.concat([self._database, self.tests], ignore_index=True) if self._has_database else self.tests.copy()

    @property
    def provenance(self) -> Provenance:
        start = Provenance.of(self._database).label if self._has_database else tr(SOURCE)
        return replace(
            Provenance.of(self.training_walls),
            label=tr("{base}, calibrated with {tests}", base=start, tests=self._tests_label),
        )

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        return ranges_of(self.training_walls, self.inputs)

    @property
    def words(self) -> dict[str, list[str]]:
        return self.base.words

    @property
    def typical(self) -> str:
        return "the mean prediction for the walls that the predictor has seen"

    @property
    def columns(self) -> StudyColumns:
        return self.base.columns

    @property
    def basis(self) -> str:
        return tr("{base}, calibrated with {tests}", base=self.base.basis, tests=self._tests_label)

    def interval_factors(self, level: float = 0.9) -> tuple[float, float]:
        """For a wall with the tests' median inputs. Other walls have their own: see `predict_interval`."""
        wall = self.tests[self.inputs].mode()[:1].assign(**self.tests[self.inputs].median(numeric_only=True))
        middle = self._strengths(wall, level, None)
        return float(middle["lower"][0] / middle["pred"][0]), float(middle["upper"][0] / middle["pred"][0])

    def comparison(self, level: float = 0.9) -> pd.DataFrame:
        """Each test beside the prediction before (`tau_base`) and after calibration, which has seen that test."""
        before = self.base._strengths(self.tests, None, None)["pred"]
        table = self.tests[["specimen", TARGET]].assign(tau_base=before)
        table["test_over_base"] = self._y / np.where(before > 0, before, np.nan)
        for name, values in self._strengths(self.tests, level, None).items():
            table[f"tau_{name}"] = values
        return table.assign(**identity(self.tests))

    @property
    def _has_database(self) -> bool:
        return not self._database.empty

    @property
    def _tests_label(self) -> str:
        return Provenance.of(self.tests).label

    def _matrix(self, walls: pd.DataFrame) -> Floats:
        return own_matrix(self._model, coded(walls, self.inputs, self.words))

    def _strengths(self, walls: pd.DataFrame, level: float | None, lower_bound: float | None) -> dict[str, Floats]:
        probabilities = {}
        if level is not None:
            check_level(level)
            probabilities = {"lower": (1 - level) / 2, "upper": (1 + level) / 2}
        if lower_bound is not None:
            check_probability(lower_bound)
            probabilities["lower_bound"] = lower_bound
        with threadpool_limits(1):
            predicted, *quantiles = self._local.strengths(
                self._X, self._y, self._matrix(walls), [*probabilities.values()]
            )
        blank = np.full(len(walls), np.nan)
        return {"pred": predicted, "lower": blank, "upper": blank} | dict(zip(probabilities, quantiles, strict=True))

    def _other_systems(self, walls: pd.DataFrame) -> dict[str, Mask]:
        if self._has_database:
            return super()._other_systems(walls)
        # Eq. 8 has a flag of its own for walls that are not confined.
        return super()._other_systems(walls.assign(system=walls["system"].where(walls["system"] == CONFINED)))

    def _cautions(self, bounded: bool) -> list[str]:
        cautions: list[str] = []
        if (floored := self._anchor.floored(self._X)).any():
            cautions.append(
                grave(
                    tr(
                        "The published formula is near or below zero for the tests of {walls}. They distort the "
                        "calibration of ordinary walls: check their inputs, or calibrate without them.",
                        walls=name_walls(self.tests, floored),
                    )
                )
            )
        if self._has_database:
            cautions += [tr("Before calibration: {weakness}", weakness=weakness) for weakness in self.base.weaknesses]
            if Provenance.of(self._database).campaigns < MIN_GROUPS:
                cautions.append(
                    tr(
                        "The study has fewer than {min_groups} campaigns, so how much they differ is mostly our "
                        "assumption. The tests may correct it too little, and the interval may be too narrow.",
                        min_groups=MIN_GROUPS,
                    )
                )
        elif bounded and len(self.tests) < _FEW:
            tests = count(len(self.tests), "test")
            cautions.append(
                tr("With {tests}, the interval rests mostly on our assumptions of the scatter.", tests=tests)
            )
        return cautions

    def _flags(self, walls: pd.DataFrame, predicted: Floats) -> dict[str, Mask]:
        flags = super()._flags(walls, predicted)
        if not self._has_database:  # Where Eq. 8 is implausible, so is a multiple of it.
            flags |= implausible(walls, ~self._anchor.floored(self._matrix(walls)), set(self.tests["system"]))
        return flags

    @property
    def _anchor(self) -> Frame:
        return self._local.frame

    def _outside_range(self, walls: pd.DataFrame) -> dict[str, Mask]:
        """Nearly every wall is outside the range of a few tests. The interval widens for that, so it is no warning."""
        return super()._outside_range(walls) if self._has_database else beyond(walls, self.ranges)

    def summary(self) -> str:
        """What it rests on, and what the tests changed."""
        table, (low, high) = self.comparison(), self.interval_factors()
        lines = [
            joined([tr("This predictor rests on {basis}.", basis=self.basis), self.provenance.caveat]),
            tr(SAME_MASONRY),
        ]
        if len(ratios := table["test_over_base"].dropna()):
            after = (table["tau_pred"] / table["tau_base"])[ratios.index]
            lines.append(
                tr(
                    "On average the tests are {before:.2f} times the uncalibrated prediction, and the calibrated "
                    "one is {after:.2f} times it.",
                    before=ratios.mean(),
                    after=after.mean(),
                )
            )
        lines.append(
            tr(
                "For a wall like the tests, the 90 % interval is {low:.2f} to {high:.2f} times the prediction.",
                low=low,
                high=high,
            )
        )
        lines += self._cautions(bounded=True)
        if shared := len(self.base.training_walls) - len(self._database):
            lines.append(
                tr(
                    "The study had {walls} of these tests too. Each counts once, as a local test.",
                    walls=count(shared, "wall"),
                )
            )
        return joined(lines, "\n")

    def __repr__(self) -> str:
        lines = [f"cmw-ml predictor: {self.model} (format version {self.format_version})", self.summary()]
        return "\n".join([*lines, "Ranges of the walls that it has seen:", *describe_ranges(self.ranges, self.columns)])

    def __getstate__(self) -> dict[str, Any]:
        # It is solved again on loading, which takes milliseconds and depends on no library's own format.
        return {"format_version": self.format_version, "base": self.base, "tests": self.tests.to_dict("list")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state["format_version"])
        CalibratedPredictor.__init__(self, state["base"], pd.DataFrame(state["tests"]))


def same_tests(walls: pd.DataFrame, others: pd.DataFrame, inputs: Sequence[str]) -> Mask:
    """Which of the walls equal one of the others in every input that they have and in strength, but for rounding."""
    names = [*inputs, TARGET]
    words = words_of(pd.concat([walls[names], others[names]]), inputs)
    first, second = (coded(table, names, words) for table in (walls, others))
    alike = np.isclose(first[:, None], second[None], rtol=1e-4, atol=1e-9) | np.isnan(first)[:, None]
    return alike.all(axis=2).any(axis=1)


MAX_TESTS = 300
_SURPRISE = 2.5  # A test this many times off the base is more often a slip of units than a finding.


class SeveralCampaigns(InputError):
    """The tests need a choice among `campaigns`."""

    def __init__(self, message: str, campaigns: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.campaigns = campaigns


@collect_cautions()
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
                "There are {number:,} tests, and calibration takes up to {limit}. [[Run cmw-ml study on them|Run the"
                " study on them]].",
                number=len(walls),
                limit=MAX_TESTS,
            )
        )
    predictor = CalibratedPredictor(base, walls)
    table = predictor.comparison()
    ratios = (table[TARGET] / table["tau_base"].clip(lower=FLOOR)).to_numpy()
    if (far := (ratios > _SURPRISE) | (ratios < 1 / _SURPRISE)).any():
        warn(
            grave(
                tr(
                    "The test differs from the uncalibrated prediction by more than a factor of {surprise:g} for "
                    "{walls}. It is used; check the values and units in its row.",
                    surprise=_SURPRISE,
                    walls=name_walls(walls, far),
                )
            )
        )
    return predictor


def check_base(base: Predictor) -> None:
    if base.model not in (PUBLISHED, ANCHORED) and not isinstance(base, CalibratedPredictor):
        raise InputError(
            tr(
                "This predictor is the model {model}, which cannot be calibrated. Start from models/anchored.pkl of "
                "the same study, or from Eq. 8[[ (--model published)]].",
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
