"""The advice agrees with the checks."""

import pytest

from cmw_ml.house import advise_house, code_checks, read_house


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


def test_better_units_change_the_brick_and_leave_an_unconfined_wall_as_it_is():
    sheets = tables()
    sheets["walls"][0]["system"] = "unreinforced"
    _, house = option("better_units", sheets)
    assert house.settings.brick == "king_kong_industrial"
    assert (house.walls["tau_m0"][:2] / 0.0980665).tolist() == pytest.approx([5.1, 8.1])


def test_storeys_that_share_a_row_each_get_their_own_weight():
    _, house = option("thicker_storeys", tables())
    # By hand: 4 × 4 m × 3 m × 0.1 m × 18 kN/m³ = 86.4 kN in each storey. The roof takes half of one storey's.
    assert house.weights.tolist() == pytest.approx([586.4, 586.4, 543.2])


def test_a_shortfall_that_cannot_be_worked_out_is_not_nothing():
    advice = advise_house(tables(weight=250, code="mexico_2023", zone=1), kinds=[])
    assert advice.shortfall["shortfall_m"].isna().all() and advice.summary[0].startswith("We cannot work out")
