"""Each code's check value, then both sides of each cap, worked by hand."""

import pytest

from cmw_ml import CmwWarning, read_walls
from cmw_ml.formulas import evaluate_codes

KGF = 9.80665e-3  # kN


def shears(calcium_silicate=False, **wall):
    walls = read_walls({"column_width": 200, "height": 2500} | wall, require=(), allow_tension=True)
    return evaluate_codes(walls, calcium_silicate).iloc[0]


def test_argentina_check_value():
    result = shears(tau_m0=0.22, length=4000, thickness=180, axial_load=150)
    assert result["argentina_2018_design_kN"] == pytest.approx(174.72)


@pytest.mark.parametrize(("load", "nominal"), [(390, 158.4 + 156), (400, 2 * 158.4)])
def test_argentina_cap(load, nominal):
    result = shears(tau_m0=0.22, length=4000, thickness=180, axial_load=load)
    assert result["argentina_2018_nominal_kN"] == pytest.approx(nominal)


def test_mexico_check_value():
    result = shears(tau_m0=0.3, length=3000, thickness=140, axial_load=100)
    assert result["mexico_2023_design_kN"] == pytest.approx(71.88, abs=0.005)


@pytest.mark.parametrize(
    ("height", "load", "nominal"),
    [
        (3000, 410, 63 + 123),
        (3000, 430, 189),
        (570, 0, 63 * 1.5),
        (840, 0, 63 * 1.45),
        (2760, 0, 63 * 1.05),
        (3300, 0, 63),
        (3000, -1, 0),
    ],
)
def test_mexico_caps(height, load, nominal):
    result = shears(tau_m0=0.3, length=3000, height=height, thickness=140, axial_load=load)
    assert result["mexico_2023_nominal_kN"] == pytest.approx(nominal)


def test_peru_check_value():
    result = shears(tau_m0=0.81 * 0.980665, length=3130, thickness=130, alpha_e070=0.58, axial_load=14200 * KGF)
    assert result["peru_e070_nominal_kN"] / KGF / 1000 == pytest.approx(12.82, abs=0.005)
    assert result["peru_e070_design_kN"] == result["peru_e070_nominal_kN"]


@pytest.mark.parametrize(("height", "alpha"), [(900, 1), (1250, 0.8), (2500, 0.4), (4000, 1 / 3)])
@pytest.mark.parametrize(("calcium_silicate", "factor"), [(False, 0.5), (True, 0.35)])
def test_peru_caps(height, alpha, calcium_silicate, factor):
    result = shears(calcium_silicate, tau_m0=0.8, length=1000, height=height, thickness=125, axial_load=100)
    assert result["peru_e070_nominal_kN"] == pytest.approx(factor * 100 * alpha + 23)


@pytest.mark.parametrize(("load", "nominal"), [(150, 138.731), (300, 183.712)])
def test_colombia_check_values_on_both_sides_of_its_cap(load, nominal):
    result = shears(f_m=6, length=3200, thickness=150, axial_load=load)
    assert result["colombia_nsr10_nominal_kN"] == pytest.approx(nominal, abs=5e-4)
    assert result["colombia_nsr10_design_kN"] == pytest.approx(nominal / 2, abs=5e-4)


def test_code_without_its_inputs_is_left_out_by_name():
    with pytest.warns(CmwWarning) as caught:
        result = shears(tau_m0=0.3, length=3000, thickness=140, axial_load=100)
    assert "colombia_nsr10_nominal_kN" not in result
    assert "colombia_nsr10 is left out: it needs f_m." in [str(warning.message) for warning in caught]


def test_edited_geometry_with_stale_ratios_warns():
    walls = read_walls({"tau_m0": 0.5, "length": 3000, "thickness": 140, "axial_load": 100}, require=())
    with pytest.warns(CmwWarning, match="a_t disagrees with the geometry"):
        evaluate_codes(walls.assign(thickness=230))
