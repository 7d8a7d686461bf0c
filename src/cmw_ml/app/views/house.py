"""House: its plan and its sheets to edit in place, its assessment, and what to change."""

import json
import secrets
from dataclasses import replace
from functools import lru_cache
from pathlib import PurePath

import pandas as pd
from markupsafe import Markup

from cmw_ml.app import plan, sheets, state
from cmw_ml.app.visit import Download, Visit
from cmw_ml.errors import InputError
from cmw_ml.house import Advice, House, HouseAssessment, advise_house, assess_house, code_checks, read_house
from cmw_ml.house.advice.options import KINDS, Outcome, title_of
from cmw_ml.house.checks.rows import FAIL, NOT_CHECKED
from cmw_ml.house.checks.tally import Tally, by_wall
from cmw_ml.house.codes import locale_for
from cmw_ml.house.columns import SETTINGS_SHEET, SPECTRUM, STOREYS, WALL_KEY, WALLS, role_of
from cmw_ml.house.inputs import choosing
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.house.inputs.example import empty_house, example_house
from cmw_ml.house.inputs.reading import code_of
from cmw_ml.house.inputs.sheets import Sheets, read_sheets, with_settings, workbook_bytes
from cmw_ml.house.inputs.unit_systems import in_system
from cmw_ml.house.performance.cases import STATES
from cmw_ml.house.settings import DETAILS
from cmw_ml.learning.predictors.calibrated import CalibratedPredictor
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.labels import label
from cmw_ml.messages.language import current_locale, language, tr
from cmw_ml.messages.log import collect_cautions
from cmw_ml.reporting.house import advice_tables, report_tables
from cmw_ml.reporting.house.report import render_house_part, render_house_report
from cmw_ml.reporting.house.shown_table import ShownTable
from cmw_ml.reporting.names import for_readers

MOST_CELLS = 100_000
_PARTS = (
    *("verdict", "cautions", "shortfall", "plans", "curves", "variants", "checks", "not_checked"),
    *("by_hand", "assumptions", "reading_notes"),
)


def _editor(visit: Visit) -> HouseEditor:
    return HouseEditor(dict(visit.state.house.sheets), visit.predictor)


def _name(house: state.House) -> str:
    """The example is called made-up only until it is edited."""
    return tr("Made-up house") if house.is_example and not house.edited else house.name or tr("My house")


def _assess(visit: Visit, house: House) -> HouseAssessment:
    return assess_house(replace(house, name=_name(visit.state.house)), visit.predictor)


@lru_cache(maxsize=8)
def _advice_for(text: str, predictor: Predictor, locale: str) -> Advice:
    """It takes seconds, and is asked for again by a download or by an option's button."""
    return advise_house(dict(json.loads(text)), predictor)


def _advice(visit: Visit) -> Advice:
    return _advice_for(json.dumps(visit.state.house.sheets), visit.predictor, current_locale())


def _outcome(house: Sheets, predictor: Predictor) -> Outcome:
    with collect_cautions(quiet=True):
        return Outcome.of(assess_house(house, predictor, variants=False))


def _before_and_after(visit: Visit, result: HouseAssessment) -> ShownTable | None:
    if not (before := visit.state.house.before) or before.kind not in KINDS:
        return None
    title = tr("Before: {change}", change=title_of(before.kind, before.extras))
    return advice_tables.outcomes(
        {title: _outcome(dict(before.sheets), visit.predictor), tr("Now"): Outcome.of(result)}
    )


def effect_of_calibration(visit: Visit, result: HouseAssessment | None = None) -> ShownTable | None:
    """This tab's house before and after the calibration. `result` is the second, if it is at hand."""
    predictor, house = visit.predictor, dict(visit.state.house.sheets)
    if not (house and isinstance(predictor, CalibratedPredictor)):
        return None
    try:
        before, after = _outcome(house, predictor.base), Outcome.of(result) if result else _outcome(house, predictor)
    except InputError:  # The house's own view says why.
        return None
    return advice_tables.outcomes({tr("Before the calibration"): before, tr("After the calibration"): after})


