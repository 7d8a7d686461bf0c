"""The values of the walls and the storeys: each cell, and each wall against its storey."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from cmw_ml.house.columns import DIRECTIONS, DRIFTS, LIGHT_FLOOR, RIGID_FLOOR, is_system
from cmw_ml.house.derivation.storey_names import number_storeys, with_numbers
from cmw_ml.house.derivation.table import HouseTable, deriving, spread_over_storeys
from cmw_ml.house.settings import SETTINGS, HouseSettings, setting_fault, show_setting
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, Topic, grave
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import DEMANDS, QUANTITIES, TARGET
from cmw_ml.tables.headers import key
from cmw_ml.tables.numbers import is_missing
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.vocabulary import direction_in_name, direction_of

_MOST_ALIKE = 1000
#: A house has party walls and piers that no laboratory tests. The predictor flags those that lie outside its range.
HOUSE_LIMITS = {
    name: replace(QUANTITIES[name], possible=possible, usual=usual)
    for name, possible, usual in (
        ("length", (100, 100_000), (100, 40_000)),
        ("h_over_l", (0.01, 8), (0.01, 8)),
        ("am_over_at", (0.1, 1), (0.1, 1)),
        ("a_t", (5_000, 1e8), (5_000, 2e7)),
        ("column_count", (0, 40), (0, 20)),
        ("axial_load", (0, 20_000), (-20_000, 5_000)),
        ("sigma_0", (0, 10), (-10, 2.5)),
    )
}
_THICKEST_MASONRY = 500  # mm
_CAPTIVE = 0.7  # Of the storey's height.
_FLOORS = {
    RIGID_FLOOR: "slab, concrete, rígido, rígida, losa, aligerado, aligerada, losa aligerada, losa maciza, laje",
    LIGHT_FLOOR: "flexible, timber, wood, ligero, ligera, liviano, liviana, madera, calamina, lámina, leve, flexível",
}
#: The kind of floor for each word that names one.
FLOOR_KINDS = {key(word): kind for kind, words in _FLOORS.items() for word in (kind, *words.split(", "))}


def check_walls(sheet: HouseTable, edited: bool = False) -> None:
    """Check all that can be told from a wall's own row, and log the problems in `sheet`."""
    with deriving(sheet):
        if TARGET in sheet.columns:
            text = tr(
                "The column {column} is not used. To set a wall's strength, give peak_load.",
                column=quoted(sheet.columns[TARGET].header),
            )
            sheet.forget(TARGET)
            sheet.log.warnings.append(text)
        sheet.clear_derived(edited)
        _hint_at_concrete(sheet)
        _check_tension(sheet)
        check_limits(sheet, allow_tension=True, limits=HOUSE_LIMITS)
        sheet.check_span("tributary_area", 0, 500, "m²")
        sheet.check_span("axial_load_service", -2_000, 20_000, "kN")
        has_moment = ~np.isnan(sheet["moment_demand"])
        sheet.refuse(
            "moment_demand",
            has_moment & sheet.blank("shear_demand"),
            tr("Me needs the Ve of the same analysis. Give shear_demand too, or leave this blank."),
        )
        check_own_columns(sheet)
        for field in DRIFTS:
            _check_drift(sheet, field.name)
    _check_directions(sheet)
    _check_counts(sheet)


def _check_drift(sheet: HouseTable, name: str) -> None:
    faults = [None if np.isnan(value) else setting_fault(name, value) for value in sheet[name]]
    is_faulty = np.array([fault is not None for fault in faults])
    sheet.reject(name, is_faulty, lambda at: faults[at] or "")


def spread_walls(sheet: HouseTable, storeys: HouseTable | None, keep_order: bool = False) -> bool:
    """Repeat each wall's row for each of its storeys. Return whether that could be done."""
    top = len(storeys.rows) if storeys else None
    if "storey" not in sheet.columns:
        if top != 1:
            text = tr("It is missing or empty. Give each wall's storey, or a range such as 1-3.")
            sheet.refuse_column("storey", text)
            return False
        sheet.put("storey", np.full(len(sheet.rows), "1", dtype=object))
    with_numbers(sheet, storeys)
    if not spread_over_storeys(sheet, top, keep_order):
        return False
    serves_several_storeys = pd.Series(sheet.rows).duplicated(keep=False).to_numpy()
    warning = tr("One value serves several storeys, though it should fall with height. Give a row for each storey.")
    for name in ("axial_load", "sigma_0", "axial_load_service", *DEMANDS):
        is_loaded = np.abs(sheet[name]) > 0
        sheet.caution(name, serves_several_storeys & is_loaded, grave(warning))
    return True


def check_own_columns(sheet: HouseTable) -> None:
    """Check the columns that a table of tests does not have, and that the settings may give for all walls."""
    sheet.check_span("elastic_modulus", 100, 40_000, "MPa")
    sheet.check_span("bond_beam_steel_area", 25, 10_000, "mm²")


