"""Plots of a study. Each draws on the axes that it is given, or on new ones, and returns them."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from pandas.api.types import is_numeric_dtype

from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.learning.validation.scores import OWN
from cmw_ml.learning.validation.verdict import deciding_scores, on_all_walls
from cmw_ml.quantities import EFFECT, QUANTITIES, TARGET
from cmw_ml.reporting.names import readable
from cmw_ml.reporting.style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    LINES,
    ORANGE,
    PINK,
    axes_or_new,
    axis_label,
    plain,
    symbol,
    target_in,
    target_label,
)
from cmw_ml.systems import INPUTS
from cmw_ml.tables.headers import split_unit
from cmw_ml.walls.study_columns import StudyColumns

PROTOCOL_STYLES: dict[str, dict[str, Any]] = {
    RANDOM: {"color": BLUE, "marker": "o", "label": "random folds"},
    BY_CAMPAIGN: {"color": ORANGE, "marker": "^", "label": "unseen campaigns"},
}
_POINTS: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 3.5, "alpha": 0.7, "markeredgewidth": 0}


def _kinds(values: pd.Series) -> list[str]:
    return [] if is_numeric_dtype(values) else sorted(set(values) - {""})


def _placed(values: pd.Series) -> pd.Series:
    """Numbers as they are, and each word as its place in alphabetical order."""
    return values if is_numeric_dtype(values) else values.map({kind: at for at, kind in enumerate(_kinds(values))})


def _name_kinds(axis: Axis, values: pd.Series, letters: int = 12) -> None:
    if kinds := _kinds(values):
        labels = [plain(kind if len(kind) <= letters else f"{kind[: letters - 1]}…") for kind in kinds]
        upright = isinstance(axis, XAxis) and sum(map(len, labels)) > 1.6 * letters
        axis.set_ticks(range(len(kinds)), labels, rotation=90 * upright, fontsize=7 if len(kinds) < 12 else 5)


def _wrapped(label: str) -> str:
    """Return a label in two lines. A long name is cut, and its unit is kept."""
    name, unit = split_unit(label)
    if not unit or len(label) <= 14:
        return textwrap.fill(label, 14, max_lines=2, placeholder="…", break_long_words=False)
    return f"{name if len(name) <= 16 else name[:15] + '…'}\n({unit})"


def plot_relationships(
    walls: pd.DataFrame,
    columns: Sequence[str] = (*INPUTS, TARGET),
    axes: Any = None,
    records: StudyColumns | None = None,
) -> Any:
    """Each column against each other, with histograms on the diagonal. `axes` is a square array.

    Above the diagonal it may hold None.

    Args:
        walls: A wall table, in mm, kN and MPa.
        columns: The names of those to draw.
        records: The study's `columns`, for the units of your own inputs.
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
            ax.hist(_placed(walls[across]).dropna().round(9), bins=12, color=GREY)
        else:
            ax.plot(_placed(walls[across]), _placed(walls[up]), **_POINTS | {"markersize": 2.5}, color=BLUE)
        at_bottom, at_left = row == len(columns) - 1, column == 0 < row
        for axis, outer, name in ((ax.xaxis, at_bottom, across), (ax.yaxis, at_left, up)):
            if outer:
                axis.set_major_locator(MaxNLocator(3))
                axis.set_tick_params(labelsize=7)
                label = axis_label(name, records)
                axis.set_label_text(label if name in QUANTITIES else _wrapped(label))
                _name_kinds(axis, walls[name], 5)
            else:
                axis.set_visible(False)
    return axes


