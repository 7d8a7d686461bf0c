"""Each pushover against the site's spectrum: its performance point, and the state of the house and its walls there."""

from dataclasses import dataclass

import numpy as np

from cmw_ml.curves.bilinear import Bilinear, fit_bilinear
from cmw_ml.curves.envelope import Envelope
from cmw_ml.errors import InputError
from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.house.frame.pushover import Pushover, push
from cmw_ml.house.frame.structure import PATTERNS, Load, Structure, eccentricities, shape
from cmw_ml.house.performance.n2 import EquivalentOscillator, participation
from cmw_ml.messages.language import tr
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats

STATES = ("uncracked", "cracked", "past_peak", "beyond_ultimate")
_REACHED = 1 - 1e-7


@dataclass(frozen=True, eq=False)
class WallResponse:
    """For each wall, as magnitudes: `state` indexes `STATES`, and `displacement` is on its own backbone, in mm.

    `storey_drift` is that of the floors at the wall, so it includes the rotation of the storeys below. Like
    `displacement`, `greatest_shear` and `greatest_moment`, it is the largest so far: past the peak, walls unload.
    """

    shear: Floats
    moment: Floats
    greatest_shear: Floats
    greatest_moment: Floats
    displacement: Floats
    storey_drift: Floats
    state: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Brief):
    """Displacements are the roof's, in mm. `onsets` and `multiples` say where each state but the first begins.

    If the target lies beyond the curve, `at_target` is the response at its end, which understates the demand.
    `end_displacement` is each wall's own at that end.
    """

    gamma: float
    fit: Bilinear
    oscillator: EquivalentOscillator
    acceleration: float
    target: float
    onsets: tuple[float, ...]
    multiples: tuple[float, ...]
    at_target: WallResponse
    end_displacement: Floats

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


def run_cases(structure: Structure) -> list[Case]:
    """Both directions, both patterns and each eccentricity."""
    shares = eccentricities(structure.house)
    loads = [Load(direction, pattern, share) for direction in DIRECTIONS for pattern in PATTERNS for share in shares]
    return [run_case(structure, load) for load in loads]


def run_case(structure: Structure, load: Load) -> Case:
    curve = push(structure, load)
    performance = _performance(structure, load, curve) if curve.converged else None
    return Case(load, curve.roof, curve.base_shear, curve.end, performance)


def _performance(structure: Structure, load: Load, curve: Pushover) -> Performance:
    house, spectrum = structure.house, structure.house.spectrum
    mass, gamma = participation(house.weights, shape(house, load.pattern))
    fit = fit_bilinear(Envelope("positive", curve.roof, curve.base_shear))
    oscillator = EquivalentOscillator(mass, fit.yield_force / gamma, fit.yield_displacement / gamma)
    try:
        acceleration = float(spectrum.elastic(oscillator.period))
    except InputError as error:
        text = tr(
            "Along {direction}, the house's period of {period:.3g} s lies outside the spectrum. Check the weights, "
            "the walls' sizes and the spectrum's periods.",
            direction=load.direction,
            period=oscillator.period,
        )
        raise InputError(text) from error
    target = gamma * oscillator.target(spectrum)
    # The first event is always a crack.
    onsets = tuple(float(roof) for roof in curve.roof[[1, int(curve.base_shear.argmax()), -1]])
    multiples = tuple(oscillator.multiple(spectrum, onset / gamma) for onset in onsets)
    at_target, at_end = _response(structure, curve, target), _displacement(structure, curve.furthest[-1])
    return Performance(gamma, fit, oscillator, acceleration, target, onsets, multiples, at_target, at_end)


def _displacement(structure: Structure, furthest: Floats) -> Floats:
    """From how far each spring has been, to that point of the wall's backbone."""
    corners = structure.backbones.spring_displacement
    branches = np.clip((furthest[:, None] - corners) / np.diff(corners, prepend=0) + 1, 0, 1)
    return np.sum(branches * np.diff(structure.backbones.displacement, prepend=0), axis=1)


def _response(structure: Structure, curve: Pushover, roof: float) -> WallResponse:
    furthest, corners = curve.at(roof, curve.furthest), structure.backbones.spring_displacement
    signed = curve.up_to(roof, curve.shear)
    shears, moments = np.abs(signed), np.abs(structure.moments(signed))
    return WallResponse(
        shear=shears[-1].copy(),
        moment=moments[-1].copy(),
        greatest_shear=shears.max(axis=0),
        greatest_moment=moments.max(axis=0),
        displacement=_displacement(structure, furthest),
        storey_drift=np.abs(structure.storey_drifts(curve.up_to(roof, curve.unknowns))).max(axis=0),
        state=(furthest[:, None] >= _REACHED * corners).sum(axis=1),
    )
