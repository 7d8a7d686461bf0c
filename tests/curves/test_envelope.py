import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.integrate import quad

from cmw_ml import CmwWarning, InputError
from cmw_ml.curves import Curve, envelopes, fit_bilinear, read_curve, summarise_curve
from cmw_ml.curves.examples import BACKBONE, simulated_curve
from cmw_ml.tables.reader import ReadOptions

from support.curves import backbones, densified

FIT = ["peak_force_kN", "yield_force_kN", "yield_displacement_mm", "ultimate_displacement_mm"]
# BACKBONE by hand: K = 52.5; the force is 112 at 8 + 28/3 mm; the area is 105 + 735 + 1176 = 2016;
# Fy = K·(du − √(du² − 2·2016/K)) = 124.875.
BY_HAND = np.array([140, 124.875, 124.875 / 52.5, 52 / 3])


def fitted(d, f):
    return summarise_curve(Curve(d, f)).set_index("direction")


def test_cyclic_test_with_unequal_directions():
    table = summarise_curve(simulated_curve(), height=2000).set_index("direction")
    assert table.loc["positive", FIT].tolist() == pytest.approx(BY_HAND, rel=1e-3)
    assert table.loc["negative", FIT].tolist() == pytest.approx(BY_HAND * [0.9, 0.9, 1, 1], rel=1e-3)
    assert table["cycles"].tolist() == [16, 16]
    assert table["ultimate_drift_percent"].tolist() == pytest.approx([52 / 60] * 2)


def test_monotonic_test_has_one_direction():
    table = fitted(*BACKBONE)
    assert list(table.index) == ["positive"] and table["cycles"].item() == 0
    assert table[FIT].iloc[0].tolist() == pytest.approx(BY_HAND, rel=1e-4)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("end_force", [98.0, 0.0])
def test_ready_envelope_listed_from_one_end_to_the_other(step, end_force):
    d, f = np.append(BACKBONE[0], 23), np.append(BACKBONE[1], end_force)
    table = fitted(np.r_[-d[:0:-1], d][::step], np.r_[-f[:0:-1], f][::step])
    assert table[FIT].to_numpy() == pytest.approx(np.array([BY_HAND] * 2), rel=1e-4)
    assert table["dissipated_energy_J"].isna().all()


@pytest.mark.parametrize("offset", [-30, -3, 3, 30])
def test_unloaded_start_away_from_zero(offset):
    curve = simulated_curve()
    with pytest.warns(CmwWarning, match=f"is unloaded at {offset} mm"):
        table = fitted(curve.displacement + offset, curve.force)
    assert table.loc["positive", FIT].tolist() == pytest.approx(BY_HAND, rel=1e-3)


def test_loaded_start_is_joined_to_the_origin():
    assert fitted([1, 2, 8, 22], [52.5, 105, 140, 98])[FIT].iloc[0].tolist() == pytest.approx(BY_HAND, rel=1e-4)


def test_curve_that_never_drops():
    row = fitted([0, 2, 10], [0, 100, 100]).iloc[0]
    assert row[[*FIT, "ductility"]].tolist() == pytest.approx([100, 100, 2, 10, 5])
    assert "never falls to 80 %" in row["note"]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("cyclic", [True, False])
def test_noise_and_slips_make_no_cycle_and_no_early_end(seed, cyclic):
    curve, random = simulated_curve() if cyclic else Curve(*BACKBONE), np.random.default_rng(seed)
    d, f = densified(curve, 20 if cyclic else 1000)
    d, f = d + random.normal(0, 0.02, len(d)), f + random.normal(0, 0.7, len(d))
    for at in random.choice(np.flatnonzero(d > 9), 10):
        d[at], f[at] = d[at] - 0.3, f[at] * 0.7
    row = fitted(d, f).loc["positive"]
    assert row["cycles"] == (16 if cyclic else 0)
    assert row[FIT].tolist() == pytest.approx(BY_HAND, rel=0.06)


def test_weaker_repeated_cycle_that_overshoots_does_not_end_the_envelope():
    d = [0, 2, 6, 0, -1, 0, 6.1, 0, -1, 0, 6.2, 10, 0]
    f = [0, 100, 100, -5, -5, 0, 70, -5, -5, 0, 60, 100, -5]
    assert fitted(d, f).loc["positive", FIT].tolist() == pytest.approx([100, 100, 2, 10])


def test_dissipated_energy_of_elastic_plastic_loops():
    # Plastic travel at 100 kN: 8 + 16 mm forwards, 16 mm backwards.
    table = fitted([0, 2, 10, 6, -10, -6, 10], [0, 100, 100, -100, -100, 100, 100])
    assert table["dissipated_energy_J"].tolist() == pytest.approx([2400, 1600])


@pytest.mark.parametrize(("channel", "at", "value"), [(1, 300, 300), (1, 20, 100), (0, 300, 60)])
def test_lone_glitch_is_left_out_aloud(channel, at, value):
    record = densified(Curve(*BACKBONE), 200)
    record[channel][at] = value
    with pytest.warns(CmwWarning, match="1 single sample"):
        assert fitted(*record)[FIT].iloc[0].tolist() == pytest.approx(BY_HAND, rel=1e-4)


