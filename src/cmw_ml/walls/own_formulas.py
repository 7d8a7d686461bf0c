"""Columns that hold the target by the user's own formulas."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.formulas.expressions import reference_to
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Topic
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import Floats
from cmw_ml.tables.headers import Field, split_unit
from cmw_ml.tables.table import Column, Table, about
from cmw_ml.tables.units import factor, find_unit, units_like
from cmw_ml.targets import Target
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


def own_formula_names(options: WallOptions) -> list[str]:
    """Return the names of the user's formulas, without their units."""
    return list(dict.fromkeys(formula_name(text)[0] for text in options.own_formulas))


def with_own_formulas(options: WallOptions, defined: Collection[str] = ()) -> WallOptions:
    """Return options that read each formula's column unconverted, under the name of `Target.formula_column`.

    A formula that is `defined` by an expression has no column to read.
    """
    columns = dict(options.columns)
    fields = []
    for name, unit in map(formula_name, options.own_formulas):
        if name in defined:
            continue
        if name in options.extra_inputs:
            text = tr(
                "{column} is named both as an input and as a formula of your own. Choose one.", column=quoted(name)
            )
            raise InputError(text)
        header = _header_mapped_to(name, columns)
        if not unit:
            _, unit = formula_name(columns.get(header, ""))
        field_name = options.target.formula_column(name)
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


def convert_own_formulas(table: Table, options: WallOptions, defined: Collection[str] = ()) -> dict[str, str]:
    """Convert each formula to the target's unit. A force becomes a stress on the same area as the tested one.

    Returns the expression of each conversion, by the name of the converted column.
    """
    target = options.target
    conversions = {}
    for name, unit in dict(map(formula_name, options.own_formulas)).items():
        formula = target.formula_column(name)
        if name in defined and name in table.columns:
            table.columns[formula] = _copy_of_defined(table, name, unit)
        elif name in defined or not _has_column(table, name, formula):
            continue
        if target.name not in table.columns:
            continue
        column = table.columns[formula]
        if name == options.anchor and name not in table.columns:  # A new wall will give it as it was typed.
            table.columns[name] = replace(column)
        conversion = _convert(table, column, name, target)
        if conversion:
            conversions[formula] = conversion
            _check_size(table, column, target)
    return conversions


def _copy_of_defined(table: Table, name: str, unit: str) -> Column:
    """Return a copy of a defined column, in the unit that its definition or its naming as a formula states."""
    column = table.columns[name]
    if unit and column.unit and _symbol(unit) != _symbol(column.unit):
        text = tr(
            "{column} is defined in {unit}, and is a formula in {other_unit}. Choose one.",
            column=quoted(name),
            unit=column.unit,
            other_unit=unit,
        )
        table.log.problems.append(text)
    column.unit = column.unit or unit
    return replace(column)


def _symbol(unit: str) -> str:
    known = find_unit(unit)
    return known.symbol if known else unit


def _has_column(table: Table, name: str, formula: str) -> bool:
    """Return whether the file has a formula's column, and take its zeros as missing values."""
    column = table.columns.get(formula)
    if column is None:
        text = tr("your formula {column} has no column with values. Check its header.", column=quoted(name))
        table.log.problems.append(text)
        return False
    if column.unit and _symbol(column.unit) == "%":
        _back_to_percent(table, column)
    is_zero = column.values == 0
    if is_zero.any():
        text = tr(
            "Column {column} is 0 in {rows}. That is taken as no value, as a spreadsheet shows one.",
            column=quoted(column.header),
            rows=table.where(is_zero, most=12),
        )
        table.log.warnings.append(text)
        column.values = np.where(is_zero, np.nan, column.values)
    return True


def _back_to_percent(table: Table, column: Column) -> None:
    """Undo the reader's change of a percentage into a fraction, so that the column is in the unit that it states."""
    column.values = 100 * column.values
    column.factor = 1.0
    for messages in (table.log.notes, table.log.remarks):
        messages.discard(about(column.header, messages.on(Topic.CHANGE)))


def _convert(table: Table, column: Column, name: str, target: Target) -> str | None:
    """Convert a column in place, and return that conversion as an expression. If it fails, log the problem."""
    unit = find_unit(column.unit) if column.unit else None
    target_unit = target.unit or table.columns[target.name].unit or ""
    if _symbol(column.unit or "") == _symbol(target_unit):
        return reference_to(name)
    if unit and target_unit and find_unit(target_unit) and unit in units_like(_symbol(target_unit)):
        to_target = factor(unit, _symbol(target_unit))
        column.values = column.values * to_target
        return reference_to(name) if to_target == 1 else f"{to_target:.12g} * {reference_to(name)}"

    if not target.force:
        example = f"{name} [{target_unit}]" if target_unit else name
        remedy = tr(
            "give it in the unit of the target, as in [[--own-formula {example} (compare.own_formulas)|{example} among "
            "your own formulas]].",
            example=f'"{example}"',
        )
    elif unit is None or unit.kind != "force":
        remedy = tr(
            "give its unit, a force or a stress, as in [[--own-formula {example} (compare.own_formulas)|{example} "
            "among your own formulas]].",
            example=f'"{name} [kN]"',
        )
    elif np.isnan(_tested_section(table, target)).all():
        remedy = tr("it is a force, and the table has no section to divide it by. Add a_t, or length and thickness.")
    else:
        to_newtons = factor(unit, "kN") * 1000
        column.values = column.values * (to_newtons / _tested_section(table, target))
        return f"{to_newtons:.12g} * {reference_to(name)} / a_t"
    text = tr("column {column}: {remedy}", column=quoted(column.header), remedy=remedy)
    table.log.problems.append(table.at_column(column.header, text))
    return None


def _tested_section(table: Table, target: Target) -> Floats:
    """Return the area in mm² over which each wall's tested stress is taken."""
    blank = np.full(len(table.rows), np.nan)
    values = {name: column.values for name, column in table.columns.items()}
    section = 1000 * np.abs(values.get(target.force, blank)) / values[target.name]
    return np.where(np.isnan(section), values.get("a_t", blank), section)


def _check_size(table: Table, column: Column, target: Target) -> None:
    """Warn if the column is far from the tests' results."""
    tested = table.columns[target.name].values
    tested = np.where(tested > 0, tested, np.nan)
    ratios = np.abs(column.values / tested)
    ratios = ratios[~np.isnan(ratios)]
    if len(ratios) == 0:
        return
    median = np.median(ratios)
    if not 1 / _MAX_MEDIAN_RATIO < median < _MAX_MEDIAN_RATIO:
        text = tr(
            "Column {column}, read in {unit}, is typically {ratio:.3g} times the tested {result}. Check its unit.",
            column=quoted(column.header),
            unit=column.unit,
            ratio=median,
            result=tr("strength") if target.is_strength else tr(target.label),
        )
        table.log.warnings.append(text)
