"""The spectra of EN 1998-1, by hand and by Table 1 of Tomaževič, Bosiljkov & Weiss."""

import pytest

from cmw_ml.spectra import Spectrum


@pytest.mark.parametrize(
    ("q", "ordinates"),
    [(1.5, [0.17, 0.33, 0.67]), (2.5, [0.10, 0.20, 0.40]), (2.0, [0.125, 0.25, 0.50]), (3.0, [0.08, 0.17, 0.33])],
)
def test_table_1(q, ordinates):
    ours = [Spectrum.recommended(ag, "A").design(0.3, q) for ag in (0.1, 0.2, 0.4)]
    assert ours == pytest.approx(ordinates, abs=0.005)


def test_every_branch_of_both_spectra_by_hand():
    spectrum, periods = Spectrum.recommended(0.25, "B"), [0, 0.075, 0.3, 1, 3]  # ag·S = 0.3
    assert spectrum.elastic(periods) == pytest.approx([0.3, 0.525, 0.75, 0.375, 0.75 / 9])
    assert spectrum.design(periods, 2) == pytest.approx([0.2, 0.2875, 0.375, 0.1875, 0.05])
    assert [spectrum.elastic(0.3, damping) for damping in (0.1, 0.4)] == pytest.approx([0.75 * (2 / 3) ** 0.5, 0.4125])


@pytest.mark.parametrize(("storeys", "period", "shear"), [(2, None, 375), (3, None, 318.75), (3, 1.25, 150)])
def test_base_shear(storeys, period, shear):
    assert Spectrum.recommended(0.25, "B").base_shear(1000, 2, period, storeys) == pytest.approx(shear)
