"""Kept houses, the way back from an option or the example, and what a new house still lacks. These need the scripts."""

import json
from pathlib import Path

from cmw_ml.house.inputs.sheets import read_sheets

RELEASED = json.loads((Path(__file__).parents[1] / "reference" / "kept_919c4cd.json").read_text(encoding="utf-8"))
HEIGHT = "#cell-1-2-1"  # Of a new house's storey.
STORE = "entries => Object.entries(entries).forEach(([key, text]) => localStorage.setItem(key, text))"


def kept_houses(tab):
    return [json.loads(text)["house"] for text in tab.page.evaluate("Object.values(localStorage)")]


def as_a_new_tab(tab):
    """A tab is new if its own storage is empty. Reloading is much faster than opening another."""
    tab.page.evaluate("sessionStorage.clear()")
    tab.reload()


def test_a_house_has_one_entry_however_many_tabs_edit_it(open_tab):
    tab = open_tab(view="house")
    tab.click("#new-house")
    tab.fill(tab.setting("project"), "Casa <b>Rojas</b>")
    tab.click("#new-house")
    for height in ("2.5", "2.7", "2.8"):
        tab.fill(HEIGHT, height)
        as_a_new_tab(tab)
    assert len(kept_houses(tab)) == 2
    assert tab.texts("#earlier option")[1].startswith("Casa <b>Rojas</b> · walls: 0, storeys: 1 · ")

    other = open_tab(view="house", beside=tab)
    other.fill(HEIGHT, "2.9")
    tab.fill(HEIGHT, "3")
    tab.fill(HEIGHT, "3.1")
    heights = [dict(house["sheets"])["storeys"][2][1] for house in kept_houses(tab)]
    assert sorted(heights) == ["2.6", "2.9", "3.1"]


def test_copies_of_one_house_do_not_push_out_another(open_tab):
    """The released page left a copy for each tab."""
    oldest, *_, latest = sorted(map(json.loads, RELEASED.values()), key=lambda entry: entry["time"])
    copies = {f"house:{latest['house']['token']}:{number}": json.dumps(latest) for number in range(12)}
    tab = open_tab(view="house")
    tab.page.evaluate(STORE, copies | {"house:oldest:tab": json.dumps(oldest)})
    tab.click("#new-house")
    assert oldest["house"] in kept_houses(tab) and len(kept_houses(tab)) == 12


def test_the_houses_that_a_release_kept_open_whole(open_tab):
    entries = {key: json.loads(text) for key, text in RELEASED.items()}
    edited, advised, new = sorted(entries, key=lambda key: entries[key]["time"])
    tab = open_tab(view="house")
    tab.page.evaluate(STORE, RELEASED)
    as_a_new_tab(tab)
    assert tab.sheets() == dict(entries[new]["house"]["sheets"]) and tab.value("#units") == "tf"
    assert tab.texts("#earlier option")[1].startswith("Casa Quispe · walls: 13, storeys: 2")
    for key in (edited, advised):
        tab.choose("#earlier", key)
        assert tab.sheets() == dict(entries[key]["house"]["sheets"]) and tab.has(".verdict")
    assert len(kept_houses(tab)) == 3
    assert tab.column("changed-by-option", 1)[1:] == ["Now, with any later edits"]

    tab.switch_language()
    tab.reload()
    tab.click("#take-back-here")
    assert tab.sheets() == dict(entries[advised]["house"]["before"]["sheets"]) and not tab.has("#take-back")


def test_the_example_sets_a_typed_wall_aside(open_tab):
    tab = open_tab()
    tab.fill("[name=length]", "4,2")
    tab.click("#example")
    tab.click("#example")
    tab.reload()
    assert tab.value("[name=length]") == "3"
    tab.click("#own-wall")
    assert tab.value("[name=length]") == "4,2" and not tab.has("#own-wall")


def is_in_view(tab, selector):
    """Return whether the element's middle is on the screen, with nothing over it."""
    return tab.page.eval_on_selector(
        selector,
        """element => {
          const box = element.getBoundingClientRect();
          return element.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
        }""",
    )


def test_what_is_missing_is_in_view_and_leads_to_its_cell(open_tab):
    tab = open_tab(view="house", width=390)
    tab.click("#new-house")
    assert tab.texts("#missing button") == ["Walls", "Plan area", "Zone", "Soil", "Brick"]
    assert is_in_view(tab, "#missing")
    for name, value in {"soil": "S1", "brick": "king_kong_industrial"}.items():
        tab.click(f"#missing button:text('{name}')")
        assert tab.has(f"{tab.setting(name)}:focus") and is_in_view(tab, tab.setting(name))
        tab.choose(tab.setting(name), value)
    tab.click("#missing button:text('Plan area')")
    tab.page.keyboard.type("60")
    tab.settle()
    assert tab.texts("#missing button") == ["Walls", "Zone"]


def test_the_details_are_shown_together_and_stay_text(open_tab, tmp_path):
    details = {"project": "Lote 1/2", "owner": "007", "address": "1,250", "engineer": "Nan", "date": "12.50"}
    tab = open_tab(view="house")
    tab.click("#example")
    tab.click("#report-details")
    assert all(is_in_view(tab, tab.setting(name)) for name in details)
    tab.page.keyboard.type("\n".join(details.values()))
    tab.settle()
    workbook = tab.download("#download-workbook", tmp_path)
    report = tab.download("#download-report", tmp_path)
    assert (workbook.name, report.name) == ("Lote 1-2.xlsx", "Lote 1-2.html")
    assert read_sheets(workbook) == tab.sheets()
    tab.page.set_content(report.read_text(encoding="utf-8"))
    assert tab.texts("#details dd") == list(details.values())
