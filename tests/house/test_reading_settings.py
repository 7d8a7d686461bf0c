"""The settings sheet and the spectrum."""

import pytest

from cmw_ml.house import read_house

from support.house_sheets import assumed, box, problem

NO_EC8 = {"ag": None, "ground": None}
PERU = {**NO_EC8, "spectrum": "Perú", "Zona": 4, "Suelo": "S2"}


def test_spanish_names_and_choices():
    house = read_house(box(**PERU, Norma="E.070", Acoplamiento="Completo", R="2,5", r="1 %"))
    assert (house.settings.code, house.settings.coupling, house.settings.reduction_factor) == ("peru_e070", "full", 2.5)
    assert house.given == {"code", "coupling", "reduction_factor"} and house.walls["r"][0] == pytest.approx(0.01)
    assert house.spectrum.elastic(0.2) == pytest.approx(0.45 * 2.5 * 1.05)


def test_a_blank_code_follows_the_spectrum():
    house = read_house(box(**PERU, code=""))
    assert house.settings.code == "peru_e070" and "code" not in house.given and "spectrum's country" in assumed(house)
    assert read_house(box(**PERU, code="none")).settings.code == read_house(box()).settings.code == "none"


@pytest.mark.parametrize("given", [{"eccentricity": v} for v in (0.08, 8, "8 %", "0,08")] + [{"eccentricity [%]": 8}])
def test_eccentricity_as_a_fraction_or_a_percentage(given):
    assert read_house(box(**given)).settings.accidental_eccentricity == pytest.approx(0.08)


@pytest.mark.parametrize("row", [["f'm [kg/cm2]", 65, ""], ["f_m", "65 kgf/cm²", ""], ["fm", "65", "kg/cm2"]])
def test_a_shared_column_has_its_unit_in_the_name_the_value_or_a_column(row):
    sheets = box(f_m=None, columns={"f_m [MPa]": [4, "", "", ""]})
    sheets["settings"] = [["setting", "value", "unit"], row, *sheets["settings"][1:]]
    assert read_house(sheets).walls["f_m"][:2].tolist() == pytest.approx([4, 65 * 0.0980665])


def test_a_wall_keeps_its_own_value_in_another_form():
    walls = read_house(box(columns={"f_v0": [0.18, "", "", ""], "r": [0.02, "", "", ""]}, column_steel_area=300)).walls
    assert walls["tau_m0"][:2].tolist() == pytest.approx([0.3, 0.5])
    assert walls["r"][:2].tolist() == pytest.approx([0.02, 0.01]) and walls["column_steel_area"].isna()[0]


@pytest.mark.parametrize(
    ("given", "column", "words"),
    [
        ({"couplng": "full"}, "setting", "Did you mean coupling?"),
        ({"colour": "red"}, "setting", "use one of"),
        ({"zone": 4}, "setting", "not of the spectrum ec8"),
        ({"f'm": 6}, "setting", "also given in row 6"),
        ({"f_y": 4200}, "value", "kgf/cm²"),
        ({"f_c [MPa]": "175 kg/cm2"}, "value", "two units"),
        ({"r": 3}, "value", "reduction_factor for R"),
        ({"coupling": "half"}, "value", "none, full"),
        ({"peak_drift": "4 mm"}, "value", "plain number"),
        ({"peak_drift": "1 %"}, "value", "must be above"),
        ({"load_factor": "high"}, "value", "not a number"),
        ({"ag": None, "ag [m/s2]": 0.9}, "value", "is in g"),
        ({"ground": "Q"}, "value", "Choose one of"),
        ({"spectrum": "chile"}, "value", "no spectrum"),
    ],
)
def test_a_bad_setting_is_one_problem_at_its_cell(given, column, words):
    sheets = box(**given)
    row = [name for name, _ in sheets["settings"]].index(list(given)[-1]) + 1
    place, text = problem(sheets)
    assert place == ("settings", row, column) and words in text


def test_a_table_spectrum_from_cells_or_from_a_sheet():
    table = {**NO_EC8, "spectrum": "table", "corner_period": 0.5}
    points = [["T (s)", "Sa (g)"], [0, 0.4], [0.5, 1], [2, 0.25]]
    for sheets in (
        box(**table, periods="0; 0,5; 2", ordinates="0,4; 1; 0,25"),
        box(**table, periods=[0, 0.5, 2], ordinates=(0.4, 1, 0.25)),
        box(**table) | {"Espectro": points},
    ):
        assert read_house(sheets).spectrum.elastic([0.25, 2]) == pytest.approx([0.7, 0.25])
    assert problem(box(**table) | {"spectrum": [*points, [1, 0.5]]})[0] == ("spectrum", 5, "T (s)")
    metric = read_house(box(**table) | {"spectrum": [["T", "Sa [m/s2]"], *points[1:]]})
    assert metric.spectrum.elastic([0.5]) == pytest.approx([1 / 9.80665])
    assert "not used" in read_house(box() | {"spectrum": points}).cautions[0]
