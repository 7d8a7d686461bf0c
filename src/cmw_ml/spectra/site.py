"""What every spectrum offers, whichever code it comes from. Accelerations are in g, periods in s."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats


class SiteSpectrum(ABC):
    """`t_c` is the corner period, at which the plateau ends."""

    t_c: float
    #: The share of the other direction's forces that the code adds to each direction's.
    other_direction: ClassVar[float] = 0.0

    @abstractmethod
    def elastic(self, periods: ArrayLike) -> Floats:
        """The horizontal elastic spectrum at 5 % damping, in g, at these `periods` in s."""

    def static(self, periods: ArrayLike) -> Floats:
        """The ordinates for a static base shear, in g, at these `periods` in s."""
        return self.elastic(periods)

    @property
    @abstractmethod
    def label(self) -> str:
        """The code and the parameters, in one line."""

    @property
    def mark(self) -> str:
        """How well the source is known: T for its official text, S for second-hand, and nothing if it is the user's."""
        return "S"

    @property
    def cautions(self) -> tuple[str, ...]:
        return ()

    def largest_between(self, shortest: float, longest: float) -> float:
        """The largest ordinate in g, from the period `shortest` to `longest`, in s."""
        return float(self.elastic(np.linspace(shortest, longest, 201)).max())


def checked_periods(periods: ArrayLike) -> Floats:
    values = np.asarray(periods, dtype=float)
    if (wrong := ~(np.isfinite(values) & (values >= 0))).any():
        raise InputError(tr("A period is {period:g}. Give periods of zero or more, in s.", period=values[wrong][0]))
    return values


def decay(periods: ArrayLike, corner: float, long_period: float) -> Floats:
    """The ordinate over the plateau's: 1 up to the corner, falling as 1/T up to the long period, and then as 1/T²."""
    t = checked_periods(periods)
    return corner / np.maximum(t, corner) * long_period / np.maximum(t, long_period)
