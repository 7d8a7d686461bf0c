"""The house as a frame: hand values, the published models of San Bartolomé's building, and what the verdict says."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cmw_ml import assess_house
from cmw_ml.house import code_checks, read_house
from cmw_ml.house.frame.elastic import elastic_forces
from cmw_ml.house.frame.pushover import push
from cmw_ml.house.frame.structure import Load, Structure

from support.houses import BOX, FREE_Y, TF, confined, springs_of, wall_on_a_beam
from support.imports import ROOT

SAN_BARTOLOME = ROOT / "data" / "examples" / "san_bartolome"
PAIRS = [(f"X{x}{y}", "X", x, y, 3.0, 0.14) for x in (2.4, 6.6) for y in (0, 7)]


def strong(plan, storeys=2, **settings):
    """Masonry that is strong enough to rock, under 50 kN a storey."""
    house = confined(plan, [300] * storeys, accidental_eccentricity=0, **settings)
    return replace(
        house, walls=house.walls.assign(peak_load=1500.0, axial_load=50.0 * (storeys + 1 - house.walls["storey"]))
    )


def peak(house, sense=1):
    return push(springs_of(house), Load("X", sense=sense)).base_shear.max()


@pytest.mark.parametrize("sense", [1, -1])
def test_coupled_walls_by_hand(sense):
    # V·4.167 m = 2·[2·(As·fy + P/2)·(L − bc) + 2·(2 Mb/l)·(L + l)], with Mb = 14.91 kN·m and l = 1.2 m.
    assert peak(strong([*PAIRS, *FREE_Y]), sense) == pytest.approx(555.2, rel=0.002)


@pytest.mark.parametrize(("coupling", "lever"), [("none", 4.1667), ("full", 1.25)])
def test_walls_that_nothing_joins_have_their_own_flexural_strength(coupling, lever):
    moment = (284 * 0.42 + 50) * 2.8
    assert peak(strong([*PAIRS, *FREE_Y], coupling=coupling)) == pytest.approx(4 * moment / lever, rel=0.002)


def test_a_flange_helps_in_the_sense_that_lifts_it_and_a_shared_column_counts_once():
    """A channel: two webs, and one cross wall that shares a column with each. It lifts whole, with its 50 kN."""
    webs = [(f"X{y}", "X", 1.4, y, 3.0, 0.14) for y in (2, 5)]
    house = strong([*webs, ("Yw", "Y", 0, 3.5, 3.2, 0.14), ("Ye", "Y", 9, 3.5, 3, 0.14)], 1)
    steel = 284 * 0.42
    assert peak(house) == pytest.approx((2 * (steel + 25) + 50) * 2.8 / 2.5, rel=0.002)
    assert peak(house, -1) == pytest.approx(2 * (steel + 25) * 2.8 / 2.5, rel=0.002)
    rows = assess_house(house, variants=False).performance.query("case == 'triangular, e 0'").set_index("direction")
    assert rows.loc[["+X", "-X"], "peak_base_shear_kN"].tolist() == pytest.approx([peak(house), peak(house, -1)])


def test_a_wall_ends_when_its_rocking_and_its_own_deformation_make_its_ultimate_drift():
    result = assess_house(strong([*PAIRS, *FREE_Y], 1, coupling="none"), variants=False)
    assert result.performance["ultimate_displacement_mm"][0] == pytest.approx(0.0075 * 2500, rel=1e-4)
    assert result.verdict.mechanism == "flexure" and set(result.walls["governed_by"]) == {"flexure"}


@pytest.mark.parametrize("storeys", [1, 2, 4])
def test_a_wall_cut_at_a_tie_column_and_joined_again_keeps_its_elastic_results(storeys):
    """The halves are joined only at the floors, so they are softer. The stated tolerance is 15 %."""

    def results(walls):
        house = confined([*walls, ("B", "X", 4.5, 7, 4, 0.14), *FREE_Y], [300] * storeys, longest_beam=0)
        house = replace(house, walls=house.walls.drop(columns="f_c"))
        (shear,), (moment,), *_ = elastic_forces(Structure(house), [Load("X")], junctions=True)
        other, curve = house.walls["specimen"].tolist().index("B"), push(springs_of(house), Load("X"), stop=0.1)
        return 1 - shear[other], moment[other], curve.base_shear[-1]

    halves = [("A1", "X", 3, 0, 3, 0.14), ("A2", "X", 6, 0, 3, 0.14)]
    assert results(halves) == pytest.approx(results([("A", "X", 4.5, 0, 6, 0.14)]), rel=0.15)


@pytest.fixture(scope="module")
def example():
    return assess_house(SAN_BARTOLOME)


def test_san_bartolome_beside_the_published_plane_frames(example):
    first = example.walls.query("storey == 1").set_index("specimen")
    assert first.loc["X1", "moment_demand_kNm"] / TF == pytest.approx(34.22, rel=0.15)
    cracking = example.checks.query("clause == '26.2' and specimen not in ['X2', 'X2_2']")
    sums = cracking.query("storey == 1").groupby("direction")["capacity"].sum() / 0.55 / TF
    assert sums.tolist() == pytest.approx([159.559, 204.134], rel=0.15)
    assert len(cracking) == 96 and set(cracking["verdict"]) == {"pass"}


def test_the_code_checks_alone_are_those_of_the_assessment(example):
    pd.testing.assert_frame_equal(
        *(table.query("unit != '%'") for table in (code_checks(SAN_BARTOLOME).table, example.checks))
    )


def test_the_verdict_rests_on_the_masonry(example):
    house = read_house(SAN_BARTOLOME)
    house.walls["tau_m0"] /= 2
    weak = assess_house(house, variants=False).verdict
    assert weak.mechanism == "shear" and weak.multiples[-1] < 0.9 * example.verdict.multiples[-1]
    assert example.verdict.state != "beyond_ultimate" and min(weak.strengths) < 0.9 * min(example.verdict.strengths)


def test_the_summary_has_the_mechanism_the_strength_and_the_range(example):
    summary, variants = " ".join(example.summary), example.variants.set_index("variant")
    multiples = variants["multiple_beyond_ultimate"]
    assert f"{example.verdict.mechanism.capitalize()} governs" in summary
    least = example.performance["peak_base_shear_kN"].min() / example.house.weights.sum()
    assert variants["strength_over_weight"]["as_given"] == pytest.approx(least)
    assert all(f"{value:.2f}" in summary for value in (least, multiples.min(), multiples.max()))
    assert variants["strength_over_weight"][["weak_beams", "as_given", "strong_beams"]].is_monotonic_increasing


def test_stronger_beams_that_score_lower_say_why(example):
    strong_beams = example.variants.set_index("variant").loc["strong_beams"]
    assert strong_beams["multiple_beyond_ultimate"] < example.verdict.multiples[-1] - 0.02
    assert "scores lower because" in strong_beams["note"] and strong_beams["note"] in " ".join(example.summary)
    assert example.variants.set_index("variant")["note"]["high_drifts"] == ""


def test_a_house_that_is_no_frame_is_told_the_cost():
    house = confined(BOX, [500, 400], coupling="none")
    as_frame = assess_house(confined(BOX, [500, 400]), variants=False).verdict
    summary = " ".join(assess_house(house).summary)
    assert "With coupling = none" in summary and f"comes at {as_frame.multiples[-1]:.2f} times" in summary
    unplaced = replace(house, walls=house.walls.drop(columns=["x", "y"]), settings={})
    assert "no positions, so nothing joins them" in " ".join(assess_house(unplaced, variants=False).summary)


def test_a_wall_on_a_beam_is_named_with_its_force():
    result = assess_house(wall_on_a_beam(), variants=False)
    floors = result.links.query("kind == 'floor'")
    assert floors[["wall", "other_wall"]].to_numpy().tolist() == [["B", "Yi"], ["B", "Ye"]]
    load = result.walls.set_index("specimen")["axial_load_kN"]["B"]
    assert (floors["force_kN"] > load / 2).all()
    assert any(f"B (storey 2), {floors['force_kN'].max():.0f} kN" in caution for caution in result.cautions)
    carried = result.walls.groupby("storey")["axial_load_kN"].sum()
    assert carried.tolist() == pytest.approx([900, 400]) and np.isfinite(result.verdict.multiples).all()
