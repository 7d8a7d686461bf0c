"""Eq. 8 as a predictor, for whoever has no test."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.files import PathLike
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.published import EQUATION_8_NAME, FORMULAS, PAPER_FORMULAS
from cmw_ml.learning.predictors.flags import Flags, beyond
from cmw_ml.learning.predictors.loading import load_predictor
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.record import (
    FIRST_VERSION,
    PLAIN_FORMAT_VERSION,
    TrainingRecord,
    check_format,
    describe_ranges,
)
from cmw_ml.learning.validation.intervals import TooFewWalls, check_level, check_probability
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import warn
from cmw_ml.messages.message import critical, grave
from cmw_ml.quantities import PAPER_INPUTS, QUANTITIES, TARGET, Floats, Mask
from cmw_ml.systems import CONFINED, INPUTS
from cmw_ml.targets import require_strength
from cmw_ml.walls.provenance import Provenance

PUBLISHED = "published"
SOURCE = tr_later("Eq. 8 of Marques & Lourenço (2010)")
NO_INTERVAL = tr_later(
    "Eq. 8 has no measured interval, since its scatter on the 105 tests is not available. The lowest and highest of "
    "the published formulas show how far they disagree, and are no interval. To get one, calibrate with a test."
)
#: What an explanation of Eq. 8 starts from, since its tests are not available. It is our assumption.
ORDINARY_WALL = {"tau_m0": 0.5, "sigma_0": 0.3, "h_over_l": 1.0, "am_over_at": 0.85}
DISAGREEMENT = 1.5  # Our judgement of how far beyond all the other formulas Eq. 8 may plausibly lie.


class _Equation8:
    """Eq. 8 as a fitted estimator, whose columns are the paper's four inputs."""

    def predict(self, X: Floats) -> Floats:
        return FORMULAS[EQUATION_8_NAME](dict(zip(PAPER_INPUTS, X.T, strict=True)))