def _hint_at_concrete(sheet: HouseTable) -> None:
    text = tr(
        "If this is a concrete wall with a transformed thickness, give its true thickness and the system concrete."
    )
    is_too_thick = (sheet["thickness"] > _THICKEST_MASONRY) & (sheet["thickness"] < 5000)
    may_be_concrete = is_system(sheet, "confined") & is_too_thick
    hints = sheet.summarise("thickness", may_be_concrete, lambda _: text)
    sheet.log.warnings += [Message(hint, topic=Topic.HINT) for hint in hints]


def _check_tension(sheet: HouseTable) -> None:
    """Reject negative loads if they are half or more of all loads: their sign is then the other way round.

    A few are allowed, since an analysis may leave some walls in tension.
    """
    for name in ("axial_load", "sigma_0", "axial_load_service"):
        negative = sheet[name] < 0
        loaded = np.abs(sheet[name]) > 0
        if 2 * negative.sum() >= loaded.sum():
            sheet.reject(name, negative, tr("Half of these loads or more are negative. Write compression as positive."))


def _check_directions(sheet: HouseTable) -> None:
    if "direction" not in sheet.columns:
        found = np.array([direction_in_name(name) for name in sheet["specimen"]], dtype=object)
        if all(found):
            sheet.assume(tr("There is no direction column, so each wall's direction is the X or Y in its name."))
        else:
            sheet.refuse_column("direction", tr("It is missing or empty. Add it, with X or Y for each wall."))
        sheet.put("direction", found)
        return
    written = sheet["direction"]
    found = np.array(["" if is_missing(text) else direction_of(text) for text in written], dtype=object)
    wrong = ~np.isin(found, DIRECTIONS)
    sheet.refuse(
        "direction",
        wrong,
        lambda at: tr(
            "{text} is no direction. Write X or Y: the axis along the wall's length.", text=quoted(written[at])
        ),
    )
    sheet.put("direction", np.where(wrong, "", found))


def _check_counts(sheet: HouseTable) -> None:
    counts = sheet["count"]
    out_of_range = (counts < 1) | (counts > _MOST_ALIKE)
    fractional = counts % 1 > 0
    sheet.reject(
        "count",
        out_of_range | fractional,
        lambda at: tr(
            "{value:g} is not a number of walls. Write a whole number from 1 to {most}, or delete the row.",
            value=counts[at],
            most=_MOST_ALIKE,
        ),
    )
    if "count" in sheet.columns and sheet.blank("count").any():
        sheet.assume(tr("A blank count is one wall."))
    sheet.fill("count", 1.0)


def settle_heights(sheet: HouseTable, storeys: HouseTable) -> None:
    """Reject a wall that is higher than its storey, and give a wall with no height that of its storey."""
    storey = sheet["storey"]
    storey_height = np.where(storey > 0, storeys["height"][storey - 1], np.nan)
    sheet.reject(
        "height",
        sheet["height"] > storey_height * 1.001,
        lambda at: tr(
            "{wall} is {height:g} mm high, and storey {storey} is {room:g} mm. Give its height in one storey, or "
            "leave it blank.",
            wall=quoted(sheet["specimen"][at]),
            height=sheet["height"][at],
            storey=storey[at],
            room=storey_height[at],
        ),
    )
    filled = sheet.fill("height", storey_height)
    if filled.any():
        sheet.assume(tr("A wall with no height is as high as its storey."))
    text = tr(
        "This wall is much lower than its storey, so it is a captive pier: all of the storey's drift goes into its own "
        "height, and it fails sooner. That is right between windows whose sills are joined to it. Otherwise leave its "
        "height blank."
    )
    sheet.caution("height", sheet["height"] < _CAPTIVE * storey_height, text)


def check_drift_order(sheet: HouseTable, settings: HouseSettings, learned: Collection[str] = ()) -> None:
    """Refuse each wall whose ultimate drift is not above its peak drift. A blank drift is that of the settings.

    A blank drift that is among the `learned` ones is not known yet. It is checked when the backbone is built.
    """
    is_known = np.ones(len(sheet.rows), dtype=bool)
    for name in learned:
        is_known &= ~sheet.blank(name)
    peak = _own_or_setting(sheet, settings, "peak_drift")
    ultimate = _own_or_setting(sheet, settings, "ultimate_drift")
    has_own_ultimate = ~sheet.blank("ultimate_drift")
    for name, rows in (("ultimate_drift", has_own_ultimate), ("peak_drift", ~has_own_ultimate)):
        sheet.refuse(
            name,
            rows & is_known & (ultimate <= peak),
            lambda at: tr(
                "The ultimate drift, {ultimate}, is not above the peak drift, {peak}. A blank drift takes its "
                "setting, or else the default. Give this wall both, or correct one.",
                ultimate=show_setting("ultimate_drift", ultimate[at]),
                peak=show_setting("peak_drift", peak[at]),
            ),
        )


