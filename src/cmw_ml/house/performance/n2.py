"""The N2 method of EN 1998-1, Annex B (second-hand), for an elastic-perfectly plastic oscillator."""

import math
from dataclasses import dataclass

from cmw_ml.quantities import Floats
from cmw_ml.spectra import SiteSpectrum
from cmw_ml.tables.units import G


def participation(weights: Floats, shape: Floats) -> tuple[float, float]:
    """m* in tonnes and Γ, from the floors' weights in kN and a shape that is 1 at the roof."""
    return float(weights @ shape / G), float(weights @ shape / (weights @ shape**2))


@dataclass(frozen=True)
class EquivalentOscillator:
    """m* in tonnes, Fy* in kN and dy* in mm."""

    mass: float
    yield_force: float
    yield_displacement: float

    @property
    def period(self) -> float:
        return 2 * math.pi * math.sqrt(self.mass * self.yield_displacement / 1000 / self.yield_force)

    @property
    def yield_coefficient(self) -> float:
        """The yield acceleration in g."""
        return self.yield_force / (self.mass * G)

    def strength_ratio(self, spectrum: SiteSpectrum) -> float:
        """qu = Se(T*)·m*/Fy*"""
        return float(spectrum.elastic(self.period)) / self.yield_coefficient

    def target(self, spectrum: SiteSpectrum) -> float:
        """Return dt* in mm. The elastic displacement det* is qu·dy*."""
        return self.displacement(spectrum, self.strength_ratio(spectrum))

    def displacement(self, spectrum: SiteSpectrum, ratio: float) -> float:
        """Return dt* in mm, under the multiple of the spectrum whose qu is this `ratio`."""
        return self.yield_displacement * (min(ratio, 1) + max(ratio - 1, 0) * self._amplification(spectrum))

    def multiple(self, spectrum: SiteSpectrum, displacement: float) -> float:
        """The multiple of the spectrum whose target is this displacement."""
        ductility = displacement / self.yield_displacement
        ratio = min(ductility, 1) + max(ductility - 1, 0) / self._amplification(spectrum)
        return ratio / self.strength_ratio(spectrum)

    def _amplification(self, spectrum: SiteSpectrum) -> float:
        return max(spectrum.t_c / self.period, 1)
