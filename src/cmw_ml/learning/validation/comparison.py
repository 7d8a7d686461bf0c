"""Models, formulas and codes scored on the same walls, with bootstrap intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.formulas.codes import CODES, STRENGTHS_NOTE, code_columns, unchecked_note
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.inputs import up_to_date
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.folds import Positions, campaign_codes, campaign_obstacle
from cmw_ml.learning.models import BASELINE
from cmw_ml.learning.validation.design_values import DesignFactors, design_factors
from cmw_ml.learning.validation.groups import score_groups
from cmw_ml.learning.validation.scores import (
    OWN,
    SCORES,
    by_model,
    is_near_zero,
    score,
    strictest_protocol,
    target_of,
    weighted_scores,
)
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.quantities import TARGET, Floats
from cmw_ml.targets import formula_of, is_formula_column

_SAMPLES_AT_ONCE = 250
_FEW_CAMPAIGNS = 10
_TAKEN = (*FORMULAS, *CODES, "specimen", "campaign", TARGET, "data", "input", "term", "word", "name")
_ONLY_FOR_TAU = (
    "The published formulas, the codes, the equation's default signs and the conversion to a force belong to the "
    "default target, and are left out."
)
_OWN = " (own)"
_FEWEST_WALLS = 5  # A formula with missing values is scored only if it covers this many walls.


@dataclass(frozen=True)
class Comparison:
    """The scores of every model, formula and code.

    `table` has a row for each protocol and contender. `published` is τ by each formula and code, wall by wall.
    A formula with missing values is scored on the walls that it covers, and so are its differences from the others.
    `same_walls` then scores every contender on those walls, under the formula's name in `walls_of`.
    `groups` has the scores of each group of walls, under the strictest protocol.
    """

    table: pd.DataFrame
    published: pd.DataFrame
    notes: list[str]
    same_walls: pd.DataFrame = field(default_factory=pd.DataFrame)
    groups: pd.DataFrame = field(default_factory=pd.DataFrame)


def compare(
    walls: pd.DataFrame,
    predictions: pd.DataFrame,
    samples: int = 2000,
    seed: int = 0,
    models_left_out: Mapping[str, Sequence[str]] | None = None,
    gaps: bool = False,
) -> Comparison:
    """Score the models, the formulas and the codes on the same walls, and return the comparison.

    `models_left_out` has the inputs that each model lacked, so that one note can name all that is left out.
    With `gaps`, a published formula is scored even if some walls lack its inputs. The table's own formulas always are.
    """
    walls = up_to_date(walls)
    target = target_of(predictions)
    if target == TARGET:
        published, notes = _published_strengths(walls, dict(models_left_out or {}), gaps)
    else:
        published = pd.DataFrame(index=walls.index)
        notes = [_ONLY_FOR_TAU]
    kinds = {name: "code" if name in CODES else "formula" for name in published}
    taken_names = {*_TAKEN, target, *predictions["model"].unique()}
    for name, values in _own_formulas(walls, taken_names, notes).items():
        published[name] = values
        kinds[name] = OWN

    codes = campaign_codes(walls)
    groups = np.arange(len(walls)) if codes is None else codes
    tested = walls[target].to_numpy(dtype=float)
    tables = []
    same_walls = []
    is_low: dict[str, Any] = {}
    for protocol in predictions["protocol"].unique():
        models = by_model(predictions, protocol)
        formulas = {name: values.to_numpy()[None] for name, values in published.items()}  # One run each.
        contenders = models | formulas
        table, subsets = _like_with_like(tested, groups, contenders, samples, seed)
        table.insert(0, "protocol", protocol)
        table.insert(2, "kind", [kinds.get(name, "model") for name in table["name"]])
        # Factors from random folds would be too high for a wall of another campaign.
        is_deciding = protocol == strictest_protocol(predictions)
        factors = {
            name: _factors(walls, tested, runs) if is_deciding else DesignFactors() for name, runs in contenders.items()
        }
        tables.append(table.join(pd.DataFrame([asdict(factors[name]) for name in table["name"]])))
        if is_deciding:
            characteristic = {name: each.characteristic_factor for name, each in factors.items()}
            group_scores = score_groups(walls, tested, contenders, characteristic)
        for name, runs in contenders.items():
            is_low[name] = is_low.get(name, False) | is_near_zero(tested, runs).any(axis=0)
        for row in subsets:
            same_walls.append({"protocol": protocol, "kind": kinds.get(row["name"], "model"), **row})

    for name, walls_of_name in is_low.items():
        if walls_of_name.any():
            contender = quoted(name) if kinds.get(name) == OWN else name
            notes.append(
                f"{contender} gives a value near or below zero, under a tenth of the result, for "
                f"{name_walls(walls, walls_of_name)}. Its bias and COV would mean nothing there, and are not given."
            )
    campaigns = int(groups.max()) + 1
    if codes is None:
        notes.append("The bootstrap draws single walls, so its intervals leave out the scatter between campaigns.")
    elif campaigns < _FEW_CAMPAIGNS:
        notes.append(f"The bootstrap draws from only {count(campaigns, 'campaign')}, so its intervals are too narrow.")
    subsets_table = pd.DataFrame(same_walls, columns=["protocol", "walls_of", "name", "kind", "walls", *SCORES])
    return Comparison(pd.concat(tables, ignore_index=True), published, notes, subsets_table, group_scores)


def _factors(walls: pd.DataFrame, tested: Floats, runs: Floats) -> DesignFactors:
    """Return a contender's characteristic and design factors, from the walls that it covers."""
    covered = ~np.isnan(runs[0])
    campaigns = None if campaign_obstacle(walls) else int(walls["campaign"][covered].nunique())
    return design_factors(tested[covered], runs[:, covered], campaigns)


