"""The fitted predictor, and the table that it gives for some walls."""

import io
import pickle
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError, ProvenanceWarning
from cmw_ml.files import PathLike, write_bytes
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.inputs import gaps_of
from cmw_ml.learning.explanation.shap_values import REFERENCES, effects_table, representatives, shap_values
from cmw_ml.learning.folds import RANDOM
from cmw_ml.learning.models.anchor import FLOOR, FittedAnchored, Frame
from cmw_ml.learning.models.encoding import coded, filled, own_estimator, own_matrix
from cmw_ml.learning.predictors.record import (
    FORMAT_VERSION,
    TrainingRecord,
    check_format,
    describe,
    scikit_learn_version,
)
from cmw_ml.learning.validation.intervals import TooFewWalls, interval_factors, lower_bound_factor, scaled
from cmw_ml.learning.validation.verdict import retell_weakness
from cmw_ml.messages.language import language, tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Message, critical, grave, joined
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import QUANTITIES, Floats, Mask
from cmw_ml.systems import CONFINED, INPUTS, SYSTEMS
from cmw_ml.walls.categories import category_key
from cmw_ml.walls.provenance import Provenance, identity
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.study_columns import StudyColumns
from cmw_ml.walls.vocabulary import own_field

if TYPE_CHECKING:
    from cmw_ml.learning.models.catalogue import Recipe

_PICKLE_PROTOCOL = 5


