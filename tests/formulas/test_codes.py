"""Each code's check value, then both sides of each cap, worked by hand."""

from pathlib import Path

import pytest

from cmw_ml import CmwWarning, InputError, read_walls
from cmw_ml.formulas import evaluate_codes

from support.samples import cli, write_csv

CASES = Path(__file__).parents[1] / "cases" / "walls"
PERU = {"tau_m0": 0.8, "length": 1000, "thickness": 125, "axial_load": 100}  # Vm = 50 α + 23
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


def test_given_section_that_disagrees_warns():
    with pytest.warns(CmwWarning, match="a_t disagrees with the geometry"):
        evaluate_codes(PERU | {"a_t": 150_000})


@pytest.mark.parametrize(
    ("name", "nominal", "assumed"),
    [("e070_ve_me", 103.558, False), ("e070_alpha_no_height", 103.558, False), ("thickness_t_e", 180.050, True)],
)
def test_peruvian_sheets(name, nominal, assumed):
    outcome = cli("codes", path := CASES / f"{name}.csv")
    for table in (outcome.table, evaluate_codes(read_walls(path, require=()))):
        assert table["peru_e070_nominal_kN"][0] == pytest.approx(nominal, abs=5e-4)
    assert ("unsafe above one storey" in outcome.err) == assumed


@pytest.mark.parametrize(("shear", "moment", "alpha"), [(10, 20, 0.5), (-10, 20, 0.5), (10, 0, 1), (10, -90, 1 / 3)])
def test_peru_alpha_from_an_analysis_needs_no_height(shear, moment, alpha):
    walls = read_walls(PERU | {"Ve [kN]": shear, "Me [kN·m]": moment}, require=())
    assert evaluate_codes(walls)["peru_e070_nominal_kN"][0] == pytest.approx(50 * alpha + 23)


def test_peru_alpha_wall_by_wall():
    demands = {"shear_demand": 10, "moment_demand": 20}
    walls = [PERU | demands, PERU | demands | {"alpha_e070": 0.8}, PERU | {"height": 2500}, PERU]
    with pytest.warns(CmwWarning) as caught:
        nominal = evaluate_codes(walls)["peru_e070_nominal_kN"].tolist()
    assert nominal == pytest.approx([48, 63, 43, float("nan")], nan_ok=True)
    said = " ".join(str(warning.message) for warning in caught)
    assert 'L/H for 1 wall ("2")' in said and 'Ve·L/Me for 1 wall ("1")' in said


def test_moment_with_no_unit_beside_tonnes_is_refused(tmp_path):
    outcome = cli("codes", write_csv(tmp_path, PERU | {"Ve (tonf)": 5, "Me": 30}))
    assert outcome.status == 2 and '"Me" states no unit' in outcome.err


def test_tributary_area_is_refused():
    outcome = cli("codes", path := CASES / "tributary_area.csv")
    assert outcome.status == 2 and "9 times" in outcome.err and "tributary" in outcome.err
    table = cli("codes", path, "--column", "At (m2)=ignore").table
    assert table["mexico_2023_nominal_kN"][0] == pytest.approx(188.288, abs=5e-4)
    with pytest.raises(InputError, match="tributary"):
        evaluate_codes(PERU | {"a_t": 3.5e6})


def test_codes_need_only_their_own_columns(tmp_path):
    path = write_csv(tmp_path, PERU | {"alpha_e070": 0.5, "column_depth": 250, "f_y": 4200, "f_c": "?", "r": 1.2})
    assert cli("codes", path).table["peru_e070_nominal_kN"][0] == pytest.approx(48)
    assert cli("check", path, "--for", "codes").status == 0
