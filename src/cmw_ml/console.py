"""How the command line and the pipeline's stages talk: results on standard output, the rest on standard error."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

from cmw_ml.errors import CmwWarning, InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions


def start_quickly() -> None:
    """In our own process. Imports make many objects and next to no garbage, so collecting is put off."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def run_guarded(action: Callable[[], object]) -> int:
    """Run an action and return its exit status. A fault of the input is a message, not a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    shown: set[str] = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            tell(tr("Warning: {message}", message=message))

    try:
        with warnings.catch_warnings(action="always", category=CmwWarning):
            warnings.showwarning = show
            with collect_cautions():
                action()
        sys.stdout.flush()
    except InputError as error:
        tell(f"Error: {error}")
        return 2
    except KeyboardInterrupt:
        tell("Interrupted.")
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has what it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
