"""Plots of single walls: their backbones, and one wall's elevation to scale."""

import textwrap
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from cmw_ml.house.columns import wall_name
from cmw_ml.house.wall.backbone import FLEXURE, GIVEN, POINTS, SHEAR
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.reporting.columns import convert_unit, printable
from cmw_ml.reporting.style import BLUE, COLOURS, GREY, ORANGE, axes_or_new, plain

_MODES: dict[str, tuple[Literal["-", "--", ":"], str, str]] = {
    SHEAR: ("-", BLUE, tr_later("Shear governs")),
    FLEXURE: ("--", ORANGE, tr_later("Flexure governs")),
    GIVEN: (":", GREY, tr_later("Peak load given")),
}
_LONGEST_NAME = 22


def plot_backbones(table: pd.DataFrame, ax: Axes | None = None, units: str = "si", legend: bool = True) -> Axes:
    """A line for each wall of a table of backbones in kN and mm, dashed where flexure governs.

    Up to seven walls have a colour each. More are coloured by what governs, and the strongest and weakest are named.

    Args:
        table: That of `wall_backbones`.
        ax: The axes to draw on; by default, new ones.
        units: `si` for kN and MPa, or `tf` for tf and kgf/cm².
        legend: Whether to name the walls.
    """
    ax, (unit, factor) = axes_or_new(ax), convert_unit("kN", units)
    walls = table.iloc[:: len(POINTS)]
    names = [_short(wall_name(wall)) for wall in walls.filter(["specimen", "storey"]).to_dict("records")]
    x, y = (
        np.pad(table[name].to_numpy(dtype=float).reshape(-1, len(POINTS)), ((0, 0), (1, 0)))
        for name in ("displacement_mm", "force_kN")
    )
    y, modes, few = y * factor, walls["governed_by"].to_numpy(), len(walls) <= len(COLOURS)
    entries = []
    if few:
        for at, name in enumerate(names):
            ax.plot(x[at], y[at], _MODES[modes[at]][0], color=COLOURS[at], marker="o", markersize=3.5)
            entries.append((Line2D([], [], color=COLOURS[at], marker="o", linestyle=""), name))
    for mode, (style, colour, words) in _MODES.items():
        if (chosen := modes == mode).any():
            if not few:
                ax.plot(x[chosen].T, y[chosen].T, style, color=colour, linewidth=0.7, alpha=0.7)
            label = tr(words) if few else f"{tr(words)} ({chosen.sum()})"
            entries.append((Line2D([], [], color="black" if few else colour, linestyle=style), label))
    if not few:
        for at, rise in ((int(y[:, 2].argmax()), 4), (int(y[:, 2].argmin()), -15)):
            ax.plot(x[at, 2], y[at, 2], "o", color="black", markersize=3)
            ax.annotate(names[at], (x[at, 2], y[at, 2]), (0, rise), textcoords="offset points", ha="center", size=8)
    ax.set(xlabel=tr("Displacement (mm)"), ylabel=tr("Force ({unit})", unit=unit), xlim=(0, None))
    ax.set_ylim(0, 1.1 * y.max())
    ax.grid(linewidth=0.3)
    if legend:
        ax.legend(*zip(*entries, strict=True), loc="upper left", bbox_to_anchor=(1, 1), handlelength=1.6)
    return ax


def _short(name: str) -> str:
    """The space keeps Matplotlib from hiding a name that starts with an underscore."""
    return " " * name.startswith("_") + plain(
        textwrap.fill(printable(name), _LONGEST_NAME, max_lines=2, placeholder="…")
    )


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
