"""What a predictor knows about itself: stored in built-in types that any later Python can unpickle, and in words."""

import platform
import sys
from dataclasses import dataclass, field
from importlib import metadata
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import scipy

from cmw_ml.errors import InputError
from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.learning.models.encoding import coded
from cmw_ml.learning.validation.findings import STORED_TEXT, WHERE, Finding
from cmw_ml.learning.validation.intervals import TooFewWalls, lower_bound_factor
from cmw_ml.messages.phrases import count, listing, number, quoted, span, three_digits
from cmw_ml.old_names import released_names
from cmw_ml.quantities import Floats
from cmw_ml.targets import STRENGTH, Target
from cmw_ml.version import __version__
from cmw_ml.walls.categories import category_key
from cmw_ml.walls.provenance import Provenance
from cmw_ml.walls.study_columns import StudyColumns

if TYPE_CHECKING:
    from cmw_ml.learning.models.catalogue import Recipe

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.

#: Of a study's predictor. Version 2 added categorical inputs and missing values,
#: and version 3 the columns' records and the findings.
FORMAT_VERSION = 3
#: Of Eq. 8 and of a calibration, whose base has a version of its own.
PLAIN_FORMAT_VERSION = 1
#: Of the package, for a pickle that does not say which version wrote it.
FIRST_VERSION = "0.1.0"


def check_format(version: int) -> None:
    """Refuse a pickle whose format is newer than this code."""
    if version > FORMAT_VERSION:
        raise InputError(
            f"This predictor has format version {version}, and this cmw-ml reads up to {FORMAT_VERSION}. "
            "Upgrade cmw-ml."
        )


def scikit_learn_version() -> str:
    """Return scikit-learn's version without loading it, which takes longer than the rest of a prediction."""
    if "sklearn" in sys.modules:
        return str(sys.modules["sklearn"].__version__)
    return metadata.version("scikit-learn")


def library_versions() -> dict[str, str]:
    """Return the versions of this package, of Python and of the libraries that a fit depends on."""
    return {
        "cmw-ml": __version__,
        "python": platform.python_version(),
        "scikit-learn": scikit_learn_version(),
        "numpy": np.__version__,
        "scipy": scipy.__version__,
        "pandas": pd.__version__,
    }


@dataclass(frozen=True)
class TrainingRecord:
    """The stored format. A new field needs a default, and any other change a new `FORMAT_VERSION`."""

    model: str
    inputs: list[str]  # The columns that the model takes.
    study_inputs: list[str]  # The columns whose training range is checked.
    options: dict[str, Any] = field(default_factory=dict)
    chosen: dict[str, Any] = field(default_factory=dict)  # What the inner search chose.
    training: dict[str, list[Any]] = field(default_factory=dict)
    fitted: list[float] = field(default_factory=list)  # For the training walls, to check a reloaded model against.
    calibration: str = RANDOM  # The protocol that `log_ratios` come from.
    log_ratios: list[float] = field(default_factory=list)  # ln(test / predicted) of each wall, when it was left out.
    scores: dict[str, dict[str, float | None]] = field(default_factory=dict)
    weaknesses: list[str] = field(default_factory=list)  # The `findings`, in English.
    notes: list[str] = field(default_factory=list)
    data_sha256: str = ""
    coverage: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=library_versions)
    input_units: dict[str, str] = field(default_factory=dict)  # Of the extra inputs that stated one.
    words: dict[str, list[str]] = field(default_factory=dict)  # The categories of each categorical input.
    gaps: bool = False  # Whether some training wall lacks an input.
    columns: list[dict[str, Any]] = field(default_factory=list)  # Each `StudyColumn` of the study.
    findings: list[dict[str, Any]] = field(default_factory=list)  # Each weakness, as a `Finding`.
    selection: dict[str, Any] | None = None  # How the study selected its predictor, as a `Finding`.
    anchor: str | None = None  # The name of the formula that the user chose for this model to start from.
    design_factors: dict[str, float | None] = field(default_factory=dict)  # The model's `DesignFactors`.
    stability: dict[str, Any] = field(default_factory=dict)  # Of the equation's search, on halves of the campaigns.

    @property
    def walls(self) -> pd.DataFrame:
        """The training walls."""
        return pd.DataFrame(self.training)

    @property
    def target(self) -> Target:
        """What the model learned."""
        return self.study_columns.target

    @property
    def categories(self) -> dict[str, list[str]]:
        """The categories of each categorical input that the model takes."""
        return {name: known for name, known in self.words.items() if name in self.inputs}

    @property
    def found_weaknesses(self) -> list[Finding]:
        """The model's weaknesses. A released predictor has them only as English sentences."""
        if self.findings:
            return [Finding(**stored) for stored in self.findings]
        return [Finding(STORED_TEXT, self.model, text=text) for text in self.weaknesses]

    @property
    def found_selection(self) -> Finding:
        """How the study selected this model as its predictor."""
        if self.selection:
            return Finding(**self.selection)
        return Finding(STORED_TEXT, self.model, text=self.notes[-1])

    @property
    def log_scatter(self) -> float | None:
        """The standard deviation of ln(test / predicted), or None if a prediction was at or below zero."""
        ratios = np.array(self.log_ratios)
        return float(ratios.std(ddof=1)) if np.isfinite(ratios).all() else None

    def lower_value_factor(self, share: float) -> float | None:
        """Return the factor on a prediction that this `share` of the walls fell below, or None if they are too few."""
        try:
            return lower_bound_factor(np.array(self.log_ratios), share)
        except TooFewWalls:
            return None

    def respelled(self, walls: pd.DataFrame) -> pd.DataFrame:
        """Return the walls with each category spelt as the training walls spell it."""
        for name, known in self.categories.items():
            spellings = {category_key(category): category for category in known}
            respelled = [spellings.get(category_key(category), category) for category in walls[name]]
            walls = walls.assign(**{name: respelled})
        return walls

    def matrix(self, walls: pd.DataFrame) -> Floats:
        """Return the walls' inputs as the numbers that the estimator takes."""
        return coded(walls, self.inputs, self.categories)

    def decoded(self, X: Floats) -> pd.DataFrame:
        """Return the walls that a `matrix` stands for."""
        walls = pd.DataFrame(X, columns=self.inputs)
        for name, known in self.categories.items():
            walls[name] = np.array([*known, ""])[walls[name].astype(int)]
        return walls

    def recipe(self) -> "Recipe":
        """Return the recipe from which the model can be fitted again."""
        from cmw_ml.learning.models.catalogue import Recipe  # It loads scikit-learn, which a prediction may not need.

        return Recipe(self.model, tuple(self.inputs), self.options, self.categories, self.gaps, self.target.name)

    @property
    def study_columns(self) -> StudyColumns:
        """The record of each column of the study."""
        return StudyColumns.restored(self.columns, self.input_units)


