"""Plots of campaigns and local tests. Each draws on the axes that it is given, or on new ones, and returns them."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike

from cmw_ml.learning.validation.local_tests import MOST_TESTS
from cmw_ml.messages.language import tr
from cmw_ml.reporting.style import BLUE, GREEN, GREY, MATH_SYMBOLS, ORANGE, axes_or_new, plain, symbol, target_in
from cmw_ml.targets import STRENGTH, Target
from cmw_ml.walls.study_columns import StudyColumns

#: The contenders of local_tests.csv.
CONTENDERS: dict[str, dict[str, Any]] = {
    "anchored": {"label": "Anchored: database and local tests", "color": BLUE, "marker": "o"},
    "anchored_no_database": {"label": "Anchored: local tests alone", "color": GREEN, "marker": "D", "linestyle": "-."},
    "scaled_formula": {"label": "Formula, scaled to the tests", "color": ORANGE, "marker": "^", "linestyle": "--"},
    "mean": {"label": "Mean of the tests (0: of the database)", "color": GREY, "marker": "s", "linestyle": ":"},
}
_NAMED_CAMPAIGNS = 30


def plot_local_tests(
    table: pd.DataFrame,
    column: str = "mae",
    ax: Axes | None = None,
    level: float = 0.9,
    records: StudyColumns | None = None,
) -> Axes:
    """`mae` or `coverage` against the number of local tests, from the table in local_tests.csv.

    Args:
        table: That of local_tests.csv.
        column: `mae` or `coverage`.
        ax: The axes to draw on; by default, new ones.
        level: Of the interval, such as 0.9 for 90 %.
        records: The study's `columns`, which say what it learned. By default that is τ in MPa.
    """
    ax = axes_or_new(ax)
    for model, rows in table.dropna(subset=column).groupby("model", sort=False):
        ax.plot(rows["local_tests"], rows[column] * (1 if column == "mae" else 100), **CONTENDERS[str(model)])
    if column == "mae":
        ax.set(ylabel=plain(target_in(records).with_unit("MAE")), ylim=(0, None))
    else:
        ax.axhline(100 * level, color="black", linewidth=0.7)
        ax.set(ylabel=f"Walls inside the {100 * level:g} % interval (%)", ylim=(min(50, ax.get_ylim()[0]), 101))
    ax.set(xlabel="Tests of the wall's own campaign", xticks=range(MOST_TESTS + 1))
    return ax


def plot_campaigns(
    walls: pd.DataFrame,
    predicted: ArrayLike,
    ax: Axes | None = None,
    observed: str = "Test",
    records: StudyColumns | None = None,
) -> Axes:
    """Test / predicted for each wall, campaign by campaign, with each campaign's geometric mean.

    Args:
        walls: A wall table, in mm, kN and MPa.
        predicted: Each wall's prediction.
        ax: The axes to draw on; by default, new ones.
        observed: What the axes call the results. For simulated walls, give "Simulated".
        records: The study's `columns`, which say what it learned. By default that is τ in MPa.
    """
    ax = axes_or_new(ax)
    logs = np.log(walls[target_in(records).name] / np.asarray(predicted))
    means = logs.groupby(walls["campaign"]).mean().sort_values()
    place = pd.Series(range(len(means)), means.index)
    ax.axvline(1, color="black", linewidth=0.7)
    ax.plot(np.exp(logs), place[walls["campaign"]], "o", color=BLUE, markersize=3.5, alpha=0.6, label="a wall")
    ax.plot(np.exp(means), place, "|", color=ORANGE, markersize=9, markeredgewidth=2, label="its campaign's mean")
    ax.set(xscale="log", xlabel=f"{observed} / predicted")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7)))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    if len(means) <= _NAMED_CAMPAIGNS:
        ax.set_yticks(place, [plain(name if len(name) <= 36 else f"{name[:35]}…") for name in place.index], fontsize=8)
    else:
        ax.set(yticks=[], ylabel=f"{len(means):,} campaigns")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    return ax


def plot_calibration(
    comparison: pd.DataFrame,
    ax: Axes | None = None,
    base: str = "Eq. 8",
    level: float = 0.9,
    unit: tuple[str, float] | None = None,
    target: Target = STRENGTH,
) -> Axes:
    """The tests against the uncalibrated prediction, from a calibrated predictor's `comparison(level)`.

    Args:
        comparison: That table.
        ax: The axes to draw on; by default, new ones.
        base: What the axis calls the uncalibrated predictor.
        level: Of the interval, such as 0.9 for 90 %.
        unit: That of the axes, with what multiplies the values to give it. By default it is the target's own.
        target: What the predictor predicts.
    """
    ax = axes_or_new(ax)
    unit_name, to_unit = unit or (target.unit, 1.0)
    tested = comparison[target.name] * to_unit
    suffixes = ("base", "pred", "lower", "upper")
    before, after, lower, upper = (comparison[target.column(suffix)] * to_unit for suffix in suffixes)
    is_simulated = (comparison.get("origin", pd.Series()) == "simulated").any()
    observed = tr("Simulated test") if is_simulated else tr("Test")

    ax.axline((0, 0), slope=1, color="black", linewidth=0.7, label=plain(base))
    spans = [after - lower, upper - after]
    label = tr("Calibrated, with its {level:g} % interval", level=100 * level)
    ax.errorbar(before, after, spans, fmt="_", color=BLUE, markersize=10, capsize=3, linewidth=1, label=label)
    ax.plot(before, tested, "o", color=ORANGE, markersize=5, label=observed, zorder=3)
    limits = (min(0, 1.1 * before.min()), 1.1 * max(before.max(), tested.max(), upper.max()))
    ax.set(xlim=limits, ylim=limits, aspect="equal")
    shown = symbol(target.name) if target.name in MATH_SYMBOLS else plain(target.symbol)
    quantity = f"{shown} ({plain(unit_name)})" if unit_name else shown
    ax.set(xlabel=tr("{stress} by {base}", stress=quantity, base=plain(base)), ylabel=quantity)
    ax.legend(loc="best")
    return ax
