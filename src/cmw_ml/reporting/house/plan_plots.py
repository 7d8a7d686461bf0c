"""One storey's walls by demand over capacity: a plan to scale, or bars where the walls have no positions."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from cmw_ml.errors import InputError
from cmw_ml.house import HouseAssessment
from cmw_ml.house.checks.rows import NOT_CHECKED, ROUNDING
from cmw_ml.house.columns import column
from cmw_ml.house.frame.links import BEAM, JUNCTION, link_lines
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.reporting.columns import printable
from cmw_ml.reporting.house.words import ratio_text
from cmw_ml.reporting.style import GREY, axes_or_new, plain

MEASURES = {
    "drift_ratio": tr_later("Pushover: drift over ultimate drift"),
    "check_ratio": tr_later("Code checks: highest demand over capacity"),
}
#: From light to dark, so that they keep their order in grey. The last is for a wall that was not checked.
BANDS = ("#dcebf7", "#8fc1e3", "#f0b429", "#e2562b", "#b8b8b8")
LINK_COLOUR = "#1b7f5c"
MOST_LABELS, MOST_BARS = 40, 30
_LIMITS = (0.5, 0.8)
_SPENT = 3
_UNCHECKED = 4
_LABELS_WHEN_CROWDED, _LONGEST_NAME = 10, 14
_THINNEST, _BORDER = 0.014, 0.06  # Of the plan's larger side.


def beyond_directions(result: HouseAssessment) -> set[str]:
    """Where a performance point lies beyond its curve, so that the walls' values are lower bounds."""
    return {case.load.direction for case in result.cases if case.performance and case.performance.is_beyond_curve}


def plan_extent(result: HouseAssessment) -> tuple[np.ndarray, np.ndarray]:
    """The lower and upper corners, in m, of a frame that holds every storey."""
    centres = result.storeys[["x_mass_mm", "y_mass_mm"]].to_numpy(dtype=float) / 1000
    points = np.vstack([_outlines(result.house.walls, 0).reshape(-1, 2), centres])
    border = _BORDER * np.ptp(points, axis=0).max()
    return points.min(axis=0) - border, points.max(axis=0) + border


def plot_storey(
    result: HouseAssessment, storey: int = 1, measure: str = "drift_ratio", ax: Axes | None = None, units: str = "si"
) -> Axes:
    """`measure` is the pushover's `drift_ratio` or the codes' `check_ratio`. Ratios are the same in all `units`.

    Args:
        result: What `assess_house` returns.
        storey: From 1 at the ground.
        ax: The axes to draw on; by default, new ones.
    """
    chosen = (result.walls["storey"] == storey).to_numpy()
    if measure not in MEASURES or not chosen.any():
        raise InputError(
            tr("Choose a storey from 1 to {storeys}, and drift_ratio or check_ratio.", storeys=len(result.storeys))
        )
    ax, walls = axes_or_new(ax), result.house.walls[chosen]
    ratio = result.walls[measure].to_numpy(dtype=float)[chosen]
    pushover = measure == "drift_ratio"
    spent = ratio >= 1 - 1e-6 if pushover else ratio > 1 + ROUNDING
    is_unchecked = np.isnan(ratio)
    if pushover:
        bounded = walls["direction"].isin(beyond_directions(result)).to_numpy()
    else:  # A check that was not made may have a higher ratio, so such a wall is never drawn as safe.
        bounded = (result.walls["check_verdict"] == NOT_CHECKED).to_numpy()[chosen]
        is_unchecked |= bounded & (ratio < _LIMITS[-1])
    walls = walls.assign(
        ratio=ratio,
        band=np.select([is_unchecked, spent], [_UNCHECKED, _SPENT], np.digitize(ratio, _LIMITS)),
        label=[_short(name) for name in walls["specimen"]],
        value=[ratio_text(one, bound) or "?" for one, bound in zip(ratio, bounded, strict=True)],
    ).sort_values("ratio", ascending=False, kind="stable")
    if result.house.has_positions:
        _plan(ax, result, walls, result.storeys.iloc[storey - 1])
    else:
        _bars(ax, walls.head(MOST_BARS))
    ax.set_title(storey_title(storey, measure), loc="left", y=1, fontsize=8)
    return ax


def storey_title(storey: int, measure: str) -> str:
    return f"{tr('Storey {storey}', storey=storey)} · {tr(MEASURES[measure])}"


def _short(name: object) -> str:
    text = printable(str(name))
    return plain(text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 6]}…{text[-5:]}")


def _outlines(walls: pd.DataFrame, thinnest: float) -> np.ndarray:
    """Four corners a wall, in m."""
    sides = np.column_stack([column(walls, "length"), np.maximum(column(walls, "thickness"), 1000 * thinnest)])
    sides = np.where((walls["direction"] == "X").to_numpy()[:, None], sides, sides[:, ::-1])
    centres = np.column_stack([column(walls, "x"), column(walls, "y")])
    return (centres[:, None] + sides[:, None] * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2) / 1000


