"""Plots as text that a page can hold, and the report's figures at sizes that fit an A4 page."""

import base64
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cmw_ml.house import HouseAssessment
from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.messages.language import tr
from cmw_ml.reporting.house.capacity_plots import cases_along, plot_capacity, plot_demand, plot_variants
from cmw_ml.reporting.house.plan_plots import MEASURES, MOST_BARS, plan_extent, plot_storey, storey_title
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

    Args:
        kind: `svg` or `png`.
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


_FULL, _HALF = 7.0, 3.5  # inches
_TALLEST_FULL, _TALLEST_HALF = 3.2, 6.5
_PLAN, _BARS, _CURVE = (0.5, 0.42, 0.1, 0.05), (1.2, 0.45, 0.2, 0.05), (0.62, 1.2, 0.12, 0.25)


@dataclass(frozen=True)
class Image:
    source: str
    description: str
    half: bool = False


def storey(result: HouseAssessment, number: int) -> list[Image]:
    """One for the pushover and one for the code checks, where each has values."""
    size, margins = _storey_frame(result, number)

    def draw(measure: str, ax: Axes) -> None:
        plot_storey(result, number, measure, ax).set_title("", loc="left", y=1)  # The page's caption can wrap.

    return [
        Image(figure_uri(partial(draw, one), size, margins=margins), storey_title(number, one), size[0] == _HALF)
        for one in measures(result)
        if one == "check_ratio" or result.walls[one][result.walls["storey"] == number].notna().any()
    ]


def measures(result: HouseAssessment) -> list[str]:
    """Return what the plans show: the pushover if it has a verdict, and the checks if there is a code."""
    has_values = {"drift_ratio": result.valid_verdict is not None, "check_ratio": not result.checks.empty}
    return [measure for measure in MEASURES if has_values[measure]]


def _storey_frame(result: HouseAssessment, number: int) -> tuple[Size, Margins]:
    """A plan takes the page's width, unless half of it gives nearly as large a scale."""
    if not result.house.has_positions:
        return (_HALF, 0.7 + 0.17 * min((result.walls["storey"] == number).sum(), MOST_BARS)), _BARS
    low, high = plan_extent(result)
    (wide, deep), (left, bottom, right, top) = high - low, _PLAN
    full = min((_FULL - left - right) / wide, _TALLEST_FULL / deep)
    half = min((_HALF - left - right) / wide, _TALLEST_HALF / deep)
    width, scale = (_HALF, half) if half > 0.85 * full else (_FULL, full)
    return (width, scale * deep + bottom + top), _PLAN


def curves(result: HouseAssessment, units: str) -> list[list[Image]]:
    """A row for each direction."""
    rows = []
    for direction in DIRECTIONS:
        plots = {plot_capacity: tr("Capacity curves along {direction}", direction=direction)}
        if all(case.performance for case in cases_along(result, direction)):
            plots = {plot_demand: tr("Capacity against demand along {direction}", direction=direction)} | plots
        drawn = {text: partial(plot, result, direction, units=units) for plot, text in plots.items()}
        rows.append([Image(figure_uri(draw, (_HALF, 3.5), margins=_CURVE), text, True) for text, draw in drawn.items()])
    return rows


def variants(result: HouseAssessment) -> Image:
    size = (_FULL, 0.9 + 0.27 * len(result.variants))
    source = figure_uri(partial(plot_variants, result), size, margins=(1.45, 0.45, 1.6, 0.25))
    return Image(source, tr("The state of each variant against the multiple of the site's spectrum"))
