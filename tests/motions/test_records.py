import shutil

import numpy as np
import pytest

from cmw_ml import CmwWarning, InputError
from cmw_ml.motions import read_record

G = 9.80665
VALUES = [0.01, -0.02, 0.03, -0.04]
PEER = "PEER STRONG MOTION DATABASE RECORD\nA made-up motion, 1/2/2000, 090\n{kind}\n{sizes}\n{values}\n"
ESM = "EVENT_NAME: none\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: {size}\nUNITS: {unit}\nDATA_TYPE: {kind}\n1\n-2\n3\n-4\n"


def peer(sizes="NPTS=      4, DT=   .0100 SEC,", values=".1E-01 -.2E-01 .3E-01\n-.4E-01", kind=None):
    return PEER.format(kind=kind or "ACCELERATION TIME SERIES IN UNITS OF G", sizes=sizes, values=values)


def read(tmp_path, text, *arguments, encoding="utf-8", **options):
    (tmp_path / "motion.dat").write_bytes(text.encode(encoding))
    return read_record(tmp_path / "motion.dat", *arguments, **options)


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        (peer(), G),
        (peer("NPTS=  4, DT= .01000 SEC"), G),
        (peer("   4   .0100   NPTS, DT"), G),
        (peer("NPTS=4, DT=.01 SEC, 0 POLE @ 40 HZ, -5 POLE @ 0.2 HZ"), G),
        (peer(kind="ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.1 Hz LP=40.0 Hz"), G),
        (peer(kind="ACCELERATION TIME HISTORY IN UNITS OF CM/SEC/SEC"), 0.01),
        (peer(values=".1000E-01-.2000E-01 .3000D-01-.4000E-001"), G),
        (peer(values="0.10E-01-0.20E-010.30E-01-0.40E-01").replace("\n", "\r\n") + "\x1a", G),
        (ESM.format(size=4, unit="cm/s^2", kind="ACCELERATION"), 1),
        ("acc (g),time (s)\n0.01,0\n-0.02,0.01\n0.03,0.02\n-0.04,0.03\n\nEnd of record\n", G),
        (peer() + "*** End Data ***\n", G),
        ("18.05.1940\nMw 6,9\nAcceleration (g)\nSampling frequency: 100 Hz\ndt = 0,01\n0,01\n-0,02\n0,03\n-0,04\n", G),
        ("NPTS=4, DT=0.01\nCentro, time history of acceleration (g)\n0 0.01\n0.01 -0.02\n0.02 0.03\n0.03 -0.04\n", G),
        ("Vs30 (m/s): 213\ntime (ms),acc (cm/s2)\n0,1\n10,-2\n20,3\n30,-4\n", 1),
        ("time_s,acc_g\n0,0.01\n0.01,-0.02\n0.02,0.03\n0.03,-0.04\n", G),
        ("time,acc (g)\n0,0.01\n0.01,-0.02\n0.02,0.03\n0.03,-0.04\n", G),
        ("Sismo de 2001\n\nTiempo [s];Aceleración [m/s²]\n0;0,01\n0,01;-0,02\n0,02;0,03\n0,03;-0,04\n", 1),
        ('t (s),a (gal)\n"0,00","0,01"\n"0,01","-0,02"\n"0,02","0,03"\n"0,03","-0,04"\n', 0.01),
        ("time\tacc\ns\tm/s2\n5.00\t1e-2\n5.01\t-2e-2\n\n5.02\t3e-2\n5.03\t-4e-2\n", 1),
        (
            "# 2001-06-23\n# Shear wave velocity 300 m/s\n# dt = 0,01 s\n# Acceleration in g\n0,01\n-0,02\n0,03\n-0,04",
            G,
        ),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_formats_are_recognised_by_content(tmp_path, text, scale, encoding):
    record = read(tmp_path, text, encoding=encoding)
    assert record.dt == 0.01
    assert record.acceleration == pytest.approx(np.array(VALUES) * scale)


def test_count_above_one_column_is_no_sample(tmp_path):
    assert len(read(tmp_path, "12\n" + "0.5\n-0.5\n" * 6, 0.01, "cm/s2").acceleration) == 12


