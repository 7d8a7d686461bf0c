"""Stacks that branch or end early, against a frame of Timoshenko beams that is assembled here."""

from dataclasses import replace

import numpy as np
import pytest

from cmw_ml import assess_house
from cmw_ml.house import read_house
from cmw_ml.house.frame.elastic import elastic_forces
from cmw_ml.house.frame.pushover import push
from cmw_ml.house.frame.structure import Load, cantilever_spans
from cmw_ml.spectra import make_spectrum

from support.houses import springs_of, structure_of

HEIGHT, THICKNESS, MODULUS = 2500, 150, 3  # mm and kN/mm²
HEADER = ["wall", "storey", "direction", "x [m]", "y [m]", "length [m]", "peak_load [kN]"]
# Name, storey, centre, length, peak load, and the wall under it.
# All lie on the line of the mass, so nothing twists.
DOOR = [
    ("A", 1, 3, 6, 500, None),
    ("P", 2, 1.5, 3, 250, "A"),
    ("Q", 2, 5, 2, 150, "A"),
    ("R", 3, 1.5, 3, 250, "P"),
    ("B", 1, 8, 2, 150, None),
    ("C", 2, 8, 2, 150, "B"),
    ("D", 3, 8, 2, 150, "C"),
]
SETBACK = [("A", 1, 3, 1.5, 100, None), *DOOR[4:]]
SHOP = [
    ("P", 1, 0.5, 1, 80, None),
    ("Q", 1, 5, 2, 150, None),
    ("A", 2, 3, 6, 500, None),
    ("R", 3, 3, 6, 500, "A"),
    *DOOR[4:],
]


def house_of(walls, coupling="none"):
    rows = [[name, storey, "X", x, 4, length, peak] for name, storey, x, length, peak, _ in walls]
    across = [[f"Y{x}", "1-3", "Y", x, 4, 6, 500] for x in (0, 9)]
    storeys = {"storey": [1, 2, 3], "height [mm]": HEIGHT, "weight [kN]": 300, "x_mass [m]": 4.5, "y_mass [m]": 4}
    settings = {"spectrum": "ec8", "ag": 0.2, "ground": "B", "coupling": coupling, "accidental_eccentricity": 0}
    settings |= {"thickness [mm]": THICKNESS, "elastic_modulus [MPa]": 1000 * MODULUS, "cracking_stiffness_ratio": 1}
    return read_house({"walls": [HEADER, *rows, *across], "storeys": storeys, "settings": settings})


def frame(walls):
    """Each wall's shear and foot moment under triangular forces that add up to 1."""
    turn = {wall[0]: 4 + at for at, wall in enumerate(walls)} | {None: 0}
    stiffness, members, h = np.zeros((4 + len(walls),) * 2), {}, HEIGHT
    for name, storey, _, length, _, below in walls:
        rigidity = MODULUS * THICKNESS * (1000 * length) ** 3 / 12
        phi = 12 * rigidity / (0.4 * MODULUS * THICKNESS * 1000 * length / 1.2 * h**2)
        near, far = (4 + phi) * h**2, (2 - phi) * h**2
        beam = [
            [12, 6 * h, -12, 6 * h],
            [6 * h, near, -6 * h, far],
            [-12, -6 * h, 12, -6 * h],
            [6 * h, far, -6 * h, near],
        ]
        ends = np.zeros((4, len(stiffness)))  # The member's four freedoms, from the frame's.
        ends[[0, 2, 3], [storey - 1, storey, turn[name]]] = 1
        ends[1, turn[below]] = 1
        members[name] = np.array(beam) * rigidity / (h**3 * (1 + phi)) @ ends
        stiffness += ends.T @ members[name]
    motion = np.r_[0, np.linalg.solve(stiffness[1:, 1:], np.r_[1, 2, 3, np.zeros(len(walls))] / 6)]
    return np.array([-(forces @ motion)[:2] for forces in members.values()]).T


@pytest.mark.parametrize("walls", [DOOR, SETBACK])
def test_the_elastic_analysis_and_the_start_of_the_pushover_are_the_frame_s(walls):
    house = house_of(walls)
    structure, own = structure_of(house), [house.walls["specimen"].tolist().index(wall[0]) for wall in walls]
    shears, moments = frame(walls)
    (found,), (foot,), *_ = elastic_forces(structure, [Load("X")])
    curve = push(springs_of(house), Load("X"), stop=0.1)
    assert found[own] == pytest.approx(shears, rel=1e-8)
    assert 1000 * foot[own] == pytest.approx(moments, rel=1e-8)
    assert curve.gauges["shear"].last[own] / curve.base_shear[-1] == pytest.approx(shears, rel=1e-8)


def test_a_shear_span_reaches_the_top_of_the_walls_that_stand_on_it():
    house = house_of(DOOR)
    spans = dict(zip(house.walls["specimen"], cantilever_spans(house) / HEIGHT, strict=True))
    assert [spans[name] for name in "APQR"] == pytest.approx([(1 + 4 + 9) / 6, (2 + 6) / 5, 1, 1])


@pytest.mark.parametrize("coupling", ["none", "full"])
def test_equal_piers_under_one_wall_fare_alike(coupling):
    piers = [(name, 1, x, 1.5, 100, None) for name, x in zip("PS", (0.75, 5.25), strict=True)]
    house = house_of([*piers, *SHOP[2:]], coupling)
    own = house.walls["specimen"].isin(list("PS"))
    assert cantilever_spans(house)[own] / HEIGHT == pytest.approx([(1 + 4 + 9) / 6] * 2)
    walls = assess_house(house, variants=False).walls.query("specimen in ['P', 'S']")
    for name in ("shear_demand_kN", "moment_demand_kNm", "pushover_shear_kN", "pushover_moment_kNm"):
        assert walls[name].tolist() == pytest.approx([walls[name].iloc[0]] * 2)


@pytest.mark.parametrize("coupling", ["none", "full"])
def test_the_order_of_the_piers_changes_no_verdict(coupling):
    first, second = (assess_house(house_of(walls, coupling)) for walls in (DOOR, DOOR[::-1]))
    assert first.variants["state"].notna().all()
    assert second.verdict.multiples == pytest.approx(first.verdict.multiples, rel=1e-6)


def test_a_stronger_earthquake_takes_no_flag_or_demand_away():
    """Past the peak the walls unload, but they have been through it."""
    house = house_of(DOOR)
    steel = {"column_width": 200.0, "column_depth": 150.0, "column_steel_area": 150.0, "f_y": 420.0, "f_c": 20.0}
    house = replace(house, walls=house.walls.assign(**steel, f_m=6.0))
    sites = [make_spectrum("ec8", {"ag": ag, "ground": "B"}) for ag in (0.1, 0.3, 0.45, 0.6, 1.0)]
    results = [assess_house(replace(house, spectrum=site), variants=False) for site in sites]
    assert results[0].verdict.state in ("uncracked", "cracked") and results[-1].verdict.state == "beyond_ultimate"
    for name in ("pushover_shear_kN", "pushover_moment_kNm", "flexure_exceeded"):
        assert (np.diff([result.walls[name].to_numpy(dtype=float) for result in results], axis=0) >= -1e-9).all()
    spent = results[-1].walls.query("state == 'beyond_ultimate'")
    assert len(spent) and spent["flexure_exceeded"].all()
    assert spent["pushover_moment_kNm"].tolist() == pytest.approx(spent["flexural_strength_kNm"].tolist(), rel=1e-3)
