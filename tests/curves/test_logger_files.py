"""Made-up curves in the layouts that controllers and loggers write."""

import pytest

from cmw_ml import CmwWarning, InputError
from cmw_ml.curves import read_curve, read_curves
from cmw_ml.tables.reader import ReadOptions

POINTS = [(0, 0), (1, 50), (2, 80), (1, 30), (0, 0), (-1, -50), (-2, -80), (-1, -30), (0, 1)]
ROWS = "".join(f"{d}\t{f}\n" for d, f in POINTS)


def written(tmp_path, text):
    (tmp_path / "wall.dat").write_text(text, encoding="utf-8")
    return tmp_path / "wall.dat"


def points(curve):
    return list(zip(curve.displacement.tolist(), curve.force.tolist(), strict=True))


def blocks(titles, header="Ch 1 Displacement\tCh 1 Force"):
    """The second block starts at the origin."""
    rows = ROWS.splitlines(keepends=True)
    parts = (rows[:4], rows[4:7], rows[7:])
    return "".join(f"\n{title}\n{header}\nmm\tkN\n{''.join(part)}" for title, part in zip(titles, parts, strict=True))


STAMPS = [f"Block\t\tTime:\t{time}\ts\t1/1/2001 10:00:{time:02.0f}" for time in (4.5, 9.5, 14.5)]


def test_blocks_under_a_running_time_are_one_curve(tmp_path):
    curve = read_curve(written(tmp_path, blocks(STAMPS)))
    assert points(curve) == POINTS
    assert sum("is repeated" in note for note in curve.notes) == 1


@pytest.mark.parametrize("titles", [["Wall 1", "Wall 2", "Wall 3"], STAMPS[::-1]])
def test_other_titles_or_a_clock_set_back_part_the_curves(tmp_path, titles):
    text = "".join(f"{title}\nd\tF\nmm\tkN\n{ROWS}" for title in titles)
    assert [points(curve) for curve in read_curves(written(tmp_path, text))] == [POINTS] * 3


def test_axial_channels_are_read_only_when_named(tmp_path):
    path = written(tmp_path, blocks(STAMPS, "Axial Displacement\tAxial Force"))
    with pytest.raises(InputError, match=r'--column "1=displacement \[mm\]"'):
        read_curve(path)
    assert points(read_curve(path, ReadOptions(columns={"1": "displacement", "2": "force"}))) == POINTS


@pytest.mark.parametrize(
    "header",
    [
        "Crosshead \tLoad \nmm\tkN",
        "Extension\tLoad\n(mm)\t(kN)",
        "Machine_Displacement [mm]\tMachine_Load [kN]",
        "Lead Actuator Displacment\tLead Actuator Force\nmm\tkN",
        "Displacement\tForce\nLVDT 7\tCell B\nmm\tkN",
    ],
)
def test_headers(tmp_path, header):
    assert points(read_curve(written(tmp_path, f"{header}\n{ROWS}"))) == POINTS


def test_numbers_among_the_settings_are_no_data(tmp_path):
    text = "Samples\t9\t9\nKind\tTime\tTime\nStep\t1\t1\nX\tFirst\tSecond\n" + ROWS.replace("\n", "\n\t").join("\t\n")
    options = ReadOptions(columns={"2": "displacement [mm]", "3": "force [kN]"})
    assert points(read_curve(written(tmp_path, text), options)) == POINTS


def test_words_after_the_first_points_drop_none_of_them(tmp_path):
    options = ReadOptions(columns={"1": "displacement [mm]", "2": "force [kN]"})
    with pytest.raises(InputError, match="is not a number"):
        read_curve(written(tmp_path, f"0\t0\n1\t9\npause\tpause\n{ROWS}"), options)


def test_units_among_the_settings(tmp_path):
    text = "Y_Unit_Label\tcm\tN\nKind\tTime\tTime\nX\tDisplacement\tForce\n0\t0\t0\n1\t1\t5000\n2\t2\t8000\n"
    assert points(read_curve(written(tmp_path, text))) == [(0, 0), (10, 5), (20, 8)]


def test_extremes_above_the_data_are_no_points(tmp_path):
    text = "Step\td [mm]\tF [kN]\nMax\t2\t80\nMínimo\t-2\t-80\n" + "".join(f"1\t{d}\t{f}\n" for d, f in POINTS)
    with pytest.warns(CmwWarning, match="is a summary"):
        assert points(read_curve(written(tmp_path, text))) == POINTS