def _paint(band: int) -> dict[str, Any]:
    hatch = {_SPENT: "////", _UNCHECKED: "...."}.get(band)
    return {"facecolor": BANDS[band], "edgecolor": "#222222", "linewidth": 0.5, "hatch": hatch}


def _plan(ax: Axes, result: HouseAssessment, walls: pd.DataFrame, storey: pd.Series) -> None:
    low, high = plan_extent(result)
    outlines = _outlines(walls, _THINNEST * (high - low).max() * min(1, (MOST_LABELS / len(walls)) ** 0.5))
    for band in np.unique(walls["band"]):
        ax.add_collection(PolyCollection(list(outlines[walls["band"] == band]), **_paint(band)))
    _draw_links(ax, result, int(storey["storey"]), min(1, (MOST_LABELS / len(walls)) ** 0.5))
    gap = 0.004 * (high - low).max()
    named = list(range(len(walls))) if len(walls) <= MOST_LABELS else _spaced(outlines.mean(axis=1), 20 * gap)
    mass, stiffness = ([storey[f"{axis}_{name}_mm"] / 1000 for axis in "xy"] for name in ("mass", "stiffness"))
    for wall, outline in zip(walls.iloc[named].itertuples(), outlines[named], strict=True):
        (left, bottom), (right, top) = outline[0] - gap, outline[2] + gap
        x, y = _clear_of(np.array([mass, stiffness]), outline, 16 * gap)
        style: dict[str, Any] = {"fontsize": 7, "ha": "center", "rotation_mode": "anchor", "zorder": 5}
        style["rotation"] = 0 if wall.direction == "X" else 90
        name_at, value_at = ((x, top), (x, bottom)) if wall.direction == "X" else ((left, y), (right, y))
        ax.text(*name_at, wall.label, va="bottom", color="#444444", **style)
        ax.text(*value_at, wall.value, va="top", fontweight="bold" if wall.band == _SPENT else "normal", **style)
    ax.plot(*mass, "o", markersize=8, markerfacecolor="white", color="black", label=tr("Centre of mass"))
    ax.plot(*stiffness, "x", markersize=7, markeredgewidth=1.6, color="black", label=tr("Centre of stiffness"))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x (m)", ylabel="y (m)")
    ax.tick_params(labelsize=7)
    ax.locator_params(nbins=6)


def _draw_links(ax: Axes, result: HouseAssessment, storey: int, scale: float) -> None:
    links = (every := link_lines(result.house))[every["storey"] == storey]
    ends = links[["x1", "y1", "x2", "y2"]].to_numpy(dtype=float).reshape(-1, 2, 2) / 1000
    beams, junctions = (ends[links["kind"] == kind] for kind in (BEAM, JUNCTION))
    ax.add_collection(
        LineCollection(list(beams), colors=LINK_COLOUR, linewidths=1.4 * scale, linestyles=(0, (2, 1)), zorder=0.5)
    )
    ax.plot(*junctions[:, 0].T, "o", color=LINK_COLOUR, ms=4 * scale, mec="white", mew=0.4)


def _spaced(middles: np.ndarray, room: float) -> list[int]:
    """The first few walls that lie far enough apart for their labels."""
    named: list[int] = []
    for at, middle in enumerate(middles):
        if len(named) < _LABELS_WHEN_CROWDED and (np.linalg.norm(middles[named] - middle, axis=1) > room).all():
            named.append(at)
    return named


def _clear_of(centres: np.ndarray, outline: np.ndarray, room: float) -> np.ndarray:
    """Where a wall's labels go: at its middle, or towards an end if a centre's symbol is there."""
    places = outline.mean(axis=0) + np.outer([0, -0.28, 0.28], outline[2] - outline[0])
    clearance = np.linalg.norm(places[:, None] - centres, axis=2).min(axis=1)
    return places[0 if clearance[0] > room else clearance.argmax()]


def _bars(ax: Axes, walls: pd.DataFrame) -> None:
    longest = walls["ratio"].to_numpy().max(initial=1, where=np.isfinite(walls["ratio"].to_numpy()))
    for at, wall in enumerate(walls.itertuples()):
        length = np.nan_to_num(wall.ratio, nan=1, posinf=longest)
        ax.barh(at, length, 0.7, **_paint(wall.band))
        ax.text(max(length, 1) + 0.03 * longest, at, wall.value, va="center", fontsize=7)
    ax.axvline(1, color=GREY, linewidth=0.8, linestyle="--", zorder=0)
    ax.set_yticks(range(len(walls)), walls["label"] + " (" + walls["direction"] + ")", fontsize=7)
    ax.set(ylim=(len(walls) - 0.4, -0.6), xlim=(0, 1.25 * longest))
    ax.set_xlabel(tr("Demand over capacity"))
    ax.locator_params("x", nbins=4)
