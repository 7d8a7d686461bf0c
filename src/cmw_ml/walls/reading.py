"""A user's file or DataFrame to a checked wall table."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.formulas.definition import as_frame
from cmw_ml.formulas.derived import STAMPS, attach_stamps, stamps_of
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Topic
from cmw_ml.printing import Brief
from cmw_ml.quantities import INPUTS, OWN_FORMULA, QUANTITIES, TARGET, default_inputs
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.table import Table
from cmw_ml.tables.units import find_unit
from cmw_ml.walls.choice import columns_in_use, read_chosen
from cmw_ml.walls.completeness import complete_rows
from cmw_ml.walls.derivation import derive
from cmw_ml.walls.labels import warn_of_repeats
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.own_formulas import convert_own_formulas, with_own_formulas
from cmw_ml.walls.vocabulary import LABELS

__all__ = ["UNREAD", "WallOptions", "WallTable", "inspect_walls", "read_walls"]

UNREAD = "unread_headers"  # In a frame's `attrs`: the headers of its source that meant nothing to the reader.


@dataclass(frozen=True, repr=False)
class WallTable(Brief):
    """A wall table with all that its reading noticed.

    Attributes:
        frame: The walls, in mm, kN and MPa.
        notes: What was done to read them.
        warnings: What deserves a look, the gravest first.
        remarks: What was assumed or passed over.
        rows: Each wall's row number in the source.
        source: The file's name.
        headers: Each column's header as written.
        units: The unit that each extra input stays in, where it is one that can be converted.
    """

    frame: pd.DataFrame
    notes: Sequence[str]
    warnings: Sequence[str]
    remarks: Sequence[str] = ()
    rows: Sequence[int] = ()
    source: str = ""
    headers: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)


def inspect_walls(
    source: Any, options: WallOptions, require: Sequence[str], if_present: Sequence[str] = ()
) -> WallTable:
    """Read walls that have every column in `require`, and no gap in those of `if_present` that they have.

    Args:
        source: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
        options: How to read them.
    """
    is_file = isinstance(source, str | os.PathLike | Grid)
    source = source if is_file else as_frame(source)
    options = with_own_formulas(options)
    table = read_chosen(source, options, [*require, *if_present])
    if options.require_default_inputs:
        require = [*default_inputs(table.columns["system"].values), *require]
    check_limits(table, options.allow_tension)
    stamps = list(table.columns.pop(STAMPS).values) if STAMPS in table.columns else [] if is_file else stamps_of(source)
    in_use = columns_in_use(options, [*require, *if_present])
    stamps = derive(table, options.estimate_tau_m0, options.allow_tension, stamps, in_use)
    if options.enough and all(_is_full(table, name) for name in options.enough):
        require = ()
    needed = [*require, *options.extra_inputs, *(name for name in if_present if name in table.columns)]
    fillable = [name for name in needed if name not in (TARGET, "campaign")] if options.fill_gaps else []
    keep = complete_rows(table, list(dict.fromkeys(needed)), options.drop_incomplete or options.fill_gaps, fillable)
    convert_own_formulas(table, options)
    if table.log.problems:
        table.log.problems += table.log.warnings.on(Topic.HINT)
    table.raise_problems()
    further = [added.name for added in options.fields]
    if is_file:
        warn_of_repeats(table, [name for name in further if not name.startswith(OWN_FORMULA)], options.extra_inputs)
    if "tau_m0_source" in table.columns and (rough := table.columns["tau_m0_source"].values == "estimated").any():
        table.log.warnings.append(tr("tau_m0 is estimated from f_m, not measured, in {rows}.", rows=table.where(rough)))
    order = dict.fromkeys([*LABELS[:4], *INPUTS, TARGET, *options.extra_inputs, *QUANTITIES, *LABELS, *further])
    frame = pd.DataFrame({name: table.columns[name].values[keep] for name in order if name in table.columns})
    if not is_file:
        frame.index = source.index[keep]
    attach_stamps(frame, [stamps[at] for at in np.flatnonzero(keep)])
    if unread := [*table.unknown_headers, *(() if is_file else source.attrs.get(UNREAD, ()))]:
        frame.attrs[UNREAD] = unread
    log, headers = table.log, {name: column.header for name, column in table.columns.items()}
    stated = {
        name: find_unit(table.columns[name].unit or "") for name in options.extra_inputs if name not in QUANTITIES
    }
    units = {name: unit.symbol for name, unit in stated.items() if unit and unit.kind != "ratio"}
    return WallTable(
        frame, log.notes, log.warnings, log.remarks, table.rows[keep].tolist(), table.source, headers, units
    )


def _is_full(table: Table, name: str) -> bool:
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
    system: str = "confined",
    keep_gaps: bool = False,
) -> pd.DataFrame:
    """Read a wall table, in MPa, mm and kN. The conversions that were made are in its `attrs["notes"]`.

    If you edit a size or a load, predictors, formulas and codes work out again what was derived from it. Raises
    `InputError` with every problem that it finds.

    Args:
        source: A CSV, TSV, xlsx, xls or ods file, a DataFrame or a dict.
        sheet: A name, or a number from 1.
        columns: Maps your header to `name`, `name [unit]` or `ignore`.
        decimal: `point` or `comma`, where the file leaves doubt.
        encoding: Of a text file that is not UTF-8, UTF-16 or Windows-1252.
        require: The columns that every wall needs. By default they are the seven inputs, and a target and a campaign if
            any wall has one. Unreinforced walls need sigma_0, f_m, h_over_l and shear_span_ratio in place of the seven,
            and concrete walls sigma_0, f_c and h_over_l.
        extra_inputs: Your own columns, of numbers or of words.
        estimate_tau_m0: Where τm0 is blank, takes 0.25 √f_m.
        drop_incomplete: Leaves out the walls that lack a required column, and names them.
        allow_tension: Whether an axial load may be negative.
        system: Of the walls that state none.
        keep_gaps: Lets a wall lack inputs. One with no target or campaign is left out.
    """
    options = WallOptions(
        sheet, columns or {}, decimal, encoding, extra_inputs, estimate_tau_m0, drop_incomplete, allow_tension
    )
    options = replace(options, default_system=system, fill_gaps=keep_gaps, find_words=True)
    if require is None:
        table = inspect_walls(
            source, replace(options, require_default_inputs=True), (), if_present=(TARGET, "campaign")
        )
    else:
        table = inspect_walls(source, options, require)
    for message in table.warnings:
        warn(message)
    table.frame.attrs["notes"] = [str(note) for note in (*table.notes, *table.remarks)]
    return table.frame
