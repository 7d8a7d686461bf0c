"""Loads down walls that stop, walls with no tie columns, and numbers that could mean something else. All by hand."""

import numpy as np
import pytest

from cmw_ml.house import assess_house, read_house
from cmw_ml.messages.log import collect_cautions

from support.house_sheets import HEADER, STOREYS, WALLS, box, problem, unplaced

TIES = {"column_steel_area": 400, "f_y": 420, "f_c": 20}


def loads(sheets):
    return read_house(sheets).walls.set_index(["specimen", "storey"])["axial_load"].to_dict()


@pytest.mark.parametrize("form", [box, unplaced])
def test_a_wall_that_stops_carries_no_floor_above_it(form):
    """The roof's 240 kN lie on 12 m of wall, and the floor's 360 kN on 18 m: 20 kN a metre each."""
    found = loads(form([*WALLS, ["E", "1", "X", 3, 4, 6, 0.15]]))
    assert [found["A", 2], found["A", 1], found["E", 1]] == pytest.approx([80, 160, 120])


def test_tributary_areas_are_of_one_floor():
    """The roof gives 240/40 = 6 kN/m², and the floor 360/60 = 6 kN/m²."""
    found = loads(box([*WALLS, ["E", "1", "X", 3, 4, 6, 0.15]], columns={"tributary_area [m2]": [10] * 4 + [20]}))
    assert [found["A", 2], found["A", 1], found["E", 1]] == pytest.approx([60, 120, 120])


def test_a_wall_over_two_piers_bears_on_both():
    """A brings 80 kN onto 1 m and 2 m of pier, and the floor's 360 kN lie on 11 m."""
    piers = [["P", "1", "X", 1.5, 0, 1, 0.15], ["Q", "1", "X", 4, 0, 2, 0.15], ["A", "2", *WALLS[0][2:]]]
    found = loads(box([*piers, *WALLS[1:]]))
    assert [found["P", 1], found["Q", 1]] == pytest.approx([80 / 3 + 360 / 11, 160 / 3 + 720 / 11])


def by_storey(**given):
    """The box with a row for each storey of wall A, and these loads on it."""
    rows = [["A", "1", *WALLS[0][2:]], ["A", "2", *WALLS[0][2:]], *WALLS[1:]]
    return box(rows, columns={"axial_load [kN]": [given.get("first", ""), given.get("second", ""), "", "", ""]})


def test_a_large_given_load_is_taken_from_the_others_and_handed_down():
    """A takes 160 of the roof's 240 kN, which leaves 10 kN a metre. The floor's 360 kN add 30 kN a metre."""
    found = loads(by_storey(second=160))
    assert [found["B", 2], found["A", 1], found["B", 1]] == pytest.approx([20, 280, 80])


def test_a_small_given_load_adds_nothing_to_its_storey():
    assert loads(by_storey(second=10))["B", 2] == pytest.approx(40)


def test_given_loads_that_leave_no_weight_are_doubted():
    assert loads(by_storey(first=600))["B", 1] == pytest.approx(40)
    assert "leave none of the weight" in read_house(by_storey(first=600)).cautions[0]


def test_an_unreinforced_wall_has_no_tie_columns():
    """Em is 2500 MPa, and P 200 kN, which needs 200/(0.85 × 5 × 150) = 0.314 m of the 4 m."""
    columns = {"system": ["unreinforced", *["confined"] * 3], "peak_load [kN]": [80, "", "", ""]}
    with collect_cautions():
        wall = assess_house(box(columns=columns, **TIES), variants=False).backbones.query("specimen == 'A'").iloc[0]
    flexibility = 2500**3 / (3 * 2500 * 150 * 4000**3 / 12) + 1.2 * 2500 / (1000 * 150 * 4000)
    assert wall["stiffness_kN_per_mm"] == pytest.approx(0.001 / flexibility)
    assert wall["flexural_strength_kNm"] == pytest.approx(200 * (4 - 0.31373) / 2, rel=1e-5)


def test_a_moment_needs_its_shear():
    assert problem(box(columns={"Me [kN·m]": [90, "", "", ""]}))[0] == ("walls", 2, "Me [kN·m]")


def test_levels_are_no_storey_heights():
    levels = [STOREYS[0], [1, 2.6, 300], [2, 5.2, 300], [3, 7.8, 200]]
    assert any("levels" in text for text in read_house(box(storeys=levels[:3])).cautions)
    with pytest.raises(ValueError, match=r"row 3.*levels"):
        read_house(box([[wall[0], "1-3", *wall[2:]] for wall in WALLS], storeys=levels))


def test_a_bare_strength_beside_one_in_other_units_is_refused():
    other = {"f'c [kgf/cm2]": 175}
    assert problem(box(f_m=15, **other))[0] == ("settings", 6, "value")
    assert problem(box(columns={"v'm": [2] * 4}, **other))[0] == ("walls", None, "v'm")
    assert "no unit" in problem(box(elastic_modulus=12_000, **other))[1]
    assert "no unit" in problem(box(columns={"Em": [12_000] * 4}, **other))[1]
    assert np.allclose(read_house(box(**other)).walls["f_m"], 5)  # 5 kgf/cm² is no masonry's.


@pytest.mark.parametrize(
    ("sheets", "doubted"),
    [
        (box(f_m=None, **{"f'm": 15}), True),
        (box(f_m=15, storeys=[["storey", "height [m]", "weight [tf]"], [1, 2.5, 36], [2, 2.4, 24]]), True),
        (box(header=HEADER, columns={"f'm": [15] * 4}), True),
        (box(columns={"Em": [12_000] * 4}), True),
        (box(columns={"Em": [2500] * 4}), False),
        (box(f_m=15), False),
        (box(f_m=None, **{"f'm": 5}), False),
    ],
)
def test_a_bare_strength_that_fits_both_units_is_doubted(sheets, doubted):
    assert sum("is taken as MPa" in text for text in read_house(sheets).cautions) == doubted
