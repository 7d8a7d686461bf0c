"""The catalogue against the sources, and the same results in both languages."""

import ast
import html
import pickle
import re
import runpy
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from string import Formatter

import pandas as pd
import pytest
from openpyxl import load_workbook

from cmw_ml import InputError, read_walls
from cmw_ml.app.routes import create_app
from cmw_ml.app.store import Store
from cmw_ml.cli.main import main
from cmw_ml.curves import read_curve, summarise_curve
from cmw_ml.formulas import evaluate, evaluate_codes
from cmw_ml.house import assess_house, read_house
from cmw_ml.house.columns import STOREYS, WALLS
from cmw_ml.house.inputs.choosing import offered
from cmw_ml.house.inputs.editing import FIELDS, written_name
from cmw_ml.house.inputs.example import example_house
from cmw_ml.house.inputs.settings_sheet import SHARED, choice_named, setting_of
from cmw_ml.house.inputs.sheets import with_settings
from cmw_ml.house.settings import SETTINGS
from cmw_ml.house.wall.drifts import curve_drifts
from cmw_ml.learning.predictors.published import published_predictor
from cmw_ml.learning.validation.findings import LOSES_TO_PUBLISHED, Finding, retell_weakness
from cmw_ml.learning.validation.verdict import weaknesses
from cmw_ml.messages.labels import CHOICES, LABELS, choice_label
from cmw_ml.messages.language import REGIONS, language
from cmw_ml.messages.log import collect_cautions
from cmw_ml.messages.message import for_a_page
from cmw_ml.messages.phrases import count, listing, row_list
from cmw_ml.motions import read_records
from cmw_ml.reporting.house import render_house_report
from cmw_ml.spectra.catalogue import PARAMETERS, spectrum_named
from cmw_ml.tables.headers import Vocabulary

from support.house_sheets import HEADER, box
from support.imports import ROOT

SCRIPT = runpy.run_path(str(ROOT / "scripts" / "update_messages.py"))
CATALOGUE = SCRIPT["PACKAGE"] / "messages" / "locale" / "es.po"
SPANISH = SCRIPT["translations"](CATALOGUE)
CASES, EXAMPLES = ROOT / "tests" / "cases", ROOT / "data" / "examples"
ENGLISH = re.compile(r"(?<![\w-])(the|and|is|are|of|with|from|for|not|its?|to|or|give|check|row|wall)(?![\w-])", re.I)
WALL = {"tau_m0": 0.5, "sigma_0": 0.3, "h_over_l": 1, "am_over_at": 0.85, "r": 0.01, "f_y": 420, "f_c": 20}


def english_in(text):
    """Quotes and the names of files and folders are the user's own text."""
    lines = text.replace(str(ROOT), "").splitlines()
    return [line for line in lines if ENGLISH.search(re.sub(r'"[^"]*"|\S+\.\w{2,5}\b', "", line))]


def visible(page):
    page = re.sub(r"(?s)<(style|script)\b.*?</\1>", "", page)
    spoken = re.findall(r'\b(?:alt|title|aria-label|placeholder)="([^"]*)"', page)
    return html.unescape("\n".join([re.sub(r"<[^>]*>", "\n", page), *spoken]))


def test_no_message_is_missing_empty_or_obsolete():
    assert SPANISH.keys() == SCRIPT["extract"](), "Run make messages."
    assert [key for key, text in SPANISH.items() if not text.strip()] == []
    assert not re.search(r"(?m)^#[,:~]", CATALOGUE.read_text(encoding="utf-8"))  # Fuzzy, line numbers, obsolete.


def test_placeholders_are_equal():
    def fields(text):  # Spanish drops the comma between thousands, which would read as a decimal one.
        return {(name, spec.replace(",", ""), sign) for _, name, spec, sign in Formatter().parse(text) if name}

    assert [message for (message, _), text in SPANISH.items() if fields(message) != fields(text)] == []


