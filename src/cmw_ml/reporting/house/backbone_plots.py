"""The plot of walls' backbones."""

import textwrap
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from cmw_ml.house.backbone import FLEXURE, GIVEN, POINTS, SHEAR
from cmw_ml.house.house import wall_name
from cmw_ml.language import mark, tr
from cmw_ml.reporting.columns import convert_unit, printable
from cmw_ml.reporting.style import BLUE, COLOURS, GREY, ORANGE, axes_or_new, plain

_MODES: dict[str, tuple[Literal["-", "--", ":"], str, str]] = {
    SHEAR: ("-", BLUE, mark("Shear governs")),
    FLEXURE: ("--", ORANGE, mark("Flexure governs")),
    GIVEN: (":", GREY, mark("Peak load given")),
}
_LONGEST_NAME = 22


def plot_backbones(table: pd.DataFrame, ax: Axes | None = None, units: str = "si", legend: bool = True) -> Axes:
    """A line for each wall of a table of backbones in kN and mm, dashed where flexure governs.

    Up to seven walls have a colour each. More are coloured by what governs, and the strongest and weakest are named.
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
