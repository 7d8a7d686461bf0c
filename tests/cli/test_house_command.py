"""`cmw-ml house`, on San Bartolomé's example and on a made-up house."""

import html
import shutil

import pandas as pd
import pytest

from cmw_ml import InputError, assess_house
from cmw_ml.reporting.house import write_house

from support.houses import TF, fail_along_x
from support.imports import ROOT
from support.samples import cli

TABLES = {"backbones", "walls", "storeys", "checks", "capacity", "performance", "wall_states", "variants", "links"}
FILES = {
    "walls.csv": "specimen,storey,direction,length [m],thickness [cm],column_width [cm]\n"
    "=A1,1,X,4,14,20\nB,1,X,3,14,20\n-C,1,Y,4,14,20\nD,1,Y,3,14,20\n",
    "storeys.csv": "storey,height [m],weight [kN]\n1,2.5,400\n",
    "settings.csv": "setting,value\nspectrum,ec8\nag,0.3\nground,B\ntau_m0 [MPa],0.5\nf_m [MPa],6\n",
}


@pytest.fixture
def house(tmp_path):
    (tmp_path / "house").mkdir()
    for name, text in FILES.items():
        (tmp_path / "house" / name).write_text(text)
    return tmp_path / "house"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "results"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_published_example_in_tf_has_its_tables_in_si(out):
    outcome = cli("house", ROOT / "data" / "examples" / "san_bartolome", "--out", out, "--output-units", "tf")
    assert outcome.status == 0, outcome.err
    assert set(contents(out)) == {
        "report.html",
        "reading_notes.txt",
        "columns.csv",
        *(f"{name}.csv" for name in TABLES),
    }
    shears = pd.read_csv(out / "checks.csv", dtype={"clause": str}).query("clause == '26.4' and direction == 'X'")
    assert (shears["demand"] / TF).tolist() == pytest.approx([144.04, 127.60, 94.84, 45.70], rel=1e-3)
    assert "<td>144.0</td>" in (out / "report.html").read_text(encoding="utf-8")
    lines = outcome.out.splitlines()
    assert len(lines) <= 18 and str(out / "report.html") in lines[-1]
    assert "The weakest is storey" in outcome.out and "not been validated" in outcome.out


def test_directions_are_bare_and_names_are_escaped(house, out):
    assert cli("house", house, "--out", out).status == 0
    for name in ("capacity.csv", "performance.csv"):
        assert set(pd.read_csv(out / name)["direction"]) == {"+X", "-X", "+Y", "-Y"}
    assert pd.read_csv(out / "walls.csv")["specimen"].tolist() == ["'=A1", "B", "'-C", "D"]


def test_damage_is_written_and_does_not_outlive_its_run(house, out, tmp_path):
    assert cli("data", "record", "--out", tmp_path / "motion.csv").status == 0
    first = cli("house", house, "--out", out, "--records", tmp_path / "motion.csv", "--pga", 0.2, 0.4)
    assert first.status == 0 and "Replaced" not in first.out
    assert pd.read_csv(out / "damage.csv")["pga_g"].tolist() == [0.2, 0.4] * 2
    assert "Damage under records" in (out / "report.html").read_text(encoding="utf-8")
    second = cli("house", house, "--out", out)
    assert "Replaced the earlier results" in second.out and "damage.csv" in second.out
    assert not (out / "damage.csv").exists()


def test_a_caution_on_a_record_reaches_the_report(house, out, tmp_path):
    (tmp_path / "offset.txt").write_text("".join(f"{0.05 + 0.2 * (-1) ** (at // 10)}\n" for at in range(1000)))
    outcome = cli("house", house, "--out", out, "--records", tmp_path / "offset.txt", "--dt", 0.005, "--unit", "g")
    warnings = [line.removeprefix("Warning: ") for line in outcome.err.splitlines() if line.startswith("Warning: ")]
    report = html.unescape((out / "report.html").read_text(encoding="utf-8"))
    warnings = [warning.replace(str(tmp_path / "offset.txt"), "offset.txt") for warning in warnings]
    assert "--keep-baseline" in outcome.err and "--keep-baseline" not in report and "offset.txt: its mean is" in report
    assert all(warning[:30] in report for warning in warnings)


