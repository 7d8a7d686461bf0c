"""E.030 and the further rules of E.070, against worked examples that we have second-hand."""

import re

import numpy as np
import pytest

from cmw_ml import InputError, assess_house
from cmw_ml.house import code_checks
from cmw_ml.house.checks import check_house
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.reporting.house import render_house_part
from cmw_ml.spectra import make_spectrum, site_ordinates

from support.houses import BOX, KGF_PER_CM2, TF, confined, make_house, plan_of, stacked
from support.imports import ROOT


def site(**parameters):
    return make_spectrum("peru_e030_2026", parameters)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"zone": 2, "soil": "S4"}, (1.70, 1.2, 1.6)),
        ({"zone": 2, "soil": "S2"}, (1.30, 0.6, 2.0)),
        ({"zone": 4, "soil": "S2", "vs30": 450}, (1.05, 0.5, 2.25)),
        ({"zone": 1, "vs30": "275 m/s"}, (1.45, 0.75, 1.8)),
        ({"zone": 3, "soil": "S1", "vs30": 700}, (1.0, 0.4, 2.5)),
        ({"zone": 4, "soil": "S4", "s": 1.3}, (1.3, 1.2, 1.6)),
    ],
)
def test_soils_of_2026(parameters, expected):
    spectrum = site(**parameters)
    assert (spectrum.s, spectrum.t_c, spectrum.t_l) == pytest.approx(expected) and not spectrum.cautions


@pytest.mark.parametrize(
    ("parameters", "words"), [({"soil": "S4"}, "site study"), ({"soil": "S2", "vs30": 300}, "not that of soil S2")]
)
def test_soils_that_are_refused(parameters, words):
    with pytest.raises(InputError, match=words):
        site(zone=4, **parameters)


def test_the_ramp_of_2026_does_not_lower_the_static_base_shear():
    spectrum = site(zone=2, soil="S2")
    assert spectrum.elastic([0, 0.06, 0.12, 1.2]) / 0.325 == pytest.approx([1, 1.75, 2.5, 1.25])
    assert site_ordinates(spectrum, [0.05], reduction_factor=3, weight=1).table["base_shear_kN"][0] == pytest.approx(
        0.2708, rel=1e-3
    )
    for storeys, density, in_plan in ((1, 0.02902 / 5, 1), (5, 0.02902, 0.75)):  # The tall one twists too much.
        table = (
            code_checks(confined(BOX, [500] * storeys, spectrum=spectrum, code="peru_e070"))
            .table.groupby("clause")["demand"]
            .first()
        )
        assert [table["26.4"] / (500 * storeys), table["19.2b"]] == pytest.approx([0.2708 / in_plan, density], rel=1e-3)


def test_2026_adds_three_tenths_of_the_other_direction():
    """Four equal walls on a square of 7 m. A shift of 0.35 m gives each a further 0.35/14 of the shear."""
    plan = [
        (f"{axis}{at}", axis, *((3.5, at) if axis == "X" else (at, 3.5)), 3, 0.14) for axis in "XY" for at in (0, 7)
    ]
    for edition, share in (("2018", 0.525), ("2026", 0.525 + 0.3 * 0.025)):
        spectrum = make_spectrum(f"peru_e030_{edition}", {"zone": 4, "soil": "S1"})
        table = code_checks(confined(plan, [400], size=(7000, 7000), spectrum=spectrum, code="peru_e070")).table
        assert table.query("clause == '26.2'")["demand"].tolist() == pytest.approx([share * 400 * 0.45 * 2.5 / 6] * 4)


def walls_of(length, thickness, storeys=1, height=2400.0, zone=4, settings=None, **columns):
    plan = plan_of([(name, name, np.nan, np.nan, length, thickness) for name in "XY"])
    given = {"am_over_at": np.nan, "column_width": 200.0, "f_y": 4200 * KGF_PER_CM2, "f_c": 210 * KGF_PER_CM2} | columns
    spectrum = site(zone=zone, soil="S1")
    return make_house(
        stacked(plan, storeys).assign(**given),
        [400] * storeys,
        heights=height,
        spectrum=spectrum,
        code="peru_e070",
        **(settings or {}),
    )


def under(house, shear, moment):
    each = np.ones(len(house.walls))
    return check_house(
        house, Elastic(1, 1, each, TF * np.multiply(shear, each), TF * np.multiply(moment, each), each < 0, ()), None
    )


def in_tf_and_cm(row):
    forces = row[["strength_kN", "severe_moment_kNm", "column_shear_kN", "column_tension_kN"]] / TF
    return [*forces, *row[["section_for_shear_mm2", "steel_required_mm2", "beam_steel_required_mm2"]] / 100]


def test_tie_columns_of_a_design_sheet():
    house = walls_of(
        2.6,
        0.23,
        settings={"joint_friction": 1},
        tau_m0=8.05 * KGF_PER_CM2,
        axial_load=14 * TF,
        column_steel_area=740.0,
    )
    result = under(house, 8.72, 42.98)
    row = result.columns.iloc[0]
    assert in_tf_and_cm(row) == pytest.approx([15.92, 85.96, 7.96, 18.71, 222.9, 7.47, 2.11], rel=0.01)
    assert (row["section_required_mm2"], row["verdict"]) == (150 * 230, "fail")
    assert result.table.query("clause == '27' and specimen == 'X'")["verdict"].tolist()[:3] == ["fail", "pass", "pass"]