def describe(record: TrainingRecord, provenance: Provenance, ranges: dict[str, tuple[float, float]]) -> str:
    """Return all that a study's predictor knows about itself, as its `repr` shows it."""
    target = record.target
    settings = ", ".join(f"{name} = {value}" for name, value in (record.options | record.chosen).items())
    lines = [
        f"cmw-ml predictor: {record.model} (format version {FORMAT_VERSION})",
        f"Fitted on {provenance.statement}",
        *([] if target.is_strength else [f"Target: {target.label} ({target.name}), {target.in_unit}"]),
        f"Data SHA-256: {record.data_sha256}",
        f"Inputs: {', '.join(record.inputs)}",
        f"Settings: {settings or 'none'}",
    ]
    columns = record.study_columns
    used = [*record.inputs, *(columns.with_role("anchor") if record.anchor else ())]
    for name in dict.fromkeys([*columns.parts_of(used), *used]):
        if columns[name].is_defined:
            lines.append(f"Defined: {columns[name].heading} = {columns[name].expression}")
    if record.anchor:
        lines.append(f"Anchor: {record.anchor}")
    for protocol, scores in record.scores.items():
        lines.append(f"Scores {WHERE[protocol]}: {describe_scores(scores, f' {target.unit}'.rstrip())}")
    lines.append(f"Intervals: calibrated on {count(len(record.log_ratios), 'wall')}, {WHERE[record.calibration]}.")
    lines.append(coverage_sentence(record.coverage, target) if record.coverage else "Their coverage was not measured.")
    lines += [*record.weaknesses, *record.notes, "Training ranges:", *describe_ranges(ranges, record.study_columns)]
    lines += [f"  {name}: {listing(map(quoted, kinds), last='or')}" for name, kinds in record.words.items()]
    lines.append("Versions: " + ", ".join(f"{name} {version}" for name, version in record.versions.items()))
    return "\n".join(lines)


def describe_ranges(ranges: dict[str, tuple[float, float]], columns: StudyColumns) -> list[str]:
    """Return a line for each input, with its range and its unit."""
    return [f"  {name}: {span(*limits)} {columns[name].unit}".rstrip() for name, limits in ranges.items()]


def describe_scores(scores: dict[str, Any], unit: str = " MPa", middle: str = " ") -> str:
    """Return a model's scores in one line, which `middle` may break.

    Pearson's r ignores bias, so it never appears without the others.
    """
    r, r2, bias, cov = (number(scores[name], 2) for name in ("r", "r2", "bias", "cov"))
    mae, rmse = (three_digits(scores[name]) + unit for name in ("mae", "rmse"))
    return f"MAE {mae}, RMSE {rmse}, r {r},{middle}R² {r2}, bias {bias}, COV {cov}"


def coverage_sentence(coverage: dict[str, Any], target: Target = STRENGTH) -> str:
    """Return the content of intervals.json in words."""
    interval = f"{100 * coverage['level']:g} % interval"
    if coverage["coverage"] is None:
        return f"The coverage of the {interval} is not estimated. {coverage['note']}"
    unseen = "from unseen campaigns" if coverage["calibration"] == BY_CAMPAIGN else "left out at random"
    width = coverage["median_width_mpa" if target.is_strength else "median_width"]
    others = coverage.get("walls_not_judged")
    caveat = f" Another {others} could not be judged: without their fold, too few walls remain." if others else ""
    if not coverage.get("choice_repeated"):
        caveat += " The choice of model was not repeated for each fold; train.choose_again repeats it."
    return (
        f"The {interval} covered {100 * coverage['coverage']:.0f} % of {count(coverage['walls'], 'wall')} {unseen}. "
        f"Its median width is {target.amount(width, 2)}, and its upper end is "
        f"{number(coverage['median_upper_over_lower'], 1)} times its lower.{caveat}"
    )
