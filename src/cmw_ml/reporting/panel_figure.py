"""Several plots as one figure."""

from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cmw_ml.reporting.style import caption, house_style, panels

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
