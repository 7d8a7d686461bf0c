"""My tests: a table as it was understood, and the predictor that it calibrates or that its study fits."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from cmw_ml.app import sheets, state
from cmw_ml.app.columns import Columns, opened
from cmw_ml.app.study_job import StudyJob
from cmw_ml.app.views.house import effect_of_calibration
from cmw_ml.app.visit import Download, Visit, in_each_language
from cmw_ml.errors import InputError
from cmw_ml.house.columns import WALLS
from cmw_ml.house.inputs.editing import written_name
from cmw_ml.house.inputs.unit_systems import in_system
from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.learning.predictors.calibrated import CalibratedPredictor
from cmw_ml.learning.predictors.calibration import SeveralCampaigns, calibrate, check_base
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import PUBLISHED, published_predictor
from cmw_ml.messages.labels import LABELS, choice_label, label
from cmw_ml.messages.language import current_language, tr, tr_later
from cmw_ml.messages.log import collect_cautions
from cmw_ml.quantities import QUANTITIES, TARGET
from cmw_ml.reporting.campaign_plots import plot_calibration
from cmw_ml.reporting.columns import convert_unit
from cmw_ml.reporting.house.images import figure_uri
from cmw_ml.reporting.house.shown_table import ShownColumn, ShownTable, numbers, shown_table, texts
from cmw_ml.reporting.names import for_readers, readable
from cmw_ml.study.settings import Settings
from cmw_ml.study.steps.ingest import MIN_WALLS
from cmw_ml.systems import USUAL_INPUTS, default_inputs
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.writer import to_csv
from cmw_ml.walls.provenance import Provenance
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.simulation import Simulation, simulate_walls
from cmw_ml.walls.template import write_template
from cmw_ml.walls.vocabulary import wall_fields

POOLED = "*"  # Campaigns' names stand after an equals sign, so none is taken for this.
_MOST_STUDIES = 2
_TYPED = {
    **dict.fromkeys(("height", "length", "thickness", "column_width"), "m"),
    **{"tau_m0": "MPa", "axial_load": "kN", "peak_load": "kN"},
}
_EXAMPLES = {"few": Simulation(walls=4, campaigns=1), "database": Simulation(walls=48, campaigns=8)}


def _columns(visit: Visit) -> Columns:
    symbols = {name: f" ({quantity.symbol})" for name, quantity in QUANTITIES.items()}
    offered = {field.name for field in wall_fields()}
    labels = {name: f"{label(name)}{symbols.get(name, '')}" for name in LABELS if name in offered}
    extra = base.extra_inputs if visit.state.tests.on_model and (base := _other_base(visit)) else []
    return Columns(visit, visit.state.tests, wall_fields(extra), {**labels, **{n: n for n in extra if n not in labels}})


def _options(visit: Visit, columns: Columns) -> dict[str, Any]:
    return columns.options | visit.state.tests.model_dump(include={"estimate_tau_m0", "drop_incomplete"})


def _read(visit: Visit, columns: Columns | None, base: Predictor | None = None) -> WallTable:
    """With no `columns`, the tests are those that were typed."""
    own = base.reading_options(skip_target=False) if base else {}
    options = WallOptions(**(_options(visit, columns) if columns else {}), **own)
    source = columns.path if columns else _typed(visit)
    return inspect_walls(source, options, (*(base.inputs if base else ()), TARGET), ("campaign",))


def _typed(visit: Visit) -> Grid:
    name, rows = visit.state.tests.sheets[0]
    return Grid(tr("Your own tests"), [list(row) for row in rows], sheet=name)


def _other_base(visit: Visit) -> Predictor | None:
    """What can be calibrated besides Eq. 8: this tab's study, or the predictor that the program started with."""
    with suppress(InputError):
        current = visit.predictor if visit.state.predictor else None
        base = current.base if isinstance(current, CalibratedPredictor) else current
        base = base if base and base.model != PUBLISHED else visit.store.starting_predictor
        check_base(base)
        return base if base.model != PUBLISHED else None
    return None


def _campaigns(table: WallTable) -> list[str]:
    return list(table.frame["campaign"].unique()) if "campaign" in table.frame else []