def inputs(visit: Visit) -> str:
    shown = sheets.editable(visit.state.house)
    settings = next((sheet for sheet in shown if sheet.role == SETTINGS_SHEET), None)
    absent = choosing.offered(settings.spectrum).keys() - settings.settings.keys() if settings else set()
    others = sorted(((name, label(name)) for name in absent), key=lambda each: each[1].casefold())
    return visit.render("house_inputs.html", sheets=shown, title=_name(visit.state.house), other_settings=others)


def results(visit: Visit) -> str:
    if not (book := visit.state.house).sheets:
        return ""
    editor, shown = _editor(visit), sheets.editable(book)
    has_walls = any(sheet.role == WALLS and sheet.rows for sheet in shown)
    if has_walls:
        visit.plan = plan.plan_of(editor) | {"title": _name(book), "checks": "", "status": ""}
    if asked := sheets.questions(visit, book):
        return asked
    if any(sheet.role == WALLS and not any(map(any, sheet.rows[sheet.header + 1 :])) for sheet in shown):
        return visit.render("house_start.html", missing=sheets.still_missing(shown))
    try:
        house = editor.checked()
        with collect_cautions(quiet=True):
            result = None if visit.quick else _assess(visit, house)
            checks = result.checks if result else code_checks(house).table
    except InputError as error:
        return sheets.refusal(visit, error, shown)
    sheets.mark_doubts(visit, house.cautions, shown)
    _show_checks(visit, house, checks, result)
    if result is None:
        visit.unfinished = True
        return ""
    advice = _advice(visit) if book.advised else None
    return visit.render(
        "house_results.html",
        result=result,
        parts={name: Markup(render_house_part(name, result, visit.state.units)) for name in _PARTS},
        advice=advice,
        ranking=advice_tables.options(advice) if advice else None,
        changed=_before_and_after(visit, result),
        calibrated=effect_of_calibration(visit, result),
    )


def _show_checks(visit: Visit, house: House, checks: pd.DataFrame, result: HouseAssessment | None) -> None:
    """On the plan, with the walls that the pushover takes to their ultimate drift."""
    assert visit.plan  # A house that could be checked has walls.
    tally = Tally.of(checks)
    rules = report_tables.failing_rules(checks)
    visit.plan["checks"] = visit.render("house_checks.html", summary=tally.summary, failing=rules)
    visit.plan["status"] = tally.status
    if not checks.empty:
        walls = house.walls[WALL_KEY].join(by_wall(house.walls, checks))
        plan.mark(visit.plan, "failing", walls[walls["check_verdict"] == FAIL])
        plan.mark(visit.plan, "incomplete", walls[walls["check_verdict"] == NOT_CHECKED])
        plan.mark(visit.plan, "unchecked", walls[walls["check_ratio"].isna()])
    if result and result.valid_verdict:
        plan.mark(visit.plan, "failing", result.walls[result.walls["state"] == STATES[-1]])


def _hold(visit: Visit, name: str, held: Sheets, is_example: bool = False) -> None:
    if (cells := sum(len(row) for rows in held.values() for row in rows)) > MOST_CELLS:
        text = tr(
            "{name} spans {cells} cells, and the page edits up to {most}. Delete what is not the house's, or run "
            "cmw-ml house.",
            name=name,
            cells=cells,
            most=MOST_CELLS,
        )
        raise InputError(text)
    visit.state.house = state.House(
        name=name, token=secrets.token_hex(6), sheets=list(held.items()), is_example=is_example
    )


def _open(visit: Visit, token: str) -> None:
    """A file that is no house leaves the one on the page."""
    path = visit.store.uploads[token]
    with collect_cautions() as cautions:
        found = read_sheets(path)
    roles = {role_of(name) for name, rows in found.items() if rows}
    if WALLS not in roles or roles.isdisjoint((STOREYS, SETTINGS_SHEET)):
        text = tr(
            "{file} is not a house: it needs the sheets walls, storeys and settings. Nothing was changed.",
            file=path.name,
        )
        raise InputError(text)
    _hold(visit, path.name, found)
    visit.messages += cautions


