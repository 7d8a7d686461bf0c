"""House: its plan and its sheets to edit in place, its assessment, and what to change."""

import json
import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import pandas as pd
from markupsafe import Markup

from cmw_ml.app import plan, sheets, state
from cmw_ml.app.views.house_missing import what_is_missing
from cmw_ml.app.visit import Download, Visit
from cmw_ml.errors import InputError
from cmw_ml.house import Advice, House, HouseAssessment, advise_house, assess_house, code_checks, read_house
from cmw_ml.house.advice.options import KINDS, Outcome, title_of
from cmw_ml.house.checks.rows import FAIL, NOT_CHECKED
from cmw_ml.house.checks.tally import Tally, by_wall
from cmw_ml.house.codes import locale_for
from cmw_ml.house.columns import DIRECTIONS, SETTINGS_SHEET, SPECTRUM, STOREYS, WALL_KEY, WALLS
from cmw_ml.house.inputs import choosing
from cmw_ml.house.inputs.editing import FIELDS, HouseEditor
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
from cmw_ml.tables.headers import Vocabulary

MOST_CELLS = 100_000
_MOST_IN_A_FILE_NAME = 80
_NOT_IN_A_FILE_NAME = re.compile(r'[\\/<>:"|?*\x00-\x1f\ud800-\udfff]')
_WORKBOOK_ENDING = re.compile(r"\.(xlsx|xls|ods)$", re.IGNORECASE)
_PARTS = (
    *("verdict", "cautions", "shortfall", "plans", "curves", "variants", "checks", "not_checked"),
    *("by_hand", "assumptions", "reading_notes"),
)


def _editor(visit: Visit) -> HouseEditor:
    return HouseEditor(dict(visit.state.house.sheets), visit.predictor)


def _detail(house: state.House, name: str) -> str:
    """Return the text of one of the report's details, which may be blank."""
    for sheet in sheets.editable(house):
        if name in sheet.settings:
            row, column = sheet.settings[name]
            return " ".join(sheet.rows[row][column].split())
    return ""


def _name(house: state.House) -> str:
    """Return the house's project, or else its file's name. The example is called made-up only until it is edited."""
    if house.is_example and not house.edited:
        return tr("Made-up house")
    return _detail(house, "project") or house.name or tr("My house")


def name_in_list(house: state.House, predictor: Predictor) -> str:
    """Return a name that tells a kept house from the others: with its owner, its address and its size."""
    editor = HouseEditor(dict(house.sheets), predictor)
    walls = len(set(editor.walls["specimen"])) if editor.walls else 0
    storeys = len(editor.storeys.rows) if editor.storeys else 0
    size = tr("walls: {walls}, storeys: {storeys}", walls=walls, storeys=storeys)
    parts = (_name(house), _detail(house, "owner"), _detail(house, "address"), size)
    return " · ".join(filter(None, parts))


@dataclass(frozen=True)
class _Case:
    """All that a result depends on, as the key of the caches. The page gives a house no records and no drift models.

    `text` is the sheets as JSON. Results hold sentences, so the `locale` counts too.
    """

    text: str
    predictor: Predictor
    locale: str

    @classmethod
    def of(cls, house: Sequence[tuple[str, list[list[str]]]], predictor: Predictor) -> "_Case":
        return cls(json.dumps(house), predictor, current_locale())

    @property
    def sheets(self) -> Sheets:
        return dict(json.loads(self.text))


def _case(visit: Visit) -> _Case:
    return _Case.of(visit.state.house.sheets, visit.predictor)


@lru_cache(maxsize=4)
def _assess(case: _Case, name: str) -> HouseAssessment:
    """Assess the house under this name. The last results are kept, since many redraws change nothing in it."""
    with collect_cautions(quiet=True):
        house = read_house(case.sheets, case.predictor)
        return assess_house(replace(house, name=name), case.predictor)


