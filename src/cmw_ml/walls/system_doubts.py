"""Check the wall system that was assumed for a table that states none."""

import numpy as np

from cmw_ml.errors import Fix
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import QUANTITIES, limits_by_system
from cmw_ml.systems import ASSUMED_CONFINED, MASONRY_STRENGTHS, SYSTEMS, TIE_COLUMNS, WallSystem
from cmw_ml.tables.headers import key
from cmw_ml.tables.table import Column, Table
from cmw_ml.walls.vocabulary import is_doubtful

_MANY_VALUES = 3


def _states_system(table: Table) -> bool:
    return table.columns["system"].position is not None


def _shows_tie_columns(table: Table) -> bool:
    return any(name in table.columns and not is_doubtful(table.header(name), name) for name in TIE_COLUMNS)


def mark_assumed_system(table: Table) -> None:
    """Mark the walls as only assumed to be confined, if the table states no system and shows no tie columns."""
    if _states_system(table) or _shows_tie_columns(table):
        return
    assumed = np.full(len(table.rows), "assumed", dtype=object)
    table.columns["system_source"] = Column("system_source", assumed, np.zeros(len(assumed), dtype=bool))
    table.advice.append(tr(ASSUMED_CONFINED.caveat))


def doubt_system(table: Table, taken: str) -> None:
    """Say that the system may be wrong, if many impossible values are possible for walls of another system."""
    refused = sum(map(len, table.refused.values()))
    if refused < _MANY_VALUES or _states_system(table) or _shows_tie_columns(table):
        return
    has_masonry = any(name in table.columns for name in MASONRY_STRENGTHS)
    fitting = []
    for system in SYSTEMS.values():
        if system.name == taken or (has_masonry and not system.is_masonry):
            continue
        explains_most = 2 * sum(_explained(table, system)) > refused
        if explains_most:
            fitting.append(system)
    if not fitting:
        return
    fitting.sort(key=lambda system: _evidence(table, system), reverse=True)
    table.likely_cause = tr(
        "The system may be wrong: {number:,} values are impossible for {taken} walls. They suit {choices} walls. "
        "[[State the system with --system (data.system in params.yaml)|Choose the system of the walls]].",
        number=refused,
        taken=taken,
        choices=listing((system.name for system in fitting), last="or"),
    )
    table.advice = [text for text in table.advice if text != tr(ASSUMED_CONFINED.caveat)]
    table.fixes.append(Fix("system", fitting[0].name))


def _explained(table: Table, system: WallSystem) -> tuple[int, int]:
    """Return how many refused values are within a system's limits, and how many are of quantities that it lacks."""
    within_limits = 0
    of_other_quantities = 0
    for name, values in table.refused.items():
        if not system.has(name):
            of_other_quantities += len(values)
            continue
        for quantity, rows in limits_by_system(name, [system.name] * len(values)):
            within_limits += int((rows & ~quantity.impossible(values)).sum())
    return within_limits, of_other_quantities


def _evidence(table: Table, system: WallSystem) -> tuple[int, int, int]:
    """Return the evidence for a system as a sort key, with the strongest kind of evidence first."""
    known_headers = [table.header(name) for name in table.columns]
    headers = [key(header) for header in (*table.unknown_headers, *known_headers)]
    signs = sum(any(sign in header for header in headers) for sign in system.signs)
    foreign_columns = sum(name in QUANTITIES and not system.has(name) for name in table.columns)
    within_limits, _ = _explained(table, system)
    return within_limits, signs, -foreign_columns
