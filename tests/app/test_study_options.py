"""The study's options on the page. No script is involved, so these tests use Flask's client."""

import html
import io
import json
import re
import zipfile

import pytest

from cmw_ml.app.routes import create_app
from cmw_ml.app.state import State
from cmw_ml.app.store import Store
from cmw_ml.app.study_options import OPTIONS
from cmw_ml.cli.main import main
from cmw_ml.learning.models.catalogue import MODELS
from cmw_ml.learning.predictors.published import published_predictor
from cmw_ml.study.settings import Settings, read_settings
from cmw_ml.systems import SYSTEMS
from cmw_ml.targets import TARGETS
from cmw_ml.walls.simulation import Simulation, simulate_walls

from support.page import until

#: The settings whose control is not an `Option`, with that control's id.
OTHER_CONTROLS = {
    "data.path": "upload",
    "data.columns": "meaning-1",
    "data.decimal": "decimal",
    "data.estimate_tau_m0": "estimate",
    "data.inputs": "study-inputs",
    "models.names": "study-models",
}
#: The settings that have no control here, with the reason.
LEFT_OUT = {
    "data.sheet": "Its list appears only for a workbook with several sheets.",
    "data.encoding": "The reader finds the usual ones, and a file can be saved again as UTF-8.",
    "data.extra_inputs": "Any column can be ticked as an input.",
    "data.drop_incomplete": "It is the same as gaps: drop.",
    "models.options": "It tunes single models, and belongs in params.yaml.",
    "compare.seed": "It does not concern the table.",
    "compare.bootstrap": "It does not concern the table.",
}


class Page:
    """A tab's state, and the last answer that it got."""

    def __init__(self, store):
        self.store = store
        self.client = create_app(store, 80).test_client()
        self.state = State().model_dump()

    def ask(self, action="", value="", view="tests", language="en"):
        call = {"state": self.state, "action": action, "value": value, "redraw": True}
        answer = self.client.post(f"/view/{view}?language={language}", json=call).json
        self.state = answer["state"]
        self.answer = answer
        self.inputs, self.results, self.bar = (html.unescape(answer[key]) for key in ("inputs", "results", "predictor"))
        return answer

    def open(self, walls, name="walls.csv"):
        token = self.client.post(f"/upload?name={name}", data=walls.to_csv(index=False)).json["token"]
        self.ask("open", token)

    def choose(self, options):
        self.state["tests"]["options"] |= options
        self.ask()

    def values(self, control):
        select = re.search(rf'<select id="{control}".*?</select>', self.inputs, re.DOTALL)[0]
        return re.findall(r'<option value="(.*?)"', select)

    def start_study(self, model):
        self.state["tests"]["models"] = {model: True}
        self.state["tests"]["options"]["evaluate.runs"] = "1"
        assert not self.ask("study")["errors"]

    def finish_study(self):
        until(lambda: not self.store.studies[self.state["running_study"]].running)
        assert not self.ask("finish_study")["errors"]

    def archive(self, name):
        return zipfile.ZipFile(io.BytesIO(self.client.post(f"/download/{name}", json={"state": self.state}).data))


@pytest.fixture
def page():
    with Store(published_predictor()) as store:
        yield Page(store)


@pytest.fixture
def walls():
    return simulate_walls(Simulation(walls=12, campaigns=3))


def test_every_setting_of_the_table_has_a_control_or_a_reason(page, walls):
    defaults = Settings().model_dump()
    keys = {f"{section}.{name}" for section in ("data", "models", "compare") for name in defaults[section]}
    controls = {key: option.id for key, option in OPTIONS.items()} | OTHER_CONTROLS
    assert keys - controls.keys() == LEFT_OUT.keys()
    page.open(walls)
    assert [key for key, control in controls.items() if f'id="{control}"' not in page.inputs] == []


def test_the_lists_have_what_the_records_have(page, walls):
    page.open(walls)
    assert page.values("option-system") == ["", *SYSTEMS]
    assert page.values("option-target")[: len(TARGETS)] == list(TARGETS)
    assert page.values("option-gaps") == ["stop", "drop", "fill"]
    assert page.values("option-combine") == ["", "mean", "min", "max"]
    assert ["mean", *re.findall(r'id="model-(\w+)"', page.inputs)] == list(MODELS)


def test_an_assumed_system_is_not_announced_as_a_fact(page, walls):
    page.open(walls[["specimen", "campaign", "tau_m0", "sigma_0", "h_over_l", "tau"]])
    assert "No study until" in page.results and "assumed to be confined" in page.results
    page.ask("apply_fixes")
    assert "No study until" not in page.results and "assumed to be confined" in page.results
    page.choose({"data.system": "confined"})
    assert "12 tested confined walls" in page.results


def test_the_remedies_for_single_values_wait_until_a_doubtful_system_is_chosen(page, walls):
    page.open(walls[["specimen", "sigma_0", "h_over_l", "tau"]].assign(f_c=[20, 25, 130] * 4))
    assert "The system may be wrong" in page.results and "kgf" not in page.results
    page.choose({"data.system": "confined"})
    assert "kgf" in page.results


