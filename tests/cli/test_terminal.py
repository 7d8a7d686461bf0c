"""Tables on a terminal, and in tf. By definition 1 tf is 9.80665 kN, and 1 kgf/cm² is 0.0980665 MPa."""

import contextlib
import io
import re

import pandas as pd
import pytest

from cmw_ml.cli.main import main
from cmw_ml.cli.terminal import print_table
from cmw_ml.reporting.columns import in_units

from support.samples import LAB_WALL, cli, write_csv


class Terminal(io.StringIO):
    def isatty(self):
        return True


def on_terminal(*arguments):
    with contextlib.redirect_stdout(Terminal()) as screen:
        assert main([str(argument) for argument in arguments]) == 0
    return screen.getvalue()


@pytest.fixture
def walls(tmp_path):
    return write_csv(tmp_path, *({"specimen": f"W{n}", **LAB_WALL, "f_m": 5.0, "axial_load": 90 + n} for n in range(9)))


@pytest.mark.parametrize("width", [40, 80, 200])
@pytest.mark.parametrize("command", ["check", "formulas", "codes", "predict"])
def test_commands_fit_the_terminal(walls, monkeypatch, command, width):
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.chdir(walls.parent)
    text = on_terminal(command, walls)
    assert max(map(len, text.splitlines())) <= min(width, 100)
    assert "W8" in text and "…" not in text and not re.search(r"\.\d{7}", text)


@pytest.mark.parametrize("width", [24, 60, 100])
@pytest.mark.parametrize("rows", [1, 3, 25])
def test_every_number_is_printed_whole(capsys, rows, width):
    table = pd.DataFrame({f"force_{n}_kN": [100_000 + 100 * n + row for row in range(rows)] for n in range(20)})
    print_table(table, width=width)
    assert set(map(str, table.to_numpy().flat)) <= set(capsys.readouterr().out.split())


def test_text_stays_text_and_what_rows_share_stands_once(capsys):
    names = ["[bold]A[/bold] :smile:", "\x1b[31mB"]
    print_table(pd.DataFrame({"specimen": names, "tau": [0.41234, 0.5], "tau_lower": None, "note": "Unchecked."}))
    text = capsys.readouterr().out
    assert names[0] in text and "\x1b" not in text and "0.412" in text and "0.4123" not in text
    assert text.count("Unchecked.") == 1 and "Blank throughout: τ lower." in text


def test_long_table_says_how_to_get_the_rest():
    assert re.search(r"first 50 of [\d,]+ rows. To get all", on_terminal("data", "record"))


def test_walls_in_tf_read_back_as_they_were(walls, tmp_path):
    assert cli("check", walls, "--output-units", "tf", "--out", tmp_path / "tf.csv").status == 0
    written = pd.read_csv(tmp_path / "tf.csv").iloc[0]
    assert written["peak_load [tf]"] == pytest.approx(18.354892) and written["height"] == 2400
    assert written["tau_m0 [kgf/cm2]"] == pytest.approx(5.098581)
    pd.testing.assert_frame_equal(cli("check", tmp_path / "tf.csv").table, cli("check", walls).table)


def test_curve_in_tf_reads_back_as_it_was(tmp_path):
    peaks = []
    for units in ("si", "tf"):
        cli("data", "curve", "--output-units", units, "--out", tmp_path / "curve.csv")
        peaks.append(cli("envelope", tmp_path / "curve.csv").table["peak_force_kN"].tolist())
    assert peaks[1] == pytest.approx(peaks[0])


@pytest.mark.parametrize("command", [("predict", "--model", "published", "--lower-bound"), ("formulas",), ("codes",)])
def test_no_strength_is_left_in_si(walls, command):
    si, tf = (cli(*command, walls, "--output-units", units).table for units in ("si", "tf"))
    for old, new in zip(si, tf, strict=True):
        if si[old].dtype == float and si[old].notna().all():
            size = {"_tf": 9.80665, "m2]": 0.0980665}[new[-3:]]
            assert (tf[new] * size).tolist() == pytest.approx(si[old].tolist())


def test_units_by_row_by_ending_and_of_a_users_own_column():
    table = pd.DataFrame({"demand": [9.80665, 0.5], "capacity": [19.6133, 0.8], "unit": ["kNm", "%"]})
    table = table.assign(moment_kNm=98.0665, stiffness_kN_per_mm=9.80665, tau_mine=3.0)
    converted = in_units(table, "tf", verbatim=["tau_mine"])
    assert converted.pop("unit").tolist() == ["tf·m", "%"]
    assert converted.iloc[0].to_dict() == pytest.approx(
        {"demand": 1, "capacity": 2, "moment_tfm": 10, "stiffness_tf_per_mm": 1, "tau_mine": 3}
    )
    assert converted.loc[1, ["demand", "capacity"]].tolist() == [0.5, 0.8]
