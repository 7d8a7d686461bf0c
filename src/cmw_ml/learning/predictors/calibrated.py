"""A predictor for one masonry: Eq. 8 or a study's anchored model, corrected by a few tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from cmw_ml.errors import InputError
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.inputs import words_of
from cmw_ml.learning.models.anchor import Local
from cmw_ml.learning.models.encoding import coded, own_estimator, own_matrix
from cmw_ml.learning.predictors.flags import Flags, beyond, flag_floored, flag_non_positive
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import SOURCE, PublishedPredictor, implausible
from cmw_ml.learning.predictors.record import (
    FIRST_VERSION,
    PLAIN_FORMAT_VERSION,
    TrainingRecord,
    check_format,
    describe_ranges,
)
from cmw_ml.learning.validation.intervals import check_level, check_probability
from cmw_ml.learning.validation.verdict import MIN_GROUPS
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import grave, joined
from cmw_ml.messages.phrases import count
from cmw_ml.old_names import released_names
from cmw_ml.quantities import TARGET, Floats, Mask
from cmw_ml.systems import CONFINED
from cmw_ml.walls.provenance import Provenance, identity

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.

SAME_MASONRY = tr_later("Use it only for walls of the same masonry and workmanship as those tests.")
_FEW = 10  # With fewer tests and no database, the scatter is more assumed than measured.


class _CorrectedModel:
    """An anchored model, or Eq. 8, together with the tests that correct it.

    Args:
        model: The fitted anchored model, or None for Eq. 8.
        inputs: The names of the columns of `X`.
        X: The tests' inputs.
        y: The tests' results.
    """

    def __init__(self, model: Any, inputs: Sequence[str], X: Floats, y: Floats) -> None:
        self.model = model
        self.tests = own_matrix(model, X)
        self.results = y
        if model is None:
            self.local = Local.on_formula(inputs, self.tests, y)
        else:
            self.local = Local.on_model(own_estimator(model))

    def predict(self, X: Floats) -> Floats:
        return self.quantiles(X, [])[0]

    def quantiles(self, X: Floats, probabilities: Sequence[float]) -> Floats:
        """Return a row for the prediction, and then one for each of the probabilities."""
        with threadpool_limits(1):
            return self.local.strengths(self.tests, self.results, own_matrix(self.model, X), probabilities)

    def floored(self, X: Floats) -> Mask:
        """Return the walls for which the formula that it starts from is near or below zero."""
        return self.local.frame.floored(own_matrix(self.model, X))


class CalibratedPredictor(Predictor):
    """Predicts for the masonry of a few tests. Its interval is wider for a wall that is unlike them.

    Args:
        base: Eq. 8, or a study's anchored model.
        tests: The walls that correct it.
    """

    format_version = PLAIN_FORMAT_VERSION

    def __init__(self, base: Predictor, tests: pd.DataFrame) -> None:
        self.base = base
        self.tests = base.record.respelled(tests)
        results = tests[base.target.name].to_numpy(dtype=float)
        with threadpool_limits(1):  # On a busy machine, several threads take ten times as long over small matrices.
            self._database, model = _study_without(base, self.tests)
            estimator = _CorrectedModel(model, base.inputs, base.record.matrix(self.tests), results)
        seen = pd.concat([self._database, self.tests], ignore_index=True) if self._has_database else self.tests
        record = TrainingRecord(
            model="calibrated",
            inputs=base.inputs,
            study_inputs=base.inputs,
            training=seen.to_dict("list"),
            words=base.words,
            input_units=base.record.input_units,
            columns=base.record.columns,
        )
        super().__init__(record, estimator)

    @property
    def provenance(self) -> Provenance:
        """The origin of the study's walls or of Eq. 8, and of the tests."""
        start = Provenance.of(self._database).label if self._has_database else tr(SOURCE)
        label = tr("{base}, calibrated with {tests}", base=start, tests=self._tests_label)
        return replace(Provenance.of(self.training_walls), label=label)

    @property
    def typical(self) -> str:
        """What `tau_typical` is, in a few words."""
        return "the mean prediction for the walls that the predictor has seen"

    @property
    def basis(self) -> str:
        """What the numbers rest on: the base, and the tests."""
        return tr("{base}, calibrated with {tests}", base=self.base.basis, tests=self._tests_label)

    def interval_factors(self, level: float = 0.9) -> tuple[float, float]:
        """Return the factors for a wall with the tests' median inputs. See `predict_interval` for other walls."""
        inputs = self.tests[self.inputs]
        commonest = inputs.mode()[:1]
        median_wall = commonest.assign(**inputs.median(numeric_only=True))
        estimates = self._estimates(median_wall, level, None)
        predicted = estimates["pred"][0]
        return float(estimates["lower"][0] / predicted), float(estimates["upper"][0] / predicted)

    def comparison(self, level: float = 0.9) -> pd.DataFrame:
        """Return each test beside the prediction before (`tau_base`) and after calibration, which has seen it."""
        before = self.base._estimates(self.tests, None, None)["pred"]
        target = self.target
        table = self.tests[["specimen", target.name]].copy()
        table[target.column("base")] = before
        table["test_over_base"] = table[target.name] / np.where(before > 0, before, np.nan)
        for name, values in self._estimates(self.tests, level, None).items():
            table[target.column(name)] = values
        if not target.is_strength:
            table["unit"] = target.unit
        return table.assign(**identity(self.tests))

    def summary(self) -> str:
        """Return what it rests on, and what the tests changed."""
        rests_on = tr("This predictor rests on {basis}.", basis=self.basis)
        lines = [joined([rests_on, self.provenance.caveat]), tr(SAME_MASONRY)]

        table = self.comparison().dropna(subset="test_over_base")
        if len(table):
            text = tr(
                "On average the tests are {before:.2f} times the uncalibrated prediction, and the calibrated "
                "one is {after:.2f} times it.",
                before=table["test_over_base"].mean(),
                after=(table[self.target.column("pred")] / table[self.target.column("base")]).mean(),
            )
            lines.append(text)

        low, high = self.interval_factors()
        text = tr(
            "For a wall like the tests, the 90 % interval is {low:.2f} to {high:.2f} times the prediction.",
            low=low,
            high=high,
        )
        lines += [text, *self._cautions(is_bounded=True)]

        shared = len(self.base.training_walls) - len(self._database)
        if shared:
            walls = count(shared, "wall")
            lines.append(
                tr("The study had {walls} of these tests too. Each counts once, as a local test.", walls=walls)
            )
        return joined(lines, "\n")

    @property
    def floor(self) -> float:
        """The least value that the formula which it starts from is taken to have."""
        return self._fitted.local.frame.floor

    @property
    def _has_database(self) -> bool:
        return not self._database.empty

    @property
    def _tests_label(self) -> str:
        return Provenance.of(self.tests).label

    def _is_floored(self, walls: pd.DataFrame) -> Mask:
        return self._fitted.floored(self.record.matrix(walls))

    def _estimates(self, walls: pd.DataFrame, level: float | None, lower_bound: float | None) -> dict[str, Floats]:
        probabilities = {}
        if level is not None:
            check_level(level)
            probabilities = {"lower": (1 - level) / 2, "upper": (1 + level) / 2}
        if lower_bound is not None:
            check_probability(lower_bound)
            probabilities["lower_bound"] = lower_bound
        predicted, *quantiles = self._fitted.quantiles(self.record.matrix(walls), list(probabilities.values()))
        blank = np.full(len(walls), np.nan)
        return {"pred": predicted, "lower": blank, "upper": blank} | dict(zip(probabilities, quantiles, strict=True))

    def _cautions(self, is_bounded: bool) -> list[str]:
        cautions: list[str] = []
        is_floored = self._is_floored(self.tests)
        if is_floored.any():
            text = tr(
                "The formula that the model starts from is near or below zero for the tests of {walls}. They distort "
                "the calibration of ordinary walls: check their inputs, or calibrate without them.",
                walls=name_walls(self.tests, is_floored),
            )
            cautions.append(grave(text))
        cautions += [tr("Before calibration: {weakness}", weakness=weakness) for weakness in self.base.weaknesses]
        if self._has_database and Provenance.of(self._database).campaigns < MIN_GROUPS:
            text = tr(
                "The study has fewer than {min_groups} campaigns, so how much they differ is mostly our "
                "assumption. The tests may correct it too little, and the interval may be too narrow.",
                min_groups=MIN_GROUPS,
            )
            cautions.append(text)
        if not self._has_database and is_bounded and len(self.tests) < _FEW:
            tests = count(len(self.tests), "test")
            text = tr("With {tests}, the interval rests mostly on our assumptions of the scatter.", tests=tests)
            cautions.append(text)
        return cautions

    def _flag_implausible(self, walls: pd.DataFrame, predicted: Floats) -> Flags:
        is_floored = self._is_floored(walls)
        flags = flag_non_positive(walls, predicted) | flag_floored(walls, is_floored, self.floor, self.target.unit)
        if not self._has_database:  # Where Eq. 8 is implausible, so is a multiple of it.
            flags |= implausible(walls, ~is_floored, set(self.tests["system"]))
        return flags

    def _flag_other_systems(self, walls: pd.DataFrame) -> Flags:
        if not self._has_database:  # `implausible` has flagged the walls that are not confined.
            walls = walls.assign(system=walls["system"].where(walls["system"] == CONFINED))
        return super()._flag_other_systems(walls)

    def _flag_outside_range(self, walls: pd.DataFrame) -> Flags:
        if self._has_database:
            return super()._flag_outside_range(walls)
        # Nearly every wall is outside the range of a few tests. The interval widens for that, so there is no warning.
        return beyond(walls, self.ranges)

    def __repr__(self) -> str:
        lines = [f"cmw-ml predictor: {self.model} (format version {self.format_version})", self.summary()]
        return "\n".join([*lines, "Ranges of the walls that it has seen:", *describe_ranges(self.ranges, self.columns)])

    def __getstate__(self) -> dict[str, Any]:
        # It is solved again on loading, which takes milliseconds and depends on no library's own format.
        return {
            "format_version": self.format_version,
            "cmw-ml": self.record.versions["cmw-ml"],
            "base": self.base,
            "tests": self.tests.to_dict("list"),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state["format_version"])
        CalibratedPredictor.__init__(self, state["base"], pd.DataFrame(state["tests"]))
        self.record.versions["cmw-ml"] = state.get("cmw-ml", FIRST_VERSION)


