"""The pushover against the demand."""

import contextlib
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from cmw_ml.errors import InputError
from cmw_ml.house import HouseAssessment
from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.house.frame.structure import TRIANGULAR
from cmw_ml.house.performance.cases import STATES, Case
from cmw_ml.house.performance.verdict import governing
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats
from cmw_ml.reporting.columns import describe
from cmw_ml.reporting.house.plan_plots import BANDS
from cmw_ml.reporting.house.words import along, case_words, word
from cmw_ml.reporting.style import BLUE, GREY, LINES, ORANGE, axes_or_new
from cmw_ml.spectra import SiteSpectrum
from cmw_ml.tables.units import G

_PERIODS = np.geomspace(0.005, 4, 150)


def cases_along(result: HouseAssessment, direction: str) -> list[Case]:
    if direction not in DIRECTIONS:
        raise InputError(tr("The direction is {direction!r}. Choose X or Y.", direction=direction))
    if result.verdict and not result.verdict.applies:
        raise InputError(result.verdict.scope.obstacle)
    return [case for case in result.cases if case.load.direction == direction]


def plot_demand(result: HouseAssessment, direction: str = "X", ax: Axes | None = None, units: str = "si") -> Axes:
    """The oscillator of a direction's governing case, against the spectrum. It is in g and mm in all `units`.

    Args:
        result: What `assess_house` returns.
        direction: X or Y.
        ax: The axes to draw on; by default, new ones.
    """
    cases, spectrum = cases_along(result, direction), result.house.spectrum
    if any(case.performance is None for case in cases):
        raise InputError(
            tr("A pushover along {direction} did not converge, so it has no performance point.", direction=direction)
        )
    ax, (case, point) = axes_or_new(ax), governing(cases)
    oscillator = point.oscillator
    periods, demand = _ordinates(spectrum, np.union1d(_PERIODS, [oscillator.period, spectrum.t_c]))
    ax.plot(1000 * G * demand * (periods / math.tau) ** 2, demand, color=ORANGE, label=tr("Elastic spectrum"))
    roof, capacity = case.roof / point.gamma, case.base_shear / (point.gamma * oscillator.mass * G)
    ax.plot(roof, capacity, color=BLUE, linewidth=2, label=tr("Capacity"))
    dy, ay, target = oscillator.yield_displacement, oscillator.yield_coefficient, point.target / point.gamma
    ax.plot([0, dy, roof[-1]], [0, ay, ay], "k--", linewidth=1, label=tr("Bilinear fit"))
    period = f"T* = {oscillator.period:.3f} s"
    ax.plot([0, dy * point.acceleration / ay], [0, point.acceleration], ":", color=GREY, linewidth=1, label=period)
    if target > roof[-1]:
        ax.plot([roof[-1], target], [ay, ay], color=GREY, linewidth=0.5)
    ultimate = point.onsets[-1] / point.gamma
    ax.plot(ultimate, np.interp(ultimate, roof, capacity), "s", color=BLUE, markersize=4, label=tr("Ultimate state"))
    ax.plot(target, min(ay, point.acceleration), "D", color="black", markersize=6, label=tr("Performance point"))
    ax.set(xlim=(0, 1.3 * max(target, roof[-1])), ylim=(0, 1.1 * max(demand.max(), capacity.max())))
    ax.set(xlabel=tr("Spectral displacement (mm)"), ylabel=tr("Spectral acceleration (g)"))
    ax.set_title(tr("Along {direction}: {case}", direction=along(case), case=case_words(case)), loc="left", y=1)
    _legend(ax, ax.get_legend_handles_labels()[0])
    return ax


def _ordinates(spectrum: SiteSpectrum, periods: Floats) -> Floats:
    """Periods and accelerations, as far as the spectrum reaches: a user's table may be short."""
    points = []
    for period in periods:
        with contextlib.suppress(InputError):
            points.append((period, float(spectrum.elastic(period))))
    return np.array(points).T


