"""A spectrum that the user gives as a table. It is straight between its points, and is never extrapolated."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import Floats
from cmw_ml.spectra.parameters import Parameters
from cmw_ml.spectra.site import SiteSpectrum, checked_periods

PARAMETERS = {
    "periods": tr_later("Rising periods in s, best from 0"),
    "ordinates": tr_later("Elastic accelerations in g at 5 % damping, not reduced; one for each period"),
    "corner_period": tr_later("Period in s at which the plateau ends"),
}
PERIOD_LIMITS, ORDINATE_LIMITS = (0.0, 50.0), (1e-5, 5.0)
_PLAUSIBLE_TOP = 3.0  # g; our judgement
_ON_THE_PLATEAU = 0.9


@dataclass(frozen=True)
class TableSpectrum(SiteSpectrum):
    periods: tuple[float, ...]
    ordinates: tuple[float, ...]
    t_c: float

    def elastic(self, periods: ArrayLike) -> Floats:
        t, first, last = checked_periods(periods), self.periods[0], self.periods[-1]
        if (outside := (t < first * (1 - 1e-9)) | (t > last * (1 + 1e-9))).any():
            raise InputError(
                tr(
                    "The spectrum's table runs from {first:g} to {last:g} s, and its value at {period:.3g} s is "
                    "needed. It is not extrapolated: extend the table to that period.",
                    first=first,
                    last=last,
                    period=t.max() if t[outside].max() > last else t.min(),
                )
            )
        return np.asarray(np.interp(t, self.periods, self.ordinates))

    def largest_between(self, shortest: float, longest: float) -> float:
        """From 0 means from the table's first period, which is never beyond its corner."""
        shortest = shortest or self.periods[0]
        inside = (period for period in self.periods if shortest < period < longest)
        return float(self.elastic([shortest, *inside, longest]).max())

    @property
    def label(self) -> str:
        return tr(
            "Your table, taken as elastic: {points} points from {first:g} to {last:g} s, top {top:.3g} g, "
            "corner period {corner:g} s",
            points=len(self.periods),
            first=self.periods[0],
            last=self.periods[-1],
            top=max(self.ordinates),
            corner=self.t_c,
        )

    @property
    def mark(self) -> str:
        return ""

    @property
    def cautions(self) -> tuple[str, ...]:
        top, at_corner, cautions = max(self.ordinates), float(self.elastic(self.t_c)), []
        if top > _PLAUSIBLE_TOP:
            cautions.append(tr("The spectrum's table reaches {top:.3g} g. Check that it is in g, not m/s².", top=top))
        if at_corner < _ON_THE_PLATEAU * top:
            text = tr(
                "At the corner period the spectrum's table has {value:.3g} g, well below its top of {top:.3g} g. "
                "Check that corner_period is where the plateau ends.",
                value=at_corner,
                top=top,
            )
            cautions.append(text)
        return tuple(cautions)


def build(given: Parameters) -> TableSpectrum:
    periods, ordinates = (
        given.numbers("periods", *PERIOD_LIMITS, "s"),
        given.numbers("ordinates", *ORDINATE_LIMITS, "g"),
    )
    if len(periods) < 2:
        raise given.fault("periods", tr("The spectrum's table needs two periods or more. Give them."))
    if len(periods) != len(ordinates):
        message = tr(
            "The spectrum has {periods} periods and {ordinates} ordinates. Give one ordinate for each period.",
            periods=len(periods),
            ordinates=len(ordinates),
        )
        raise given.fault("ordinates", message)
    for earlier, later in pairwise(periods):
        if later <= earlier:
            message = tr(
                "The spectrum's periods must rise, but {later:g} s follows {earlier:g} s. Give each once, in order.",
                later=later,
                earlier=earlier,
            )
            raise given.fault("periods", message)
    return TableSpectrum(periods, ordinates, given.number("corner_period", max(periods[0], 0.01), periods[-1], "s"))