def _study_inputs(visit: Visit, table: WallTable) -> dict[str, bool]:
    """The inputs that the table has. Unless the user chose, the usual ones that every wall has are taken."""
    walls, chosen = table.frame, visit.state.tests.inputs
    usual = default_inputs(walls["system"])
    offered = [name for name in USUAL_INPUTS if name in walls]
    return {name: chosen.get(name, name in usual and bool(walls[name].notna().all())) for name in offered}


def inputs(visit: Visit) -> str:
    try:
        columns = _columns(visit) if visit.state.tests.upload else None
    except InputError:  # The results say why.
        columns = None
    return visit.render("tests_inputs.html", columns=columns, sheets=sheets.editable(visit.state.tests))


def results(visit: Visit) -> str:
    tests = visit.state.tests
    return (_understood(visit) if tests.upload else _as_typed(visit) if tests.sheets else "") + _made(visit)


def _as_typed(visit: Visit) -> str:
    shown = sheets.editable(visit.state.tests)
    if not any(map(any, shown[0].rows[1:])):
        return ""
    if asked := sheets.questions(visit, visit.state.tests):
        return asked
    try:
        table = _read(visit, None, published_predictor())
    except InputError as error:
        return sheets.refusal(visit, error, shown)
    sheets.mark_doubts(visit, table.warnings, shown)
    return _shown(visit, table, {})


def _understood(visit: Visit) -> str:
    columns = _columns(visit)
    try:
        columns.require("peak_load", TARGET)
        table = _read(visit, columns)
    except InputError as error:
        return columns.refusal(error)
    return _shown(visit, table, columns.labels)


def _shown(visit: Visit, table: WallTable, labels: Mapping[str, str]) -> str:
    walls = table.frame
    return visit.render(
        "tests_results.html",
        table=table,
        provenance=Provenance.of(walls),
        walls=_shown_walls(table, visit.state.units),
        campaigns=_campaigns(table),
        other_base=_other_base(visit),
        study_inputs=_study_inputs(visit, table),
        labels=labels,
        pooled=POOLED,
    )


def _made(visit: Visit) -> str:
    if not visit.state.predictor:
        return ""
    try:
        predictor, units = visit.predictor, visit.state.units
    except InputError:  # The bar says that it is gone.
        return ""
    origin = visit.state.origin
    changed, on_the_house = origin.tests.differs_from(visit.state.tests), effect_of_calibration(visit)
    show = partial(visit.render, "tests_made.html", file=origin.file, changed=changed, on_the_house=on_the_house)
    if isinstance(predictor, CalibratedPredictor):
        table, base = predictor.comparison(), tr("Eq. 8") if predictor.base.model == PUBLISHED else tr("the base model")
        draw: Callable[..., object] = partial(plot_calibration, table, base=base, unit=convert_unit("MPa", units))
        plot, scores = figure_uri(draw, (4.2, 3.8)), _comparison(table, units)
        cautions = origin.cautions.get(current_language(), [])
        return show(lines=for_readers(predictor.summary()).splitlines(), cautions=cautions, plot=plot, scores=scores)
    job = visit.store.studies[visit.state.study]
    lines = [tr("This predictor rests on {basis}.", basis=predictor.basis), predictor.provenance.caveat]
    cautions = [*predictor.weaknesses, *job.cautions]
    scores = _ranking(job.workspace.json("metrics"), predictor.model, units)
    return show(lines=filter(None, lines), cautions=cautions, plot="", scores=scores)


def _open(visit: Visit, token: str) -> None:
    visit.state.tests = opened(visit, visit.state.tests, token, wall_fields())


def _type_in(visit: Visit, _: str) -> None:
    header = [written_name("specimen")]
    header += [f"{written_name(name)} [{unit}]" for name, unit in _TYPED.items()]
    typed = {str(choice_label(WALLS)): [header, *([""] * len(header) for _ in range(3))]}
    visit.state.tests = state.Tests(sheets=list(in_system(typed, visit.state.units).items()))
    visit.focus = "cell-0-1-0"


def _example(visit: Visit, kind: str) -> None:
    walls = simulate_walls(_EXAMPLES[kind])
    token = visit.store.keep_upload(f"{tr('simulated walls')}.csv", to_csv(walls).encode())
    visit.state.tests = state.Tests(upload=token)


def _origin(visit: Visit, cautions: dict[str, list[str]]) -> state.Origin:
    tests = visit.state.tests
    return state.Origin(
        file=visit.store.uploads[tests.upload].name if tests.upload else "", tests=tests, cautions=cautions
    )


