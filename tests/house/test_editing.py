"""Changes to a house's sheets: drawing, lists and the other system of units."""

import io

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from cmw_ml import InputError
from cmw_ml.house import read_house
from cmw_ml.house.inputs import choosing
from cmw_ml.house.inputs.drawing import Line, copy_storey, draw_wall, erase_wall, mirror, move_wall, remove_storey
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.house.inputs.example import empty_house, example_house
from cmw_ml.house.inputs.sheets import read_sheets, with_settings, workbook_bytes
from cmw_ml.house.inputs.unit_systems import in_system
from cmw_ml.learning.predictors.published import published_predictor
from cmw_ml.messages.language import language

from support.imports import ROOT

HOUSES = ROOT / "tests" / "cases" / "houses"


def editor_of(sheets):
    return HouseEditor(sheets, published_predictor())


def walls_of(editor, name):
    walls = editor.checked().walls
    return walls.loc[walls["specimen"] == name, ["storey", "x", "y", "length"]].to_numpy().tolist()


@pytest.mark.parametrize("code", ["en", "es", "es-MX"])
def test_an_empty_house_becomes_a_house(code):
    with language(code):
        editor = editor_of(empty_house())
        for ends in ((0, 0, 3000, 0), (3000, 5000, 0, 5000), (0, 0, 0, 5000)):
            draw_wall(editor, 1, Line.between(*ends), 130)
        assert mirror(editor, "x", 3500) == 3 and mirror(editor, "x", 3500) == 0
        assert copy_storey(editor, 1) == 2
        assert editor.house is None  # No site was guessed.
        for name, value in {"zone": "4", "soil": "S1", "brick": "king_kong_industrial"}.items():
            editor.put_setting(name, value)
        editor.read()
    assert walls_of(editor, "X2") == [[1, 1500, 5000, 3000], [2, 1500, 5000, 3000]]
    assert walls_of(editor, "Y2") == [[1, 7000, 2500, 5000], [2, 7000, 2500, 5000]]
    assert len(editor.checked().walls) == 12 and editor.checked().storeys["height"].tolist() == [2600, 2600]


def test_a_change_in_an_upper_storey_splits_the_row_and_one_at_the_ground_does_not():
    editor = editor_of(example_house())
    move_wall(editor, 4, 2, Line.between(0, 0, 2000, 0), np.nan)
    assert walls_of(editor, "X1") == [[1, 1400, 0, 2800], [2, 1000, 0, 2000]]
    move_wall(editor, 6, 1, Line.between(5000, 0, 7500, 0), np.nan)
    assert editor.sheets["walls"][5][:7] == ["X2", "1-2", "X", "6.25", "0", "2.5", "0.23"]
    erase_wall(editor, 6, 2)
    assert walls_of(editor, "X2") == [[1, 6250, 0, 2500]]


def test_cells_are_written_in_the_sheets_own_unit_and_mark():
    sheets = example_house()
    sheets["walls"][2][5] = "Largo (cm)"
    for row in sheets["walls"][3:]:
        row[5], row[6] = f"{float(row[5]) * 100:.0f}", f"{float(row[6]) * 1000:.0f} mm"
        row[:] = [cell.replace(".", ",") for cell in row]
    sheets["walls"][2][6] = "thickness"
    draw_wall(editor := editor_of(sheets), 1, Line.between(4500, 3500, 4500, 6255), 130)
    assert editor.sheets["walls"][-1][:7] == ["Y6", "1", "Y", "4,5", "4,8775", "275,5", "130 mm"]
    assert walls_of(editor, "Y6") == [[1, 4500, 4877.5, 2755]]


def test_a_copied_storey_takes_no_given_load_and_works_with_named_storeys():
    editor = editor_of(read_sheets(HOUSES / "level_names"))
    before = editor.checked()
    top = copy_storey(editor, 1)
    assert editor.checked().walls.groupby("storey").size()[top] == (before.walls["storey"] == 1).sum()
    assert editor.checked().weights.tolist() == [*before.weights, before.weights[0]]
    sheets = example_house()
    sheets["walls"][3][9] = "90"
    copy_storey(editor := editor_of(sheets), 2)
    assert [row[1] + row[9] for row in editor.sheets["walls"] if row[0] == "X1"] == ["1-290", "3"]


