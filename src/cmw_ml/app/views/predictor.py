"""The bar over every view: the predictor in use, and a study that is under way."""

import pickle
from typing import Any

from cmw_ml.app.store import Store
from cmw_ml.app.study_job import STEPS
from cmw_ml.app.visit import Download, Visit
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message


def bar(visit: Visit) -> str:
    try:
        predictor = visit.predictor
    except InputError as error:
        return visit.render("predictor.html", basis="", caveat=Message(error))
    return visit.render("predictor.html", basis=predictor.basis, caveat=predictor.provenance.caveat)


def progress(store: Store, token: str) -> dict[str, Any]:
    now = store.studies[token].progress
    words = tr("Step {step} of {steps}: {name}", step=now.done + 1, steps=len(STEPS), name=tr(STEPS[now.step]))
    return {"running": now.running, "done": now.done, "steps": len(STEPS), "words": words}


def _first_predictor(visit: Visit, _: str) -> None:
    visit.state.predictor = visit.state.study = ""


def _finish_study(visit: Visit, _: str) -> None:
    token, visit.state.running_study = visit.state.running_study, ""
    job = visit.store.studies[token]
    if (now := job.progress).running:
        visit.state.running_study = token
    elif now.error:
        raise InputError(now.error)
    else:
        visit.use(job.predictor(), visit.state.running_origin, token)


def _cancel_study(visit: Visit, _: str) -> None:
    token, visit.state.running_study = visit.state.running_study, ""
    visit.store.studies[token].cancel()
    visit.messages.append(tr("The study was cancelled. The predictor is as it was."))


ACTIONS = {"first_predictor": _first_predictor, "finish_study": _finish_study, "cancel_study": _cancel_study}
DOWNLOADS = {"predictor": lambda visit: Download("predictor.pkl", pickle.dumps(visit.predictor, 5))}
