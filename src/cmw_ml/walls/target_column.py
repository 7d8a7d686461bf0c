"""Reading and checking a target other than τ, which is one of a wall's quantities and needs neither."""

from collections.abc import Iterable

import numpy as np

from cmw_ml.errors import Fix, InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message, Severity, Topic
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import FILLED, QUANTITIES
from cmw_ml.tables.headers import Field, key, split_own_unit, split_unit
from cmw_ml.tables.table import Column, Table
from cmw_ml.tables.units import find_unit
from cmw_ml.targets import CRACKING_STRENGTH, TARGETS, Target, target_named
from cmw_ml.walls.limits import offer_to_blank
from cmw_ml.walls.vocabulary import LABELS, input_names

CRACKING_LOAD = Field(
    CRACKING_STRENGTH.force,
    "kN",
    (
        "Vcr",
        "Hcr",
        "Fcr",
        "cracking force",
        "carga de agrietamiento",
        "cortante de agrietamiento",
        "carga de fissuração",
    ),
    unit_decides=True,
)
#: The study's own files use these names for other things.
_TAKEN = (*LABELS, FILLED, "data", "model", "protocol", "run", "fold", "wall", "input", "value", "word", "flag", "unit")
_FROM_DISPLACEMENT = tr_later(
    "If the drift is under another header, [[map it with --column|choose that header as the target]]. If the table "
    'has a displacement in mm, define the drift from it: "{target} [%]=100*`HEADER`/height".'
)
_MOST_CODES = 5  # A column with so few values, each shared by several walls, holds codes for categories.
_WALLS_A_CODE = 4
_LEAST_PERCENT = 0.05  # With no unit, drifts whose median is lower are more likely to be fractions.


def find_target(given: str) -> Target:
    """Return the target that the user names: one of ours, by any of its headers, or else a column of their table.

    >>> [find_target(name).name for name in ("cracking_strength", "Vmax", "Ecompr [MPa]", "du")]
    ['tau_cr', 'peak_load', 'Ecompr', 'du']
    """
    given = given.strip()
    for target in TARGETS.values():
        if key(given) in map(key, [target.name, target.label, *_long_names(target)]):
            return target
    (name,) = input_names([given])
    bare_name, unit = split_own_unit(name)
    name = bare_name if find_unit(unit) and bare_name not in QUANTITIES else name
    if name in _TAKEN:
        raise InputError(tr("{column} cannot be a target: it is a label, or a name in our files.", column=quoted(name)))
    return target_named(name)


def _aliases(target: Target) -> tuple[str, ...]:
    return tuple(target.aliases.split(", ")) if target.aliases else ()


def _long_names(target: Target) -> tuple[str, ...]:
    """Return the aliases that can mean nothing else. A symbol, such as du, can."""
    return tuple(alias for alias in _aliases(target) if " " in alias)


def is_own_target(target: Target) -> bool:
    """Return whether the target is a column of the user's own, which stays in the unit in which it was typed."""
    return target.name not in (*TARGETS, *QUANTITIES)


def target_fields(target: Target) -> list[Field]:
    """Return the fields that one of our targets needs, besides those of a wall's quantities."""
    if target.is_strength or target.name not in TARGETS:
        return []
    symbols = tuple(alias for alias in _aliases(target) if alias not in _long_names(target))
    own = Field(target.name, target.unit, _long_names(target), loose_aliases=symbols, unit_decides=True)
    return [own, CRACKING_LOAD] if target.force == CRACKING_LOAD.name else [own]


def refuse_target_as_input(target: Target, inputs: Iterable[str]) -> None:
    """Refuse an input whose header is one of the target's, or of its force. It would take that column away."""
    headers = [name for field in target_fields(target) for name in (field.name, *field.aliases)]
    for name in inputs:
        if key(split_unit(name)[0]) in map(key, headers):
            raise InputError(tr("{column} gives away the target, so it cannot be an input.", column=quoted(name)))


def settle_target(table: Table, target: Target) -> None:
    """Work out the target from its force, put it in its unit, and log each value that no test can give."""
    if target.is_strength:
        return
    if target.force in table.columns and "a_t" in table.columns:
        _from_force(table, target)
    if target.name not in table.columns:
        if target.unit == "%":
            table.advice.append(tr(_FROM_DISPLACEMENT, target=target.name))
        return
    column = table.columns[target.name]
    _refuse_categories(table, target, column)
    if target.name in TARGETS and target.name not in table.recipes:
        _settle_unit(table, target, column)
    low, high = target.possible
    _doubt_unit(table, target, column)
    for typed in table.repeats.get(target.name, []):  # The mean of two directions could hide a slip in one.
        _refuse_values(table, target, typed, np.abs(typed.values) > high)
    _refuse_values(table, target, column, (column.values <= 0) | (column.values < low) | (column.values > high))


