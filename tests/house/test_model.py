"""A house that is built or edited in Python gives what a file with the same values gives."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cmw_ml import InputError, assess_house
from cmw_ml.house import House, HouseSettings, read_house
from cmw_ml.house.derivation.supports import Bearings
from cmw_ml.spectra import make_spectrum
from cmw_ml.walls.options import WallOptions

from support.house_sheets import HEADER, STOREYS, WALLS, box

SITE = make_spectrum("ec8", {"ag": 0.25, "ground": "B"})
MASONRY = {"tau_m0": 0.5, "f_m": 5, "column_width": 200}


def by_keyword(**changes):
    walls = pd.DataFrame(WALLS, columns=HEADER).assign(**MASONRY)
    return House(
        **{"walls": walls, "storeys": pd.DataFrame(STOREYS[1:], columns=STOREYS[0]), "spectrum": SITE} | changes
    )


def assert_same(first, second):
    first, second = (assess_house(house, variants=False) for house in (first, second))
    for name, keys in (("backbones", ["specimen", "storey", "point"]), ("performance", ["case", "direction"])):
        one, other = (each.tables[name].set_index(keys).sort_index() for each in (first, second))
        pd.testing.assert_frame_equal(one, other, rtol=1e-7)


def test_it_derives_loads_ratios_and_supports():
    house = by_keyword()
    a = house.walls.query("specimen == 'A'")
    # Wall A has 4 of the 12 m of wall, under 360 + 240 kN and then 240 kN.
    assert a["axial_load"].tolist() == pytest.approx([200, 80]) and a["h_over_l"].tolist() == [2.5 / 4, 2.4 / 4]
    assert a["sigma_0"].tolist() == pytest.approx([200 / 600, 80 / 600]) and a["am_over_at"].tolist() == [0.9, 0.9]
    assert house.bearings.lower[house.bearings.upper == a.index[1]].tolist() == [a.index[0]]
    assert house.storeys["x_mass"].tolist() == [3000, 3000]
    assert_same(house, box())


def test_the_reader_takes_the_same_objects():
    house, settings = by_keyword(settings={"coupling": "full"}), HouseSettings(coupling="full")
    tables = {"walls": house.walls, "storeys": house.storeys}
    for source in (
        house,
        pickle.loads(pickle.dumps(house)),
        tables | {"spectrum": SITE, "settings": settings},
        tables | {"settings": {"spectrum": SITE, "coupling": "full"}},
    ):
        assert_same(read_house(source), box(coupling="full"))
    with pytest.raises(InputError, match="given as an object too"):
        read_house(box() | {"spectrum": SITE})


def with_walls(change):
    return box([change(list(row)) for row in WALLS])


@pytest.mark.parametrize("make", [lambda: read_house(box()), by_keyword], ids=["read", "built"])
@pytest.mark.parametrize(
    ("table", "column", "factor", "expected"),
    [
        ("walls", "thickness", 0.75, with_walls(lambda row: [*row[:6], 0.1125])),
        ("walls", "length", [1.25, 1, 1, 1] * 2, with_walls(lambda row: [*row[:5], 5, 0.15] if "A" in row else row)),
        ("walls", "x", 2, with_walls(lambda row: [*row[:3], 2 * row[3], *row[4:]])),
        ("walls", "column_width", 1.5, box(column_width=300)),
        ("storeys", "weight", 2, box(storeys=[STOREYS[0], [1, 2.5, 720], [2, 2.4, 480]])),
        ("storeys", "height", 1.2, box(storeys=[STOREYS[0], [1, 3, 360], [2, 2.88, 240]])),
    ],
)
def test_an_edit_is_derived_again(make, table, column, factor, expected):
    house = make()
    getattr(house, table)[column] *= factor
    assert_same(house, expected)


def test_rows_may_be_reordered_dropped_and_edited_in_turn():
    house = read_house(box())
    house.walls = house.walls[::-1].reset_index(drop=True)
    assert_same(house, box())
    house = house.derived()
    house.walls["thickness"] = 200.0
    house.walls = house.walls.drop(house.walls.query("specimen == 'B' and storey == 2").index)
    assert_same(house, with_walls(lambda row: [row[0], "1" if "B" in row else row[1], *row[2:6], 0.2]))


def test_a_derived_value_that_was_changed_stays():
    house = read_house(box())
    house.walls.loc[0, "axial_load"] = 50.0
    house.walls["thickness"] = 200.0
    wall = house.derived().derived().walls.iloc[0]
    assert (wall["axial_load"], wall["sigma_0"]) == pytest.approx((50, 50 / 800))


def test_a_given_stress_and_an_estimate_follow_their_sources():
    house = read_house(box(columns={"sigma_0": [0.2] * 4}, tau_m0=None), options=WallOptions(estimate_tau_m0=True))
    house.walls[["thickness", "f_m"]] = 200.0, 9.0
    wall = house.derived().walls.iloc[0]
    assert (wall["axial_load"], wall["tau_m0"]) == pytest.approx((0.2 * 800, 0.25 * 3))


def test_an_assessment_keeps_the_house_as_it_was():
    result = assess_house(house := by_keyword(), variants=False)
    house.walls["thickness"] = 100.0
    assert (result.house.walls["thickness"] == 150).all()


def test_cautions_follow_an_edit():
    house = read_house(with_walls(lambda row: [*row[:6], 0.45]))
    assert any("450 mm) is unusual" in caution for caution in house.cautions)
    assert replace(house, name="Renamed").cautions == house.cautions
    house.walls["thickness"] = 150.0
    assert house.derived().cautions == ()
    house.walls["thicknes"] = 100.0
    assert 'These columns are not used: "thicknes".' in assess_house(house, variants=False).cautions


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [("thickness", 0.15, "impossible"), ("direction", "Z", "no direction"), ("count", 0, "not a number of walls")],
)
def test_it_checks_itself(column, value, words):
    house = by_keyword()
    house.walls.loc[4, column] = value
    with pytest.raises(InputError, match=words) as raised:
        assess_house(house)
    assert (raised.value.problems[0].sheet, raised.value.problems[0].row) == ("walls", 4)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"walls": None}, "needs its walls"), ({"spectrum": "ec8"}, "spectrum"), ({"settings": {"cod": 1}}, "'cod'")],
)
def test_what_it_cannot_do_without(change, words):
    with pytest.raises(InputError, match=words):
        by_keyword(**change)


def test_the_positional_form_keeps_its_own_bearings():
    read = read_house(box())
    walls = read.walls.drop(columns="derived_by_cmw_ml")
    own = Bearings(8, np.arange(4, 8), np.array([1, 0, 2, 3]), np.ones(4))  # A stands on B, and B on A.
    house = House("Mine", walls, read.storeys, read.settings, read.spectrum, own)
    turned = replace(house, walls=house.walls[::-1])
    assert turned.walls["specimen"][turned.bearings.lower].tolist() == ["B", "A", "C", "D"]
    house.walls["thickness"] *= 2
    assert house.derived().walls["a_t"].tolist() == (2 * walls["a_t"]).tolist()

    odd = House("Odd", walls, read.storeys.assign(x_mass=90_000.0), read.settings, read.spectrum, own)
    assert "The centre of mass is at 90 m" in odd.cautions[0]


def test_results_print_briefly():
    result = assess_house(by_keyword(name="<b>"), variants=False)
    for thing in (result, result.house, result.verdict, result.verdict.case, result.verdict.case.performance):
        assert len(repr(thing)) < 1200
    assert "<table" in result._repr_html_() and "not been validated" in result._repr_html_()
