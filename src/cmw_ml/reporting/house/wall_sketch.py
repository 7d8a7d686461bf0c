"""A wall's elevation, to scale, with its tie columns and loads."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from cmw_ml.reporting.columns import convert_unit
from cmw_ml.reporting.style import BLUE, GREY, axes_or_new

_BRICK, _JOINT, _CONCRETE = "#EBC9AE", "#C79F80", "#C4C8CC"
_COURSES = 14  # The bond is decoration: the units' size is not known.


def plot_wall(wall: pd.Series, ax: Axes | None = None, units: str = "si") -> Axes:
    """`wall` is a row of a wall table that has its height and length."""
    ax, (unit, factor) = axes_or_new(ax), convert_unit("kN", units)
    length, height = wall["length"] / 1000, wall["height"] / 1000
    gap, course = 0.09 * max(length, height), height / _COURSES
    ax.add_patch(Rectangle((0, 0), length, height, facecolor=_BRICK, edgecolor="black", linewidth=0.8))
    beds = [[(0, at * course), (length, at * course)] for at in range(1, _COURSES)]
    heads = [
        [(x, at * course), (x, (at + 1) * course)]
        for at in range(_COURSES)
        for x in np.arange((1 + at % 2) * 1.2 * course, length, 2.4 * course)
    ]
    ax.add_collection(LineCollection(beds + heads, colors=_JOINT, linewidths=0.4))
    if (width := wall.get("column_width", np.nan) / 1000) > 0:
        for x in np.linspace(0, length - width, int(np.nan_to_num(wall.get("column_count", 2), nan=2))):
            ax.add_patch(Rectangle((x, 0), width, height, facecolor=_CONCRETE, edgecolor="black", lw=0.8, zorder=3))
    ax.plot([-gap, length + gap], [0, 0], color="black", linewidth=2, zorder=4)

    def arrow(start: tuple[float, float], end: tuple[float, float], style: str, colour: str) -> None:
        ax.annotate("", end, start, arrowprops={"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0})

    arrow((0, -0.7 * gap), (length, -0.7 * gap), "<->", GREY)
    ax.text(length / 2, -gap, f"L = {length:.2f} m", ha="center", va="top")
    arrow((length + 0.7 * gap, 0), (length + 0.7 * gap, height), "<->", GREY)
    ax.text(length + gap, height / 2, f"H = {height:.2f} m", rotation=90, va="center")
    arrow((-1.8 * gap, height), (0, height), "-|>", BLUE)
    ax.text(-gap, height + 0.25 * gap, "V", color=BLUE, ha="center")
    if (load := wall.get("axial_load", np.nan)) > 0:
        arrow((length / 2, height + 1.3 * gap), (length / 2, height), "-|>", "black")
        ax.text(length / 2 + 0.3 * gap, height + 0.7 * gap, f"P = {load * factor:.1f} {unit}")
    ax.set(xlim=(-2 * gap, length + 2 * gap), ylim=(-2 * gap, height + 1.6 * gap), aspect="equal")
    ax.set_axis_off()
    return ax
