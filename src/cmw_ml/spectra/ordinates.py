"""A spectrum as a table."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from cmw_ml.spectra.eurocode8 import Spectrum

PERIODS = tuple(step / 20 for step in range(81))


@dataclass(frozen=True, eq=False)
class Ordinates:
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
    """The elastic and design spectra, from 0 to 4 s by default; and the base shear, given the weight in kN."""
    periods = list(PERIODS if periods is None else periods)
    table = pd.DataFrame(
        {"period_s": periods, "elastic_g": spectrum.elastic(periods, damping), "design_g": spectrum.design(periods, q)}
    )
    if weight is not None:
        table["base_shear_kN"] = [spectrum.base_shear(weight, q, period, storeys) for period in periods]
    return Ordinates(table, spectrum, q, damping)
