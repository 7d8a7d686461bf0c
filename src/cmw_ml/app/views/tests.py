"""My tests: a table as it was understood, and the predictor that it calibrates or that its study fits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from cmw_ml.app import sheets, state, study_options
from cmw_ml.app.columns import Choice, opened
from cmw_ml.app.study_options import OPTIONS, StudyForm, chosen_target, quantity_label, target_label
from cmw_ml.app.views import tests_made
from cmw_ml.app.views.tests_made import POOLED
from cmw_ml.app.views.tests_reading import (
    StudyTable,
    campaigns_of,
    other_base,
    read_for_calibration,
    read_for_study,
    study_form,
    suits_a_study,
)
from cmw_ml.app.views.tests_tables import MOST_ROWS, audit_notes, walls_table
from cmw_ml.app.visit import Download, Visit
from cmw_ml.errors import InputError
from cmw_ml.house.columns import WALLS
from cmw_ml.house.inputs.editing import written_name
from cmw_ml.house.inputs.unit_systems import in_system
from cmw_ml.learning.predictors.published import published_predictor
from cmw_ml.messages.labels import choice_label
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import QUANTITIES, TARGET
from cmw_ml.tables.writer import to_csv
from cmw_ml.walls.audit import KINDS
from cmw_ml.walls.provenance import Provenance
from cmw_ml.walls.reading import WallTable
from cmw_ml.walls.simulation import Simulation, simulate_walls
from cmw_ml.walls.template import write_template
from cmw_ml.walls.vocabulary import wall_fields

_MOST_SET_ASIDE = 5
_TYPED = {
    **dict.fromkeys(("height", "length", "thickness", "column_width"), "m"),
    **{"tau_m0": "MPa", "axial_load": "kN", "peak_load": "kN"},
}
_EXAMPLES = {"few": Simulation(walls=4, campaigns=1), "database": Simulation(walls=48, campaigns=8)}
#: What the list of meanings says of a column of the user's own, by its role in the study.
_USES = {
    "target": tr_later("The target"),
    "input": tr_later("An input of the study"),
    "anchor": tr_later("A formula of your own"),
    "formula": tr_later("A formula of your own"),
    "part": tr_later("Used in a definition"),
    "group": tr_later("Groups the scores"),
    "filter": tr_later("Chooses the rows"),
}


@dataclass(frozen=True)
class Problem:
    """A problem as it is shown. `pointer` has an expression and the line that marks its fault. `control` is an id."""

    sentence: str
    pointer: str = ""
    control: str = ""


def inputs(visit: Visit) -> str:
    """Return the HTML of the buttons, and of the table's options and columns or of the typed sheet."""
    form = None
    choices: list[Choice] = []
    with suppress(InputError):  # The results say why.
        if visit.state.tests.upload:
            form = study_form(visit)
            choices = _column_choices(form)
    return visit.render(
        "tests_inputs.html",
        form=form,
        choices=choices,
        options=study_options,
        quantities=list(QUANTITIES),
        sheets=sheets.editable(visit.state.tests),
        set_aside=[_name(visit, tests) for tests in visit.state.tests_set_aside],
    )


def _column_choices(form: StudyForm) -> list[Choice]:
    """Return the columns as the study reads them, or, if it cannot read the table, as their headers suggest."""
    try:
        read = read_for_study(form.settings()) if suits_a_study(form) else None
    except InputError:
        read = None
    if not isinstance(read, StudyTable):
        return form.columns.choices
    uses = {record.header: tr(_USES[record.role]) for record in read.table.columns if record.role in _USES}
    meanings = {record.header: record.name for record in read.table.columns if record.name in form.columns.labels}
    return form.columns.as_read(meanings, uses)


def _name(visit: Visit, tests: state.Tests) -> str:
    """Return what to call tests that were set aside, or "" if the program no longer has their file."""
    if not tests.upload:
        return tr("the tests that you typed")
    try:
        return visit.store.uploads[tests.upload].name
    except InputError:
        return ""


def results(visit: Visit) -> str:
    """Return the HTML of the tests as they were understood, and of what was made from them."""
    tests = visit.state.tests
    understood = ""
    if tests.upload:
        understood = _uploaded(visit)
    elif tests.has_typed_cells:
        understood = _typed(visit)
    return understood + tests_made.made(visit)


def _typed(visit: Visit) -> str:
    shown = sheets.editable(visit.state.tests)
    questions = sheets.questions(visit, visit.state.tests)
    if questions:
        return questions
    try:
        table = read_for_calibration(visit, published_predictor())
    except InputError as error:
        return sheets.refusal(visit, error, shown)
    sheets.mark_doubts(visit, table.warnings, shown)
    return _understood(visit, table)


def _uploaded(visit: Visit) -> str:
    """Return the table as a study reads it. One that a study refuses may still serve for a calibration."""
    form = study_form(visit)
    try:
        settings = form.settings()
    except InputError as error:
        return _refusal(visit, form, error)
    read = read_for_study(settings) if suits_a_study(form) else None
    if isinstance(read, StudyTable):
        return _understood(visit, read.table, study=read)
    if read and not chosen_target(form.tests).is_strength:
        return _refusal(visit, form, read)

    try:
        form.columns.require("peak_load", TARGET)
        table = read_for_calibration(visit)
    except InputError as error:
        return _refusal(visit, form, read or error)
    if read is None:
        return _understood(visit, table)
    return _refusal(visit, form, read, stops_calibration=False) + _understood(visit, table, offers_study=False)


