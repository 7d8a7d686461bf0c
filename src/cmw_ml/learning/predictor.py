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
from cmw_ml.learning.description import describe
from cmw_ml.learning.folds import RANDOM
from cmw_ml.learning.intervals import interval_factors, lower_bound_factor, scaled
from cmw_ml.learning.models import Recipe
from cmw_ml.learning.record import FORMAT_VERSION, Record, library_versions
from cmw_ml.quantities import INPUTS, TARGET, Floats
from cmw_ml.walls.provenance import Provenance, identity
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
        return [name for name in self.record.inputs if name not in INPUTS]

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
        ends = (np.nan, np.nan) if level is None else self.interval_factors(level)
        factors = dict(zip(("lower", "upper"), ends, strict=True))
        if lower_bound is not None:
            factors["lower_bound"] = lower_bound_factor(np.array(self.record.log_ratios), lower_bound)
        read = walls
        if not isinstance(read, WallTable):
            read = inspect_walls(walls, WallOptions(extra_inputs=self.extra_inputs, skip_target=True), self.inputs)
        walls, provenance = read.frame, self.provenance
        if provenance.caveat:
            warn(f"This predictor was fitted on {provenance.label}. {provenance.caveat}", ProvenanceWarning)
        for message in (*self.record.weaknesses, *read.warnings):
            warn(message)
        predicted = self.estimator.predict(self._recipe.matrix(walls))
        self._warn_of_bounds(walls, predicted, np.array(list(factors.values())))

        strengths = {"pred": predicted} | {name: scaled(predicted, factor) for name, factor in factors.items()}
        table = walls[["specimen"]].assign(**{f"tau_{name}": values for name, values in strengths.items()})
        table["outside_range"] = self._outside_range(walls)
        if "a_t" in walls:
            for name, values in strengths.items():
                table[f"shear_{name}_kN"] = values * walls["a_t"].to_numpy() / 1000
        table["flag"] = np.where(predicted <= 0, "at or below zero", "")
        labels = {name: column.to_numpy() for name, column in identity(walls).items()}
        return table.assign(**labels, fitted_on=provenance.label)

    def interval_factors(self, level: float = 0.9) -> tuple[float, float]:
        """What a prediction is multiplied by for the ends of its interval."""
        return interval_factors(np.array(self.record.log_ratios), level)

    def save(self, path: PathLike) -> None:
        write_bytes(path, pickle.dumps(self, _PICKLE_PROTOCOL))

    def _warn_of_bounds(self, walls: pd.DataFrame, predicted: Floats, factors: Floats) -> None:
        if (predicted <= 0).any():
            warn(
                "The prediction is at or below zero, which has no physical meaning, for "
                f"{name_walls(walls, predicted <= 0)}. It has no interval."
            )
        if np.isinf(factors).any():
            warn("The interval has no upper end: too many validation predictions were at or below zero.")
        if self.record.calibration == RANDOM and not np.isnan(factors).all():
            warn(
                "The interval is calibrated on random folds, since campaigns could not be left out. "
                "For walls of another campaign it is likely to be too narrow."
            )

    def _outside_range(self, walls: pd.DataFrame) -> np.ndarray:
        names = np.full(len(walls), "", dtype=object)
        for name, (low, high) in self.ranges.items():
            slack = 1e-9 * max(abs(low), abs(high))
            if (
                name in walls
                and (mask := ((walls[name] < low - slack) | (walls[name] > high + slack)).to_numpy()).any()
            ):
                names[mask] = [f"{earlier} {name}".lstrip() for earlier in names[mask]]
                warn(
                    f"{name} is outside the training range ({low:.4g} to {high:.4g}) for {name_walls(walls, mask)}: "
                    "the prediction is an extrapolation, and its interval may not hold."
                )
        return names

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
        if state["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"This predictor has format version {state['format_version']}, and this cmw-ml reads up to "
                f"{FORMAT_VERSION}. Upgrade cmw-ml."
            )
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
        self.estimator = self._recipe.fit(X, walls[TARGET].to_numpy(), self.record.chosen)
        change = np.abs(self.estimator.predict(X) - self.record.fitted).max()
        warn(
            f"This predictor {reason}. It was refitted from its stored walls and settings; "
            f"its predictions for those walls moved by at most {change:.2g} MPa."
        )


def load_predictor(path: PathLike) -> Predictor:
    """`pickle.load` with clear errors. A pickle can run any code, so load only files that you trust."""
    remedy = "Use a file from the models folder of a study, or run the study again."
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {remedy}") from None
    if not content.startswith(pickle.PROTO) or b"cmw_ml.learning.predictor" not in content[:100]:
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
