"""Each pushover against the site's spectrum: its performance point, and the state of the house and its walls there."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cmw_ml.curves.bilinear import Bilinear, fit_bilinear
from cmw_ml.curves.envelope import Envelope
from cmw_ml.errors import InputError
from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.house.frame.pushover import SHEAR_FELL, Pushover, push
from cmw_ml.house.frame.springs import Springs
from cmw_ml.house.frame.structure import PATTERNS, SENSES, Load, eccentricities, shape
from cmw_ml.house.model import House
from cmw_ml.house.performance.n2 import EquivalentOscillator, participation
from cmw_ml.messages.language import tr
from cmw_ml.printing import Brief
from cmw_ml.progress import progress
from cmw_ml.quantities import Floats

STATES = ("uncracked", "cracked", "past_peak", "beyond_ultimate")
#: What may begin the ultimate state.
BY_DRIFT = "wall_drift"
BY_STRENGTH_LOSS = "strength_loss"
BY_STRENGTH_RATIO = "strength_ratio"
_REACHED = 1 - 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Brief):
    """Displacements are the roof's, in mm. `onsets` and `multiples` say where each state but the first begins.

    `at_end` is the whole pushover, and `at_target` the one that stops at the target. If the target lies beyond the
    curve, that is the curve's end, which understates the demand.

    `strength_ratio` is qu under the site's spectrum, and `limited_by` says what begins the ultimate state.
    `yield_multiple` is the multiple at which a tie column first yields, or NaN if none does before that state.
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
    strength_ratio: float = math.nan
    limited_by: str = BY_DRIFT
    yield_multiple: float = math.nan

    @property
    def is_beyond_curve(self) -> bool:
        """Whether the target lies beyond the end of the curve, so that the walls' values are lower bounds."""
        return bool(self.target > self.at_end.roof[-1])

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

    def multiple_at(roof: float) -> float:
        return oscillator.multiple(house.spectrum, roof / gamma)

    ultimate = float(curve.roof[-1])
    limited_by = BY_STRENGTH_LOSS if curve.end == SHEAR_FELL else BY_DRIFT
    # A house that rocks keeps its strength for long, but no test of a house has shown a larger qu than about 3.
    at_the_limit = gamma * oscillator.displacement(house.spectrum, house.settings.strength_ratio_limit)
    if at_the_limit < ultimate:
        ultimate = at_the_limit
        limited_by = BY_STRENGTH_RATIO
    at_the_peak = float(curve.roof[curve.base_shear.argmax()])
    onsets = (min(curve.first_crack, ultimate), min(at_the_peak, ultimate), ultimate)
    return Performance(
        gamma=gamma,
        fit=fit,
        oscillator=oscillator,
        acceleration=acceleration,
        target=target,
        onsets=onsets,
        multiples=tuple(map(multiple_at, onsets)),
        at_end=curve,
        at_target=curve,
        strength_ratio=oscillator.strength_ratio(house.spectrum),
        limited_by=limited_by,
        yield_multiple=multiple_at(curve.first_tie_yield) if curve.first_tie_yield <= ultimate else math.nan,
    )


def drift_ratios(springs: Springs, curve: Pushover) -> Floats:
    """Each wall's largest drift over its ultimate. Its drift is its own deformation and the rocking of its foot."""
    return curve.gauges["displacement"].largest / springs.laws.ultimate


def wall_states(springs: Springs, curve: Pushover) -> np.ndarray:
    """For each wall, an index of `STATES`. One that rocks has cracked along its foot."""
    reached = [drift_ratios(springs, curve) >= _REACHED, curve.past_peak, curve.cracked | curve.rocked]
    return np.select(reached, [3, 2, 1], 0)
