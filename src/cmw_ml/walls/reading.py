"""Read a user's file or DataFrame into a checked wall table."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import Fix
from cmw_ml.formulas.definition import as_frame
from cmw_ml.formulas.derived import STAMPS, attach_stamps, stamps_of
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Topic
from cmw_ml.printing import Brief
from cmw_ml.quantities import QUANTITIES, TARGET, Mask
from cmw_ml.systems import CONFINED, INPUTS, USUAL_INPUTS, default_inputs
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.headers import Vocabulary
from cmw_ml.tables.raw import RawTable
from cmw_ml.tables.reader import UNITS
from cmw_ml.tables.row_filter import keep_rows
from cmw_ml.tables.table import Column, Omission, Table
from cmw_ml.tables.units import FRACTION
from cmw_ml.targets import formula_of, is_formula_column
from cmw_ml.walls.cells import open_walls, read_cells
from cmw_ml.walls.choice import columns_in_use, resolve_inputs, systems_in
from cmw_ml.walls.completeness import complete_rows
from cmw_ml.walls.defined_columns import read_as_typed, refuse_leaks, shared_parts, work_out
from cmw_ml.walls.definitions import Definitions, own_parts, parse_definitions, parts_of
from cmw_ml.walls.derivation import derive
from cmw_ml.walls.groups import add_groups, read_groups
from cmw_ml.walls.labels import warn_of_repeats
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.own_formulas import convert_own_formulas, own_formula_names, with_own_formulas
from cmw_ml.walls.study_columns import StudyColumns, describe_columns
from cmw_ml.walls.system_doubts import doubt_system, mark_assumed_system
from cmw_ml.walls.target_column import find_target, is_own_target, refuse_target_as_input, settle_target, target_fields
from cmw_ml.walls.vocabulary import LABELS, mapped_name

__all__ = ["UNREAD", "WallOptions", "WallTable", "inspect_walls", "read_walls"]

UNREAD = "unread_headers"  # In a frame's `attrs`: the headers of its source that were not recognised.


@dataclass(frozen=True, repr=False)
class WallTable(Brief):
    """A wall table, with the notes and warnings from reading it.

    Attributes:
        frame: The walls, in mm, kN and MPa.
        notes: What was done to read them.
        warnings: What deserves a look, the gravest first.
        remarks: What was assumed or passed over.
        rows: Each wall's row number in the source.
        source: The file's name.
        headers: Each column's header as written.
        units: The unit that each extra input stays in, where it states one.
        inputs: The inputs that were asked for, by our names for them.
        columns: The record of each column that has a use.
        omissions: Each row that was left out and each cell that was unreadable, with its specimen's name.
        typed: For each quantity, the column that it was read from, or one column for each direction of loading.
    """

    frame: pd.DataFrame
    notes: Sequence[str]
    warnings: Sequence[str]
    remarks: Sequence[str] = ()
    rows: Sequence[int] = ()
    source: str = ""
    headers: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    inputs: Sequence[str] = ()
    columns: StudyColumns = field(default_factory=StudyColumns)
    omissions: Sequence[tuple[str, Omission]] = ()
    typed: Mapping[str, Sequence[Column]] = field(default_factory=dict)


def inspect_walls(
    source: Any, options: WallOptions, require: Sequence[str], if_present: Sequence[str] = ()
) -> WallTable:
    """Read a wall table, and return it with its notes and warnings. Raises `InputError` with every problem.

    Args:
        source: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
        options: How to read it.
        require: The columns that every wall needs.
        if_present: The columns that every wall needs, if the table has them.
    """
    is_file = isinstance(source, str | os.PathLike | Grid)
    if not is_file:
        source = as_frame(source)
    definitions = parse_definitions(options.definitions)
    options = with_own_formulas(options, definitions)
    target = options.target
    refuse_target_as_input(target, [*options.inputs, *options.extra_inputs])
    if not options.skip_target and target.name not in definitions:
        options = replace(options, fields=[*options.fields, *target_fields(target)])
    mapped = set(map(mapped_name, options.columns.values()))
    mapped_parts = [name for name in (*own_parts(definitions), *_own_target(options, definitions)) if name in mapped]
    raw = open_walls(source, _for_the_file(options, definitions, mapped_parts))
    all_rows = raw.table.rows
    specimens = _specimens_by_row(raw)
    filters = keep_rows(raw, options.keep)
    groups = read_groups(raw, options.groups)

    named = resolve_inputs(raw, options, definitions)
    usual = default_inputs(systems_in(raw, options)) if options.require_default_inputs else ()
    inputs = list(dict.fromkeys([*usual, *named, *options.extra_inputs]))
    extra_inputs = [name for name in inputs if name not in (*INPUTS, *usual) or name in options.extra_inputs]
    options = replace(options, extra_inputs=extra_inputs)
    anchor = [target.formula_column(options.anchor)] if options.anchor else []
    require = [*usual, *named, *anchor, *require]
    parts = parts_of(definitions, definitions)
    wanted = [*require, *if_present, *parts]

    table = _read_with_parts(raw, options, definitions, wanted)
    if options.mark_assumed_system:
        mark_assumed_system(table)
    check_limits(table, options.allow_tension)
    if STAMPS in table.columns:
        earlier_stamps = list(table.columns.pop(STAMPS).values)
    elif is_file:
        earlier_stamps = []
    else:
        earlier_stamps = stamps_of(source[np.isin(all_rows, table.rows)])
    in_use = columns_in_use(options, wanted)
    stamps = derive(table, options.estimate_tau_m0, options.allow_tension, earlier_stamps, in_use)
    work_out(table, definitions)
    refuse_leaks(table, definitions, [*inputs, *own_formula_names(options)], target.results)
    if not options.skip_target:
        settle_target(table, target)
    conversions = convert_own_formulas(table, options, definitions)
    add_groups(table, groups)
    unworkable = [name for name in definitions if name not in table.columns]  # Each has logged its problem.
    keep = _rows_to_keep(table, options, require, if_present, unworkable)
    if table.log.problems:
        table.log.problems += table.log.warnings.on(Topic.HINT)
        if options.default_system == CONFINED:  # Any other system was chosen by the user.
            doubt_system(table, CONFINED)
        _offer_other_inputs(table, usual)
    table.raise_problems()
    _add_warnings(table, options, is_file)

    expressions = {name: defined.expression.text for name, defined in definitions.items()} | conversions
    columns = describe_columns(table, raw.vocabulary.fields, inputs, filters, expressions, anchor, target)
    own_columns = [
        *options.extra_inputs,
        *columns.parts_of([*inputs, *anchor]),
        *parts,
        *definitions,
        *_own_target(options, {}),
    ]
    units = columns.own_units(own_columns)
    frame = _as_frame(table, keep, options, [*own_columns, *conversions, *groups])
    if not is_file:
        was_read = np.isin(all_rows, table.rows)
        frame.index = source.index[was_read][keep]
    attach_stamps(frame, [stamps[at] for at in np.flatnonzero(keep)])
    unread = list(table.unknown_headers)
    if not is_file:
        unread.extend(source.attrs.get(UNREAD, ()))
    if unread:
        frame.attrs[UNREAD] = unread
    fractions = [name for name in options.extra_inputs if _is_own_fraction(table, name)]
    if units or fractions:
        frame.attrs[UNITS] = dict.fromkeys(fractions, FRACTION) | units
    return WallTable(
        frame=frame,
        notes=table.log.notes,
        warnings=table.log.warnings,
        remarks=table.log.remarks,
        rows=table.rows[keep].tolist(),
        source=table.source,
        headers={name: column.header for name, column in table.columns.items()},
        units=units,
        inputs=inputs,
        columns=columns,
        omissions=[(specimens.get(each.row) or f"row {each.row}", each) for each in table.omissions],
        typed={name: _as_typed(table, name, keep) for name in table.columns},
    )


def _for_the_file(options: WallOptions, definitions: Definitions, parts: Sequence[str]) -> WallOptions:
    """Return options that look in the file for these parts of the definitions, and not for what is defined."""
    inputs = [name for name in options.inputs if name not in definitions]
    extra_inputs = [name for name in options.extra_inputs if name not in definitions]
    return replace(options, inputs=inputs, extra_inputs=list(dict.fromkeys([*extra_inputs, *parts])))


def _own_target(options: WallOptions, definitions: Definitions) -> list[str]:
    """Return the target's name in a list, if it is to be read as a column of the user's own."""
    is_read = not options.skip_target and options.target.name not in definitions
    return [options.target.name] if is_read and is_own_target(options.target) else []


def _read_with_parts(raw: RawTable, options: WallOptions, definitions: Definitions, wanted: Sequence[str]) -> Table:
    """Read the cells, with the user's own columns that the definitions use, each in the unit in which it was typed."""
    parts = [name for name in own_parts(definitions) if name not in (*options.extra_inputs, options.target.name)]
    mapped = set(map(mapped_name, options.columns.values()))
    other_fields = [each for each in raw.vocabulary.fields.values() if each.name not in parts or each.name in mapped]
    shared = shared_parts(raw, parts, Vocabulary(other_fields, options.columns))
    second_readings = {name: read_as_typed(raw, name, position, options) for name, position in shared.items()}
    unshared = [name for name in parts if name not in shared]
    options = _for_the_file(options, definitions, [*unshared, *_own_target(options, definitions)])
    options = replace(options, fields=[each for each in options.fields if each.name not in shared])
    table = read_cells(raw, options, wanted)
    table.columns |= second_readings
    return table


