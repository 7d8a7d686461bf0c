"""Several columns that mean one quantity, such as the peak load in each direction of loading."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cmw_ml.errors import Fix, InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message, grave, joined
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import QUANTITIES, TARGET
from cmw_ml.tables.columns import several_columns
from cmw_ml.tables.table import Column, Table
from cmw_ml.walls.vocabulary import has_sign, is_doubtful

RULES = {
    "mean": tr_later("{name} is the mean magnitude of {headers}, or of those that a row has."),
    "min": tr_later("{name} is the smallest magnitude of {headers}, or of those that a row has."),
    "max": tr_later("{name} is the largest magnitude of {headers}, or of those that a row has."),
}
_UNLIKE = 3  # Times the strength in the other direction. A wall with a flange may reach 2.


def combine_columns(table: Table, rule: str | None) -> None:
    """Make one column of each set that means one quantity. With no rule, such a set is a problem."""
    if rule is not None and rule not in RULES:
        raise InputError(f"combine is {quoted(rule)}. Choose {listing(RULES, last='or')}.")
    for name, columns in table.repeats.items():
        if rule is None:
            _refuse(table, name, columns)
        else:
            table.columns[name] = _combined(table, name, columns, rule)


def _are_directions(name: str, columns: Sequence[Column]) -> bool:
    return name in (TARGET, "peak_load") or any(has_sign(column.header) for column in columns)


def _refuse(table: Table, name: str, columns: Sequence[Column]) -> None:
    headers = {column.position or 0: column.header for column in columns}
    problem = several_columns(table, name, headers)
    likeliest = min(columns, key=lambda column: is_doubtful(column.header, name))
    if _are_directions(name, columns):
        remedy = tr(
            "If they are the directions of loading, [[give --combine mean, min or max (data.combine in "
            "params.yaml)|choose how to combine them]]."
        )
        problem = Message(joined([problem, remedy]), table.sheet, None, problem.column)
        table.fixes.append(Fix("combine", "mean", likeliest.header))
    else:
        column_number = (likeliest.position or 0) + 1
        table.fixes.append(Fix("columns", {str(column_number): name}, likeliest.header))
    table.log.problems.append(problem)
    likeliest.faulty[:] = True  # Its values are not judged until the user has chosen.
    likeliest.values = np.full(len(table.rows), np.nan)
    table.columns[name] = likeliest


def _combined(table: Table, name: str, columns: Sequence[Column], rule: str) -> Column:
    magnitudes = pd.DataFrame(np.abs([column.values for column in columns]).T)
    are_directions = _are_directions(name, columns)
    if are_directions:
        magnitudes = _without_zeros(table, name, magnitudes)
    if name in (TARGET, "peak_load"):
        _warn_of_unlike_directions(table, name, magnitudes)
    faulty = np.any([column.faulty for column in columns], axis=0)
    values = np.where(faulty, np.nan, magnitudes.agg(rule, axis=1))
    text = tr(RULES[rule], name=name, headers=listing(quoted(column.header) for column in columns))
    if are_directions:
        table.log.remarks.append(text)
    else:
        table.log.warnings.append(text)
    first = columns[0]
    if len({column.unit for column in columns}) > 1:
        _check_units(table, name, columns)
    return Column(first.header, values, faulty, first.unit, first.factor, first.position)


def _without_zeros(table: Table, name: str, magnitudes: pd.DataFrame) -> pd.DataFrame:
    """Return the magnitudes with a 0 blanked where the other direction has a value, and warn of it.

    A monotonic test is often given a 0 for its other direction, which would halve the mean.
    """
    has_load = (magnitudes > 0).any(axis=1).to_numpy()
    is_unloaded = (magnitudes == 0) & has_load[:, None]
    rows = is_unloaded.any(axis=1).to_numpy()
    if rows.any():
        table.log.warnings.append(
            tr("A 0 for one direction of {name} is taken as not tested, in {rows}.", name=name, rows=table.where(rows))
        )
    return magnitudes.mask(is_unloaded)


def _warn_of_unlike_directions(table: Table, name: str, magnitudes: pd.DataFrame) -> None:
    """Warn where one direction is so much stronger that a cell is likely to be a slip or a code."""
    rows = (magnitudes.max(axis=1) > _UNLIKE * magnitudes.min(axis=1)).to_numpy()
    if rows.any():
        text = tr(
            "One direction of {name} is more than {times} times the other in {rows}. Check both cells.",
            name=name,
            times=_UNLIKE,
            rows=table.where(rows),
        )
        table.log.warnings.append(grave(text))


def _check_units(table: Table, name: str, columns: Sequence[Column]) -> None:
    """Refuse a column with no unit beside one that was converted, and any two units that were not converted."""
    is_converted = any(column.factor != 1 for column in columns)
    units = {column.unit for column in columns}
    one_lacks_unit = None in units and is_converted
    stays_as_written = name not in QUANTITIES and not is_converted
    stated_units_differ = len(units - {None}) > 1
    if one_lacks_unit or (stays_as_written and stated_units_differ):
        text = tr(
            "the columns {headers} are combined, and do not all state their unit alike. Put the unit in each header.",
            headers=listing(quoted(column.header) for column in columns),
        )
        table.log.problems.append(table.at_column(columns[0].header, text))