def _calibration(visit: Visit) -> tuple[Predictor, list[str]]:
    tests = visit.state.tests
    base = (_other_base(visit) if tests.on_model else None) or published_predictor()
    table = _read(visit, _columns(visit) if tests.upload else None, base)
    campaign = next((name for name in _campaigns(table) if tests.campaign == f"={name}"), None)
    with collect_cautions() as cautions:
        predictor = calibrate(base, table, campaign, pooled=tests.campaign == POOLED)
    return predictor, list(map(visit.store.shown, cautions))


def _calibrate(visit: Visit, _: str) -> None:
    try:
        predictor = _calibration(visit)[0]
    except SeveralCampaigns:
        visit.point_out("campaign", tr("Choose your campaign, or say that all are of one masonry."))
        visit.focus = "campaign"
        return
    visit.use(predictor, _origin(visit, in_each_language(lambda: _calibration(visit)[1])))
    visit.focus = "made"


def _study(visit: Visit, _: str) -> None:
    if visit.state.running_study or sum(job.running for job in visit.store.studies.all()) >= _MOST_STUDIES:
        raise InputError(tr("A study is under way. Wait for it, or cancel it."))
    columns = _columns(visit)
    if len((table := _read(visit, columns)).frame) < MIN_WALLS:
        raise InputError(tr("The study needs at least {number} walls. With fewer, calibrate.", number=MIN_WALLS))
    if not (names := [name for name, taken in _study_inputs(visit, table).items() if taken]):
        raise InputError(tr("Choose at least one input for the study."))
    data = _options(visit, columns) | {"path": str(columns.path), "inputs": names}
    settings = Settings().changed({f"data.{name}": value for name, value in data.items()})
    visit.state.running_study = visit.store.studies.put(StudyJob(visit.store.new_folder(), settings))
    visit.state.running_origin, visit.focus = _origin(visit, {}), "cancel-study"


def _template(visit: Visit) -> Download:
    write_template(path := visit.store.new_folder() / "template.xlsx", "lab")
    return Download(f"{tr('my tests')}.xlsx", path.read_bytes())


ACTIONS = {
    **sheets.row_actions(lambda held: held.tests),
    "open": _open,
    "type_in": _type_in,
    "example": _example,
    "calibrate": _calibrate,
    "study": _study,
}
DOWNLOADS = {
    "template": _template,
    "study_report": lambda visit: Download("study_report.html", visit.store.studies[visit.state.study].report()),
    "study": lambda visit: Download("study.zip", visit.store.studies[visit.state.study].archive()),
}


MOST_ROWS = 200
_COMPARISON = ("tau", "tau_base", "test_over_base", "tau_pred", "tau_lower", "tau_upper")
_PROTOCOLS = {BY_CAMPAIGN: tr_later("Mean error, unseen campaigns"), RANDOM: tr_later("Mean error, random folds")}


def _shown_walls(table: WallTable, units: str) -> ShownTable:
    frame = table.frame.head(MOST_ROWS)
    return shown_table(
        ShownColumn(tr("Row"), [str(row) for row in table.rows[:MOST_ROWS]]),
        texts(frame["specimen"], tr("Wall"), "name"),
        *([texts(frame["campaign"], tr("Campaign"), "name")] if "campaign" in frame else []),
        *(numbers(frame[name], units) for name in QUANTITIES if name in frame),
    )


def _comparison(table: pd.DataFrame, units: str) -> ShownTable:
    columns = (numbers(table[name], units, tr("Test") if name == TARGET else "") for name in _COMPARISON)
    return shown_table(texts(table["specimen"], tr("Wall"), "name"), *columns)


def _ranking(metrics: dict[str, Any], chosen: str, units: str) -> ShownTable:
    """The models from the best down. The predictor's row stands out, and says so."""
    errors = {
        name: {model: row["mae"] for model, row in metrics[name].items()} for name in _PROTOCOLS if metrics.get(name)
    }
    table = pd.DataFrame(errors, dtype=float).sort_values(list(errors))
    names = [
        tr("{model} (the predictor)", model=readable(name)) if name == chosen else readable(name)
        for name in table.index
    ]
    columns = (numbers(table[name].rename("mae_MPa"), units, tr(_PROTOCOLS[name])) for name in table)
    return shown_table(ShownColumn(tr("Model"), names, "text"), *columns, flagged=table.index == chosen)
