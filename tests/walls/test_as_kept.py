"""The traits of a table that was compiled from publications."""

import numpy as np
import pandas as pd
import pytest

from cmw_ml import InputError, read_walls
from cmw_ml.walls.reading import WallOptions, inspect_walls

from support.samples import LAB_WALL, WALL, cli, write_csv


def table(size=6, **columns):
    return pd.DataFrame([WALL] * size).assign(tau=np.linspace(0.4, 0.9, size), **columns)


def test_campaign_on_the_first_row_of_its_group_is_carried_down_and_said_once():
    walls = read_walls(table(campaign=["A", "", "", "B", "", "C"]))
    assert walls["campaign"].tolist() == list("AAABBC")
    assert sum("carried down to 3 rows" in note for note in walls.attrs["notes"]) == 1


@pytest.mark.parametrize("names", [["", "A", "", "B", "", ""], ["A", "A", "", "B", "B", "B"]], ids=["first", "a gap"])
def test_campaign_is_not_guessed(names):
    with pytest.raises(InputError, match="only on the first row of each group"):
        read_walls(table(campaign=names))


def test_gaps_are_kept_and_a_wall_with_no_strength_is_left_out():
    given = table(f_c=[20, None, 21, 22, 23, 24]).assign(tau=[0.4, 0.5, None, 0.6, 0.7, 0.8])
    with pytest.warns(UserWarning, match="Left out for lack of tau"):
        walls = read_walls(given, keep_gaps=True)
    assert walls["f_c"].isna().tolist() == [False, True, False, False, False]


def test_words_get_one_spelling():
    walls = read_walls(table(unit=["Solid", "solid ", "Hollow", "hóllow", "Solid", "Hollow"]), extra_inputs=["unit"])
    assert walls["unit"].tolist() == ["Solid", "Solid", "Hollow", "Hollow", "Solid", "Hollow"]


def test_a_slip_of_typing_does_not_turn_numbers_into_words():
    with pytest.raises(InputError, match=r'"O\.3" is not a number'):
        read_walls(table(holes=["0.1", "0.2", "O.3", "0.4", "0.1", "0.2"]), extra_inputs=["holes"])


def test_numbers_are_codes_where_the_user_says_so():
    walls = read_walls(table(Type=[1, 2, 3, 1, 2, 3]), columns={"Type": "unit [words]"}, extra_inputs=["unit"])
    assert walls["unit"].tolist() == list("123123")


def test_a_column_of_names_is_no_input():
    with pytest.raises(InputError, match="too many to learn from"):
        read_walls(table(12, remark=[f"note {letter}" for letter in "abcdefghijkl"]), extra_inputs=["remark"])


@pytest.mark.parametrize(("header", "value"), [("V [kN]", 90), ("V [tf]", 90 / 9.80665), ("V [MPa]", 0.2)])
def test_own_formula_becomes_a_stress(header, value):
    walls = inspect_walls(LAB_WALL | {"V": value}, WallOptions(own_formulas=[header]), ["tau"]).frame
    assert walls["tau_by V"].tolist() == pytest.approx([0.2])  # 90 kN on 450,000 mm²


@pytest.mark.parametrize(("header", "message"), [("Vx", "give its unit"), ("W [kN]", '"W"')])
def test_own_formula_needs_its_column_and_unit(header, message):
    with pytest.raises(InputError, match=message):
        inspect_walls(LAB_WALL | {"Vx": 90}, WallOptions(own_formulas=[header]), ["tau"])


def test_own_formula_in_another_unit_is_doubted():
    read = inspect_walls(LAB_WALL | {"Vx": 90_000}, WallOptions(own_formulas=["Vx [kN]"]), ["tau"])
    assert any("500 times the tested strength" in text for text in read.warnings)


def test_concrete_has_its_own_limits_and_its_name(tmp_path):
    file = write_csv(tmp_path, {"sigma_0": 12, "f_c": 137.5, "h_over_l": 1, "tau": 15.9})
    assert "impossible" in cli("check", file, "--inputs", "sigma_0,f_c").err
    outcome = cli("check", file, "--system", "concrete")
    assert outcome.table["system"].tolist() == ["concrete"] and "1 tested concrete wall" in outcome.err


def test_no_backbone_for_a_concrete_wall(tmp_path):
    outcome = cli("backbone", write_csv(tmp_path, LAB_WALL | {"f_m": 5, "system": "concrete"}), "--model", "published")
    assert outcome.status == 2 and "This wall is concrete" in outcome.err
