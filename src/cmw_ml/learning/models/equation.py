"""A short formula whose form and terms are chosen on the training walls. docs/equation.md gives the method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from cmw_ml.learning.models.anchor import FLOOR, formula_floor, formula_inputs, formula_values, log_shift, log_strength
from cmw_ml.learning.models.signs import expected_signs
from cmw_ml.quantities import Floats, Mask, is_constant
from cmw_ml.targets import is_formula_column

POWER = "power"
LINEAR = "linear"
ANCHORED_POWER = "anchored_power"  # The anchor times a power law.
DIGITS = 4
_INNER_FOLDS = 10
_READABLE = 2  # A factor of a power law is readable within this many powers of ten of 1.
_PLAIN_POWER = 3  # An input of a sum is left as it is within this many powers of ten of 1.
_MAY_BE_ZERO = ("sigma_0", "r", "axial_load", "column_steel_area")
_RIDGE = 1e-9  # On standardised columns. It only settles those that are constant, or that add up to 1.


@dataclass(frozen=True)
class Term:
    """One input's part. `coefficients` has a number for each of its `columns`; only a categorical input has several.

    In a power law a number enters as (max(x + shift, floor) / scale) to the power of its coefficient, and a category
    as a factor. In the linear form a coefficient multiplies (x + shift) / scale. The shift and the scale keep the
    numbers readable, as in (Year / 2000)^b.
    """

    name: str
    columns: tuple[int, ...]
    coefficients: tuple[float, ...]
    shift: float = 0.0
    floor: float = 0.0
    scale: float = 1.0


class Equation(RegressorMixin, BaseEstimator):
    """A power law a·x₁^b₁·x₂^b₂…, a sum a + b₁x₁ + b₂x₂…, or a formula times a power law.

    Inputs are added one at a time while the MAE over inner folds of whole campaigns falls. A set of terms with a
    wrong sign is passed over. The form with the lowest MAE wins. The coefficients are rounded as they are written.

    Args:
        form: `power`, `linear` or `anchored_power`. None tries each.
        terms: The inputs of the equation. None chooses them. They are kept whatever their signs.
        most_terms: The search stops at this many.
        gain: The share by which a term must lower the MAE.
        columns: The names of an array's columns. A categorical input repeats its name for each category.
        random_state: Of the inner folds.
        formula: The anchor: a published formula's name, or an expression of the inputs.
        signs: By input, 1 if the target must not fall as it rises, -1 if it must not rise, and 0 to leave it free.
        default_signs: Whether the signs that mechanics expects of a shear strength apply to the other inputs.
    """

    # For a pickle of format version 2.
    formula: str | None = None
    signs: Mapping[str, Any] | None = None
    default_signs = True
    floor_ = FLOOR
    wrong_signs_: Sequence[str] = ()
    signs_: Mapping[str, int] = MappingProxyType({})

    def __init__(
        self,
        form: str | None = None,
        terms: Sequence[str] | None = None,
        most_terms: int = 5,
        gain: float = 0.02,
        columns: Sequence[str] | None = None,
        random_state: int = 0,
        formula: str | None = None,
        signs: Mapping[str, Any] | None = None,
        default_signs: bool = True,
    ) -> None:
        self.form = form
        self.terms = terms
        self.most_terms = most_terms
        self.gain = gain
        self.columns = columns
        self.random_state = random_state
        self.formula = formula
        self.signs = signs
        self.default_signs = default_signs

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Choose the form and the terms, fit them, and return the estimator. `groups` are the walls' campaigns."""
        X, y = validate_data(self, X, y, y_numeric=True, dtype=np.float64)
        names = getattr(self, "feature_names_in_", self.columns)
        self.names_ = [f"x{at + 1}" for at in range(X.shape[1])] if names is None else list(names)
        self._check_terms()
        self.signs_ = expected_signs(self.names_, self.signs, self.default_signs)
        self.floor_ = formula_floor(self.formula, y)
        designs = [self._design(form, X, y.astype(float)) for form in self._forms()]

        if self.form and self.terms is not None:
            design = designs[0]
            terms = list(self.terms)
        else:
            left_out = _inner_folds(len(y), groups, self.random_state)
            searches = [(*self._search(_Trial(design, left_out)), design) for design in designs]
            _, terms, design = min(searches, key=lambda search: search[0])
        self.form_ = design.form
        self.constant_, self.terms_ = design.fitted(terms)
        self.wrong_signs_ = design.wrong_signs(terms, self.signs_)
        self.best_params_ = {"form": design.form, "terms": terms}
        return self

    def predict(self, X: Any) -> Floats:
        """Return the equation's value for each wall."""
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, dtype=np.float64)
        total = _total(self.form_, self.terms_, X)
        if self.form_ == LINEAR:
            return self.constant_ + total
        if self.form_ == ANCHORED_POWER:
            total = total + self._log_anchor(X)
        return self.constant_ * np.exp(total)

    def floored(self, X: Floats) -> Mask:
        """Return the walls for which the equation's anchor is below its floor, or has no value."""
        if self.form_ != ANCHORED_POWER:
            return np.zeros(len(X), dtype=bool)
        return self._log_anchor(X) <= np.log(self.floor_)

    def _check_terms(self) -> None:
        for name in self.terms or ():
            if name not in self.names_:
                raise ValueError(f"Its term {name!r} is not among the inputs.")

    def _forms(self) -> list[str]:
        forms = [POWER, LINEAR] if self.formula is None else [POWER, LINEAR, ANCHORED_POWER]
        if self.form is None:
            return forms
        if self.form == ANCHORED_POWER and self.formula is None:
            raise ValueError(f"Its form {ANCHORED_POWER} needs an anchor, in models.anchor.")
        if self.form not in forms:
            raise ValueError(f"Its form is {' or '.join(forms)}, and not {self.form!r}.")
        return [self.form]

    def _log_anchor(self, X: Floats) -> Floats:
        return np.log(np.fmax(formula_values(str(self.formula), self.names_, X), self.floor_))

    def _design(self, form: str, X: Floats, y: Floats) -> "_Design":
        inputs = {name: [at for at, other in enumerate(self.names_) if other == name] for name in self.names_}
        if form != ANCHORED_POWER:
            return _Design(form, X, y, inputs, np.zeros(len(y)))
        design = _Design(form, X, y, inputs, self._log_anchor(X))
        for name in formula_inputs(str(self.formula)):
            design.anchor_exponents[name] = self._anchor_exponent(X, name, design.shifts[name])
        return design

    def _anchor_exponent(self, X: Floats, name: str, shift: float) -> float:
        """Return the exponent with which the anchor follows one input, as the median over the walls."""
        step = 1e-6
        at = self.names_.index(name)
        moved = X.copy()
        moved[:, at] += step * (X[:, at] + shift)
        return float(np.median(self._log_anchor(moved) - self._log_anchor(X)) / step)

    def _search(self, trial: "_Trial") -> tuple[float, list[str]]:
        """Return the terms of one form, and their inner MAE."""
        if self.terms is not None:
            return trial.error(self.terms), list(self.terms)
        terms: list[str] = []
        error = trial.error(terms)
        while len(terms) < self.most_terms:
            errors = {name: trial.error([*terms, name]) for name in trial.design.candidates if name not in terms}
            best_first = sorted(errors, key=errors.__getitem__)
            gainful = [name for name in best_first if errors[name] < (1 - self.gain) * error]
            believable = (name for name in gainful if not trial.design.wrong_signs([*terms, name], self.signs_))
            best = next(believable, None)
            if best is None:
                break
            terms.append(best)
            error = errors[best]
        return error, terms

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = True
        return tags