def test_what_the_user_must_type_is_kept():
    typed = re.compile(r"--[a-z][\w-]*|\b[a-z]\w*_\w+")
    lost = [set(typed.findall(m)) - set(typed.findall(text)) for (m, _), text in SPANISH.items()]
    assert set().union(*lost) <= CHOICES.keys()  # The readers take those in Spanish.


def test_a_page_gets_no_flag_in_either_language():
    """Only the messages of records, which the page does not read, and of the commands themselves may keep one."""
    sources = [file for name in ("motions", "cli") for file in (SCRIPT["PACKAGE"] / name).rglob("*.py")]
    for_commands = {getattr(call[-1], "value", None) for file in sources for call in SCRIPT["calls"](file)}
    flagged = [m for (m, _), text in SPANISH.items() if "--" in for_a_page(m + text) and m not in for_commands]
    assert [message[:14] for message in flagged] == ["A house needs ", "A house's shee", "The tests are "]


def test_no_message_is_built_before_it_is_translated():
    for file in SCRIPT["PACKAGE"].rglob("*.py"):
        for *_, message in SCRIPT["calls"](file):
            assert not isinstance(message, ast.JoinedStr | ast.BinOp), f"{file}:{message.lineno}"


def test_update_keeps_translations_drops_unused_ones_and_is_stable(tmp_path):
    path = Path(shutil.copy(CATALOGUE, tmp_path))
    SCRIPT["update"](path, set(SPANISH))
    assert path.read_text(encoding="utf-8") == CATALOGUE.read_text(encoding="utf-8")
    SCRIPT["update"](path, {("Storey", ""), ("Storeys, new", "")})
    assert SCRIPT["translations"](path) == {("Storey", ""): "Piso", ("Storeys, new", ""): ""}
    assert "model-made" in path.read_text(encoding="utf-8")