def _own_formulas(walls: pd.DataFrame, taken: set[str], notes: list[str]) -> dict[str, Floats]:
    """Return the target by each formula that is a column of the user's table, and add remarks on them to `notes`."""
    strengths = {}
    for column in walls:
        if not is_formula_column(column):
            continue
        name = formula_of(column)
        values = walls[column].to_numpy(dtype=float)
        number = int((~np.isnan(values)).sum())
        if number < min(_FEWEST_WALLS, len(walls)):
            notes.append(f"Your formula {quoted(name)} is left out: it has a value for only {count(number, 'wall')}.")
            continue
        if name in taken:
            notes.append(f"Your formula {quoted(name)} is called {quoted(name + _OWN)} here, since its name is in use.")
            name += _OWN
        strengths[name] = values
    if strengths:
        notes.append(
            "Your own formulas are taken as they stand. One that was fitted on these walls scores too well here."
        )
    return strengths


def _published_strengths(
    walls: pd.DataFrame, left_out: dict[str, Sequence[str]], gaps: bool
) -> tuple[pd.DataFrame, list[str]]:
    """Return τ by each published formula and code, and the notes. A formula never takes an imputed value."""
    columns = code_columns(walls)
    all_missing = np.full(len(walls), np.nan)
    strengths = {}
    notes: list[str] = []
    for name, definition in (FORMULAS | CODES).items():
        is_code = name in CODES
        needed = [*definition.inputs, "a_t"] if is_code else definition.inputs
        missing = {column: np.isnan(columns.get(column, all_missing)) for column in needed}
        complete = ~np.any(list(missing.values()), axis=0)
        can_score_subset = gaps and complete.sum() >= _FEWEST_WALLS
        if not complete.all() and not can_score_subset:
            left_out[name] = [column for column, is_missing in missing.items() if is_missing.any()]
            continue
        inputs = {column: values[complete] if np.ndim(values) else values for column, values in columns.items()}
        to_stress = 1000 / inputs["a_t"] if is_code else 1  # A code gives a force, and a formula gives τ.
        tau = np.full(len(walls), np.nan)
        tau[complete] = definition(inputs) * to_stress
        strengths[name] = tau
        notes += definition.flags(inputs, tau[complete], walls[complete])

    codes = [name for name in strengths if name in CODES]
    if codes:
        notes.append(f"Codes are compared by nominal shear / At. {STRENGTHS_NOTE}")
        unchecked = unchecked_note(codes)
        if unchecked:
            notes.append(unchecked)
    if left_out:
        lacking = list(dict.fromkeys(column for names in left_out.values() for column in names))
        notes.insert(0, f"Left out, for lack of {listing(lacking, last='or')}: {listing(left_out)}.")
    return pd.DataFrame(strengths, index=walls.index), notes


