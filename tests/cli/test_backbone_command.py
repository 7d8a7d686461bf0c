import shutil
from pathlib import Path

import pandas as pd
import pytest

from cmw_ml.learning.predictors.calibrated import SAME_MASONRY

from support.imports import ROOT
from support.samples import cli

CURVE = ("--curve", "curve.csv", "--curve-height", 2000)


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("house.csv", "tests.csv"):
        shutil.copy(ROOT / "data" / "examples" / name, name)
    Path("curve.csv").write_text("displacement [mm],force [kN]\n0,0\n2,70\n10,100\n30,60\n")


def test_the_example_runs_cleanly_and_agrees_with_predict():
    outcome = cli("backbone", "house.csv")
    table = outcome.table
    assert outcome.status == 0 and "Warning" not in outcome.err and "Eq. 8" in outcome.err
    assert "[A] A wall's drift at its peak force: 0.4 %." in outcome.err
    assert list(table)[:5] == ["specimen", "point", "force_kN", "displacement_mm", "governed_by"]
    assert table["shear_strength_kN"][::3].tolist() == pytest.approx(cli("predict", "house.csv").table["shear_pred_kN"])


def test_settings_and_units():
    flags = ("--peak-drift", 0.5, "--ultimate-drift", 1, "--cracking-force-ratio", 0.5, "--coupling", "full")
    outcome = cli("backbone", "house.csv", *flags, "--output-units", "tf")
    table = outcome.table
    assert table["displacement_mm"][1:3].tolist() == pytest.approx([12, 24]) and table["shear_span_mm"][0] == 1200
    assert table["force_tf"][0] == pytest.approx(table["force_tf"][1] / 2)
    assert table["flexural_strength_tfm"][0] == pytest.approx((2.84 * 4.2 + 9 / 2) * 2.8)
    assert "\nA wall's drift at its peak force: 0.5 %." in outcome.err


def test_a_calibrated_predictor():
    assert cli("calibrate", "tests.csv", "--out", "local.pkl").status == 0
    outcome = cli("backbone", "house.csv", "--model", "local.pkl")
    shears = outcome.table["shear_strength_kN"][::3].tolist()
    assert SAME_MASONRY in " ".join(outcome.err.split())
    assert shears == pytest.approx(cli("predict", "house.csv", "--model", "local.pkl").table["shear_pred_kN"])


def test_a_peak_load_replaces_the_prediction_until_it_is_ignored():
    Path("walls.csv").write_text(
        "muro;altura [m];largo [m];espesor [cm];bc [cm];P [tf];v'm [MPa];Em [GPa];Vu [tf];peak drift [%]\n"
        "M1;2,4;3;15;20;12;0,5;3;10;0,5\n"
    )
    outcome = cli("backbone", "walls.csv")
    assert outcome.table.loc[1, ["force_kN", "displacement_mm"]].tolist() == pytest.approx([98.0665, 12])
    assert outcome.table["stiffness_kN_per_mm"][0] == pytest.approx(101.169, 1e-5)
    assert '"Vu [tf]" replaces the prediction for M1' in outcome.err
    assert cli("backbone", "walls.csv", "--column", "Vu [tf]=ignore").table["governed_by"][0] == "shear"


def test_drifts_from_a_curve():
    outcome = cli("backbone", "house.csv", *CURVE)
    assert outcome.table["drift_percent"][1:3].tolist() == pytest.approx([0.5, 1])
    assert "curve.csv in its positive direction" in outcome.err


def test_columns_of_the_curve():
    Path("curve.csv").write_text("a,b\n0,0\n7,0.2\n10,1\n9.5,1.6\n")
    assert "--curve-column" in cli("backbone", "house.csv", *CURVE).err
    outcome = cli("backbone", "house.csv", *CURVE, "--curve-column", "a=force [tf]", "--curve-column", "2=d [cm]")
    assert outcome.status == 2
    outcome = cli("backbone", "house.csv", *CURVE, "--curve-column=a=force [tf]", "--curve-column=2=displacement [cm]")
    assert outcome.table["drift_percent"][2] == pytest.approx(0.8) and outcome.err.count("never fell to 80 %") == 1


def test_files():
    assert cli("backbone", "house.csv", "--out", "b.xlsx", "--plot", "b.svg", "--opensees", "b.tcl").status == 0
    assert len(pd.read_excel("b.xlsx", engine="calamine")) == 9 and "X3" in Path("b.svg").read_text(encoding="utf-8")
    assert Path("b.tcl").read_text(encoding="utf-8").count("\nuniaxialMaterial Hysteretic") == 6


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--peak-drift", 0.004), "peak_drift is 0.004 %. Give a value from 0.05 %"),
        (("--peak-drift", "nan"), "peak_drift is nan"),
        (("--peak-drift", 1), "ultimate_drift must be above peak_drift"),
        (CURVE[:2], "--curve-height"),
        (CURVE[2:], "Name its file with --curve"),
        ((*CURVE, "--peak-drift", 0.3), "The curve gives both drifts"),
        ((*CURVE, "--out", "curve.csv"), "curve.csv is an input"),
    ],
)
def test_refusals_write_nothing(flags, message):
    outcome = cli("backbone", "house.csv", "--opensees", "b.py", *flags)
    assert outcome.status == 2 and message in outcome.err and not Path("b.py").exists()
