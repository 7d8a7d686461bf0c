"""Workbooks, folders and mappings; the sheets as text; the example and the template."""

import csv
import datetime
import io
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

from cmw_ml import InputError, read_walls
from cmw_ml.cli.main import main
from cmw_ml.house import assess_house, read_house
from cmw_ml.house.inputs.example import example_house
from cmw_ml.house.inputs.sheets import read_sheets, with_settings, workbook_bytes
from cmw_ml.messages.language import language

from support.house_sheets import HEADER, SETTINGS, WALLS, box, problem, problems

EXAMPLE = Path(__file__).parents[2] / "data" / "examples" / "two_storeys"


def assert_same(first, second):
    pd.testing.assert_frame_equal(first.walls, second.walls, check_like=True)
    pd.testing.assert_frame_equal(first.storeys, second.storeys)
    assert (first.settings, first.spectrum, first.given) == (second.settings, second.spectrum, second.given)


def write_folder(folder, sheets, delimiter=",", encoding="utf-8"):
    for name, rows in sheets.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return folder


def test_tables_in_python():
    sheets = box()
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in sheets.items()}
    for source in (
        frames,
        {name: frame.to_dict("records") for name, frame in frames.items()},
        {name: frame.to_dict("list") for name, frame in frames.items()},
        frames | {"settings": SETTINGS, "storeys": frames["storeys"].set_index("storey")},
    ):
        assert_same(read_house(source), read_house(sheets))


def test_a_folder_as_a_spanish_spreadsheet_saves_it(tmp_path):
    names = {"walls": "Muros", "storeys": "Pisos", "settings": "Parámetros"}
    sheets = {
        names[name]: [[str(cell).replace(".", ",") for cell in row] for row in rows] for name, rows in box().items()
    }
    sheets["Pisos"][1:] = [["1", "2,500", "360"], ["2", "2,400", "240"]]
    assert_same(read_house(write_folder(tmp_path, sheets, ";", "cp1252")), read_house(box()))
    assert_same(read_house(workbook_bytes(read_sheets(tmp_path))), read_house(box()))


def test_a_decimal_comma_between_commas_is_refused(tmp_path):
    write_folder(tmp_path, box())
    with (tmp_path / "settings.csv").open("a") as file:
        file.write("reduction_factor,2,5\n")
    place, text = problem(tmp_path)
    assert place == ("settings", 8, "value") and "settings.csv" in text


def test_sources_that_are_no_house(tmp_path):
    assert [each.sheet for each in problems(tmp_path)] == ["walls", "storeys", "settings"]
    assert "both the sheet walls" in problem(box() | {"Muros": box()["walls"]})[1]
    assert problem(box() | {"storeys": []})[0][0] == "storeys"
    for source in (EXAMPLE / "walls.csv", tmp_path / "absent.xlsx", b"PK\x03\x04", 7, box() | {"walls": "text"}):
        with pytest.raises(InputError):
            read_house(source)


def test_formats_and_unknown_cells_survive_editing_as_text():
    columns = {"peak_drift": [0.005] * 4, "Pg": [3.125] * 4, "remark": ["=A1", "007", "1-3", "a\nb"]}
    sheets = box(columns=columns, eccentricity=0.08, f_c=175) | {"Notes": [["", "mine"]]}
    book = load_workbook(io.BytesIO(workbook_bytes(sheets)))
    for row in range(2, 6):
        book["walls"].cell(row, 8).number_format = "0.0%"
        book["walls"].cell(row, 9).number_format = '0.00 "tf"'
    book["settings"]["B8"].number_format, book["settings"]["B9"].number_format = "0%", '0 "kg/cm2"'
    book.save(content := io.BytesIO())

    house, texts = read_house(content.getvalue()), read_sheets(content.getvalue())
    assert house.walls.loc[0, ["peak_drift", "axial_load", "f_c"]].tolist() == pytest.approx(
        [0.005, 30.64578, 17.16164]
    )
    assert house.settings.accidental_eccentricity == 0.08
    assert [row[-1] for row in texts["walls"]] == ["remark", *columns["remark"]] and texts["Notes"] == [["", "mine"]]
    assert read_sheets(workbook_bytes(texts)) == texts
    assert_same(read_house(texts), house)
    assert_same(read_house(workbook_bytes(texts)), house)


def test_three_decimals_between_commas_stay_decimals(tmp_path):
    walls = [[*row[:5], "3.125", 150] for row in WALLS]
    storeys = [["storey", "height [mm]", "weight [kN]"], ["1-2", 2500, 300]]
    write_folder(tmp_path, box(walls, [*HEADER[:6], "t [mm]"], storeys, ag=1, tau_m0=1))
    assert read_house(tmp_path).walls["length"][0] == read_house(read_sheets(tmp_path)).walls["length"][0] == 3125


def test_thousands_among_decimal_commas_survive_editing():
    sheets = box(**{"fy [kgf/cm2]": "4.200"})
    sheets = read_sheets(
        sheets | {"settings": [[a, b if b == "4.200" else str(b).replace(".", ",")] for a, b, *_ in sheets["settings"]]}
    )
    house = read_house(with_settings(sheets, {"peak_drift": "0.45 %"}))
    assert [house.walls["f_y"][0], house.settings.peak_drift] == pytest.approx([411.879, 0.0045])


def test_a_typed_comma_before_three_digits_is_no_thousands_in_the_workbook():
    sheets = read_sheets(box())
    sheets["storeys"][2][2] = "240,500"
    assert "ambiguous" in problem(workbook_bytes(sheets))[1]


def test_a_range_that_became_a_date_is_named_before_and_after_editing():
    content = workbook_bytes(box([["A", datetime.date(2026, 1, 2), *WALLS[0][2:]], *WALLS[1:]]))
    assert "is a date" in problem(content)[1] and "is a date" in problem(read_sheets(content))[1]


def test_the_stored_example_is_the_example():
    assert read_sheets(EXAMPLE) == example_house()
    assert_same(read_house(EXAMPLE), read_house(example_house()))


def test_the_example_is_said_to_be_made_up_and_raises_only_the_caution_of_its_spectrum():
    assert all("made-up" in rows[0][0] for rows in example_house().values())
    result = assess_house(example_house(), variants=False)
    assert result.cautions == result.house.spectrum.cautions


@pytest.mark.parametrize("code", ["en", "es"])
@pytest.mark.parametrize("name", ["house.xlsx", "house"])
def test_the_template_reads_back_and_replaces_nothing(tmp_path, capsys, name, code):
    arguments = ["template", str(tmp_path / name), "--form", "house", "--language", code]
    assert not main(arguments)
    with language(code):
        assert read_sheets(tmp_path / name) == example_house()
        assert ("muros" in example_house()) == (code == "es")
    house = read_house(tmp_path / name)
    assert_same(house, read_house(EXAMPLE))
    assert house.cautions == ()
    assert main(arguments) and main(["template", str(tmp_path / "house.csv"), "--form", "house"])


def test_a_wall_template_in_spanish_reads_back(tmp_path):
    path = tmp_path / "muros.csv"
    assert not main(["template", str(path), "--language", "es"])
    with path.open("a", encoding="utf-8") as file:
        file.write("M1,A,test,confined,0.5,0.3,1,0.85,0.01,420,20,0.6\n")
    assert read_walls(path).loc[0, ["specimen", "tau_m0", "tau"]].tolist() == ["M1", 0.5, 0.6]
