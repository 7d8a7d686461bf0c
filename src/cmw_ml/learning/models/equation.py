"""A short formula whose form and terms are chosen on the training walls. docs/equation.md gives the method."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from cmw_ml.learning.models.anchor import log_shift, log_strength
from cmw_ml.quantities import Floats, Mask, is_constant

POWER, LINEAR = "power", "linear"
DIGITS = 4
_INNER_FOLDS = 10
_READABLE = 2  # A factor of a power law is readable within this many powers of ten of 1.
_PLAIN_POWER = 3  # An input of a sum is left as it is within this many powers of ten of 1.
_MAY_BE_ZERO = ("sigma_0", "r", "axial_load", "column_steel_area")
_RIDGE = 1e-9  # On standardised columns. It only settles those that are constant, or that add up to 1.


@dataclass(frozen=True)
class Term:
    """One input's part: `coefficients` has a number for each of its `columns`. Only a word has several.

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
    """τ = a·x₁^b₁·x₂^b₂… or τ = a + b₁x₁ + b₂x₂…, with its coefficients rounded as they are written.

    Inputs are added one at a time, up to `most_terms`, while the MAE over inner folds of whole campaigns falls by
    the share `gain`. The `form` with the lower MAE wins. Given `form` and `terms`, there is no search.
    `columns` names the columns of an array; a name that repeats is one input, a word with a column for each kind.
    """

    def __init__(
        self,
        form: str | None = None,
        terms: Sequence[str] | None = None,
        most_terms: int = 5,
        gain: float = 0.02,
        columns: Sequence[str] | None = None,
        random_state: int = 0,
    ) -> None:
        self.form, self.terms, self.most_terms, self.gain = form, terms, most_terms, gain
        self.columns, self.random_state = columns, random_state

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=np.float64)
        names = getattr(self, "feature_names_in_", self.columns)
        names = [f"x{at + 1}" for at in range(X.shape[1])] if names is None else list(names)
        inputs = {name: [at for at, other in enumerate(names) if other == name] for name in names}
        if self.form not in (None, POWER, LINEAR):
            raise ValueError(f"Its form is {POWER} or {LINEAR}, and not {self.form!r}.")
        if unknown := [name for name in self.terms or () if name not in inputs]:
            raise ValueError(f"Its term {unknown[0]!r} is not among the inputs.")
        designs = [
            _Design(form, X, y.astype(float), inputs) for form in ([self.form] if self.form else [POWER, LINEAR])
        ]
        if self.form and self.terms is not None:
            design, terms = designs[0], list(self.terms)
        else:
            left_out = _inner_folds(len(y), groups, self.random_state)
            trials = [(*self._search(_Trial(design, left_out)), design) for design in designs]
            _, terms, design = min(trials, key=lambda trial: trial[0])
        self.form_, (self.constant_, self.terms_) = design.form, design.fitted(terms)
        self.best_params_ = {"form": design.form, "terms": terms}
        return self

    def predict(self, X: Any) -> Floats:
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, dtype=np.float64)
        parts = sum((_contribution(self.form_, term, X) for term in self.terms_), np.zeros(len(X)))
        return self.constant_ + parts if self.form_ == LINEAR else self.constant_ * np.exp(parts)

    def _search(self, trial: "_Trial") -> tuple[float, list[str]]:
        if self.terms is not None:
            return trial.error(self.terms), list(self.terms)
        terms: list[str] = []
        error = trial.error(terms)
        while len(terms) < self.most_terms and (rest := [name for name in trial.design.inputs if name not in terms]):
            errors = [trial.error([*terms, name]) for name in rest]
            if min(errors) >= (1 - self.gain) * error:
                break
            error = min(errors)
            terms.append(rest[errors.index(error)])
        return error, terms

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = True
        return tags


def _rounded(value: float, digits: int = DIGITS) -> float:
    return float(f"{value:.{digits}g}")


def _inner_folds(walls: int, groups: Any, seed: int) -> Mask:
    """Folds × walls, true where a wall is left out. With fewer than three campaigns, every wall stands alone."""
    campaigns = np.arange(walls) if groups is None else np.unique(groups, return_inverse=True)[1]
    if campaigns.max() < 2:
        campaigns = np.arange(walls)
    folds = np.random.default_rng(seed).permutation(campaigns.max() + 1)[campaigns] % _INNER_FOLDS
    return np.asarray(folds == np.unique(folds)[:, None])