def _example(visit: Visit, _: str) -> None:
    _hold(visit, "", in_system(example_house(), visit.state.units), is_example=True)


def _new(visit: Visit, _: str) -> None:
    house = in_system(empty_house(), visit.state.units)
    _hold(visit, "", sheets.with_blank_first_rows(house))


def _show_setting(visit: Visit, name: str) -> None:
    for at, sheet in enumerate(sheets.editable(visit.state.house)):
        if name in sheet.settings:
            sheets.show_cell(visit, visit.state.house, "cell-{}-{}-{}".format(at, *sheet.settings[name]))


def _chosen(visit: Visit, cell: str) -> None:
    """A choice from a list may call for other rows."""
    _, at, row, column = cell.split("-")
    sheet = sheets.editable(visit.state.house)[int(at)]
    name = next((name for name, place in sheet.settings.items() if place == (int(row), int(column))), "")
    if name in (SPECTRUM, "brick"):
        follow = choosing.follow_spectrum if name == SPECTRUM else choosing.follow_brick
        visit.messages += follow(editor := _editor(visit))
        visit.state.house.rewrite(editor.sheets)
        _show_setting(visit, name)


def _add_settings(visit: Visit, names: list[str]) -> None:
    choosing.add_settings(editor := _editor(visit), names, visit.state.units)
    visit.state.house.sheets = list(editor.sheets.items())
    _show_setting(visit, names[0])


def _advise(visit: Visit, _: str) -> None:
    visit.state.house.advised = True


def _apply(visit: Visit, kind: str) -> None:
    house = visit.state.house
    if not (option := next((each for each in _advice(visit).options if each.kind == kind), None)):
        raise InputError(tr("That option no longer applies to the house."))
    house.before, house.advised = state.Before(kind=kind, extras=option.extras, sheets=house.sheets), False
    visit.state.house.rewrite(option.sheets)
    visit.focus = "before-after"


def _use_drifts(visit: Visit, _: str) -> None:
    """They go into the settings sheet, so that the workbook gives the same result anywhere."""
    if drifts := visit.state.drifts:
        values = {name: f"{text} %" for name, text in drifts.texts.items()}
        note = " ".join(map(for_readers, [drifts.measured.basis, *drifts.measured.cautions]))
        kept = tr("Caution: {text}", text=note) if drifts.measured.cautions else note
        visit.state.house.rewrite(with_settings(dict(visit.state.house.sheets), values, kept))
        visit.messages.append(note)


def _file_name(visit: Visit, ending: str) -> str:
    name = PurePath(" ".join(_name(visit.state.house).split()))
    return (name.stem if name.suffix.lower() in (".xlsx", ".xls", ".ods") else name.name) + ending


def _report(visit: Visit) -> Download:
    """In the terms of the code's country, as the command writes it. It has the options if the page does."""
    house = dict(visit.state.house.sheets)
    with language(locale_for(code_of(house), current_locale())), collect_cautions(quiet=True):
        result = _assess(visit, read_house(house, visit.predictor))
        advice = _advice(visit) if visit.state.house.advised else None
        return Download(_file_name(visit, ".html"), render_house_report(result, visit.state.units, advice).encode())


ACTIONS = {
    **sheets.row_actions(lambda held: held.house),
    **plan.ACTIONS,
    "open": _open,
    "example": _example,
    "new": _new,
    "chosen": _chosen,
    "add_setting": lambda visit, name: _add_settings(visit, [name]),
    "details": lambda visit, _: _add_settings(visit, list(DETAILS)),
    "advise": _advise,
    "apply": _apply,
    "use_drifts": _use_drifts,
}
DOWNLOADS = {
    "workbook": lambda visit: Download(_file_name(visit, ".xlsx"), workbook_bytes(dict(visit.state.house.sheets))),
    "report": _report,
}
