"""A user's file or DataFrame to a checked wall table."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from cmw_ml.errors import warn
from cmw_ml.formulas.definition import as_frame
from cmw_ml.quantities import INPUTS, QUANTITIES, TARGET, default_inputs
from cmw_ml.tables.reader import ReadOptions, read_table
from cmw_ml.tables.table import Table
from cmw_ml.walls.completeness import complete_rows
from cmw_ml.walls.derivation import derive
from cmw_ml.walls.labels import settle_labels, unreinforced_rows, warn_of_repeats
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.vocabulary import LABELS, UNREINFORCED_COLUMNS, wall_fields


@dataclass(frozen=True)
class WallOptions(ReadOptions):
    extra_inputs: Sequence[str] = ()
    estimate_tau_m0: bool = False
    drop_incomplete: bool = False
    allow_tension: bool = False
    skip_target: bool = False  # For prediction, which a fault in the measured strength need not stop.
    require_default_inputs: bool = False  # The seven, or those of unreinforced walls if the table turns out to be so.
    default_system: str = "confined"  # Of a wall that does not state its own.


@dataclass(frozen=True)
class WallTable:
    """The walls, what was done to read them, what deserves a look, and what was assumed or passed over."""

    frame: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    remarks: Sequence[str] = ()


def inspect_walls(
    source: Any, options: WallOptions, require: Sequence[str], if_present: Sequence[str] = ()
) -> WallTable:
    """Read walls that have every column in `require`, and no gap in those of `if_present` that they have."""
    is_file = isinstance(source, str | os.PathLike)
    source = source if is_file else as_frame(source)
    table = _read_labelled(source, options, [*require, *if_present])
    if options.require_default_inputs:
        require = [*default_inputs(table.columns["system"].values), *require]
    check_limits(table, options.allow_tension)
    derive(table, options.estimate_tau_m0, options.allow_tension)
    needed = [*require, *options.extra_inputs, *(name for name in if_present if name in table.columns)]
    keep = complete_rows(table, list(dict.fromkeys(needed)), options.drop_incomplete)
    if table.log.problems:
        table.log.problems += [text for text in table.log.warnings if "Did you mean" in text]
    table.raise_problems()
    if is_file:
        warn_of_repeats(table)
    if "tau_m0_source" in table.columns and (rough := table.columns["tau_m0_source"].values == "estimated").any():
        table.log.warnings.append(f"tau_m0 is estimated from f_m, not measured, in {table.where(rough)}.")
    order = dict.fromkeys([*LABELS[:4], *INPUTS, TARGET, *options.extra_inputs, *QUANTITIES, *LABELS])
    frame = pd.DataFrame({name: table.columns[name].values[keep] for name in order if name in table.columns})
    if not is_file:
        frame.index = source.index[keep]
    return WallTable(frame, table.log.notes, table.log.warnings, table.log.remarks)


def _read_labelled(source: Any, options: WallOptions, wanted: Sequence[str]) -> Table:
    """Read the columns of unreinforced walls only if they are asked for, or the table has such walls."""

    def read(without: Sequence[str]) -> Table:
        table = read_table(source, wall_fields(options.extra_inputs, without), options)
        for name in (TARGET, "peak_load") if options.skip_target else ():
            table.forget(name)
        settle_labels(table, options.default_system)
        return table

    mapped = [target.partition("[")[0].partition("(")[0].strip() for target in options.columns.values()]
    table = read([name for name in UNREINFORCED_COLUMNS if name not in (*wanted, *options.extra_inputs, *mapped)])
    return read(()) if table.unknown_headers and unreinforced_rows(table).any() else table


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
) -> pd.DataFrame:
    """Read a CSV, TSV, xlsx, xls or ods file, a DataFrame or a dict as a wall table in MPa, mm and kN.

    By default every wall needs the seven inputs, and a target and a campaign if any wall has one. A table of
    unreinforced walls needs sigma_0, f_m, h_over_l and shear_span_ratio in place of the seven.
    `require` names other columns instead. `columns` maps your header to `name`, `name [unit]` or
    `ignore`. `sheet` is a name, or a number from 1; `decimal` is "point" or "comma".
    Raises `InputError` with every problem found. The conversions made are in `attrs["notes"]`.
    """
    options = WallOptions(
        sheet, columns or {}, decimal, encoding, extra_inputs, estimate_tau_m0, drop_incomplete, allow_tension
    )
    if require is None:
        table = inspect_walls(
            source, replace(options, require_default_inputs=True), (), if_present=(TARGET, "campaign")
        )
    else:
        table = inspect_walls(source, options, require)
    for message in table.warnings:
        warn(message)
    table.frame.attrs["notes"] = [*table.notes, *table.remarks]
    return table.frame
