"""Plots of wall strength. Each draws on the axes that it is given, or on new ones, and returns them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.learning.verdict import deciding_scores
from cmw_ml.quantities import INPUTS, TARGET
from cmw_ml.reporting.names import readable
from cmw_ml.reporting.style import BLUE, COLOURS, GREY, LINES, ORANGE, axes_or_new, axis_label, plain, symbol

PROTOCOL_STYLES: dict[str, dict[str, Any]] = {
    RANDOM: {"color": BLUE, "marker": "o", "label": "random folds"},
    BY_CAMPAIGN: {"color": ORANGE, "marker": "^", "label": "unseen campaigns"},
}
_POINTS: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 3.5, "alpha": 0.7, "markeredgewidth": 0}


def plot_relationships(walls: pd.DataFrame, columns: Sequence[str] = (*INPUTS, TARGET), axes: Any = None) -> Any:
    """Each column against each other, with histograms on the diagonal. `axes` is a square array.

    Above the diagonal it may hold None.
    """
    if axes is None:
        from matplotlib import pyplot

        side = 1.2 * len(columns)
        axes = pyplot.subplots(len(columns), len(columns), figsize=(side, side), layout="constrained")[1]
    for (row, column), ax in np.ndenumerate(axes):
        across, up = columns[column], columns[row]
        if column > row:
            if ax is not None:
                ax.set_visible(False)
            continue
        if column == row:
            ax.hist(walls[across].round(9), bins=12, color=GREY)
        else:
            ax.plot(walls[across], walls[up], **_POINTS | {"markersize": 2.5}, color=BLUE)
        at_bottom, at_left = row == len(columns) - 1, column == 0 < row
        for axis, outer, name in ((ax.xaxis, at_bottom, across), (ax.yaxis, at_left, up)):
            if outer:
                axis.set_major_locator(MaxNLocator(3))
                axis.set_tick_params(labelsize=7)
                axis.set_label_text(axis_label(name))
            else:
                axis.set_visible(False)
    return axes


def plot_fit(
    tested: ArrayLike, predicted: ArrayLike, ax: Axes | None = None, observed: str = "Test", **style: Any
) -> Axes:
    """Test against predicted τ, on equal axes that show every point and the 1:1 line.

    For simulated walls, give `observed="Simulated"`.
    """
    ax = axes_or_new(ax)
    if not ax.lines:
        ax.axline((0, 0), slope=1, color="black", linewidth=0.7)
    style = {**_POINTS, "color": BLUE, **style}
    ax.plot(np.asarray(predicted), np.asarray(tested), **style)
    low, high = min(0.0, *ax.dataLim.min), max(ax.dataLim.max)
    limits = (low - 0.03 * high if low else 0, 1.05 * high)
    ax.set(xlim=limits, ylim=limits, aspect="equal")
    ax.set(xlabel=f"Predicted {axis_label(TARGET)}", ylabel=f"{observed} {axis_label(TARGET)}")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    return ax


def plot_importance(
    importance: pd.DataFrame, models: Sequence[str], method: str = "1d", ax: Axes | None = None
) -> Axes:
    """Bars with their t intervals, from the table in importance.csv."""
    ax = axes_or_new(ax)
    rows = importance[importance["method"] == method]
    inputs, height = rows["input"].unique(), 0.8 / len(models)
    for at, model in enumerate(models):
        own = rows[rows["model"] == model]
        ax.barh(
            np.arange(len(inputs)) - 0.4 + height * (at + 0.5),
            own["importance"].fillna(0),
            height,
            xerr=own["ci95"].fillna(0),
            color=COLOURS[at % len(COLOURS)],
            error_kw={"linewidth": 0.7},
            label=plain(readable(model)),
        )
    unknown = rows[rows["model"].isin(models)].groupby("input", sort=False)["importance"].count() == 0
    for place in np.flatnonzero(unknown).tolist():
        ax.text(0, place, " not estimated", va="center", color=GREY)
    ax.set_yticks(range(len(inputs)), [symbol(name) for name in inputs])
    ax.set(ylim=(len(inputs) - 0.5, -0.5), xlim=(0, None))
    ax.set_xlabel(f"Relative importance ({'1-D' if method == '1d' else 'DSA'})")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, handlelength=1)
    return ax


def plot_response(response: pd.DataFrame, name: str, models: Sequence[str], ax: Axes | None = None) -> Axes:
    """Each model's mean prediction over the walls as one input moves, from the table in response.csv."""
    ax = axes_or_new(ax)
    for at, model in enumerate(models):
        curve = response[(response["model"] == model) & (response["input"] == name)]
        colour, label = COLOURS[at % len(COLOURS)], plain(readable(model))
        ax.plot(curve["value"], curve["tau_dsa"], LINES[at % len(LINES)], color=colour, label=label)
    ax.set(xlabel=axis_label(name), ylabel=f"Predicted {axis_label(TARGET)}")
    ax.locator_params(nbins=4)
    return ax


