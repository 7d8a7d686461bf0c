"""Listening on loopback until Ctrl+C."""

import logging
import signal
import socket
import sys
import threading
import warnings
import webbrowser

from waitress.server import create_server

from cmw_ml.app.routes import create_app
from cmw_ml.app.store import MAX_UPLOAD_BYTES, Store
from cmw_ml.console import tell
from cmw_ml.errors import CmwWarning, InputError
from cmw_ml.files import PathLike
from cmw_ml.learning.predictors.published import open_strength_predictor
from cmw_ml.messages.log import collect_cautions, issue_cautions

LOOPBACK, DEFAULT_PORT = "127.0.0.1", 8750


def serve(model: PathLike | None = None, port: int | None = None, open_browser: bool = True) -> None:
    """Uploads and studies live in a temporary folder, which goes when this ends."""
    predictor = open_strength_predictor(model)
    issue_cautions()
    with _listen(port) as listener, Store(predictor) as store, warnings.catch_warnings():
        warnings.simplefilter("ignore", CmwWarning)  # The page shows them beside their results.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGTERM", "SIGHUP"):
                if hasattr(signal, name):
                    signal.signal(getattr(signal, name), lambda *_: sys.exit())
        port = listener.getsockname()[1]
        app = create_app(store, port)
        server = create_server(app, sockets=[listener], max_request_body_size=4 * MAX_UPLOAD_BYTES)
        address = f"http://{LOOPBACK}:{port}/"
        tell(f"The page is at {address} on this machine only. Stop it with Ctrl+C.")
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        # While the browser starts, a first wall loads the fonts, the templates and the catalogue.
        with collect_cautions(quiet=True):
            app.test_client().post("/view/wall?language=es", base_url=address, json={"redraw": True})
        server.run()


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, DEFAULT_PORT if port is None else port))
    except (OSError, OverflowError):
        if port is None:
            return _listen(0)
        raise InputError(f"Port {port} is taken, or cannot be used. Choose another with --port.") from None
