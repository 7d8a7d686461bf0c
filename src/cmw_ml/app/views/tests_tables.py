"""The tables of My tests: the walls, the audit, a calibration's tests and a study's scores."""

from typing import Any

import pandas as pd

from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import QUANTITIES, TARGET
from cmw_ml.reporting.columns import rounded
from cmw_ml.reporting.house.shown_table import ShownColumn, ShownTable, numbers, shown_table, texts
from cmw_ml.reporting.names import readable
from cmw_ml.targets import Target
from cmw_ml.walls.audit import KINDS
from cmw_ml.walls.reading import WallTable

MOST_ROWS = 200
_COMPARISON = ("tau", "tau_base", "test_over_base", "tau_pred", "tau_lower", "tau_upper")
_PROTOCOLS = {BY_CAMPAIGN: tr_later("Mean error, unseen campaigns"), RANDOM: tr_later("Mean error, random folds")}


def walls_table(table: WallTable, units: str) -> ShownTable:
    """Return the first walls, with our quantities and then the user's own target and inputs."""
    frame = table.frame.head(MOST_ROWS)
    columns = [
        ShownColumn(tr("Row"), [str(row) for row in table.rows[:MOST_ROWS]]),
        texts(frame["specimen"], tr("Wall"), "name"),
    ]
    if "campaign" in frame:
        columns.append(texts(frame["campaign"], tr("Campaign"), "name"))
    columns += [numbers(frame[name], units) for name in QUANTITIES if name in frame]
    for name in (table.columns.target.name, *table.inputs):
        record = table.columns[name]
        if name in QUANTITIES or name not in frame:
            continue
        if pd.api.types.is_numeric_dtype(frame[name]):
            columns.append(ShownColumn(record.symbol, rounded(frame[name]), unit=record.unit))
        else:
            columns.append(texts(frame[name], name, "name"))
    return shown_table(*columns)


def audit_notes(findings: pd.DataFrame) -> dict[str, list[str]]:
    """Return the notes of the audit's findings, by their kind."""
    notes: dict[str, list[str]] = {kind: [] for kind in KINDS}
    for finding in findings.itertuples():
        column = f"“{finding.column}”: " if finding.column else ""
        notes[str(finding.kind)].append(f"{column}{finding.note}")
    return {kind: found for kind, found in notes.items() if found}


def comparison_table(comparison: pd.DataFrame, units: str) -> ShownTable:
    """Return each test beside its prediction before and after the calibration."""
    columns = [numbers(comparison[name], units, tr("Test") if name == TARGET else "") for name in _COMPARISON]
    return shown_table(texts(comparison["specimen"], tr("Wall"), "name"), *columns)


def ranking_table(metrics: dict[str, Any], chosen: str, target: Target, units: str) -> ShownTable:
    """Return the models from the best down. The row of the `chosen` one stands out, and says so."""
    errors = {}
    for protocol in _PROTOCOLS:
        if metrics.get(protocol):
            errors[protocol] = {model: scores["mae"] for model, scores in metrics[protocol].items()}
    table = pd.DataFrame(errors, dtype=float).sort_values(list(errors))

    names = {model: readable(model) for model in table.index}
    names[chosen] = tr("{model} (the predictor)", model=readable(chosen))
    columns = [ShownColumn(tr("Model"), list(names.values()), "text")]
    for protocol in errors:
        heading = tr(_PROTOCOLS[protocol])
        if target.is_strength:
            columns.append(numbers(table[protocol].rename("mae_MPa"), units, heading))
        else:
            columns.append(ShownColumn(heading, rounded(table[protocol]), unit=target.unit))
    return shown_table(*columns, flagged=table.index == chosen)
