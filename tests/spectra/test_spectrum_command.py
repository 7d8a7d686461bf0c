from pathlib import Path

import pytest

from cmw_ml.cli import spectra as command
from cmw_ml.spectra import PARAMETERS, read_spectrum_points

from support.samples import cli

PERU = "--spectrum peru_e030_2018 --zone 4 --soil S2"
TABLE = "--spectrum table --spectrum-file site.csv --corner-period 0.6"


@pytest.fixture(autouse=True)
def site_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("T [s],Sa [g]\n0,0.3\n0.1,0.9\n0.6,0.9\n3,0.1\n")


def write(text):
    Path("site.csv").write_text(text, encoding="utf-8")


def run(line):
    return cli(*line.split())


def test_every_parameter_has_a_flag():
    others = {parameter for name in PARAMETERS if name != "ec8" for parameter in PARAMETERS[name]}
    assert tuple(PARAMETERS) == command.NAMES and set(command._PARAMETERS) == others - {"periods", "ordinates"}


def test_peru_is_elastic_over_r():
    outcome = run(f"spectrum {PERU} --reduction-factor 3 --weight 1000 --period 0 1.2 --plot site.svg")
    assert outcome.table["base_shear_kN"].tolist() == pytest.approx([393.75, 196.875])
    assert "nothing more" in outcome.err and outcome.err.count("May 2026") == 1
    assert "E.030" in Path("site.svg").read_text(encoding="utf-8")


def test_a_table_keeps_its_own_periods():
    table = run(f"spectrum {TABLE} --plot site.png").table
    assert table.to_dict("list") == {"period_s": [0, 0.1, 0.6, 3], "elastic_g": [0.3, 0.9, 0.9, 0.1]}


@pytest.mark.parametrize(
    "text",
    [
        "Periodo (s);Sa (m/s²)\n0;4,903325\n1,5;9,80665\n",
        "T\tSa/g\n0\t0.5\n1.5\t1\n",
        "period_s,elastic_g,reduced_g\n0,0.5,0.25\n1.5,1,0.5\n",
        "T,Sa [cm/s2]\n0,490.3325\n1.5,980.665\n",
        "T,Sa\ns,m/s2\n0,4.903325\n1.5,9.80665\n",
        "Espectro en m/s2\nZona 4\nT,Sa\n0,4.903325\n1.5,9.80665\n",
        "Zona 4 (cm/seg²)\nT,Sa\n0,490.3325\n1.5,980.665\n",
        "T,Sa\n0,490.3325\n1.5,980.665\nNota: aceleraciones en gal\n",
        "Portugal; g = 9.81 m/s2\nT,Sa\n0,0.5\n1.5,1\n",
        "From a record in m/s2\nT,Sa/g\n0,0.5\n1.5,1\n",
    ],
)
def test_files(text):
    write(text)
    points = read_spectrum_points("site.csv")
    assert points.periods == (0, 1.5) and points.ordinates == pytest.approx((0.5, 1))


def test_bare_ordinates_that_may_be_in_another_unit():
    write("T,Sa\n0,1.2\n0.6,2.94\n")
    assert "Warning" in (said := run(f"spectrum {TABLE}").err) and "taken as g" in said
    write("Sa in g\nUnits: m/s2\nT,Sa\n0,1.2\n0.6,2\n")
    assert "titles state the units g and m/s²" in run(f"spectrum {TABLE}").err


def test_a_file_with_no_header():
    write("0 0.5\n0.6 1\n1.5 0.4\n")
    assert run(f"spectrum {TABLE} --column 1=period --column 2=ordinate").table["elastic_g"].tolist() == [0.5, 1, 0.4]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("T,Sa\n0,0.5\n1,9.8\n", 'row 3, column "Sa": 9.8 is outside'),
        ("T,Sa\n0,0.5\n1,\n2,0.1\n", 'row 3, column "Sa": the cell is blank'),
        ("T,Sa\n0,0.5\n2,1\n1,1\n", 'row 4, column "T": the period does not rise'),
        ("T [ms],Sa\n0,0.5\n2,1\n", "not a unit of period"),
        ("T,Sa [%]\n0,0.5\n2,1\n", "not a unit of ordinate"),
    ],
)
def test_faulty_files(text, words):
    write(text)
    outcome = run(f"spectrum {TABLE}")
    assert outcome.status == 2 and "site.csv" in outcome.err and words in outcome.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"{PERU} --q 2", "--reduction-factor instead"),
        (f"{PERU} --damping 0.1", "correction η"),
        (f"{PERU} --storeys 3", "correction λ"),
        (f"{PERU} --ag 0.2", "--ag does not apply"),
        (f"{PERU} --aa 0.2", "--aa does not apply"),
        (f"{PERU} --spectrum-file site.csv", "--spectrum-file does not apply"),
        (f"{PERU} --weight 100", "needs R"),
        (f"{PERU} --sheet 2", "are for --spectrum-file"),
        ("--spectrum peru --zone 4", "--soil: "),
        ("--ag 0.2 --ground B --q 2 --zone 4", "--zone does not apply"),
        ("--ag 0.2 --ground B --reduction-factor 2", "--q"),
        ("--ground B", "needs --ag and --q"),
        ("--spectrum table --corner-period 1", "Give --spectrum-file"),
        (f"{TABLE} --period 3.5", "not extrapolated"),
        (f"{TABLE} --out site.csv", "site.csv"),
    ],
)
def test_refusals(flags, words):
    outcome = run(f"spectrum {flags}")
    assert outcome.status == 2 and words in outcome.err


def test_records_against_another_code():
    assert run("data record --out record.csv").status == 0
    line = "damage-spectrum record.csv --pga 0.3 --periods 0.3"
    peru, own = run(f"{line} {PERU} --plot damage.svg"), run(f"{line} {TABLE}")
    assert peru.table.equals(run(line).table) and "Target: Your table" in own.err
    assert "Target: Peru" in peru.err and "not a rule of the target's own code" in peru.err and "May 2026" in peru.err
    assert "EC8" not in Path("damage.svg").read_text(encoding="utf-8")
    assert "not extrapolated" in run(f"{line} {TABLE} --period-range 0.2 4").err
