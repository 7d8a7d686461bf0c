"""What a predictor knows about itself: stored in built-in types that any later Python can unpickle, and in words."""

import platform
import sys
from dataclasses import dataclass, field
from importlib import metadata
from typing import Any

import numpy as np
import pandas as pd
import scipy

from cmw_ml.errors import InputError
from cmw_ml.learning.folds import BY_CAMPAIGN
from cmw_ml.learning.validation.verdict import WHERE
from cmw_ml.messages.phrases import count, listing, number, quoted, span
from cmw_ml.old_names import released_names
from cmw_ml.version import __version__

__getattr__ = released_names(__name__)
from cmw_ml.walls.provenance import Provenance
from cmw_ml.walls.study_columns import StudyColumns

#: Of a study's predictor. Version 2 added categorical inputs and missing values, and version 3 the columns' records.
FORMAT_VERSION = 3
#: Of Eq. 8 and of a calibration, whose base has a version of its own.
PLAIN_FORMAT_VERSION = 1


def check_format(version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"This predictor has format version {version}, and this cmw-ml reads up to {FORMAT_VERSION}. "
            "Upgrade cmw-ml."
        )


def scikit_learn_version() -> str:
    """Without loading it, which takes longer than the rest of a prediction."""
    return str(sys.modules["sklearn"].__version__) if "sklearn" in sys.modules else metadata.version("scikit-learn")


def library_versions() -> dict[str, str]:
    versions = {"scikit-learn": scikit_learn_version()} | {each.__name__: each.__version__ for each in (np, scipy, pd)}
    return {"cmw-ml": __version__, "python": platform.python_version(), **versions}


@dataclass(frozen=True)
class TrainingRecord:
    """The stored format. A new field needs a default, and any other change a new `FORMAT_VERSION`."""

    model: str
    inputs: list[str]  # The columns that the model takes.
    study_inputs: list[str]  # The columns whose training range is checked.
    options: dict[str, Any]
    chosen: dict[str, Any]  # What the inner search chose.
    training: dict[str, list[Any]]
    fitted: list[float]  # The model's own values for the training walls, to check a reloaded one against.
    calibration: str  # The protocol that `log_ratios` come from.
    log_ratios: list[float]
    scores: dict[str, dict[str, float | None]]
    weaknesses: list[str]
    notes: list[str]
    data_sha256: str
    coverage: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=library_versions)
    input_units: dict[str, str] = field(default_factory=dict)  # Of the extra inputs that stated one.
    words: dict[str, list[str]] = field(default_factory=dict)  # Of each study input that holds words.
    gaps: bool = False  # Whether some training wall lacks an input.
    columns: list[dict[str, Any]] = field(default_factory=list)  # Each `StudyColumn` of the study.

    @property
    def study_columns(self) -> StudyColumns:
        """The record of each column of the study."""
        return StudyColumns.restored(self.columns, self.input_units)


def describe(record: TrainingRecord, provenance: Provenance, ranges: dict[str, tuple[float, float]]) -> str:
    settings = ", ".join(f"{name} = {value}" for name, value in (record.options | record.chosen).items())
    lines = [
        f"cmw-ml predictor: {record.model} (format version {FORMAT_VERSION})",
        f"Fitted on {provenance.statement}",
        f"Data SHA-256: {record.data_sha256}",
        f"Inputs: {', '.join(record.inputs)}",
        f"Settings: {settings or 'none'}",
    ]
    lines += [f"Scores {WHERE[protocol]}: {describe_scores(scores)}" for protocol, scores in record.scores.items()]
    lines.append(f"Intervals: calibrated on {count(len(record.log_ratios), 'wall')}, {WHERE[record.calibration]}.")
    lines.append(coverage_sentence(record.coverage) if record.coverage else "Their coverage was not measured.")
    lines += [*record.weaknesses, *record.notes, "Training ranges:", *describe_ranges(ranges, record.study_columns)]
    lines += [f"  {name}: {listing(map(quoted, kinds), last='or')}" for name, kinds in record.words.items()]
    lines.append("Versions: " + ", ".join(f"{name} {version}" for name, version in record.versions.items()))
    return "\n".join(lines)


def describe_ranges(ranges: dict[str, tuple[float, float]], columns: StudyColumns) -> list[str]:
    """Return a line for each input, with its range and its unit."""
    return [f"  {name}: {span(*limits)} {columns[name].unit}".rstrip() for name, limits in ranges.items()]


def describe_scores(scores: dict[str, Any], unit: str = " MPa", middle: str = " ") -> str:
    """Pearson's r ignores bias, so it never appears without the others. `middle` may break the line."""
    r, r2, bias, cov = (number(scores[name], 2) for name in ("r", "r2", "bias", "cov"))
    mae, rmse = (number(scores[name]) + unit for name in ("mae", "rmse"))
    return f"MAE {mae}, RMSE {rmse}, r {r},{middle}R² {r2}, bias {bias}, COV {cov}"


def coverage_sentence(coverage: dict[str, Any]) -> str:
    """The content of intervals.json in words."""
    interval = f"{100 * coverage['level']:g} % interval"
    if coverage["coverage"] is None:
        return f"The coverage of the {interval} is not estimated. {coverage['note']}"
    unseen = "from unseen campaigns" if coverage["calibration"] == BY_CAMPAIGN else "left out at random"
    others = coverage.get("walls_not_judged")
    caveat = f" Another {others} could not be judged: without their fold, too few walls remain." if others else ""
    if not coverage.get("choice_repeated"):
        caveat += " The choice of model was not repeated for each fold; train.choose_again repeats it."
    return (
        f"The {interval} covered {100 * coverage['coverage']:.0f} % of {count(coverage['walls'], 'wall')} {unseen}. "
        f"Its median width is {number(coverage['median_width_mpa'], 2)} MPa, and its upper end is "
        f"{number(coverage['median_upper_over_lower'], 1)} times its lower.{caveat}"
    )