def _rounded(value: float, digits: int = DIGITS) -> float:
    return float(f"{value:.{digits}g}")


def _inner_folds(walls: int, groups: Any, seed: int) -> Mask:
    """Return folds × walls, true where a wall is left out. With fewer than three campaigns, each wall stands alone."""
    campaigns = np.arange(walls) if groups is None else np.unique(groups, return_inverse=True)[1]
    if campaigns.max() < 2:
        campaigns = np.arange(walls)
    shuffled = np.random.default_rng(seed).permutation(campaigns.max() + 1)
    folds = shuffled[campaigns] % _INNER_FOLDS
    return np.asarray(folds == np.unique(folds)[:, None])


class _Design:
    """The least-squares problem of one form: its standardised columns, and its target.

    `inputs` has the columns of each input. `log_anchor` is zero for a form that has no anchor.
    """

    def __init__(self, form: str, X: Floats, y: Floats, inputs: dict[str, list[int]], log_anchor: Floats) -> None:
        self.form = form
        self.X = X
        self.y = y
        self.inputs = inputs
        # An anchor that is a column enters by its own form, and not as a term.
        self.candidates = [name for name in inputs if not is_formula_column(name)]
        self.log_anchor = log_anchor
        self.anchor_exponents: dict[str, float] = {}
        self.target = y if form == LINEAR else log_strength(y) - log_anchor

        values = X.copy()
        self.shifts = dict.fromkeys(inputs, 0.0)
        for name, (at, *other_categories) in inputs.items():
            if form == LINEAR or other_categories:
                continue
            # An unloaded wall must have a strength, even if every training wall is loaded.
            possible = np.append(X[:, at], 0.0) if name in _MAY_BE_ZERO else X[:, at]
            self.shifts[name] = log_shift(possible)
            values[:, at] = 0.0 if is_constant(X[:, at]) else np.log(X[:, at] + self.shifts[name])
        self.scale = np.where(is_constant(values), np.inf, values.std(axis=0))
        self.standardised = (values - values.mean(axis=0)) / self.scale

    def places(self, terms: Sequence[str]) -> list[int]:
        """Return the columns of these inputs."""
        return [at for name in terms for at in self.inputs[name]]

    def slopes(self, names: Sequence[str]) -> Floats:
        """Return the least-squares slope of every column. It is zero for those of other inputs."""
        places = self.places(names)
        solved = np.linalg.lstsq(self.standardised[:, places], self.target - self.target.mean(), rcond=1e-8)[0]
        slopes = np.zeros(self.X.shape[1])
        slopes[places] = solved / self.scale[places]
        return slopes

    def wrong_signs(self, names: Sequence[str], signs: Mapping[str, int]) -> list[str]:
        """Return those of these terms whose effect, with the anchor's share of it, goes against its sign."""
        signed = [name for name in names if name in signs]
        if not signed:
            return []
        slopes = self.slopes(names)
        effects = {name: slopes[self.inputs[name][0]] + self.anchor_exponents.get(name, 0.0) for name in signed}
        return [name for name in signed if signs[name] * effects[name] < 0]

    def fitted(self, names: Sequence[str]) -> tuple[float, list[Term]]:
        """Return the constant and the terms, rounded. The constant is fitted last, to take up the rounding."""
        slopes = self.slopes(names)
        varying = [name for name in names if np.isfinite(self.scale[self.inputs[name]]).any()]
        terms = [self._term(name, slopes[self.inputs[name]]) for name in varying]
        constant = float(np.mean(self.target - _total(self.form, terms, self.X)))
        if self.form != LINEAR:
            return _rounded(np.exp(constant)), terms
        whole_digits = int(np.ceil(np.log10(np.abs(self.y).mean())))
        return round(constant, DIGITS - whole_digits), terms

    def _term(self, name: str, slopes: Floats) -> Term:
        columns = tuple(self.inputs[name])
        if len(columns) > 1:
            commonest = self.X[:, columns].sum(axis=0).argmax()
            relative = slopes - slopes[commonest]
            coefficients = relative if self.form == LINEAR else np.exp(relative)
            return Term(name, columns, tuple(map(_rounded, coefficients)))
        values = self.X[:, columns[0]]
        slope = float(slopes[0])
        if self.form != LINEAR:
            shift = self.shifts[name]
            floor = _rounded((values.min() + shift) / 2, 1)
            return Term(name, columns, (_rounded(slope),), shift, floor, _power_scale(values + shift, slope))
        shift, scale = _linear_shift_and_scale(values, slope, float(np.abs(self.y).mean()))
        return Term(name, columns, (_rounded(slope * scale),), shift, scale=scale)


