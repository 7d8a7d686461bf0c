"""The advice agrees with the checks."""

import re

import pytest

from cmw_ml.house import advise_house, code_checks, read_house
from cmw_ml.house.advice.options import title_of
from cmw_ml.house.performance.verdict import STATE_WORDS
from cmw_ml.messages.language import language, tr


def tables(thickness=0.13, columns=2, weight=500, **settings):
    walls = [
        {"wall": name, "storey": "1-3", "direction": name[0], "x [m]": x, "y [m]": y, "length [m]": 4}
        | {"thickness [m]": thickness, "column_count": columns if name == "X1" else 2}
        for name, x, y in (("X1", 4, 0), ("X2", 4, 8), ("Y1", 0, 4), ("Y2", 8, 4))
    ]
    storeys = [{"storey": "1-3", "height [m]": 3, "weight [kN]": weight, "plan_area [m2]": 64}]
    given = {"spectrum": "peru_e030_2018", "zone": 4, "soil": "S1", "brick": "king_kong_artisanal"}
    given |= {"f_c [MPa]": 17.5, "f_y [MPa]": 420, "column_width [mm]": 250, "column_steel_area [mm2]": 500}
    return {"walls": walls, "storeys": storeys, "settings": given | settings}


def option(kind, sheets):
    advice = advise_house(sheets, kinds=[kind])
    return advice, read_house(advice.options[0].sheets)


def test_no_wall_is_prescribed_that_is_too_thin():
    advice, house = option("thicker_storeys", tables(thickness=0.045))
    assert set(advice.shortfall["thickness_mm"]) == {150}  # 3 m / 20
    assert set(code_checks(house).table.query("clause == '19.1a'")["verdict"]) == {"pass"}
    assert any(sentence.startswith("No option is enough") for sentence in advice.summary)


@pytest.mark.parametrize("code", ["peru_e070", "mexico_2023", "none"])
def test_a_second_tie_column_is_offered(code):
    advice, house = option("tie_columns", tables(columns=1, code=code))
    assert "Number of tie columns in X1 (storeys 1-3): 2." in advice.options[0].needs
    assert house.walls["column_count"].min() == 2


def test_better_units_change_the_brick_and_leave_a_wall_with_a_peak_load_as_it_is():
    sheets = tables()
    sheets["walls"][0]["peak_load [kN]"] = 200
    _, house = option("better_units", sheets)
    assert house.settings.brick == "king_kong_industrial"
    assert (house.walls["tau_m0"][:2] / 0.0980665).tolist() == pytest.approx([5.1, 8.1])


def stated_steel(needs):
    """Return every statement of a tie column's steel, as the wall, the storey and the area in mm²."""
    stated = []
    for walls, area in re.findall(r"Steel of each tie column in (.+?): ([\d.]+) cm²", needs):
        for names, first, last in re.findall(r"(.+?) \(storeys? (\d)(?:-(\d))?\)", walls):
            for name in re.findall(r"[XY]\d", names) or ["X1", "X2", "Y1", "Y2"]:
                stated += [(name, at, round(100 * float(area))) for at in range(int(first), int(last or first) + 1)]
    return sorted(stated)


def test_each_wall_has_one_amount_of_steel_and_it_is_the_final_one():
    advice, house = option("more_steel", tables(**{"column_steel_area [mm2]": 200}))
    walls = house.walls
    assert walls["column_steel_area"].min() == 300 < walls["column_steel_area"].max()
    built = zip(walls["specimen"], walls["storey"], walls["column_steel_area"], strict=True)
    assert stated_steel(advice.options[0].needs) == sorted(built)
    assert not re.search(r"\d to \d", advice.options[0].needs)


def test_each_wall_has_one_added_thickness():
    sheets = tables(thickness=0.045)
    sheets["walls"][0]["thickness [m]"] = 0.13
    needs = advise_house(sheets, kinds=["thicker_storeys"]).options[0].needs
    assert "Add 100 mm to the thickness of X1 (" in needs
    assert "Add 105 mm to the thickness of X2, Y1 and Y2 (" in needs


