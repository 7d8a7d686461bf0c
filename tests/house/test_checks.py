"""Expected values are San Bartolomé's, second-hand, and hand calculations on a made-up box of four equal walls."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cmw_ml.house.checks import check_house
from cmw_ml.house.frame.elastic import Elastic, analyse_elastic
from cmw_ml.spectra import make_spectrum

from support.houses import KGF_PER_CM2, SITE, TF, make_house, plan_of, san_bartolome, stacked, structure_of

PERU, MEXICO, COLOMBIA, ARGENTINA = "peru_e070", "mexico_2023", "colombia_nsr10", "argentina_2018"
LIMA = make_spectrum("peru_e030_2018", {"zone": 4, "soil": "S2"})
SIDES = pytest.mark.parametrize(("share", "verdict"), [(0.999, "pass"), (1.001, "fail")])


def box(code=PERU, weights=(600,), spectrum=LIMA, settings=None, **columns):
    """Two walls each way: 4000 × 150 × 2500 mm, v'm 0.6 and f'm 6 MPa, under 100 kN. The plan has 63 m²."""
    walls = stacked(plan_of([("A", "X", np.nan, np.nan, 4, 0.15), ("B", "Y", np.nan, np.nan, 4, 0.15)]), len(weights))
    walls = walls.assign(**{"count": 2, "axial_load": 100.0, "column_width": 200.0} | columns)
    settings = {"code": code, "reduction_factor": 3} | (settings or {})
    return make_house(walls, weights, heights=columns.get("height", 2500.0), spectrum=spectrum, **settings)


def checks(house, shear=50.0, moment=400.0, storey_shear=100.0, drifts=None, given=False):
    each = np.ones(len(house.walls))
    storeys = np.full(len(house.storeys), storey_shear)
    return check_house(house, Elastic(1, 1, storeys, shear * each, moment * each, each == given, ()), drifts)


def row(result, clause, storey=1, direction="X"):
    table = result.table
    return table[(table["clause"] == clause) & (table["storey"] == storey) & (table["direction"] == direction)].iloc[0]


@pytest.fixture(scope="module")
def original():
    """The original's weights, clear height and Z, with its forces for X1 and X3 in the first storey."""
    house = san_bartolome(code=PERU, coupling="none")
    walls = house.walls.assign(height=2400.0, shear_demand=np.nan, moment_demand=np.nan)
    for name, forces in {"X1": (14.20, 6.29, 34.22), "X3": (19.89, 5.72, 22.51)}.items():
        chosen = (walls["specimen"] == name) & (walls["storey"] == 1)
        walls.loc[chosen, ["axial_load", "shear_demand", "moment_demand", "length"]] = [*(TF * np.array(forces)), 3130]
    storeys = house.storeys.assign(weight=TF * np.array([116.87] * 3 + [81.5]), plan_area=136.51e6)
    spectrum = make_spectrum("peru_e030_2018", {"z": 0.4, "s": 1, "soil": "S1"})
    house = replace(house, walls=walls, storeys=storeys, spectrum=spectrum)
    return check_house(house, analyse_elastic(structure_of(house)), None)


def test_san_bartolomes_storeys(original):
    shears = [row(original, "26.4", storey)["demand"] / TF for storey in (1, 2, 3, 4)]
    assert shears == pytest.approx([144.04, 127.60, 94.84, 45.70], rel=0.001)
    for direction, density in (("X", 0.0480), ("Y", 0.0374)):
        found = row(original, "19.2b", direction=direction)
        assert [found["demand"], found["capacity"]] == pytest.approx([0.0286, density], rel=0.002)
    assert row(original, "19.1b")["capacity"] == pytest.approx(9.383 * KGF_PER_CM2, rel=1e-4)  # 93.83 tf/m²


@pytest.mark.parametrize(("name", "shear", "alpha", "strength"), [("X1", 6.29, 0.58, 12.82), ("X3", 5.72, 0.8, 17.76)])
def test_san_bartolomes_walls(original, name, shear, alpha, strength):
    found = original.table.query("clause == '26.2' and storey == 1 and specimen == @name").iloc[0]
    assert [found["demand"], found["capacity"]] == pytest.approx([shear * TF, 0.55 * strength * TF], rel=0.01)
    assert float(found["note"].split("α = ")[1][:5]) == pytest.approx(alpha, rel=0.01) and found["verdict"] == "pass"


