import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import trapezoid

from cmw_ml.motions import Oscillator, Record, read_record, respond
from cmw_ml.motions.examples import simulated_record

from support.samples import REFERENCE

G = 9.80665


@pytest.mark.parametrize("case", list(pd.read_csv(REFERENCE / "oscillator_values.csv").itertuples()))
def test_against_opensees(reference_data, case):
    record = read_record(reference_data / "records" / case.record, case.dt_s, "m/s2" if ".acc" in case.record else None)
    coefficient = None if np.isnan(case.yield_coefficient) else case.yield_coefficient
    response = respond(record, Oscillator(case.period_s, coefficient, case.damping))
    assert response.peak_displacement == pytest.approx(case.peak_displacement_m, rel=0.01)
    assert response.hysteretic_energy == pytest.approx(case.hysteretic_energy_over_weight_m, rel=0.01)
    assert response.yield_excursions == pytest.approx(case.yield_excursions, rel=0.03, abs=1)


@pytest.mark.parametrize(
    ("coefficient", "hardening", "peak_over_static"),
    # A step load p does the work p·u. With fy = 4p/3 and a flat branch μ = 2; with K2 = K/2, (μ − 1)² + (μ − 1) = 1.
    [(None, 0, 2), (0.4, 0, 2 * 4 / 3), (0.4, 0.5, (1 + 5**0.5) / 2 * 4 / 3)],
)
def test_step_load_by_hand(coefficient, hardening, peak_over_static):
    response = respond(Record(np.full(100, 0.3 * G), 0.01), Oscillator(0.5, coefficient, 0, hardening))
    assert response.peak_displacement == pytest.approx(peak_over_static * 0.3 * G / (4 * np.pi) ** 2, rel=1e-3)


@given(st.integers(0, 99), st.floats(0.05, 2), st.floats(0.02, 0.6), st.floats(0, 0.2), st.floats(0, 0.5))
def test_energy_balance_closes(seed, period, coefficient, damping, hardening):
    response = respond(simulated_record(seed), Oscillator(period, coefficient, damping, hardening), history=True)
    time, ground, u, v, force = response.history.to_numpy().T
    omega = 2 * np.pi / period
    supplied, damped = -trapezoid(ground * v, time), 2 * damping * omega * trapezoid(v**2, time) / G
    stored, kinetic = force[-1] ** 2 * G / (2 * omega**2), v[-1] ** 2 / (2 * G)
    slack = 0.01 * max(supplied, force.max() ** 2 * G / omega**2)
    assert supplied == pytest.approx(kinetic + stored + damped + response.hysteretic_energy, abs=slack)
    assert response.hysteretic_energy == pytest.approx(trapezoid(force, u) - stored, abs=1e-9)
    spent = response.hysteretic_energy + response.damping_energy + response.remaining_energy
    assert response.input_energy == pytest.approx(spent, rel=1e-6)
    assert response.input_energy == pytest.approx(supplied, abs=slack)


def test_numba_loads_only_when_it_is_used():
    script = "import sys, cmw_ml.motions; print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "False"
