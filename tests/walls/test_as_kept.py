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


@pytest.mark.parametrize("mark", ["n.r.", "N/A", "?", "/", "--", "n.d.", "s/d", "NR"])
def test_marks_among_numbers_are_missing_and_listed(mark):
    walls = read_walls(table(3, holes=[0.1, mark, 0.3]), extra_inputs=["holes"], keep_gaps=True)
    assert walls["holes"].isna().tolist() == [False, True, False]
    assert any(f'"{mark}" is taken as a missing value in row 1' in note for note in walls.attrs["notes"])


def test_a_mark_for_one_column_leaves_the_others():
    given = table(3, f_c=[20, 0, 21], sigma_0=[0.3, 0, 0.2])
    walls = read_walls(given, missing=["f_c=0"], keep_gaps=True)
    assert walls[["f_c", "sigma_0"]].isna().sum().tolist() == [1, 0]


def test_several_values_in_a_cell_and_a_row_of_notes(tmp_path):
    given = table(3, f_c=["20", "21; 25", "22"], campaign=["A", "", "B"])
    notes = pd.DataFrame([dict.fromkeys(given, "as reported")])
    pd.concat([notes, given]).to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(InputError, match="--unreadable blank"):
        read_walls(tmp_path / "a.csv")
    with pytest.warns(UserWarning) as caught:
        walls = read_walls(tmp_path / "a.csv", unreadable="blank", keep_gaps=True)
    assert walls["campaign"].tolist() == list("AAB") and walls["f_c"].isna().tolist() == [False, True, False]
    assert all(any(row in str(each.message) for each in caught) for row in ("row 2", "row 4"))


@pytest.mark.parametrize(("rule", "loads"), [("mean", [110, 90, 80]), ("min", [100, 90, 80]), ("max", [120, 90, 80])])
def test_the_two_directions_are_combined_by_their_magnitudes(rule, loads):
    given = {"Vmax (+) [kN]": [100, None, 80], "Vmax (-) [N]": [-120_000, -90_000, 0]}
    assert read_walls(given, require=(), combine=rule)["peak_load"].tolist() == loads


def test_a_filter_comes_after_the_campaigns_are_carried_down():
    given = table(campaign=["A", "", "", "B", "", "C"], Mode=list("FSMSSF"), Retrofit=[0, 0.0, 0, 1, 0, 0])
    walls = read_walls(given, keep={"mode": ["s", "M"], "Retrofit": 0})
    assert (walls["campaign"].tolist(), walls.index.tolist()) == (list("AAB"), [1, 2, 4])
    with pytest.raises(InputError, match=r'no row has "X" in column "Mode"\. Choose "S", "F" or "M"'):
        read_walls(given, keep={"Mode": "X"})


def test_a_sign_tells_two_columns_apart():
    given = table(2, **{"d+ [mm]": [1, 2], "d- [mm]": [3, 4]})
    assert read_walls(given, extra_inputs=["d-", "d+"])[["d+", "d-"]].to_numpy().tolist() == [[1, 3], [2, 4]]
    with pytest.raises(InputError, match="missing"):
        read_walls(given.drop(columns="d+ [mm]"), extra_inputs=["d+"])


@pytest.mark.parametrize("name", ["SD", "CV", "Min"])
def test_a_last_specimen_may_be_named_like_a_statistic(name, tmp_path):
    walls = pd.DataFrame(
        {"specimen": ["SA", "SB", "SC", name], "tau_m0": [0.4, 0.5, 0.6, 0.7], "tau": [0.3, 0.4, 0.5, 0.45]}
    )
    walls.to_csv(tmp_path / "a.csv", index=False)
    assert len(read_walls(tmp_path / "a.csv", require=())) == 4
    walls.loc[3, ["tau_m0", "tau"]] = {"SD": [0.1, 0.1], "CV": [20, 25], "Min": [0.4, 0.3]}[name]
    walls.to_csv(tmp_path / "a.csv", index=False)
    assert len(read_walls(tmp_path / "a.csv", require=())) == 3


@pytest.mark.parametrize("system", ["confined", "reinforced", "concrete"])
def test_a_named_input_in_doubt_keeps_its_name_and_unit(system):
    given = {"Shear Span Ratio": 1.5, "ρl (%)": 0.25, "σ0 [kPa]": 300}
    read = inspect_walls(given, WallOptions(inputs=["Shear Span Ratio", "ρl", "σ0"], default_system=system), ())
    assert read.frame[list(read.inputs)].to_dict("records") == [{"Shear Span Ratio": 1.5, "ρl": 0.25, "sigma_0": 0.3}]
    assert read.units == {"ρl": "%"} and not {"r", "shear_span_ratio"} & set(read.frame)
    assert any('The input "σ0" is taken as sigma_0' in remark for remark in read.remarks)


def test_a_system_has_only_its_own_quantities():
    given = {"fc [MPa]": 2.5, "ρl (%)": 0.25, "fm [MPa]": 8}
    assert list(read_walls(given, require=(), system="reinforced").select_dtypes("number")) == ["f_m"]
    assert list(read_walls(given | {"fc [MPa]": 25}, require=(), system="concrete").select_dtypes("number")) == ["f_c"]


def test_a_header_with_a_comma_can_be_an_input(tmp_path):
    file = write_csv(tmp_path, {"fc,b [MPa]": 40, "tau_m0": 0.5})
    assert cli("check", file, "--inputs", "tau_m0,fc,b").table["fc,b"].tolist() == [40]


def test_no_backbone_for_reinforced_masonry(tmp_path):
    outcome = cli("backbone", write_csv(tmp_path, LAB_WALL | {"f_m": 5, "system": "RM"}), "--model", "published")
    assert outcome.status == 2 and "reinforced masonry" in outcome.err


def test_a_last_word_or_a_subscript_is_no_unit():
    given = {"Joint steel": 1, "rho_t": 2, "rho": 3, "M/(V·L)": 4, "gap_mm": 5, "Age (days)": 6}
    read = inspect_walls(given, WallOptions(inputs=list(given)), ())
    assert read.frame[list(given)].to_dict("records") == [given]
    assert read.units == {"gap_mm": "mm", "Age (days)": "days"}