@lru_cache(maxsize=4)
def _parts(case: _Case, name: str, units: str) -> dict[str, Markup]:
    """Return the HTML of each part of the assessment. It is kept too, since its figures are slow to draw."""
    result = _assess(case, name)
    return {part: Markup(render_house_part(part, result, units)) for part in _PARTS}


@lru_cache(maxsize=8)
def _advice(case: _Case) -> Advice:
    """Return the options. They take seconds, and are asked for again by a download or by an option's button."""
    return advise_house(case.sheets, case.predictor)


@lru_cache(maxsize=16)
def _outcome(case: _Case) -> Outcome:
    with collect_cautions(quiet=True):
        return Outcome.of(assess_house(case.sheets, case.predictor, variants=False))


def _before_and_after(visit: Visit, result: HouseAssessment) -> ShownTable | None:
    """Return the house before and after the last option. Later edits get a row of their own."""
    house = visit.state.house
    before = house.before
    if not before or before.kind not in KINDS:
        return None
    title = tr("Before: {change}", change=title_of(before.kind, before.extras))
    is_as_applied = before.after == house.sheets
    try:
        rows = {title: _outcome(_Case.of(before.sheets, visit.predictor))}
        if before.after and not is_as_applied:
            rows[tr("With that option alone")] = _outcome(_Case.of(before.after, visit.predictor))
    except InputError:  # A new predictor needs an input that the house did not have then.
        return None
    last_title = tr("Now") if is_as_applied else tr("Now, with any later edits")
    rows[last_title] = Outcome.of(result)
    return advice_tables.outcomes(rows)


def effect_of_calibration(visit: Visit, result: HouseAssessment | None = None) -> ShownTable | None:
    """This tab's house before and after the calibration. `result` is the second, if it is at hand."""
    predictor = visit.predictor
    house = visit.state.house.sheets
    if not (house and isinstance(predictor, CalibratedPredictor)):
        return None
    try:
        before = _outcome(_Case.of(house, predictor.base))
        after = Outcome.of(result) if result else _outcome(_case(visit))
    except InputError:  # The house's own view says why.
        return None
    return advice_tables.outcomes({tr("Before the calibration"): before, tr("After the calibration"): after})


def inputs(visit: Visit) -> str:
    shown = sheets.editable(visit.state.house)
    settings = next((sheet for sheet in shown if sheet.role == SETTINGS_SHEET), None)
    absent = choosing.offered(settings.spectrum).keys() - settings.settings.keys() if settings else set()
    others = sorted(((name, label(name)) for name in absent), key=lambda each: each[1].casefold())
    return visit.render(
        "house_inputs.html",
        sheets=shown,
        title=_name(visit.state.house),
        other_settings=others,
        detail_labels={name: label(name) for name in DETAILS},
    )


