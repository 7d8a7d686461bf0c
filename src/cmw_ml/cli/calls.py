"""Passing arguments to a calculation, and showing the notes and the figure of its result."""

from argparse import Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import write_file
from cmw_ml.console import tell

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Those of these arguments that have a value, so that the calculation's own defaults serve for the rest."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def tell_all(notes: Iterable[str]) -> None:
    for note in notes:
        tell(note)


def emit_figure(arguments: Namespace, figure: "Figure") -> None:
    from cmw_ml.reporting.style import save_figure

    write_file(arguments.plot, lambda path: save_figure(figure, path))
