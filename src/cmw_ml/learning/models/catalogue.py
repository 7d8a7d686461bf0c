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
    """

    estimator: Callable[[], Any]
    inputs: tuple[str, ...] | None = None
    slow_from: float = math.inf


MODELS = {
    BASELINE: Model(DummyRegressor),
    "regression": Model(estimators.Regression),
    "regression_4": Model(estimators.Regression, PAPER_INPUTS),
    "svm": Model(estimators.SupportVectors, slow_from=2000),
    "knn": Model(estimators.Neighbours),
    "tree": Model(estimators.Tree),
    "mlp": Model(estimators.Perceptron, slow_from=4000),
    "extra_trees": Model(estimators.ExtraTrees, slow_from=4000),
    "gaussian_process": Model(estimators.GaussianProcess, slow_from=1500),
    "calibrated_formula": Model(estimators.CalibratedFormula),
    ANCHORED: Model(Anchored),
    "boosting": Model(estimators.Boosting),
    "anchored_trees": Model(AnchoredTrees),
    EQUATION: Model(Equation),
}


@dataclass(frozen=True)
class Recipe:
    """A model's name, the columns that it takes, and its estimator's parameters.

    `words` has the words of each input that is no number, and `gaps` says that a wall may lack a number.
    """

    name: str
    inputs: tuple[str, ...]
    options: Mapping[str, Any] = field(default_factory=dict)
    words: Words = field(default_factory=dict)
    gaps: bool = False

    def matrix(self, walls: pd.DataFrame) -> Floats:
        return coded(walls, self.inputs, self.words)

    def fit(
        self, X: Floats, y: Floats, chosen: Mapping[str, Any] | None = None, groups: Positions | None = None
    ) -> Any:
        """With `chosen`, the `chosen_settings` of an earlier fit, there is no search. `groups` are the campaigns."""
        estimator = MODELS[self.name].estimator().set_params(**{**self.options, **(chosen or {})})
        encoding = Encoding(X, self.inputs, self.words) if self.gaps or self.words else None
        if "columns" in estimator.get_params():
            estimator.set_params(columns=tuple(encoding.columns) if encoding else self.inputs)
        campaigns = {"groups": groups} if has_fit_parameter(estimator, "groups") else {}
        estimator.fit(encoding(X) if encoding else X, y, **campaigns)
        return Encoded(encoding, estimator) if encoding else estimator

    def fit_walls(self, walls: pd.DataFrame, chosen: Mapping[str, Any] | None = None) -> Any:
        return self.fit(self.matrix(walls), walls[TARGET].to_numpy(dtype=float), chosen, campaign_groups(walls))

    def lacks(self, inputs: Sequence[str]) -> list[str]:
        return [name for name in self.inputs if name not in inputs]


def chosen_settings(estimator: Any) -> dict[str, Any]:
    return dict(getattr(own_estimator(estimator), "best_params_", {}))


def make_recipes(
    names: Sequence[str] | None,
    inputs: Sequence[str],
    seed: int,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    words: Words | None = None,
    gaps: bool = False,
) -> list[Recipe]:
    """The named models, or all of them, after the baseline. `words` and `gaps` are as in `Recipe`."""
    options = options or {}
    for name in (*(names or ()), *options):
        if name not in MODELS:
            raise InputError(f"Unknown model {name!r}. Choose from {listing(MODELS)}.")
    if names is not None and set(names) <= {BASELINE}:
        raise InputError(f"Name a model besides the mean: {listing(list(MODELS)[1:], last='or')}.")
    recipes = []
    for name in dict.fromkeys([BASELINE, *(names or MODELS)]):
        estimator = MODELS[name].estimator()
        known = [setting for setting in estimator.get_params() if setting != "columns"]
        given: dict[str, Any] = {"random_state": seed} if "random_state" in known else {}
        given |= {"shift_zeros": True} if "shift_zeros" in known else {}
        given |= options.get(name, {})
        if unknown := given.keys() - set(known):
            raise InputError(
                f"models.options.{name} has no setting {listing(sorted(unknown), last='or')}. "
                f"Its settings are: {listing(known) or 'none'}."
            )
        if "formula" in given:
            find_formula(given["formula"])
        own_inputs: Any = MODELS[name].inputs or getattr(estimator.set_params(**given), "inputs", inputs)
        own_words = {each: kinds for each, kinds in (words or {}).items() if each in own_inputs}
        recipes.append(Recipe(name, tuple(own_inputs), given, own_words, gaps))
    return recipes