def _like_with_like(
    tested: Floats, groups: Positions, contenders: dict[str, Floats], samples: int, seed: int
) -> tuple[pd.DataFrame, list[dict[str, Any]]]:
    """Return the table of scores, and the rows of `Comparison.same_walls`.

    The best contender is chosen among those that cover every wall.
    """
    complete = {name: runs for name, runs in contenders.items() if not np.isnan(runs).any()}
    best = min(complete, key=lambda name: score(tested, complete[name])["mae"])
    tables = [_score_all(tested, groups, complete, best, samples, seed)]
    subsets = []
    for name in contenders:
        if name in complete:
            continue
        covered = ~np.isnan(contenders[name][0])
        on_subset = {other: runs[:, covered] for other, runs in contenders.items()}
        rivals = {other: runs for other, runs in on_subset.items() if not np.isnan(runs).any()}
        paired = {other: rivals[other] for other in (name, best, BASELINE)}
        subset_groups = pd.factorize(groups[covered])[0]
        paired_table = _score_all(tested[covered], subset_groups, paired, best, samples, seed)
        tables.append(paired_table[:1])  # Only this formula's own row.
        for other, runs in rivals.items():
            scores = score(tested[covered], runs)
            subsets.append({"walls_of": name, "name": other, "walls": int(covered.sum()), **scores})
    return pd.concat(tables, ignore_index=True), subsets


def _score_all(
    tested: Floats, groups: Positions, contenders: dict[str, Floats], best: str, samples: int, seed: int
) -> pd.DataFrame:
    """Return a row for each contender: its scores, its differences in MAE, and their bootstrap intervals."""
    scores = {name: score(tested, runs) for name, runs in contenders.items()}
    draws = _bootstrap(tested, groups, contenders, samples, seed)
    rows = []
    for name, runs in contenders.items():
        row = {"name": name, "walls": len(tested), **{key: scores[name][key] for key in SCORES}}
        row["bootstrap_groups"] = groups.max() + 1
        row["overestimated"] = (runs > tested).mean()
        row["non_positive"] = int((runs <= 0).any(axis=0).sum())
        for key in SCORES:
            row |= _interval(key, draws[name][key])
        for key, other in (("mae_minus_best", best), ("mae_minus_mean", BASELINE)):
            row[key] = scores[name]["mae"] - scores[other]["mae"]
            row |= _interval(key, draws[name]["mae"] - draws[other]["mae"])
        rows.append(row)
    return pd.DataFrame(rows)


def _bootstrap(
    tested: Floats, groups: Positions, contenders: dict[str, Floats], samples: int, seed: int
) -> dict[str, dict[str, Floats]]:
    """Return each contender's scores on resampled campaigns. All share the samples, so differences are paired."""
    campaigns = groups.max() + 1
    equal_chances = np.full(campaigns, 1 / campaigns)
    random = np.random.default_rng(seed)
    batches: dict[str, list[dict[str, Floats]]] = {name: [] for name in contenders}
    for start in range(0, samples, _SAMPLES_AT_ONCE):
        batch_size = min(_SAMPLES_AT_ONCE, samples - start)
        campaign_counts = random.multinomial(campaigns, equal_chances, batch_size)
        wall_counts = campaign_counts[:, groups].astype(float)
        for name, runs in contenders.items():
            batches[name].append(weighted_scores(tested, runs, wall_counts))

    draws: dict[str, dict[str, Floats]] = {name: {} for name in contenders}
    for name in contenders:
        for key in SCORES:
            means_over_runs = [batch[key].mean(axis=1) for batch in batches[name]]
            draws[name][key] = np.concatenate(means_over_runs)
    return draws


def _interval(key: str, draws: Floats) -> dict[str, float]:
    """Return the 95 % percentile interval of the finite draws, as the columns `<key>_low` and `<key>_high`."""
    defined = draws[np.isfinite(draws)]
    low, high = np.quantile(defined, [0.025, 0.975]) if len(defined) else (np.nan, np.nan)
    return {f"{key}_low": low, f"{key}_high": high}
