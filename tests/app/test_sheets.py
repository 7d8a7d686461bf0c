"""The sheets as a spreadsheet, and that nothing is lost, in Chromium."""

import pandas as pd
from openpyxl import load_workbook

from cmw_ml.cli.main import main
from cmw_ml.house.inputs.sheets import workbook_bytes
from cmw_ml.messages.language import language

from support.house_sheets import weak_house
from support.page import assert_rounded

PASTE = """(cell, text) => {
  cell.focus();
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def paste(tab, cell, text):
    tab.page.eval_on_selector(cell, PASTE, text)
    tab.settle()


def test_paste_duplicate_undo_and_redo(open_tab, tmp_path):
    tab = open_tab(view="house")
    tab.click("#example")
    cells, multiples = tab.cells(), tab.texts(".multiples strong")
    paste(tab, "#cell-0-15-0", '"Y5 ""a"""\t1-2\tY\t3,2\t5\t2,5\t0,13\t2\t4\r\nY6\t1-2\tY\t4,5\t5\t3\t0,13\t2\t1\r\n')
    assert [tab.value(f"#cell-0-{at}") for at in ("15-0", "15-5", "16-0", "16-3")] == ['Y5 "a"', "2,5", "Y6", "4,5"]
    assert tab.texts(".multiples strong") != multiples and tab.has("#plan [data-name=Y6]")
    row = load_workbook(tab.download("#download-workbook", tmp_path)).worksheets[0][17]
    assert [cell.value for cell in row[3:7]] == [4.5, 5, 3, 0.13]
    tab.page.press("#cell-0-16-3", "Control+d")
    tab.settle()
    assert [tab.value(f"#cell-0-17-{at}") for at in (0, 3)] == ["Y5", "4,5"] and tab.has("#cell-0-17-0:focus")
    tab.page.keyboard.type("abc")
    for _ in range(3):
        tab.page.keyboard.press("Control+z")
    tab.settle()
    assert tab.cells() == cells and tab.texts(".multiples strong") == multiples
    tab.click("#redo")
    assert tab.value("#cell-0-16-0") == "Y6" and not tab.has("#cell-0-17-0")
    tab.page.eval_on_selector("#sheet-0 .scroll", "box => box.scrollTo(9999, 9999)")
    box, name = (tab.page.locator(each).bounding_box() for each in ("#sheet-0 .scroll", "#cell-0-16-0"))
    assert 0 < name["x"] - box["x"] < 50


def test_units_lists_and_doubts(open_tab):
    tab = open_tab("es-PE", view="house")
    tab.click("#example")
    multiples = tab.texts(".multiples strong")
    tab.choose("#units", "tf")
    assert tab.value("#cell-1-2-2").endswith("[tf]") and tab.value("#cell-1-3-2") == "73.4196"
    assert tab.value(tab.setting("f_m")) == "65.2620" and tab.texts(".multiples strong") == multiples
    assert tab.texts(f"{tab.setting('soil')} option")[1:] == ["S0", "S1", "S2", "S3", "S4"]
    tab.choose("#add-setting", "brick")
    tab.choose(tab.setting("brick"), "king_kong_artisanal")
    assert tab.value(tab.setting("f_m")) == "" and tab.texts(".multiples strong")[-1] < multiples[-1]
    tab.fill("#cell-0-4-7", "1")
    assert tab.has("#cell-0-4-7.doubtful") and "X2" in tab.remark("#cell-0-4-7") and tab.has(".verdict")
    tab.choose(tab.setting("spectrum"), "colombia_nsr10")
    assert tab.value(tab.setting("code")) == "colombia_nsr10" and not tab.has(".verdict")
    assert tab.texts(f"{tab.setting('soil')} option")[1:] == list("ABCDE")


def test_a_house_outlives_its_tab_a_wrong_file_and_the_next_house(open_tab, tmp_path):
    first = open_tab("es-PE", view="house")
    first.click("#example")
    first.fill("#cell-0-3-0", "front")
    cells = first.cells()
    first.page.close()
    tab = open_tab("es-PE", view="house", beside=first)
    assert tab.cells() == cells and tab.text("#house-head h2") == tab.words("My house")
    pd.DataFrame({"specimen": ["A"], "tau": [0.5]}).to_excel(tmp_path / "tests.xlsx", sheet_name="walls")
    tab.upload(tmp_path / "tests.xlsx")
    assert "tests.xlsx" in tab.text("#errors") and tab.cells() == cells
    tab.click("#new-house")
    tab.page.select_option("#earlier", index=1)
    tab.settle()
    assert tab.cells() == cells


def test_an_option_is_applied_with_one_click_and_the_report_is_signed(open_tab, tmp_path):
    tab = open_tab("es-PE", view="house")
    with language(tab.code):
        (path := tmp_path / "weak.xlsx").write_bytes(workbook_bytes(weak_house()))
    tab.upload(path)
    assert tab.column("shortfall", 6)[:2] == ["1.7", "2.3"]
    tab.click("#advise")
    (before, best, *_), failing = tab.column("options", 3), tab.column("options", 5)
    tab.click(".needs li:first-child button")
    assert tab.column("changed-by-option", 3) == [before, best] and tab.column("changed-by-option", 5) == failing[:2]
    assert tab.texts(".multiples strong")[-1] == f"{best} ×"
    tab.click("#undo")
    assert tab.texts(".multiples strong")[-1] == f"{before} ×" and not tab.has("#before-after")
    tab.click("#advise")
    tab.click("#report-details")
    tab.page.keyboard.type("Casa <1>\nA & B")
    tab.settle()
    tab.page.set_content(tab.download("#download-report", tmp_path).read_text(encoding="utf-8"))
    assert tab.text("h1").endswith("Casa <1>") and tab.texts("#details dd")[1] == "A & B"
    assert tab.column("options", 3)[:2] == [before, best] and tab.has("#signature")


def test_typed_tests_calibrate_and_show_the_house_before_and_after(open_tab, tmp_path):
    tab = open_tab("es-PE", view="house")
    tab.click("#example")
    before = tab.texts(".multiples strong")[-1]
    house = tab.download("#download-workbook", tmp_path)
    tab.view("tests")
    tab.click("#type-in")
    paste(tab, "#cell-0-1-0", "M1\t2,4\t3\t0,13\t0,2\t0,8\t90\t150\nM2\t2,4\t3\t0,13\t0,2\tabc\t90\t160")
    assert tab.has("#cell-0-2-5[aria-invalid]") and not tab.has("#calibrate")
    tab.fill("#cell-0-2-5", "0,8")
    tab.click("#calibrate")
    header = "specimen,height,length,thickness,column_width,tau_m0,axial_load,peak_load\n"
    (tmp_path / "t.csv").write_text(header + "M1,2400,3000,130,200,0.8,90,150\nM2,2400,3000,130,200,0.8,90,160\n")
    assert main(["calibrate", str(tmp_path / "t.csv"), "--out", str(model := tmp_path / "m.pkl")]) == 0
    assert main(["house", str(house), "--model", str(model), "--out", str(tmp_path / "out")]) == 0
    shown = tab.column("changed-by-calibration", 3)
    assert f"{shown[0]} ×" == before and shown[1] != shown[0]
    assert_rounded(shown[1:], pd.read_csv(tmp_path / "out" / "variants.csv")["multiple_beyond_ultimate"][:1])
    tab.view("house")
    assert tab.column("changed-by-calibration", 3) == shown

    tab.page.evaluate("() => { window.confirm = () => false; }")
    tab.click("#first-predictor")
    assert tab.has("#download-predictor")
