"""A simulated curve or record is called so, from its file to the house that uses it."""

import pytest

from cmw_ml.cli.main import main
from cmw_ml.curves import read_curve, read_curves
from cmw_ml.house import assess_house, curve_drifts, read_house
from cmw_ml.house.inputs.sheets import read_sheets, with_settings, workbook_bytes
from cmw_ml.messages.log import collect_cautions
from cmw_ml.motions import read_record
from cmw_ml.reporting.curve_plots import plot_envelope

from support.house_sheets import box

CAVEAT = "This curve is simulated. It is not a test."
POINTS = ((0, 0), (2, 70), (10, 100), (30, 60))


def test_the_example_curve_under_another_name(tmp_path, capsys):
    path = tmp_path / "wall.csv"
    assert not main(["data", "curve", "--out", str(path)])
    assert not main(["envelope", str(path)])
    assert capsys.readouterr().err.count(CAVEAT) == 1
    assert plot_envelope(read_curve(path)).get_title() == "wall.csv (simulated)"
    with collect_cautions():
        assert curve_drifts(path, 2400).cautions == (CAVEAT,)


def test_each_specimen_has_its_own_origin(tmp_path):
    rows = [f"{name},{d},{f},{origin}" for name, origin in (("A", "ensayo"), ("B", "Simulado")) for d, f in POINTS]
    (path := tmp_path / "two.csv").write_text("\n".join(["muro,desplazamiento [mm],fuerza [kN],origen", *rows]))
    assert [curve.simulated for curve in read_curves(path)] == [False, True]


@pytest.mark.parametrize(
    ("title", "simulated"),
    [("Synthetic record", True), ("Acelerograma sintético", True), ("Station on artificial fill", False)],
)
def test_a_records_header(tmp_path, title, simulated):
    samples = [f"{at / 100},{(-1) ** at * 0.1}" for at in range(40)]
    (path := tmp_path / "motion.csv").write_text("\n".join([title, "time [s],acceleration [g]", *samples]), "utf-8")
    assert read_record(path).description.startswith("motion.csv (simulated):") == simulated


def test_the_example_record_in_a_house(tmp_path):
    path = tmp_path / "motion.csv"
    assert not main(["data", "record", "--out", str(path)])
    with collect_cautions():
        cautions = assess_house(box(), records=[path], variants=False).cautions
    assert "The damage rests on simulated records, which are not earthquakes: motion.csv." in cautions


@pytest.mark.parametrize(
    ("top", "rows"),
    [
        ([["setting", "value"]], "rows 8 and 9"),
        ([["ajuste", "valor", "nota"]], "rows 8 and 9"),
        ([], "rows 8 and 9"),
        ([["My settings"]], "rows 9 and 10"),
    ],
)
def test_a_caution_beside_a_setting_survives_the_workbook(tmp_path, top, rows):
    sheets = box()
    sheets["settings"][:1] = top
    drifts = {"peak_drift": "0.3 %", "ultimate_drift": "0.7 %"}
    (path := tmp_path / "house.xlsx").write_bytes(
        workbook_bytes(with_settings(read_sheets(sheets), drifts, f"Caution: {CAVEAT}"))
    )
    house = read_house(path)
    assert house.settings.peak_drift == pytest.approx(0.003)
    assert [text.partition("The note")[2] for text in house.cautions if CAVEAT in text] == [
        f" in {rows} says: {CAVEAT}"
    ]
