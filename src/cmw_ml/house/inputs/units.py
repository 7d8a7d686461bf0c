"""Numbers that state no unit. One is taken only where no other unit could be meant."""

from collections.abc import Mapping

import numpy as np

from cmw_ml.house.columns import DRIFTS
from cmw_ml.house.derivation.plan import AXES, CENTRAL, crowding, extent_of, misfits, off_centre
from cmw_ml.house.derivation.table import IN_MM, HouseTable
from cmw_ml.house.settings import SETTINGS, setting_fault
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Topic, grave
from cmw_ml.messages.phrases import quoted
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.table import about


def settle_storey_units(storeys: HouseTable) -> None:
    _settle_by_size(storeys, "height", {"m": (1, 6), "mm": (1001, 10_000)})
    _settle_by_size(storeys, "plan_area", {"m²": (1, 9_999), "mm²": (4e6, 1e11)})
    for name in ("plan_x", "plan_y"):
        _settle_by_size(storeys, name, {"m": (1, 150), "mm": (2_500, 300_000)})
    for name in ("floor_load", "live_load"):
        if is_bare(storeys, name):
            storeys.log.warnings.append(
                grave(
                    tr(
                        "Column {column} states no unit, and is taken as {unit}. Put the unit in its header.",
                        column=quoted(storeys.header(name)),
                        unit="kN/m²",
                    )
                )
            )
    if is_bare(storeys, "weight"):
        text = tr("The weights state no unit, and are taken as kN. Put the unit in their header.")
        storeys.log.warnings.append(grave(text))


def settle_wall_units(walls: HouseTable, grid: Grid) -> None:
    _settle_by_size(walls, "tributary_area", {"m²": (0.01, 500), "mm²": (1e5, 5e8)})
    if is_bare(walls, "axial_load_service"):
        text = tr("axial_load_service states no unit, and is taken as kN. Put the unit in its header.")
        walls.log.warnings.append(grave(text))
    for field in DRIFTS:
        if field.name in walls.columns:
            _settle_drift(walls, field.name, grid)


def settle_beam_units(beams: HouseTable) -> None:
    for name in ("depth", "width"):
        _settle_by_size(beams, name, {"m": (0.06, 1.5), "mm": (100, 1500)})
    _settle_by_size(beams, "steel_area", {"mm²": (25, 5000)})


def settle_plan_units(walls: HouseTable, storeys: HouseTable | None) -> None:
    """Of the walls' positions, by the walls' sizes; and of the centres of mass, by those positions."""
    if np.isnan([walls[name] for name in (*AXES, "length", "thickness", "count")]).any():
        return
    if bare := [axis for axis in AXES if is_bare(walls, axis)]:
        span = max(np.ptp(walls[axis]) for axis in bare)
        # Centimetres taken for mm would crowd the walls into a tenth of the plan.
        is_mm = span >= max(2000, 0.7 * walls["length"].max()) and crowding(walls, span) < 0.4
        unit = "m" if span == 0 or 1 <= span <= 150 else "mm" if is_mm else None
        for axis in bare:
            settle_unit(walls, axis, unit)
        if unit is None:
            return
    placed = storeys and set(walls["storey"]) == set(storeys["storey"]) and all(walls["direction"])
    for axis in AXES if placed and not misfits(walls) else ():
        if storeys and is_bare(storeys, name := f"{axis}_mass"):
            centre, extent = storeys[name], extent_of(walls, axis, len(storeys.rows))
            fitting = [u for u in ("m", "cm", "mm") if not (off_centre(centre * IN_MM[u], *extent) > CENTRAL).any()]
            # With the origin near the middle, a small number fits any unit. Only metres beside metres are sure.
            like_the_walls = walls.columns[axis].unit == "m" or not np.nansum(abs(centre))
            is_sure = fitting in (["m"], ["mm"]) or ("m" in fitting and like_the_walls)
            settle_unit(storeys, name, fitting[0] if is_sure else None)


def _settle_drift(sheet: HouseTable, name: str, grid: Grid) -> None:
    column = sheet.columns[name]
    if column.unit is None and column.position is not None:
        position, formatted = column.position, grid.looks.formats()
        for at, row in enumerate(sheet.rows.tolist()):
            written = column.values[at]
            if (
                np.isnan(written)
                or (row - 1, position) in formatted
                or str(grid.rows[row - 1][position]).strip()[-1] not in "0123456789"
            ):
                continue
            column.values[at] = as_fraction(name, written)
            sheet.assume(
                tr("Where a wall's {name} states no unit, values of 0.05 and more are percentages.", name=name)
                if column.values[at] != written
                else tr("Where a wall's {name} states no unit, values under 0.05 are fractions.", name=name)
            )


def is_bare(sheet: HouseTable, name: str) -> bool:
    return name in sheet.columns and sheet.columns[name].unit is None and not np.isnan(sheet[name]).all()


def settle_unit(sheet: HouseTable, name: str, unit: str | None) -> None:
    """Convert a column from the unit that its values show, or refuse it if they show none."""
    column = sheet.columns[name]
    sheet.log.notes.discard(about(column.header, sheet.log.notes.on(Topic.NO_UNIT)))
    if unit is None:
        sheet.refuse_column(
            name,
            tr(
                "It states no unit, and its values do not show which is meant. Put the unit in the header: "
                '"{example}".',
                example=f"{name} [{'m²' if name.endswith('area') else 'm'}]",
            ),
        )
        return
    column.values, column.unit, column.factor = column.values * IN_MM[unit], unit, IN_MM[unit]
    sheet.assume(
        tr(
            "The column {column} of {sheet} states no unit. Its values are taken as {unit}, which alone fits a house.",
            column=quoted(column.header),
            sheet=quoted(sheet.sheet),
            unit=unit,
        )
    )


def _settle_by_size(sheet: HouseTable, name: str, spans: Mapping[str, tuple[float, float]]) -> None:
    """`spans` has, for each unit, the numbers that can only be in it."""
    if is_bare(sheet, name):
        values = sheet[name][~np.isnan(sheet[name]) & (sheet[name] != 0)]
        fitting = [unit for unit, (low, high) in spans.items() if ((low <= values) & (values <= high)).all()]
        settle_unit(sheet, name, next(iter(fitting), None))


def as_fraction(name: str, bare: float) -> float:
    """A percentage that was written with no sign. Drifts' limits are less than 100 times apart, so one reading fits.

    >>> as_fraction("peak_drift", 0.4), as_fraction("peak_drift", 0.004), as_fraction("accidental_eccentricity", 5)
    (0.004, 0.004, 0.05)
    """
    is_percent = SETTINGS[name].percent and setting_fault(name, bare) and not setting_fault(name, bare / 100)
    return bare / 100 if is_percent else bare
