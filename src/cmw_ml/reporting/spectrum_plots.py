"""Plots of any site's spectrum. EC8's design spectrum is in `curve_plots`."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cmw_ml.messages.language import tr
from cmw_ml.reporting.style import BLUE, GREY, ORANGE, axes_or_new, panel_figure
from cmw_ml.spectra import SiteOrdinates, SiteSpectrum
from cmw_ml.spectra.eurocode8 import LONGEST_PERIOD
from cmw_ml.spectra.tabulated import TableSpectrum


def plot_site_spectrum(spectrum: SiteSpectrum, ax: Axes | None = None, reduction_factor: float | None = None) -> Axes:
    """From 0 to 4 s, or over a table's own periods."""
    ax = axes_or_new(ax)
    periods = spectrum.periods if isinstance(spectrum, TableSpectrum) else np.linspace(0, LONGEST_PERIOD, 801)
    elastic = spectrum.elastic(periods)
    ax.plot(periods, elastic, color=BLUE, label=tr("elastic, 5 % damping"))
    if reduction_factor is not None:
        label = tr("elastic / R, with R = {r:g}", r=reduction_factor)
        ax.plot(periods, elastic / reduction_factor, "--", color=ORANGE, label=label)
    corner = tr("corner period, {period:.3g} s", period=spectrum.t_c)
    ax.axvline(spectrum.t_c, color=GREY, linestyle=":", linewidth=0.8, label=corner)
    ax.set(xlabel=tr("Period $T$ (s)"), ylabel=tr("Spectral acceleration (g)"), xlim=(0, periods[-1]), ylim=(0, None))
    ax.legend()
    return ax


def site_spectrum_figure(result: SiteOrdinates) -> Figure:
    """The figure of a `result` of `site_ordinates`."""
    drawing = partial(plot_site_spectrum, result.spectrum, reduction_factor=result.reduction_factor)
    return panel_figure([drawing], result.spectrum.label)
