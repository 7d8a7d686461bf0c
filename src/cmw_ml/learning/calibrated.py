"""A predictor for one masonry, from a few tests of it. Pickles name this module and class, so neither may move."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from cmw_ml.errors import InputError
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.inputs import words_of
from cmw_ml.language import mark, tr
from cmw_ml.learning.anchored import Frame, Local
from cmw_ml.learning.assessment import beyond, ranges_of
from cmw_ml.learning.description import describe_ranges
from cmw_ml.learning.encoding import coded, own_estimator, own_matrix
from cmw_ml.learning.intervals import check_level, check_probability
from cmw_ml.learning.predictor import Predictor
from cmw_ml.learning.published import SOURCE, PublishedPredictor, implausible
from cmw_ml.learning.record import PLAIN_FORMAT_VERSION, check_format
from cmw_ml.learning.verdict import MIN_GROUPS
from cmw_ml.phrases import count
from cmw_ml.quantities import TARGET, Floats, Mask
from cmw_ml.walls.provenance import Provenance, identity

SAME_MASONRY = mark("Use it only for walls of the same masonry and workmanship as those tests.")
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
            return self.base.estimator
        if twice.all():
            raise InputError(
                tr("These tests are the study's whole table. Calibrate Eq. 8 with them: --model published.")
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
    def input_units(self) -> dict[str, str]:
        return self.base.input_units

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

    def _cautions(self, bounded: bool) -> list[str]:
        cautions = []
        if (floored := self._anchor.floored(self._X)).any():
            cautions.append(
                tr(
                    "The published formula is near or below zero for the tests of {walls}. They distort the "
                    "calibration of ordinary walls: check their inputs, or calibrate without them.",
                    walls=name_walls(self.tests, floored),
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
            " ".join([tr("This predictor rests on {basis}.", basis=self.basis), self.provenance.caveat]).rstrip(),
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
        return "\n".join(lines)

    def __repr__(self) -> str:
        lines = [f"cmw-ml predictor: {self.model} (format version {self.format_version})", self.summary()]
        return "\n".join([*lines, "Ranges of the walls that it has seen:", *describe_ranges(self.ranges)])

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