def plot_capacity(result: HouseAssessment, direction: str = "X", ax: Axes | None = None, units: str = "si") -> Axes:
    """Every case of a direction, with its performance point. One beyond its curve is hollow.

    The negative sense is paler.

    Args:
        result: What `assess_house` returns.
        direction: X or Y.
        ax: The axes to draw on; by default, new ones.
        units: `si` for kN and MPa, or `tf` for tf and kgf/cm².
    """
    cases, force = cases_along(result, direction), describe("base_shear_kN", units)
    ax, shares = axes_or_new(ax), list(dict.fromkeys(case.load.eccentricity for case in cases))
    marks: dict[str, Line2D] = {}
    for case in cases:
        colour, shear = BLUE if case.load.pattern == TRIANGULAR else ORANGE, force.factor * case.base_shear
        line = LINES[shares.index(case.load.eccentricity)]
        alpha, name = (1.0, case_words(case)) if case.load.sense > 0 else (0.4, "_negative")
        ax.plot(case.roof, shear, line, color=colour, linewidth=1.2, alpha=alpha, label=name)
        if case.performance is None:
            label, marker, face, roof = tr("Did not converge"), "x", "black", case.roof[-1]
        elif case.performance.is_beyond_curve:
            label, marker, face, roof = tr("Beyond its curve"), "D", "white", case.performance.target
        else:
            label, marker, face, roof = tr("Performance point"), "D", "black", case.performance.target
        edge = colour if case.performance else "black"
        fill = face if face == "white" else edge
        point = roof, np.interp(roof, case.roof, shear)
        ax.plot(*point, marker, color=edge, mfc=fill, ms=5, alpha=alpha, zorder=3, clip_on=False)
        marks[label] = Line2D([], [], marker=marker, ms=5, mfc=face, color="black", linestyle="", label=label)
    ax.set(xlim=(0, None), ylim=(0, None), xlabel=describe("roof_displacement_mm").heading, ylabel=force.heading)
    ax.set_title(tr("Along {direction}: every case", direction=direction), loc="left", y=1)
    _legend(ax, [*ax.get_legend_handles_labels()[0], *marks.values()])
    return ax


def _legend(ax: Axes, handles: list) -> None:
    ax.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.45, -0.2), ncols=2, fontsize=7, columnspacing=1)


def plot_variants(result: HouseAssessment, ax: Axes | None = None, units: str = "si") -> Axes:
    """Each variant's states over the multiples of the spectrum, which are the same in all `units`.

    Args:
        result: What `assess_house` returns.
        ax: The axes to draw on; by default, new ones.
    """
    cases_along(result, DIRECTIONS[0])  # It refuses a house to which the pushover does not apply.
    ax, table = axes_or_new(ax), result.variants
    onsets = table[[f"multiple_{state}" for state in STATES[1:]]].to_numpy(dtype=float)
    end = 1.15 * np.nan_to_num(onsets).max(initial=1)
    edges, rows = np.column_stack([0 * onsets[:, 0], onsets, np.full(len(table), end)]), np.arange(len(table))
    known = ~np.isnan(onsets[:, 0])
    for at, (state, hatch) in enumerate(zip(STATES, ("", "", "..", "////"), strict=True)):
        start, width = edges[known, at], np.diff(edges)[known, at]
        paint = {"color": BANDS[at], "edgecolor": "#222222", "linewidth": 0.4, "hatch": hatch}
        ax.barh(rows[known], width, 0.62, start, label=word(state), **paint)  # type: ignore[arg-type]
    for row in rows[~known]:
        ax.text(0.01 * end, row, tr("Did not converge"), va="center", fontsize=8)
    ax.axvline(1, color="black", linewidth=2)
    ax.text(1, -0.62, tr("The site"), ha="center", va="bottom", fontsize=8, fontweight="bold")
    ax.set_yticks(rows, [word(name) for name in table["variant"]])
    ax.set(xlim=(0, end), ylim=(len(table) - 0.5, -0.6), xlabel=tr("Multiple of the site's spectrum"))
    if known.any():
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), handleheight=1.3)
    return ax