@pytest.mark.parametrize(
    "title", ["PGA = 0.04 (g)", "Building G", "Site class (G)", "Record ELC_G", "dt = 0.005, resampled to dt = 0.02"]
)
def test_missing_step_and_unit_are_asked_for(tmp_path, title):
    text = "\n".join([title, *map(str, VALUES)])
    with pytest.raises(InputError, match=r"time step \(give --dt.*unit \(give --unit"):
        read(tmp_path, text)
    assert read(tmp_path, text, 0.02, "cm/s2").acceleration == pytest.approx(np.array(VALUES) / 100)


def test_option_that_contradicts_the_file(tmp_path):
    with pytest.raises(InputError, match="states the unit g, not m/s²"):
        read(tmp_path, peer(), unit="m/s2")
    with pytest.warns(CmwWarning, match="states a step of 0.01 s"):
        assert read(tmp_path, peer(), 0.005, file_prevails=True).dt == 0.01


def test_rounded_times_are_even(tmp_path):
    text = "".join(f"{step / 256:.3f} {(-1) ** step * 0.1}\n" for step in range(2561))
    assert read(tmp_path, text, unit="g").dt == 1 / 256


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (peer("NPTS= 5, DT= .01 SEC"), "announces 5 samples, and the file holds 4"),
        (peer(values=".1E-01 ******** .3E-01 -.4E-01"), "line 5.*gap"),
        (peer(kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), "holds a velocity"),
        (ESM.format(size=3, unit="cm/s^2", kind="ACCELERATION"), "announces 3 samples"),
        (ESM.format(size=4, unit="cm/s", kind="VELOCITY"), "holds velocity"),
        (ESM.format(size=4, unit="cm/s^2", kind="ACCELERATION RESPONSE SPECTRUM"), "response spectrum"),
        ("Period (s),Sa (g)\n0.1,0.5\n0.2,0.6\n", "holds a spectrum"),
        ("t,a (ft/s2)\n0,0.1\n0.01,0.2\n", "ft/s2"),
        ("0 0.1\n0.01 0.2\n0.02 0.1\n0.04 0.1\n0.05 0.1\n", "line 4.*a gap"),
        ("0 0.1\n0.01 0.2\n0.022 0.1\n0.03 0.1\n0.04 0.1\n", "uneven steps"),
        ("0.1\nNaN\n0.2\n", "line 2.*gap"),
        ("NaN\n0.1\n0.2\n", "line 1.*gap"),
        ("t,a\n#DIV/0!,0\n0.01,0.2\n0.02,0.1\n", "line 2.*gap"),
        ("t,a\nabout 0.00,0\n0.01,0.2\n0.02,0.1\n", "line 2.*gap"),
        ("0.1\n0.2\nNaN\n", "line 3.*gap"),
        ("1940\n" + "0.5\n-0.5\n" * 6, "line 1: 1940 would be the record's peak"),
        ("0.5\n0.6\n" * 6, "never change sign"),
        ("T (s),Se (g)\n0,0.2\n0.01,0.3\n", "holds a spectrum"),
        ("time_s,vel_cm_s\n0,0.2\n0.01,-0.3\n", "holds a velocity"),
        ("Velocity integrated from acceleration\nEl Centro NS\n0.2\n-0.3\n", "holds a velocity"),
        ("0.1\n\n0.2\n", "line 2: an empty line"),
        ("0 0.1 0.2 0.3\n0.01 0.1 0.2 0.3\n", "4 columns"),
        ("120\n-310\n", "310 g, which is impossible"),
        ("0\n0\n0\n", "no motion"),
        ("nothing here\n", "no samples found"),
    ],
)
def test_faulty_records_are_refused_by_name(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"motion\.dat.*{message}"):
        read(tmp_path, text, 0.01, "g", file_prevails=True)


@pytest.mark.parametrize(
    ("pattern", "samples", "dt", "pga"),
    [("*.AT2", 5372, 0.01, 0.2808), ("*.ASC", 19128, 0.005, 0.00300022 / G), ("*.csv", 1560, 0.02, 0.31882)],
)
def test_real_records_under_another_name(reference_data, tmp_path, pattern, samples, dt, pga):
    (source,) = (reference_data / "records").glob(pattern)
    record = read_record(shutil.copy(source, tmp_path / "renamed.txt"))
    assert (len(record.acceleration), record.dt, record.pga) == (samples, dt, pytest.approx(pga, rel=1e-4))