def test_the_storeys_above_a_removed_one_move_down_with_their_beams():
    beams = [["storey", "wall", "other_wall"], ["1", "X1", "X2"], ["2", "X7", "X8"]]
    editor = editor_of(example_house() | {"beams": beams})
    copy_storey(editor, 2)
    remove_storey(editor, 1)
    assert editor.checked().weights.tolist() == [500, 500]
    assert editor.sheets["beams"][1:] == [["1-2", "X7", "X8"]]
    assert {row[1] for row in editor.sheets["walls"][3:]} == {"1-2"}
    remove_storey(editor, 2)
    with pytest.raises(InputError, match="at least one storey"):
        remove_storey(editor, 1)


def test_a_named_storey_can_be_removed():
    editor = editor_of(read_sheets(HOUSES / "level_names"))
    before = editor.checked()
    remove_storey(editor, 1)
    after = editor.checked()
    assert after.weights.tolist() == before.weights[1:].tolist()
    assert len(after.walls) == (before.walls["storey"] > 1).sum()


def test_a_deleted_wall_takes_its_own_beams_along():
    beams = [["storey", "wall", "other_wall"], ["1-2", "X1", "X2"], ["1-2", "X7", "X8"]]
    erase_wall(editor := editor_of(example_house() | {"beams": beams}), 4, 2)
    assert editor.sheets["beams"][1:] == [["1", "X1", "X2"], ["1-2", "X7", "X8"]] and editor.house


def test_walls_that_cannot_be_read_are_not_mirrored():
    with pytest.raises(InputError, match="cannot be read"):
        mirror(editor_of(empty_house()), "x", 0)


@pytest.mark.parametrize("source", [example_house(), ROOT / "data" / "examples" / "san_bartolome"])
def test_the_other_units_hold_the_same_house_and_come_back(source):
    sheets = in_system(read_sheets(source), "si")
    technical = in_system(sheets, "tf")
    assert not any("kN" in cell or "MPa" in cell for rows in technical.values() for row in rows[1:] for cell in row)
    first, second = read_house(source), read_house(technical)
    names = ["axial_load", "axial_load_service", "tau_m0", "f_m", "f_y", "thickness"]
    pd.testing.assert_frame_equal(first.walls[names], second.walls[names], rtol=2e-5)
    assert second.weights == pytest.approx(first.weights, rel=2e-5)
    back = in_system(in_system(example_house(), "tf"), "si")
    assert [row[1] for row in back["settings"]] == [row[1] for row in example_house()["settings"]]


def test_a_header_whose_t_is_no_tonne_and_a_doubtful_number_stay():
    for header, cell in (("espesor (t)", "130"), ("axial_load [tf]", "1,250")):
        sheets = {"walls": [["wall", header], ["X1", cell]]}
        assert in_system(sheets, "si") == sheets


def test_another_spectrum_brings_its_own_rows_and_code():
    sheets = example_house()
    sheets["settings"][2][1] = "colombia_nsr10"
    choosing.follow_spectrum(editor := editor_of(sheets))
    rows = [row[:2] for row in editor.sheets["settings"][3:8]]
    assert rows == [["aa", ""], ["av", ""], ["soil", ""], ["importance", "1"], ["code", "colombia_nsr10"]]
    sheets["settings"][2][1] = "peru_e030_2018"
    choosing.follow_spectrum(editor := editor_of(sheets))
    assert [row[1] for row in editor.sheets["settings"][3:5]] == ["4", "S1"]


def test_a_chosen_brick_is_not_overruled_by_the_strengths_that_stood_there():
    choosing.follow_brick(editor := editor_of(with_settings(example_house(), {"brick": "king_kong_artisanal"})))
    assert read_house(editor.sheets).walls["tau_m0"].tolist() == pytest.approx([5.1 * 0.0980665] * 26)


def test_decimal_commas_are_stored_as_numbers_but_lists_of_storeys_are_not():
    sheets = example_house()
    sheets["walls"][3][:6] = ["1.10", "1,2", "X", "1,40", "0", "2,8"]
    row = load_workbook(io.BytesIO(workbook_bytes(sheets)))["walls"][4]
    assert [cell.value for cell in row[:6]] == ["1.10", "1,2", "X", 1.4, 0, 2.8]
