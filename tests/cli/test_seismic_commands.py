import shutil

import pandas as pd
import pytest

from cmw_ml import load_predictor

from support.samples import LAB_WALL, cli, write_csv


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("data", "curve", "--out", "curve.csv").status == cli("data", "record", "--out", "record.csv").status == 0


def test_envelope_of_several_files_with_an_awkward_name(tmp_path):
    shutil.copy("curve.csv", "$x^$.csv")
    outcome = cli("envelope", "curve.csv", "$x^$.csv", "--plot", "fit.svg")
    assert outcome.table["peak_force_kN"].tolist() == [140, 126] * 2
    assert "skipped 0 empty rows" in outcome.err and "$x^$.csv" in (tmp_path / "fit.svg").read_text(encoding="utf-8")


def test_one_bad_file_does_not_hide_the_others_or_replace_an_output(tmp_path):
    (tmp_path / "bad.csv").write_text("d [mm],F [kN]\n0,0\n1,x\n2,3\n")
    outcome = cli("envelope", "bad.csv", "curve.csv")
    assert outcome.status == 2 and 'row 3, column "F [kN]"' in outcome.err and "curve.csv,positive" in outcome.out
    assert cli("envelope", "bad.csv", "curve.csv", "--out", "fits.csv").status == 2
    assert not (tmp_path / "fits.csv").exists()


def test_behaviour_factor_with_its_base_shear():
    outcome = cli("behaviour-factor", "curve.csv", "--weight", 400, "--height", 2400, "--ag", 0.2, "--ground", "A")
    assert outcome.table["design_base_shear_kN"].tolist() == pytest.approx([100, 100])
    assert "single walls" in outcome.err


def test_out_of_plane_from_geometry_alone():
    size = ("--height", 2500, "--length", 2000, "--thickness", 400, "--unit-weight", 20, "--load-height", 1250)
    row = cli("out-of-plane", *size).table.iloc[0]  # 40 kN × 400 / 2500
    assert row[["f0_kN", "plateau_kN", "delta_2_mm"]].tolist() == pytest.approx([6.4, 3.84, 160])


def test_response_with_its_history():
    row = cli("response", "record.csv", "--period", 0.3, "--yield-coefficient", 0.1, "--history", "h.csv").table.iloc[0]
    assert row["pga_g"] == 0.25
    assert pd.read_csv("h.csv")["displacement_m"].abs().max() == pytest.approx(row["peak_displacement_m"])
    elastic = cli("response", "record.csv", "--period", 0.3).table.iloc[0]
    assert elastic["yield_excursions"] == 0 and pd.isna(elastic["damage_index"])


def test_damage_spectrum_and_one_building():
    grid = cli("damage-spectrum", "record.csv", "--pga", 0.1, 0.2)
    assert len(grid.table) == 40 and "90 to 130 %" in grid.err
    house = cli("damage-spectrum", "record.csv", "--pga", 0.2, "--storeys", 3)
    assert (
        house.table["damage_index"].item()
        == grid.table.query("pga_g == 0.2 and period_s == 0.15")["damage_index"].item()
    )
    assert "The building (T = 0.15 s) at 0.2 g" in house.err


def test_yield_coefficient_by_a_predictor_carries_its_provenance(study, tmp_path):
    model = study / "models" / "regression_4.pkl"
    options = ("--walls", write_csv(tmp_path, LAB_WALL), "--weight", 900, "--model", model)
    row = cli("damage-spectrum", "record.csv", "--unscaled", "--period", 0.1, *options).table.iloc[0]
    assert row["yield_coefficient"] == pytest.approx(load_predictor(model).predict(LAB_WALL)[0] / 2)
    assert "48 simulated confined walls" in row["note"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("envelope curve.csv --height 2.4", "Give it in mm"),
        ("envelope curve.csv --out curve.csv", "never replaces input"),
        ("envelope curve.csv --plot fit.jpg", ".png or .svg or .pdf"),
        ("behaviour-factor curve.csv --weight 400 --height 2400 --ag 0.2", "--ground"),
        ("behaviour-factor curve.csv --weight nan --height 2400", "above zero"),
        ("out-of-plane --thickness 400", "F0 needs"),
        ("out-of-plane --f0 20 --delta-f 0.24", "Give it in mm"),
        ("out-of-plane --weight 40 --thickness 400 --load-height 1250 --friction-angle 30", "--strut-area"),
        ("spectrum --ag 2.45 --ground B --q 2", "Give it in g"),
        ("response record.csv --period 0", "The period is 0"),
        ("response record.csv --period 1 --damping 5", "fractions of critical"),
        ("response record.csv --period 1 --out a.csv --history a.csv", "the same file"),
        ("damage-spectrum record.csv --pga 35", "The PGA is 35"),
        ("damage-spectrum record.csv --weight 900", "both --walls and --weight"),
    ],
)
def test_faulty_arguments(command, message):
    outcome = cli(*command.split())
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err