class Predictor:
    """Shear strength τ in MPa for walls given by column name: a DataFrame, a dict or a file.

    The walls pass through the same checks and unit conversions as `cmw_ml.read_walls`. Every method warns
    of what limits its numbers; `repr` shows the provenance, scores, ranges and library versions.

    Args:
        record: What it knows about its training.
        estimator: The fitted scikit-learn estimator.
    """

    format_version = FORMAT_VERSION
    _fitted: Any = None  # What predicts: the estimator, or its light form while it is `_unopened`.
    _unopened: bytes | None = None
    _calibrate: ClassVar[Callable[..., "Predictor"]]  # The package sets it.

    def __init__(self, record: TrainingRecord, estimator: Any) -> None:
        self.record, self.estimator = record, estimator

    @property
    def estimator(self) -> Any:
        """The fitted scikit-learn estimator."""
        if self._unopened is not None:
            self.estimator = pickle.loads(self._unopened)
        return self._fitted

    @estimator.setter
    def estimator(self, estimator: Any) -> None:
        self._fitted, self._unopened = estimator, None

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
        return ranges_of(self.training_walls, self.record.study_inputs)

    @property
    def words(self) -> dict[str, list[str]]:
        """Each input that holds words, with those that the training walls have."""
        return {name: kinds for name, kinds in self.record.words.items() if name in self.inputs}

    @property
    def extra_inputs(self) -> list[str]:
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
        return [retell_weakness(text) for text in self.record.weaknesses] if hasattr(self, "record") else []

    def predict(self, walls: Any) -> Floats:
        """τ in MPa for each of the `walls`: a file, a DataFrame or a dict."""
        return self.assess(walls, level=None)["tau_pred"].to_numpy(copy=True)

    def predict_interval(self, walls: Any, level: float = 0.9) -> pd.DataFrame:
        """`tau_pred`, `tau_lower` and `tau_upper` in MPa. Refuses a level that the sample is too small for.

        Args:
            walls: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
            level: Of the interval, such as 0.9 for 90 %.
        """
        return self.assess(walls, level)[["tau_pred", "tau_lower", "tau_upper"]]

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
        """What `cmw-ml predict` prints: τ in MPa, its interval, the inputs out of range, and kN where At is known.

        Args:
            walls: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
            level: Of the interval, such as 0.9 for 90 %. None leaves it blank.
            lower_bound: 0.05 adds `tau_lower_bound`, which 5 % of walls fall short of.
            explain: Adds SHAP values in MPa: `tau_typical` and each `effect_INPUT`, which add up to `tau_pred`.
            fill_gaps: Fills a blank input from the training walls, and flags it.
        """
        read = self._read(walls, fill_gaps)
        walls, gaps = self._completed(read.frame)
        strengths = self._strengths(walls, level, lower_bound)

        if self.provenance.caveat:
            fitted = tr("This predictor was fitted on {tests}.", tests=self.provenance.label)
            warn(joined([fitted, self.provenance.caveat]), ProvenanceWarning)
        flags = self._flags(walls, strengths["pred"]) | self._new_categories(walls) | self._other_systems(walls) | gaps
        for message in (*self._cautions(bounded=level is not None or lower_bound is not None), *read.warnings):
            warn(message)
        if any(np.isinf(values).any() for values in strengths.values()):
            warn(tr("The interval has no upper end: too many validation predictions were at or below zero."))
        outside = self._outside_range(walls)
        with language("en"):  # The values in a table are the same in every language.
            table = assessment_table(walls, strengths, outside, flags).assign(fitted_on=self.provenance.label)
        return pd.concat([table, self._effects(walls).set_axis(table.index)], axis=1) if explain else table

    def interval_factors(self, level: float = 0.9) -> tuple[float, float]:
        """What a prediction is multiplied by for the ends of its interval at this `level`."""
        return interval_factors(np.array(self.record.log_ratios), level)

    def why_no_interval(self, level: float = 0.9) -> str | None:
        """None if it gives an interval at this `level`."""
        try:
            self.interval_factors(level)
        except TooFewWalls as error:
            return Message(error)
        return None

    def calibrated(self, tests: Any, campaign: str | None = None, pooled: bool = False) -> "Predictor":
        """A new predictor for the masonry of these tests, from one test upward. This one is unchanged.

        It builds on Eq. 8 or on a study's anchored model.

        Args:
            tests: A wall table with each test's strength: a file, a DataFrame or a dict.
            campaign: Yours, if the tests are of several.
            pooled: Says that the tests of several campaigns are all of one masonry.
        """
        return self._calibrate(tests, campaign, pooled)

    def reading_options(self, skip_target: bool = True) -> dict[str, Any]:
        """The `WallOptions` with which a table is read for it. With `skip_target`, no tested strength is read."""
        system = SYSTEMS.get(self.provenance.system)
        # A wall between columns is taken as confined, since its numbers cannot show that it is an infilled frame.
        default_system = system.name if system and not system.has_tie_columns else CONFINED
        numbers = [name for name in self.inputs if name not in QUANTITIES and name not in self.words]
        fields = [own_field(name, self.columns[name].unit) for name in numbers]
        unconverted = {field.name: self.input_units.get(field.name) for field in fields if field.any_unit}
        return {
            "extra_inputs": self.extra_inputs,
            "fields": fields,
            "skip_target": skip_target,
            "default_system": default_system,
            "units": {name: unit for name, unit in unconverted.items() if unit},
            "words": list(self.words),
        }

    def save(self, path: PathLike) -> None:
        """Write it to the file `path`, as a pickle."""
        write_bytes(path, pickle.dumps(self, _PICKLE_PROTOCOL))

    def _read(self, walls: Any, fill_gaps: bool) -> WallTable:
        if isinstance(walls, WallTable):
            return walls
        return inspect_walls(walls, WallOptions(**self.reading_options(), fill_gaps=fill_gaps), self.inputs)

    def _respelled(self, walls: pd.DataFrame) -> pd.DataFrame:
        """With each word as the training walls spell it."""
        for name, kinds in self.words.items():
            known = {category_key(kind): kind for kind in kinds}
            walls = walls.assign(**{name: [known.get(category_key(word), word) for word in walls[name]]})
        return walls

    def _completed(self, walls: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Mask]]:
        """The walls with a value for every number, and a flag for each input that some lacked. It warns of each."""
        walls, flags = self._respelled(walls), {}
        for name, lacking in gaps_of(walls, self.inputs).items():
            if not lacking.any():
                continue
            named = name_walls(walls, blank := lacking.to_numpy())
            if self.training_walls.empty:
                raise InputError(
                    tr("Eq. 8 has no training walls to fill {name} from. Give it for {walls}.", name=name, walls=named)
                )
            warn(
                tr(
                    "{name} is filled from the training walls for {walls}, whose interval may not hold.",
                    name=name,
                    walls=named,
                )
            )
            flags[f"{name} is filled"] = blank
            if name not in self.words:
                walls = walls.fillna({name: self.training_walls[name].median()})
        return walls, flags

    def _new_categories(self, walls: pd.DataFrame) -> dict[str, Mask]:
        """Flag, and warn of, the walls of a category that no training wall has."""
        flags = {}
        for name, kinds in self.words.items():
            if (new := ~walls[name].isin([*kinds, ""]).to_numpy()).any():
                warn(
                    tr(
                        "No training wall has the {name} of {walls}: {words}. The prediction is for an average of "
                        "{kinds}, and its interval may not hold.",
                        name=name,
                        walls=name_walls(walls, new),
                        words=listing(map(quoted, walls[name][new].unique()), most=8),
                        kinds=listing(map(quoted, kinds), most=12),
                    )
                )
                flags[f"{name} is a new word"] = new
        return flags

    def _other_systems(self, walls: pd.DataFrame) -> dict[str, Mask]:
        """Flag, and warn of, the walls of a system that no training wall has."""
        if self.training_walls.empty or "system" not in walls:  # Eq. 8 has a flag of its own.
            return {}
        trained = self.provenance.systems
        materials = {SYSTEMS[name].is_masonry for name in trained}
        others = [system for name, system in SYSTEMS.items() if name not in trained]
        of_other_system = walls["system"].isin([system.name for system in others]).to_numpy()
        of_other_material = walls["system"].isin([each.name for each in others if each.is_masonry not in materials])
        of_other_material = of_other_material.to_numpy()
        if of_other_system.any():
            text = tr(
                "This predictor has seen no wall of the system {choices}. Do not use its prediction or its interval "
                "for {walls}.[[ If those walls are of another system, state it in a system column or with --system.]]",
                choices=listing(walls["system"][of_other_system].unique(), last="or"),
                walls=name_walls(walls, of_other_system),
            )
            warn(critical(text))
        return {"another material": of_other_material, "another system": of_other_system & ~of_other_material}

    def _references(self) -> pd.DataFrame:
        """The walls whose mean prediction is the typical one."""
        walls = self.training_walls
        X = filled(coded(walls, self.inputs, self.words))
        return self._decoded(X[representatives(walls, self.inputs, self.words, REFERENCES)])

    def _decoded(self, X: Floats) -> pd.DataFrame:
        walls = pd.DataFrame(X, columns=self.inputs)
        return walls.assign(**{n: np.array([*kinds, ""])[walls[n].astype(int)] for n, kinds in self.words.items()})

    def _effects(self, walls: pd.DataFrame) -> pd.DataFrame:
        def predict(X: Floats) -> Floats:
            return self._strengths(self._decoded(X), None, None)["pred"][:, None]

        references, X = (coded(table, self.inputs, self.words) for table in (self._references(), walls))
        typical, effects = shap_values(predict, references, X)
        return effects_table(self.inputs, typical[0], effects[:, :, 0])

    def _strengths(self, walls: pd.DataFrame, level: float | None, lower_bound: float | None) -> dict[str, Floats]:
        """τ by the middle of its column's name: `pred`, `lower`, `upper` and, if asked for, `lower_bound`."""
        low, high = (np.nan, np.nan) if level is None else self.interval_factors(level)
        predicted = self._fitted.predict(self._coded(walls))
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
                grave(
                    tr(
                        "The prediction is at or below zero, which has no physical meaning, for {walls}. It has no "
                        "interval.",
                        walls=name_walls(walls, predicted <= 0),
                    )
                )
            )
        flags = {"at or below zero": predicted <= 0}
        if self._anchor is not None and (floored := self._anchor.floored(self._matrix(walls))).any():
            warn(
                grave(
                    tr(
                        "The published formula gives less than {floor:g} MPa for {walls}, so that value stands in for "
                        "it. Check those walls' inputs, and do not rely on the prediction.",
                        floor=FLOOR,
                        walls=name_walls(walls, floored),
                    )
                )
            )
            flags["the formula is near or below zero"] = floored
        return flags

    @property
    def _anchor(self) -> Frame | None:
        """How the model starts from a published formula, if it does."""
        return model.frame_ if isinstance(model := own_estimator(self._fitted), FittedAnchored) else None

    def _matrix(self, walls: pd.DataFrame) -> Floats:
        """The walls as the anchored model takes them."""
        return own_matrix(self._fitted, self._coded(walls))

    def _coded(self, walls: pd.DataFrame) -> Floats:
        return coded(walls, self.inputs, self.words)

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
    def _recipe(self) -> "Recipe":
        from cmw_ml.learning.models.catalogue import Recipe

        return Recipe(self.record.model, tuple(self.record.inputs), self.record.options, self.words, self.record.gaps)

    def __repr__(self) -> str:
        return describe(self.record, self.provenance, self.ranges)

    def __getstate__(self) -> dict[str, Any]:
        # As bytes, the estimator stays unopened until the versions have been compared.
        estimator = _same_bytes(self.estimator)
        return {
            "format_version": FORMAT_VERSION,
            "record": asdict(self.record),
            "scikit-learn": scikit_learn_version(),
            "estimator": estimator,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state["format_version"])
        self.record = TrainingRecord(**state["record"])
        walls, installed = self.training_walls, scikit_learn_version()
        X = self._coded(walls)
        reason = f"was saved under scikit-learn {state['scikit-learn']}, and this is {installed}"
        if state["scikit-learn"] == installed:
            try:
                self._fitted, self._unopened = (
                    _LightUnpickler(io.BytesIO(state["estimator"])).load(),
                    state["estimator"],
                )
                if np.allclose(self._fitted.predict(X), self.record.fitted, rtol=1e-9):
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


