"""The study's models by name, and the recipe from which one is fitted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from sklearn.dummy import DummyRegressor

from cmw_ml.errors import InputError
from cmw_ml.learning import estimators
from cmw_ml.phrases import listing
from cmw_ml.quantities import PAPER_INPUTS, Floats

BASELINE = "mean"


@dataclass(frozen=True)
class Model:
    """Any scikit-learn regressor. It sees every input of the study, unless `inputs` names fewer."""

    estimator: Callable[[], Any]
    inputs: tuple[str, ...] | None = None


MODELS = {
    BASELINE: Model(DummyRegressor),
    "regression": Model(estimators.Regression),
    "regression_4": Model(estimators.Regression, PAPER_INPUTS),
    "svm": Model(estimators.SupportVectors),
    "knn": Model(estimators.Neighbours),
    "tree": Model(estimators.Tree),
    "mlp": Model(estimators.Perceptron),
    "extra_trees": Model(estimators.ExtraTrees),
    "gaussian_process": Model(estimators.GaussianProcess),
    "calibrated_formula": Model(estimators.CalibratedFormula),
}


@dataclass(frozen=True)
class Recipe:
    """A model's name, the columns that it takes, and its estimator's parameters."""

    name: str
    inputs: tuple[str, ...]
    options: Mapping[str, Any] = field(default_factory=dict)

    def matrix(self, walls: pd.DataFrame) -> Floats:
        return np.ascontiguousarray(walls[list(self.inputs)].to_numpy(dtype=float))

    def fit(self, X: Floats, y: Floats, chosen: Mapping[str, Any] | None = None) -> Any:
        """With `chosen`, the `chosen_settings` of an earlier fit, there is no search."""
        return MODELS[self.name].estimator().set_params(**{**self.options, **(chosen or {})}).fit(X, y)


def chosen_settings(estimator: Any) -> dict[str, Any]:
    return dict(getattr(estimator, "best_params_", {}))


def make_recipes(
    names: Sequence[str] | None,
    inputs: Sequence[str],
    seed: int,
    options: Mapping[str, Mapping[str, Any]] | None = None,
) -> list[Recipe]:
    """The named models, or all of them, after the baseline."""
    options = options or {}
    for name in (*(names or ()), *options):
        if name not in MODELS:
            raise InputError(f"Unknown model {name!r}. Choose from {listing(MODELS)}.")
    if names is not None and set(names) <= {BASELINE}:
        raise InputError(f"Name a model besides the mean: {listing(list(MODELS)[1:], last='or')}.")
    recipes = []
    for name in dict.fromkeys([BASELINE, *(names or MODELS)]):
        estimator = MODELS[name].estimator()
        known = estimator.get_params()
        given = {"random_state": seed} if "random_state" in known else {}
        given |= options.get(name, {})
        if unknown := given.keys() - known.keys():
            raise InputError(
                f"models.options.{name} has no setting {listing(sorted(unknown), last='or')}. "
                f"Its settings are: {listing(known) or 'none'}."
            )
        own_inputs: Any = MODELS[name].inputs or getattr(estimator.set_params(**given), "inputs", inputs)
        recipes.append(Recipe(name, tuple(own_inputs), given))
    return recipes
