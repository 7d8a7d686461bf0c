"""One stray point in a made-up sparse curve. Expected values are worked out by hand."""

import warnings
from pathlib import Path

import numpy as np
import pytest

from cmw_ml import CmwWarning
from cmw_ml.curves import Curve, Spine, out_of_plane, summarise_curve, summarise_files

# 70 kN is reached at 3.5 mm, so the secant is 20 kN/mm; the force is back at 80 kN at 20 mm.
CORNERS = ([0, 4, 10, 25], [0, 80, 100, 70])
D = np.array([0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 22, 25])
F = np.interp(D, *CORNERS)
RIGHT = "the peak is 100 kN, the stiffness 20 kN/mm and the ultimate displacement 20 mm"
LAYOUTS = {
    "monotonic": lambda x, clean: x,
    "from one end to the other": lambda x, clean: np.r_[x[:0:-1], -clean],
    "tips": lambda x, clean: np.column_stack([x, -clean]).ravel()[1:],
}


def moved(at, to):
    d, f = D.copy(), F.copy()
    d[at == D], f[at == D] = to
    return d, f


def fitted(d, f):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        return summarise_curve(Curve(d, f)).iloc[0], [str(each.message) for each in said]


def assert_named(layout, at, to):
    d, f = moved(at, to)
    row, said = fitted(layout(d, D), layout(f, F))
    assert f"the point at {to[0]} mm and {to[1]} kN" in row["note"] and RIGHT in row["note"]
    assert len(said) == 1 and RIGHT in said[0]


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize(("at", "force"), [(3.5, 55), (3, 75), (7, 115), (14, 112), (18, 70)])
def test_stray_force_is_named_with_the_right_results(layout, at, force):
    assert_named(layout, at, (at, force))


@pytest.mark.parametrize(("at", "to"), [(2.5, (3.8, 50)), (18, (27, 84))])
def test_stray_displacement_is_named_with_the_right_results(at, to):
    assert_named(LAYOUTS["monotonic"], at, to)


def test_stray_tip_that_later_cycles_contradict_is_left_out():
    (d, f), layout = moved(2.5, (3.8, 50)), LAYOUTS["tips"]
    row, said = fitted(layout(d, D), layout(f, F))
    assert row["stiffness_kN_per_mm"] == pytest.approx(20) and "(3.8 mm, 50 kN)" in said[0]


def test_stray_that_hides_the_order_of_a_ready_envelope_leaves_it_doubtful():
    (d, f), layout = moved(18, (27, 84)), LAYOUTS["from one end to the other"]
    row, _ = fitted(layout(d, D), layout(f, F))
    assert "doubtful" in row["note"] and "27 mm" in row["note"] and "points are in order" in row["note"]


def test_stray_that_changes_nothing_is_not_named():
    row, said = fitted(*moved(1, (1, 5)))
    assert row["stiffness_kN_per_mm"] == pytest.approx(20) and not said


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("corners", [CORNERS, ([0, 4, 10, 12, 25], [0, 80, 100, 50, 45])], ids=["ductile", "brittle"])
@pytest.mark.parametrize("seed", range(5))
def test_corners_and_scatter_are_not_strays(layout, corners, seed):
    f = np.interp(D, *corners) + np.random.default_rng(seed).normal(0, 1, len(D)) * (D > 0)
    assert not fitted(layout(D, D), layout(f, f))[1]


def test_the_sharp_peak_of_a_short_envelope_is_not_a_stray():
    summary = summarise_files([Path(__file__).parents[1] / "cases" / "readers" / "sharp_peak.csv"])
    assert summary.cautions == ()
    assert summary.table["peak_force_kN"].item() == 130
    # 104 kN lies 1/25 of the way from (4.5, 105) to (6.5, 80).
    assert summary.table["ultimate_displacement_mm"].item() == pytest.approx(4.58)


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("rise", [[45, 70, 88], [25, 50, 75], [26, 51, 74]], ids=["curved", "straight", "scattered"])
@pytest.mark.parametrize("after", [86, 76, 55])
def test_a_peak_that_the_rise_leads_to_is_not_a_stray(layout, rise, after):
    d = np.array([0, 1, 2, 3, 4, 4.6, 6, 8, 11])
    f = np.array([0, *rise, 100, after, after - 1, after - 5, after - 15])
    row, said = fitted(layout(d, d), layout(f, f))
    assert row["peak_force_kN"] == 100
    assert not any("out of line" in warning for warning in said)


@pytest.mark.parametrize(
    ("forces", "named"),
    [([0, 50, 75, 84, 110, 86, 84, 78, 60], "4 mm and 110 kN"), ([0, 45, 70, 88, 100, 65, 94, 85, 60], "5 mm and 65")],
    ids=["a peak above the rise", "a fall that recovers"],
)
def test_a_stray_at_the_peak_of_a_short_envelope_is_still_named(forces, named):
    row, _ = fitted([0, 1, 2, 3, 4, 5, 6, 8, 11], forces)
    assert f"the point at {named}" in row["note"]


def test_coarse_unloading_is_not_a_stray():
    tips = [(1, 20), (2, 40), (4, 80), (7, 90), (10, 100), (25, 70)]
    loops = [(s * a * d, s * b * f) for d, f in tips for s in (1, -1) for a, b in ((1, 1), (0.7, 0.5), (0.3, 0))]
    assert not fitted(*np.array([(0, 0), *loops]).T)[1]


def test_out_of_plane_criteria_are_doubted_too():
    with pytest.warns(CmwWarning, match=RIGHT):
        table = out_of_plane(Spine(150, 60), Curve(*moved(3.5, (3.5, 55))))
    assert RIGHT in table.set_index("model").loc["df_curve", "note"]
