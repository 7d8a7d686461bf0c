"""A user's file or DataFrame to a checked wall table."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cmw_ml.errors import warn
from cmw_ml.formulas.definition import as_frame
from cmw_ml.quantities import INPUTS, QUANTITIES, TARGET
from cmw_ml.tables.reader import ReadOptions, read_table
from cmw_ml.walls.completeness import complete_rows
from cmw_ml.walls.derivation import derive
from cmw_ml.walls.labels import settle_labels, warn_of_repeats
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.vocabulary import LABELS, wall_fields


@dataclass(frozen=True)
class WallOptions(ReadOptions):
    extra_inputs: Sequence[str] = ()
    estimate_tau_m0: bool = False
    drop_incomplete: bool = False
    allow_tension: bool = False
    skip_target: bool = False  # For prediction, which a fault in the measured strength need not stop.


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
    table = read_table(source, wall_fields(options.extra_inputs), options)
    for name in (TARGET, "peak_load") if options.skip_target else ():
        table.forget(name)
    settle_labels(table)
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

    By default every wall needs the seven inputs, and a target and a campaign if any wall has one.
    `require` names other columns instead. `columns` maps your header to `name`, `name [unit]` or
    `ignore`. `sheet` is a name, or a number from 1; `decimal` is "point" or "comma".
    Raises `InputError` with every problem found. The conversions made are in `attrs["notes"]`.
    """
    options = WallOptions(
        sheet, columns or {}, decimal, encoding, extra_inputs, estimate_tau_m0, drop_incomplete, allow_tension
    )
    if require is None:
        table = inspect_walls(source, options, INPUTS, if_present=(TARGET, "campaign"))
    else:
        table = inspect_walls(source, options, require)
    for message in table.warnings:
        warn(message)
    table.frame.attrs["notes"] = [*table.notes, *table.remarks]
    return table.frame