def plot_fit(
    tested: ArrayLike,
    predicted: ArrayLike,
    ax: Axes | None = None,
    observed: str = "Test",
    records: StudyColumns | None = None,
    **style: Any,
) -> Axes:
    """Draw tests against predictions, on equal axes that show every point and the 1:1 line.

    For simulated walls, give `observed="Simulated"`.

    Args:
        tested: Each wall's result.
        predicted: Each wall's prediction.
        ax: The axes to draw on; by default, new ones.
        records: The study's `columns`, which say what it learned. By default that is τ in MPa.
        style: Passed on to the points.
    """
    ax = axes_or_new(ax)
    if not ax.lines:
        ax.axline((0, 0), slope=1, color="black", linewidth=0.7)
    style = {**_POINTS, "color": BLUE, **style}
    ax.plot(np.asarray(predicted), np.asarray(tested), **style)
    low, high = min(0.0, *ax.dataLim.min), max(ax.dataLim.max)
    limits = (low - 0.03 * high if low else 0, 1.05 * high)
    ax.set(xlim=limits, ylim=limits, aspect="equal")
    ax.set(xlabel=f"Predicted {target_label(records)}", ylabel=f"{observed} {target_label(records)}")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    return ax


def plot_importance(
    importance: pd.DataFrame,
    models: Sequence[str],
    method: str = "1d",
    ax: Axes | None = None,
    records: StudyColumns | None = None,
) -> Axes:
    """Bars with their t intervals, from the table in importance.csv.

    Args:
        importance: That table.
        models: The names of the models to draw.
        method: `1d`, `dsa` or `shap`.
        ax: The axes to draw on; by default, new ones.
        records: The study's `columns`, for the symbols of your own inputs.
    """
    ax = axes_or_new(ax)
    rows = importance[importance["method"] == method]
    inputs = rows["input"].unique()
    height = 0.8 / len(models)
    for at, model in enumerate(models):
        own = rows[rows["model"] == model]
        shares = own["importance"].fillna(0)
        half_widths = own["ci95"].fillna(0)
        # A share lies between 0 and 1, and so does its interval.
        errors = np.clip([half_widths, half_widths], 0, np.clip([shares, 1 - shares], 0, 1))
        ax.barh(
            np.arange(len(inputs)) - 0.4 + height * (at + 0.5),
            shares,
            height,
            xerr=errors,
            color=COLOURS[at % len(COLOURS)],
            error_kw={"linewidth": 0.7},
            label=plain(readable(model)),
        )
    unknown = rows[rows["model"].isin(models)].groupby("input", sort=False)["importance"].count() == 0
    for place in np.flatnonzero(unknown).tolist():
        ax.text(0, place, " not estimated", va="center", color=GREY)
    ax.set_yticks(range(len(inputs)), [symbol(name, records) for name in inputs])
    ax.set(ylim=(len(inputs) - 0.5, -0.5), xlim=(0, None))
    ax.set_xlabel(f"Relative importance ({'1-D' if method == '1d' else method.upper()})")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, handlelength=1)
    return ax


def _scaled_ranks(values: pd.Series) -> pd.Series:
    """Return each value's rank among the distinct ones, from 0 for the least to 1 for the greatest.

    >>> _scaled_ranks(pd.Series([0, 0, 0, 0, 2, 9])).tolist()
    [0.0, 0.0, 0.0, 0.0, 0.5, 1.0]
    """
    if not is_numeric_dtype(values) or values.nunique() < 2:
        return pd.Series(np.nan, values.index)
    return (values.rank(method="dense") - 1) / (values.nunique() - 1)


