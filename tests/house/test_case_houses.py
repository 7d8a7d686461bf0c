"""The made-up houses that once looked safer than they are. The expected values are from an independent trial."""

from functools import cache

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from cmw_ml import InputError
from cmw_ml.house import HouseSettings, advise_house, assess_house, code_checks, read_house
from cmw_ml.house.advice.shortfall import shortfall
from cmw_ml.house.inputs.example import example_house
from cmw_ml.house.inputs.sheets import read_sheets, with_settings
from cmw_ml.reporting.house import plot_capacity, plot_storey, render_house_report
from cmw_ml.reporting.house.plan_plots import BANDS
from cmw_ml.spectra import make_spectrum

from support.houses import BOX, TF, confined, make_house, plan_of, san_bartolome, stacked
from support.imports import ROOT

CASES = ROOT / "tests" / "cases"
PERU = {"spectrum": make_spectrum("peru_e030_2018", {"zone": 4, "soil": "S1"}), "code": "peru_e070"}


@cache
def assessed(name):
    return assess_house(CASES / "houses" / name, variants=False)


def failing(result):
    return result.checks[result.checks["verdict"] == "fail"]


@pytest.mark.parametrize(
    ("name", "multiple", "limit"),
    [
        ("upper_columns", 1.23, "strength_ratio"),
        ("upper_columns_almost_no_steel", 0.91, "strength_ratio"),
        ("upper_columns_strong", 1.69, "wall_drift"),
        ("rocking_4_storeys", 0.84, "strength_ratio"),
    ],
)
def test_the_ultimate_state(name, multiple, limit):
    verdict = assessed(name).verdict
    assert (verdict.multiples[-1], verdict.limited_by, verdict.direction) == (
        pytest.approx(multiple, abs=0.01),
        limit,
        "X",
    )
    assert (verdict.state == "beyond_ultimate") == (multiple < 1)


def test_the_tie_columns_of_walls_that_do_not_crack():
    result = assessed("upper_columns")
    row = failing(result).query("clause == '27.4' and specimen == 'X0a' and storey == 2").iloc[0]
    assert (row["demand"], row["capacity"]) == pytest.approx((620, 201), rel=0.005)
    assert "tie columns yield" in result.summary[0]
    assert "Least steel of a tie column" in set(failing(assessed("upper_columns_almost_no_steel"))["check"])
    listed = next(sentence for sentence in result.not_checked if "asks for horizontal steel" in sentence)
    assert all(name in listed for name in result.columns.query("storey == 1")["specimen"]) and "more" not in listed


def test_a_shop_front_is_irregular_and_needs_a_wall():
    result = assessed("shop_front")
    # By hand: Z·U·C·S = 1.125, and the walls that stop at storey 2 make Ia 0.6.
    assert 2 * result.storeys["storey_shear_kN"][0] == pytest.approx(1.125 * 2820 / 1.8)
    assert {"26.2", "E.030"} <= set(failing(result)["clause"]) and any("is extreme" in each for each in result.cautions)
    advice = advise_house(CASES / "houses" / "shop_front", kinds=["new_wall"])
    assert "open on the side at y = 0.00 m" in " ".join(advice.summary)
    walls = read_house(advice.options[0].sheets).walls
    assert walls.query("storey == 1 and direction == 'X'")["y"].min() == 0 and advice.table["improves"].all()


@pytest.mark.parametrize(("own", "used"), [("3", 1.8), ("1.5", 1.5)])
def test_a_higher_reduction_of_the_users_own_is_not_accepted(own, used):
    checks = code_checks(with_settings(read_sheets(CASES / "houses" / "shop_front"), {"reduction_factor": own}))
    assert checks.table.query("clause == '26.4'")["demand"].iloc[0] == pytest.approx(1.125 * 2820 / used)
    assert any("is too high" in each for each in checks.cautions) == (own == "3")


@pytest.mark.parametrize(
    ("weights", "settings", "check", "reduction"),
    [
        ([500, 300, 200], {}, "weight", 2.7),
        ([300, 300, 150], {}, None, 3),
        ([300, 300], {"reentrant_corners": "present"}, "re-entrant corners", 2.7),
        ([300, 300], {"slab_openings": "present", "reentrant_corners": "present"}, "openings in the slab", 2.55),
    ],
)
def test_other_irregularities(weights, settings, check, reduction):
    plan = [("A", "X", 4.5, 0, 4, 0.23), ("B", "X", 4.5, 7, 4, 0.23), ("C", "Y", 0, 3.5, 4, 0.23)]
    table = code_checks(confined([*plan, ("D", "Y", 9, 3.5, 4, 0.23)], weights, **PERU, **settings)).table
    assert table.query("clause == '26.4'")["demand"].iloc[0] == pytest.approx(1.125 * sum(weights) / reduction)
    found = table.query("clause == 'E.030' and verdict == 'fail'")["check"].tolist()
    assert found[-1:] == ([f"Regularity: {check}"] if check else [])