def plot_residuals(
    walls: pd.DataFrame, predicted: ArrayLike, name: str, ax: Axes | None = None, observed: str = "Test"
) -> Axes:
    """Test minus predicted τ against one input."""
    ax = axes_or_new(ax)
    ax.axhline(0, color="black", linewidth=0.7)
    ax.plot(walls[name], walls[TARGET] - np.asarray(predicted), **_POINTS, color=BLUE)
    ax.set(xlabel=axis_label(name), ylabel=f"{observed} − predicted (MPa)")
    ax.locator_params(nbins=4)
    return ax


def plot_scores(comparison: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Each MAE with its bootstrap interval, from the table in comparison.csv."""
    ax = axes_or_new(ax)
    ranked = deciding_scores(comparison)
    place = pd.Series(range(len(ranked)), ranked.index)
    models = comparison[comparison["kind"] == "model"]
    series = [
        (rows.set_index("name"), PROTOCOL_STYLES[str(protocol)], -0.17 if protocol == RANDOM else 0.17)
        for protocol, rows in models.groupby("protocol", sort=False)
    ]
    if len(published := ranked[ranked["kind"] != "model"]):
        series.append((published, {"color": GREY, "marker": "s", "label": "published"}, 0.0))
    for rows, style, shift in series:
        ax.hlines(place[rows.index] + shift, rows["mae_low"], rows["mae_high"], color=style["color"], linewidth=1)
        ax.plot(rows["mae"], place[rows.index] + shift, linestyle="none", markersize=4, **style)
    ax.set_yticks(place, [plain(readable(name)) for name in place.index])
    ax.set(xlabel="MAE (MPa), with its 95 % bootstrap interval", xlim=(0, None), ylim=(len(place) - 0.4, -0.6))
    ax.grid(axis="x", linewidth=0.3)
    ax.legend(loc="upper right")
    return ax


def plot_coverage(intervals: pd.DataFrame, ax: Axes | None = None, observed: str = "Test") -> Axes:
    """Each wall's interval and its test, from the table in interval_predictions.csv."""
    ax = axes_or_new(ax)
    walls = intervals.sort_values("tau_pred", kind="stable").assign(order=np.arange(len(intervals)) + 1)
    inside = walls[TARGET].between(walls["tau_lower"], walls["tau_upper"])
    top = 1.1 * walls[[TARGET, "tau_upper"]].replace(np.inf, np.nan).max().max()
    if walls["calibrated"].any():
        ax.vlines(walls["order"], walls["tau_lower"], walls["tau_upper"].clip(upper=top), "#BBBBBB", label="interval")
    ax.plot(walls["order"], walls["tau_pred"], color="black", linewidth=0.8, label="predicted")
    for mask, colour, marker, finding in (
        (inside, BLUE, "o", "inside"),
        (~inside & walls["calibrated"], ORANGE, "X", "outside"),
        (~walls["calibrated"], GREY, "s", "no interval"),
    ):
        if mask.any():
            style: dict[str, Any] = _POINTS | {"color": colour, "marker": marker, "markersize": 5, "alpha": 1}
            ax.plot(walls["order"][mask], walls[TARGET][mask], **style, label=f"{observed.lower()}, {finding}")
    ax.set(
        xlabel="Walls, in order of prediction", ylabel=axis_label(TARGET), ylim=(min(0, walls["tau_pred"].min()), top)
    )
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, borderaxespad=0)
    return ax
