"""Plots of responses to ground motions. Each draws on the axes that it is given, or on new ones."""

from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from cmw_ml.errors import InputError
from cmw_ml.motions import DamageAssessment, ResponseAssessment
from cmw_ml.motions.damage import GRADE_LIMITS
from cmw_ml.motions.elastic_spectra import TOLERANCE, Compatibility
from cmw_ml.motions.oscillator import Response
from cmw_ml.reporting.style import (
    BLUE,
    COLOURS,
    GREY,
    LINES,
    axes_or_new,
    caption,
    house_style,
    panel_figure,
    panels,
    plain,
)

_NAMED_RECORDS = 12


def _history(response: Response) -> pd.DataFrame:
    if response.history is None:
        raise InputError("This response has no history. Call respond(..., history=True).")
    return response.history


def plot_hysteresis(response: Response, ax: Axes | None = None) -> Axes:
    """The force over the weight against the displacement.

    Args:
        response: What `respond` returns, with its history.
        ax: The axes to draw on; by default, new ones.
    """
    ax, history = axes_or_new(ax), _history(response)
    ax.plot(1000 * history["displacement_m"], history["force_over_weight"], color=BLUE, linewidth=0.6)
    ax.set(xlabel="Displacement $u$ (mm)", ylabel="Base shear / weight")
    return ax


def plot_displacement(response: Response, ax: Axes | None = None) -> Axes:
    """The displacement against time.

    Args:
        response: What `respond` returns, with its history.
        ax: The axes to draw on; by default, new ones.
    """
    ax, history = axes_or_new(ax), _history(response)
    ax.plot(history["time_s"], 1000 * history["displacement_m"], color=BLUE, linewidth=0.6)
    ax.set(xlabel="Time (s)", ylabel="Displacement $u$ (mm)")
    return ax


def plot_damage_spectrum(table: pd.DataFrame, ax: Axes | None = None, period: float | None = None) -> Axes:
    """The rows of one PGA from `damage_spectrum`: each record, the mean in black, and the EMS-98 grades.

    The index spans three orders of magnitude over the periods, so its axis is logarithmic.

    Args:
        table: Those rows.
        ax: The axes to draw on; by default, new ones.
        period: The building's, in s, to mark.
    """
    ax, table = axes_or_new(ax), table.sort_values("period_s", kind="stable")
    marker = "." if table["period_s"].nunique() < 4 else ""
    for at, (name, rows) in enumerate(table.groupby("record", sort=False)):
        style: dict[str, Any] = {"color": COLOURS[at % 6], "linestyle": LINES[at // 6 % len(LINES)], "marker": marker}
        # A label that starts with an underscore would be left out of the legend.
        ax.plot(rows["period_s"], rows["damage_index"], linewidth=0.8, label=f" {plain(name)}", **style)
    mean = table.drop_duplicates("period_s")
    ax.plot(mean["period_s"], mean["mean_damage_index"], color="black", linewidth=1.8, marker=marker, label=" mean")
    if period is not None:
        ax.axvline(period, color="black", linestyle=":", linewidth=1, label=f" the building, {period:g} s")
    for limit in GRADE_LIMITS:
        ax.axhline(limit, color=GREY, linewidth=0.4)
    for grade, height in enumerate((0.2, 0.385, 0.63, 0.9, 1.5), start=1):
        ax.text(1.01, height, f"{grade}°", transform=ax.get_yaxis_transform(), va="center", fontsize=6.5)
    ax.set(yscale="log", xlabel="Period $T$ (s)", ylabel="Damage index DI", xlim=(0, None))
    ax.set_ylim(0.03, max(2.5, 1.3 * table["damage_index"].max()))
    ax.yaxis.set(major_locator=LogLocator(subs=(1, 3)), major_formatter=FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    return ax


def plot_compatibility(check: Compatibility, ax: Axes | None = None) -> Axes:
    """The records' mean spectrum against its target, in g.

    Args:
        check: What `compatibility` returns.
        ax: The axes to draw on; by default, new ones.
    """
    ax = axes_or_new(ax)
    low, high = (share * check.target for share in TOLERANCE)
    ax.fill_between(check.periods, low, high, color="#DDDDDD", label="90 to 130 %")
    ax.plot(check.periods, check.target, "--", color=GREY, label=check.name)
    ax.plot(check.periods, check.mean, color="black", label="mean of the records")
    ax.set(xlabel="Period $T$ (s)", ylabel="Spectral acceleration (g)", ylim=(0, None))
    ax.legend()
    return ax


def damage_figure(table: pd.DataFrame, check: Compatibility | None = None, period: float | None = None) -> Figure:
    """Like the paper's Fig. 4: a panel for each PGA, then the set's mean spectrum against its target.

    Args:
        table: What `damage_spectrum` returns.
        check: What `compatibility` returns.
        period: The building's, in s, to mark.
    """
    first = table.iloc[0]
    levels = (
        {f"PGA {pga:g} g": rows for pga, rows in table.groupby("pga_g")} if first["scaled"] else {"As recorded": table}
    )
    figure, axes = panels(len(levels) + (check is not None), 4, (3.0, 3.0) if len(levels) > 3 else (3.8, 3.4))
    top = max(2.5, 1.3 * table["damage_index"].max())
    for (title, rows), ax in zip(levels.items(), axes, strict=False):
        plot_damage_spectrum(rows, ax, period).set(title=title, ylim=(0.03, top))
    if check is not None:
        plot_compatibility(check, axes[-1]).set_title(f"Elastic spectra, {next(iter(levels))}")
    handles, labels = axes[0].get_legend_handles_labels()
    skipped = records if (records := table["record"].nunique()) > _NAMED_RECORDS else 0
    figure.legend(handles[skipped:], labels[skipped:], loc="outside lower center", ncols=min(len(axes), 4))
    floors = f", flexible-floor coefficient {first['floor_coefficient']:g}" if first["floor_coefficient"] != 1 else ""
    caption(
        figure,
        f"Damage spectra with EMS-98 grades 1° to 5°: yield base shear {first['yield_coefficient']:.3g} W, "
        f"EH/W in {first['energy_unit']}{floors}. {first.get('note', '')}",
    )
    return figure


def response_figure(result: ResponseAssessment, *others: ResponseAssessment) -> Figure:
    """The loops and the history of a response, with a further row for each of the `others`.

    Args:
        result: What `assess_response` returns.
    """
    if not others:
        drawings = [partial(plot, result.response) for plot in (plot_hysteresis, plot_displacement)]
        return panel_figure(drawings, _response_title(result))
    with house_style():
        figure, axes = panels(2 * (1 + len(others)), 2, (3.8, 3.0))
        for at, each in enumerate((result, *others)):
            plot_hysteresis(each.response, axes[2 * at]).set_title(plain(each.record.title))
            plot_displacement(each.response, axes[2 * at + 1]).set_title(f"PGA {each.record.pga:.3g} g")
        caption(figure, f"T = {result.response.oscillator.period:g} s")
    return figure


def _response_title(result: ResponseAssessment) -> str:
    return f"{result.record.title} at {result.record.pga:.3g} g; T = {result.response.oscillator.period:g} s"


def damage_assessment_figure(result: DamageAssessment) -> Figure:
    """The figure of a `result` of `assess_damage`."""
    with house_style():
        return damage_figure(result.spectra, result.compatibility, result.period)
