"""The bar over every view: the predictor in use, and a study that is under way."""

import pickle
from typing import Any

from cmw_ml.app.state import OtherStudy
from cmw_ml.app.store import Store
from cmw_ml.app.study_job import STEPS
from cmw_ml.app.visit import Download, Visit
from cmw_ml.errors import InputError
from cmw_ml.messages.language import current_language, tr
from cmw_ml.messages.message import Message


def bar(visit: Visit) -> str:
    """Return the HTML of the bar. The doubts about a predictor's tests stand in it, so that every view has them."""
    try:
        predictor = visit.predictor
    except InputError as error:
        return visit.render("predictor.html", basis="", caveat=Message(error), cautions=[])
    cautions = visit.state.origin.cautions.get(current_language(), []) if visit.state.predictor else []
    return visit.render("predictor.html", basis=predictor.basis, caveat=predictor.provenance.caveat, cautions=cautions)


def progress(store: Store, token: str) -> dict[str, Any]:
    """Return how far a study has come."""
    now = store.studies[token].progress
    words = tr("Step {step} of {steps}: {name}", step=now.done + 1, steps=len(STEPS), name=tr(STEPS[now.step]))
    return {"running": now.running, "done": now.done, "steps": len(STEPS), "words": words}


def _first_predictor(visit: Visit, _: str) -> None:
    visit.state.predictor = visit.state.study = ""


def _finish_study(visit: Visit, _: str) -> None:
    """Take a study that has ended. It is used at once only if it predicts a strength and replaces nothing."""
    state = visit.state
    token = state.running_study
    state.running_study = ""
    job = visit.store.studies[token]
    now = job.progress
    if now.running:
        state.running_study = token
        return
    if now.error:
        raise InputError(now.error)

    is_strength = job.predictor().target.is_strength
    state.other_study = OtherStudy(token=token, origin=state.running_origin, awaits_answer=is_strength)
    if not is_strength:
        visit.messages.append(tr("The study has ended, and My tests shows its scores. The predictor is as it was."))
    elif not _has_own_predictor(visit):
        _use_study(visit, "")


def _has_own_predictor(visit: Visit) -> bool:
    try:
        return visit.predictor is not visit.store.starting_predictor
    except InputError:  # The program no longer has it.
        return False


def _use_study(visit: Visit, _: str) -> None:
    other = visit.state.other_study
    if other is None:
        return
    predictor = visit.store.studies[other.token].predictor()
    if not predictor.target.is_strength:
        raise InputError(tr("Wall and House need a predictor of the shear strength, so they do not use this one."))
    visit.use(predictor, other.origin, other.token)
    visit.state.other_study = None


def _keep_predictor(visit: Visit, _: str) -> None:
    if visit.state.other_study:
        visit.state.other_study.awaits_answer = False
    visit.messages.append(tr("The study has ended, and My tests shows its scores. The predictor is as it was."))


def _cancel_study(visit: Visit, _: str) -> None:
    token = visit.state.running_study
    visit.state.running_study = ""
    visit.store.studies[token].cancel()
    visit.messages.append(tr("The study was cancelled. The predictor is as it was."))


ACTIONS = {
    "first_predictor": _first_predictor,
    "finish_study": _finish_study,
    "use_study": _use_study,
    "keep_predictor": _keep_predictor,
    "cancel_study": _cancel_study,
}
DOWNLOADS = {"predictor": lambda visit: Download("predictor.pkl", pickle.dumps(visit.predictor, 5))}
