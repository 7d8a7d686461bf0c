"""Making a predictor in My tests, by a calibration or a study, and showing what was made."""

from functools import partial
from typing import Any

from cmw_ml.app import state
from cmw_ml.app.study_job import StudyJob
from cmw_ml.app.study_options import target_label
from cmw_ml.app.views.house import effect_of_calibration
from cmw_ml.app.views.tests_reading import (
    StudyTable,
    campaigns_of,
    other_base,
    read_for_calibration,
    read_for_study,
    study_form,
    suits_a_study,
)
from cmw_ml.app.views.tests_tables import audit_notes, comparison_table, ranking_table
from cmw_ml.app.visit import Download, Visit, in_each_language
from cmw_ml.errors import InputError
from cmw_ml.learning.predictors.calibrated import CalibratedPredictor
from cmw_ml.learning.predictors.calibration import SeveralCampaigns, calibrate
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import PUBLISHED, published_predictor
from cmw_ml.messages.language import current_language, tr
from cmw_ml.messages.log import collect_cautions
from cmw_ml.reporting.campaign_plots import plot_calibration
from cmw_ml.reporting.columns import convert_unit
from cmw_ml.reporting.house.images import figure_uri
from cmw_ml.reporting.names import for_readers
from cmw_ml.study.settings import Settings
from cmw_ml.study.steps.ingest import MIN_WALLS
from cmw_ml.walls.audit import DOUBTS, KINDS

POOLED = "*"  # Campaigns' names stand after an equals sign, so none is taken for this.
_MOST_STUDIES = 2


def _origin(visit: Visit, cautions: dict[str, list[str]]) -> state.Origin:
    tests = visit.state.tests
    file = visit.store.uploads[tests.upload].name if tests.upload else ""
    return state.Origin(file=file, tests=tests, cautions=cautions)


def _calibration(visit: Visit) -> tuple[Predictor, list[str]]:
    """Return the calibrated predictor, and the cautions about its tests."""
    tests = visit.state.tests
    base = other_base(visit) if tests.on_model else None
    base = base or published_predictor()
    table = read_for_calibration(visit, base)
    campaign = next((name for name in campaigns_of(table) if tests.campaign == f"={name}"), None)
    with collect_cautions() as cautions:
        predictor = calibrate(base, table, campaign, pooled=tests.campaign == POOLED)
    return predictor, list(map(visit.store.shown, cautions))


def _calibrate(visit: Visit, _: str) -> None:
    try:
        predictor, _cautions = _calibration(visit)
    except SeveralCampaigns:
        visit.point_out("campaign", tr("Choose your campaign, or say that all are of one masonry."))
        visit.focus = "campaign"
        return
    cautions = in_each_language(lambda: _calibration(visit)[1])
    visit.use(predictor, _origin(visit, cautions))
    visit.focus = "made"


def _start_study(visit: Visit, _: str) -> None:
    running = sum(job.running for job in visit.store.studies.all())
    if visit.state.running_study or running >= _MOST_STUDIES:
        raise InputError(tr("A study is under way. Wait for it, or cancel it."))
    form = study_form(visit)
    settings = form.settings()
    if not suits_a_study(form) or len(_study_table(settings).table.frame) < MIN_WALLS:
        raise InputError(tr("The study needs at least {number} walls. With fewer, calibrate.", number=MIN_WALLS))
    cautions = in_each_language(lambda: _doubts(visit, _study_table(settings)))
    job = StudyJob(visit.store.new_folder(), settings)
    visit.state.running_study = visit.store.studies.put(job)
    visit.state.running_origin = _origin(visit, cautions)
    visit.focus = "cancel-study"


def _study_table(settings: Settings) -> StudyTable:
    read = read_for_study(settings)
    if isinstance(read, InputError):
        raise InputError(*read.args)
    return read


def _doubts(visit: Visit, read: StudyTable) -> list[str]:
    """Return the reader's warnings, and a line for each kind of doubt that the audit has."""
    doubts = list(map(visit.store.shown, read.table.warnings))
    for kind, notes in audit_notes(read.findings).items():
        if kind in DOUBTS:
            text = tr("{kind}: {number}. The first: {first}", kind=tr(KINDS[kind]), number=len(notes), first=notes[0])
            doubts.append(str(text))
    return doubts


def made(visit: Visit) -> str:
    """Return the HTML of the study that is not in use, and of the tab's own predictor."""
    return _other_study(visit) + _own_predictor(visit)


def _own_predictor(visit: Visit) -> str:
    if not visit.state.predictor:
        return ""
    try:
        predictor = visit.predictor
    except InputError:  # The bar says that it is gone.
        return ""
    origin = visit.state.origin
    if isinstance(predictor, CalibratedPredictor):
        shown = _of_calibration(visit, predictor)
    else:
        shown = _of_study(visit, visit.store.studies[visit.state.study], origin)
    changed = origin.tests.differs_from(visit.state.tests)
    on_the_house = effect_of_calibration(visit)
    return visit.render("tests_made.html", file=origin.file, changed=changed, on_the_house=on_the_house, **shown)


def _other_study(visit: Visit) -> str:
    other = visit.state.other_study
    if other is None:
        return ""
    try:
        job = visit.store.studies[other.token]
    except InputError:  # The program was started again.
        return ""
    target = job.predictor().target
    return visit.render(
        "tests_other_study.html",
        file=other.origin.file,
        changed=other.origin.tests.differs_from(visit.state.tests),
        is_strength=target.is_strength,
        target=target_label(target),
        **_of_study(visit, job, other.origin),
    )


def _of_calibration(visit: Visit, predictor: CalibratedPredictor) -> dict[str, Any]:
    """Return what the view shows of a calibration."""
    units = visit.state.units
    comparison = predictor.comparison()
    base = tr("Eq. 8") if predictor.base.model == PUBLISHED else tr("the base model")
    draw = partial(plot_calibration, comparison, base=base, unit=convert_unit("MPa", units))
    return {
        "lines": for_readers(predictor.summary()).splitlines(),
        "cautions": visit.state.origin.cautions.get(current_language(), []),
        "plot": figure_uri(draw, (4.2, 3.8)),
        "scores": comparison_table(comparison, units),
    }


def _of_study(visit: Visit, job: StudyJob, origin: state.Origin) -> dict[str, Any]:
    """Return what the view shows of a study."""
    predictor = job.predictor()
    target = predictor.target
    lines = [tr("This predictor rests on {basis}.", basis=predictor.basis), predictor.provenance.caveat]
    if target.caveat:
        lines.append(tr(target.caveat))
    of_the_table = origin.cautions.get(current_language(), [])
    of_the_study = [text for text in job.cautions if text not in origin.cautions.get("en", [])]
    return {
        "lines": [line for line in lines if line],
        "cautions": [*predictor.weaknesses, *of_the_table, *of_the_study],
        "plot": "",
        "scores": ranking_table(job.workspace.json("metrics"), predictor.model, target, visit.state.units),
    }


def _job(visit: Visit) -> StudyJob:
    return visit.store.studies[visit.state.study]


def _other_job(visit: Visit) -> StudyJob:
    other = visit.state.other_study
    return visit.store.studies[other.token if other else ""]


ACTIONS = {"calibrate": _calibrate, "study": _start_study}
DOWNLOADS = {
    "study_report": lambda visit: Download("study_report.html", _job(visit).report()),
    "study": lambda visit: Download("study.zip", _job(visit).archive()),
    "other_study_report": lambda visit: Download("study_report.html", _other_job(visit).report()),
    "other_study": lambda visit: Download("study.zip", _other_job(visit).archive()),
}
