"""Houses as they are really built: a small made-up house for each trait. Expected values are by hand."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cmw_ml import InputError, assess_house
from cmw_ml.house import code_checks, read_house
from cmw_ml.house.inputs.sheets import read_sheets
from cmw_ml.reporting.house import render_house_part

CASES = Path(__file__).parents[1] / "cases" / "houses"


def tables(name="three_storeys", **settings):
    found = {sheet: pd.read_csv(CASES / name / f"{sheet}.csv") for sheet in ("walls", "storeys")}
    return found | {"settings": dict(pd.read_csv(CASES / name / "settings.csv").to_numpy()) | settings}


def with_wall(house, **cells):
    wall = {"wall": "N", "storey": "all", "direction": "X", "x [m]": 5.5, "y [m]": 4.5, "thickness [m]": 0.13} | cells
    walls = pd.concat([house["walls"], pd.DataFrame([wall])], ignore_index=True)
    return house | {"walls": walls.fillna({"system": "confined"}) if "system" in walls else walls}


def assess(house):
    return assess_house(CASES / house if isinstance(house, str) else house, variants=False)


def check(result, clause, direction="X"):
    return result.checks.query("clause == @clause and storey == 1 and direction == @direction").iloc[0]


def cautioned(result, *words):
    return any(all(word in caution for word in words) for caution in result.cautions)


@pytest.mark.parametrize("header", ["weight [kN]", "weight"])
def test_tonnes_under_any_header_are_refused(header):
    house = tables("tonnes_as_kn")
    with pytest.raises(InputError, match=r"weighs 155 kN.*at least 361 kN"):  # 14.44 m³ a storey × 2.5 × 10 kN/m³
        read_house(house | {"storeys": house["storeys"].rename(columns={"weight [kN]": header})})


def test_one_storey_in_tonnes_is_refused():
    house = tables()
    house["storeys"].loc[2, "weight [kN]"] = 41
    with pytest.raises(InputError, match=r"row 4.*41 kN is less"):
        read_house(house | {"storeys": [list(house["storeys"]), *house["storeys"].to_numpy().tolist()]})


def test_a_light_roof_gives_no_reassuring_verdict():
    result = assess_house(CASES / "light_roof")
    assert "no rigid floor" in result.summary[0] and "Out-of-plane failure may govern" in result.summary[0]
    for text in (" ".join(result.summary), render_house_part("verdict", result)):
        assert "no verdict" in text and "times the spectrum" not in text and "wall cracks" not in text
    house = tables("light_roof")
    assert "no wall cracks" in assess(house | {"storeys": house["storeys"].assign(floor="rigid")}).summary[0]


def test_walls_under_a_light_roof_take_their_shear_by_area():
    house = tables()
    result = assess(house | {"storeys": house["storeys"].assign(floor=["losa", "rigid", "calamina"])})
    assert "light floor or roof: 3." in result.summary[0] and "Under the site's spectrum" in result.summary[1]
    shears = result.walls.query("storey == 3 and direction == 'X'")["shear_demand_kN"]
    assert (shears / result.storeys["storey_shear_kN"][2]).tolist() == pytest.approx([0.125, 0.125, 0.5, 0.125, 0.125])
    drifts = result.checks.query("unit == '%'").groupby("storey")["verdict"].agg(set)
    assert drifts.tolist() == [{"pass"}, {"pass"}, {"not checked"}]


def test_the_header_floor_may_still_name_the_storey():
    house = tables()
    read = read_house(house | {"storeys": house["storeys"].rename(columns={"storey": "Floor"})})
    assert read.storeys["storey"].tolist() == [1, 2, 3] and not read.light_floors.any()


def test_a_wall_with_one_tie_column_is_not_confined():
    result = assess("one_tie_column")
    assert (check(result, "19.2b")["capacity"], check(result, "19.2b")["verdict"]) == (pytest.approx(0.78 / 63), "fail")
    assert "pass" not in set(result.checks.query("specimen == 'U' and clause == '26.2'")["verdict"])
    assert cautioned(result, "fewer than two tie columns") and "U" not in set(result.columns["specimen"])
    strengths = result.walls.query("storey == 1").set_index("specimen")["peak_force_kN"]
    assert strengths["U"] < strengths["X1"]


@pytest.mark.parametrize(
    "cells",
    [
        {"x_mass [m]": 5.2, "y_mass [m]": 4.5},
        {"plan_x [m]": 9, "plan_y [m]": 7},
        {"plan_y [m]": 12},
        {"plan_area [m2]": 33},
    ],
)
def test_a_plan_that_does_not_fit_the_walls_is_doubted(cells):
    house = tables()
    assert not read_house(house).cautions
    assert next(iter(cells)) in " ".join(read_house(house | {"storeys": house["storeys"].assign(**cells)}).cautions)


@pytest.mark.parametrize("peak_load", [60.0, np.nan])
def test_an_unconfined_wall_leaves_the_others_checked(peak_load):
    house = tables("unconfined_extra")
    house["walls"].loc[9, "peak_load [kN]"] = peak_load
    result = assess(house)
    confined = result.checks.query("clause == '26.2' and storey == 1 and direction == 'X' and specimen != 'U'")
    assert check(result, "26.4")["capacity"] == pytest.approx(confined["capacity"].sum() / 0.55)
    assert check(result, "26.4")["verdict"] == "pass" and cautioned(result, "drifts of confined walls")
    assert cautioned(result, "lowest of the published formulas") == np.isnan(peak_load)


def test_a_concrete_wall():
    with pytest.raises(InputError, match="give its true thickness and the system concrete"):
        read_house(CASES / "concrete_wall")
    result = assess(with_wall(tables(), **{"length [m]": 2.0, "thickness [m]": 0.15, "system": "concrete"}))
    ratio = 4700 * 17.5**0.5 / 3200
    assert check(result, "19.2b")["capacity"] == pytest.approx((4 * 3 * 0.23 + 3.5 * 0.13 + 2 * 0.15 * ratio) / 63)
    assert set(result.checks.query("specimen == 'N'")["verdict"]) == {"not checked"}
    wall = result.walls.query("specimen == 'N'").iloc[0]
    flexibility = 2600**3 / (3 * 150 * 2000**3 / 12) + 1.2 * 2600 / (0.4 * 150 * 2000)
    assert wall["stiffness_kN_per_mm"] == pytest.approx(3.2 * ratio / flexibility)
    # By hand: 17.5 MPa is 178.45 kgf/cm², and 0.53 × √178.45 × 15 × 0.8 × 200 = 16,992 kgf.
    assert wall["peak_force_kN"] == pytest.approx(16.992 * 9.80665, rel=1e-4)
    assert wall["pushover_moment_kNm"] > 0 and cautioned(result, "shear strength of its concrete alone")


def test_a_wall_on_a_beam():
    result = assess("wall_on_beam")
    assert result.verdict and cautioned(result, "T (storey 2), ", " kN") and "T" in set(result.checks["specimen"])


@pytest.mark.parametrize("length", [0.25, 0.5, 0.55])
def test_a_pier_that_is_all_column_is_left_out(length):
    result, plain = assess(with_wall(tables(), **{"length [m]": length})), assess(tables())
    assert cautioned(result, "all column", "left out") and result.verdict.multiples == pytest.approx(
        plain.verdict.multiples
    )
    edited = replace(result.house, walls=result.house.walls.assign(f_c=21.0))
    assert "all column" in " ".join(edited.cautions)


def test_lengths_in_a_wrong_unit_are_not_left_out_as_piers():
    house = tables()
    walls = house["walls"].assign(length=100 * house["walls"]["length [m]"]).drop(columns="length [m]")
    with pytest.raises(InputError, match="impossible"):
        read_house(house | {"walls": walls})


def test_short_piers_and_long_party_walls_are_flagged():
    piers, party = assess("window_piers"), assess("party_wall_27m")
    assert cautioned(piers, "short piers: F1") and cautioned(piers, "captive pier")
    assert piers.walls.query("outside_range != ''")["specimen"].unique().tolist() == ["F1", "F2", "F3"]
    assert party.walls.query("outside_range == 'h_over_l'")["specimen"].unique().tolist() == ["Y1", "Y3"]
    assert cautioned(party, "usual range", "Y1")


def test_slight_tension_is_taken_and_a_reversed_sign_is_not():
    result = assess("tension")
    assert (check(result, "6.5.2")["capacity"], check(result, "6.5.2")["verdict"]) == (0, "fail")
    assert cautioned(result, "in tension") and result.verdict
    house = tables("tension")
    house["walls"]["axial_load [kN]"] *= -1
    with pytest.raises(InputError, match="Write compression as positive"):
        read_house(house)


def test_storeys_by_their_levels_in_any_order():
    sheets = read_sheets(CASES / "level_names")
    header, *rows = sheets["storeys"]
    for house in (sheets, sheets | {"storeys": [header, *rows[::-1]]}):
        read = read_house(house)
        assert read.weights.tolist() == [560, 400] and read.walls["storey"].tolist() == [1] * 9 + [2] * 9


@pytest.mark.parametrize(
    ("names", "cell"),
    [
        (["NPT +2.60", "NPT +5.20", "NPT +10.40"], "NPT+2.60 a NPT +10.40"),
        (["PB", "1", "2"], "PB; 1; 2"),
        (["Piso 1", "Piso 2", "Azotea"], "Piso 1 - Azotea"),
    ],
)
def test_storeys_by_other_names(names, cell):
    house = tables()
    read = read_house(
        house | {"storeys": house["storeys"].assign(storey=names), "walls": house["walls"].assign(storey=cell)}
    )
    assert read.weights.tolist() == [560, 560, 400] and len(read.walls) == 27


def test_names_in_no_known_order_are_refused():
    house = tables()
    with pytest.raises(InputError, match="which storey is lowest"):
        read_house(house | {"storeys": house["storeys"].assign(storey=["Shop", "Flat", "Office"])})


def test_a_spectrum_with_no_header():
    assert read_house(CASES / "spectrum_no_header").spectrum.elastic(0.8) == pytest.approx(0.225)


def test_blank_weights_and_the_loads_that_follow():
    house = tables(**{"floor_load [kgf/m2]": 400, "live_load": "2 kN/m2", "masonry_weight [tf/m3]": 1.8})
    read = read_house(house | {"storeys": house["storeys"].drop(columns="weight [kN]")})
    walls, floor = 5.555 * 2.6 * 1.8 * 9.80665, 63 * (4 * 0.980665 + 0.25 * 2)
    assert read.weights == pytest.approx([walls + floor, walls + floor, walls / 2 + floor])
    first = read.walls.query("storey == 1")[["axial_load", "axial_load_service"]].sum()
    assert first.tolist() == pytest.approx([read.weights.sum(), read.weights.sum() + 3 * 63 * 0.75 * 2])
    assert any(f"Storey 3 weighs {walls / 2 + floor:.1f} kN" in each.text for each in read.assumptions)
    assert set(code_checks(read).table.query("clause == '19.1b'")["verdict"]) == {"pass"}
    read.walls["thickness"] *= 1.5
    assert read.derived().weights[0] == pytest.approx(1.5 * walls + floor)


def test_a_brick_gives_the_strengths_that_are_blank():
    house = tables(brick="King Kong artesanal")
    del house["settings"]["tau_m0 [MPa]"]
    read = read_house(house)
    assert read.walls[["f_m", "tau_m0"]].iloc[0].tolist() == pytest.approx([6.4, 5.1 * 0.0980665])
    other = replace(read, settings=replace(read.settings, brick="rejilla_industrial"))
    assert other.walls["tau_m0"][0] == pytest.approx(9.2 * 0.0980665)


@pytest.mark.parametrize(("material", "ratio"), [("clay", 600 / 500), ("concrete", 800 / 700)])
def test_mexico_has_its_own_modulus(material, ratio):
    house = tables("tension", unit_material=material)
    del house["settings"]["f_c [MPa]"]
    mexico, peru = (
        assess(house | {"settings": house["settings"] | {"code": code}}) for code in ("mexico_2023", "peru_e070")
    )
    assert (mexico.walls["stiffness_kN_per_mm"] / peru.walls["stiffness_kN_per_mm"]).tolist() == pytest.approx(
        [ratio] * 9
    )


def test_with_no_steel_the_pushover_takes_what_is_required():
    house = tables()
    del house["settings"]["column_steel_area [cm2]"]
    result = assess(house)
    wall, needed = result.walls.iloc[0], result.columns["steel_required_mm2"][0]
    assert wall["flexural_strength_kNm"] == pytest.approx((needed * 0.42 + wall["axial_load_kN"] / 2) * 2.75)
    assert cautioned(result, "takes the steel that art. 27") and result.walls["flexural_strength_kNm"].notna().all()
    assert result.columns["steel_given_mm2"].isna().all() and not cautioned(result, "Flexure is not checked")
