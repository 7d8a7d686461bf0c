"""A spectrum as a table."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from cmw_ml.checks import check_positive, check_range
from cmw_ml.errors import InputError
from cmw_ml.messages.log import warn
from cmw_ml.printing import Brief
from cmw_ml.spectra.eurocode8 import Spectrum
from cmw_ml.spectra.site import SiteSpectrum
from cmw_ml.spectra.tabulated import TableSpectrum

PERIODS = tuple(step / 20 for step in range(81))


@dataclass(frozen=True, eq=False, repr=False)
class Ordinates(Brief):
    """What `spectrum_ordinates` returns.

    Attributes:
        table: The results. Each column's name ends in its unit.
        spectrum: EC8's.
        q: The behaviour factor.
        damping: As a fraction of critical.
    """

    table: pd.DataFrame
    spectrum: Spectrum
    q: float
    damping: float


def spectrum_ordinates(
    spectrum: Spectrum,
    q: float,
    periods: Sequence[float] | None = None,
    *,
    damping: float = 0.05,
    weight: float | None = None,
    storeys: int | None = None,
) -> Ordinates:
    """EC8's elastic and design spectra, as a table in g.

    Args:
        spectrum: EC8's.
        q: The behaviour factor.
        periods: In s; by default 0 to 4 s.
        damping: As a fraction of critical.
        weight: In kN. It adds the base shear.
        storeys: More than two lower the base shear by 15 %.
    """
    if not isinstance(spectrum, Spectrum):
        raise InputError("The design spectrum and the damping correction are EC8's. Call site_ordinates for another.")
    periods = list(PERIODS if periods is None else periods)
    table = pd.DataFrame(
        {"period_s": periods, "elastic_g": spectrum.elastic(periods, damping), "design_g": spectrum.design(periods, q)}
    )
    if weight is not None:
        table["base_shear_kN"] = [spectrum.base_shear(weight, q, period, storeys) for period in periods]
    return Ordinates(table, spectrum, q, damping)


@dataclass(frozen=True, eq=False, repr=False)
class SiteOrdinates(Brief):
    """What `site_ordinates` returns.

    Attributes:
        table: The results. Each column's name ends in its unit.
        spectrum: The site's.
        reduction_factor: R, if it was given.
        notes: What was done or assumed.
        cautions: What deserves a look, the gravest first.
    """

    table: pd.DataFrame
    spectrum: SiteSpectrum
    reduction_factor: float | None
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def site_ordinates(
    spectrum: SiteSpectrum,
    periods: Sequence[float] | None = None,
    *,
    reduction_factor: float | None = None,
    weight: float | None = None,
) -> SiteOrdinates:
    """Any spectrum at 5 % damping, as a table in g.

    Args:
        spectrum: The site's.
        periods: In s. By default a table's own, and otherwise 0 to 4 s.
        reduction_factor: R. It adds the spectrum divided by it.
        weight: In kN. It adds the base shear.
    """
    check_positive("The weight", weight, "kN")
    if weight is not None and reduction_factor is None:
        raise InputError("The base shear needs R. Give --reduction-factor, which is 1 for the elastic base shear.")
    if periods is None:
        periods = spectrum.periods if isinstance(spectrum, TableSpectrum) else PERIODS
    table = pd.DataFrame({"period_s": list(periods), "elastic_g": spectrum.elastic(periods)})
    notes = [f"{spectrum.label}."]
    if reduction_factor is not None:
        check_range("The reduction factor", reduction_factor, 1, 10)
        table["reduced_g"] = table["elastic_g"] / reduction_factor
        notes.append(
            f"The reduced spectrum is the elastic one divided by R = {reduction_factor:g}, and nothing more. It has "
            "none of a code's lower bounds, or of its rules for short periods and for the base shear."
        )
    if weight is not None:
        table["base_shear_kN"] = spectrum.static(periods) / (reduction_factor or 1) * weight
    for message in spectrum.cautions:
        warn(message)
    return SiteOrdinates(table, spectrum, reduction_factor, tuple(notes), spectrum.cautions)
