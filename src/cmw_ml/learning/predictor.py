"""The fitted predictor. Pickles name this module and class, so neither may move."""

import pickle
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError, ProvenanceWarning, warn
from cmw_ml.files import PathLike, write_bytes
from cmw_ml.formulas.definition import name_walls
from cmw_ml.language import language, tr
from cmw_ml.learning.anchored import FLOOR, Frame
from cmw_ml.learning.assessment import assessment_table, beyond
from cmw_ml.learning.description import describe
from cmw_ml.learning.folds import RANDOM
from cmw_ml.learning.intervals import TooFewWalls, interval_factors, lower_bound_factor, scaled
from cmw_ml.learning.models import ANCHORED, Recipe
from cmw_ml.learning.record import FORMAT_VERSION, Record, check_format, library_versions
from cmw_ml.learning.verdict import retell_weakness
from cmw_ml.quantities import INPUTS, UNREINFORCED, Floats, Mask
from cmw_ml.tables.headers import Field
from cmw_ml.walls.provenance import Provenance
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls

_PICKLE_PROTOCOL = 5


class Predictor:
    """Shear strength τ in MPa for walls given by column name: a DataFrame, a dict or a file.

    The walls pass through the same checks and unit conversions as `cmw_ml.read_walls`. Every method warns
    of what limits its numbers; `repr` shows the provenance, scores, ranges and library versions.
    """

    format_version = FORMAT_VERSION

    def __init__(self, record: Record, estimator: Any) -> None:
        self.record, self.estimator = record, estimator

    @property
    def model(self) -> str:
        return self.record.model

    @property
    def inputs(self) -> list[str]:
        return list(self.record.inputs)

    @property
    def scores(self) -> dict[str, dict[str, float | None]]:
        return self.record.scores

    @property
    def training_walls(self) -> pd.DataFrame:
        return pd.DataFrame(self.record.training)

    @property
    def provenance(self) -> Provenance:
        return Provenance.of(self.training_walls)

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        training = self.record.training
        return {name: (min(training[name]), max(training[name])) for name in self.record.study_inputs}

    @property
    def extra_inputs(self) -> list[str]:
        return [name for name in self.inputs if name not in INPUTS]

    @property
    def input_units(self) -> dict[str, str]:
        """The unit in which each extra input was learned, where its header stated one."""
        return self.record.input_units

    @property
    def basis(self) -> str:
        """What the numbers rest on, in a few words that follow "Predicted by"."""
        return tr("{model}, fitted on {walls}", model=self.model, walls=self.provenance.label)

    @property
    def weaknesses(self) -> list[str]:
        """Where a study's model fails to beat the mean or a formula, in the reader's language."""
        return [retell_weakness(text) for text in self.record.weaknesses] if hasattr(self, "record") else []

    def predict(self, walls: Any) -> Floats:
        """τ in MPa, one value a wall."""
        return self.assess(walls, level=None)["tau_pred"].to_numpy(copy=True)

    def predict_interval(self, walls: Any, level: float = 0.9) -> pd.DataFrame:
        """`tau_pred`, `tau_lower` and `tau_upper` in MPa. Refuses a level that the sample is too small for."""
        return self.assess(walls, level)[["tau_pred", "tau_lower", "tau_upper"]]

    def assess(self, walls: Any, level: float | None = 0.9, lower_bound: float | None = None) -> pd.DataFrame:
        """What `cmw-ml predict` prints: τ, its interval, the inputs out of range, and kN where At is known.

        `lower_bound=0.05` adds `tau_lower_bound`, which 5 % of walls fall short of. `level=None` leaves the
        interval blank.
        """
        read = self._read(walls)
        walls = read.frame
        strengths = self._strengths(walls, level, lower_bound)

        if self.provenance.caveat:
            fitted = tr("This predictor was fitted on {walls}.", walls=self.provenance.label)
            warn(f"{fitted} {self.provenance.caveat}", ProvenanceWarning)
        flags = self._flags(walls, strengths["pred"])
        for message in (*self._cautions(bounded=level is not None or lower_bound is not None), *read.warnings):
            warn(message)
        if any(np.isinf(values).any() for values in strengths.values()):
            warn(tr("The interval has no upper end: too many validation predictions were at or below zero."))
        outside = self._outside_range(walls)
        with language("en"):  # The values in a table are the same in every language.
            return assessment_table(walls, strengths, outside, flags).assign(fitted_on=self.provenance.label)

    def interval_factors(self, level: float = 0.9) -> tuple[float, float]:
        """What a prediction is multiplied by for the ends of its interval."""
        return interval_factors(np.array(self.record.log_ratios), level)

    def why_no_interval(self, level: float = 0.9) -> str | None:
        """None if it gives an interval at this level."""
        try:
            self.interval_factors(level)
        except TooFewWalls as error:
            return str(error)
        return None

    def calibrated(self, tests: Any, campaign: str | None = None, pooled: bool = False) -> "Predictor":
        """A new predictor for the masonry of these tests, from one test upward. This one is unchanged.

        It builds on Eq. 8 or on a study's anchored model. If the tests are of several campaigns, name yours in
        `campaign`, or say with `pooled=True` that all are of one masonry.
        """
        from cmw_ml.learning.calibration import calibrate

        return calibrate(self, tests, campaign, pooled)

    def reading_options(self, skip_target: bool = True) -> dict[str, Any]:
        """The `WallOptions` with which a table is read for this predictor."""
        system = UNREINFORCED if self.provenance.system == UNREINFORCED else "confined"
        fields = [Field(name, unit) for name, unit in self.input_units.items()]
        return {
            "extra_inputs": self.extra_inputs,
            "fields": fields,
            "skip_target": skip_target,
            "default_system": system,
        }

    def save(self, path: PathLike) -> None:
        write_bytes(path, pickle.dumps(self, _PICKLE_PROTOCOL))

    def _read(self, walls: Any) -> WallTable:
        if isinstance(walls, WallTable):
            return walls
        return inspect_walls(walls, WallOptions(**self.reading_options()), self.inputs)

    def _strengths(self, walls: pd.DataFrame, level: float | None, lower_bound: float | None) -> dict[str, Floats]:
        """τ by the middle of its column's name: `pred`, `lower`, `upper` and, if asked for, `lower_bound`."""
        low, high = (np.nan, np.nan) if level is None else self.interval_factors(level)
        predicted = self.estimator.predict(self._recipe.matrix(walls))
        strengths = {"pred": predicted, "lower": scaled(predicted, low), "upper": scaled(predicted, high)}
        if lower_bound is not None:
            factor = lower_bound_factor(np.array(self.record.log_ratios), lower_bound)
            strengths["lower_bound"] = scaled(predicted, factor)
        return strengths

    def _cautions(self, bounded: bool) -> list[str]:
        """What limits every number of this predictor. `bounded` says that an interval or a bound was asked for."""
        cautions = self.weaknesses
        if bounded and self.record.calibration == RANDOM:
            cautions.append(
                tr(
                    "The interval is calibrated on random folds, since campaigns could not be left out. For walls "
                    "of another campaign it is likely to be too narrow."
                )
            )
        return cautions

    def _flags(self, walls: pd.DataFrame, predicted: Floats) -> dict[str, Mask]:
        """The walls whose prediction is implausible, by the words for the `flag` column. It warns of each kind."""
        if (predicted <= 0).any():
            warn(
                tr(
                    "The prediction is at or below zero, which has no physical meaning, for {walls}. It has no "
                    "interval.",
                    walls=name_walls(walls, predicted <= 0),
                )
            )
        flags = {"at or below zero": predicted <= 0}
        if self._anchor is not None and (floored := self._anchor.floored(walls[self.inputs].to_numpy(float))).any():
            warn(
                tr(
                    "The published formula gives less than {floor:g} MPa for {walls}, so that value stands in for "
                    "it. Check those walls' inputs, and do not rely on the prediction.",
                    floor=FLOOR,
                    walls=name_walls(walls, floored),
                )
            )
            flags["the formula is near or below zero"] = floored
        return flags

    @property
    def _anchor(self) -> Frame | None:
        """How the model starts from a published formula, if it does."""
        return self.estimator.frame_ if self.model == ANCHORED else None

    def _outside_range(self, walls: pd.DataFrame) -> dict[str, Mask]:
        """The walls outside each input's range. It warns of each such input."""
        outside = beyond(walls, self.ranges)
        for name, mask in outside.items():
            low, high = self.ranges[name]
            warn(
                tr(
                    "{name} is outside the training range ({low:.4g} to {high:.4g}) for {walls}: the prediction "
                    "is an extrapolation, and its interval may not hold.",
                    name=name,
                    low=low,
                    high=high,
                    walls=name_walls(walls, mask),
                )
            )
        return outside

    @property
    def _recipe(self) -> Recipe:
        return Recipe(self.record.model, tuple(self.record.inputs), self.record.options)

    def __repr__(self) -> str:
        return describe(self.record, self.provenance, self.ranges)

    def __getstate__(self) -> dict[str, Any]:
        # As bytes, the estimator stays unopened until the versions have been compared.
        estimator = pickle.dumps(self.estimator, _PICKLE_PROTOCOL)
        return {
            "format_version": FORMAT_VERSION,
            "record": asdict(self.record),
            "scikit-learn": library_versions()["scikit-learn"],
            "estimator": estimator,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state["format_version"])
        self.record = Record(**state["record"])
        walls, installed = self.training_walls, library_versions()["scikit-learn"]
        X = self._recipe.matrix(walls)
        reason = f"was saved under scikit-learn {state['scikit-learn']}, and this is {installed}"
        if state["scikit-learn"] == installed:
            try:
                self.estimator = pickle.loads(state["estimator"])
                if np.allclose(self.estimator.predict(X), self.record.fitted, rtol=1e-9):
                    return
            except Exception:  # A pickle from other libraries can fail in any way, and the remedy is the same.
                pass
            reason = "holds a fitted model that the installed libraries do not reproduce"
        self.estimator = self._recipe.fit_walls(walls, self.record.chosen)
        change = np.abs(self.estimator.predict(X) - self.record.fitted).max()
        warn(
            f"This predictor {reason}. It was refitted from its stored walls and settings; "
            f"its predictions for those walls moved by at most {change:.2g} MPa."
        )


def load_predictor(path: PathLike) -> Predictor:
    """`pickle.load` with clear errors. A pickle can run any code, so load only files that you trust."""
    remedy = "Use a file from cmw-ml calibrate or from the models folder of a study, or make it again."
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {remedy}") from None
    if not content.startswith(pickle.PROTO) or b"cmw_ml.learning." not in content[:100]:
        raise InputError(f"{path} is not a cmw-ml predictor, or is truncated. {remedy}")
    try:
        predictor = pickle.loads(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:
        raise InputError(f"{path} is truncated or damaged ({type(error).__name__}: {error}). {remedy}") from None
    if not isinstance(predictor, Predictor):
        raise InputError(f"{path} is not a cmw-ml predictor. {remedy}")
    return predictor
