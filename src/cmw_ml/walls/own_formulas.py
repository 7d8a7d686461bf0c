"""Strengths that a table's compiler worked out by formulas of their own, and keeps as columns."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import OWN_FORMULA, TARGET, Floats
from cmw_ml.tables.headers import Field, split_unit
from cmw_ml.tables.table import Column, Table
from cmw_ml.tables.units import factor, find_unit
from cmw_ml.walls.options import WallOptions

_FARTHEST = 4.0  # A formula that is off by more, for the middle wall, is more likely in another unit.


def formula_name(text: str) -> tuple[str, str]:
    """The header and the unit.

    >>> formula_name("v_aci [kN]"), formula_name("V (ACI)")
    (('v_aci', 'kN'), ('V (ACI)', ''))
    """
    header, unit = split_unit(text := text.strip())
    return (header, unit) if text.endswith("]") or (text.endswith(")") and find_unit(unit)) else (text, "")


def with_own_formulas(options: WallOptions) -> WallOptions:
    """Options that read each formula's column as it is written, under its name with `OWN_FORMULA` before it."""
    columns, fields = dict(options.columns), []
    for name, unit in map(formula_name, options.own_formulas):
        if name in options.extra_inputs:
            raise InputError(f"{quoted(name)} is named both as an input and as a formula of your own. Choose one.")
        # The column mapping may have given the column this name.
        header = next((header for header, target in columns.items() if formula_name(target)[0] == name), name)
        unit = unit or formula_name(columns.get(header, ""))[1]
        columns[header] = f"{OWN_FORMULA}{name} [{unit}]" if unit else OWN_FORMULA + name
        fields.append(Field(OWN_FORMULA + name, "", any_unit=True, errors_are_blank=True))
    return replace(options, columns=columns, fields=[*options.fields, *fields])


def convert_own_formulas(table: Table, options: WallOptions) -> None:
    """Make each formula's column a stress in MPa, on the same area as the tested τ."""
    values = {name: column.values for name, column in table.columns.items()}
    for name in dict.fromkeys(formula_name(text)[0] for text in options.own_formulas):
        if (column := table.columns.get(OWN_FORMULA + name)) is None:
            table.log.problems.append(f"your formula {quoted(name)} has no column with values. Check its header.")
        elif TARGET in values and _to_stress(table, column, name, values):
            _check_size(table, column, values[TARGET])


def _to_stress(table: Table, column: Column, name: str, values: Mapping[str, Floats]) -> bool:
    unit, blank = find_unit(column.unit or ""), np.full(len(table.rows), np.nan)
    section = 1000 * values.get("peak_load", blank) / values[TARGET]
    section = np.where(np.isnan(section), values.get("a_t", blank), section)
    if unit is None or unit.kind not in ("force", "stress"):
        remedy = f'give its unit, a force or a stress, as in --own-formula "{name} [kN]" (compare.own_formulas).'
    elif unit.kind == "force" and np.isnan(section).all():
        remedy = "it is a force, and the table has no section to divide it by. Add a_t, or length and thickness."
    else:
        column.values = column.values * (
            factor(unit, "kN") * 1000 / section if unit.kind == "force" else factor(unit, "MPa")
        )
        return True
    table.log.problems.append(table.at_column(column.header, f"column {quoted(column.header)}: {remedy}"))
    return False


def _check_size(table: Table, column: Column, tested: Floats) -> None:
    if (zero := column.values == 0).any():
        table.log.warnings.append(
            f"Column {quoted(column.header)} is 0 in {table.where(zero, most=12)}. That is taken as no value, "
            "as a spreadsheet shows one."
        )
        column.values = np.where(zero, np.nan, column.values)
    ratios = np.abs(column.values / tested)
    if len(ratios := ratios[~np.isnan(ratios)]) and not 1 / _FARTHEST < (middle := np.median(ratios)) < _FARTHEST:
        table.log.warnings.append(
            f"Column {quoted(column.header)}, read in {column.unit}, is typically {middle:.3g} times the tested "
            "strength. Check its unit."
        )
