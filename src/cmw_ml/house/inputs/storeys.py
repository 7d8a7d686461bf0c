"""The storeys sheet: heights, weights and the plan's size."""

import numpy as np

from cmw_ml.house.inputs.findings import Findings, Sheet
from cmw_ml.house.inputs.ranges import spread_over_storeys
from cmw_ml.house.inputs.scales import check_span, is_bare, settle_by_size
from cmw_ml.language import tr

STOREY_COLUMNS = ("storey", "height", "weight", "plan_area", "plan_x", "plan_y", "x_mass", "y_mass")
_LOWEST_STOREY = 1800  # mm


def check_storeys(sheet: Sheet, findings: Findings) -> bool:
    """Leave a row for each storey, from the ground up. It returns whether the storeys are 1, 2, 3 and so on."""
    settle_by_size(sheet, "height", {"m": (1, 6), "mm": (1001, 10_000)}, findings)
    settle_by_size(sheet, "plan_area", {"m²": (1, 9_999), "mm²": (4e6, 1e11)}, findings)
    for name in ("plan_x", "plan_y"):
        settle_by_size(sheet, name, {"m": (1, 150), "mm": (2_500, 300_000)}, findings)
        check_span(sheet, name, 1, 300, "m")
    check_span(sheet, "height", 1, 10, "m")
    check_span(sheet, "plan_area", 1, 20_000, "m²")
    check_span(sheet, "weight", 1, 200_000, "kN")
    for name in ("height", "weight"):
        if name not in sheet.columns:
            sheet.refuse_column(name, tr("It is missing or empty. Add it, with its unit in the header."))
        sheet.refuse(name, sheet.blank(name), tr("There is no value. Fill it in."))
    if is_bare(sheet, "weight"):
        sheet.log.warnings.append(tr("The weights state no unit, and are taken as kN. Put the unit in their header."))
    _check_plan_area(sheet)
    if numbered := _check_numbers(sheet):
        _check_levels(sheet)
    return numbered


def _check_levels(sheet: Sheet) -> None:
    """A table of static forces lists each floor's height above the ground, under the same H."""
    heights = sheet["height"]
    if len(heights) > 1 and (np.diff(heights) >= _LOWEST_STOREY).all():
        text = tr("The heights rise as levels above the ground do. Give each storey's own, from floor to floor.")
        (sheet.refuse if len(heights) > 2 else sheet.caution)("height", np.arange(len(heights)) > 0, text)


def _check_plan_area(sheet: Sheet) -> None:
    area, rectangle = sheet["plan_area"] / 1e6, sheet["plan_x"] * sheet["plan_y"] / 1e6
    sheet.reject(
        "plan_area",
        (area > 2 * rectangle) | (area < rectangle / 8),
        lambda at: tr(
            "{area:.4g} m² does not fit plan_x × plan_y, which is {rectangle:.4g} m². Check the three and their units.",
            area=area[at],
            rectangle=rectangle[at],
        ),
    )
    pressure = sheet["weight"] / np.where(np.isnan(sheet["plan_area"]), rectangle, area)
    sheet.caution(
        "weight",
        (pressure < 2) | (pressure > 20),
        lambda at: tr(
            "It is {pressure:.3g} kN for each m² of plan, and 2 to 20 is usual. Check its unit, and that it is this "
            "storey's weight alone.",
            pressure=pressure[at],
        ),
    )


def _check_numbers(sheet: Sheet) -> bool:
    if "storey" not in sheet.columns:
        if len(sheet.rows) > 1:
            sheet.refuse_column("storey", tr("It is missing or empty. Number the storeys from 1 at the ground."))
            return False
        sheet.put("storey", np.array(["1"], dtype=object))
    if not spread_over_storeys(sheet) or not (storeys := sheet["storey"]).all():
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
