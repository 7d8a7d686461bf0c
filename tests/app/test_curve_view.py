import pandas as pd
import pytest

from cmw_ml.cli.main import main
from cmw_ml.house import read_house
from cmw_ml.house.inputs.sheets import read_sheets

from support.page import assert_rounded, command_table, wall_file

# A made-up curve in cm and tf. Its peak is at 12 mm, and it has fallen to 80 % at 24 mm.
POINTS = [(0, 0), (0.2, 7), (0.6, 9), (1.2, 10), (1.8, 9), (3.0, 7)]
MAPPING = ["2=displacement [cm]", "3=force [tf]"]


def write_curve(path, header, row="{at},{x},{y}"):
    lines = (row.format(at=at, x=x, y=y, half=y / 2) for at, (x, y) in enumerate(POINTS))
    path.write_text("\n".join([header, *lines]), encoding="utf-8")
    return path


def fitted(tab, label):
    return tab.text(f'#fits tr:has(td:text("{tab.words(label)}")) td:nth-child(2)')


def test_chosen_columns_and_units_give_the_commands_fit_and_drifts(open_tab, tmp_path):
    tab, curve = open_tab("es-PE", view="curve"), write_curve(tmp_path / "test.csv", "n,canal A,canal B")
    tab.upload(curve)
    tab.choose("#meaning-2", "displacement")
    tab.choose("#meaning-3", "force")
    tab.choose("#unit-2", "cm")
    assert tab.has("#unit-3[aria-invalid]") and not tab.has("#fits")
    tab.choose("#unit-3", "tf")
    tab.fill("#curve-height", "2,4")
    fit = command_table(tmp_path, "envelope", curve, "--height", 2400, *(f"--column={each}" for each in MAPPING))
    rows = {"Peak force": "peak_force_kN", "Yield force": "yield_force_kN", "Ductility": "ductility"}
    assert_rounded([fitted(tab, label) for label in rows], fit.loc[0, list(rows.values())])

    tab.click("#use-drifts")
    tab.view("wall")
    assert [float(tab.value(f"[name={name}_drift]")) for name in ("peak", "ultimate")] == [0.5, 1]
    options = ["--curve", curve, "--curve-height", 2400, *(f"--curve-column={each}" for each in MAPPING)]
    backbone = command_table(tmp_path, "backbone", wall_file(tmp_path), "--model", "published", *options)
    assert_rounded(tab.column("points", 3), backbone["displacement_mm"])
    assert "test.csv" in tab.text("#wall-assumptions")
    tab.fill("[name=peak_drift]", "0,45")
    assert "test.csv" not in tab.text("#results")

    tab.view("house")
    tab.click("#example")
    tab.click("#use-drifts")
    workbook = tab.download("#download-workbook", tmp_path)
    assert "test.csv" in str(read_sheets(workbook))
    assert main(["house", str(workbook), "--model", "published", "--out", str(tmp_path / "out")]) == 0
    points = pd.read_csv(tmp_path / "out" / "backbones.csv").groupby("point")["drift_percent"].min()
    assert points[["peak", "ultimate"]].tolist() == pytest.approx([0.5, 1])
    variants = pd.read_csv(tmp_path / "out" / "variants.csv")
    assert_rounded(tab.texts(".multiples strong"), variants.filter(like="multiple").iloc[0])


def test_the_lists_show_the_column_and_unit_that_are_read(open_tab, tmp_path):
    tab = open_tab(view="curve")
    tab.upload(write_curve(tmp_path / "test.csv", "displacement [cm],force [tf],other [tf]", "{x},{y},{half}"))
    assert_rounded([fitted(tab, "Peak force")], [98.0665])
    tab.choose("#meaning-3", "force")
    assert tab.value("#meaning-2") == "ignore" and tab.text("#unit-3 option:checked").startswith("tf")
    assert_rounded([fitted(tab, "Peak force")], [49.03325])


def test_known_headers_without_units_give_no_result_until_those_are_chosen(open_tab, tmp_path):
    tab = open_tab(view="curve")
    tab.upload(write_curve(tmp_path / "test.csv", "displacement,force", "{x},{y}"))
    assert tab.has("#unit-1[aria-invalid]") and tab.has("#unit-2[aria-invalid]") and not tab.has("#fits")


def test_one_of_two_curves_side_by_side_is_chosen(open_tab, tmp_path):
    tab, header = open_tab(view="curve"), ",".join(["displacement [cm],force [tf]"] * 2)
    tab.upload(write_curve(tmp_path / "test.csv", header, "{x},{y},{x},{half}"))
    assert [tab.value(f"#meaning-{at}") for at in (1, 2, 3, 4)] == ["displacement", "force"] * 2
    assert not tab.has("#fits")
    tab.choose("#specimen", tab.page.get_attribute("#specimen option >> nth=2", "value"))
    assert_rounded([fitted(tab, "Peak force")], [49.03325])


def test_the_simulated_curve_is_called_so_in_the_house_that_takes_its_drifts(open_tab, tmp_path):
    tab = open_tab(view="curve")
    tab.click("#example")
    tab.click("#use-drifts")
    tab.view("house")
    tab.click("#example")
    caveat = tab.words("This curve is simulated. It is not a test.")
    assert caveat not in tab.text("#results")
    tab.click("#use-drifts")
    assert caveat in tab.text("#results")
    assert caveat in tab.download("#download-report", tmp_path).read_text(encoding="utf-8")
    assert sum(caveat in text for text in read_house(tab.download("#download-workbook", tmp_path)).cautions) == 1


def test_the_simulated_curve_is_called_so_in_wall_too(open_tab):
    tab = open_tab(view="curve")
    tab.click("#example")
    tab.click("#use-drifts")
    tab.view("wall")
    tab.switch_language()
    assert tab.words("This curve is simulated. It is not a test.") in tab.text(".cautions-box")