def plot_shap(
    effects: pd.DataFrame, walls: pd.DataFrame, model: str, ax: Axes | None = None, records: StudyColumns | None = None
) -> Axes:
    """The SHAP summary plot, from the table in shap.csv: a point for each wall, coloured by its input's rank.

    A category, a missing value, or an input that never varies, is grey.

    Args:
        effects: That table, in MPa.
        walls: A wall table, in mm, kN and MPa.
        model: Its name.
        ax: The axes to draw on; by default, new ones.
        records: The study's `columns`, for the symbols of your own inputs.
    """
    ax = axes_or_new(ax)
    rows = effects[effects["model"] == model]
    values = rows[[name for name in rows if name.startswith(EFFECT)]].rename(columns=lambda n: n.removeprefix(EFFECT))
    names = values.abs().mean().sort_values(ascending=False, kind="stable").index
    width = max(float(np.ptp(values.to_numpy())), 1e-9) / 80
    colours = LinearSegmentedColormap.from_list("rank", [BLUE, PINK, ORANGE]).with_extremes(bad="#999999")
    ax.axvline(0, color="black", linewidth=0.7, zorder=0)
    for at, name in enumerate(names):
        layer = values[name].groupby((values[name] / width).round()).cumcount()
        height = (layer + 1) // 2 * np.where(layer % 2, 1, -1)  # Points that would overlap stand above and below.
        ranks = _scaled_ranks(walls[name])
        shown = {"c": ranks.to_numpy()[rows["wall"] - 1], "cmap": colours, "vmin": 0, "vmax": 1, "plotnonfinite": True}
        points = ax.scatter(values[name], at + 0.38 * height / max(height.max(), 5), s=11, linewidths=0, **shown)
    bar = ax.figure.colorbar(points, ax=ax, aspect=35, label="The wall's value of the input")
    bar.set_ticks([0, 1], labels=["Low", "High"])
    ax.set_yticks(range(len(names)), [symbol(name, records) for name in names])
    ax.set(xlabel=f"SHAP value: effect on the predicted {target_label(records)}", ylim=(len(names) - 0.5, -0.5))
    return ax


def plot_response(
    response: pd.DataFrame,
    name: str,
    models: Sequence[str],
    ax: Axes | None = None,
    records: StudyColumns | None = None,
) -> Axes:
    """Each model's mean prediction over the walls as one input moves, from the table in response.csv.

    Args:
        response: That table.
        name: The input's.
        models: The names of the models to draw.
        ax: The axes to draw on; by default, new ones.
        records: The study's `columns`, for the units of your own inputs.
    """
    ax = axes_or_new(ax)
    words = response[(response["input"] == name) & response["value"].isna()].get("word", pd.Series())
    mean_prediction = target_in(records).column("dsa")
    places = {kind: at for at, kind in enumerate(_kinds(words))}
    for at, model in enumerate(models):
        curve = response[(response["model"] == model) & (response["input"] == name)]
        colour, label = COLOURS[at % len(COLOURS)], plain(readable(model))
        if len(words):
            ax.plot(
                curve["word"].map(places),
                curve[mean_prediction],
                "os^D"[at % 4],
                color=colour,
                label=label,
                markersize=4,
            )
        else:
            ax.plot(curve["value"], curve[mean_prediction], LINES[at % len(LINES)], color=colour, label=label)
    ax.set(xlabel=axis_label(name, records), ylabel=f"Predicted {target_label(records)}")
    ax.locator_params(nbins=4)
    _name_kinds(ax.xaxis, words)
    return ax


def plot_residuals(
    walls: pd.DataFrame,
    predicted: ArrayLike,
    name: str,
    ax: Axes | None = None,
    observed: str = "Test",
    records: StudyColumns | None = None,
) -> Axes:
    """Test minus predicted τ against one input.

    Args:
        walls: A wall table, in mm, kN and MPa.
        predicted: τ in MPa, one value a wall.
        name: The input's.
        ax: The axes to draw on; by default, new ones.
        observed: What the axes call the strengths. For simulated walls, give "Simulated".
        records: The study's `columns`, for the units of your own inputs.
    """
    ax = axes_or_new(ax)
    target = target_in(records)
    ax.axhline(0, color="black", linewidth=0.7)
    ax.plot(_placed(walls[name]), walls[target.name] - np.asarray(predicted), **_POINTS, color=BLUE)
    ax.set(xlabel=axis_label(name, records), ylabel=plain(target.with_unit(f"{observed} − predicted")))
    ax.locator_params(nbins=4)
    _name_kinds(ax.xaxis, walls[name])
    return ax


