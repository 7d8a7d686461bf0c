"""What all figures share: colours, labels, and how they are saved."""

import io
import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cmw_ml.errors import InputError, ignoring
from cmw_ml.files import PathLike, write_bytes
from cmw_ml.targets import Target
from cmw_ml.walls.study_columns import StudyColumns

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, PINK, SKY, AMBER = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00"
GREY = "#666666"
COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, AMBER, "black")
DPI = 200
LINES = ("-", "--", "-.", ":")

MATH_SYMBOLS = {
    "tau": r"\tau",
    "tau_cr": r"\tau_{cr}",
    "peak_drift": r"\delta_p",
    "ultimate_drift": r"\delta_u",
    "tau_m0": r"\tau_{m0}",
    "sigma_0": r"\sigma_0",
    "h_over_l": "H/L",
    "am_over_at": "A_m/A_t",
    "r": "r",
    "f_y": "f_y",
    "f_c": "f_c",
    "f_m": "f_m",
    "shear_span_ratio": "H_0/H",
}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "savefig.dpi": DPI,
    "svg.hashsalt": "cmw-ml",  # With no date and fixed ids, the same results give the same bytes.
    "pdf.fonttype": 42,
}
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


def plain(text: object) -> str:
    """Someone's text, in which Matplotlib will not see mathematics."""
    return str(text).replace("$", r"\$")


def symbol(name: str, columns: StudyColumns | None = None) -> str:
    """Return a column's symbol for a figure. `columns` are the study's records, which know the user's own columns."""
    return f"${MATH_SYMBOLS[name]}$" if name in MATH_SYMBOLS else plain((columns or StudyColumns())[name].symbol)


def axis_label(name: str, columns: StudyColumns | None = None) -> str:
    """Return a column's symbol and unit for an axis."""
    unit = (columns or StudyColumns())[name].unit
    return f"{symbol(name, columns)} ({plain(unit)})" if unit else symbol(name, columns)


def target_in(columns: StudyColumns | None) -> Target:
    """Return what a study learned. With no records, that is the shear strength."""
    return (columns or StudyColumns()).target


def target_label(columns: StudyColumns | None) -> str:
    """Return the symbol and the unit of what a study learned, for an axis."""
    return axis_label(target_in(columns).name, columns)


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


@contextmanager
def house_style() -> Iterator[None]:
    with rc_context(_STYLE):
        yield


def panels(count: int, columns: int, size: tuple[float, float], **sharing: Any) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each of `size` inches, outside pyplot's care."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure((size[0] * columns + 0.3, size[1] * rows + 0.5), layout="constrained")
    grid = figure.add_gridspec(rows, columns)
    if not sharing:
        return figure, [figure.add_subplot(grid[at]) for at in range(count)]
    axes = list(grid.subplots(squeeze=False, **sharing).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def caption(figure: Figure, text: str) -> None:
    """A line above the panels, which stays with the figure wherever it is pasted."""
    place: dict[str, Any] = {} if figure.get_layout_engine() else {"y": 1 - 0.08 / figure.get_figheight()}
    figure.suptitle(plain(textwrap.fill(text, int(figure.get_figwidth() * 14))), fontsize=9, **place)


def figure_bytes(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    with house_style(), ignoring(UserWarning, "Glyph .* missing from"):
        # Left in place, a layout engine makes Matplotlib draw the figure twice for each format.
        if figure.axes and (engine := figure.get_layout_engine()):
            engine.execute(figure)
            with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
                figure.set_layout_engine(None)
        options: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}
        figure.savefig(content, format=kind, metadata=_METADATA[kind], **options)
    return content.getvalue()


def figure_format(path: PathLike) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"Cannot write {path}: end the name in .png, .svg or .pdf.")
    return kind


def save_figure(figure: Figure, path: PathLike) -> None:
    write_bytes(path, figure_bytes(figure, figure_format(path)))


Drawing = Callable[[Axes], object]


def panel_figure(drawings: Sequence[Drawing], title: str = "") -> Figure:
    """A figure with a panel for each function of axes."""
    columns = 2 if len(drawings) == 4 else 3 if len(drawings) < 10 else 4
    with house_style():
        figure, axes = panels(len(drawings), columns, (4.6, 3.6))
        for draw, ax in zip(drawings, axes, strict=True):
            draw(ax)
        if title:
            caption(figure, title)
    return figure
