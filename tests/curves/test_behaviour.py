"""Tomaževič, Bosiljkov & Weiss."""

import numpy as np
import pytest

from cmw_ml import CmwWarning, InputError
from cmw_ml.curves import Curve, behaviour_factor, energy_ratio

PLASTIC = Curve([0, 2, 20], [0, 100, 100])


@pytest.mark.parametrize(
    ("supplied", "dissipated", "ratio"),
    [(2710, 1267, 0.47), (1866, 637, 0.34), (4813, 1778, 0.37), (565, 94, 0.17), (2352, 750, 0.32)],
)
def test_table_5(supplied, dissipated, ratio):
    assert round(energy_ratio(dissipated, supplied), 2) == ratio


def test_three_definitions_with_the_damage_limitation():
    curve = Curve([0, 2, 8, 22], [0, 105, 140, 98])  # Fy 124.875 kN, dy 2.3786 mm, du 17.333 mm
    row = behaviour_factor(curve, 350, 2000, damage_rotation=0.25, elastic_base_shear=280).iloc[0]
    assert row[["bsc_max", "rotation_peak_percent", "rotation_limited_percent"]].tolist() == pytest.approx(
        [0.4, 0.4, 0.75]
    )
    expected = [2, 280 / 124.875, np.sqrt(30 / 2.3786 - 1), np.sqrt(34.667 / 2.3786 - 1)]
    assert row[["q_peak", "q_idealised", "q_ductility", "q_ductility_unlimited"]].tolist() == pytest.approx(
        expected, rel=1e-4
    )
    assert (row["q_ec8_low"], row["q_ec8_high"]) == (2, 3) and "single walls" in row["note"]


def test_limitation_cannot_lengthen_the_curve():
    assert behaviour_factor(PLASTIC, 300, 2000, damage_rotation=1)["ductility"].item() == pytest.approx(10)


def test_what_a_curve_cannot_show_is_blank_not_invented():
    with pytest.warns(CmwWarning, match="--damage-rotation"):
        row = behaviour_factor(PLASTIC, 300, 2000, input_energy=5000).iloc[0]
    assert row[["q_peak", "q_idealised", "q_ductility", "energy_ratio"]].isna().all()


def test_energy_ratio_from_the_loops():
    loops = Curve([0, 2, 10, 6, -10, -6, 10], [0, 100, 100, -100, -100, 100, 100])
    assert behaviour_factor(loops, 300, 2000, input_energy=10_000)["energy_ratio"].tolist() == pytest.approx([0.4] * 2)
    with pytest.raises(InputError, match="between zero and the input energy"):
        behaviour_factor(loops, 300, 2000, input_energy=10)
