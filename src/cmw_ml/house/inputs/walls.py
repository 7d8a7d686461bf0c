"""The walls sheet: the usual reader's columns, and those that place a wall in a house."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.formulas.derived import MARKS, derive_again
from cmw_ml.house.house import DIRECTIONS
from cmw_ml.house.inputs.fields import DRIFTS, TIE_COLUMN_QUANTITIES, WALL_FIELDS
from cmw_ml.house.inputs.findings import Findings, Sheet
from cmw_ml.house.inputs.ranges import MAX_WALL_STOREYS, too_many
from cmw_ml.house.inputs.scales import as_fraction, check_span, is_bare, settle_by_size
from cmw_ml.house.settings import HouseSettings, setting_fault, show_setting
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.quantities import DEMANDS, TARGET
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, is_blank
from cmw_ml.tables.numbers import is_missing
from cmw_ml.tables.table import Table
from cmw_ml.walls.choice import read_chosen
from cmw_ml.walls.labels import unreinforced_rows
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.placement import direction_in_name, direction_of

_MOST_ALIKE = 1000
#: A wall that has one of these has its own value for the shared column too.
_OWN_FORMS = {"tau_m0": "f_v0", "r": "column_steel_area", "column_steel_area": "r", "am_over_at": "column_width"}


def read_wall_table(grid: Grid, options: WallOptions) -> Table:
    if (total := sum(not all(map(is_blank, row)) for row in grid.rows)) > MAX_WALL_STOREYS + HEADER_SEARCH_ROWS:
        raise InputError(f"{grid.source}: {too_many(total - 1)}")
    options = replace(options, fields=(*WALL_FIELDS, *options.fields), skip_target=False, used=None, masonry_only=True)
    return read_chosen(grid, options, ("shear_span_ratio", *DEMANDS))


def check_cells(sheet: Sheet, grid: Grid, findings: Findings) -> None:
    """Everything that can be told from one row of the spreadsheet."""
    if TARGET in sheet.columns:
        text = tr(
            "The column {column} is not used. To set a wall's strength, give peak_load.",
            column=quoted(sheet.columns[TARGET].header),
        )
        sheet.forget(TARGET)
        sheet.log.warnings.append(text)
    check_limits(sheet)
    if MARKS in sheet.columns:  # A table that `cmw-ml check` wrote: what it worked out is worked out again here.
        marks = list(sheet.columns.pop(MARKS).values)
        for name, values in derive_again({name: sheet[name] for name in sheet.columns}, marks).items():
            if name in sheet.columns:
                sheet.put(name, np.where(np.isnan(values), sheet[name], np.nan))
    _check_directions(sheet, findings)
    _check_counts(sheet, findings)
    settle_by_size(sheet, "tributary_area", {"m²": (0.01, 500), "mm²": (1e5, 5e8)}, findings)
    check_span(sheet, "tributary_area", 0, 500, "m²")
    check_span(sheet, "axial_load_service", 0, 20_000, "kN")
    if is_bare(sheet, "axial_load_service"):
        text = tr("axial_load_service states no unit, and is taken as kN. Put the unit in its header.")
        sheet.log.warnings.append(text)
    sheet.refuse(
        "moment_demand",
        ~np.isnan(sheet["moment_demand"]) & sheet.blank("shear_demand"),
        tr("Me needs the Ve of the same analysis. Give shear_demand too, or leave this blank."),
    )
    check_modulus(sheet)
    for field in DRIFTS:
        if field.name in sheet.columns:
            _check_drift(sheet, field.name, grid, findings)


def check_modulus(sheet: Sheet) -> None:
    check_span(sheet, "elastic_modulus", 100, 40_000, "MPa")


def _check_directions(sheet: Sheet, findings: Findings) -> None:
    if "direction" not in sheet.columns:
        found = np.array([direction_in_name(name) for name in sheet["specimen"]], dtype=object)
        if all(found):
            findings.assume(tr("There is no direction column, so each wall's direction is the X or Y in its name."))
        else:
            sheet.refuse_column("direction", tr("It is missing or empty. Add it, with X or Y for each wall."))
        sheet.put("direction", found)
        return
    written = sheet["direction"]
    found = np.array(["" if is_missing(text) else direction_of(text) for text in written], dtype=object)
    sheet.refuse(
        "direction",
        wrong := ~np.isin(found, DIRECTIONS),
        lambda at: tr(
            "{text} is no direction. Write X or Y: the axis along the wall's length.", text=quoted(written[at])
        ),
    )
    sheet.put("direction", np.where(wrong, "", found))


def _check_counts(sheet: Sheet, findings: Findings) -> None:
    counts = sheet["count"]
    sheet.reject(
        "count",
        (counts < 1) | (counts > _MOST_ALIKE) | (counts % 1 > 0),
        lambda at: tr(
            "{value:g} is not a number of walls. Write a whole number from 1 to {most}, or delete the row.",
            value=counts[at],
            most=_MOST_ALIKE,
        ),
    )
    if "count" in sheet.columns and sheet.blank("count").any():
        findings.assume(tr("A blank count is one wall."))
    sheet.fill("count", 1.0)


def _check_drift(sheet: Sheet, name: str, grid: Grid, findings: Findings) -> None:
    column = sheet.columns[name]
    if column.unit is None and column.position is not None:
        position, formatted = column.position, grid.marks.formats()
        for at, row in enumerate(sheet.rows.tolist()):
            written = column.values[at]
            if (
                np.isnan(written)
                or (row - 1, position) in formatted
                or str(grid.rows[row - 1][position]).strip()[-1] not in "0123456789"
            ):
                continue
            column.values[at] = as_fraction(name, written)
            findings.assume(
                tr("Where a wall's {name} states no unit, values of 0.05 and more are percentages.", name=name)
                if column.values[at] != written
                else tr("Where a wall's {name} states no unit, values under 0.05 are fractions.", name=name)
            )
    faults = [None if np.isnan(value) else setting_fault(name, value) for value in column.values]
    sheet.reject(name, np.array([fault is not None for fault in faults]), lambda at: str(faults[at]))


def share_columns(sheet: Sheet, shared: Mapping[str, float]) -> None:
    """Give the settings' values to the walls that have none of their own. One that was refused is NaN.

    An unreinforced wall takes nothing of the tie columns.
    """
    takes = {name: sheet.blank(name) & sheet.blank(_OWN_FORMS.get(name, name)) for name in shared}
    for name, value in shared.items():
        if name in TIE_COLUMN_QUANTITIES:
            takes[name] &= ~unreinforced_rows(sheet)
        sheet.put(name, np.where(takes[name], value, sheet[name]))
        sheet.columns[name].faulty = sheet.columns[name].faulty | (takes[name] & np.isnan(value))
        if takes[name].any():
            sheet.log.notes.append(
                tr("{name} is from the settings in {rows}.", name=name, rows=sheet.where(takes[name]))
            )


def check_in_storeys(sheet: Sheet, storeys: Sheet, findings: Findings) -> None:
    """Heights against the storeys', and what a range of storeys makes doubtful."""
    storey = sheet["storey"]
    room = np.where(storey > 0, storeys["height"][storey - 1], np.nan)
    sheet.reject(
        "height",
        sheet["height"] > room * 1.001,
        lambda at: tr(
            "{wall} is {height:g} mm high, and storey {storey} is {room:g} mm. Give its height in one storey, or "
            "leave it blank.",
            wall=quoted(sheet["specimen"][at]),
            height=sheet["height"][at],
            storey=storey[at],
            room=room[at],
        ),
    )
    if sheet.fill("height", room).any():
        findings.assume(tr("A wall with no height is as high as its storey."))
    repeated = np.bincount(sheet.rows)[sheet.rows] > 1
    for name in ("axial_load", "sigma_0", "axial_load_service", *DEMANDS):
        sheet.caution(
            name,
            repeated & (np.abs(sheet[name]) > 0),
            tr("One value serves several storeys, though it should fall with height. Give a row for each storey."),
        )


def check_drift_order(sheet: Sheet, settings: HouseSettings) -> None:
    peak, ultimate = (np.where(sheet.blank(f.name), getattr(settings, f.name), sheet[f.name]) for f in DRIFTS)
    own = ~sheet.blank("ultimate_drift")
    for name, rows in (("ultimate_drift", own), ("peak_drift", ~own)):
        sheet.refuse(
            name,
            rows & (ultimate <= peak),
            lambda at: tr(
                "The ultimate drift, {ultimate}, is not above the peak drift, {peak}. Give this wall both, "
                "or correct one.",
                ultimate=show_setting("ultimate_drift", ultimate[at]),
                peak=show_setting("peak_drift", peak[at]),
            ),
        )
