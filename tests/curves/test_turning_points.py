"""Made-up tests that are given only by their turning points. Each has as many cycles as it was built with."""

from pathlib import Path

import numpy as np
import pytest

from cmw_ml.curves import Curve, summarise_curve, summarise_files

CASES = Path(__file__).parents[1] / "cases"
AMPLITUDES = (0.7, 1, 1.5, 2.5, 4, 6, 9, 14, 20)
#: The points of one push, as shares of its tip's displacement and force.
PUSHES = {
    "tip and rest": [(1, 1), (0.4, 0)],
    "largest force, tip and rest": [(0.7, 1.04), (1, 1), (0.4, 0)],
    "two readings at each stop": [(1, 1), (1.002, 0.97), (0.4, 0), (0.405, 0)],
    "tip": [(1, 1)],
    "largest force and tip": [(0.7, 1.04), (1, 1)],
    "tip and origin": [(1, 1), (0, 0)],
}


def turning_points(push, repeats, yield_displacement):
    points = [(0, 0)]
    for amplitude in np.repeat(AMPLITUDES, repeats):
        force = 60 * np.tanh(amplitude / yield_displacement)
        for sign in (1, -1):
            points += [(sign * along * amplitude, sign * up * force) for along, up in push]
    points.append((0, 0))
    return Curve(*np.array(points).T)


@pytest.mark.parametrize("push", PUSHES.values(), ids=PUSHES)
@pytest.mark.parametrize("repeats", [1, 3])
@pytest.mark.parametrize("yield_displacement", [0.3, 5])
def test_every_cycle_is_counted(push, repeats, yield_displacement):
    table = summarise_curve(turning_points(push, repeats, yield_displacement))
    assert table["cycles"].tolist() == [9 * repeats, 9 * repeats]


@pytest.mark.parametrize(
    ("file", "cycles"),
    # The second has 26 cycles, of which six stay under 2 % of its 25 mm or just reach it.
    [("readers/turning_points.csv", 22), ("envelopes/tips_only.csv", 20)],
)
def test_the_small_cycles_of_a_file_are_not_taken_for_noise(file, cycles):
    assert summarise_files([CASES / file]).table["cycles"].tolist() == [cycles, cycles]


@pytest.mark.parametrize("push", ["tip", "largest force and tip", "tip and origin"])
def test_tips_that_show_no_loop_give_no_energy(push):
    table = summarise_curve(turning_points(PUSHES[push], 2, 5))
    assert table["dissipated_energy_J"].isna().all()
    assert table["note"].str.contains("only the tips").all()


@pytest.mark.parametrize(
    "displacements",
    [[0, 2, 5, 9, 14, 0, -2, -5, -9, -14], [5, -9, 14, -2, 2, -14, 9, -5, 1, -1, 0]],
    ids=["one branch after the other", "in no order"],
)
def test_a_ready_envelope_has_no_cycles(displacements):
    d = np.array(displacements)
    table = summarise_curve(Curve(d, 60 * np.tanh(d / 5)))
    assert table["cycles"].tolist() == [0, 0]


def test_a_noisy_gauge_that_reverses_at_most_samples_makes_no_cycle():
    path = 10 * np.sin(np.linspace(0, 6 * np.pi, 3000))
    noise = np.random.default_rng(0).normal(0, 0.1, len(path))
    assert summarise_curve(Curve(path + noise, 10 * path))["cycles"].tolist() == [3, 3]
