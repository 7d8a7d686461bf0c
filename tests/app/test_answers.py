"""What Wall, House and Curve answer, where no script is involved. Flask's test client opens no socket."""

import html
import re

import pytest

from cmw_ml.app.routes import create_app
from cmw_ml.app.store import Store
from cmw_ml.app.views import house as house_view
from cmw_ml.house import read_house
from cmw_ml.house.inputs.example import empty_house, example_house
from cmw_ml.house.inputs.sheets import read_sheets, with_settings, workbook_bytes
from cmw_ml.learning.predictors.published import published_predictor

from support.page import command_table

pytestmark = pytest.mark.filterwarnings("ignore::cmw_ml.errors.CmwWarning")
#: A made-up curve in mm and kN, of a wall 2 m high. Only its positive direction falls to 80 %.
POINTS = [(-12, -100), (-6, -90), (-2, -70), (0, 0), (2, 70), (6, 90), (12, 100), (18, 90), (30, 70)]


class Page:
    """A tab's state, and the last answer to it."""

    def __init__(self, client):
        self.client = client
        self.state = {}

    def ask(self, view, action="", value="", language="en", quick=False):
        call = {"state": self.state, "action": action, "value": value, "redraw": True, "quick": quick}
        self.answer = self.client.post(f"/view/{view}?language={language}", json=call).json
        self.state = self.answer["state"]
        return html.unescape(self.answer["results"])

    def open(self, view, name, content):
        token = self.client.post("/upload", query_string={"name": name}, data=content).json["token"]
        return self.ask(view, "open", token, quick=True)

    def hold(self, sheets):
        self.state = {"house": {"sheets": list(sheets.items()), "edited": True}}

    def rows(self, table):
        body = re.search(rf'id="{table}".*?<tbody>(.*?)</tbody>', self.answer["results"], re.DOTALL)[1]
        return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in body.split("</tr>")[:-1]]


@pytest.fixture(scope="module")
def client():
    with Store(published_predictor()) as store:
        yield create_app(store, 80).test_client()


@pytest.fixture
def page(client):
    return Page(client)


def test_before_and_after_credits_only_the_option(page):
    page.ask("house", "example", quick=True)
    sheets = page.state["house"]["sheets"]
    page.ask("house", "apply", "thicker_governing")
    before, after = page.rows("changed-by-option")
    page.ask("house", "units", "tf")
    assert len(page.rows("changed-by-option")) == 2
    page.ask("house", "units", "si", quick=True)

    dict(page.state["house"]["sheets"])["storeys"][3][2] = "400"
    page.ask("house")
    same_before, option_alone, now = page.rows("changed-by-option")
    assert same_before == before and option_alone[1:] == after[1:] and now[1:] != after[1:]
    page.ask("house", "take_back", quick=True)
    assert page.state["house"]["sheets"][:2] == sheets[:2] and page.state["house"]["before"] is None


def test_a_house_is_assessed_again_only_if_something_changed(page, monkeypatch):
    assessed = []
    assess_house = house_view.assess_house

    def counted(house, predictor):
        assessed.append(house)
        return assess_house(house, predictor, variants=False)

    monkeypatch.setattr(house_view, "assess_house", counted)
    page.hold(with_settings(example_house(), {"project": "Counted"}))
    first = page.ask("house")
    assert page.ask("house") == first and len(assessed) == 1
    assert page.ask("house", language="es") != first and len(assessed) == 2
    dict(page.state["house"]["sheets"])["storeys"][3][2] = "400"
    assert page.ask("house") != first and len(assessed) == 3


@pytest.mark.parametrize(
    "header",
    [["Partida", "Cantidad", "Precio"], ["Muro", "Longitud [m]", "Espesor [m]"], ["Obra", "Dirección", "Largo"]],
)
def test_a_workbook_of_costs_does_not_replace_the_house(page, header):
    page.ask("house", "new")
    house = page.state["house"]
    costs = {"Muros": [header, ["Ladrillo", "120", "35"]], "Pisos": [["Piso", "Área", "Precio"], ["1", "75", "40"]]}
    page.open("house", "costos.xlsx", workbook_bytes(costs))
    assert "costos.xlsx is not a house" in page.answer["errors"][0] and page.state["house"] == house


@pytest.mark.parametrize("sheets", [empty_house(), {name: example_house()[name] for name in ("walls", "storeys")}])
def test_an_unfinished_house_opens(page, sheets):
    page.open("house", "house.xlsx", workbook_bytes(sheets))
    assert not page.answer["errors"] and dict(page.state["house"]["sheets"]) == sheets


