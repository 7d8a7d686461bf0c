"""The elastic spectrum of Colombia's NSR-10, A.2, from a transcription of the official text."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import Floats
from cmw_ml.spectra.parameters import IMPORTANCE, Parameters
from cmw_ml.spectra.site import SiteSpectrum, decay

PARAMETERS = {
    "aa": tr_later("Coefficient Aa, up to 0.5"),
    "av": tr_later("Coefficient Av, up to 0.5"),
    "soil": tr_later("Soil profile, A to E"),
    "importance": tr_later("Importance coefficient I; 1 if blank"),
}
LEVELS = (0.1, 0.2, 0.3, 0.4, 0.5)
#: Fa at each level of Aa, and Fv at each level of Av.
SOILS = {
    "A": ((0.8,) * 5, (0.8,) * 5),
    "B": ((1.0,) * 5, (1.0,) * 5),
    "C": ((1.2, 1.2, 1.1, 1.0, 1.0), (1.7, 1.6, 1.5, 1.4, 1.3)),
    "D": ((1.6, 1.4, 1.2, 1.1, 1.0), (2.4, 2.0, 1.8, 1.6, 1.5)),
    "E": ((2.5, 1.7, 1.2, 0.9, 0.9), (3.5, 3.2, 2.8, 2.4, 2.4)),
}


@dataclass(frozen=True)
class ColombiaSpectrum(SiteSpectrum):
    """Sa = 2.5 Aa·Fa·I up to TC, 1.2 Av·Fv·I/T up to TL, then 1.2 Av·Fv·TL·I/T².

    The code's ramp at short periods is for higher modes only, and is left out.
    """

    aa: float
    av: float
    fa: float
    fv: float
    importance: float
    t_c: float
    t_l: float

    def elastic(self, periods: ArrayLike) -> Floats:
        return 2.5 * self.aa * self.fa * self.importance * decay(periods, self.t_c, self.t_l)

    @property
    def label(self) -> str:
        return (
            f"Colombia, NSR-10: Aa {self.aa:g}, Av {self.av:g}, Fa {self.fa:.4g}, Fv {self.fv:.4g}, "
            f"I {self.importance:g}, TC {self.t_c:.3g} s, TL {self.t_l:.3g} s"
        )

    @property
    def mark(self) -> str:
        return "T"

    @property
    def cautions(self) -> tuple[str, ...]:
        if min(self.aa, self.av) >= LEVELS[0]:
            return ()
        return (tr("Our tables of Fa and Fv start at an Aa or Av of 0.1. Below it, we assume their values at 0.1."),)


def build(given: Parameters) -> ColombiaSpectrum:
    aa, av = (given.number(name, 0.01, LEVELS[-1], "g") for name in ("aa", "av"))
    short, long = SOILS[given.choice("soil", SOILS)]
    fa, fv = float(np.interp(aa, LEVELS, short)), float(np.interp(av, LEVELS, long))
    t_c, t_l = 0.48 * av * fv / (aa * fa), 2.4 * fv
    if t_c >= t_l:
        message = tr("Av is so far above Aa that TC, {tc:.3g} s, is not below TL. Check both.", tc=t_c)
        raise given.fault("av", message)
    return ColombiaSpectrum(aa, av, fa, fv, given.number("importance", *IMPORTANCE, default=1.0), t_c, t_l)