def _is_own_fraction(table: Table, name: str) -> bool:
    return name not in QUANTITIES and table.columns[name].is_dimensionless


def _as_typed(table: Table, name: str, keep: Mask) -> list[Column]:
    """Return the columns of the file that give one quantity, with the rows that are kept."""
    columns = table.repeats.get(name, [table.columns[name]])
    return [replace(column, values=column.values[keep], faulty=column.faulty[keep]) for column in columns]


def _specimens_by_row(raw: RawTable) -> dict[int, str]:
    position = raw.position_of("specimen")
    if position is None:
        return {}
    return dict(zip(raw.table.rows.tolist(), raw.texts(position), strict=True))


def _rows_to_keep(
    table: Table, options: WallOptions, require: Sequence[str], if_present: Sequence[str], reported: Sequence[str]
) -> Mask:
    """Log what the walls lack, unless it is `reported` already, and return those that are complete enough."""
    if options.enough and all(_is_full(table, name) for name in options.enough):
        require = ()
    present = [name for name in if_present if name in table.columns]
    needed = list(dict.fromkeys([*require, *options.extra_inputs, *present]))
    needed = [name for name in needed if formula_of(name) not in reported]
    fillable = []
    if options.fill_gaps:
        fillable = [name for name in needed if name not in (options.target.name, "campaign")]
    drop_incomplete = options.drop_incomplete or options.fill_gaps
    return complete_rows(table, needed, drop_incomplete, fillable)