@pytest.mark.slow
def test_help_loads_no_babel_and_english_no_catalogue():
    """Pint imports Babel's core by itself, once a unit is converted."""
    script = (
        "import sys; from cmw_ml.cli.main import build_parser; build_parser(); print('babel' in sys.modules); "
        "from cmw_ml.house import assess_house; assess_house(sys.argv[1], variants=False); "
        "print('babel.messages' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script, EXAMPLES / "two_storeys"], capture_output=True, text=True)
    assert run.stdout.split() == ["False", "False"]


def test_spanish_counts_and_lists():
    with language("es"):
        assert [count(1, "wall"), count(1050, "wall"), count(2, "empty row")] == [
            "1 muro",
            "1050 muros",
            "2 filas vacías",
        ]
        assert [row_list([4]), row_list([2, 3, 4, 5, 9])] == ["la fila 4", "las filas 2 a 5 y 9"]
        assert [listing(["a", last]) for last in ('"Ica"', "hielo", "b")] == ['a e "Ica"', "a y hielo", "a y b"]
        assert [listing([7, last], last="or") for last in (8, "origin", 9)] == ["7 u 8", "7 u origin", "7 o 9"]
        assert listing("abcd", most=2) == "a, b y 2 más"


def walls(source):
    frame = read_walls(source, require=())
    return frame, frame.attrs["notes"]


def strengths(wall):
    predicted = published_predictor().assess(read := read_walls(wall, require=()))
    return pd.concat([predicted, evaluate(read), evaluate_codes(read)], axis=1), ()


def curve(path):
    read = read_curve(path)
    fits = summarise_curve(read, 2000)
    return fits.drop(columns="note"), [*read.notes, *fits["note"]]


def drifts(path):
    found = curve_drifts(path, 2000)
    return pd.DataFrame([[found.direction, found.peak_drift, found.ultimate_drift]]), found.cautions


def records(path):
    return pd.DataFrame([(record.dt, record.pga) for record in read_records(path)]), ()


def house(sheets):
    read = read_house(sheets)
    return read.walls, [*read.notes, *read.cautions, *(each.text for each in read.assumptions)]


def outcome(code, read, source):
    """The numbers, the places of the problems, and everything that was said."""
    with language(code), collect_cautions() as cautions:
        try:
            frame, said = read(source)
        except InputError as error:
            places = [(each.sheet, each.rows, each.column) for each in error.problems]
            return None, places, [*str(error).splitlines(), *cautions]
    return frame.to_csv(), [], [*said, *cautions]


LAB = {"tau_m0": 0.5, "height [m]": 2.4, "length [m]": 6, "thickness": 130, "column_width": 200, "axial_load": 90}
FAULTS = [{"f_y": "abc"}, {"f_y": 4200}, {"f_c": 80}, {"f_c": "1,250"}, {"sigma_0": -1}, {"origin": "x"}, {"r": None}]
TABLES = [file for file in sorted(CASES.glob("tables/*")) if file.stem not in ("thickness_t_e", "merged_cells")]
INPUTS = [
    *((walls, file) for file in [*sorted(CASES.glob("walls/*")), EXAMPLES / "tests.csv", CASES / "absent.csv"]),
    *((walls, WALL | fault) for fault in [*FAULTS, {"f_m [kg]": 5}, {"f_y": "x", "thicknes": 130}]),
    (lambda wall: (read_walls(wall), ()), LAB),
    (strengths, LAB),
    *((curve, file) for file in [*TABLES, *sorted(CASES.glob("envelopes/*"))]),
    *((drifts, file) for file in sorted(CASES.glob("envelopes/*"))),
    *((records, file) for file in sorted(CASES.glob("records/*"))),
    (house, box()),
    (house, box(header=[*HEADER[:5], "length", "thickness"], columns={"colour": ["red"] * 4})),
    (house, box(columns={"f_m [kg]": [5] * 4, "heigth": [2400] * 4})),
    (house, box(tau_m0=50, f_m="abc")),
]


@pytest.mark.parametrize(("read", "source"), INPUTS, ids=lambda each: getattr(each, "name", None))
def test_both_languages_give_the_same_numbers_places_and_count_of_messages(read, source):
    (numbers, places, said), spanish = outcome("en", read, source), outcome("es", read, source)
    assert (numbers, places, len(said)) == (*spanish[:2], len(spanish[2]))
    assert english_in("\n".join(spanish[2])) == []


def test_the_spanish_laboratory_template_reads_as_the_english_one(tmp_path):
    row = ["M1", "A", "test", "confined", 2400, 3000, 130, 200, 130, 2, 516, 90, 0.65, None, 5.5, 420, 21, 180]
    for code in ("en", "es"):
        path = tmp_path / f"{code}.xlsx"
        assert not main(["template", str(path), "--form", "lab", "--language", code])
        (book := load_workbook(path)).active.append(row)
        book.save(path)
    assert english_in("\n".join(cell.value for cell in book.active[1])) == []
    pd.testing.assert_frame_equal(read_walls(tmp_path / "es.xlsx"), read_walls(tmp_path / "en.xlsx"))


def test_a_calibration_is_told_in_spanish_and_stored_in_english():
    english = published_predictor().calibrated(EXAMPLES / "tests.csv")
    with language("es"):
        spanish = published_predictor().calibrated(EXAMPLES / "tests.csv")
        assert english_in(spanish.summary()) == []
        stored, table = pickle.dumps(spanish), spanish.assess(WALL)
    assert stored == pickle.dumps(english)
    pd.testing.assert_frame_equal(table, english.assess(WALL))


@pytest.mark.parametrize("protocol", ["random", "by_campaign"])
@pytest.mark.parametrize(("gap", "groups"), [(0.01, 9), (-0.01, 9), (-0.01, 3)])
def test_stored_weaknesses_are_retold(protocol, gap, groups):
    scores = pd.DataFrame(
        {"name": ["mean", "svm", "moroni_1996", "riahi_2009"], "mae": [0.2, 0.2 + gap, 0.1, 0.15]}
    ).assign(kind=["model"] * 2 + ["formula"] * 2, protocol=protocol, bootstrap_groups=groups)
    stored = weaknesses(scores.assign(mae_minus_mean=gap, mae_minus_mean_high=0.1), "svm", simulated=True)
    assert len(stored) == 2 and list(map(retell_weakness, stored)) == stored
    with language("es"):
        told = "\n".join(map(retell_weakness, stored))
    assert english_in(told) == [] and re.findall(r"\d+", told) == re.findall(r"\d+", " ".join(stored))


def test_a_finding_is_worded_from_its_values():
    finding = Finding(LOSES_TO_PUBLISHED, "svm", "by_campaign", 0.2, "MPa", {"riahi_2009": 0.15})
    english = "svm (MAE 0.200 MPa) does not beat the published riahi_2009 (0.150) on unseen campaigns."
    assert finding.message() == english
    with language("es"):
        assert finding.message() == retell_weakness(english)
        assert english_in(finding.message()) == []


@pytest.mark.slow
def test_a_spanish_report_has_the_same_numbers_and_no_english():
    arguments = {"records": [CASES / "records" / "baseline_offset.txt"], "variants": False}
    english = assess_house(EXAMPLES / "two_storeys", **arguments)
    with language("es"):
        spanish = assess_house(EXAMPLES / "two_storeys", **arguments)
        page = render_house_report(spanish)
    assert english_in(visible(page)) == [] and "Evaluación sísmica" in page
    assert len(spanish.cautions) == len(english.cautions)
    for name in ("backbones", "walls", "storeys", "capacity", "performance", "wall_states", "damage"):
        pd.testing.assert_frame_equal(getattr(spanish, name), getattr(english, name))


@pytest.fixture
def client():
    store = Store(published_predictor())
    yield create_app(store, 80).test_client()
    shutil.rmtree(store.folder)


@pytest.mark.parametrize(
    ("view", "actions"),
    [("wall", [""]), ("house", ["example"]), ("tests", ["open", "calibrate"]), ("curve", ["example"])],
)
def test_a_spanish_page_has_no_english(client, view, actions):
    token = client.post("/upload?name=ensayos.csv", data=(EXAMPLES / "tests.csv").read_bytes()).json["token"]
    shown, state = [client.get("/?language=es").text], {}
    for action in actions:
        call = {"state": state, "action": action, "value": token, "redraw": True}
        answer = client.post(f"/view/{view}?language=es", json=call).json
        assert answer["results"] and not answer["errors"]
        shown += [answer["inputs"], answer["results"], answer["predictor"], *answer["messages"]]
        state = answer["state"]
    assert english_in(visible("\n".join(shown))) == []


@pytest.mark.parametrize("region", REGIONS)
def test_a_country_has_its_own_terms_in_every_message(region):
    own = SCRIPT["translations"](CATALOGUE.with_stem(region.replace("-", "_")))
    foreign = {
        "es-PE": r"(?<!NTC )mamposter|\bpiezas?\b|castillo",
        "es-MX": r"albañiler|columnas? de confinamiento|solera",
    }[region]
    assert own.keys() <= SPANISH.keys()
    assert [text for text in (SPANISH | own).values() if re.search(f"(?i){foreign}|satisf|esqueleto", text)] == []
    assert all(re.findall(r"{.*?}", text) == re.findall(r"{.*?}", SPANISH[key]) for key, text in own.items())


@pytest.mark.parametrize("code", ["en", "es", *REGIONS])
def test_the_readers_take_the_words_that_the_messages_use(code):
    settings = [name for name in offered("peru_e030_2026") if name in LABELS] + ["corner_period", "spectrum_type"]
    columns = {WALLS: [*SHARED, *WALL_COLUMNS], STOREYS: [each.name for each in FIELDS[STOREYS]][1:]}
    with language(code):
        assert [name for name in settings if setting_of(written_name(name)) != name] == []
        for role, names in columns.items():
            taken = {name: Vocabulary(FIELDS[role][role == STOREYS :]).claims(written_name(name))[:1] for name in names}
            assert [name for name, claims in taken.items() if [each.field.name for each in claims] != [name]] == []
        values = [(value, each.choices) for each in SETTINGS.values() for value in each.choices]
        assert [value for value, among in values if choice_named(choice_label(value), among) != value] == []
        assert [spectrum_named(choice_label(name)) for name in PARAMETERS] == list(PARAMETERS)
        assert read_house(example_house()).settings == read_house(EXAMPLES / "two_storeys").settings


WALL_COLUMNS = (
    *("specimen", "storey", "direction", "count", "length", "tributary_area", "axial_load", "axial_load_service"),
    *("sigma_0", "a_t", "peak_load", "peak_drift", "ultimate_drift", "shear_demand", "moment_demand", "system"),
)
IDENTIFIER = re.compile(r"\b[a-z]\w*_\w+|\b(?:frame|none|full|rigid|light|walls|storeys|settings|soil|zone|clay)\b")


@pytest.mark.parametrize("case", sorted(path.name for path in (CASES / "houses").iterdir() if path.is_dir()))
@pytest.mark.slow
def test_a_spanish_command_and_its_report_have_no_identifier(case, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("cmw_ml.house.assess_house", partial(assess_house, variants=False))
    status = main(["house", str(CASES / "houses" / case), "--out", str(tmp_path), "--language", "es"])
    said = "".join(capsys.readouterr())
    if not status:
        said += visible((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert len(said) > 100
    assert IDENTIFIER.findall(re.sub(rf'"[^"]*"|\S*/\S*|\w+\.csv|{case}', "", said)) == []


@pytest.mark.parametrize(
    ("browser", "code", "word"),
    [
        ("es-MX,es;q=0.9", "peru_e070", "castillo"),
        ("es-PE", "mexico_2023", "albañilería"),
        ("es-419", "peru_e070", "albañilería"),
        ("es", "mexico_2023", "castillo"),
    ],
)
@pytest.mark.slow
def test_the_terms_follow_the_browser_and_then_the_code(client, browser, code, word):
    sheets = with_settings(example_house(), {"code": code})
    call = {"state": {"house": {"sheets": list(sheets.items())}}}
    results = client.post("/view/house?language=es", json=call, headers={"Accept-Language": browser}).json["results"]
    assert word in results and ({"castillo", "albañilería"} - {word}).pop() not in results


def identifiers_in(text):
    """The identifiers in a text, apart from quoted text and the names of files."""
    return IDENTIFIER.findall(re.sub(r'"[^"]*"|\S*/\S*|\w+\.(?:csv|xlsx)', "", text))


@pytest.mark.parametrize("code", SETTINGS["code"].choices)
@pytest.mark.slow
def test_the_spanish_report_and_page_of_each_code_have_no_english_and_no_identifier(client, code):
    sheets = with_settings(example_house(), {"code": code})
    with language("es"):
        report = render_house_report(assess_house(sheets, variants=False))
    call = {"state": {"house": {"sheets": list(sheets.items())}}}
    page = client.post("/view/house?language=es", json=call).json["results"]
    for shown in (visible(report), visible(page)):
        assert len(shown) > 1000
        assert english_in(shown) == []
        assert re.findall(r"(?i)\b(?:(?:un)?confined|masonry|drift|shear|strength|steel)\b", shown) == []
        assert identifiers_in(shown) == []


def test_mexico_calls_a_drift_distorsion():
    sheets = with_settings(example_house(), {"code": "mexico_2023"})
    with language("es-MX"):
        shown = visible(render_house_report(assess_house(sheets, variants=False))).lower()
    assert "distorsión" in shown
    assert re.findall(r"\bderivas?\b", shown) == []