def _own_or_setting(sheet: HouseTable, settings: HouseSettings, name: str) -> np.ndarray:
    """Return each wall's own value, or the setting of the same name where the cell is blank."""
    return np.where(sheet.blank(name), getattr(settings, name), sheet[name])


STOREY_COLUMNS = ("storey", "height", "weight", "plan_area", "plan_x", "plan_y", "x_mass", "y_mass")
OPTIONAL_STOREY_COLUMNS = ("floor", "floor_load", "live_load")
_LOWEST_STOREY = 1800  # mm


def check_storeys(sheet: HouseTable) -> bool:
    """Check the storeys, and leave a row for each from the ground up. Return whether they are 1, 2, 3 and so on."""
    sheet.clear_derived(edited=True)
    with deriving(sheet):
        for name in ("plan_x", "plan_y"):
            sheet.check_span(name, 1, 300, "m")
        sheet.check_span("height", 1, 10, "m")
        sheet.check_span("plan_area", 1, 20_000, "m²")
        sheet.check_span("weight", 1, 200_000, "kN")
        for name in ("floor_load", "live_load"):
            sheet.check_span(name, *SETTINGS[name].limits, "kPa")
        if "height" not in sheet.columns:
            sheet.refuse_column("height", tr("It is missing or empty. Add it, with its unit in the header."))
        sheet.refuse("height", sheet.blank("height"), tr("There is no value. Fill it in."))
        _check_floors(sheet)
        _check_plan_area(sheet)
        numbered = _check_numbers(sheet)
        if numbered:
            _check_levels(sheet)
    return numbered


def _check_floors(sheet: HouseTable) -> None:
    if "floor" not in sheet.columns:
        return
    written = sheet["floor"]
    found = np.array(["" if is_missing(text) else FLOOR_KINDS.get(key(text)) for text in written], dtype=object)
    wrong = pd.isna(found)
    sheet.refuse(
        "floor",
        wrong,
        lambda at: tr(
            "{text} is no kind of floor. Write rigid for a slab, or light for timber or sheets.",
            text=quoted(written[at]),
        ),
    )
    sheet.put("floor", np.where(wrong, "", found))


def _check_levels(sheet: HouseTable) -> None:
    """Report heights that look like levels above the ground.

    A table of static forces lists each floor's level under the same header, H.
    """
    heights = sheet["height"]
    look_like_levels = len(heights) > 1 and (np.diff(heights) >= _LOWEST_STOREY).all()
    if look_like_levels:
        text = tr(
            "These look like levels. Give each storey's own height (2.6, 2.6), not its level above the ground "
            "(2.6, 5.2)."
        )
        upper_storeys = np.arange(len(heights)) > 0
        if len(heights) > 2:
            sheet.refuse("height", upper_storeys, grave(text))
        else:
            sheet.caution("height", upper_storeys, grave(text))


def _check_plan_area(sheet: HouseTable) -> None:
    area = sheet["plan_area"] / 1e6  # m²
    rectangle = sheet["plan_x"] * sheet["plan_y"] / 1e6
    sheet.reject(
        "plan_area",
        (area > 2 * rectangle) | (area < rectangle / 8),
        lambda at: tr(
            "{area:.4g} m² does not fit plan_x × plan_y, which is {rectangle:.4g} m². Check the three and their units.",
            area=area[at],
            rectangle=rectangle[at],
        ),
    )
    floor_area = np.where(np.isnan(sheet["plan_area"]), rectangle, area)
    pressure = sheet["weight"] / floor_area
    sheet.caution(
        "weight",
        pressure > 20,
        lambda at: grave(
            tr(
                "It is {pressure:.3g} kN for each m² of plan, and 2 to 20 is usual. Check its unit, and that it is "
                "this storey's weight alone.",
                pressure=pressure[at],
            )
        ),
    )


def _check_numbers(sheet: HouseTable) -> bool:
    """Leave a row for each storey, and return whether the storeys are 1, 2, 3 and so on."""
    if "storey" not in sheet.columns:
        if len(sheet.rows) > 1:
            sheet.refuse_column("storey", tr("It is missing or empty. Number the storeys from 1 at the ground."))
            return False
        sheet.put("storey", np.array(["1"], dtype=object))
    if not number_storeys(sheet):
        return False
    if not spread_over_storeys(sheet):
        return False
    storeys = sheet["storey"]
    if not storeys.all():  # A row whose storey was refused is in storey 0.
        return False
    step = np.diff(storeys, prepend=0)
    sheet.refuse(
        "storey", step == 0, lambda at: tr("Storey {storey} is given twice. Keep one row.", storey=storeys[at])
    )
    sheet.refuse(
        "storey",
        step > 1,
        lambda at: tr(
            "Storey {storey} has no storey {below} under it. Number the storeys from 1 at the ground, with no gap.",
            storey=storeys[at],
            below=storeys[at] - 1,
        ),
    )
    return bool((step == 1).all())