def _offer_other_inputs(table: Table, usual: Sequence[str]) -> None:
    """Offer to run on the inputs that the table has, if it lacks some of the usual ones."""
    present = [name for name in USUAL_INPUTS if name in table.columns]
    if present and any(name not in table.columns for name in usual):
        table.fixes.append(Fix("inputs", present))


def _add_warnings(table: Table, options: WallOptions, is_file: bool) -> None:
    """Warn of repeated walls, and of an estimated τm0."""
    if is_file:
        places = [each.name for each in options.fields if not is_formula_column(each.name)]
        places = [name for name in places if name not in options.target.results]
        warn_of_repeats(table, places, options.extra_inputs, options.target)
    if "tau_m0_source" in table.columns:
        is_estimated = table.columns["tau_m0_source"].values == "estimated"
        if is_estimated.any():
            rows = table.where(is_estimated)
            table.log.warnings.append(tr("tau_m0 is estimated from f_m, not measured, in {rows}.", rows=rows))


def _as_frame(table: Table, keep: Mask, options: WallOptions, others: Sequence[str]) -> pd.DataFrame:
    """Return the rows that are kept as a DataFrame, with the columns in their standard order."""
    other_fields = [*(each.name for each in options.fields), *others]
    order = dict.fromkeys(
        [*LABELS[:4], *INPUTS, options.target.name, *options.extra_inputs, *QUANTITIES, *LABELS, *other_fields]
    )
    return pd.DataFrame({name: table.columns[name].values[keep] for name in order if name in table.columns})