def test_a_title_names_all_that_the_option_includes():
    advice, _ = option("better_units", tables(columns=1, **{"column_steel_area [mm2]": 200}))
    best = advice.options[0]
    assert best.title.startswith("Better masonry units, with new tie columns")
    assert best.title.endswith("more steel in the tie columns")
    assert best.title == advice.table.loc[0, "option"] == title_of(best.kind, best.extras)
    assert title_of("more_steel", ["column_steel_area"]) == "More steel in the tie columns"


@pytest.mark.parametrize("code", ["peru_e070", "none"])
def test_a_house_with_no_tie_columns_is_offered_them_as_assumptions(code):
    sheets = tables(code=code)
    for name in ("f_c [MPa]", "f_y [MPa]", "column_width [mm]", "column_steel_area [mm2]"):
        del sheets["settings"][name]
    for wall in sheets["walls"]:
        del wall["column_count"]
        wall["system"] = "unreinforced"
    advice, house = option("tie_columns", sheets)
    best = advice.options[0]
    assert set(house.walls["system"]) == {"confined"}
    assert not advice.now.state and best.outcome.state
    assert "new tie columns and new bond beams" in best.title
    assert "are our assumptions" in best.needs and "We assume fy = 420 MPa" in best.needs
    assert len(stated_steel(best.needs)) == len(house.walls)


def test_an_unreinforced_wall_takes_the_columns_of_the_settings_unless_it_is_too_short():
    sheets = tables(code="none")
    sheets["walls"][0] |= {"system": "unreinforced", "column_count": 0}
    sheets["walls"].append(sheets["walls"][0] | {"wall": "X3", "y [m]": 4, "length [m]": 0.7})
    advice, house = option("tie_columns", sheets)
    needs = advice.options[0].needs
    assert stated_steel(needs) == [("X1", storey, 500) for storey in (1, 2, 3)]
    assert "assum" not in needs and "left unconfined: X3" in needs
    assert set(house.walls.query("specimen == 'X3'")["system"]) == {"unreinforced"}


@pytest.mark.parametrize(("name", "value"), [("axial_load [kN]", 100), ("sigma_0 [MPa]", 0.2)])
def test_a_new_wall_loads_the_walls_under_it(name, value):
    sheets = tables(weight=250)
    sheets["walls"].append(sheets["walls"][0] | {"storey": "2-3", "wall": "X3", "y [m]": 5})
    sheets["walls"][0]["storey"] = "1"
    for wall in sheets["walls"]:
        wall[name] = value
        if wall["direction"] == "Y":
            wall["length [m]"] = 8
    _, house = option("new_wall", sheets)
    loads = [
        each.walls.query("storey == 1").set_index("specimen")["axial_load"] for each in (read_house(sheets), house)
    ]
    # By hand: two new walls of 4 m × 3 m × 0.15 m × 18 kN/m³ stand on X1.
    assert (loads[1] - loads[0])["X1"] == pytest.approx(64.8, abs=0.1)


@pytest.mark.parametrize("locale", ["es", "es-MX", "es-PE"])
def test_a_cracked_house_has_one_word_in_spanish(locale):
    with language(locale):
        assert tr("cracked, and tie columns yield").startswith(tr(STATE_WORDS["cracked"]))
        assert tr("Cracked, and tie columns yield").split(",")[0] == tr("Cracked, short of the peak").split(",")[0]


def test_storeys_that_share_a_row_each_get_their_own_weight():
    _, house = option("thicker_storeys", tables())
    # By hand: 4 × 4 m × 3 m × 0.1 m × 18 kN/m³ = 86.4 kN in each storey. The roof takes half of one storey's.
    assert house.weights.tolist() == pytest.approx([586.4, 586.4, 543.2])


def test_a_shortfall_that_cannot_be_worked_out_is_not_nothing():
    advice = advise_house(tables(weight=250, code="mexico_2023", zone=1), kinds=[])
    assert advice.shortfall["shortfall_m"].isna().all() and advice.summary[0].startswith("We cannot work out")