def test_tie_columns_of_san_bartolomes_x1():
    """The example rounds α to 0.58. It takes 3.23 tf of a cross wall off T, and we do not."""
    given = {"tau_m0": 8.1 * KGF_PER_CM2, "axial_load": 14.2 * TF, "f_c": 175 * KGF_PER_CM2, "alpha_e070": 0.58}
    row = under(walls_of(3.13, 0.13, height=2520.0, settings={"joint_friction": 1}, **given), 6.29, 34.22).columns.iloc[
        0
    ]
    expected = [12.82, 69.81, 6.41, 6.81 + 3.23, 215, 3.70 + 3230 / (0.85 * 4200), 1.70]
    assert in_tf_and_cm(row) == pytest.approx(expected, rel=0.01)


def test_inner_columns_and_a_storey_that_does_not_crack():
    # α is 1, so Vm = 0.5 × 0.8 × 6000 × 130 + 0.23 × 120 = 339.6 kN. Lm is L/2, Pc is 20 kN, and k is 3.
    house = walls_of(6, 0.13, 2, tau_m0=0.8, axial_load=120.0, column_count=3, f_y=420.0, f_c=20.0)
    first, _, second, _ = under(house, 5, 20).columns.to_dict("records")
    assert first["column_shear_kN"] == pytest.approx(1.5 * 339.6 / 8)
    inner = (339.6 / 8 / 0.8 + 339.6 * 2.4 / 6 - 20) / (0.85 * 0.42)
    assert first["inner_steel_required_mm2"] == pytest.approx(inner)
    assert first["beam_steel_required_mm2"] == pytest.approx(339.6 / 4 / (0.9 * 0.42))
    # By 27.4: Mu is 60 tf·m, and T = 588.4 / 6 − 20 kN.
    assert not second["cracks"] and second["steel_required_mm2"] == pytest.approx((588.4 / 6 - 20) / 0.378, rel=1e-4)
    assert under(house, [5, 5, 12, 12], 20).columns["cracks"].all()


@pytest.mark.parametrize(
    ("thickness", "zone", "verdict"), [(0.12, 4, "pass"), (0.119, 4, "fail"), (0.096, 1, "pass"), (0.095, 1, "fail")]
)
def test_least_thickness(thickness, zone, verdict):
    assert set(under(walls_of(3, thickness, zone=zone), 1, 1).table.query("clause == '19.1a'")["verdict"]) == {verdict}


@pytest.mark.parametrize(
    ("length", "height", "columns", "verdict"),
    [(5.0, 2400.0, 2, "pass"), (5.01, 2400.0, 2, "fail"), (10.2, 2800.0, 3, "pass"), (10.3, 2800.0, 3, "fail")],
)
def test_spacing_of_tie_columns(length, height, columns, verdict):
    table = under(walls_of(length, 0.15, height=height, column_count=columns), 1, 1).table
    assert set(table.query("clause == '20.1b'")["verdict"]) == {verdict}


@pytest.mark.parametrize(
    ("settings", "factor"),
    [
        ({}, 0.75),
        ({"regularity": "irregular"}, 0.85),
        ({"reduction_factor": 2}, 0.85),
        ({"reduction_factor": 2, "regularity": "regular"}, 0.75),
    ],
)
def test_drift_by_the_codes_rule(settings, factor):
    """One wall of 60.7014/0.6 kN/mm under 1.125 × 400 kN, since R cancels."""
    house = walls_of(3, 0.15, settings=settings, f_c=np.nan)
    drifts = code_checks(house).table.query("unit == '%'")
    assert drifts["demand"].tolist() == pytest.approx([100 * factor * 450 / (60.7014 / 0.6) / 2400] * 2, rel=1e-5)


@pytest.fixture(scope="module", params=["two_storeys", "san_bartolome"])
def example(request):
    return assess_house(ROOT / "data" / "examples" / request.param, variants=False)


def test_the_examples_have_every_masonry_wall_checked_and_are_regular(example):
    unmade = example.checks.query("verdict == 'not checked' and specimen not in ('X2', 'X2_2')")
    assert set(unmade["kind"]) <= {"confinement", "regularity"}
    assert set(example.checks.query("verdict == 'fail'")["clause"]) <= {"27"}


def test_a_row_can_be_redone_in_tf(example):
    html = render_house_part("checks", example, "tf")
    assert "Ve ≤ 0.55 Vm" in html and not re.search(r"\b(kN|MPa|mm)\b", html)
    found = re.search(
        r"0\.55 × (\S+) tf; α = (\S+), Me = \S+ tf·m, Pg = (\S+) tf, "
        r"v&#39;m = (\S+) kgf/cm², L = (\S+) cm, t = (\S+) cm",
        html,
    )
    strength, alpha, load, tau, length, thickness = map(float, found.groups())
    assert 0.5 * tau * alpha * thickness * length / 1000 + 0.23 * load == pytest.approx(strength, rel=0.002)