def plot_scores(comparison: pd.DataFrame, ax: Axes | None = None, records: StudyColumns | None = None) -> Axes:
    """Each MAE with its bootstrap interval, from the table in comparison.csv.

    A formula that lacks some walls is left out, since its MAE cannot be compared with the others'.

    Args:
        comparison: That table.
        ax: The axes to draw on; by default, new ones.
        records: The study's `columns`, which say what it learned. By default that is τ in MPa.
    """
    ax = axes_or_new(ax)
    ranked = deciding_scores(comparison)
    ranked = ranked[on_all_walls(ranked)]
    own = ranked.index[ranked["kind"] == OWN]
    place = pd.Series(range(len(ranked)), ranked.index)
    models = comparison[comparison["kind"] == "model"]
    series = [
        (rows.set_index("name"), PROTOCOL_STYLES[str(protocol)], -0.17 if protocol == RANDOM else 0.17)
        for protocol, rows in models.groupby("protocol", sort=False)
    ]
    if len(published := ranked[ranked["kind"] != "model"].drop(own)):
        series.append((published, {"color": GREY, "marker": "s", "label": "published"}, 0.0))
    if len(own):
        series.append((ranked.loc[own], {"color": GREEN, "marker": "D", "label": "from your table"}, 0.0))
    for rows, style, shift in series:
        ax.hlines(place[rows.index] + shift, rows["mae_low"], rows["mae_high"], color=style["color"], linewidth=1)
        ax.plot(rows["mae"], place[rows.index] + shift, linestyle="none", markersize=4, **style)
    ax.set_yticks(place, [plain(readable(name, own)) for name in place.index])
    error = plain(target_in(records).with_unit("MAE"))
    ax.set(xlabel=f"{error}, with its 95 % bootstrap interval", xlim=(0, None), ylim=(len(place) - 0.4, -0.6))
    ax.grid(axis="x", linewidth=0.3)
    ax.legend(loc="upper right")
    return ax


def plot_coverage(
    intervals: pd.DataFrame, ax: Axes | None = None, observed: str = "Test", records: StudyColumns | None = None
) -> Axes:
    """Draw each wall's interval and its test, from the table in interval_predictions.csv.

    Args:
        intervals: That table.
        ax: The axes to draw on; by default, new ones.
        observed: What the legend calls the results. For simulated walls, give "Simulated".
        records: The study's `columns`, which say what it learned. By default that is τ in MPa.
    """
    ax = axes_or_new(ax)
    target = target_in(records)
    walls = intervals.sort_values(target.column("pred"), kind="stable")
    order = np.arange(len(walls)) + 1
    tested = walls[target.name]
    predicted, lower, upper = (walls[target.column(suffix)] for suffix in ("pred", "lower", "upper"))
    is_inside = tested.between(lower, upper)
    top = 1.1 * pd.concat([tested, upper]).replace(np.inf, np.nan).max()
    if walls["calibrated"].any():
        ax.vlines(order, lower, upper.clip(upper=top), "#BBBBBB", label="interval")
    ax.plot(order, predicted, color="black", linewidth=0.8, label="predicted")
    for mask, colour, marker, finding in (
        (is_inside, BLUE, "o", "inside"),
        (~is_inside & walls["calibrated"], ORANGE, "X", "outside"),
        (~walls["calibrated"], GREY, "s", "no interval"),
    ):
        if mask.any():
            style: dict[str, Any] = _POINTS | {"color": colour, "marker": marker, "markersize": 5, "alpha": 1}
            ax.plot(order[mask], tested[mask], **style, label=f"{observed.lower()}, {finding}")
    ax.set(xlabel="Walls, in order of prediction", ylabel=target_label(records), ylim=(min(0, predicted.min()), top))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, borderaxespad=0)
    return ax
