"""The assessment claims no more than it has analysed or checked. The houses are made up."""

from dataclasses import replace

import numpy as np
import pytest

from cmw_ml.house import assess_house, code_checks
from cmw_ml.house.performance.variants import _PERIODS, _ROOFS, _contrast
from cmw_ml.messages.language import language
from cmw_ml.messages.message import Severity
from cmw_ml.messages.phrases import listing
from cmw_ml.reporting.house import render_house_report, report_tables
from cmw_ml.spectra import make_spectrum

from support.houses import make_house, plan_of, stacked

SITE = make_spectrum("peru_e030_2018", {"zone": 4, "soil": "S2"})
PLAN = [
    ("X1", "X", 1.5, 0, 3, 0.13),
    ("X2", "X", 6.5, 0, 3, 0.13),
    ("X3", "X", 2, 5, 4, 0.13),
    ("X4", "X", 4, 10, 8, 0.13),
    ("Y1", "Y", 0, 5, 10, 0.13),
    ("Y2", "Y", 8, 5, 10, 0.13),
]


def house_of(weights=(540, 540), code="peru_e070", heights=2600.0, **columns):
    """Return a house of 8 × 10 m. Each of the `columns` is a value, or a function of the walls."""
    walls = stacked(plan_of(PLAN), len(weights))
    walls = walls.assign(column_width=250.0, column_steel_area=284.0, f_y=412.0, f_c=17.2, f_m=3.4, tau_m0=0.5)
    walls = walls.assign(column_count=np.where(walls["length"] > 5000, 3, 2), am_over_at=np.nan).assign(**columns)
    return make_house(walls, list(weights), size=(8000, 10000), heights=heights, spectrum=SITE, code=code)


def with_floors(*floors):
    house = house_of([540] * len(floors))
    return replace(house, storeys=house.storeys.assign(floor=floors))


def cautions_with(result, words):
    return [caution for caution in result.cautions if words in caution]


@pytest.mark.parametrize("upper", [0.35, 0.3, 0.27])
def test_a_margin_that_weaker_masonry_raises_is_called_fragile(upper):
    """The house with a strong upper storey is the reference: its damage does gather in one storey."""
    strong, weak = (
        assess_house(house_of(tau_m0=np.repeat([0.5, tau], len(PLAN))), variants=False) for tau in (0.7, upper)
    )
    assert "yielding together" not in str(strong)
    assert weak.verdict.multiples[-1] > 1.02 * strong.verdict.multiples[-1]
    assert "relies on storeys 1 and 2 yielding together, which is fragile" in str(weak)
    assert weak.verdict.spread.multiple == pytest.approx(strong.verdict.multiples[-1], rel=0.03)


@pytest.mark.parametrize(
    ("floors", "covered"),
    [(("light", "rigid"), ()), (("rigid", "light", "rigid"), (1,)), (("rigid", "rigid", "light"), (1, 2))],
)
def test_no_storey_above_a_light_floor_has_a_verdict(floors, covered):
    result = assess_house(with_floors(*floors), variants=False)
    assert result.verdict.scope.covered == covered
    assert result.verdict.applies == bool(covered)
    assert set(result.walls.dropna(subset="state")["storey"]) == set(covered)


def test_passes_without_positions_rest_on_a_regularity_that_was_not_checked():
    words = "rest on a regularity that was not checked"
    assert not cautions_with(code_checks(house_of()), words)
    [caution] = cautions_with(code_checks(house_of(x=np.nan, y=np.nan)), words)
    assert caution.severity == Severity.GRAVE
    assert "torsion" in caution and "no positions" in caution


def test_a_storey_too_light_for_a_slab_passes_no_test_that_needs_its_drift():
    """160 kN on 80 m² is 2 kN/m². Storey 1 is compared with the mean of the three above, so with storey 4 too."""
    table = code_checks(house_of([540, 540, 540, 160])).table
    soft = table[table["check"].str.contains("soft storey") & table["storey"].isin([1, 3])]
    own = table[table["check"].str.contains("torsion|drift") & (table["storey"] == 4)]
    assert (len(soft), len(own)) == (4, 4)
    assert "pass" not in {*soft["verdict"], *own["verdict"]}