@SIDES
def test_density(share, verdict):
    house = box(weights=(600, 500))  # 1.2 m² of wall, for 0.45 × 1.05 × 2 / 56 = 0.016875
    house = replace(house, storeys=house.storeys.assign(plan_area=share * 1.2e6 / 0.016875))
    found = row(checks(house), "19.2b")
    assert found["ratio"] == pytest.approx(share) and found["verdict"] == verdict and pd.isna(found["specimen"])


def test_density_leaves_out_short_walls():
    result = checks(box(length=[1199.0, 1200.0]), storey_shear=10)
    short, long = (row(result, "19.2b", direction=direction) for direction in "XY")
    assert (short["capacity"], short["ratio"], short["verdict"]) == (0, np.inf, "fail")
    assert long["capacity"] == pytest.approx(0.36 / 63)
    assert ["under 1.20 m" in text and "A (storey 1)." in text for text in result.cautions] == [True]


def test_density_needs_perus_spectrum_and_the_plan():
    house = box()
    other, bare = checks(box(spectrum=SITE)), checks(replace(house, storeys=house.storeys.assign(plan_area=np.nan)))
    for result, words in ((other, "peru_e030_2018"), (bare, "plan_area")):
        assert row(result, "19.2b")["verdict"] == "not checked" and words in result.not_checked[0]
    assert "another code" in other.cautions[0] and not bare.cautions


@SIDES
@pytest.mark.parametrize(("height", "load"), [(2500.0, 540.0), (3000.0, 484.898)])  # The cap, and slenderness
def test_axial_stress(height, load, share, verdict):
    found = row(checks(box(height=height, axial_load_service=share * load)), "19.1b")
    assert found["ratio"] == pytest.approx(share) and found["verdict"] == verdict
    house = box(height=height, axial_load=share * load)
    found = row(checks(replace(house, storeys=house.storeys.assign(plan_area=np.nan))), "19.1b")
    assert found["verdict"] == verdict.replace("pass", "not checked") and "axial_load_service" in found["note"]


def test_a_wall_too_slender_for_any_load_fails():
    assert row(checks(box(height=6000.0, axial_load=0.0)), "19.1b")["verdict"] == "fail"


@SIDES
@pytest.mark.parametrize(
    ("span", "material", "strength"),
    [(8, "clay", 113), (2, "concrete", 203), (20, "clay", 83), (8, "calcium_silicate", 86)],
)
def test_perus_shear(span, material, strength, share, verdict):
    shear = share * 0.55 * strength
    result = checks(box(settings={"unit_material": material}), shear, span * shear, storey_shear=share * strength)
    for found in (row(result, "26.2"), row(result, "26.4")):
        assert found["ratio"] == pytest.approx(share) and found["verdict"] == verdict


def test_alpha_with_no_forces_and_the_users_own():
    assert row(checks(box(), 0, 0), "26.4")["capacity"] == pytest.approx(2 * 83)
    result = checks(box(alpha_e070=1.0))
    assert row(result, "26.4")["capacity"] == pytest.approx(2 * 203) and "disagrees" in result.cautions[0]


@SIDES
@pytest.mark.parametrize(
    ("code", "clause", "strength", "mark"),
    [(MEXICO, "6.5.2", 181.4531, "S"), (COLOMBIA, "Eq. D.10.7-18", 74.00871, "S"), (ARGENTINA, "Eq. 4-5", 320, "T")],
)
def test_design_shear(code, clause, strength, mark, share, verdict):
    found = row(checks(box(code, settings={"load_factor": 1.1}), share * strength / 1.1), clause)
    assert found["ratio"] == pytest.approx(share)
    assert (found["verdict"], found["mark"], found["specimen"]) == (verdict, mark, "A")


