import pandas as pd
from openpyxl import load_workbook

from cmw_ml.cli.main import main
from cmw_ml.house.inputs.example import example_house
from cmw_ml.house.inputs.sheets import read_sheets, workbook_bytes

from support.page import assert_rounded

LENGTH, NAME = "#cell-0-4-5", "#cell-0-4-0"  # Of the example's second wall.
MULTIPLES = ["multiple_cracked", "multiple_past_peak", "multiple_beyond_ultimate"]


def test_an_edited_house_is_the_commands_and_opens_again(open_tab, tmp_path):
    tab = open_tab("es-PE", view="house")
    tab.click("#example")
    before = tab.texts(".multiples strong")
    tab.page.fill(NAME, "=X2 <b>ñ</b>")
    tab.page.fill("#cell-1-3-2", "810,5")
    tab.page.fill(LENGTH, "2,6")
    tab.choose("#units", "tf")
    multiples, cells = tab.texts(".multiples strong"), tab.cells()
    assert multiples != before and multiples[-1].removesuffix(" ×") in tab.text(".glance")
    assert tab.page.locator(".glance").bounding_box()["y"] < 800

    workbook = tab.download("#download-workbook", tmp_path)
    options = ["--model", "published", "--language", tab.code, "--output-units", "tf"]
    assert main(["house", str(workbook), "--out", str(tmp_path / "out"), *options]) == 0
    assert_rounded(multiples, pd.read_csv(tmp_path / "out" / "variants.csv").loc[0, MULTIPLES])

    other = open_tab("es-PE", view="house")
    other.upload(workbook)
    assert [text.replace(",", ".") for _, text in other.cells()] == [text.replace(",", ".") for _, text in cells]
    assert other.texts(".multiples strong") == multiples

    shown = tab.texts("#results td")
    other.page.set_content(tab.download("#download-report", tmp_path).read_text(encoding="utf-8"))
    downloaded = other.texts("td")
    assert other.page.get_attribute("html", "lang") == tab.code
    other.page.set_content((tmp_path / "out" / "report.html").read_text(encoding="utf-8"))
    assert downloaded == other.texts("td") and len(shown) > 100 and set(shown) <= set(downloaded)


def test_a_bad_cell_is_marked_and_kept(open_tab):
    tab = open_tab(view="house")
    tab.click("#example")
    tab.fill(LENGTH, "abc")
    tab.switch_language()
    assert not tab.has(".verdict") and tab.value(LENGTH) == "abc"
    assert tab.has(f"{LENGTH}[aria-invalid]") and '"abc"' in tab.remark(LENGTH)
    tab.click(".glance button")
    assert tab.has(f"{LENGTH}:focus")
    tab.click('.remove[value="0-4"]')
    assert tab.has(".verdict") and not tab.has("[aria-invalid]") and tab.value(NAME) == "X3"


def test_a_comma_before_three_digits_is_asked_about(open_tab, locale):
    """The other cells show points, but the page wrote those."""
    tab = open_tab(locale, view="house")
    tab.click("#example")
    tab.fill(WEIGHT := "#cell-1-3-2", "810,500")
    assert not tab.has(".verdict") and "810.5000" in tab.remark(WEIGHT) and "810500" in tab.remark(WEIGHT)
    tab.fill(WEIGHT, "810,5000")
    assert tab.has(".verdict")


def test_hidden_rows_are_named_on_opening(open_tab, tmp_path):
    (path := tmp_path / "hidden.xlsx").write_bytes(workbook_bytes(example_house()))
    book = load_workbook(path)
    book["walls"].row_dimensions[5].hidden = True
    book.save(path)
    tab = open_tab(view="house")
    tab.upload(path)
    assert "Hidden or filtered rows are read with the others: row 5" in tab.text("body")


def test_a_long_sheet_shows_some_rows_and_keeps_all(open_tab, tmp_path):
    sheets = example_house()
    sheets["walls"] += [[f"W{at}", "1", "X", "1", str(at), "3", "0.13", "2", "1", "", ""] for at in range(250)]
    sheets["walls"][260][5] = "abc"
    (tmp_path / "long.xlsx").write_bytes(workbook_bytes(sheets))
    tab = open_tab(view="house")
    tab.upload(tmp_path / "long.xlsx")
    assert tab.has(LENGTH) and not tab.has("#cell-0-260-5")
    tab.click(".refusal button:has-text('abc')")
    assert tab.has("#cell-0-260-5[aria-invalid]:focus") and not tab.has(LENGTH)
    tab.fill("#cell-0-260-5", "xyz")
    tab.click("#add-row-0")
    tab.page.keyboard.type("last")
    sheets["walls"][260][5] = "xyz"
    sheets["walls"].append(["last", *[""] * 10])
    assert read_sheets(tab.download("#download-workbook", tmp_path)) == sheets


def test_a_file_that_cannot_be_opened_leaves_the_house(open_tab, tmp_path):
    tab = open_tab(view="house")
    tab.click("#example")
    cells = tab.cells()
    (tmp_path / "bad.xlsx").write_bytes(b"PK\x03\x04 cut short")
    tab.upload(tmp_path / "bad.xlsx")
    assert tab.text(".buttons:has(#upload) + #errors").startswith("bad.xlsx")
    assert tab.cells() == cells and tab.has(".verdict")