def test_someone_elses_damage_table_is_kept(house, out):
    out.mkdir()
    (out / "damage.csv").write_text("wall,crack\nA,2\n")
    assert "left as it was" in cli("house", house, "--out", out).err
    assert (out / "damage.csv").read_text() == "wall,crack\nA,2\n"


def test_no_input_is_replaced(house, out, tmp_path):
    other, before = shutil.copytree(house, tmp_path / "other"), contents(house)
    out.mkdir()
    (out / "checks.csv").symlink_to(house / "settings.csv")
    for place in (house, house / "walls.csv", other, out):
        outcome = cli("house", house, "--out", place)
        assert outcome.status == 2 and "input" in outcome.err
    with pytest.raises(InputError, match="may be a house's input"):
        write_house(assess_house(house), house)
    assert contents(house) == contents(other) == before


def test_a_failed_run_leaves_the_earlier_results_whole(house, out, monkeypatch):
    cli("house", house, "--out", out)
    before = contents(out)
    (house / "storeys.csv").write_text("storey,height [m],weight [kN]\n1,2.5,heavy\n")
    assert cli("house", house, "--out", out).status == 2

    def full_disk(path, text):
        raise OSError(28, "No space left on device")

    (house / "storeys.csv").write_text("storey,height [m],weight [kN]\n1,2.5,500\n")
    monkeypatch.setattr("pathlib.Path.write_bytes", full_disk)
    outcome = cli("house", house, "--out", out)
    assert outcome.status == 2 and "No space left" in outcome.err
    assert contents(out) == before


def test_no_convergence_writes_the_files_and_fails(house, out, monkeypatch):
    fail_along_x(monkeypatch)
    outcome = cli("house", house, "--out", out)
    assert outcome.status == 3 and "no verdict" in outcome.out
    assert "No verdict" in (out / "report.html").read_text(encoding="utf-8")
    assert pd.read_csv(out / "performance.csv")["state"].isna().tolist() == [True] * 4 + [False] * 4
    states = pd.read_csv(out / "wall_states.csv")
    assert (
        set(states["pushed_along"]) == {"Y"}
        and assess_house(house).wall_states.columns.tolist() == states.columns.tolist()
    )
    assert {"specimen", "case", "state"} <= set(states)


def test_the_report_names_no_folder_and_doubts_the_records_once_and_last(house, out, tmp_path):
    record = tmp_path / "coarse.txt"
    record.write_text("".join(f"{0.05 + 0.1 * (-1) ** (step // 5)}\n" for step in range(200)))
    (house / "storeys.csv").write_text("storey,height [m],weight\n1,2.5,400\n")
    assert cli("house", house, "--out", out, "--records", record, "--dt", 0.05, "--unit", "g").status == 0
    report = (out / "report.html").read_text(encoding="utf-8")
    assert tmp_path.name not in report and "<li>storeys.csv" in report and "<li>coarse.txt" in report
    assert report.count("is too coarse") == 1 and report.index("no torsion") < report.index("is too coarse")


@pytest.mark.parametrize("flag", [("--pga", 0.3), ("--dt", 0), ("--by-rows",)])
def test_a_flag_for_records_needs_records(house, out, flag):
    outcome = cli("house", house, "--out", out, *flag)
    assert outcome.status == 2 and f"{flag[0]} is for records" in outcome.err and not out.exists()


def test_a_calibrated_predictor_is_used(house, out, tmp_path):
    assert cli("calibrate", ROOT / "data" / "examples" / "tests.csv", "--out", tmp_path / "local.pkl").status == 0
    assert "simulated" in cli("house", house, "--out", out, "--model", tmp_path / "local.pkl").out
    assert "90 % interval" in pd.read_csv(out / "variants.csv")["change"][1]
    assert "with Eq. 8 in MPa" not in (out / "report.html").read_text(encoding="utf-8")
