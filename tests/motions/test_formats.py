"""The networks' formats: real files, and made-up ones that are altered in one way."""

from pathlib import Path

import numpy as np
import pytest

from cmw_ml import CmwWarning, InputError
from cmw_ml.messages.log import collect_cautions
from cmw_ml.motions import read_record, read_records

CASES = Path(__file__).parents[1] / "cases" / "records"
G = 9.80665


def altered(tmp_path, name, old, new):
    text = (CASES / name).read_text(encoding="utf-8")
    assert old in text
    (tmp_path / name).write_text(text.replace(old, new), encoding="cp1252", newline="\r\n")
    return tmp_path / name


@pytest.mark.parametrize(
    ("pattern", "samples", "dt", "peaks", "tolerance"),
    [  # The peaks are those of the files' own headers, in cm/s².
        ("PZPU*", 48600, 0.005, {"V": 53.3781, "N00E": 119.9722, "N90E": 92.5023}, 1e-4),
        ("copiapo*", 7000, 0.01, {"EW": 3 * G, "NZ": 1.6 * G, "Z": 0.8 * G}, 0.05 * G),
        ("AOM*", 10200, 0.01, {"EW": 4.078}, 1e-3),
        ("CE58667.V2", 7500, 0.01, {"H1": 27.114, "Up": 11.25, "H2": 26.41}, 0.01),
        ("*.V2c", 42000, 0.005, {"Z": 6.852}, 1e-3),
    ],
)
def test_real_files(reference_data, pattern, samples, dt, peaks, tolerance):
    (path,) = (reference_data / "networks").glob(pattern)
    with collect_cautions() as cautions:
        for label, peak in peaks.items():
            record = read_record(path, component=label, keep_baseline=True)
            assert (len(record.acceleration), record.dt) == (samples, dt)
            assert record.pga * G * 100 == pytest.approx(peak, abs=tolerance)
    assert not [caution for caution in cautions if "header" in caution]
    if len(peaks) == 3:
        assert [r.name.split()[-1] for r in read_records(path)] == [
            f"[{k}]" for k in peaks if k not in ("V", "Z", "Up")
        ]


def test_real_vertical_file_is_known_by_its_content(reference_data, tmp_path):
    (path,) = (reference_data / "networks").glob("*.V2c")
    (tmp_path / "a.txt").write_bytes(path.read_bytes())
    with pytest.raises(InputError, match="only vertical motion"):
        read_records(tmp_path / "a.txt")


def test_processed_records_keep_their_baseline(reference_data):
    for path in (reference_data / "records").glob("*.acc"):
        assert np.array_equal(read_record(path, 0.005, "m/s2").acceleration, np.loadtxt(path))


def test_one_record_needs_a_choice():
    with pytest.raises(InputError, match=r"several horizontal components.*component="):
        read_record(CASES / "colombia.anc")
    assert read_record(CASES / "colombia.anc", component=3).name == "colombia.anc [NS]"


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("asa_mexico.011", "/150.00/", "/15.00/", "states a peak of 15, and the data reach 150"),
        ("asa_mexico.011", "/V/N90E/N00E", "/N90E/V/N00E", "disagree"),
        ("asa_mexico.011", "/40/40/40", "/50/50/50", "announces 50 samples"),
        ("asa_mexico.011", "    2.0619", " " * 10, "line 21.*gap"),
        ("three_components_peru.txt", ":    150.00", ":   1500.00", "states a peak of 1500"),
        ("three_components_peru.txt", "cm/s2", "cm/s", "holds a velocity"),
        ("three_components_turkey.txt", "(E-W) 150.0", "(E-W) 15.0", "states a peak of 15,"),
        ("chile_pairs.v1", "0.153 G", "0.015 G", "states a peak"),
        ("knet.NS", "2000(gal)", "200(gal)", "states a peak of 250.8"),
        ("knet.NS", "N-S", "U-D", "only vertical"),
        ("knet.NS", "N-S", "6", "only vertical"),
        ("knet.NS", "Time(s)  1", "Time(s)  9", "truncated"),
        ("csmip.V2", "90 Deg", "Up", "only vertical"),
        ("csmip.V2", "    40 points of accel", "    48 points of accel", "announces 48"),
        ("cosmos.V2c", "cm/sec2(04)", "cm/sec(05)", "holds a velocity"),
        ("cosmos.V2c", "cm/sec2(04)", "counts(50)", "counts"),
        (
            "cosmos.V2c",
            "20.000000    -999.000000    -999.000000",
            "20.000000    -999.000000      25.000000",
            "peak of 25,",
        ),
        ("rate_in_title.txt", "HNN", "HNZ", "only vertical"),
        ("decimal_commas.AT2", "Z, 90", "Z, UP", "only vertical"),
        ("decimal_commas.AT2", "Z, 90", "Z, DWN (STATION 117)", "only vertical"),
    ],
)
def test_faults(tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=message):
        read_records(altered(tmp_path, name, old, new))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("asa_mexico.011", "/40/40/40", "/38/38/38"),
        ("asa_mexico.011", "Gal (cm/s/s)", "Gal\nCOMENTARIOS:\nVELOCIDAD Y DESPLAZAMIENTO\n1985\n"),
        ("colombia.anc", "NUMERO DE DATOS: 40", "1999 01 25\nESTACIÓN: PEÑOL\nNÚMERO DE DATOS: 39"),
        ("three_components_peru.txt", "3. RECORD", "2. EARTHQUAKE\nDEPTH (km) : 33\n   -16.08\nSITE : Cañete (G)"),
        ("three_components_taiwan.dat", "#StationCode: ZZT", "#Depth(km): 8.0\n#AmplitudeMAX. U: 80.0~ -70.1"),
        ("chile_pairs.v1", "VILLA INVENTADA", "VIÑA INVENTADA\nUNA LÍNEA MÁS"),
        (
            "csmip.V2",
            "accel data equally spaced at  .020 sec, in cm/sec2.",
            "ACCEL DATA EQUALLY SPACED AT .020 SEC. (UNITS: CM/SEC/SEC)",
        ),
    ],
)
def test_other_headers_give_the_same_records(tmp_path, name, old, new):
    for record, same in zip(read_records(altered(tmp_path, name, old, new)), read_records(CASES / name), strict=True):
        assert (record.name, record.dt) == (same.name, same.dt)
        assert np.array_equal(record.acceleration, same.acceleration)


def test_peak_a_little_off_is_a_warning(tmp_path):
    with pytest.warns(CmwWarning, match="states a peak of 140"):
        assert len(read_records(altered(tmp_path, "asa_mexico.011", "/150.00/", "/140.00/"))) == 2


def test_times_that_fill_their_field(tmp_path):
    header = (CASES / "chile_pairs.v1").read_text(encoding="utf-8").split("\n")[:27]
    pairs = [f"{99.7 + 0.02 * at:7.3f}{1.53 * (-1) ** at:7.3f}" for at in range(40)]
    (tmp_path / "a.v1").write_text("\n".join([*header, *("".join(pairs[at : at + 5]) for at in range(0, 40, 5)), "/&"]))
    record = read_record(tmp_path / "a.v1")
    assert record.dt == 0.02 and record.acceleration == pytest.approx([0.153 * G, -0.153 * G] * 20)
