"""The horizontal spectra and base shear of EN 1998-1. Accelerations are in g, periods in s."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cmw_ml.checks import check_positive, check_range
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import Floats
from cmw_ml.spectra.parameters import Parameters
from cmw_ml.spectra.site import SiteSpectrum

#: Recommended S, TB, TC and TD, by spectrum type and ground.
RECOMMENDED = {
    1: {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.20, 0.6, 2.0),
        "D": (1.35, 0.20, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.10, 0.25, 1.2),
        "D": (1.8, 0.10, 0.30, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}
PARAMETERS = {
    "ag": tr_later("Design acceleration on rock, in g"),
    "ground": tr_later("Ground type, A to E"),
    "spectrum_type": tr_later("Type 1 or 2; 1 if blank"),
    "s": tr_later("A national annex's soil factor S, with tb, tc and td, in place of ground"),
    "tb": tr_later("A national annex's period TB, in s"),
    "tc": tr_later("A national annex's period TC, in s"),
    "td": tr_later("A national annex's period TD, in s"),
}
LONGEST_PERIOD = 4.0
_LOWER_BOUND = 0.2


@dataclass(frozen=True)
class Spectrum(SiteSpectrum):
    """EC8's horizontal spectrum. Give a national annex's values here, or use `recommended`.

    Attributes:
        ag: The design acceleration on rock, in g.
        soil_factor: S.
        t_b, t_c, t_d: The corner periods, in s.
    """

    ag: float
    soil_factor: float
    t_b: float
    t_c: float
    t_d: float

    def __post_init__(self) -> None:
        check_range("ag", self.ag, 1e-6, 2, "g")
        check_range("The soil factor S", self.soil_factor, 0.5, 3)
        if not 0 < self.t_b < self.t_c < self.t_d <= 10:
            raise InputError("The spectrum's periods must rise: 0 < TB < TC < TD ≤ 10 s.")

    @classmethod
    def recommended(cls, ag: float, ground: str, kind: int = 1) -> "Spectrum":
        """EC8's own values for `ag` in g, a `ground` from A to E, and a `kind` of 1 or 2."""
        if ground.upper() not in RECOMMENDED.get(kind, ()):
            raise InputError(f"There is no type {kind} spectrum for ground {ground}. Choose type 1 or 2, and A to E.")
        return cls(ag, *RECOMMENDED[kind][ground.upper()])

    @property
    def label(self) -> str:
        corners = f"TB {self.t_b:g} s, TC {self.t_c:g} s, TD {self.t_d:g} s"
        return f"EN 1998-1: ag {self.ag:g} g, S {self.soil_factor:g}, {corners}"

    def elastic(self, periods: ArrayLike, damping: float = 0.05) -> Floats:
        """Se(T) in g at these `periods` in s, with η = √(10 / (5 + ξ in %)) ≥ 0.55. `damping` is ξ, as a fraction."""
        check_range("The damping", damping, 0, 0.5, "fractions of critical")
        return self._shape(periods, 1.0, 2.5 * max(np.sqrt(10 / (5 + 100 * damping)), 0.55))

    def design(self, periods: ArrayLike, q: float) -> Floats:
        """Sd(T) in g at these `periods` in s. Its plateau, ag·S·2.5/`q`, is Eq. 2 of Tomaževič, Bosiljkov & Weiss."""
        check_range("q", q, 1, 8)
        floor = np.where(np.asarray(periods) > self.t_c, _LOWER_BOUND * self.ag, 0.0)
        return np.maximum(self._shape(periods, 2 / 3, 2.5 / q), floor)

    def base_shear(self, weight: float, q: float, period: float | None = None, storeys: int | None = None) -> float:
        """Fb = Sd·W·λ, in the weight's unit; on the plateau unless a period is given.

        λ is 0.85 for more than two storeys and T ≤ 2 TC, and otherwise 1.

        Args:
            weight: Of the building.
            q: The behaviour factor.
            period: In s.
            storeys: How many the building has.
        """
        check_positive("The weight", weight, "kN")
        check_positive("The number of storeys", storeys)
        period = self.t_c if period is None else period
        correction = 0.85 if storeys and storeys > 2 and period <= 2 * self.t_c else 1.0
        return float(self.design(period, q)) * weight * correction

    def _shape(self, periods: ArrayLike, start: float, plateau: float) -> Floats:
        t = np.asarray(periods, dtype=float)
        for period in (t.min(), t.max()):
            check_range("The period", period, 0, LONGEST_PERIOD, "s")
        rise = np.interp(t, [0, self.t_b], [start, plateau])
        return (
            self.ag * self.soil_factor * rise * self.t_c / np.maximum(t, self.t_c) * self.t_d / np.maximum(t, self.t_d)
        )


@dataclass(frozen=True)
class SpectrumChoice:
    """What a user says of a site, which may be incomplete.

    Attributes:
        ag: The design acceleration on rock, in g.
        ground: A to E.
        kind: The spectrum's type, 1 or 2.
        shape: A national annex's S, and its TB, TC and TD in s.
    """

    ag: float | None = None
    ground: str | None = None
    kind: int = 1
    shape: Sequence[float] | None = None

    def spectrum(self, ag: float) -> Spectrum:
        """The chosen shape at the acceleration on rock `ag`, in g."""
        if self.shape:
            return Spectrum(ag, *self.shape)
        if self.ground is None:
            raise InputError("The spectrum needs the ground type: give --ground, A to E, or --shape S TB TC TD.")
        return Spectrum.recommended(ag, self.ground, self.kind)

    @property
    def label(self) -> str:
        return "the given shape" if self.shape else f"type {self.kind}, ground {self.ground}"


def build(given: Parameters) -> Spectrum:
    """A national annex's four values prevail over the ground type's."""
    ag, corners = given.number("ag", 1e-6, 2, "g"), ("tb", "tc", "td")
    kind = int(given.choice("spectrum_type", ("1", "2"), "type|tipo")) if "spectrum_type" in given else 1
    if not any(name in given for name in ("s", *corners)):
        return Spectrum.recommended(ag, given.choice("ground", RECOMMENDED[kind]), kind)
    soil_factor = given.number("s", 0.5, 3)
    t_b, t_c, t_d = (given.number(name, 0.001, 10, "s") for name in corners)
    if not t_b < t_c < t_d:
        raise given.fault("tc", tr("The periods tb, tc and td must rise. Correct them."))
    return Spectrum(ag, soil_factor, t_b, t_c, t_d)
