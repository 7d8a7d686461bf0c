import csv
import os
import subprocess
import sys

import openpyxl
import pytest

from cmw_ml import read_walls
from cmw_ml.formulas import CODES, FORMULAS

from support.samples import LAB_RATIOS, LAB_WALL, WALL, cli, renamed, write_csv


@pytest.mark.parametrize(("form", "wall"), [("ratios", WALL), ("lab", LAB_WALL)])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_template_can_be_filled_in_and_read(tmp_path, form, wall, suffix):
    path = tmp_path / f"walls{suffix}"
    assert cli("template", path, "--form", form).status == 0
    if suffix == ".csv":
        helps, headers = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
        with path.open("a") as stream:
            stream.write(",".join(str(wall.get(header.split()[0], "")) for header in headers))
    else:
        helps, headers = (book := openpyxl.load_workbook(path)).active.values
        book.active.append([wall.get(header.split()[0]) for header in headers])
        book.save(path)
    assert all(helps) and "f_y [MPa]" in headers
    assert read_walls(path)[list(wall)].iloc[0].to_dict() == wall
    assert "exists already" in cli("template", path).err


def test_check_shows_the_table_and_every_conversion(tmp_path):
    outcome = cli(
        "check",
        write_csv(tmp_path, renamed(LAB_WALL, "height", "Alto libre", 2.4)),
        "--column",
        "Alto libre=height [m]",
    )
    assert outcome.table["h_over_l"][0] == pytest.approx(0.8)
    assert "converted from m to mm (× 1000)" in outcome.err and "tau is peak_load / At" in outcome.err


def test_output_never_replaces_the_input_under_another_name(tmp_path):
    path = write_csv(tmp_path, WALL)
    before = path.read_bytes()
    (tmp_path / "link.csv").symlink_to(path)
    assert cli("check", path, "--out", tmp_path / "link.csv").status == 2
    assert path.read_bytes() == before


def test_formulas(tmp_path):
    table = cli("formulas", write_csv(tmp_path, WALL | {"specimen": "007"})).table
    assert list(table) == ["specimen", *FORMULAS]
    assert table.loc[0, ["specimen", "inpres_cirsoc_1983"]].tolist() == ["007", pytest.approx(0.39)]
    assert cli("formulas", "--list").table["name"].tolist() == [*FORMULAS, *CODES]


def test_codes_say_what_was_not_checked(tmp_path):
    outcome = cli("codes", write_csv(tmp_path, LAB_WALL | {"f_m": 6}))
    assert outcome.table["argentina_2018_design_kN"][0] == pytest.approx(0.8 * (225 + 36))
    for text in (outcome.err, outcome.table["note"][0]):
        assert "Not checked against the official text: mexico_2023, peru_e070 and colombia_nsr10" in text


def test_predict_and_info(study, tmp_path):
    model = study / "models" / "predictor.pkl"
    outcome = cli("predict", write_csv(tmp_path, LAB_WALL | {"$holes^$": 0.2}), "--model", model, "--lower-bound")
    row = outcome.table.iloc[0]
    assert list(row.index[:4]) == ["specimen", "tau_pred", "tau_lower", "tau_upper"]
    assert 0 < row["tau_lower_bound"] < row["tau_pred"] < row["tau_upper"]
    assert row["shear_pred_kN"] == pytest.approx(row["tau_pred"] * LAB_RATIOS["a_t"] / 1000)
    assert all("48 simulated confined walls" in text for text in (outcome.err, outcome.out, cli("info", model).out))


def test_data_commands(reference_data, tmp_path):
    assert len(cli("data", "simulate", "--walls", 30).table) == 30
    outcome = cli("data", "fresco", "--from", reference_data / "walls" / "fresco_v1.csv", "--out", tmp_path / "f.csv")
    assert "Left out 23 tests (an opening in the infill)" in outcome.err
    assert len(read_walls(tmp_path / "f.csv")) == 88


def test_stone_walls_are_written_and_read_with_no_warning(reference_data, tmp_path):
    path = tmp_path / "stone.csv"
    made = cli("data", "stone", "--from", reference_data / "walls" / "stone_vanin2017.xls", "--out", path)
    checked = cli("check", path, "--for", "study")
    for outcome in (made, checked):
        assert outcome.status == 0 and "warning" not in outcome.err.lower()
        assert "101 tested unreinforced stone walls" in outcome.err and "nothing about confined walls" in outcome.err
    assert checked.table["f_m"].max() == 73


def test_check_requires_the_chosen_inputs_in_place_of_the_seven(tmp_path):
    path = write_csv(tmp_path, {"tau_m0": 0.5, "sigma_0": 0.3, "holes": 0.2})
    assert "column f_y" in cli("check", path).err
    assert cli("check", path, "--inputs", "tau_m0, holes").table["holes"].tolist() == [0.2]
    for flags, remedy in (
        (["tau_m0,f_m"], "column f_m"),
        (["tau"], "gives away the target"),
        ([","], "names no column"),
        (["tau_m0", "--for", "codes"], "their own inputs"),
    ):
        outcome = cli("check", path, "--inputs", *flags)
        assert outcome.status == 2 and remedy in outcome.err


def test_fault_exits_2_with_no_traceback_in_an_ascii_terminal(tmp_path):
    command = [sys.executable, "-m", "cmw_ml", "check", write_csv(tmp_path, WALL | {"f_c": 210})]
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert "kgf/cm²" in done.stderr and "Traceback" not in done.stderr


def test_commands_name_unused_columns_and_defaults_and_need_no_target(tmp_path):
    outcome = cli("codes", write_csv(tmp_path, LAB_WALL | {"canto": 250, "peak_load": ">180"}))
    assert outcome.status == 0
    assert 'Columns not used: "canto"' in outcome.err and "column_depth is not given" in outcome.err


def test_check_does_not_call_walls_tested_that_have_no_result(tmp_path):
    untested = {name: value for name, value in WALL.items() if name != "tau"}
    without, tested = tmp_path / "without.csv", tmp_path / "tested.csv"
    for path, wall in ((without, untested), (tested, untested | {"tau": 0.5})):
        path.write_text(f"{','.join(wall)}\n{','.join(map(str, wall.values()))}\n")
    assert "Understood as 1 confined wall, with no test result." in cli("check", without).err
    assert "Understood as 1 tested confined wall." in cli("check", tested).err
