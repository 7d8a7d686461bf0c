"""Taking something from a house never makes it look better unexplained. Random houses, with fixed seeds."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cmw_ml.house import assess_house, code_checks
from cmw_ml.house.checks.tally import Tally, by_wall
from cmw_ml.house.codes import HOUSE_CODES
from cmw_ml.spectra import make_spectrum

from support.houses import make_house, plan_of, stacked

SITE = make_spectrum("peru_e030_2018", {"zone": 4, "soil": "S2"})
CHECK = ["check", "storey", "direction", "specimen"]


def narrow_house(seed, code="peru_e070"):
    """Two party walls and a few cross walls, which are too few."""
    rng = np.random.default_rng(seed)
    storeys = int(rng.integers(2, 5))
    plan = [("YL", "Y", 0, 6, 12, 0.13), ("YR", "Y", 6, 6, 12, 0.13)]
    for at, y in enumerate(np.linspace(0, 12, rng.integers(3, 6))):
        length = rng.uniform(2, 4.5)
        plan.append((f"X{at}", "X", length / 2 if at % 2 else 6 - length / 2, y, length, rng.choice([0.11, 0.23])))
    walls = stacked(plan_of(plan), storeys)
    walls = walls.assign(column_width=250.0, f_y=420.0, f_c=17.5, tau_m0=rng.uniform(0.4, 0.9), system="confined")
    walls = walls.assign(
        column_count=np.where(walls["length"] > 5000, 4.0, 2.0),
        column_steel_area=rng.uniform(150, 700),
        bond_beam_steel_area=rng.uniform(150, 400),
        am_over_at=np.nan,
    )
    weights = [rng.uniform(500, 750)] * storeys
    return make_house(walls, weights, size=(6000, 12000), spectrum=SITE, code=code, reduction_factor=3)


def changed(house, rows=slice(None), **values):
    walls = house.walls.copy()
    for name, value in values.items():
        walls.loc[rows, name] = value
    return replace(house, walls=walls)


def with_a_light_roof(house, _):
    return replace(house, storeys=house.storeys.assign(floor=["rigid"] * (len(house.storeys) - 1) + ["light"]))


REMOVALS = {
    "a tie column": lambda house, rows: changed(house, rows, column_count=1),
    "the steel": lambda house, rows: changed(house, rows, column_steel_area=np.nan, r=np.nan),
    "the bond beam": lambda house, rows: changed(house, rows, bond_beam_steel_area=np.nan),
    "the masonry's strength": lambda house, rows: changed(house, rows, tau_m0=np.nan),
    "the concrete's strength": lambda house, rows: changed(house, rows, f_c=np.nan),
    "the confinement": lambda house, rows: changed(house, rows, system="unreinforced"),
    "the masonry": lambda house, rows: changed(house, rows, system="concrete"),
    "the roof's slab": with_a_light_roof,
}


def keys(checks):
    return set(checks[CHECK].astype(object).fillna("").itertuples(index=False, name=None))


@pytest.mark.parametrize("removal", REMOVALS)
@pytest.mark.parametrize(("seed", "code"), [*enumerate(HOUSE_CODES), (4, "peru_e070"), (5, "peru_e070")])
def test_no_check_that_failed_vanishes(removal, seed, code):
    house = narrow_house(seed, code)
    before = code_checks(house).table
    failed = before[before["verdict"] == "fail"]
    victim = failed["specimen"].dropna().sample(random_state=seed).item()
    other = REMOVALS[removal](house, house.walls["specimen"] == victim)
    after = code_checks(other).table
    assert keys(failed) <= keys(after)
    if removal in ("a tie column", "the confinement", "the masonry"):
        assert "pass" not in set(by_wall(other.walls, after)["check_verdict"][other.walls["specimen"] == victim])
        assert "Not checked" in Tally.of(after).status


@pytest.mark.parametrize("code", HOUSE_CODES)
def test_each_rule_for_walls_has_a_row_for_every_wall(code):
    house = narrow_house(0, code)
    house = changed(house, house.walls["specimen"] == "X0", system="concrete")
    house = changed(house, house.walls["specimen"] == "X1", column_count=1)
    checks = code_checks(house).table.dropna(subset="specimen").query("check != 'Horizontal steel'")
    walls_of_each_rule = checks.drop_duplicates(CHECK).groupby("check").size()
    assert set(walls_of_each_rule) == {len(house.walls)}


@pytest.mark.parametrize("seed", range(8))
def test_weaker_masonry_does_not_raise_the_margin_and_less_steel_says_why(seed):
    house = narrow_house(seed)
    margin = assess_house(house, variants=False).verdict.multiples[-1]
    weaker = assess_house(changed(house, tau_m0=0.6 * house.walls["tau_m0"]), variants=False)
    assert weaker.verdict.multiples[-1] <= 1.005 * margin
    lighter = assess_house(changed(house, column_steel_area=house.walls["column_steel_area"] / 2), variants=False)
    is_explained = "Less steel can raise" in " ".join(lighter.summary)
    assert lighter.verdict.multiples[-1] <= 1.005 * margin or is_explained
    assert (lighter.performance["strength_ratio"] * lighter.performance["multiple_beyond_ultimate"] < 3 + 1e-6).all()


def test_walls_under_a_light_roof_have_no_state_anywhere():
    house = with_a_light_roof(narrow_house(1), None)
    result = assess_house(house, variants=False)
    top = len(house.storeys)
    assert result.walls.query("storey == @top")[["state", "drift_ratio"]].isna().all(axis=None)
    assert result.walls.query("storey < @top")["state"].notna().all() and top not in set(result.wall_states["storey"])
    assert " only: " in result.verdict.sentences[0] and result.verdict.storey < top
    assert pd.isna(result.storeys["pushover_drift_x_percent"].iloc[-1])