@pytest.mark.parametrize(
    ("systems", "words"),
    [
        ({"X1": "concrete", "X2": "concrete", "Y1": "concrete", "Y2": "concrete"}, "Concrete walls give 67 %"),
        ({"X1": "concrete", "X2": "concrete", "X3": "unreinforced", "Y1": "concrete"}, "unconfined walls give 67 %"),
        ({name: "concrete" for name, *_ in PLAN}, "Concrete walls give 100 %"),
    ],
)
def test_a_house_that_is_mostly_of_concrete_has_no_verdict(systems, words):
    """The six walls are equally strong."""
    house = house_of(peak_load=100.0, system=lambda walls: walls["specimen"].map(systems).fillna("confined"))
    result = assess_house(house, variants=False)
    assert result.valid_verdict is None
    assert words in str(result)
    assert "Confined masonry." not in render_house_report(result)


def test_no_count_of_failures_where_no_check_could_be_made():
    result = assess_house(house_of(code="mexico_2023"), variants=False)
    assert set(result.checks["verdict"]) == {"not checked"}
    assert result.tally.status == "No check could be made · Not checked: 20"  # 12 walls, 4 sums and 4 drifts.
    assert "0 fail" not in str(result)
    labels = [each.label for each in report_tables.by_clause(result.checks).fields]
    assert "Not checked" in labels and "Fail" not in labels


@pytest.mark.parametrize("code", ["peru_e070", "none"])
@pytest.mark.parametrize(("storeys", "height", "is_too_tall"), [(5, 3000.0, 0), (5, 3010.0, 1), (6, 2400.0, 1)])
def test_a_building_beyond_the_method_gets_a_critical_caution(storeys, height, is_too_tall, code):
    found = cautions_with(code_checks(house_of([540] * storeys, code, height)), "five storeys and 15 m")
    assert [caution.severity for caution in found] == [Severity.CRITICAL] * is_too_tall
    assert all(("The limit is ours" in caution) == (code == "none") for caution in found)


def test_values_that_print_alike_are_not_contrasted():
    assert _contrast(_PERIODS, 0.181, 0.178, decimals=2) == ""
    assert _contrast(_ROOFS, 22.9, 23.2, decimals=0) == ""
    assert _contrast(_ROOFS, 20.2, 23.2, decimals=0) == "Its roof then moves only 20 mm, against 23 mm."


def test_wording_of_the_mechanism_the_drift_and_the_axes():
    result = assess_house(house_of(column_count=2), variants=False)
    assert "governs at the ultimate state" in str(result)
    assert cautions_with(result, "the drift capacity may be less")
    with language("es"):
        assert listing("XY") == "X e Y"


def with_a_pier(code):
    """X1 is 0.5 m long, which is just its two tie columns."""
    return house_of(code=code, length=lambda walls: walls["length"].mask(walls["specimen"] == "X1", 500.0))


@pytest.mark.parametrize("code", ["peru_e070", "mexico_2023"])
def test_a_pier_that_is_left_out_keeps_its_rows(code):
    whole = code_checks(house_of(code=code)).table.query("specimen == 'X1'")
    house = with_a_pier(code)
    edited = replace(house, walls=house.walls.assign(f_c=21.0))
    for each in (house, edited):
        rows = code_checks(each).table.query("specimen == 'X1'")
        assert set(rows["verdict"]) == {"not checked"}
        assert rows["note"].str.contains("all column").all()
        assert {*zip(whole["check"], whole["storey"], strict=True)} <= {
            *zip(rows["check"], rows["storey"], strict=True)
        }


def test_a_pier_is_counted_until_it_is_a_wall_again():
    house = with_a_pier("mexico_2023")
    assert "20 not checked" in render_house_report(assess_house(house, variants=False))  # As with 12 walls.
    assert replace(house, walls=house_of().walls).left_out == ()


def test_a_wall_with_one_tie_column_is_not_blamed_on_its_system():
    house = house_of(system="confined", column_count=lambda walls: np.where(walls["specimen"] == "X1", 1, 2))
    [caution] = cautions_with(house, "takes the drifts of confined walls")
    assert "column_count" in caution and "system" not in caution
