"""The elastic spectrum of Peru's E.030 (2026). It is second-hand, from other programs that agree with each other."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import Floats
from cmw_ml.spectra import peru_e030_2018
from cmw_ml.spectra.parameters import Parameters
from cmw_ml.spectra.site import checked_periods

PARAMETERS = peru_e030_2018.PARAMETERS | {
    "soil": tr_later("Soil profile: S0, S1, S2, S3 or S4"),
    "vs30": tr_later("Shear-wave velocity Vs30 in m/s; if blank, the soft end of the soil's range"),
}
#: Vs30 in m/s, from the stiff end of each soil to its soft end.
VELOCITIES = {"S0": (5000, 800), "S1": (800, 550), "S2": (550, 350), "S3": (350, 200), "S4": (200, 30)}
#: S in zones 1 to 4, then TP and TL, at each soil's soft end. S4 in zone 4 needs a site study.
SOILS = {
    "S0": (0.80, 0.80, 0.80, 0.80, 0.3, 3.0),
    "S1": (1.00, 1.00, 1.00, 1.00, 0.4, 2.5),
    "S2": (1.30, 1.30, 1.15, 1.10, 0.6, 2.0),
    "S3": (1.60, 1.40, 1.20, 1.20, 0.9, 1.6),
    "S4": (2.40, 1.70, 1.30, np.nan, 1.2, 1.6),
}
#: These soils have a range of values, whose stiff end is that of the soil named here.
_STIFFER = {"S2": "S1", "S3": "S2"}


@dataclass(frozen=True)
class PeruSpectrum2026(peru_e030_2018.PeruSpectrum):
    """As in 2018, but C = 1 + 7.5 T/TP below 0.2 TP. The static base shear keeps C = 2.5 there."""

    other_direction: ClassVar[float] = 0.3

    def elastic(self, periods: ArrayLike) -> Floats:
        return self.static(periods) * np.minimum((1 + 7.5 * checked_periods(periods) / self.t_c) / 2.5, 1)

    def static(self, periods: ArrayLike) -> Floats:
        return super().elastic(periods)

    @property
    def label(self) -> str:
        return tr("Peru, E.030 (2026): {values}", values=self._values)

    @property
    def mark(self) -> str:
        return "S"

    @property
    def cautions(self) -> tuple[str, ...]:
        return ()


def build(given: Parameters) -> PeruSpectrum2026:
    return PeruSpectrum2026(*peru_e030_2018.factors_of(given, partial(_soil, given)))


def _soil(given: Parameters, zone: int | None) -> dict[str, float]:
    velocity = given.number("vs30", 30, 5000, "m/s") if "vs30" in given else None
    if velocity and "soil" not in given:
        name = next(name for name, (_, softest) in VELOCITIES.items() if velocity >= softest)
    else:
        name = given.choice("soil", SOILS, "s")
    stiffest, softest = VELOCITIES[name]
    if velocity and not softest <= velocity <= stiffest:
        text = tr(
            "Vs30 is {velocity:g} m/s, which is not that of soil {soil}. Correct one, or leave the soil blank.",
            velocity=velocity,
            soil=name,
        )
        raise given.fault("vs30", text)
    stiff, soft = np.array(SOILS[_STIFFER.get(name, name)]), np.array(SOILS[name])
    *factors, tp, tl = (soft + (stiff - soft) * ((velocity or softest) - softest) / (stiffest - softest)).tolist()
    if zone and np.isnan(factors[zone - 1]):
        raise given.fault("soil", tr("Soil S4 in zone 4 needs a site study. Give its S, TP and TL."))
    return {"tp": tp, "tl": tl} | ({"s": factors[zone - 1]} if zone else {})