@pytest.mark.parametrize(
    ("settings", "missing"),
    [
        ({"zone": "", "soil": "", "tau_m0": "", "f_m": ""}, ["Zone", "Soil", "Brick"]),
        ({"spectrum": "colombia_nsr10", "zone": "", "soil": "", "aa": "0.2"}, ["av", "Soil"]),
        ({"f_m": ""}, ["Masonry compressive strength"]),
        (
            {"spectrum": "table", "zone": "", "soil": "", "importance": "", "corner_period": "1"},
            ["Periods", "Ordinates"],
        ),
        ({"spectrum": ""}, ["Spectrum"]),
    ],
)
def test_all_that_is_missing_is_listed_once(page, settings, missing):
    page.hold(with_settings(example_house(), settings))
    results = page.ask("house")
    assert re.findall(r">([^<]+)</button>", results) == missing


def test_a_house_that_is_only_drawn_has_no_problem_but_what_is_missing(page):
    sheets = empty_house()
    sheets["walls"] += [[row[0], "1", *row[2:]] for row in example_house()["walls"][3:]]
    page.hold(sheets)
    assert re.findall(r">([^<]+)</button>", page.ask("house")) == ["Plan area", "Zone", "Soil", "Brick"]


def test_another_problem_is_shown_beside_what_is_missing(page):
    sheets = with_settings(example_house(), {"zone": ""})
    sheets["walls"][4][5] = "abc"
    page.hold(sheets)
    assert "Other problems: 1" in page.ask("house") and list(page.answer["marks"]) == ["cell-0-4-5"]


@pytest.mark.parametrize("text", ["Nan", "1,250", "1.250", "12,5", "007", "n/a"])
def test_a_detail_stays_text_and_decides_no_number(text):
    sheets = with_settings(example_house(), {"importance": "1.250"})
    next(row for row in sheets["settings"] if row[0] == "address")[1] = text
    workbook = workbook_bytes(sheets)
    assert ["address", text] in [row[:2] for row in read_sheets(workbook)["settings"]]
    house = read_house(workbook)
    assert house.settings.address == text and "U 1.25" in house.spectrum.label


def open_curve(page, header, row, height=""):
    lines = [header, *(row.format(mm=mm, kn=kn, percent=mm / 20) for mm, kn in POINTS)]
    content = "\n".join(lines).encode()
    page.open("curve", "test.csv", content)
    page.state["curve"]["height"] = {"text": height}
    return content


def test_curve_gives_the_commands_behaviour_factor_and_names_a_notes_direction(page, tmp_path):
    (tmp_path / "test.csv").write_bytes(open_curve(page, "displacement [mm],force [kN]", "{mm},{kn}", "2"))
    page.state["curve"]["damage_drift"] = {"text": "0,25"}
    results = page.ask("curve")
    options = ["--weight", 100, "--height", 2000, "--damage-rotation", 0.25]
    expected = command_table(tmp_path, "behaviour-factor", tmp_path / "test.csv", *options)
    for row, values in zip(
        page.rows("factors"), expected[["q_ductility_unlimited", "q_ductility"]].values, strict=True
    ):
        assert [float(text) for text in row[1:]] == pytest.approx(values, abs=0.01)
    (note,) = re.findall(r"<li>([^<]*never falls to 80 %)", results)
    assert note.startswith("In the negative direction:")


@pytest.mark.parametrize("drift", ["drift [%]", "drift"])
@pytest.mark.parametrize(("height", "is_doubted"), [("2", False), ("2.05", False), ("2.4", True)])
def test_a_height_that_contradicts_the_drift_column_is_doubted(page, drift, height, is_doubted):
    open_curve(page, f"displacement [mm],force [kN],{drift}", "{mm},{kn},{percent}", height)
    assert ("give a height of 2 m" in page.ask("curve")) == is_doubted
    assert ("curve-height" in page.answer["doubts"]) == is_doubted


def test_a_curve_of_drifts_asks_for_the_height_at_its_field(page):
    open_curve(page, "drift [%],force [kN]", "{percent},{kn}")
    assert "--" not in page.ask("curve") and list(page.answer["marks"]) == ["curve-height"]


@pytest.mark.parametrize(("blank", "absent"), [("f_m", "elastic modulus"), ("column_steel_area", "steel ratio")])
def test_wall_asks_only_for_fields_that_it_has(page, blank, absent):
    page.ask("wall")
    page.state["wall"]["fields"][blank]["text"] = ""
    results = page.ask("wall")
    assert "is left out" in results and absent not in results
