"""Plots of test curves.

Each `plot_` function draws on the axes that it is given, or on new ones, and returns them. Each `_figure` function
gives the whole figure of a result.
"""

from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cmw_ml.curves import BehaviourAssessment, CurveSummary, OutOfPlaneAssessment
from cmw_ml.curves.bilinear import fit_bilinear
from cmw_ml.curves.conditioning import conditioned
from cmw_ml.curves.curve import Curve
from cmw_ml.curves.envelope import DIRECTIONS, conditioned_envelopes, envelopes
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.reporting.columns import convert_unit
from cmw_ml.reporting.style import BLUE, COLOURS, GREY, LINES, ORANGE, Drawing, axes_or_new, panel_figure, plain
from cmw_ml.spectra import Ordinates
from cmw_ml.spectra.eurocode8 import LONGEST_PERIOD, Spectrum


def _legend(ax: Axes, loc: str) -> None:
    handles, labels = ax.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    ax.legend(entries.values(), entries.keys(), loc=loc)  # type: ignore[call-overload]


def _draw_curve(curve: Curve, ax: Axes, across: float, up: float) -> None:
    d, f = conditioned(curve)
    ax.plot(d * across, f * up, color="#BBBBBB", linewidth=0.5, label=tr("record"), rasterized=len(d) > 50_000)
    for direction, envelope in conditioned_envelopes(curve.name, d, f).items():
        x, y = DIRECTIONS[direction] * across, DIRECTIONS[direction] * up
        ax.plot(x * envelope.displacement, y * envelope.force, color=BLUE, label=tr("envelope"))
        ax.plot(
            x * envelope.peak_displacement, y * envelope.peak_force, "o", color=BLUE, markersize=4, label=tr("peak")
        )
        with suppress(InputError):  # The table says why a direction has no fit.
            fit = fit_bilinear(envelope)
            corners = np.array([[0, fit.yield_displacement, fit.ultimate_displacement], [0, *[fit.yield_force] * 2]])
            style, label = (":", tr("bilinear fallback")) if fit.fallback else ("--", tr("bilinear fit"))
            ax.plot(x * corners[0], y * corners[1], style, color=ORANGE, label=label)
    ax.set_title(plain(curve.title))
    ax.grid(linewidth=0.3)


def plot_envelope(curve: Curve, ax: Axes | None = None, units: str = "si") -> Axes:
    """The record, with its envelope and bilinear fit in each direction.

    Args:
        curve: A test curve, in mm and kN.
        ax: The axes to draw on; by default, new ones.
        units: `si` for kN and MPa, or `tf` for tf and kgf/cm².
    """
    ax, (unit, factor) = axes_or_new(ax), convert_unit("kN", units)
    _draw_curve(curve, ax, 1, factor)
    ax.set(xlabel=tr("Displacement (mm)"), ylabel=tr("Force ({unit})", unit=unit))
    _legend(ax, "lower right")
    return ax


def plot_behaviour(curve: Curve, table: pd.DataFrame, weight: float, height: float, ax: Axes | None = None) -> Axes:
    """Base shear coefficient against storey rotation, with the limit states from `behaviour_factor`'s table.

    Args:
        curve: A test curve, in mm and kN.
        table: What `behaviour_factor` returns.
        weight: Of the building, in kN.
        height: Of the storey, in mm.
        ax: The axes to draw on; by default, new ones.
    """
    ax = axes_or_new(ax)
    _draw_curve(curve, ax, 100 / height, 1 / weight)
    shapes = envelopes(curve)
    for row in table.to_dict("records"):
        sign, envelope = DIRECTIONS[row["direction"]], shapes[row["direction"]]
        for state, marker, label in (
            ("damage", "s", "damage limit"),
            ("limited", "D", "limit of ductility for q"),
            ("ultimate", "X", "ultimate"),
        ):
            if not np.isnan(rotation := row[f"rotation_{state}_percent"]):
                force = np.interp(rotation * height / 100, envelope.displacement, envelope.force)
                ax.plot(sign * rotation, sign * force / weight, marker, color="black", markersize=5, label=label)
    ax.set(xlabel="Storey rotation $\\Phi$ (%)", ylabel="Base shear coefficient $V/W$")
    _legend(ax, "lower right")
    return ax


