"""The page's addresses. A view is asked for its inputs and its results, and perhaps first for an action."""

from types import ModuleType
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, abort, jsonify, request
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from cmw_ml.app.sheets import switch_units
from cmw_ml.app.state import House, State
from cmw_ml.app.store import MAX_UPLOAD_BYTES, Store
from cmw_ml.app.views import curve, house, predictor, tests, wall
from cmw_ml.app.visit import Visit, environment
from cmw_ml.errors import InputError
from cmw_ml.house.codes import locale_for
from cmw_ml.house.inputs.reading import code_of
from cmw_ml.messages.language import LANGUAGES, REGIONS, current_language, language, tr
from cmw_ml.messages.message import Message
from cmw_ml.reporting.house.report import house_css
from cmw_ml.version import __version__

VIEWS: dict[str, ModuleType] = {"wall": wall, "house": house, "tests": tests, "curve": curve}
_IN_EVERY_VIEW = {"units": switch_units}


class Call(BaseModel):
    """With `redraw`, the inputs are drawn again and the state comes back. Typing asks for the results alone.

    With `quick`, a house's answer has its plan and checks, and is `unfinished`: its results need another call.
    """

    state: State = State()
    action: str = ""
    value: str = ""
    redraw: bool = False
    quick: bool = False


class KeptHouses(BaseModel):
    """Houses that the browser keeps, for which it asks the names."""

    houses: list[House]


def create_app(store: Store, port: int) -> Flask:
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = MAX_UPLOAD_BYTES
    guard(app, port)

    @app.get("/")
    def page() -> str:
        with language(_language()):
            template, state = environment().get_template("page.html"), State().model_dump()
            return template.render(language=current_language(), languages=LANGUAGES, version=__version__, state=state)

    @app.get("/house.css")
    def report_styles() -> Response:
        return Response(house_css(), mimetype="text/css")

    @app.post("/upload")
    def upload() -> Response:
        return jsonify(token=store.keep_upload(request.args.get("name", ""), request.get_data()))

    @app.post("/view/<name>")
    def show(name: str) -> Response:
        call = Call.model_validate(request.get_json())
        with language(_language(call.state)):
            return jsonify(_answer(VIEWS.get(name) or abort(404), call, Visit(store, call.state, quick=call.quick)))

    @app.post("/download/<name>")
    def download(name: str) -> Response:
        call = Call.model_validate(request.get_json())
        makers = predictor.DOWNLOADS | house.DOWNLOADS | tests.DOWNLOADS
        with language(_language(call.state)):
            file = (makers.get(name) or abort(404))(Visit(store, call.state))
        headers = {"File-Name": quote(file.name, safe=""), "Content-Disposition": "attachment"}
        return Response(file.content, mimetype="application/octet-stream", headers=headers)

    @app.post("/house-names")
    def house_names() -> Response:
        kept = KeptHouses.model_validate(request.get_json())
        with language(_language()):
            return jsonify(names=[house.name_in_list(each, store.starting_predictor) for each in kept.houses])

    @app.post("/progress/<token>")
    def progress(token: str) -> Response:
        with language(_language()):
            return jsonify(predictor.progress(store, token))

    @app.errorhandler(Exception)
    def explain(error: Exception) -> tuple[Response, int]:
        """No traceback reaches the page."""
        with language(_language()):
            text, status = _explanation(error)
        if status == 500:
            app.logger.error("The page met a fault in cmw-ml.", exc_info=error)
        return jsonify(error=store.shown(text)), status

    return app


def _language(state: State | None = None) -> str:
    """The terms are those of the browser's country, or else of the country of the house's code."""
    tags = [tag.replace("_", "-").lower() for tag, quality in request.accept_languages if quality]
    chosen = (tag.split("-")[0] for tag in (request.args.get("language", ""), *tags))
    code = next((each for each in chosen if each in LANGUAGES), "en")
    regions = {region.lower(): region for region in REGIONS if region.startswith(code)}
    if own := next((regions[tag] for tag in (request.args.get("language", "").lower(), *tags) if tag in regions), None):
        return own
    return locale_for(code_of(dict(state.house.sheets)), code) if regions and state and state.house.sheets else code


def _answer(view: ModuleType, call: Call, visit: Visit) -> dict[str, Any]:
    answer: dict[str, Any] = {"errors": []}
    if call.action:
        action = (predictor.ACTIONS | _IN_EVERY_VIEW | view.ACTIONS).get(call.action) or abort(404)
        try:
            action(visit, call.value)
        except InputError as error:
            answer["errors"] = visit.store.shown(error).splitlines()
    if call.redraw:
        answer["inputs"] = view.inputs(visit)
    try:
        answer["results"] = view.results(visit)
    except InputError as error:
        answer["results"] = visit.refusal(error)
    if call.redraw:
        answer["state"] = visit.state.model_dump()
    answer["predictor"] = predictor.bar(visit)
    return answer | {
        "marks": visit.marks,
        "doubts": visit.doubts,
        "messages": list(map(visit.store.shown, visit.messages)),
        "focus": visit.focus,
        "unfinished": visit.unfinished,
        "plan": visit.plan,
    }


def _explanation(error: Exception) -> tuple[str, int]:
    if isinstance(error, InputError):
        return Message(error), 422
    if isinstance(error, RequestEntityTooLarge):
        return tr("The file is larger than the limit of {size} MB.", size=MAX_UPLOAD_BYTES // 2**20), 413
    if isinstance(error, HTTPException):
        return tr("The request was refused."), error.code or 400
    if isinstance(error, ValidationError):
        return tr("This tab holds something that the program cannot read. Open the page in a new tab."), 400
    return tr("The program met a fault of its own, which its terminal shows. What you typed is kept."), 500


_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def guard(app: Flask, port: int) -> None:
    """A foreign Host is a rebound name, and a foreign Origin another site's script or form."""
    hosts = {name + (f":{port}" if port != 80 else "") for name in ("127.0.0.1", "localhost")}

    @app.before_request
    def refuse_strangers() -> None:
        host = request.headers.get("Host", "").lower()
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403)
        if request.method == "POST" and request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
            abort(403)

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
