"""The list of what a house still lacks, each item with the way to its cell."""

from collections.abc import Sequence
from dataclasses import dataclass

from cmw_ml.app import sheets
from cmw_ml.app.sheets import EditableSheet
from cmw_ml.app.visit import Visit
from cmw_ml.house.columns import SETTINGS_SHEET, STOREYS, WALLS
from cmw_ml.house.derivation.weights import NO_WEIGHT
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.house.inputs.missing import BRICK, STRENGTHS, missing_plan_areas, missing_settings
from cmw_ml.house.inputs.settings_sheet import ONE_ROW
from cmw_ml.messages.labels import label
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message


@dataclass(frozen=True)
class Missing:
    """One value to give. `target` is the id of its element, and is empty for a setting that has no row yet."""

    name: str
    label: str
    target: str


def what_is_missing(visit: Visit, editor: HouseEditor, shown: Sequence[EditableSheet]) -> str:
    """Return the list, and the house's other problems, to stand in place of a result; or nothing if none is missing."""
    positions = {sheet.role: at for at, sheet in enumerate(shown) if sheet.rows}
    if editor.house or WALLS not in positions:
        return ""
    has_walls = bool(shown[positions[WALLS]].filled_rows)
    missing = [] if has_walls else [Missing(WALLS, tr("Walls"), "plan")]
    for row, column in missing_plan_areas(editor)[:1]:
        missing.append(Missing("plan_area", label("plan_area"), f"cell-{positions[STOREYS]}-{row}-{column}"))
    for name in missing_settings(editor):
        at = positions[SETTINGS_SHEET]
        place = shown[at].settings.get(name)
        target = "cell-{}-{}-{}".format(at, *place) if place else ""
        missing.append(Missing(name, label(name), target))
    if not missing:
        return ""

    for each in missing:
        if each.target.startswith("cell-"):
            visit.doubts[each.target] = tr("The yellow cells still need a value.")
    problems = editor.error.problems if editor.error and has_walls else ()
    others = [problem for problem in problems if not _is_listed(problem, missing, shown)]
    return visit.render(
        "house_missing.html",
        missing=missing,
        has_walls=has_walls,
        needs_brick=any(each.name == BRICK for each in missing),
        problems=others,
        targets=sheets.mark_problems(visit, others, shown),
    )


def _is_listed(problem: Message, missing: Sequence[Missing], shown: Sequence[EditableSheet]) -> bool:
    """Return whether a problem only says that something in the list is missing."""
    names = {each.name for each in missing}
    if BRICK in names:
        names |= STRENGTHS.keys()
    if "plan_area" in names and problem.sentence == tr(NO_WEIGHT):
        return True
    parameter = str(problem.sentence.values.get("name"))  # Of a spectrum, whose own row then has the problem.
    targets = {each.target for each in missing}
    is_at_a_target = not targets.isdisjoint(sheets.cells_of(problem, shown))
    return is_at_a_target or problem.column in names or ONE_ROW.get(parameter, parameter) in names