class _LightUnpickler(pickle.Unpickler):
    """Opens an anchored model without scikit-learn, which takes twice as long to load as pandas."""

    def find_class(self, module: str, name: str) -> Any:
        if module.startswith("cmw_ml.") and name in ("Anchored", "Frame"):
            return FittedAnchored if name == "Anchored" else Frame
        return super().find_class(module, name)


def _same_bytes(estimator: Any) -> bytes:
    """A pickle with no references between its parts. They depend on which equal strings a process happens to share."""
    pickler = pickle.Pickler(stream := io.BytesIO(), _PICKLE_PROTOCOL)
    pickler.fast = True
    pickler.dump(estimator)
    return stream.getvalue()


def load_predictor(path: PathLike) -> Predictor:
    """The predictor in the file `path`. A pickle can run any code, so load only files that you trust."""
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
        raise InputError(Message(error).after(path)) from None
    except Exception as error:
        raise InputError(f"{path} is truncated or damaged ({type(error).__name__}: {error}). {remedy}") from None
    if not isinstance(predictor, Predictor):
        raise InputError(f"{path} is not a cmw-ml predictor. {remedy}")
    return predictor


def ranges_of(walls: pd.DataFrame, inputs: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Of each input that is a number."""
    numbers = walls[list(inputs)].select_dtypes("number")
    return {str(name): (float(values.min()), float(values.max())) for name, values in numbers.items()}


def beyond(walls: pd.DataFrame, ranges: Mapping[str, tuple[float, float]]) -> dict[str, Mask]:
    """For each input that some wall has outside its range, those walls."""
    outside = {}
    for name, (low, high) in ranges.items():
        if name in walls:
            values, slack = walls[name].to_numpy(), 1e-9 * max(abs(low), abs(high))
            outside[name] = (values < low - slack) | (values > high + slack)
    return {name: mask for name, mask in outside.items() if mask.any()}


def assessment_table(
    walls: pd.DataFrame, strengths: Mapping[str, Floats], outside: Mapping[str, Mask], flags: Mapping[str, Mask]
) -> pd.DataFrame:
    table = walls[["specimen"]].copy()
    for name, values in strengths.items():
        table[f"tau_{name}"] = values
    table["outside_range"] = _words(outside, len(walls), " ")
    if "a_t" in walls:
        for name, values in strengths.items():
            table[f"shear_{name}_kN"] = values * walls["a_t"].to_numpy() / 1000
    table["flag"] = _words(flags, len(walls), "; ")
    for name, column in identity(walls).items():
        table[name] = column.to_numpy()
    return table


def _words(masks: Mapping[str, Mask], walls: int, separator: str) -> np.ndarray:
    """For each wall, the names of the masks that hold it."""
    words = np.full(walls, "", dtype=object)
    for name, mask in masks.items():
        words[mask] = [f"{earlier}{separator}{name}" if earlier else name for earlier in words[mask]]
    return words
