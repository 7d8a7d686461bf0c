"""Models, formulas and codes scored on the same walls, with bootstrap intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.formulas.codes import CODES, STRENGTHS_NOTE, code_columns, unchecked_note
from cmw_ml.formulas.definition import name_walls
from cmw_ml.formulas.inputs import up_to_date
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.folds import Positions, campaign_codes
from cmw_ml.learning.metrics import SCORES, score, weighted_scores
from cmw_ml.learning.predictions import BASELINE, by_model
from cmw_ml.phrases import count, listing
from cmw_ml.quantities import TARGET, Floats

_SAMPLES_AT_ONCE = 250
_FEW_CAMPAIGNS = 10


@dataclass(frozen=True)
class Comparison:
    """`table` has a row for each protocol and contender. `published` is τ by each formula and code, wall by wall."""

    table: pd.DataFrame
    published: pd.DataFrame
    notes: list[str]


def compare(
    walls: pd.DataFrame,
    predictions: pd.DataFrame,
    samples: int = 2000,
    seed: int = 0,
    models_left_out: Mapping[str, Sequence[str]] | None = None,
) -> Comparison:
    """`models_left_out` has the inputs that each model lacked, so that one note can name all that is left out."""
    walls = up_to_date(walls)
    published, notes = _published_strengths(walls, dict(models_left_out or {}))
    codes = campaign_codes(walls)
    groups = np.arange(len(walls)) if codes is None else codes
    tested, tables = walls[TARGET].to_numpy(dtype=float), []
    for protocol in predictions["protocol"].unique():
        models = by_model(predictions, protocol)
        for name, runs in models.items():
            if (flagged := runs.min(axis=0) <= 0).any():
                notes.append(
                    f"{name} ({protocol}) predicts a strength at or below zero for {name_walls(walls, flagged)}. "
                    "These stay in its scores, where they distort bias and COV."
                )
        contenders = models | {name: values.to_numpy()[None] for name, values in published.items()}
        table = _score_all(tested, groups, contenders, samples, seed)
        table.insert(0, "protocol", protocol)
        table.insert(2, "kind", ["model" if n in models else "code" if n in CODES else "formula" for n in contenders])
        tables.append(table)
    if codes is None:
        notes.append("The bootstrap draws single walls, so its intervals leave out the scatter between campaigns.")
    elif (campaigns := int(codes.max()) + 1) < _FEW_CAMPAIGNS:
        notes.append(f"The bootstrap draws from only {count(campaigns, 'campaign')}, so its intervals are too narrow.")
    return Comparison(pd.concat(tables, ignore_index=True), published, notes)


def _published_strengths(walls: pd.DataFrame, left_out: dict[str, Sequence[str]]) -> tuple[pd.DataFrame, list[str]]:
    """A formula or code joins only if it has a value for every wall."""
    columns, strengths, notes = code_columns(walls), {}, []
    for name, definition in (FORMULAS | CODES).items():
        needed = dict.fromkeys([*definition.inputs, *(["a_t"] if name in CODES else [])])
        if lacking := [column for column in needed if column not in columns or np.isnan(columns[column]).any()]:
            left_out[name] = lacking
            continue
        strengths[name] = definition(columns) * (1000 / columns["a_t"] if name in CODES else 1)
        notes += definition.flags(columns, strengths[name], walls)
    if codes := [name for name in strengths if name in CODES]:
        notes += filter(None, [f"Codes are compared by nominal shear / At. {STRENGTHS_NOTE}", unchecked_note(codes)])
    if left_out:
        lacking = list(dict.fromkeys(column for names in left_out.values() for column in names))
        notes.insert(0, f"Left out, for lack of {listing(lacking, last='or')}: {listing(left_out)}.")
    return pd.DataFrame(strengths, index=walls.index), notes


def _score_all(
    tested: Floats, groups: Positions, contenders: dict[str, Floats], samples: int, seed: int
) -> pd.DataFrame:
    scores = {name: score(tested, runs) for name, runs in contenders.items()}
    draws = _bootstrap(tested, groups, contenders, samples, seed)
    best = min(scores, key=lambda name: scores[name]["mae"])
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
