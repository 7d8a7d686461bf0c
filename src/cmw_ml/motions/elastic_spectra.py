"""Elastic spectra of records, and whether a set of them matches a target."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.motions.oscillator import Oscillator, respond_all
from cmw_ml.motions.records import Record
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats
from cmw_ml.spectra import SiteSpectrum, Spectrum

TOLERANCE = (0.9, 1.3)
PERIOD_RANGE = (0.15, 2.0)
_PERIODS = 60


def response_spectra(records: Sequence[Record], periods: Sequence[float] | Floats, damping: float = 0.05) -> Floats:
    """Pseudo-acceleration in g, as records × periods.

    Args:
        records: Ground motions, as `read_records` gives them.
        periods: In s.
        damping: As a fraction of critical.
    """
    oscillators = [Oscillator(period, damping=damping) for period in periods]
    responses = respond_all([(record, oscillator) for record in records for oscillator in oscillators])
    return np.array([response.peak_force for response in responses]).reshape(len(records), -1)


@dataclass(frozen=True, eq=False, repr=False)
class Compatibility(Brief):
    """The set's mean spectrum and the target, in g, at 5 % damping."""

    periods: Floats
    mean: Floats
    target: Floats
    name: str = "EC8 target"

    @property
    def ratio(self) -> Floats:
        return self.mean / self.target

    @property
    def compatible(self) -> bool:
        return bool(TOLERANCE[0] <= self.ratio.min() and self.ratio.max() <= TOLERANCE[1])

    def __str__(self) -> str:
        low, high = (
            f"{100 * self.ratio[at]:.0f} % at {self.periods[at]:.2f} s"
            for at in (self.ratio.argmin(), self.ratio.argmax())
        )
        return (
            f"The mean spectrum {'stays' if self.compatible else 'does not stay'} within 90 to 130 % of the target "
            f"from {self.periods[0]:g} to {self.periods[-1]:g} s: it runs from {low} to {high}."
        )


def compatibility(
    records: Sequence[Record], target: SiteSpectrum, period_range: tuple[float, float] = PERIOD_RANGE
) -> Compatibility:
    """The mean spectrum of the records against a target. They are taken as given, so scale them first.

    Args:
        records: Ground motions, as `read_records` gives them.
        target: The site's spectrum.
        period_range: The periods over which the records are compared, in s.
    """
    if not 0 < period_range[0] < period_range[1]:
        raise InputError("The period range must be two periods that rise, such as 0.15 2.")
    periods = np.geomspace(period_range[0], period_range[1], _PERIODS)
    ordinates, name = target.elastic(periods), "EC8 target" if isinstance(target, Spectrum) else "the site's spectrum"
    return Compatibility(periods, response_spectra(records, periods).mean(axis=0), ordinates, name)
