"""The elastic spectrum of Argentina's INPRES-CIRSOC 103, Part I (2018), 3.5.1, from a transcription of its text."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import Floats
from cmw_ml.spectra.parameters import IMPORTANCE, Parameters
from cmw_ml.spectra.site import SiteSpectrum, checked_periods, decay

PARAMETERS = {
    "zone": tr_later("Seismic zone, 1 to 4"),
    "soil": tr_later("Site class: SA, SB, SC, SD or SE"),
    "na": tr_later("Na, which multiplies Ca in zones 3 and 4; 1 if blank"),
    "nv": tr_later("Nv, which multiplies Cv in zones 3 and 4; 1.2 if blank"),
    "importance": tr_later("Your own factor on the whole spectrum; 1 if blank"),
}
LONG_PERIODS = {"1": 3.0, "2": 5.0, "3": 8.0, "4": 13.0}
#: Ca and Cv in zones 1 to 4.
SOILS = dict.fromkeys(("SA", "SB", "SC"), ((0.09, 0.13), (0.18, 0.25), (0.29, 0.39), (0.37, 0.51))) | {
    "SD": ((0.12, 0.18), (0.22, 0.32), (0.32, 0.47), (0.40, 0.59)),
    "SE": ((0.19, 0.26), (0.30, 0.50), (0.35, 0.74), (0.36, 0.90)),
}
_FACTORS = {"na": 1.0, "nv": 1.2}


@dataclass(frozen=True)
class ArgentinaSpectrum(SiteSpectrum):
    """Sa = Ca (1 + 1.5 T/T1) up to T1 = 0.2 T2, 2.5 Ca up to T2, Cv/T up to T3, then Cv·T3/T².

    `t_c` is T2. `ca` and `cv` include Na and Nv; `assumed` is true where either was left to us.
    """

    ca: float
    cv: float
    importance: float
    t_c: float
    t_3: float
    assumed: bool = False

    def elastic(self, periods: ArrayLike) -> Floats:
        rise = np.interp(checked_periods(periods), [0, 0.2 * self.t_c], [1.0, 2.5])
        return self.importance * self.ca * rise * decay(periods, self.t_c, self.t_3)

    @property
    def label(self) -> str:
        return tr(
            "Argentina, INPRES-CIRSOC 103-I (2018): {values}, importance {importance:g}",
            values=f"Ca {self.ca:.4g}, Cv {self.cv:.4g}, T2 {self.t_c:.3g} s, T3 {self.t_3:g} s",
            importance=self.importance,
        )

    @property
    def mark(self) -> str:
        return "T"

    @property
    def cautions(self) -> tuple[str, ...]:
        text = tr(
            "Where they are not given, Na is taken as 1 and Nv as 1.2. Our copy of INPRES-CIRSOC 103 does not show "
            "whether those are the values or their minima. Check them for the site, and give na and nv."
        )
        return (text,) if self.assumed else ()


def build(given: Parameters) -> ArgentinaSpectrum:
    zone = given.choice("zone", LONG_PERIODS, "zone|zona|z")
    ca, cv = SOILS[given.choice("soil", SOILS, "s")][int(zone) - 1]
    stated, factored = [name for name in _FACTORS if name in given], int(zone) >= 3
    if factored:
        na, nv = (given.number(name, 0.8, 2.5, default=default) for name, default in _FACTORS.items())
        ca, cv = ca * na, cv * nv
    elif stated:
        raise given.fault(stated[0], tr("{name} applies only in zones 3 and 4. Leave it out.", name=stated[0]))
    importance = given.number("importance", *IMPORTANCE, default=1.0)
    assumed = factored and len(stated) < len(_FACTORS)
    return ArgentinaSpectrum(ca, cv, importance, cv / (2.5 * ca), LONG_PERIODS[zone], assumed)