class PublishedPredictor(Predictor):
    """Eq. 8, which needs no study. In place of an interval it adds `tau_formulas_min` and `tau_formulas_max`."""

    format_version = PLAIN_FORMAT_VERSION

    def __init__(self) -> None:
        inputs = list(PAPER_INPUTS)
        no_walls: dict[str, list[Any]] = {name: [] for name in ("specimen", *inputs, TARGET)}  # The paper prints none.
        super().__init__(TrainingRecord(PUBLISHED, inputs, inputs, training=no_walls), _Equation8())

    @property
    def provenance(self) -> Provenance:
        """The origin of the tests that the paper fitted it on."""
        label = tr("105 tested confined walls, through {source}", source=tr(SOURCE))
        return Provenance(label, "test", CONFINED, 105, 0, 0)

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The ranges of the 105 tests are not available, so these are the ones that we judge usual."""
        return {name: QUANTITIES[name].usual for name in PAPER_INPUTS}

    @property
    def typical(self) -> str:
        """What `tau_typical` is, in a few words."""
        wall = ", ".join(f"{name} = {value:g} {QUANTITIES[name].unit}".strip() for name, value in ORDINARY_WALL.items())
        return f"Eq. 8 for an ordinary wall, which is our assumption: {wall}"

    @property
    def basis(self) -> str:
        """What the numbers rest on."""
        return tr("{source}, which its authors fitted on 105 tests of confined walls", source=tr(SOURCE))

    def interval_factors(self, level: float = 0.9) -> tuple[float, float]:
        """Raise `TooFewWalls`, since Eq. 8 has no measured interval."""
        check_level(level)
        raise TooFewWalls(tr(NO_INTERVAL))

    def predict_interval(self, walls: Any, level: float = 0.9) -> pd.DataFrame:
        """Return `tau_pred`, with `tau_lower` and `tau_upper` blank and a warning that says why."""
        table = super().predict_interval(walls, level)
        warn(tr(NO_INTERVAL))
        return table

    def _estimates(self, walls: pd.DataFrame, level: float | None, lower_bound: float | None) -> dict[str, Floats]:
        blank = np.full(len(walls), np.nan)
        formulas = published_strengths(walls)
        estimates = {"pred": formulas[EQUATION_8_NAME].to_numpy(), "lower": blank, "upper": blank}
        if level is not None:
            check_level(level)
        if lower_bound is not None:
            check_probability(lower_bound)
            warn(tr(NO_INTERVAL))
            estimates["lower_bound"] = blank
        positive = formulas.where(formulas > 0)
        estimates["formulas_min"] = positive.min(axis=1).to_numpy()
        estimates["formulas_max"] = positive.max(axis=1).to_numpy()
        return estimates

    def _references(self) -> pd.DataFrame:
        return pd.DataFrame([ORDINARY_WALL])

    def _cautions(self, is_bounded: bool) -> list[str]:
        return []

    def _flag_implausible(self, walls: pd.DataFrame, predicted: Floats) -> Flags:
        return super()._flag_implausible(walls, predicted) | implausible(walls, predicted > 0, ())

    def _flag_other_systems(self, walls: pd.DataFrame) -> Flags:
        return {}  # `implausible` has flagged the walls that are not confined.

    def _flag_outside_range(self, walls: pd.DataFrame) -> Flags:
        return beyond(walls, self.ranges)  # The reader has warned of each unusual value.

    def __repr__(self) -> str:
        lines = [
            f"cmw-ml predictor: {PUBLISHED} (format version {self.format_version})",
            f"It is {self.basis}.",
            FORMULAS[EQUATION_8_NAME].expression,
            NO_INTERVAL,
            "The ranges of those tests are not available. Usual ranges, by this project's judgement:",
        ]
        return "\n".join([*lines, *describe_ranges(self.ranges, self.columns)])

    def __getstate__(self) -> dict[str, Any]:
        return {"format_version": self.format_version, "cmw-ml": self.record.versions["cmw-ml"]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state["format_version"])
        PublishedPredictor.__init__(self)
        self.record.versions["cmw-ml"] = state.get("cmw-ml", FIRST_VERSION)


def published_strengths(walls: pd.DataFrame) -> pd.DataFrame:
    """Return τ by each of the paper's formulas. It is blank for a wall that lacks the formula's inputs."""
    columns = {name: values.to_numpy(dtype=float) for name, values in walls.reindex(columns=INPUTS).items()}
    usable = [name for name in PAPER_FORMULAS if not FORMULAS[name].lacks(columns)]
    return pd.DataFrame({name: FORMULAS[name](columns) for name in usable})


def implausible(walls: pd.DataFrame, judged: Mask, systems: Collection[str]) -> Flags:
    """Flag the `judged` walls on which Eq. 8 is far from the other formulas, and walls of none of these systems."""
    others = published_strengths(walls)
    own = others.pop(EQUATION_8_NAME)
    is_near_others = own.between(others.min(axis=1) / DISAGREEMENT, others.max(axis=1) * DISAGREEMENT)
    is_apart = judged & ~is_near_others.to_numpy()
    if is_apart.any():
        text = tr(
            "Eq. 8 differs from every other published formula by more than a factor of {disagreement:g} for "
            "{walls}. Check those walls' inputs, and do not rely on Eq. 8 for them.",
            disagreement=DISAGREEMENT,
            walls=name_walls(walls, is_apart),
        )
        warn(grave(text))
    is_foreign = ~walls["system"].isin({CONFINED, *systems}).to_numpy()
    if is_foreign.any():
        text = tr("Eq. 8 is for confined masonry, and does not apply to {walls}.", walls=name_walls(walls, is_foreign))
        warn(critical(text))
    return {"far from the other formulas": is_apart, "not confined masonry": is_foreign}


def published_predictor() -> Predictor:
    """Return Eq. 8 of Marques & Lourenço (2010), which needs no study and no test.

    >>> published_predictor().predict({"tau_m0": 0.5, "sigma_0": 0.3, "h_over_l": 1, "am_over_at": 0.87}).round(3)
    array([0.408])
    """
    return PublishedPredictor()


def open_predictor(name: Predictor | PathLike | None) -> Predictor:
    """Return the predictor in a file; or Eq. 8, for None and for the word `published` where no file has that name.

    One that is open already is given back.
    """
    if isinstance(name, Predictor):
        return name
    if name is None or (name == PUBLISHED and not Path(name).is_file()):
        return published_predictor()
    return load_predictor(name)


def open_strength_predictor(name: Predictor | PathLike | None) -> Predictor:
    """Return what `open_predictor` does, and refuse a predictor of anything but the shear strength."""
    predictor = open_predictor(name)
    require_strength(predictor.target)
    return predictor