def _is_full(table: Table, name: str) -> bool:
    """Return whether the table has this column, with no missing values."""
    return name in table.columns and not np.isnan(table.columns[name].values).any()


@collect_cautions()
def read_walls(
    source: Any,
    *,
    sheet: str | int | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    require: Sequence[str] | None = None,
    extra_inputs: Sequence[str] = (),
    estimate_tau_m0: bool = False,
    drop_incomplete: bool = False,
    allow_tension: bool = False,
    system: str = CONFINED,
    keep_gaps: bool = False,
    missing: Sequence[str] = (),
    unreadable: str = "stop",
    combine: str | None = None,
    keep: Mapping[str, Sequence[str] | str | float] | None = None,
    define: Mapping[str, str] | None = None,
    target: str = TARGET,
) -> pd.DataFrame:
    """Read a wall table, in MPa, mm and kN. The conversions that were made are in its `attrs["notes"]`.

    If you edit a size or a load, predictors, formulas and codes work out again what was derived from it. Raises
    `InputError` with every problem that it finds.

    Args:
        source: A CSV, TSV, xlsx, xls or ods file, a DataFrame or a dict.
        sheet: A name, or a number from 1.
        columns: Maps your header to `name`, `name [unit]` or `ignore`.
        decimal: `point` or `comma`, where the file leaves doubt.
        encoding: The encoding of a text file that is not UTF-8, UTF-16 or Windows-1252.
        require: The columns that every wall needs. By default they are the default inputs of the table's system, and
            a target and a campaign if any wall has one.
        extra_inputs: Your own columns, of numbers or of categories. Each keeps the unit in which it was typed.
        estimate_tau_m0: Where τm0 is blank, takes 0.25 √f_m.
        drop_incomplete: Leaves out the walls that lack a required column, and names them.
        allow_tension: Whether an axial load may be negative.
        system: The system of the walls that state none.
        keep_gaps: Lets a wall lack inputs. One with no target or campaign is left out.
        missing: Further marks for a missing value, such as "-999". One written "HEADER=0" holds in that column alone.
        unreadable: `blank` takes a cell that is not a number as missing.
        combine: `mean`, `min` or `max` of the magnitudes, where several columns mean one quantity.
        keep: Keeps only the rows that have, under each of these headers, one of its values.
        define: The expression of each new column, by its name, such as `{"load_ratio": "sigma_0 / f_m"}`.
        target: What the tests measured: `tau`, `peak_drift`, `ultimate_drift`, `tau_cr`, or a column of your own.
    """
    options = WallOptions(
        sheet=sheet,
        columns=columns or {},
        decimal=decimal,
        encoding=encoding,
        extra_inputs=extra_inputs,
        estimate_tau_m0=estimate_tau_m0,
        drop_incomplete=drop_incomplete,
        allow_tension=allow_tension,
        default_system=system,
        fill_gaps=keep_gaps,
        find_words=True,
        missing=_texts(missing),
        unreadable=unreadable,
        combine=combine,
        keep={header: _texts(values) for header, values in (keep or {}).items()},
        definitions=define or {},
        target=find_target(target),
    )
    if require is None:
        options = replace(options, require_default_inputs=True)
        table = inspect_walls(source, options, (), if_present=(options.target.name, "campaign"))
    else:
        table = inspect_walls(source, options, require)
    for message in table.warnings:
        warn(message)
    table.frame.attrs["notes"] = [str(note) for note in (*table.notes, *table.remarks)]
    return table.frame


def _texts(values: Any) -> list[str]:
    """Return one value, or several, as a list of texts."""
    if isinstance(values, list | tuple | set):
        return [str(value) for value in values]
    return [str(values)]