def results(visit: Visit) -> str:
    if not (book := visit.state.house).sheets:
        return ""
    editor, shown = _editor(visit), sheets.editable(book)
    has_walls = any(sheet.role == WALLS and sheet.rows for sheet in shown)
    if has_walls:
        visit.plan = plan.plan_of(editor) | {"title": _name(book), "checks": "", "status": ""}
    if asked := sheets.questions(visit, book):
        return asked
    if missing := what_is_missing(visit, editor, shown):
        return missing
    case = _case(visit)
    try:
        house = editor.checked()
        with collect_cautions(quiet=True):
            result = None if visit.quick else _assess(case, _name(book))
            checks = result.checks if result else code_checks(house).table
    except InputError as error:
        return sheets.refusal(visit, error, shown)
    sheets.mark_doubts(visit, house.cautions, shown)
    _show_checks(visit, house, checks, result)
    if result is None:
        visit.unfinished = True
        return ""
    advice = _advice(case) if book.advised else None
    return visit.render(
        "house_results.html",
        result=result,
        parts=_parts(case, _name(book), visit.state.units),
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


def _is_a_house(found: Sheets) -> bool:
    """Return whether these sheets are a house's, even one with faults to correct.

    Their names do not tell: a workbook of costs also has Muros and Pisos. It gives no wall a direction, though, and
    names no spectrum.
    """
    all_sheets = [sheets.EditableSheet(name, rows) for name, rows in found.items() if rows]
    by_role = {sheet.role: sheet for sheet in all_sheets}
    if WALLS not in by_role or by_role.keys().isdisjoint((STOREYS, SETTINGS_SHEET)):
        return False
    walls = by_role[WALLS]
    vocabulary = Vocabulary(FIELDS[WALLS])
    columns = {claim.field.name for header in walls.rows[walls.header] for claim in vocabulary.claims(header)}
    has_directions = "direction" in columns and any(_names_an_axis(row) for row in walls.filled_rows)
    names_a_spectrum = any(SPECTRUM in sheet.settings for sheet in all_sheets)
    return names_a_spectrum or (has_directions and "length" in columns)


def _names_an_axis(row: list[str]) -> bool:
    """Return whether a cell of the row is X or Y. The header Dirección alone may stand over an address."""
    return any(cell.strip().upper() in DIRECTIONS for cell in row)


def _open(visit: Visit, token: str) -> None:
    """Open an uploaded workbook. A file that is no house leaves the one on the page."""
    path = visit.store.uploads[token]
    with collect_cautions() as cautions:
        found = read_sheets(path)
    if not _is_a_house(found):
        text = tr(
            "{file} is not a house: it needs the sheets walls, storeys and settings, with each wall's length and "
            "direction. Nothing was changed.",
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
    """Write an option into the sheets, and keep the way back."""
    house = visit.state.house
    options = _advice(_case(visit)).options
    option = next((each for each in options if each.kind == kind), None)
    if option is None:
        raise InputError(tr("That option no longer applies to the house."))
    after = list(option.sheets.items())
    house.before = state.Before(kind=kind, extras=option.extras, sheets=house.sheets, after=after, earlier=house.before)
    house.advised = False
    house.rewrite(option.sheets)
    visit.focus = "before-after"


def _take_back(visit: Visit, _: str) -> None:
    """Put the house back as it was before the last option."""
    house = visit.state.house
    if before := house.before:
        house.rewrite(dict(before.sheets))
        house.before = before.earlier
        house.advised = False
        visit.messages.append(tr("The house is as it was before the option."))


def _use_drifts(visit: Visit, _: str) -> None:
    """They go into the settings sheet, so that the workbook gives the same result anywhere."""
    if drifts := visit.state.drifts:
        values = {name: f"{text} %" for name, text in drifts.texts.items()}
        note = " ".join(map(for_readers, [drifts.measured.basis, *drifts.measured.cautions]))
        kept = tr("Caution: {text}", text=note) if drifts.measured.cautions else note
        visit.state.house.rewrite(with_settings(dict(visit.state.house.sheets), values, kept))
        visit.messages.append(note)


def _file_name(visit: Visit, ending: str) -> str:
    """Return the house's name as that of a file with this ending."""
    stem = _WORKBOOK_ENDING.sub("", _name(visit.state.house))
    allowed = _NOT_IN_A_FILE_NAME.sub("-", " ".join(stem.split()))
    shortened = allowed[:_MOST_IN_A_FILE_NAME].strip(". ")
    return f"{shortened or tr('My house')}{ending}"


def _report(visit: Visit) -> Download:
    """In the terms of the code's country, as the command writes it. It has the options if the page does."""
    house = dict(visit.state.house.sheets)
    with language(locale_for(code_of(house), current_locale())), collect_cautions(quiet=True):
        case = _case(visit)
        result = _assess(case, _name(visit.state.house))
        advice = _advice(case) if visit.state.house.advised else None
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
    "take_back": _take_back,
    "use_drifts": _use_drifts,
}
DOWNLOADS = {
    "workbook": lambda visit: Download(_file_name(visit, ".xlsx"), workbook_bytes(dict(visit.state.house.sheets))),
    "report": _report,
}
