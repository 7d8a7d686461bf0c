"""Each pushover against the site's spectrum: its performance point, and the state of the house and its walls there."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cmw_ml.curves.bilinear import Bilinear, fit_bilinear
from cmw_ml.curves.envelope import Envelope
from cmw_ml.errors import InputError
from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.house.frame.pushover import Pushover, push
from cmw_ml.house.frame.springs import Springs
from cmw_ml.house.frame.structure import PATTERNS, SENSES, Load, eccentricities, shape
from cmw_ml.house.model import House
from cmw_ml.house.performance.n2 import EquivalentOscillator, participation
from cmw_ml.messages.language import tr
from cmw_ml.printing import Brief
from cmw_ml.progress import progress
from cmw_ml.quantities import Floats

STATES = ("uncracked", "cracked", "past_peak", "beyond_ultimate")
_REACHED = 1 - 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Brief):
    """Displacements are the roof's, in mm. `onsets` and `multiples` say where each state but the first begins.

    `at_end` is the whole pushover, and `at_target` the one that stops at the target. If the target lies beyond the
    curve, that is the curve's end, which understates the demand.
    """

    gamma: float
    fit: Bilinear
    oscillator: EquivalentOscillator
    acceleration: float
    target: float
    onsets: tuple[float, ...]
    multiples: tuple[float, ...]
    at_end: Pushover
    at_target: Pushover

    @property
    def state(self) -> str:
        return STATES[sum(self.target > onset for onset in self.onsets)]


@dataclass(frozen=True, eq=False, repr=False)
class Case(Brief):
    """One load's capacity curve. It has no performance if it did not converge."""

    load: Load
    roof: Floats
    base_shear: Floats
    end: str
    performance: Performance | None

    @property
    def name(self) -> str:
        """Such as `triangular, e +5 %`. The sign is that of the shift along the other axis."""
        share = self.load.eccentricity
        return f"{self.load.pattern}, e {100 * share:+g} %" if share else f"{self.load.pattern}, e 0"


def run_cases(springs: Springs, measured: bool = True) -> list[Case]:
    """Both senses of both directions, both patterns and each eccentricity.

    Unless they are `measured`, nothing is known of the walls at the targets, which is enough for a verdict.
    """
    house = springs.structure.house
    loads = [
        Load(direction, pattern, share, sense)
        for direction in DIRECTIONS
        for pattern in PATTERNS
        for share in eccentricities(house)
        for sense in SENSES
    ]
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        curves = pool.map(partial(push, springs, measured=False), loads)
        pushed = zip(loads, curves, strict=True)
        cases = []
        for load, curve in progress(pushed, tr("Pushovers"), total=len(loads), unit=tr("case")):
            cases.append(_case(springs, load, curve, measured))
    finally:
        pool.shutdown(cancel_futures=True)  # After an error, the other pushovers are not awaited.
    return cases


def _case(springs: Springs, load: Load, curve: Pushover, measured: bool) -> Case:
    """Return a load's case. If it is `measured`, a second pushover stops at its target."""
    point = _performance(springs.structure.house, load, curve) if curve.converged else None
    if point and measured:
        point = replace(point, at_target=push(springs, load, point.target))
    return Case(load, curve.roof, curve.base_shear, curve.end, point)


def _performance(house: House, load: Load, curve: Pushover) -> Performance:
    mass, gamma = participation(house.weights, shape(house, load.pattern))
    fit = fit_bilinear(Envelope("positive", curve.roof, curve.base_shear))
    oscillator = EquivalentOscillator(mass, fit.yield_force / gamma, fit.yield_displacement / gamma)
    try:
        acceleration = float(house.spectrum.elastic(oscillator.period))
    except InputError as error:
        text = tr(
            "Along {direction}, the house's period of {period:.3g} s lies outside the spectrum. Check the weights, "
            "the walls' sizes and the spectrum's periods.",
            direction=load.direction,
            period=oscillator.period,
        )
        raise InputError(text) from error
    target = gamma * oscillator.target(house.spectrum)
    onsets = (curve.first_crack, float(curve.roof[curve.base_shear.argmax()]), float(curve.roof[-1]))
    multiples = tuple(oscillator.multiple(house.spectrum, onset / gamma) for onset in onsets)
    return Performance(gamma, fit, oscillator, acceleration, target, onsets, multiples, curve, curve)


def drift_ratios(springs: Springs, curve: Pushover) -> Floats:
    """Each wall's largest drift over its ultimate. Its drift is its own deformation and the rocking of its foot."""
    return curve.gauges["displacement"].largest / springs.laws.ultimate


def wall_states(springs: Springs, curve: Pushover) -> np.ndarray:
    """For each wall, an index of `STATES`. One that rocks has cracked along its foot."""
    reached = [drift_ratios(springs, curve) >= _REACHED, curve.past_peak, curve.cracked | curve.rocked]
    return np.select(reached, [3, 2, 1], 0)
