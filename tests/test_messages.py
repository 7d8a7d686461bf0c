"""The one kind of message, its collection, and its wording for a reader of a page."""

import copy
import pickle
import re
import warnings

import pytest

from cmw_ml import InputError, ProvenanceWarning, assess_house
from cmw_ml.house import read_house
from cmw_ml.house.columns import STOREY_FIELDS
from cmw_ml.house.derivation.derive import WALL_COLUMNS
from cmw_ml.house.inputs.settings_sheet import setting_named
from cmw_ml.house.settings import SETTINGS
from cmw_ml.messages.labels import LABELS, label
from cmw_ml.messages.language import language, tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Message, Severity, Topic, grave
from cmw_ml.reporting.house import render_house_report
from cmw_ml.reporting.names import for_readers
from cmw_ml.tables.headers import Vocabulary

from support.house_sheets import box, problem
from support.samples import cli, write_csv

LANGUAGES = pytest.mark.parametrize("code", ["en", "es"])
IDENTIFIER = re.compile(rf"--[a-z]|\b(?:{'|'.join(name for name in LABELS if '_' in name)})\b")


def test_it_keeps_its_values_and_place_when_joined_or_copied():
    message = Message(tr("Storey {storey}", storey=2), "walls", 4, "x", topic=Topic.HINT, severity=Severity.GRAVE)
    for same in (pickle.loads(pickle.dumps(message)), copy.deepcopy(message), message.after("a.csv").values["message"]):
        assert (same, same.values, same.rows, same.topic) == ("Storey 2", {"storey": 2}, (4,), Topic.HINT)
    assert ("a {b} [[c]] " + message) == "a {b} [[c]] Storey 2" and (message + ".").severity is Severity.GRAVE


def test_the_gravest_comes_first_and_each_once():
    with warnings.catch_warnings(record=True, action="always") as issued, collect_cautions() as outer:
        warn("mild")
        with collect_cautions() as inner:
            warn(grave("grave"))
            warn("mild")
        with collect_cautions(quiet=True):
            warn("hidden")
        warn("simulated", ProvenanceWarning)
    assert outer == [str(each.message) for each in issued] == ["simulated", "grave", "mild"] and inner == outer[1:]
    assert (issued[0].category, issued[0].filename) == (ProvenanceWarning, __file__)


def test_a_command_says_the_gravest_first(tmp_path):
    wall = {"tau_m0": 0.5, "sigma_0": 0.3, "h_over_l": 2.8, "am_over_at": 0.85, "system": "infilled_frame"}
    said = re.findall("Warning: (.*)", cli("predict", write_csv(tmp_path, wall), "--model", "published").err)
    assert "does not apply" in said[0] and "is unusual" in said[-1]


def test_a_house_says_the_gravest_first():
    sheets = box(columns={"remark": list("abcd"), "axial_load [kN]": [900] * 4})
    cautions = assess_house(sheets, variants=False).cautions
    assert [each.severity for each in cautions] == sorted((each.severity for each in cautions), reverse=True)
    text = " ".join(cautions)
    assert text.index("add up to 3600 kN") < text.index("These columns are not used")


@LANGUAGES
def test_each_label_is_a_header_too(code):
    with language(code):
        for fields in (list(WALL_COLUMNS.values()), STOREY_FIELDS):
            ours_alone = ("origin", "tau_m0_source", "system_source")
            names = [each.name for each in fields if each.name in LABELS and each.name not in ours_alone]
            assert [Vocabulary(fields).claims(str(label(name)))[0].field.name for name in names] == names
        assert [setting_named(label(name), SETTINGS) for name in SETTINGS] == list(SETTINGS)


def test_a_reader_gets_labels_and_the_terminal_its_flags():
    _, text = problem(box(tau_m0=None))
    assert "needs tau_m0" in text and "--estimate-tau-m0" in text
    assert "column “diagonal strength”: The predictor needs diagonal strength. Give it or initial" in for_readers(text)
    with language("es"), pytest.raises(InputError) as raised:
        read_house(box(f_m=None))
    with language("es"):
        assert "necesita resistencia a compresión de la mampostería o módulo de" in for_readers(raised.value)


@LANGUAGES
@pytest.mark.parametrize("rules", ["peru_e070", "mexico_2023"])
def test_a_report_shows_no_identifier_or_flag(code, rules):
    with language(code):
        page = render_house_report(assess_house(box(code=rules, reduction_factor=3), variants=False))
    text = re.sub(r"(?s)<style.*?</style>|<[^>]*>|&#34;.*?&#34;", " ", page)
    assert set(IDENTIFIER.findall(text)) <= {"tributary_area"}  # That is also a value of a setting, to be typed.
