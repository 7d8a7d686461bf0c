"""The predictor of a study's model. Eq. 8 and a calibrated predictor extend it."""

import pickle
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError, ProvenanceWarning
from cmw_ml.files import PathLike, write_bytes
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.inputs import gaps_of
from cmw_ml.learning.explanation.shap_values import REFERENCES, effects_table, representatives, shap_values
from cmw_ml.learning.folds import RANDOM
from cmw_ml.learning.models.encoding import filled, own_estimator, own_matrix
from cmw_ml.learning.predictors.assessment_table import assessment_table
from cmw_ml.learning.predictors.flags import (
    Flags,
    flag_extrapolation,
    flag_floored,
    flag_new_categories,
    flag_non_positive,
    flag_other_systems,
    ranges_of,
)
from cmw_ml.learning.predictors.record import (
    FORMAT_VERSION,
    TrainingRecord,
    check_format,
    describe,
    scikit_learn_version,
)
from cmw_ml.learning.predictors.stored_estimator import PICKLE_PROTOCOL, pack, unpack
from cmw_ml.learning.validation.intervals import TooFewWalls, interval_factors, lower_bound_factor, scaled
from cmw_ml.messages.language import language, tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Message, joined
from cmw_ml.old_names import released_names
from cmw_ml.quantities import QUANTITIES, Floats
from cmw_ml.systems import CONFINED, INPUTS, SYSTEMS
from cmw_ml.tables.headers import Field
from cmw_ml.targets import TARGETS, Target
from cmw_ml.walls.provenance import Provenance
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.study_columns import StudyColumn, StudyColumns
from cmw_ml.walls.vocabulary import own_field

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.


