"""Ferreira & Costa (2012)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from cmw_ml import CmwWarning, InputError
from cmw_ml.curves import Curve, Spine, Trilinear, out_of_plane, rocking_force

from support.curves import backbones

RESULTS = ["plateau_kN", "delta_1_mm", "delta_2_mm"]


def criteria(spine, curve):
    return out_of_plane(spine, curve).query("basis == 'test'").set_index("model")


def area(d, f, limit):
    return quad(np.interp, 0, limit, args=(d, f), points=[x for x in d if x < limit])[0]


@pytest.mark.parametrize(
    ("f0", "plateau", "delta_2"),
    [
        *[(13.61, 9.57, 71.23), (18.41, 13.79, 60.20)],
        *[(34.82, 18.11, 115.18), (13.61, 9.70, 68.96), (18.41, 12.85, 72.49)],
        *[(13.61, 9.65, 69.84), (18.41, 14.00, 57.50)],
    ],
)
def test_seven_consistent_rows_of_table_2(f0, plateau, delta_2):
    assert Trilinear(Spine(f0, 240), plateau, 10).delta_2 == pytest.approx(delta_2, abs=0.05)


def test_strut_of_the_worked_case():
    with pytest.warns(CmwWarning, match="not dimensionally consistent"):
        force = rocking_force(19.09 * 2 * 1305 / 800, 800, 1305, strut_area=1.05)
    assert (force.rigid_body, force.strut) == (pytest.approx(19.09), pytest.approx(15.66, abs=0.005))


def test_lintels_by_hand():
    assert rocking_force(60, 700, 2100, lintel_area=0.8, lintel_strength=25).total == pytest.approx(10 + 5)
    with pytest.raises(InputError, match="Give it in kPa"):
        rocking_force(60, 700, 2100, lintel_area=0.8, lintel_strength=0.025)


def test_model_from_published_ratios():
    assert out_of_plane(Spine(20, 200)).set_index("model").loc["doherty_2002", RESULTS].tolist() == pytest.approx(
        [12, 26, 80]
    )


def test_trilinear_test_curve_is_recovered():
    table = criteria(Spine(20, 200), Curve([0, 10, 80, 200], [0, 12, 12, 0]))
    assert table.loc[["df_curve", "delta_2_curve"], RESULTS].to_numpy() == pytest.approx(np.array([[12, 10, 80]] * 2))
    # Up to the peak the test holds 60 = 11.4 × (10 − Δ1/2).
    assert table.loc["experimental_fit", RESULTS].tolist() == pytest.approx([11.4, 20 - 120 / 11.4, 86])


@given(backbones(), st.floats(1.2, 1.5), st.floats(1e-2, 1e2), st.floats(1e-2, 1e2))
def test_equal_areas_in_any_units(curve, margin, length, force):
    d, f = curve.displacement, curve.force
    spine = Spine(margin * f.max(), 1.5 * d[-1])
    table = criteria(spine, curve)
    limits = {"experimental_fit": d[2], "df_curve": np.interp(0.8 * f[2], f[:1:-1], d[:1:-1])}
    solved = table[RESULTS].dropna()
    assert all(note.startswith("No solution") for note in table.drop(solved.index)["note"])
    for name, (plateau, delta_1, delta_2) in solved.iterrows():
        limit = limits.get(name, delta_2)
        assert area([0, delta_1, delta_2, spine.delta_f], [0, plateau, plateau, 0], limit) == pytest.approx(
            area(d, f, limit)
        )
        assert delta_1 <= delta_2 and (name == "experimental_fit" or plateau / delta_1 == pytest.approx(f[1] / d[1]))
    scaled = criteria(Spine(spine.f0 * force, spine.delta_f * length), Curve(d * length, f * force))
    assert scaled[RESULTS].to_numpy() == pytest.approx(table[RESULTS].to_numpy() * [force, length, length], nan_ok=True)


def test_all_three_criteria_solve_an_ordinary_curve():
    assert criteria(Spine(20, 240), Curve([0, 8, 40, 150], [0, 10, 12, 7]))[RESULTS].notna().all(axis=None)


@pytest.mark.parametrize(
    ("spine", "model", "reason"),
    [
        (Spine(10, 240), "experimental_fit", "above the rigid body's F0"),
        (Spine(10, 240), "df_curve", "more area"),
        (Spine(100, 240), "delta_2_curve", "beyond the end of the test"),
    ],
)
def test_criterion_with_no_solution_says_so(spine, model, reason):
    with pytest.warns(CmwWarning, match=reason):
        row = criteria(spine, Curve([0, 8, 40, 150], [0, 10, 12, 7])).loc[model]
    assert reason in row["note"] and row[RESULTS].isna().all()