def _study_without(base: Predictor, tests: pd.DataFrame) -> tuple[pd.DataFrame, Any]:
    """Return the study's walls and its fitted model, without these tests, which must not count twice.

    Eq. 8 has no walls, and None for its model.
    """
    database = base.training_walls
    if isinstance(base, PublishedPredictor):
        return database, None
    is_a_test = same_tests(database, tests, base.inputs, base.target.name)
    if not is_a_test.any():
        return database, base._fitted
    if is_a_test.all() and not base.target.is_strength:
        raise InputError(tr("These tests are the study's whole table. Calibrate it with other tests."))
    if is_a_test.all():
        raise InputError(
            tr("These tests are the study's whole table. Calibrate Eq. 8 with them[[: --model published]].")
        )
    others = database[~is_a_test]
    return others, base.record.recipe().fit_walls(others)


def same_tests(walls: pd.DataFrame, others: pd.DataFrame, inputs: Sequence[str], target: str = TARGET) -> Mask:
    """Return which walls equal one of the others, but for rounding, in their result and each input that they have."""
    names = [*inputs, target]
    categories = words_of(pd.concat([walls[names], others[names]]), inputs)
    first = coded(walls, names, categories)[:, None]
    second = coded(others, names, categories)[None]
    is_alike = np.isclose(first, second, rtol=1e-4, atol=1e-9) | np.isnan(first)
    return is_alike.all(axis=2).any(axis=1)