def test_a_soft_storey_by_hand():
    # Between floors that do not turn, a wall's stiffness is in proportion to its thickness.
    walls = stacked(plan_of([(name, name, np.nan, np.nan, 4, 0.2) for name in "XY"]), 2)
    walls.loc[0, "thickness"] = 130.0
    table = code_checks(make_house(walls, [200, 200], coupling="full", **PERU)).table
    soft = table.query("check == 'Regularity: soft storey'")
    assert soft["capacity"].tolist() == pytest.approx([0.65, 1]) and soft["verdict"].tolist() == ["fail", "pass"]


def test_a_house_with_no_tie_columns_has_no_verdict():
    result = assessed("no_tie_columns")
    assert result.valid_verdict is None and result.walls["state"].isna().all() and result.performance.empty
    assert result.summary[0].startswith("This is not a confined house")
    report = render_house_report(result)
    assert "No verdict" in report and "olumns yield" not in report and "No storey lacks" not in report
    assert shortfall(result)["shortfall_m"].isna().all()
    with pytest.raises(InputError, match="not a confined house"):
        plot_capacity(result)
    drawn = plot_storey(result, 1, "check_ratio", Figure().add_subplot()).collections[0]
    assert to_hex(drawn.get_facecolor()[0]) == BANDS[-1] and len(drawn.get_paths()) == 11


def test_concrete_walls_count_with_a_limited_strength():
    result = assessed("concrete_walls")
    walls = result.walls[result.walls["specimen"].str.startswith("P")]
    assert walls["peak_force_kN"].tolist() == pytest.approx([25.2 * TF] * len(walls), rel=0.005)
    assert (walls["pushover_shear_kN"] <= 1.0001 * walls["peak_force_kN"]).all()
    assert set(walls["check_verdict"]) == {"not checked"} and "26.4" not in set(failing(result)["clause"])


def test_the_method_ends_at_five_storeys():
    rows = failing(assessed("seven_storeys")).query("clause == '27a'")
    assert rows[["demand", "capacity"]].to_numpy() == pytest.approx(np.array([[7, 5], [18.2, 15]]))


@pytest.mark.parametrize("code", ["none", "mexico_2023", "peru_e070"])
def test_a_wall_outside_the_geometry_of_confined_masonry(code):
    plan = [("A", "X", 6, 0, 12.2, 0.23), ("B", "X", 4, 7, 4, 0.07), ("C", "Y", 0, 3.5, 4, 0.23)]
    cautions = code_checks(confined(plan, [400], code=code)).cautions
    found = [each for each in cautions if "outside the geometry" in each]
    assert "12.0 m apart in A" in found[0] and "36 times the thickness in B" in found[1]
    assert ("The limit is ours" in found[0]) == (code != "peru_e070")


def test_a_pass_that_rests_on_assumed_beams_says_so():
    spectrum = make_spectrum("peru_e030_2018", {"zone": 3, "soil": "S1"})
    house = san_bartolome(code="peru_e070", spectrum=spectrum, beam_depth=None, slab_thickness=250)
    checks = code_checks(house)
    assert any("only because of beams" in each for each in checks.cautions)
    marked = checks.table[checks.table["note"].str.contains("without the assumed beams")]
    alone = code_checks(san_bartolome(code="peru_e070", spectrum=spectrum, longest_beam=0)).table
    assert set(marked.query("clause == '26.2'").index) == set(
        alone.query("clause == '26.2' and verdict == 'fail'").index
    )


def test_with_no_code_nothing_shows_no_failure():
    advice = advise_house(with_settings(example_house(), {"code": "none"}), kinds=["more_steel"])
    assert "Failing" not in " ".join(advice.summary) and advice.table["failed_checks"].isna().all()
    assert "Failing checks" not in render_house_report(
        assess_house(confined(BOX, [400]), variants=False), advice=advice
    )


@pytest.mark.parametrize("wrong", [{"peak_drift": "0.004"}, {"load_factor": None}, {"code": 3}, {"load_factor": True}])
def test_a_setting_of_the_wrong_type_is_an_input_error(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        HouseSettings(**wrong)