def plot_design_spectrum(spectrum: Spectrum, q: float, ax: Axes | None = None, damping: float = 0.05) -> Axes:
    """EC8's elastic and design spectra, in g.

    Args:
        spectrum: EC8's.
        q: The behaviour factor.
        ax: The axes to draw on; by default, new ones.
        damping: As a fraction of critical.
    """
    ax = axes_or_new(ax)
    periods = np.linspace(0, LONGEST_PERIOD, 401)
    ax.plot(periods, spectrum.elastic(periods, damping), color=BLUE, label="elastic, $S_e$")
    ax.plot(periods, spectrum.design(periods, q), "--", color=ORANGE, label=f"design, $S_d$, $q$ = {q:g}")
    ax.set(xlabel="Period $T$ (s)", ylabel="Spectral acceleration (g)", xlim=(0, LONGEST_PERIOD), ylim=(0, None))
    ax.set_title(f"EC8 spectra: $a_g$ = {spectrum.ag:g} g, $S$ = {spectrum.soil_factor:g}")
    ax.legend()
    return ax


def plot_out_of_plane(table: pd.DataFrame, curve: Curve | None = None, ax: Axes | None = None) -> Axes:
    """The spine and the models in some rows of `out_of_plane`'s table, over the test's envelope in their directions.

    Args:
        table: Rows of what `out_of_plane` returns.
        curve: A test curve, in mm and kN.
        ax: The axes to draw on; by default, new ones.
    """
    ax = axes_or_new(ax)
    f0, delta_f = table.iloc[0][["f0_kN", "delta_f_mm"]]
    ax.plot([0, 0, delta_f], [0, f0, 0], color=GREY, linewidth=0.8, label="rigid body")
    for direction, envelope in (envelopes(curve) if curve else {}).items():
        if direction in set(table["direction"]):
            ax.plot(envelope.displacement, envelope.force, color="black", label=f"envelope, {direction}")
    for at, row in enumerate(table.to_dict("records")):
        corners = [0, row["delta_1_mm"], row["delta_2_mm"], delta_f], [0, row["plateau_kN"], row["plateau_kN"], 0]
        label = row["model"] + (": no solution" if np.isnan(row["plateau_kN"]) else "")
        ax.plot(*corners, LINES[at % len(LINES)], color=COLOURS[at % len(COLOURS)], label=label)
    ax.set(xlabel="Displacement $\\Delta$ (mm)", ylabel="Force $F$ (kN)", ylim=(0, None))
    ax.legend(loc="upper right")
    return ax


def envelope_figure(result: CurveSummary) -> Figure:
    """A panel for each curve in a `result` of `summarise_files`."""
    return panel_figure([partial(plot_envelope, curve) for curve in result.curves])


def behaviour_figure(result: BehaviourAssessment) -> Figure:
    """The figure of a `result` of `assess_behaviour`."""
    drawings: list[Drawing] = [partial(plot_behaviour, result.curve, result.table, result.weight, result.height)]
    if result.spectrum:
        drawings.append(partial(plot_design_spectrum, result.spectrum, result.design_q))
    return panel_figure(drawings)


def spectrum_figure(result: Ordinates) -> Figure:
    """The figure of a `result` of `spectrum_ordinates`."""
    return panel_figure([partial(plot_design_spectrum, result.spectrum, result.q, damping=result.damping)])


def out_of_plane_figure(result: OutOfPlaneAssessment) -> Figure:
    """A panel for each direction of the test, and one for the models from ratios, whose direction is blank.

    Args:
        result: What `assess_out_of_plane` returns.
    """
    table, curve = result.table, result.curve

    def draw(direction: str, ax: Axes) -> None:
        plot_out_of_plane(table[table["direction"] == direction], curve, ax)
        ax.set_title(plain(curve.title) if curve and direction else "From the ratios")

    return panel_figure([partial(draw, direction) for direction in table["direction"].unique()])
