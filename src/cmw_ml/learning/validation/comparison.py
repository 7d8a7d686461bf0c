"""Models, formulas and codes scored on the same walls, with bootstrap intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.formulas.codes import CODES, STRENGTHS_NOTE, code_columns, unchecked_note
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.inputs import up_to_date
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.folds import Positions, campaign_codes
from cmw_ml.learning.models import BASELINE
from cmw_ml.learning.validation.scores import OWN, SCORES, by_model, score, weighted_scores
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.quantities import OWN_FORMULA, TARGET, Floats

_SAMPLES_AT_ONCE = 250
_FEW_CAMPAIGNS = 10
_TAKEN = (*FORMULAS, *CODES, "specimen", "campaign", TARGET, "data", "input", "term", "word", "name")
_OWN = " (own)"
_FEWEST_WALLS = 5  # To score a formula that lacks some of them.


@dataclass(frozen=True)
class Comparison:
    """`table` has a row for each protocol and contender. `published` is τ by each formula and code, wall by wall.

    A formula that lacks some walls is scored on those that it has, and so are its differences from the others.
    `same_walls` then scores every contender on those walls, under the formula's name in `walls_of`.
    """

    table: pd.DataFrame
    published: pd.DataFrame
    notes: list[str]
    same_walls: pd.DataFrame = field(default_factory=pd.DataFrame)


def compare(
    walls: pd.DataFrame,
    predictions: pd.DataFrame,
    samples: int = 2000,
    seed: int = 0,
    models_left_out: Mapping[str, Sequence[str]] | None = None,
    gaps: bool = False,
) -> Comparison:
    """`models_left_out` has the inputs that each model lacked, so that one note can name all that is left out.

    With `gaps`, a published formula joins though some walls lack its inputs. The table's own formulas always do.
    """
    walls = up_to_date(walls)
    published, notes = _published_strengths(walls, dict(models_left_out or {}), gaps)
    kinds = {name: "code" if name in CODES else "formula" for name in published}
    for name, values in _own_strengths(walls, {*_TAKEN, *predictions["model"].unique()}, notes).items():
        published[name], kinds[name] = values, OWN
    codes = campaign_codes(walls)
    groups = np.arange(len(walls)) if codes is None else codes
    tested, tables, same_walls = walls[TARGET].to_numpy(dtype=float), [], []
    for protocol in predictions["protocol"].unique():
        models = by_model(predictions, protocol)
        for name, runs in models.items():
            if (flagged := runs.min(axis=0) <= 0).any():
                notes.append(
                    f"{name} ({protocol}) predicts a strength at or below zero for {name_walls(walls, flagged)}. "
                    "These stay in its scores, where they distort bias and COV."
                )
        contenders = models | {name: values.to_numpy()[None] for name, values in published.items()}
        table, subsets = _like_with_like(tested, groups, contenders, samples, seed)
        table.insert(0, "protocol", protocol)
        table.insert(2, "kind", [kinds.get(name, "model") for name in table["name"]])
        tables.append(table)
        same_walls += [{"protocol": protocol, "kind": kinds.get(row["name"], "model"), **row} for row in subsets]
    if codes is None:
        notes.append("The bootstrap draws single walls, so its intervals leave out the scatter between campaigns.")
    elif (campaigns := int(codes.max()) + 1) < _FEW_CAMPAIGNS:
        notes.append(f"The bootstrap draws from only {count(campaigns, 'campaign')}, so its intervals are too narrow.")
    subsets_table = pd.DataFrame(same_walls, columns=["protocol", "walls_of", "name", "kind", "walls", *SCORES])
    return Comparison(pd.concat(tables, ignore_index=True), published, notes, subsets_table)


def _own_strengths(walls: pd.DataFrame, taken: set[str], notes: list[str]) -> dict[str, Floats]:
    strengths = {}
    for column in (column for column in walls if column.startswith(OWN_FORMULA)):
        name, values = column.removeprefix(OWN_FORMULA), walls[column].to_numpy(dtype=float)
        if (number := int((~np.isnan(values)).sum())) < min(_FEWEST_WALLS, len(walls)):
            notes.append(f"Your formula {quoted(name)} is left out: it has a value for only {count(number, 'wall')}.")
            continue
        if (negative := values < 0).any():
            notes.append(f"Your formula {quoted(name)} gives a strength below zero for {name_walls(walls, negative)}.")
        if name in taken:
            notes.append(f"Your formula {quoted(name)} is called {quoted(name + _OWN)} here, since its name is in use.")
        strengths[name + _OWN if name in taken else name] = values
    if strengths:
        notes.append(
            "Your own formulas are taken as they stand. One that was fitted on these walls scores too well here."
        )
    return strengths


def _published_strengths(
    walls: pd.DataFrame, left_out: dict[str, Sequence[str]], gaps: bool
) -> tuple[pd.DataFrame, list[str]]:
    """A formula never takes a filled value."""
    columns, strengths, notes = code_columns(walls), {}, []
    for name, definition in (FORMULAS | CODES).items():
        needed = dict.fromkeys([*definition.inputs, *(["a_t"] if name in CODES else [])])
        blank = {column: np.isnan(columns.get(column, np.full(len(walls), np.nan))) for column in needed}
        has = ~np.any(list(blank.values()), axis=0)
        if not has.all() and not (gaps and has.sum() >= _FEWEST_WALLS):
            left_out[name] = [column for column in needed if blank[column].any()]
            continue
        own = {column: values[has] if np.ndim(values) else values for column, values in columns.items()}
        strengths[name] = np.full(len(walls), np.nan)
        strengths[name][has] = definition(own) * (1000 / own["a_t"] if name in CODES else 1)
        notes += definition.flags(own, strengths[name][has], walls[has])
    if codes := [name for name in strengths if name in CODES]:
        notes += filter(None, [f"Codes are compared by nominal shear / At. {STRENGTHS_NOTE}", unchecked_note(codes)])
    if left_out:
        lacking = list(dict.fromkeys(column for names in left_out.values() for column in names))
        notes.insert(0, f"Left out, for lack of {listing(lacking, last='or')}: {listing(left_out)}.")
    return pd.DataFrame(strengths, index=walls.index), notes


def _like_with_like(
    tested: Floats, groups: Positions, contenders: dict[str, Floats], samples: int, seed: int
) -> tuple[pd.DataFrame, list[dict[str, Any]]]:
    """The best is one of those that have every wall."""
    whole = {name: runs for name, runs in contenders.items() if not np.isnan(runs).any()}
    best = min(whole, key=lambda name: score(tested, whole[name])["mae"])
    tables, subsets = [_score_all(tested, groups, whole, best, samples, seed)], []
    for name in (name for name in contenders if name not in whole):
        has = ~np.isnan(contenders[name][0])
        rivals = {other: runs[:, has] for other, runs in contenders.items() if not np.isnan(runs[:, has]).any()}
        paired = {other: rivals[other] for other in (name, best, BASELINE)}
        tables.append(_score_all(tested[has], pd.factorize(groups[has])[0], paired, best, samples, seed)[:1])
        subsets += [
            {"walls_of": name, "name": other, "walls": int(has.sum()), **score(tested[has], runs)}
            for other, runs in rivals.items()
        ]
    return pd.concat(tables, ignore_index=True), subsets


def _score_all(
    tested: Floats, groups: Positions, contenders: dict[str, Floats], best: str, samples: int, seed: int
) -> pd.DataFrame:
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
    """Scores on the same redrawn campaigns for every contender, so that differences are paired."""
    size = groups.max() + 1
    random = np.random.default_rng(seed)
    parts: dict[str, list[dict[str, Floats]]] = {name: [] for name in contenders}
    for start in range(0, samples, _SAMPLES_AT_ONCE):
        counts = random.multinomial(size, np.full(size, 1 / size), min(_SAMPLES_AT_ONCE, samples - start))
        by_wall = counts[:, groups].astype(float)
        for name, runs in contenders.items():
            parts[name].append(weighted_scores(tested, runs, by_wall))
    return {
        name: {key: np.concatenate([part[key].mean(axis=1) for part in parts[name]]) for key in SCORES}
        for name in contenders
    }


def _interval(key: str, draws: Floats) -> dict[str, float]:
    defined = draws[np.isfinite(draws)]
    low, high = np.quantile(defined, [0.025, 0.975]) if len(defined) else (np.nan, np.nan)
    return {f"{key}_low": low, f"{key}_high": high}
