"""What holds in every view."""

import os
from pathlib import Path

import pytest

from cmw_ml.app.store import MAX_UPLOAD_BYTES
from cmw_ml.cli.main import main

from support.page import assert_rounded, command_table, running_app, wall_file

ROOT = Path(__file__).parents[2]
HOSTILE = "<img src=x onerror=alert(1)>{{7*7}}$\\x$"


@pytest.mark.parametrize(("browsers", "word"), [("es-MX", "Muro"), ("en-US", "Wall"), ("de-DE", "Wall")])
def test_the_language_follows_the_browser_and_then_the_switch(open_tab, browsers, word):
    tab = open_tab(browsers)
    assert tab.text("nav a") == word
    tab.fill("[name=length]", "3,25")
    tab.choose("#units", "tf")
    strength = tab.text("#strength")
    tab.switch_language()
    tab.reload()
    assert {tab.text("nav a"), word} == {"Muro", "Wall"}
    assert (tab.value("[name=length]"), tab.value("#units"), tab.text("#strength")) == ("3,25", "tf", strength)


def test_two_tabs_share_nothing(open_tab):
    first = open_tab()
    second = open_tab(beside=first)
    before = second.text("main"), second.text("#predictor")
    first.fill("[name=length]", "4")
    first.choose("#units", "tf")
    first.view("tests")
    first.click("#example")
    first.click("#calibrate")
    second.reload()
    assert (second.text("main"), second.text("#predictor")) == before
    assert second.value("[name=length]") == "3" and first.text("#predictor") != before[1]


def test_typing_during_a_slow_answer_is_kept_and_counts(open_tab, tmp_path):
    tab, held = open_tab(), []
    tab.page.route("**/view/*", lambda route: route.continue_() if held else held.append(route))
    with tab.page.expect_request("**/view/*"):
        tab.page.select_option("#units", "tf")
    tab.page.fill("[name=axial_load]", "12")  # The field still shows kN.
    tab.page.fill("[name=length]", "3,")
    held[0].continue_()
    tab.settle()
    tab.page.keyboard.type("5")
    tab.choose("#units", "si")
    assert (tab.value("[name=length]"), tab.value("[name=axial_load]")) == ("3,5", "12")
    expected = command_table(
        tmp_path, "predict", wall_file(tmp_path, length=3500, axial_load=12), "--model", "published"
    )
    assert_rounded([tab.text("#strength")], expected["shear_pred_kN"])


def test_a_restart_keeps_what_was_typed_and_changes_no_predictor_unseen(open_tab, tmp_path):
    model = tmp_path / "local.pkl"
    assert main(["calibrate", str(ROOT / "data" / "examples" / "tests.csv"), "--out", str(model)]) == 0
    with running_app() as first:
        tab = open_tab(url=first.url, view="tests")
        tab.click("#example")
        tab.click("#calibrate")
        tab.view("wall")
    tab.fill("[name=length]", "3,5")
    assert "cmw-ml app" in tab.text("#failure") and not tab.has("#strength")
    with running_app("--model", model, port=first.port):
        tab.click("#again")
        assert "no longer has your predictor" in tab.text(".refusal") and not tab.has("#strength")
        tab.click("#first-predictor")
        assert "3 simulated" in tab.text("#predictor")
        expected = command_table(tmp_path, "predict", wall_file(tmp_path, length=3500), "--model", model)
        assert_rounded([tab.text("#strength")], expected["shear_pred_kN"])


def reach(tab, selector, key="Tab"):
    for _ in range(120):
        if tab.has(f"{selector}:focus"):
            return
        tab.page.keyboard.press(key)
    raise AssertionError(f"{key} does not reach {selector}")


def test_the_keyboard_alone_is_enough(open_tab):
    tab = open_tab()
    keys, before = tab.page.keyboard, tab.text("#strength")
    reach(tab, "[name=length]")
    keys.type("4")
    tab.settle()
    assert tab.value("[name=length]") == "4" and tab.text("#strength") != before
    for view, buttons in (("tests", ("#example", "#calibrate")), ("house", ("#example",))):
        reach(tab, f'nav a[href="#{view}"]', "Shift+Tab")
        keys.press("Enter")
        tab.page.wait_for_selector(f"body[data-view={view}]")
        for button in buttons:
            tab.settle()
            reach(tab, button)
            keys.press("Enter")
        tab.settle()
    reach(tab, "#cell-0-2-0")
    keys.press("ArrowDown")
    keys.type("front")
    tab.settle()
    assert tab.value("#cell-0-3-0") == "front" and "front" in tab.text("#results") and tab.has("#download-predictor")


def test_every_view_fits_a_narrow_screen_and_names_its_controls(open_tab):
    tab = open_tab("es-PE", width=360)
    for view, button in (("wall", ""), ("curve", "#use-drifts"), ("tests", "#calibrate"), ("house", "")):
        tab.view(view)
        for each in filter(None, ("#example", button)):
            tab.click(each)
        tab.page.eval_on_selector_all("details", "all => all.forEach(part => part.open = true)")
        assert tab.page.evaluate("document.documentElement.scrollWidth") <= 360, view
        nameless = "all => all.filter(each => !each.ariaLabel && !each.labels.length).map(each => each.id)"
        assert tab.page.eval_on_selector_all("input, select", nameless) == []


def test_hostile_names_stay_text(open_tab, tmp_path):
    def upload(text):
        tab.upload({"name": "<img src=x>.csv", "mimeType": "text/csv", "buffer": text.encode()})
        assert tab.text("h3.file") == ("<img src=x>.csv" if os.name != "nt" else "_img src=x_.csv")

    def assert_text(selector):
        assert HOSTILE in " ".join(tab.texts(selector)) and not tab.has("img[src=x]")

    tab = open_tab(view="tests")
    header = f"specimen,campaign,tau_m0,sigma_0,h_over_l,am_over_at,tau,{HOSTILE}\n"
    upload(f"{header}a,b,{HOSTILE},0.3,1,0.85,0.5,1\n")
    assert_text("#bad-cells td")
    upload(f"{header}{HOSTILE},{HOSTILE},0.5,0.3,1,0.85,0.5,1\n")
    tab.click("#calibrate")
    assert_text("#scores")
    assert_text(".columns")
    tab.view("curve")
    upload(
        "specimen,displacement [mm],force [kN]\n"
        + "".join(f"{HOSTILE},{p}\n" for p in ("0,0", "2,70", "9,99", "30,60"))
    )
    tab.fill("#curve-height", "2")
    tab.click("#use-drifts")
    tab.view("house")
    tab.click("#example")
    tab.page.fill("#cell-0-3-0", HOSTILE)
    tab.reload()
    assert_text("#results")


def test_a_file_over_the_stated_limit_is_refused_by_its_button(open_tab, tmp_path):
    tab = open_tab(view="tests")
    (tmp_path / "large.csv").write_bytes(bytes(MAX_UPLOAD_BYTES + 1))
    assert "20 MB" in tab.text("#inputs")
    tab.upload(tmp_path / "large.csv")
    assert "20 MB" in tab.text(".buttons:has(#upload) + #errors")