def test_the_settings_that_get_past_a_refusal_take_one_click(page, walls):
    walls = walls.astype({"f_y": object})
    walls.loc[2, "f_y"] = "see the thesis"
    page.open(walls)
    assert "choose that in the options of a study" in page.results and "Take it as missing" in page.results
    page.ask("apply_fixes")
    assert page.state["tests"]["options"] == {"data.unreadable": "blank", "data.gaps": "fill"}
    assert 'id="study"' in page.results and "Cells that are not numbers, taken as missing: 1" in page.results


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(
    "options",
    [
        {"data.keep": "no equals sign"},
        {"data.keep": "campaign=<b>none</b>"},
        {"data.define": "a = f_c\na = f_y"},
        {"data.define": "a = `<b>` * 2"},
        {"data.target": "unit"},
        {"data.target": "ultimate_drift"},
        {"compare.own_formulas": "code"},
        {"compare.own_formulas": "<b>absent</b> [kN]"},
        {"compare.groups": "absent"},
        {"models.anchor": "removed"},
        {"evaluate.runs": "0"},
    ],
)
def test_a_bad_option_is_refused_with_no_flag_and_can_be_corrected(page, walls, options, language):
    page.open(walls.assign(code=100, unit=1.5))
    page.state["tests"]["options"] = options
    answer = page.ask(language=language)
    assert 'class="refusal"' in page.results and 'id="study"' not in page.results
    assert not re.search(r"--\w|params\.yaml|\b(data|compare|models|evaluate)\.\w", page.results)
    assert "<b>" not in answer["results"] + answer["inputs"] and 'id="option-target"' in page.inputs


def test_the_fault_in_an_expression_is_marked_under_it(page, walls):
    page.open(walls)
    page.choose({"data.define": "load = 2 * sigma0 / f_c"})
    line, mark = re.search(r"<pre[^>]*>(.*?)</pre>", page.results, re.DOTALL)[1].splitlines()
    assert line[mark.index("^") : len(mark)] == "sigma0" and "sigma_0" in page.results


def test_other_tests_set_the_work_aside(page, walls):
    page.open(walls)
    page.choose({"data.gaps": "fill"})
    page.ask("type_in")
    page.state["tests"]["sheets"][0][1][1][0] = "M1"
    typed = page.state["tests"]
    assert page.ask("type_in")["state"]["tests"] == typed
    page.ask("example", "few")
    page.ask("example", "database")
    assert re.findall(r'data-action="go_back".*?>(.*?)<', page.inputs) == ["the tests that you typed", "walls.csv"]
    assert page.ask("go_back", "0")["state"]["tests"] == typed
    assert page.ask("go_back", "0")["state"]["tests"]["options"] == {"data.gaps": "fill"}


def test_a_released_tab_keeps_its_choices(page, walls):
    walls.loc[2, "f_y"] = None
    page.open(walls)
    released = {"upload": page.state["tests"]["upload"], "drop_incomplete": True, "inputs": {"r": False}}
    page.state = {"tests": released}
    page.ask()
    plan = re.search(r'id="study-plan".*', page.results)[0]
    assert "11 simulated" in page.results and "Steel yield" in plan and "Steel ratio" not in plan


@pytest.mark.slow
@pytest.mark.usefixtures("no_figures")
def test_a_study_asks_before_it_replaces_a_calibration_and_can_be_repeated(page, walls, tmp_path, monkeypatch):
    page.open(walls.assign(code=0.4 * walls["tau_m0"] + 0.3 * walls["sigma_0"]), "my walls.csv")
    page.state["tests"]["inputs"] = {"load": True}
    formulas = {"compare.own_formulas": "code [MPa]", "models.anchor": "code"}
    page.choose({"data.define": "load = sigma_0 / tau_m0", **formulas})
    page.start_study("anchored")
    page.state["tests"]["campaign"] = "*"
    calibration = page.ask("calibrate")["state"]["predictor"]
    page.finish_study()
    assert page.state["predictor"] == calibration and 'id="use-study"' in page.bar
    page.ask("keep_predictor")
    assert page.state["predictor"] == calibration and 'id="use-study"' not in page.bar
    page.ask("use_study")
    assert page.store.predictors[page.state["predictor"]].model == "anchored"

    page.archive("study").extractall(tmp_path)
    monkeypatch.chdir(tmp_path / "study")
    assert read_settings("params.yaml").data.path == read_settings("reports/params.yaml").data.path == "my walls.csv"
    assert str(page.store.folder) not in (tmp_path / "study/reports/report.html").read_text(encoding="utf-8")
    assert main(["study", "--params", "params.yaml", "--out", "repeated", "--no-track"]) == 0
    first, second = (tmp_path / "study" / folder / "reports/metrics.json" for folder in ("", "repeated"))
    assert json.loads(first.read_text()) == json.loads(second.read_text())

    page.open(simulate_walls(Simulation(walls=3, campaigns=1)).assign(code=0.5), "mine.csv")
    page.state["tests"]["on_model"] = True
    assert not page.ask("calibrate")["errors"]
    assert page.store.predictors[page.state["predictor"]].base.model == "anchored"
    assert not page.ask(view="wall")["errors"]


@pytest.mark.slow
def test_a_study_of_another_target_never_becomes_the_predictor(page, walls):
    page.open(walls.assign(**{"ultimate drift [%]": 1.5 - walls["sigma_0"] / 2}))
    page.choose({"data.target": "ultimate_drift"})
    assert 'id="calibrate"' not in page.results
    page.start_study("regression")
    page.finish_study()
    scores = page.results.partition('id="other-scores"')[2].partition("</table>")[0]
    assert "%" in scores and "MPa" not in scores and "they do not use this one" in page.results
    assert page.ask("use_study")["errors"] and not page.state["predictor"] and 'id="use-study"' not in page.bar
    assert "study/models/predictor.pkl" in page.archive("other_study").namelist()
