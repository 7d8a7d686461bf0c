"""The walls and storeys sheets. Expected values are by hand."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cmw_ml import InputError, read_walls
from cmw_ml.house import read_house
from cmw_ml.house.derivation.table import storeys_in
from cmw_ml.tables.reader import ReadOptions
from cmw_ml.walls.options import WallOptions

from support.house_sheets import HEADER, STOREYS, WALLS, assumed, box, problem, problems, unplaced, with_storeys


def test_each_storey_of_a_wall_has_its_own_height_load_and_ratios():
    house = read_house(box())
    wall = house.walls[house.walls["specimen"] == "A"]
    assert wall["storey"].tolist() == [1, 2]
    assert house.bearings.lower[house.bearings.upper == wall.index[1]].tolist() == [wall.index[0]]
    assert wall["h_over_l"].tolist() == pytest.approx([2.5 / 4, 2.4 / 4])
    assert wall["axial_load"].tolist() == pytest.approx([600 * 4 / 12, 240 * 4 / 12])
    assert wall["sigma_0"].tolist() == pytest.approx([200 / 600, 80 / 600])
    assert wall["a_t"].tolist() == pytest.approx([6e5] * 2) and wall["am_over_at"].tolist() == pytest.approx([0.9] * 2)
    assert house.cautions == ()
    assert all(words in assumed(house) for words in ("as high as its storey", "cross-section", "two tie columns"))


@pytest.mark.parametrize("text", ["1-3", "1 a 3", "1 to 3", "1–3", "1,2,3", "1; 2-3", "1, 2 y 3", "1º al 3º", "todos"])
def test_ways_to_write_three_storeys(text):
    assert storeys_in(text, 3) == [1, 2, 3]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        *((date, "is a date") for date in (datetime.date(2026, 1, 2), "2-Jan", "01-feb", "1/2/2026", 46024)),
        *((text, "is not a storey") for text in (0, 1.2, "2-1", "-1", "roof", "1,1")),
        ("1-999999", "limit of 12"),
        ("1-3", "ends at storey 2"),
        ("", "no storey"),
    ],
)
def test_a_bad_storey_is_one_problem(cell, words):
    place, text = problem(box([["A", cell, *WALLS[0][2:]], *WALLS[1:]]))
    assert place == ("walls", 2, "storey") and words in text


def test_too_many_walls_are_refused():
    assert "limit is 3000" in problem(unplaced([[f"w{at}", *WALLS[at % 4][1:]] for at in range(1501)]))[1]
    assert "limit is 3000" in problem(unplaced([WALLS[0]] * 5000))[1]


def test_storeys_may_be_ranges_in_any_order_but_have_no_gap_or_repeat():
    walls = [[row[0], "1-3", *row[2:]] for row in WALLS]
    house = read_house(box(walls, storeys=[STOREYS[0], [3, 2.4, 200], ["1-2", 2.5, 300]]))
    assert house.weights.tolist() == [300, 300, 200] and house.levels.tolist() == [2500, 5000, 7400]
    assert "no storey 2 under" in problem(box(storeys=[*STOREYS[:2], [3, 2.4, 200]]))[1]
    assert problem(box(storeys=[*STOREYS, [2, 2.4, 200]]))[0] == ("storeys", 4, "storey")


def test_loads_are_shared_by_tributary_area_and_count():
    columns = {"count": [2, 1, 1, ""], "tributary_area [m2]": [10, 10, 5, 5]}
    assert read_house(unplaced(columns=columns)).walls["axial_load"][:4].tolist() == pytest.approx([150, 150, 75, 75])
    by_section = read_house(unplaced(columns=columns, load_sharing="section"))
    assert by_section.walls["axial_load"][:4].tolist() == pytest.approx([150, 75, 112.5, 112.5])
    assert "blank count" in assumed(by_section)
    assert problem(box(columns={"tributary_area [m2]": [10, "", 5, 5]}))[0] == ("walls", 3, "tributary_area [m2]")


def test_a_given_load_or_stress_prevails():
    house = read_house(box(columns={"Pg [tf]": [10, "", "", ""], "sigma_0": ["", 0.2, "", ""]}))
    other = (240 - 98.0665 - 60) / 2 + 360 * 3 / 12  # Half of what is left of the roof, and a share of the floor.
    assert house.walls["axial_load"][:4].tolist() == pytest.approx([98.0665, 60, other, other])
    assert sum("serves several storeys" in caution for caution in house.cautions) == 2
    rest = read_house(box(columns={"Pg [kN]": [120, "", "", ""], "tributary_area [m2]": ["", 2, 1, 1]}))
    assert rest.walls["axial_load"][:4].tolist() == pytest.approx([120, 240, 120, 120])


def test_loads_far_above_the_weight_are_doubted():
    cautions = " ".join(read_house(box(columns={"axial_load [kN]": [150] * 4})).cautions)
    assert "storey 2 add up to 600 kN" in cautions and "storey 1 add up" not in cautions


def test_tonnes_with_no_unit_are_not_taken_for_kn():
    assert problem(box(storeys=[["storey", "height [m]", "weight"], [1, 2.5, 24], [2, 2.4, 16]]))[0][2] == "weight"


def test_a_wall_is_no_higher_than_its_storey():
    place, text = problem(box(columns={"H [m]": [2.45, 2.3, "", ""]}))
    assert place == ("walls", 2, "H [m]") and "storey 2 is 2400 mm" in text


@pytest.mark.parametrize(
    ("header", "cell"), [("peak_drift", 0.4), ("peak_drift", 0.004), ("peak_drift", "0,4 %"), ("peak_drift [%]", 0.4)]
)
def test_drifts_end_as_fractions(header, cell):
    house = read_house(box(columns={header: [cell, "", "", ""]}))
    assert house.walls["peak_drift"][0] == pytest.approx(0.004)
    assert ("peak_drift states no unit" in assumed(house)) == ("%" not in f"{header}{cell}")


@pytest.mark.parametrize(
    ("header", "cell"),
    [("peak_drift [%]", 0.004), ("peak_drift", "40 %"), ("peak_drift", 12), ("peak_drift", 1), ("ultimate_drift", 0.3)],
)
def test_doubtful_drifts_are_refused(header, cell):
    assert problem(box(columns={header: [cell, "", "", ""]}))[0] == ("walls", 2, header)


def test_a_wall_with_peak_load_needs_no_input_of_the_predictor():
    lacking = {"tau_m0": None, "column_width": None}
    assert read_house(box(columns={"peak_load [kN]": [200] * 4}, **lacking)).walls["peak_load"].tolist() == [200] * 8
    found = problems(box(columns={"peak_load [kN]": [200, 200, "", 200]}, **lacking))
    assert [each.row for each in found] == [4, 4] and all("peak_load" in each for each in found)
    assert "f_m or elastic_modulus" in problem(box(f_m=None))[1]
    assert read_house(box(f_m=None, Em="2.5 GPa")).walls["elastic_modulus"][0] == 2500


def test_a_trained_predictor_asks_for_its_own_inputs(study):
    predictor, materials = study / "models" / "predictor.pkl", {"f_y": 420, "f_c": 20, "column_steel_area": 300}
    assert [each.column for each in problems(box(), predictor)] == ["r", "f_y", "f_c", "$holes^$"]
    house = read_house(box(columns={"$holes^$": [0.1, "", "", ""]}, **materials, **{"$holes^$": 0.3}), predictor)
    assert house.walls["$holes^$"][:2].tolist() == [0.1, 0.3]


def test_a_demand_is_not_taken_for_a_strength():
    house = read_house(box(columns={"Vu [kN]": [50] * 4, "tau": [0.4] * 4, "Ve [tf]": [1] * 4}))
    assert "peak_load" not in house.walls and house.walls["shear_demand"][0] == pytest.approx(9.80665)
    assert all(f'"{header}"' in " ".join(house.cautions) for header in ("Vu [kN]", "tau"))


def test_the_estimate_of_tau_m0_is_asked_for_and_flagged():
    assert "--estimate-tau-m0" in problem(box(tau_m0=None))[1]
    house = read_house(box(tau_m0=None, f_m=4), options=WallOptions(estimate_tau_m0=True))
    assert house.walls["tau_m0"][0] == 0.5 and "not measured" in house.cautions[0]


def test_the_mapping_reaches_the_sheet_that_has_the_header():
    sheets = box(header=[*HEADER[:5], "Lm", HEADER[6]], storeys=[["storey", "height [m]", "Wi"], *STOREYS[1:]])
    house = read_house(sheets, options=ReadOptions(columns={"Lm": "length [m]", "Wi": "weight [kN]"}))
    assert house.walls["length"][0] == 4000 and house.weights.tolist() == [360, 240]
    assert "no header here" in problem(box(), None, ReadOptions(columns={"Q": "length"}))[1]
    for options in (ReadOptions(sheet="walls"), WallOptions(drop_incomplete=True)):
        with pytest.raises(InputError, match="Leave out"):
            read_house(box(), options=options)


@pytest.mark.parametrize("scale", [1, 1000])
def test_sizes_with_no_unit_are_told_by_their_values(scale):
    walls = [[*row[:3], row[3] * scale, row[4] * scale, *row[5:]] for row in WALLS]
    storeys = [["storey", "height", "weight [kN]", "plan_x", "plan_area", "x_mass"]]
    storeys += [["1-2", 2.5 * scale, 300, 6 * scale, 48 * scale**2, 3.2 * scale]]
    house = read_house(box(walls, [*HEADER[:3], "x", "y", *HEADER[5:]], storeys))
    assert house.walls["y"][1] == 8000 and assumed(house).count("states no unit") == 6
    assert house.storeys.loc[1, ["height", "plan_x", "plan_area", "x_mass"]].tolist() == [2500, 6000, 48e6, 3200]


@pytest.mark.parametrize("scale", [100, 300])
def test_centimetres_with_no_unit_are_refused(scale):
    walls = [[*row[:3], row[3] * 100, row[4] * scale, *row[5:]] for row in WALLS]
    assert [each.column for each in problems(box(walls, [*HEADER[:3], "x", "y", *HEADER[5:]]))] == ["x", "y"]


@pytest.mark.parametrize(
    "column", [{"plan_x": [600] * 2}, {"plan_area": [48e4] * 2}, {"x_mass": [300] * 2}, {"plan_x [m]": [60] * 2}]
)
def test_storey_sizes_in_a_doubtful_unit_are_refused(column):
    assert {each.column for each in problems(with_storeys(column))} == set(column)


@pytest.mark.parametrize("headers", [("x [mm]", "y [mm]"), ("x [m]", "y [mm]"), ("x [cm]", "y [cm]")])
def test_positions_in_a_wrong_unit_are_refused(headers):
    assert all("does not fit" in each for each in problems(box(header=[*HEADER[:3], *headers, *HEADER[5:]])))


def test_the_plan_is_the_extent_of_the_walls_unless_it_is_given():
    house = read_house(box())
    assert house.storeys.loc[0, ["plan_x", "plan_y", "x_mass", "y_mass"]].tolist() == [6150, 8150, 3000, 4000]
    assert np.isnan(house.storeys["plan_area"]).all() and "middle of the extent" in assumed(house)
    assert problem(with_storeys({"x_mass [m]": [3, 9]}))[0] == ("storeys", 3, "x_mass [m]")
    assert "centre of mass is at 0 m" in read_house(with_storeys({"x_mass [m]": [0, 3]})).cautions[0]


def test_positions_are_for_all_walls_or_none():
    assert not read_house(unplaced()).has_positions
    assert problem(box([[*WALLS[0][:3], "", *WALLS[0][4:]], *WALLS[1:]]))[0] == ("walls", 2, "x [m]")


def test_problems_of_all_sheets_come_together_with_their_places():
    sheets = box([WALLS[0], ["B", "1-2", "Z", 3, 8, "two", 0.15], *WALLS[2:]], coupling="half")
    sheets["storeys"][2][2] = -5
    assert {(each.sheet, each.row, each.column) for each in problems(sheets)} == {
        ("walls", 3, "direction"),
        ("walls", 3, "length [m]"),
        ("storeys", 3, "weight [kN]"),
        ("settings", 8, "value"),
    }


def test_any_table_reader_gives_the_places_of_its_problems():
    walls = pd.DataFrame({"L [m]": ["x"] * 12, "thickness [kN]": 1}, index=range(2, 14))
    with pytest.raises(InputError) as raised:
        read_walls(walls, require=())
    first, *_, rest, whole = pickle.loads(pickle.dumps(raised.value)).problems
    assert (first.row, first.column, rest.rows, whole.row, whole.column) == (
        2,
        "L [m]",
        (12, 13),
        None,
        "thickness [kN]",
    )
    assert InputError("Something else").problems == ()


ODD_CELLS = [
    "",
    "x",
    "-",
    0,
    -1,
    1,
    2,
    1e9,
    1e-9,
    "1e30",
    "1,250",
    "5 %",
    "3 kN",
    "1-2",
    True,
    datetime.date(2026, 1, 2),
]


@settings(max_examples=150)
@given(st.lists(st.tuples(*[st.integers(0, 99)] * 3, st.sampled_from(ODD_CELLS)), min_size=1, max_size=3))
def test_odd_cells_give_a_whole_house_or_an_input_error(edits):
    columns = {"count": [1] * 4, "tributary_area": [9] * 4, "Pg [kN]": [""] * 4, "peak_drift": [0.4] * 4}
    sheets = with_storeys({"plan_x": [6, 6], "x_mass": [3, 3]}) | {"walls": box(columns=columns)["walls"]}
    for sheet, row, column, cell in edits:
        rows = list(sheets.values())[sheet % 3]
        rows[row % len(rows)][column % len(rows[0])] = cell
    try:
        house = read_house(sheets)
    except InputError as error:
        assert error.problems
    else:
        assert np.isfinite(house.walls[["height", "length", "thickness", "axial_load", "f_m", "a_t"]]).all(axis=None)
        assert set(house.bearings.upper) == set(house.walls.query("storey > 1").index)
