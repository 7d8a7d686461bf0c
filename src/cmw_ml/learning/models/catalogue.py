"""The study's models by name, and the recipe from which one is fitted."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from sklearn.dummy import DummyRegressor
from sklearn.utils.validation import has_fit_parameter

from cmw_ml.errors import InputError
from cmw_ml.formulas.published import find_formula
from cmw_ml.learning.folds import Positions, campaign_groups
from cmw_ml.learning.models import ANCHORED, BASELINE, EQUATION, estimators
from cmw_ml.learning.models.anchored import Anchored, AnchoredTrees
from cmw_ml.learning.models.encoding import Encoded, Encoding, Words, coded, own_estimator
from cmw_ml.learning.models.equation import Equation
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import PAPER_INPUTS, TARGET, Floats


@dataclass(frozen=True)
class Model:
    """A model that the study can evaluate.

    Attributes:
        estimator: It makes any scikit-learn regressor.
        inputs: The inputs that it sees; by default, all those of the study.
        slow_from: From this many walls, it takes much longer than the others, and the study says so as it starts.
        is_for_strength: Whether it rests on a published formula for τ, and is left out for another target.
    """

    estimator: Callable[[], Any]
    inputs: tuple[str, ...] | None = None
    slow_from: float = math.inf
    is_for_strength: bool = False


MODELS = {
    BASELINE: Model(DummyRegressor),
    "regression": Model(estimators.Regression),
    "regression_4": Model(estimators.Regression, PAPER_INPUTS, is_for_strength=True),
    "svm": Model(estimators.SupportVectors, slow_from=2000),
    "knn": Model(estimators.Neighbours),
    "tree": Model(estimators.Tree),
    "mlp": Model(estimators.Perceptron, slow_from=4000),
    "extra_trees": Model(estimators.ExtraTrees, slow_from=4000),
    "gaussian_process": Model(estimators.GaussianProcess, slow_from=1500),
    "calibrated_formula": Model(estimators.CalibratedFormula, is_for_strength=True),
    ANCHORED: Model(Anchored),
    "boosting": Model(estimators.Boosting),
    "anchored_trees": Model(AnchoredTrees),
    EQUATION: Model(Equation),
}
#: The models that start from the anchor of the user's choice.
ANCHORED_MODELS = (ANCHORED, "anchored_trees", EQUATION)


@dataclass(frozen=True)
class Recipe:
    """A model's name, the columns that it takes, and its estimator's parameters.

    `words` has the categories of each categorical input, and `gaps` says that some values may be missing.
    `target` is the column that it learns.
    """

    name: str
    inputs: tuple[str, ...]
    options: Mapping[str, Any] = field(default_factory=dict)
    words: Words = field(default_factory=dict)
    gaps: bool = False
    target: str = TARGET

    def observed(self, walls: pd.DataFrame) -> Floats:
        """Return the walls' values of the target."""
        return walls[self.target].to_numpy(dtype=float)

    def matrix(self, walls: pd.DataFrame) -> Floats:
        """Return the walls' inputs as numbers."""
        return coded(walls, self.inputs, self.words)

    def fit(
        self, X: Floats, y: Floats, chosen: Mapping[str, Any] | None = None, groups: Positions | None = None
    ) -> Any:
        """Return the fitted estimator. `groups` are the walls' campaigns.

        With `chosen`, the `chosen_settings` of an earlier fit, there is no inner search.
        """
        estimator = MODELS[self.name].estimator().set_params(**{**self.options, **(chosen or {})})
        encoding = Encoding(X, self.inputs, self.words) if self.gaps or self.words else None
        if "columns" in estimator.get_params():
            estimator.set_params(columns=tuple(encoding.columns) if encoding else self.inputs)
        campaigns = {"groups": groups} if has_fit_parameter(estimator, "groups") else {}
        estimator.fit(encoding(X) if encoding else X, y, **campaigns)
        return Encoded(encoding, estimator) if encoding else estimator

    def fit_walls(self, walls: pd.DataFrame, chosen: Mapping[str, Any] | None = None) -> Any:
        """Return the estimator, fitted on a wall table."""
        return self.fit(self.matrix(walls), self.observed(walls), chosen, campaign_groups(walls))

    def lacks(self, inputs: Sequence[str]) -> list[str]:
        """Return the model's inputs that are not among these."""
        return [name for name in self.inputs if name not in inputs]


def chosen_settings(estimator: Any) -> dict[str, Any]:
    """Return what a fitted estimator's inner search chose."""
    return dict(getattr(own_estimator(estimator), "best_params_", {}))


def make_recipes(
    names: Sequence[str] | None,
    inputs: Sequence[str],
    seed: int,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    words: Words | None = None,
    gaps: bool = False,
    anchor: str | None = None,
    target: str = TARGET,
) -> list[Recipe]:
    """Return the baseline's recipe, and then those of the named models, or of all.

    Args:
        names: Of the models.
        inputs: Of the study.
        seed: For every estimator that draws random numbers.
        options: Each model's parameters, by its name.
        words: As in `Recipe`.
        gaps: As in `Recipe`.
        anchor: What the `ANCHORED_MODELS` start from: a published formula's name, or an expression of the inputs.
        target: The column to learn. For any but τ, nothing starts from a published formula or has a default sign.
    """
    options = options or {}
    _check_names(names, options)
    recipes = []
    for name in dict.fromkeys([BASELINE, *(names or MODELS)]):
        if target != TARGET and MODELS[name].is_for_strength:
            continue
        estimator = MODELS[name].estimator()
        parameters = _parameters(name, estimator, seed, options.get(name, {}))
        if name in ANCHORED_MODELS and (anchor or target != TARGET):
            parameters = {"formula": anchor} | parameters
        if name == EQUATION and target != TARGET:
            parameters["default_signs"] = False
        estimator.set_params(**parameters)
        own_inputs: Any = MODELS[name].inputs or getattr(estimator, "inputs", inputs)
        categories = {each: known for each, known in (words or {}).items() if each in own_inputs}
        recipes.append(Recipe(name, tuple(own_inputs), parameters, categories, gaps, target))
    return recipes


def _check_names(names: Sequence[str] | None, options: Mapping[str, Any]) -> None:
    for name in (*(names or ()), *options):
        if name not in MODELS:
            raise InputError(f"Unknown model {name!r}. Choose from {listing(MODELS)}.")
    if names is not None and set(names) <= {BASELINE}:
        raise InputError(f"Name a model besides the mean: {listing(list(MODELS)[1:], last='or')}.")


def _parameters(name: str, estimator: Any, seed: int, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the study's parameters for an estimator, and then those that the user has `given`."""
    known = [setting for setting in estimator.get_params() if setting != "columns"]
    unknown = sorted(given.keys() - set(known))
    if unknown:
        raise InputError(
            f"models.options.{name} has no setting {listing(unknown, last='or')}. "
            f"Its settings are: {listing(known) or 'none'}."
        )
    if "formula" in given:
        find_formula(given["formula"])
    # The steps of a scikit-learn Pipeline have theirs under names such as forest__random_state.
    parameters: dict[str, Any] = {setting: seed for setting in known if setting.split("__")[-1] == "random_state"}
    if "shift_zeros" in known:
        parameters["shift_zeros"] = True
    return parameters | dict(given)