class _Design:
    """The least-squares problem of one form: its standardised columns, and its target."""

    def __init__(self, form: str, X: Floats, y: Floats, inputs: dict[str, list[int]]) -> None:
        self.form, self.X, self.y = form, X, y
        self.inputs, self.target = inputs, log_strength(y) if form == POWER else y
        self.values, self.shifts = X.copy(), dict.fromkeys(inputs, 0.0)
        for name, (at, *kinds) in inputs.items():
            if form == POWER and not kinds:
                # An unloaded wall must have a strength, though every training wall be loaded.
                self.shifts[name] = log_shift(np.append(X[:, at], 0.0) if name in _MAY_BE_ZERO else X[:, at])
                self.values[:, at] = 0.0 if is_constant(X[:, at]) else np.log(X[:, at] + self.shifts[name])
        self.scale = np.where(is_constant(self.values), np.inf, self.values.std(axis=0))
        self.standardised = (self.values - self.values.mean(axis=0)) / self.scale

    def places(self, terms: Sequence[str]) -> list[int]:
        return [at for name in terms for at in self.inputs[name]]

    def fitted(self, names: Sequence[str]) -> tuple[float, list[Term]]:
        """Return the constant and the terms, rounded. The constant is fitted last, to take up the rounding."""
        places = self.places(names)
        solved = np.linalg.lstsq(self.standardised[:, places], self.target - self.target.mean(), rcond=1e-8)[0]
        slopes = np.zeros(self.X.shape[1])
        slopes[places] = solved / self.scale[places]
        varying = [name for name in names if np.isfinite(self.scale[self.inputs[name]]).any()]
        terms = [self._term(name, slopes[self.inputs[name]]) for name in varying]
        explained = sum((_contribution(self.form, term, self.X) for term in terms), np.zeros(len(self.y)))
        constant = float(np.mean(self.target - explained))
        if self.form == POWER:
            return _rounded(np.exp(constant)), terms
        return round(constant, DIGITS - int(np.ceil(np.log10(np.abs(self.y).mean())))), terms

    def _term(self, name: str, slopes: Floats) -> Term:
        columns = tuple(self.inputs[name])
        if len(columns) > 1:
            commonest = self.X[:, columns].sum(axis=0).argmax()
            relative = slopes - slopes[commonest]
            coefficients = np.exp(relative) if self.form == POWER else relative
            return Term(name, columns, tuple(map(_rounded, coefficients)))
        values = self.X[:, columns[0]]
        slope = float(slopes[0])
        if self.form == POWER:
            shift = self.shifts[name]
            floor = _rounded((values.min() + shift) / 2, 1)
            return Term(name, columns, (_rounded(slope),), shift, floor, _power_scale(values + shift, slope))
        shift, scale = _linear_shift_and_scale(values, slope, float(np.abs(self.y).mean()))
        return Term(name, columns, (_rounded(slope * scale),), shift, scale=scale)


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
        self.design, self.fold = design, left_out.argmax(axis=0)
        rows = np.column_stack([design.standardised, design.target])
        training = [rows[~mask] if not mask.all() else rows for mask in left_out]
        self.means = np.array([part.mean(axis=0) for part in training])
        centred = [part - mean for part, mean in zip(training, self.means, strict=True)]
        self.products = np.array([part.T @ part / len(part) for part in centred])
        self.rows = rows - self.means[self.fold]

    def error(self, terms: Sequence[str]) -> float:
        places = self.design.places(terms)
        products = self.products[:, places]
        slopes = np.linalg.solve(products[:, :, places] + _RIDGE * np.eye(len(places)), products[:, :, -1:])[..., 0]
        predicted = self.means[self.fold, -1] + (self.rows[:, places] * slopes[self.fold]).sum(axis=1)
        tau = np.exp(np.minimum(predicted, 50)) if self.design.form == POWER else predicted
        return float(np.abs(tau - self.design.y).mean())