def _total(form: str, terms: Sequence[Term], X: Floats) -> Floats:
    """Return the sum of the terms' contributions."""
    return sum((_contribution(form, term, X) for term in terms), np.zeros(len(X)))


def _contribution(form: str, term: Term, X: Floats) -> Floats:
    """Return what a term adds to the target in the linear form, or to its logarithm in a power law."""
    values = X[:, term.columns]
    if form == LINEAR:
        return ((values + term.shift) / term.scale) @ term.coefficients
    if len(term.columns) > 1:
        return values @ np.log(term.coefficients)
    return term.coefficients[0] * np.log(np.maximum(values[:, 0] + term.shift, term.floor) / term.scale)


def _power_scale(values: Floats, exponent: float) -> float:
    """Return 1, or else the roundest typical value by which the input must be divided for a readable factor.

    >>> _power_scale(np.array([0.3, 0.9]), 0.5), _power_scale(np.array([1995.0, 2015.0]), -90.0)
    (1.0, 2000.0)
    """
    typical = float(np.exp(np.log(values).mean()))
    candidates = [1.0, *(_rounded(typical, digits) for digits in range(1, 10))]
    return next((each for each in candidates if abs(exponent * np.log10(typical / each)) < _READABLE), typical)


def _linear_shift_and_scale(values: Floats, slope: float, typical_target: float) -> tuple[float, float]:
    """Return what to add to an input, and to divide it by, for a readable coefficient and constant.

    >>> _linear_shift_and_scale(np.array([1995.0, 2015.0]), 0.01, 0.5)
    (-2000.0, 1.0)
    >>> _linear_shift_and_scale(np.array([2e-9, 6e-9]), 5e7, 0.5)
    (0.0, 1e-09)
    """
    centre = float(values.mean())
    candidates = [0.0, *(_rounded(centre, digits) for digits in range(1, 10))]
    origin = next((each for each in candidates if abs(slope * (centre - each)) < 10 * typical_target), centre)
    power = int(np.floor(np.log10(np.abs(values - origin).max())))
    return -origin or 0.0, float(f"1e{power}") if abs(power) > _PLAIN_POWER else 1.0


class _Trial:
    """The out-of-fold MAE of any choice of terms, from each inner fold's sums of products."""

    def __init__(self, design: _Design, left_out: Mask) -> None:
        self.design = design
        self.fold = left_out.argmax(axis=0)
        rows = np.column_stack([design.standardised, design.target])
        training = [rows[~mask] if not mask.all() else rows for mask in left_out]
        self.means = np.array([part.mean(axis=0) for part in training])
        centred = [part - mean for part, mean in zip(training, self.means, strict=True)]
        self.products = np.array([part.T @ part / len(part) for part in centred])
        self.rows = rows - self.means[self.fold]

    def error(self, terms: Sequence[str]) -> float:
        """Return the MAE over the inner folds."""
        places = self.design.places(terms)
        products = self.products[:, places]
        normal_matrix = products[:, :, places] + _RIDGE * np.eye(len(places))
        slopes = np.linalg.solve(normal_matrix, products[:, :, -1:])[..., 0]
        predicted = self.means[self.fold, -1] + (self.rows[:, places] * slopes[self.fold]).sum(axis=1)
        if self.design.form != LINEAR:
            predicted = np.exp(np.minimum(predicted + self.design.log_anchor, 50))
        return float(np.abs(predicted - self.design.y).mean())
