"""A plot as text that a page can hold."""

import base64
import threading
from collections.abc import Callable

from matplotlib import rc_context
from matplotlib.figure import Figure

from cmw_ml.reporting.style import figure_bytes, house_style

Size = tuple[float, float]
#: Inches at the left, bottom, right and top of the axes.
Margins = tuple[float, float, float, float]
_MEDIA = {"svg": "image/svg+xml", "png": "image/png"}
_DRAWING = threading.Lock()  # Matplotlib's settings belong to the whole process.


def figure_uri(
    draw: Callable[..., object], size: Size = (5.0, 3.6), kind: str = "svg", margins: Margins | None = None
) -> str:
    """The `src` of an image of what `draw(ax=...)` plots, as `svg` or `png`. `size` is in inches.

    Fixed `margins` take half the time of fitted ones.
    """
    fonts = {"svg.fonttype": "none", "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial", "sans-serif"]}
    with _DRAWING, house_style(), rc_context(fonts):  # type: ignore[arg-type]
        figure = Figure(size, layout=None if margins else "constrained")
        if margins:
            (left, bottom, right, top), (width, height) = margins, size
            figure.subplots_adjust(left / width, bottom / height, 1 - right / width, 1 - top / height)
        draw(ax=figure.add_subplot())
        content = figure_bytes(figure, kind)
    return f"data:{_MEDIA[kind]};base64,{base64.b64encode(content).decode()}"