def _refusal(visit: Visit, form: StudyForm, error: InputError, stops_calibration: bool = True) -> str:
    """Return why the table cannot be read, with the settings that get a study past that.

    Under a wrong system, the remedies for single values would corrupt the table. So if the assumed system is in doubt,
    they wait until the user has chosen one.
    """
    system = study_options.SYSTEM
    if error.likely_cause and not system.value(form.tests):
        visit.point_out(system.id, tr("Choose the system of the walls."))
        problems = [Problem(visit.store.shown(error.likely_cause), control=system.id)]
        advice: Sequence[str] = ()
        cells = ""
    else:
        marked_option = next(iter(visit.marks), "")
        controls = form.columns.mark(error)
        messages = error.problems or error.args[:1]
        problems = [_problem(visit, text, controls.get(text, marked_option)) for text in messages]
        advice = error.advice
        cells = form.columns.cells_at_fault(error)
    html = visit.render(
        "tests_refusal.html",
        problems=problems,
        advice=advice,
        fixes=form.in_words(error.fixes) if suits_a_study(form) else [],
        stops_calibration=stops_calibration,
    )
    return html + cells


def _problem(visit: Visit, message: str, control: str) -> Problem:
    """Return a message as it is shown. One about an expression is also marked at the box of definitions."""
    lines = visit.store.shown(message).rstrip().splitlines()
    has_pointer = len(lines) > 2 and set(lines[-1].strip()) == {"^"}
    if not has_pointer:
        return Problem(" ".join(lines), control=control)
    sentence = " ".join(lines[:-2])
    visit.point_out(study_options.DEFINE.id, sentence)
    return Problem(sentence, "\n".join(lines[-2:]), study_options.DEFINE.id)


def _understood(visit: Visit, table: WallTable, study: StudyTable | None = None, offers_study: bool = True) -> str:
    return visit.render(
        "tests_results.html",
        table=table,
        provenance=Provenance.of(table.frame),
        walls=walls_table(table, visit.state.units),
        campaigns=campaigns_of(table),
        other_base=other_base(visit),
        pooled=POOLED,
        offers_study=offers_study and bool(visit.state.tests.upload),
        target=target_label(table.columns.target),
        inputs=listing(map(quantity_label, table.inputs), most=MOST_ROWS) if study else "",
        audit=audit_notes(study.findings) if study else None,
        audit_kinds=KINDS,
        most_notes=MOST_ROWS,
    )


def _replace_tests(visit: Visit, tests: state.Tests) -> None:
    """Show other tests. Those on show are set aside if they hold any work, so that the user can go back to them."""
    held = visit.state
    if held.tests.holds_work:
        held.tests_set_aside = [held.tests, *held.tests_set_aside][:_MOST_SET_ASIDE]
    held.tests = tests


def _open(visit: Visit, token: str) -> None:
    before = visit.state.tests
    tests = opened(visit, before, token, wall_fields())
    keeps_the_choices = before.model_copy(update={"upload": token}) == tests and before.upload
    if keeps_the_choices and _name(visit, before) == _name(visit, tests):
        visit.state.tests = tests  # It is the corrected file.
    else:
        _replace_tests(visit, tests)


def _type_in(visit: Visit, _: str) -> None:
    visit.focus = "cell-0-1-0"
    if visit.state.tests.has_typed_cells:
        return
    header = [written_name("specimen")]
    header += [f"{written_name(name)} [{unit}]" for name, unit in _TYPED.items()]
    blank_rows = [[""] * len(header) for _ in range(3)]
    typed = in_system({str(choice_label(WALLS)): [header, *blank_rows]}, visit.state.units)
    _replace_tests(visit, state.Tests(sheets=list(typed.items())))


def _example(visit: Visit, kind: str) -> None:
    walls = simulate_walls(_EXAMPLES[kind])
    token = visit.store.keep_upload(f"{tr('simulated walls')}.csv", to_csv(walls).encode())
    _replace_tests(visit, state.Tests(upload=token, is_example=True))


def _go_back(visit: Visit, position: str) -> None:
    set_aside = visit.state.tests_set_aside
    if position in map(str, range(len(set_aside))):
        _replace_tests(visit, set_aside.pop(int(position)))


def _apply_fixes(visit: Visit, _: str) -> None:
    form = study_form(visit)
    read = read_for_study(form.settings())
    if isinstance(read, InputError):
        form.apply(read.fixes)
    visit.focus = "results"


def _add_line(visit: Visit, entry: str) -> None:
    """Add a line to an option's box. `entry` is the option's key, a space and the line."""
    key, _, line = entry.partition(" ")
    option = OPTIONS[key]
    tests = visit.state.tests
    tests.options[key] = "\n".join(dict.fromkeys([*option.lines(tests), line]))


def _template(visit: Visit) -> Download:
    path = visit.store.new_folder() / "template.xlsx"
    write_template(path, "lab")
    return Download(f"{tr('my tests')}.xlsx", path.read_bytes())


ACTIONS = {
    **sheets.row_actions(lambda held: held.tests),
    **tests_made.ACTIONS,
    "open": _open,
    "type_in": _type_in,
    "example": _example,
    "go_back": _go_back,
    "apply_fixes": _apply_fixes,
    "add_line": _add_line,
}
DOWNLOADS = {**tests_made.DOWNLOADS, "template": _template}
