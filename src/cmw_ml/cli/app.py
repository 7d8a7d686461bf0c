"""The command that opens the page in a browser."""

from argparse import Namespace
from typing import Any

from cmw_ml.cli.common import add_command
from cmw_ml.errors import InputError


def register(commands: Any) -> None:
    parser = add_command(commands, "app", app)
    parser.add_argument("--port", type=int, metavar="N", help="default: 8750, or a free one if that is taken")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")
    parser.add_argument("--model", metavar="PKL", help="the predictor to start with (default: Eq. 8)")


def app(arguments: Namespace) -> None:
    """Open a page for walls, houses, tests and curves, on this machine only."""
    try:
        from cmw_ml.app.serving import serve
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in ("flask", "waitress", "werkzeug"):
            raise
        raise InputError('The page needs the extra app. In the project\'s folder, run: pip install ".[app]"') from None
    serve(arguments.model, arguments.port, open_browser=not arguments.no_browser)