@SIDES
@pytest.mark.parametrize(
    ("weights", "storey", "strength"), [((200, 400), 1, 315), ((200, 400), 2, 294), ((6000,), 1, 755.496)]
)
def test_mexicos_storey(weights, storey, strength, share, verdict):
    house = box(MEXICO, weights, settings={"load_factor": 1.1})
    found = row(checks(house, storey_shear=share * strength / 0.88), "4.1.12.1", storey)
    assert found["ratio"] == pytest.approx(share) and found["verdict"] == verdict


@pytest.mark.parametrize("code", [MEXICO, COLOMBIA, ARGENTINA])
def test_no_reduction_factor(code):
    result = checks(box(code, settings={"reduction_factor": None}), 1e4, storey_shear=1e4)
    assert set(result.table["verdict"]) == {"not checked"} and "reduction_factor" in result.not_checked[0]


@pytest.mark.parametrize("code", [PERU, MEXICO, COLOMBIA, ARGENTINA])
def test_a_wall_with_no_strength_never_passes(code):
    shear = checks(box(code, tau_m0=[np.nan, 0.6], column_width=[np.nan, 200]), 1, storey_shear=1).table.query(
        "unit == 'kN'"
    )
    assert shear.groupby("direction")["verdict"].agg(set).to_dict() == {"X": {"not checked"}, "Y": {"pass"}}
    assert shear["ratio"].isna().tolist() == (shear["direction"] == "X").tolist()


@pytest.mark.parametrize(
    ("code", "units", "limit"),
    [(PERU, "hollow", 0.5), (COLOMBIA, "hollow", 0.5), (MEXICO, "solid", 0.5), (MEXICO, "hollow", 0.4)],
)
def test_the_pushovers_drift_is_shown_and_never_fails(code, units, limit):
    drifts = pd.DataFrame({"storey": 1, "direction": ["X", "Y"], "drift": 0.02, "complete": [True, False]})
    table = checks(box(code, settings={"unit_type": units}), drifts=drifts).table.query("unit == '%'")
    assert table["verdict"].tolist() == ["not checked"] * 2 and set(table["capacity"]) == {limit}
    assert [note.split("gives ")[-1] for note in table["note"]] == ["2.000 %.", "≥2.000 %."]


def test_no_drift_and_no_code():
    some, none = checks(box()), checks(box("none"))
    assert row(some, "")["verdict"] == "not checked"
    assert none.table.empty and none.table.dtypes.equals(some.table.dtypes) and none.table["storey"].dtype == "Int64"


def test_cautions_on_the_users_own_loads():
    assert not checks(box(axial_load_service=120.0), given=True).cautions
    assert "adds up to 200 kN" in checks(box(), 100, given=True).cautions[0]
    assert "below axial_load" in checks(box(axial_load_service=90.0)).cautions[0]


def test_full_coupling_does_not_raise_alpha():
    """Equal floors at 2.5, 5 and 7.5 m put the resultant at 87.5/15 m, so α is 4 × 15/87.5, and not 2L/h."""
    house = box(weights=(600, 600, 600), settings={"coupling": "full"})
    result = checks(house, moment=50 * 2.5 / 2)
    assert row(result, "26.2")["capacity"] == pytest.approx(0.55 * (0.5 * 0.6 * 600 * 60 / 87.5 + 0.23 * 100))
    assert any("does not count on the coupling" in each.text for each in result.assumptions)


def test_your_own_shear_needs_no_reduction_factor():
    result = checks(box(MEXICO, settings={"reduction_factor": None}), given=True)
    assert row(result, "6.5.2")["demand"] == 50 and row(result, "4.1.12.1")["verdict"] == "not checked"
    assert any(text.startswith("Only your own shears") for text in result.cautions)


def test_a_table_spectrum_need_not_start_at_zero():
    table = make_spectrum(
        "table", {"periods": [0.01, 0.1, 0.6, 2], "ordinates": [0.4, 0.9, 0.9, 0.3], "corner_period": 0.6}
    )
    house = box(MEXICO, spectrum=table, x=np.nan, y=np.nan)
    assert analyse_elastic(structure_of(house)).base_shear == pytest.approx(0.9 * 600 / 3)
