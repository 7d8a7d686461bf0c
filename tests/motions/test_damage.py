"""Hadzima-Nyarko et al. (2018)."""

import numpy as np
import pytest

from cmw_ml import CmwWarning, InputError, motions
from cmw_ml.motions.damage import equation_2
from cmw_ml.motions.elastic_spectra import Compatibility
from cmw_ml.motions.examples import simulated_record
from cmw_ml.spectra import Spectrum

from support.samples import LAB_WALL

OSCILLATOR = motions.Oscillator(0.5, 0.1)
U_Y = 0.1 * 9.80665 / (4 * np.pi) ** 2
# D = 6; with a peak force of 0.15 W, ΔK = 4; NY·EH/W = 20 × 0.05 m = 1 m.
RESPONSE = motions.Response(OSCILLATOR, 6 * U_Y, 0.15, 20, 0.05, 0, 0, 0)


@pytest.mark.parametrize(("unit", "root"), [("m", 1), ("cm", 4.641589), ("mm", 10)])
def test_equation_1_by_hand(unit, root):
    assert motions.damage_index(RESPONSE, unit) == pytest.approx((6 + 4 + root) / 30)


def test_equation_2_in_both_readings():
    total = 0.05 / (2.4 * 0.1 * U_Y) + 6 / 3 + 2 / 1.5
    assert [equation_2(RESPONSE, reading) for reading in ("sum", "mean")] == pytest.approx([total, total / 3])


def test_grades_on_both_sides_of_table_1s_limits():
    indices = [0.3, 0.301, 0.5, 0.501, 0.8, 0.801, 1.0, 1.001]
    assert [motions.damage_grade(index) for index in indices] == [1, 2, 2, 3, 3, 4, 4, 5]


def test_papers_grid_with_its_mean_and_flexible_floors():
    records = [simulated_record(1), simulated_record(2)]
    table = motions.damage_spectrum(records)
    assert (table["record"].nunique(), table["pga_g"].nunique(), table["period_s"].nunique(), len(table)) == (
        2,
        7,
        20,
        280,
    )
    alone = [motions.damage_index(motions.respond(r.scaled_to(0.2), motions.Oscillator(0.25, 0.1))) for r in records]
    rows = table.query("pga_g == 0.2 and period_s == 0.25")
    assert rows["damage_index"].tolist() == alone and rows["mean_damage_index"].iloc[0] == pytest.approx(np.mean(alone))
    flexible = motions.damage_spectrum(records, [0.2], [0.25], floor_coefficient=0.5)
    assert flexible["damage_index"].tolist() == pytest.approx(2 * np.array(alone))
    with pytest.raises(InputError, match="flexible-floor"):
        motions.damage_spectrum(records, [0.2], [0.25], floor_coefficient=1.2)


def test_spectrum_of_a_steady_sine_at_resonance():
    record = motions.Record(0.1 * 9.80665 * np.sin(4 * np.pi * np.arange(8000) * 0.005), 0.005)
    assert motions.response_spectra([record], [0.01, 0.5])[0] == pytest.approx([0.1, 0.1 / (2 * 0.05)], rel=0.01)
    check = motions.compatibility([record], Spectrum.recommended(0.2, "A"), (0.5, 1))
    assert check.ratio[0] == pytest.approx(1 / 0.4, rel=0.01) and not check.compatible


@pytest.mark.parametrize(("mean", "compatible"), [([0.9, 1.3], True), ([0.89, 1], False), ([1, 1.31], False)])
def test_tolerance_of_the_target(mean, compatible):
    assert Compatibility(np.array([0.2, 1]), np.array(mean), np.ones(2)).compatible is compatible


def test_yield_coefficient_from_a_storeys_walls():
    tau = 1.0072 + 0.4897 * 0.5 + 0.5341 * 0.2 - 0.137 * 0.8 - 0.9966 * 13 / 15
    with pytest.warns(CmwWarning, match="assumes that rigid floors"):
        assert motions.storey_yield_coefficient([LAB_WALL] * 3, 1500) == pytest.approx(3 * tau * 450 / 1500)
    weak = LAB_WALL | {"tau_m0": 0.1, "axial_load": 0, "height": 6000}
    with pytest.raises(InputError, match="at or below zero"):
        motions.storey_yield_coefficient([LAB_WALL, weak], 1500)
