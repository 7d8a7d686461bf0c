"""The multiple regression with its statistics, beside Eq. 8."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.outliers_influence import variance_inflation_factor

from cmw_ml.formulas.inputs import gaps_of, words_of
from cmw_ml.formulas.published import EQUATION_8, marques_lourenco_2010
from cmw_ml.learning.explanation.mixed_model import MIXED_STATISTICS, NotEstimableError, fit_mixed
from cmw_ml.learning.folds import campaign_codes
from cmw_ml.learning.models.encoding import Encoding, coded
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.quantities import PAPER_INPUTS, TARGET, is_constant

_STATISTICS = ("std_error", "p_value", "ci_low", "ci_high")
_CLUSTERED = tuple(f"campaign_{name}" for name in _STATISTICS)
_MIXED = tuple(f"mixed_{name}" for name in MIXED_STATISTICS)
_COLUMNS = ("coefficient", *_STATISTICS, "vif", "published", *_CLUSTERED, *_MIXED, "truth")
_MIN_CLUSTERS = 5
_FEW_DEGREES = 2


@dataclass(frozen=True)
class RegressionTables:
    """The results of the regressions.

    `coefficients` has a row for each model and term, and `influence` has a row for each model and wall.
    `notes` says what could not be estimated.
    """

    coefficients: pd.DataFrame
    influence: pd.DataFrame
    notes: list[str]


def regress(walls: pd.DataFrame, inputs: Sequence[str], target: str = TARGET) -> RegressionTables:
    """Fit the linear regressions, and return their statistics.

    `regression` uses all the inputs. `regression_4` uses the paper's four, if the walls have them and the target
    is τ.
    The `mixed_` columns give each campaign its own intercept, and their p-values are the ones to trust. The others
    come from least squares: the plain statistics take walls as independent, and the `campaign_` ones are clustered.
    """
    coefficients = []
    influence = []
    notes: list[str] = []
    codes = campaign_codes(walls)
    if codes is not None and codes.max() + 1 < _MIN_CLUSTERS:
        codes = None
    walls, inputs = _as_numbers(walls, inputs, notes)
    has_four = target == TARGET and all(name in walls and walls[name].notna().all() for name in PAPER_INPUTS)
    models: dict[str, Sequence[str]] = {"regression": inputs}
    if has_four:
        models["regression_4"] = PAPER_INPUTS
    designs = {model: _estimable_design(walls, names, model, notes) for model, names in models.items()}
    # Without one of the four, the other terms absorb its effect, and Eq. 8 no longer gives their true coefficients.
    complete = [model for model, design in designs.items() if {*PAPER_INPUTS} <= {*design}]
    simulated = target == TARGET and all(follows_equation_8(walls, designs[model]) for model in complete)
    for model, names in models.items():
        design = designs[model]
        terms = pd.Index(["intercept", *names], name="term")
        table = pd.DataFrame(np.nan, index=terms, columns=list(_COLUMNS))
        if has_four:
            table["published"] = pd.Series(EQUATION_8)
        if simulated and model in complete:
            table["truth"] = [EQUATION_8.get(term, 0.0) for term in table.index]
        fit = OLS(walls[target], design).fit()
        table["coefficient"] = fit.params
        table[list(_STATISTICS)] = _statistics(fit)
        if codes is not None:
            clustered = fit.model.fit(cov_type="cluster", cov_kwds={"groups": codes}, use_t=True)
            table[list(_CLUSTERED)] = _statistics(clustered)
            try:
                table[list(_MIXED)] = fit_mixed(design, walls[target].to_numpy(dtype=float), codes)
            except NotEstimableError as reason:
                notes.append(f"{model}: the mixed model is not estimated: {reason}.")
        unsure = list(table.index[table["mixed_df"] < _FEW_DEGREES])
        if unsure:
            notes.append(
                f"{model}: the mixed model has under {_FEW_DEGREES} degrees of freedom for {listing(unsure)}. "
                "A large p-value there shows too few walls or campaigns, not the lack of an effect."
            )
        table["vif"] = _variance_inflation(design)
        table = table.reset_index().assign(model=model)
        coefficients.append(table[["model", "term", *_COLUMNS]])
        influence.append(_influence(walls, fit, model))
    if codes is None:
        notes.append(
            f"Standard errors by campaign are not estimated: they need {_MIN_CLUSTERS} campaigns, named in a campaign "
            "column, and so does the mixed model. The plain p-values hold only if the walls are independent."
        )
    return RegressionTables(pd.concat(coefficients, ignore_index=True), pd.concat(influence, ignore_index=True), notes)


def _variance_inflation(design: pd.DataFrame) -> pd.Series:
    """Return the variance inflation factor of each term but the intercept, which is the first column."""
    matrix = design.to_numpy()
    factors = {}
    for column, term in enumerate(design.columns[1:], start=1):
        factors[term] = variance_inflation_factor(matrix, column)
    return pd.Series(factors, dtype=float)


def _as_numbers(walls: pd.DataFrame, inputs: Sequence[str], notes: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """Return the walls with their inputs imputed and encoded, and the names of the regression's terms.

    A categorical input has one term for each category but the most common.
    """
    words = words_of(walls, inputs)
    X = coded(walls, inputs, words)
    encoding = Encoding(X, inputs, words)
    encoded = encoding(X)
    columns = {}
    for name in inputs:
        input_columns = encoded[:, np.array(encoding.columns) == name]
        categories = words.get(name, ())
        if len(categories) < 2:
            columns[name] = input_columns[:, 0]
            continue
        most_common = int(input_columns.sum(axis=0).argmax())
        for index, category in enumerate(categories):
            if index != most_common:
                columns[f"[{name} = {category}]"] = input_columns[:, index]
        reference = categories[most_common]
        notes.append(
            f"Each term of {name} is 1 for that kind and 0 for others, and compares it with {quoted(reference)}."
        )
    incomplete = int(gaps_of(walls, inputs).any(axis=1).sum())
    if incomplete:
        notes.append(
            f"The regression fills the gaps of {count(incomplete, 'wall')} as the models do, and then takes those "
            "values as measured. Its intervals are narrower than they should be."
        )
    return walls.assign(**columns), list(columns)


def _estimable_design(walls: pd.DataFrame, names: Sequence[str], model: str, notes: list[str]) -> pd.DataFrame:
    """Return the design matrix of the terms that can be estimated, and add a note for each of the others.

    Otherwise statsmodels would share one effect among aliased terms and report each as if it were known.
    """
    kept: list[str] = []
    for name in names:
        trial = walls[[*kept, name]]
        if is_constant(walls[name].to_numpy()):
            reason = "it is the same for every wall, and the intercept takes in its effect"
        elif len(kept) + 2 >= len(walls):
            reason = f"{count(len(walls), 'wall')} are too few for another term"
        elif np.linalg.matrix_rank((trial - trial.mean()) / trial.std(), tol=1e-7) <= len(kept):
            reason = "it varies only in step with the inputs before it, whose coefficients take in its effect"
        else:
            kept.append(name)
            continue
        notes.append(f"{model}: the coefficient of {name} is not estimated: {reason}.")
    return walls[kept].assign(intercept=1.0)[["intercept", *kept]]


def _statistics(fit: Any) -> pd.DataFrame:
    with np.errstate(divide="ignore", invalid="ignore"):
        return pd.concat([fit.bse, fit.pvalues, fit.conf_int()], axis=1, ignore_index=True)


def _influence(walls: pd.DataFrame, fit: Any, model: str) -> pd.DataFrame:
    """Return each wall's Cook's distance, leverage and standardised residual."""
    measures = fit.get_influence()
    # A wall that alone fixes a coefficient has a leverage of 1, and no residual to measure it by.
    alone = measures.hat_matrix_diag > 1 - 1e-9
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = np.where(alone, np.nan, measures.cooks_distance[0])
        residual = np.where(alone, np.nan, measures.resid_studentized_internal)
    return pd.DataFrame(
        {
            "model": model,
            **walls.filter(["specimen", "campaign"]),
            "cooks_distance": distance,
            "leverage": measures.hat_matrix_diag,
            "standardised_residual": residual,
            "influential": alone | (distance > 4 / len(walls)),
        }
    )


_LABELS = {"origin": "simulated", "specimen": r"simulated-\d{3,}", "campaign": r"simulated campaign \d{2,}"}
_DECIMALS = 5
# A p-value so small that a simulated table almost never falls below it by chance.
_BEYOND_CHANCE = 1e-7


def follows_equation_8(walls: pd.DataFrame, design: pd.DataFrame) -> bool:
    """Return whether these walls, which have the four inputs of Eq. 8, come from the simulator.

    Those carry its labels and its rounding, and their ratio to Eq. 8 does not move with any term of `design`.
    The last two catch a copy of its table whose strengths were replaced.
    """
    if not {*_LABELS} <= {*walls}:
        return False
    for name, pattern in _LABELS.items():
        if not walls[name].astype(str).str.fullmatch(pattern).all():
            return False
    tau = walls[TARGET].to_numpy(dtype=float)
    mean = marques_lourenco_2010(*(walls[name].to_numpy(dtype=float) for name in PAPER_INPUTS))
    if min(tau.min(), mean.min()) <= 0:
        return False
    has_more_decimals = np.abs(tau - tau.round(_DECIMALS)).max() > 1e-9
    if has_more_decimals:
        return False
    try:
        fit = fit_mixed(design, np.log(tau / mean), pd.factorize(walls["campaign"])[0])
    except NotEstimableError:
        return True
    return bool(fit["p_value"].iloc[1:].min() > _BEYOND_CHANCE)
