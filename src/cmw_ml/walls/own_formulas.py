"""Columns of strengths that the author of a table calculated with their own formulas."""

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

_MAX_MEDIAN_RATIO = 4.0  # A formula that is off by a larger factor, at the median, is more likely in another unit.


def formula_name(text: str) -> tuple[str, str]:
    """Return the header and the unit in the name of a formula's column. The unit is empty if none is stated.

    >>> formula_name("v_aci [kN]"), formula_name("V (ACI)")
    (('v_aci', 'kN'), ('V (ACI)', ''))
    """
    text = text.strip()
    header, unit = split_unit(text)
    if text.endswith("]"):
        return header, unit
    if text.endswith(")") and find_unit(unit):
        return header, unit
    return text, ""


def with_own_formulas(options: WallOptions) -> WallOptions:
    """Return options that read each formula's column unconverted, under its name with the prefix `OWN_FORMULA`."""
    columns = dict(options.columns)
    fields = []
    for name, unit in map(formula_name, options.own_formulas):
        if name in options.extra_inputs:
            raise InputError(f"{quoted(name)} is named both as an input and as a formula of your own. Choose one.")
        header = _header_mapped_to(name, columns)
        if not unit:
            _, unit = formula_name(columns.get(header, ""))
        field_name = OWN_FORMULA + name
        columns[header] = f"{field_name} [{unit}]" if unit else field_name
        fields.append(Field(field_name, "", any_unit=True, errors_are_blank=True))
    return replace(options, columns=columns, fields=[*options.fields, *fields])


def _header_mapped_to(name: str, columns: Mapping[str, str]) -> str:
    """Return the header that the column mapping gives this name, or else the name itself."""
    for header, target in columns.items():
        target_name, _ = formula_name(target)
        if target_name == name:
            return header
    return name


def convert_own_formulas(table: Table, options: WallOptions) -> None:
    """Convert each formula's column to a stress in MPa, on the same area as the tested τ."""
    values = {name: column.values for name, column in table.columns.items()}
    for name in dict.fromkeys(formula_name(text)[0] for text in options.own_formulas):
        column = table.columns.get(OWN_FORMULA + name)
        if column is None:
            table.log.problems.append(f"your formula {quoted(name)} has no column with values. Check its header.")
        elif TARGET in values:
            is_converted = _to_stress(table, column, name, values)
            if is_converted:
                _check_size(table, column, values[TARGET])


def _to_stress(table: Table, column: Column, name: str, values: Mapping[str, Floats]) -> bool:
    """Convert a column to MPa in place, and return whether that was possible. If not, log the problem."""
    unit = find_unit(column.unit or "")
    blank = np.full(len(table.rows), np.nan)
    section = 1000 * values.get("peak_load", blank) / values[TARGET]
    section = np.where(np.isnan(section), values.get("a_t", blank), section)
    if unit is None or unit.kind not in ("force", "stress"):
        remedy = f'give its unit, a force or a stress, as in --own-formula "{name} [kN]" (compare.own_formulas).'
    elif unit.kind == "force" and np.isnan(section).all():
        remedy = "it is a force, and the table has no section to divide it by. Add a_t, or length and thickness."
    else:
        if unit.kind == "force":
            to_mpa = factor(unit, "kN") * 1000 / section
            column.values = column.values * to_mpa
        else:
            column.values = column.values * factor(unit, "MPa")
        return True
    table.log.problems.append(table.at_column(column.header, f"column {quoted(column.header)}: {remedy}"))
    return False


def _check_size(table: Table, column: Column, tested: Floats) -> None:
    """Treat zeros as missing values, and warn if the column is far from the tested strengths."""
    is_zero = column.values == 0
    if is_zero.any():
        table.log.warnings.append(
            f"Column {quoted(column.header)} is 0 in {table.where(is_zero, most=12)}. That is taken as no value, "
            "as a spreadsheet shows one."
        )
        column.values = np.where(is_zero, np.nan, column.values)
    ratios = np.abs(column.values / tested)
    ratios = ratios[~np.isnan(ratios)]
    if len(ratios) == 0:
        return
    median = np.median(ratios)
    if not 1 / _MAX_MEDIAN_RATIO < median < _MAX_MEDIAN_RATIO:
        table.log.warnings.append(
            f"Column {quoted(column.header)}, read in {column.unit}, is typically {median:.3g} times the tested "
            "strength. Check its unit."
        )
