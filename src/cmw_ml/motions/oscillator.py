"""The time history of a bilinear oscillator under a ground motion."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.checks import check_range
from cmw_ml.errors import InputError
from cmw_ml.motions.records import Record
from cmw_ml.printing import Brief
from cmw_ml.tables.units import G

STEPS_PER_PERIOD = 200
LONGEST_STEP = 0.005  # s; a flexible oscillator must still follow the ground.
_MAX_HISTORY = 10_000_000


@dataclass(frozen=True)
class Oscillator:
    """`period` in s; `yield_coefficient` is yield force / weight, or None for an elastic spring;
    `damping` is viscous and constant, as a fraction of critical; `hardening` is K2 / Ke."""

    period: float
    yield_coefficient: float | None = None
    damping: float = 0.05
    hardening: float = 0.0

    def __post_init__(self) -> None:
        check_range("The period", self.period, 0.01, 20, "s")
        check_range("The damping", self.damping, 0, 0.5, "fractions of critical")
        check_range("The hardening", self.hardening, 0, 0.99, "fractions of the elastic stiffness")
        if self.yield_coefficient is not None:
            check_range("The yield coefficient", self.yield_coefficient, 0.001, 8, "fractions of the weight")

    @property
    def frequency(self) -> float:
        """ω, in rad/s."""
        return 2 * math.pi / self.period

    @property
    def yield_displacement(self) -> float:
        """In m; NaN for an elastic spring."""
        return (self.yield_coefficient or math.nan) * G / self.frequency**2

    def substeps(self, dt: float) -> int:
        return math.ceil(dt / min(self.period / STEPS_PER_PERIOD, LONGEST_STEP) - 1e-9)


@dataclass(frozen=True, eq=False, repr=False)
class Response(Brief):
    """What `respond` returns. Forces and energies are over the weight, so energies are in m.

    Attributes:
        oscillator: Its period, strength, damping and hardening.
        peak_displacement: Relative to the ground, in m.
        peak_force: Over the weight.
        yield_excursions: How many times it yielded.
        hysteretic_energy, input_energy, damping_energy: Over the whole record.
        remaining_energy: Kinetic and elastic, at the end of the record.
        history: Every sub-step, if it was asked for.
    """

    oscillator: Oscillator
    peak_displacement: float
    peak_force: float
    yield_excursions: int
    hysteretic_energy: float
    input_energy: float
    damping_energy: float
    remaining_energy: float
    history: pd.DataFrame | None = None

    @property
    def ductility(self) -> float:
        return self.peak_displacement / self.oscillator.yield_displacement


def respond(record: Record, oscillator: Oscillator, history: bool = False) -> Response:
    """From rest to the end of the record, which is linear between its samples. `history` keeps every sub-step.

    Args:
        record: A ground motion.
        oscillator: Its period, strength, damping and hardening.
    """
    from cmw_ml.motions.kernel import NO_HISTORY, integrate

    omega, substeps = oscillator.frequency, oscillator.substeps(record.dt)
    rows = (len(record.acceleration) - 1) * substeps + 1
    if history and rows > _MAX_HISTORY:
        raise InputError(f"The history would have {rows:,} rows, above the limit of {_MAX_HISTORY:,}. Cut the record.")
    states = np.zeros((rows, 3)) if history else NO_HISTORY
    spring = omega**2, 2 * oscillator.damping * omega, (oscillator.yield_coefficient or math.inf) * G
    peak, force, excursions, *energies = integrate(
        record.acceleration, float(record.dt), substeps, *spring, float(oscillator.hardening), states
    )
    table = None
    if history:
        samples = np.arange(rows) / substeps
        table = pd.DataFrame(
            {
                "time_s": samples * record.dt,
                "ground_acceleration_g": np.interp(samples, samples[::substeps], record.acceleration) / G,
                "displacement_m": states[:, 0],
                "velocity_m_per_s": states[:, 1],
                "force_over_weight": states[:, 2] / G,
            }
        )
    hysteretic, supplied, damped, remaining = (energy / G for energy in energies)
    return Response(oscillator, peak, force / G, excursions, hysteretic, supplied, damped, remaining, table)


def respond_all(cases: Sequence[tuple[Record, Oscillator]]) -> list[Response]:
    """The compiled loop lets go of Python's lock, so threads use every core."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(lambda case: respond(*case), cases))