def _from_force(table: Table, target: Target) -> None:
    """Fill the target's blank cells with its force over the section."""
    force = table.columns[target.force]
    stress = 1000 * np.abs(force.values) / table.columns["a_t"].values
    if target.name in table.columns:
        given = table.columns[target.name]
        given.values = np.where(np.isnan(given.values) & ~given.faulty, stress, given.values)
    else:
        table.columns[target.name] = Column(target.name, stress, force.faulty.copy())
        table.recipes[target.name] = f"{target.force} / At"


def _refuse_categories(table: Table, target: Target, column: Column) -> None:
    if column.values.dtype == object:
        values = [value for value in column.values if value]
    else:
        values = [f"{value:g}" for value in column.values[~np.isnan(column.values)]]
    distinct = list(dict.fromkeys(values))
    holds_codes = 1 < len(distinct) <= _MOST_CODES and len(values) >= _WALLS_A_CODE * _MOST_CODES
    if column.values.dtype == object or (holds_codes and is_own_target(target)):
        text = tr(
            "{source}: column {column} holds categories, such as {values}, and a target must be a measured number. "
            "[[To get scores for each category, give it to --group (compare.groups in params.yaml)|It can group the "
            "scores instead]].",
            source=table.source,
            column=quoted(column.header),
            values=listing(map(quoted, distinct[:3])),
        )
        raise InputError(text)


def _settle_unit(table: Table, target: Target, column: Column) -> None:
    """Check that a column which the reader has not converted is in the target's unit."""
    if column.position is None:  # It is defined by an expression.
        if column.unit != target.unit:
            text = tr('Define {name} in {unit}, and say so: "{name} [{unit}]=...".', name=target.name, unit=target.unit)
            raise InputError(text)
        return
    if column.unit is not None or np.isnan(column.values).all():
        return
    header = quoted(column.header)
    if target.unit == "%" and np.nanmedian(column.values) < _LEAST_PERCENT:
        text = tr(
            "column {column} states no unit, and its drifts are too small to be in %. Put [-] in its header if they "
            "are fractions, or else [%].",
            column=header,
        )
        table.log.problems.append(table.at_column(column.header, text))
        table.fixes.append(Fix("columns", {column.header: f"{target.name} [fraction]"}, column.header))
        column.faulty[:] = True
    elif target.unit == "%" or column.header != target.name:
        text = tr(
            "Column {column} states no unit, and is taken as {unit}. Put the unit in its header.",
            column=header,
            unit=target.unit,
        )
        table.log.warnings.append(Message(text, topic=Topic.NO_UNIT, severity=Severity.GRAVE))


def _doubt_unit(table: Table, target: Target, column: Column) -> None:
    """Warn if a drift's whole column is about a hundred times off, as when fractions stand under a header in %."""
    values = column.values[~column.faulty & ~np.isnan(column.values)]
    if target.unit != "%" or not len(values) or _LEAST_PERCENT <= np.median(values) <= target.possible[1]:
        return
    text = tr(
        "The median of column {column} is read as {value:.3g} %, which is unlikely for a drift. Check the unit in its "
        "header: [%] for per cent, and [-] for a fraction.",
        column=quoted(column.header),
        value=np.median(values),
    )
    table.log.warnings.append(Message(text, topic=Topic.HINT, severity=Severity.GRAVE))


def _refuse_values(table: Table, target: Target, column: Column, is_impossible: np.ndarray) -> None:
    """Log the rows in which a column of the target is impossible, unless they have a fault already."""
    settled = table.columns[target.name]
    is_impossible = is_impossible & ~settled.faulty
    for at in np.flatnonzero(is_impossible).tolist():
        table.log.problems.append(table.at_cell(int(table.rows[at]), column.header, _refusal(target, column, at)))
    if is_impossible.any():
        offer_to_blank(table, target.force if target.name in table.recipes else target.name, is_impossible)
    settled.faulty |= is_impossible


def _refusal(target: Target, column: Column, at: int) -> str:
    value = f"{column.values[at]:g} {target.unit}".rstrip()
    if target.name not in TARGETS:
        return tr("{value} cannot be learned, since a target must be above zero. Correct it, or blank it.", value=value)
    low, high = target.possible
    return tr(
        "{value} is impossible: {name} is from {low:g} to {high:g} {unit}. Correct it, or blank it.",
        value=value,
        name=target.name,
        low=low,
        high=high,
        unit=target.unit,
    )
