from dataclasses import replace

import numpy as np
import pytest

from cmw_ml import CmwWarning, assess_house
from cmw_ml.house.frame import pushover
from cmw_ml.house.frame.elastic import analyse_elastic
from cmw_ml.house.frame.structure import Load

from support.houses import (
    fail_along_x,
    lopsided,
    make_house,
    one_wall_each_way,
    san_bartolome,
    springs_of,
    structure_of,
)
from support.samples import cli


@pytest.mark.parametrize(
    ("coupling", "shears", "moment"), [("none", (7.260, 5.743, 11.863), 58.15), ("full", (6.259, 6.293, 9.845), None)]
)
def test_elastic_demands_of_san_bartolome(coupling, shears, moment):
    """OpenSees and a separate matrix analysis agree on these, in tf, for a base shear of 85.606 tf."""
    house = san_bartolome(coupling=coupling)
    elastic = analyse_elastic(structure_of(house))
    rows = [house.walls["specimen"].tolist().index(name) for name in ("X1", "Y1", "Y7")]
    assert len(house.walls) == 4 * 26
    assert elastic.shear[rows] * 85.606 / elastic.base_shear == pytest.approx(shears, rel=0.001)
    assert moment is None or elastic.moment[0] * 85.606 / elastic.base_shear == pytest.approx(moment, rel=0.001)


def test_a_cantilever_of_two_storeys_by_hand():
    # With V/2 at each floor, flexure gives (5/6 + 8/3) h³/EI × V/2, where h³/EI = 0.0136533 mm/kN. A spring's
    # flexibility is 1/60.7014 − 0.0045511 = 0.0119230 mm/kN, and the two carry V and V/2.
    curve = pushover.push(springs_of(one_wall_each_way([300, 300], peak_load=[200, 200])), Load("X", "uniform"))
    springs = [140 * 0.011923, 9.6 - 200 * 0.0045511, 18 - 160 * 0.0045511]
    shears = np.array([140, 200, 160])
    assert curve.base_shear[1:] == pytest.approx(shears)
    assert curve.roof[1:] == pytest.approx(springs + shears / 2 * (0.011923 + 3.5 * 0.0136533), rel=1e-4)


def test_a_snap_back_drops_straight_down():
    # Past its peak the ground storey gains 0.12 mm, while the upper one, of 92.720 kN/mm, gives back 20/92.720 mm.
    house = one_wall_each_way([300, 300], "full", peak_load=[200, 600], ultimate_drift=[0.00405, 0.0075])
    curve = pushover.push(springs_of(house), Load("X", "uniform"))
    assert curve.converged and curve.base_shear == pytest.approx([0, 140, 200, 160])
    assert curve.roof == pytest.approx([0, 210 / 92.72, 9.6 + 100 / 92.72, 9.6 + 100 / 92.72], rel=1e-5)
    verdict = assess_house(house, variants=False).verdict
    assert verdict.storey == 1 and verdict.multiples[1] == pytest.approx(verdict.multiples[2])


def test_of_two_storeys_that_peak_together_only_one_softens():
    # Both softening would reach 18 + 18 mm. One alone reaches 18, and the other unloads from 9.6 by its secant.
    house = one_wall_each_way([300, 300], "full", peak_load=[200, 100])
    curve = pushover.push(springs_of(house), Load("X", "uniform"))
    assert curve.converged and curve.base_shear[-1] == pytest.approx(160)
    assert 27.6 - 40 / 92.72 - 1e-3 < curve.roof[-1] < 27.6 - 20 / 92.72 + 1e-3


def test_it_ends_where_the_base_shear_has_fallen_to_80_percent():
    house = one_wall_each_way([400], peak_load=[200])
    house = replace(house, settings={"ultimate_force_ratio": 0.6})
    curve = pushover.push(springs_of(house), Load("Y"))
    assert (curve.roof[-1], curve.base_shear[-1]) == pytest.approx((9.6 + 8.4 / 2, 160))
    assert curve.end == pushover.SHEAR_FELL


def test_a_pushover_that_does_not_converge_gives_no_verdict(monkeypatch, tmp_path):
    fail_along_x(monkeypatch)
    cli("data", "record", "--out", tmp_path / "record.csv")
    house = make_house(lopsided(2), [300, 250], code="peru_e070")
    with pytest.warns(CmwWarning, match="did not converge along .X"):
        result = assess_house(house, records=[tmp_path / "record.csv"])
    assert result.verdict is None and result.damage is None
    assert "no verdict" in result.summary[0] and "no verdict" in result.cautions[0]
    assert result.variants["state"].isna().all() and result.walls[["state", "drift_ratio"]].isna().all(axis=None)
    stopped = result.performance[result.performance["end"] == "did not converge"]
    assert len(stopped) == 12 and stopped[["state", "target_displacement_mm"]].isna().all(axis=None)
    assert result.storeys["pushover_drift_x_percent"].isna().all() and result.links["force_kN"].isna().all()