def test_sudden_drop_at_one_displacement():
    row = fitted([0, 2, 10, 10, 20], [0, 100, 100, 50, 46]).iloc[0]
    assert row[FIT].tolist() == pytest.approx([100, 100, 2, 10])


def test_overshoots_that_add_up_make_no_dip():
    row = fitted([0, 2, 8, 5, 8.24, 5, 8.48, 5, 12, 20], [0, 80, 100, 0, 88, 0, 76, 0, 90, 70]).iloc[0]
    assert row["ultimate_displacement_mm"] == pytest.approx(16)


@pytest.mark.parametrize("offset", [0, 5])
@pytest.mark.parametrize("first", [1, 2])
def test_record_whose_start_is_cut_off(first, offset):
    d, f = np.array([0, 0.5, 1, 0.1, -1, -0.1, 2, 10, 8]), np.array([0, 25, 50, 0, -50, 0, 100, 100, 0])
    row = fitted(d[first:] + offset, f[first:]).loc["positive"]
    assert row[FIT].tolist() == pytest.approx([100, 100, 2, 10])


def test_residual_displacement_at_the_start_is_no_offset():
    row = fitted([0.3, -1, -0.3, 2, 10, 8], [0, -50, 0, 100, 100, 0]).loc["positive"]
    assert row["ultimate_displacement_mm"] == 10


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 0, -1, -2, -3], [0, 1, -1, 2, -2, 3, -3]])
def test_ready_envelope_in_another_order_has_no_energy(order):
    table = fitted(*(np.sign(order) * np.array(values)[np.abs(order)] for values in BACKBONE))
    assert table[FIT].to_numpy() == pytest.approx(np.array([BY_HAND] * 2), rel=1e-4)
    assert table["dissipated_energy_J"].isna().all()


def test_vertical_load_is_not_taken_for_the_lateral_one():
    frame = pd.DataFrame({"d (mm)": [0, 2, 8], "H (kN)": [0, 80, 100], "V (kN)": 200})
    with pytest.raises(InputError, match="could be the lateral force"):
        read_curve(frame)
    assert read_curve(frame, ReadOptions(columns={"V": "ignore"})).force.max() == 100


def test_columns_set_apart_by_spaces(tmp_path):
    text = "Wall 3\nTop displacement (cm)   Force (daN)\n 0 0\n 0.2  8000\n 1.0 1e4\n"
    (path := tmp_path / "wall.txt").write_text(text)
    assert read_curve(path).force.tolist() == pytest.approx([0, 80, 100])
    path.write_text(text + " 1.2\n")
    with pytest.raises(InputError, match="row 6: not 2 cells"):
        read_curve(path)


@pytest.mark.parametrize(
    ("d", "f", "reason"),
    [
        ([0, 1], [0, 1], "at least 3"),
        ([0, 1, 2], [0, 0, 0], "force never changes"),
        ([0, 1, 2], [0, -5, -6], "--flip-force"),
        ([0, 5, 0], [0, 60, 0], "a single point"),
    ],
)
def test_curve_that_cannot_be_fitted_says_why(d, f, reason):
    with pytest.raises(InputError, match=reason):
        fitted(d, f)


@given(backbones())
def test_fit_has_the_envelopes_area(curve):
    fit = fit_bilinear(envelopes(curve)["positive"])
    assume(fit.ductility > 1.01)
    limit, corners = fit.ultimate_displacement, curve.displacement
    area = quad(np.interp, 0, limit, args=(corners, curve.force), points=corners[corners < limit])[0]
    assert fit.yield_force * (limit - fit.yield_displacement / 2) == pytest.approx(area)


@given(backbones(), st.floats(1e-3, 1e3), st.floats(1e-3, 1e3))
def test_fit_does_not_depend_on_units(curve, length, force):
    for sample in (curve, simulated_curve()):
        original, scaled = (fitted(sample.displacement * a, sample.force * b) for a, b in ((1, 1), (length, force)))
        assert scaled[FIT].to_numpy() == pytest.approx(original[FIT].to_numpy() * [force, force, length, length])


def test_file_with_units_titles_and_empty_rows(tmp_path):
    text = "Muro ñ\nDesplazamiento;Carga;Deriva\n[cm];[tf];[%]\n0;0;0\n;;\n0,2;10;#DIV/0!\nNaN;NaN;NaN\n1,0;10,5;1\n"
    (tmp_path / "muro.csv").write_bytes(text.encode("cp1252"))
    curve = read_curve(tmp_path / "muro.csv")
    assert (curve.displacement.tolist(), curve.force[1]) == ([0, 2, 10], pytest.approx(98.0665))
    assert "skipped 2 empty rows" in curve.notes[-1]


def test_rotation_and_coefficient_stand_in_for_displacement_and_force():
    frame = pd.DataFrame({"Rotation (%)": [0, 0.1, 0.5], "BSC": [0, 0.4, 0.5]})
    curve = read_curve(frame, height=2000, weight=300)
    assert (curve.displacement, curve.force) == (pytest.approx([0, 2, 10]), pytest.approx([0, 120, 150]))
    with pytest.raises(InputError, match="Give --height"):
        read_curve(frame, weight=300)
    with pytest.raises(InputError, match="Give it in mm"):
        read_curve(frame, height=2.4, weight=300)
