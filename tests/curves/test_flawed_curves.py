"""Made-up curves with the flaws of real ones. Expected values are worked out by hand."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cmw_ml import CmwWarning
from cmw_ml.cli.main import main
from cmw_ml.curves import Curve, Envelope, fit_bilinear, summarise_curve
from cmw_ml.curves.conditioning import stray_points
from cmw_ml.curves.examples import BACKBONE, simulated_curve

from support.curves import densified

CASES = Path(__file__).parents[1] / "cases" / "envelopes"
SHAPE = ["peak_force_kN", "stiffness_kN_per_mm", "ultimate_displacement_mm"]
TIPS = {1: 40, 2: 80, 4: 90, 8: 100, 12: 90, 18: 70, 26: 50}
OF_TIPS = [100, 40, 15]  # Reloading from a residual displacement raises the secant by up to 0.7 %.


@pytest.fixture
def command(capsys):
    def run(name):
        assert not main(["envelope", str(CASES / f"{name}.csv")])
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out), index_col="direction"), err

    return run


def protocol(steps, overshoot=0.0, relaxation=0.0):
    """Two cycles to each of TIPS, the second weaker, with `steps` samples on each straight stretch."""
    points = [(0, 0)]
    for amplitude, force in TIPS.items():
        for reach, strength in ((amplitude, force), (amplitude * (1 + overshoot), 0.85 * force)):
            for sign in (1, -1):
                points += [*np.linspace(points[-1], (sign * reach, sign * strength), steps + 1)[1:]]
                if relaxation:
                    points.append((sign * reach * 1.005, sign * strength * (1 - relaxation)))
                points += [*np.linspace(points[-1], (sign * reach / 10, 0), steps + 1)[1:]]
    return np.array(points).T


def positive(d, f):
    return summarise_curve(Curve(d, f)).iloc[0]


@pytest.mark.parametrize("name", ["stray_points", "stray_points_removed"])
def test_stray_points(command, name):
    table, said = command(name)
    results = table[["peak_force_kN", "stiffness_kN_per_mm", "ductility"]].to_numpy()
    assert results == pytest.approx(np.array([[310, 43.23, 8.543]] * 2), rel=1e-3)
    assert ("(15 mm, 195 kN), (-24 mm, -280 kN)" in said) == ("Warning" in said) == (name == "stray_points")


def test_large_first_push(command):
    table, said = command("large_first_push")
    assert table.loc["positive", "stiffness_kN_per_mm"] == pytest.approx(10)
    assert table.loc["negative", "peak_force_kN"] == 108 and "85 % of the peak" in said
    assert table.loc["negative", ["stiffness_kN_per_mm", "yield_force_kN", "ductility"]].isna().all()


def test_dip_between_amplitudes(command):
    table, _ = command("dip_between_amplitudes")
    assert table["ultimate_displacement_mm"].tolist() == pytest.approx([56.29] * 2, abs=0.01)


def test_tips_only(command):
    table, said = command("tips_only")
    assert table[SHAPE[:2]].to_numpy() == pytest.approx(np.array([[45, 21]] * 2))
    assert table["dissipated_energy_J"].isna().all() and "Warning" not in said


def test_brittle(command):
    table, said = command("brittle")
    row = table.loc["positive"]
    assert row[[*SHAPE, "yield_force_kN", "ductility"]].tolist() == pytest.approx([120, 4.667, 30.8, 102, 1.409], 1e-3)
    assert "fallback, 85 % of the peak" in row["note"] and "brittle" in said and "before it yields" not in said


@pytest.mark.parametrize("steps", [1, 2, 4, 15])
@pytest.mark.parametrize(("overshoot", "relaxation"), [(0, 0), (0.08, 0), (0, 0.15), (0.04, 0.15)])
def test_envelope_joins_the_first_tips_however_they_are_sampled(steps, overshoot, relaxation):
    assert positive(*protocol(steps, overshoot, relaxation))[SHAPE].tolist() == pytest.approx(OF_TIPS, rel=0.01)


@pytest.mark.parametrize("steps", [1, 2, 3, 4, 15])
def test_true_points_are_not_strays(steps):
    assert not stray_points(*protocol(steps, relaxation=0.35)).any()
    assert not stray_points(*densified(simulated_curve(), steps)).any()


@pytest.mark.parametrize("steps", [4, 15])
@pytest.mark.parametrize("place", [0.1, 0.3, 0.45])
@pytest.mark.parametrize("point", [(16, 40), (20, 95), (14, 130)])
def test_stray_point_is_left_out(steps, place, point):
    record = protocol(steps)
    with pytest.warns(CmwWarning, match="left out 1 single sample"):
        row = positive(*np.insert(record, int(place * record.shape[1]), point, axis=1))
    assert row[SHAPE].tolist() == pytest.approx(OF_TIPS, rel=0.01)


def test_logger_that_drops_out_makes_no_cycle():
    d, f = densified(Curve(*BACKBONE), 200)
    d[300] = f[300] = 0
    with pytest.warns(CmwWarning, match="left out 1 single sample"):
        assert positive(d, f)["cycles"] == 0


@pytest.mark.parametrize(
    ("d", "f", "doubt"),
    [
        ([0, 2, 0, 4, 0, 20, 0, 12, 0, 30, 9], [0, 80, 0, 100, 0, 90, 0, 85, 0, 50, 0], "single point, at 20 mm"),
        ([0, 2, 4, 18, 20, 5, 12, 4], [0, 80, 100, 52, 50, 0, 95, 0], "turns well above it, at 12 mm"),
        ([0, 2, 10, 4, 7, 12, 15], [0, 80, 100, 0, 130, 90, 70], "The peak is doubtful"),
        ([0, 2, 10, 4, 9.8, 4, 15], [0, 80, 100, 0, 105, 0, 70], "A force above the peak, 105 kN"),
        ([0, 2, 5, 8, 12, 16], [0, 80, 100, 70, 90, 50], "above that again at 12 mm"),
        ([0, -10, -6, 0, 2, 10], [0, -100, 0, 60, 80, 100], "began 6 mm on the other side"),
        ([0, 1, 7, 10], [0, 60, 70, 100], "ends before it yields"),
    ],
)
def test_doubtful_result_is_flagged(d, f, doubt):
    with pytest.warns(CmwWarning, match=doubt):
        assert doubt in positive(d, f)["note"]


@pytest.mark.parametrize(
    ("d", "f", "expected", "fallback"),
    [
        ([0, 5], [0, 100], (100, 5, 5), None),
        ([0, 5, 5], [0, 100, 0], (100, 5, 5), None),
        ([0, 2, 10, 10, 14, 14], [0, 100, 100, 40, 40, 0], (100, 2, 10), None),
        ([0, 2, 6, 6, 10, 10], [0, 100, 100, 90, 90, 0], (50 * (10 - 65.6**0.5), 10 - 65.6**0.5, 10), None),
        ([0, 1, 7, 10, 10], [0, 60, 70, 100, 0], (85, 8.5, 10), "85 % of the peak"),
        ([0, 1, 9, 10, 10], [0, 60, 70, 100, 0], (700 / 9, 10, 10), "the elastic force at the ultimate displacement"),
    ],
)
def test_pushover_given_by_its_corners(d, f, expected, fallback):
    fit = fit_bilinear(Envelope("positive", np.array(d, float), np.array(f, float)))
    assert (fit.yield_force, fit.yield_displacement, fit.ultimate_displacement) == pytest.approx(expected)
    assert fit.fallback == fallback