class Predictor:
    """Predicts its `target` for walls given by column name: a DataFrame, a dict or a file.

    The target is the shear strength τ in MPa, unless the study learned another. The columns of its tables are named
    after the target, as in `tau_pred` or `ultimate_drift_pred`.

    The walls pass through the same checks and unit conversions as `cmw_ml.read_walls`. Every method warns
    of what limits its numbers; `repr` shows the provenance, scores, ranges and library versions.

    Args:
        record: What it knows about its training.
        estimator: The fitted scikit-learn estimator.
    """

    format_version = FORMAT_VERSION

    def __init__(self, record: TrainingRecord, estimator: Any) -> None:
        self.record = record
        self._fitted = estimator
        self._packed: bytes | None = None  # The full estimator, while `_fitted` is only its light form.

    @property
    def estimator(self) -> Any:
        """The fitted estimator."""
        if self._packed is not None:
            self.estimator = pickle.loads(self._packed)
        return self._fitted

    @estimator.setter
    def estimator(self, estimator: Any) -> None:
        self._fitted = estimator
        self._packed = None

    @property
    def model(self) -> str:
        """The model's name."""
        return self.record.model

    @property
    def target(self) -> Target:
        """What it predicts, with its name and its unit."""
        return self.record.target

    @property
    def inputs(self) -> list[str]:
        """The columns that the model takes."""
        return list(self.record.inputs)

    @property
    def scores(self) -> dict[str, dict[str, float | None]]:
        """The cross-validated scores, by protocol."""
        return self.record.scores

    @property
    def training_walls(self) -> pd.DataFrame:
        """The walls that it was fitted on."""
        return self.record.walls

    @property
    def provenance(self) -> Provenance:
        """The origin and the system of those walls."""
        return Provenance.of(self.training_walls)

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The lowest and highest training value of each numeric input."""
        return ranges_of(self.training_walls, self.record.study_inputs)

    @property
    def words(self) -> dict[str, list[str]]:
        """Each categorical input, with the categories that the training walls have."""
        return self.record.categories

    @property
    def extra_inputs(self) -> list[str]:
        """The inputs that are not among the paper's seven."""
        return [name for name in self.inputs if name not in INPUTS]

    @property
    def columns(self) -> StudyColumns:
        """The header, role and unit of each column that it learned from."""
        return self.record.study_columns

    @property
    def input_units(self) -> dict[str, str]:
        """The unit in which each extra input was learned, where its header stated one."""
        return self.columns.own_units(self.inputs)

    @property
    def basis(self) -> str:
        """What the numbers rest on, in a few words that follow "Predicted by"."""
        return tr("{model}, fitted on {tests}", model=self.model, tests=self.provenance.label)

    @property
    def typical(self) -> str:
        """What `tau_typical` is, in a few words."""
        return "the mean prediction for the training walls"

    @property
    def weaknesses(self) -> list[str]:
        """Where a study's model fails to beat the mean or a formula, in the reader's language."""
        return [finding.message() for finding in self.record.found_weaknesses]

    def predict(self, walls: Any) -> Floats:
        """Return the prediction for each of the `walls`: a file, a DataFrame or a dict."""
        return self.assess(walls, level=None)[self.target.column("pred")].to_numpy(copy=True)

    def predict_interval(self, walls: Any, level: float = 0.9) -> pd.DataFrame:
        """Return `tau_pred`, `tau_lower` and `tau_upper`. Refuses a level that the sample is too small for.

        Args:
            walls: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
            level: Of the interval, such as 0.9 for 90 %.
        """
        columns = [self.target.column(suffix) for suffix in ("pred", "lower", "upper")]
        return self.assess(walls, level)[columns]

    @collect_cautions()
    def assess(
        self,
        walls: Any,
        level: float | None = 0.9,
        lower_bound: float | None = None,
        *,
        explain: bool = False,
        fill_gaps: bool = False,
    ) -> pd.DataFrame:
        """Return the table of `cmw-ml predict`: the prediction, its interval and its flags. τ also comes in kN.

        Args:
            walls: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
            level: Of the interval, such as 0.9 for 90 %. None leaves it blank.
            lower_bound: 0.05 adds `tau_lower_bound`, which 5 % of walls fall short of.
            explain: Adds SHAP values: `tau_typical` and each `effect_INPUT`, which add up to `tau_pred`.
            fill_gaps: Imputes a missing input from the training walls, and flags it.
        """
        read = self._read(walls, fill_gaps)
        walls = self.record.respelled(read.frame)
        walls, imputed = self._imputed(walls)
        estimates = self._estimates(walls, level, lower_bound)

        if self.provenance.caveat:
            fitted = tr("This predictor was fitted on {tests}.", tests=self.provenance.label)
            warn(joined([fitted, self.provenance.caveat]), ProvenanceWarning)
        flags = self._flag_implausible(walls, estimates["pred"])
        flags |= flag_new_categories(walls, self.words)
        flags |= self._flag_other_systems(walls)
        flags |= imputed
        is_bounded = level is not None or lower_bound is not None
        if self.target.caveat:
            warn(tr(self.target.caveat))
        for message in (*self._cautions(is_bounded), *read.warnings):
            warn(message)
        if any(np.isinf(values).any() for values in estimates.values()):
            warn(tr("The interval has no upper end: too many validation predictions were at or below zero."))
        outside = self._flag_outside_range(walls)

        with language("en"):  # The values in a table are the same in every language.
            table = assessment_table(walls, estimates, outside, flags, self.target)
            table["fitted_on"] = self.provenance.label
        if explain:
            effects = self._effects(walls).set_axis(table.index)
            table = pd.concat([table, effects], axis=1)
        return table

    def interval_factors(self, level: float = 0.9) -> tuple[float, float]:
        """Return what a prediction is multiplied by for the ends of its interval at this `level`."""
        return interval_factors(np.array(self.record.log_ratios), level)

    def why_no_interval(self, level: float = 0.9) -> str | None:
        """Return why it gives no interval at this `level`, or None if it gives one."""
        try:
            self.interval_factors(level)
        except TooFewWalls as error:
            return Message(error)
        return None

    def calibrated(self, tests: Any, campaign: str | None = None, pooled: bool = False) -> "Predictor":
        """Return a new predictor for the masonry of these tests, from one test upward. This one is unchanged.

        It builds on Eq. 8 or on a study's anchored model.

        Args:
            tests: A wall table with each test's strength: a file, a DataFrame or a dict.
            campaign: Yours, if the tests are of several.
            pooled: Says that the tests of several campaigns are all of one masonry.
        """
        from cmw_ml.learning.predictors.calibration import calibrate  # Imported here, since it extends this class.

        return calibrate(self, tests, campaign, pooled)

    def reading_options(self, skip_target: bool = True) -> dict[str, Any]:
        """Return the `WallOptions` with which a table is read for it. With `skip_target`, no test result is read."""
        system = SYSTEMS.get(self.provenance.system)
        # A wall between columns is taken as confined, since its numbers cannot show that it is an infilled frame.
        default_system = system.name if system and not system.has_tie_columns else CONFINED
        columns = self.columns
        read = self.inputs if skip_target else [*self.inputs, self.target.name]
        needed = dict.fromkeys([*columns.parts_of(read), *read])
        own = [columns[name] for name in needed if name not in (*QUANTITIES, *self.words)]
        fields = [
            _field(column) for column in own if column.is_defined or column.name not in _read_as_ours(self.target)
        ]
        unconverted = {field.name: columns[field.name].unit for field in fields if field.any_unit}
        defined = [columns[name] for name in needed if columns[name].is_defined]
        return {
            "extra_inputs": self.extra_inputs,
            "fields": fields,
            "skip_target": skip_target,
            "default_system": default_system,
            "units": {name: unit for name, unit in unconverted.items() if unit},
            "words": list(self.words),
            "definitions": {_with_unit(column): column.expression for column in defined},
            "target": self.target,
        }

    def save(self, path: PathLike) -> None:
        """Write it to the file `path`, as a pickle."""
        write_bytes(path, pickle.dumps(self, PICKLE_PROTOCOL))

    def _read(self, walls: Any, fill_gaps: bool) -> WallTable:
        if isinstance(walls, WallTable):
            return walls
        options = WallOptions(**self.reading_options(), fill_gaps=fill_gaps)
        return inspect_walls(walls, options, self.inputs)

    def _imputed(self, walls: pd.DataFrame) -> tuple[pd.DataFrame, Flags]:
        """Return the walls with each missing number imputed, and a flag for each input that some walls lacked."""
        flags = {}
        for name, lacking in gaps_of(walls, self.inputs).items():
            is_missing = lacking.to_numpy()
            if not is_missing.any():
                continue
            named = name_walls(walls, is_missing)
            if self.training_walls.empty:
                raise InputError(
                    tr("Eq. 8 has no training walls to fill {name} from. Give it for {walls}.", name=name, walls=named)
                )
            text = tr(
                "{name} is filled from the training walls for {walls}, whose interval may not hold.",
                name=name,
                walls=named,
            )
            warn(text)
            flags[f"{name} is filled"] = is_missing
            if name not in self.words:
                walls = walls.fillna({name: self.training_walls[name].median()})
        return walls, flags

    def _effects(self, walls: pd.DataFrame) -> pd.DataFrame:
        """Return the SHAP values of the walls."""

        def predict(X: Floats) -> Floats:
            return self._estimates(self.record.decoded(X), None, None)["pred"][:, None]

        references = self.record.matrix(self._references())
        typical, effects = shap_values(predict, references, self.record.matrix(walls))
        return effects_table(self.inputs, typical[0], effects[:, :, 0], self.target.name)

    # The methods below are those that Eq. 8 and a calibrated predictor replace.

    def _estimates(self, walls: pd.DataFrame, level: float | None, lower_bound: float | None) -> dict[str, Floats]:
        """Return the predictions under the keys `pred`, `lower`, `upper` and, if asked for, `lower_bound`."""
        low, high = (np.nan, np.nan) if level is None else self.interval_factors(level)
        predicted = self._fitted.predict(self.record.matrix(walls))
        estimates = {"pred": predicted, "lower": scaled(predicted, low), "upper": scaled(predicted, high)}
        if lower_bound is not None:
            factor = lower_bound_factor(np.array(self.record.log_ratios), lower_bound)
            estimates["lower_bound"] = scaled(predicted, factor)
        return estimates

    def _references(self) -> pd.DataFrame:
        """Return the walls whose mean prediction is the typical one."""
        walls = self.training_walls
        X = filled(self.record.matrix(walls))
        chosen = representatives(walls, self.inputs, self.words, REFERENCES, self.target.name)
        return self.record.decoded(X[chosen])

    def _cautions(self, is_bounded: bool) -> list[str]:
        """Return what limits every number of this predictor. `is_bounded` says that an interval was asked for."""
        cautions = self.weaknesses
        if is_bounded and self.record.calibration == RANDOM:
            text = tr(
                "The interval is calibrated on random folds, since campaigns could not be left out. For walls "
                "of another campaign it is likely to be too narrow."
            )
            cautions.append(text)
        return cautions

    def _flag_implausible(self, walls: pd.DataFrame, predicted: Floats) -> Flags:
        flags = flag_non_positive(walls, predicted)
        model = own_estimator(self._fitted)
        if hasattr(model, "floored"):  # It starts from a formula.
            X = own_matrix(self._fitted, self.record.matrix(walls))
            flags |= flag_floored(walls, model.floored(X), model.floor_, self.target.unit)
        return flags

    def _flag_other_systems(self, walls: pd.DataFrame) -> Flags:
        return flag_other_systems(walls, self.provenance.systems)

    def _flag_outside_range(self, walls: pd.DataFrame) -> Flags:
        units = {name: self.columns[name].unit for name in self.ranges}
        return flag_extrapolation(walls, self.ranges, units)

    def __repr__(self) -> str:
        return describe(self.record, self.provenance, self.ranges)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "record": asdict(self.record),
            "scikit-learn": scikit_learn_version(),
            "estimator": pack(self.estimator),  # As bytes, it stays unopened until the versions have been compared.
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state["format_version"])
        self.record = TrainingRecord(**state["record"])
        self._fitted, self._packed = unpack(state["estimator"], state["scikit-learn"], self.record)


def _field(column: StudyColumn) -> Field:
    """Return the field of a column of the user's own. A new table may also give a defined one, under its very name."""
    field = own_field(column.name, column.unit)
    return replace(field, exact=True) if column.is_defined else field


def _read_as_ours(target: Target) -> list[str]:
    """Return the target's name in a list, if the reader knows it. Any other target is a column of the user's own."""
    return [target.name] if target.name in TARGETS else []


def _with_unit(column: StudyColumn) -> str:
    return f"{column.name} [{column.unit}]" if column.unit else column.name
