"""One parser of units, and one rule for a number such as 1,250, wherever they are read."""

import numpy as np
import pytest

from cmw_ml import InputError
from cmw_ml.app.fields import NumberField
from cmw_ml.app.state import TypedText
from cmw_ml.house import read_house
from cmw_ml.motions import read_record
from cmw_ml.spectra import make_spectrum, read_spectrum_points

from support.house_sheets import box

G = 9.80665
WAVE = "".join(f"{value:.4f}\n" for value in np.sin(np.arange(400) / 3))
SPELLINGS = {
    "m/s/s": 1,
    "m/seg/seg": 1,
    "m/s^2": 1,
    "cm/sec2": 0.01,
    "cm/s²": 0.01,
    "Gal": 0.01,
    "mm/s2": 0.001,
    "g": G,
}


@pytest.mark.parametrize("unit", SPELLINGS)
def test_a_spectrum_and_a_record_read_a_unit_alike(unit, tmp_path):
    file, in_g = tmp_path / "file.csv", SPELLINGS[unit] / G
    for head in ("Units: {}\nT,Sa", "Acceleration in {}\nT,Sa", "T [s],Sa [{}]", "T,Sa {}", "T,Sa\ns,{}"):
        file.write_text(head.format(unit) + "\n0,1\n0.5,2\n", encoding="utf-8")
        assert read_spectrum_points(file).ordinates == pytest.approx((in_g, 2 * in_g)), head
    file.write_text(f"Units: {unit}\n{WAVE}", encoding="utf-8")
    assert read_record(file, dt=0.01).pga == pytest.approx(in_g, rel=1e-3)


def test_a_unit_that_is_not_known_is_never_taken_for_g(tmp_path):
    (file := tmp_path / "site.csv").write_text("Units: ft/s2\nT,Sa\n0,1\n0.5,2\n")
    with pytest.raises(InputError, match="ft/s2"):
        read_spectrum_points(file)


def test_the_one_possible_reading_is_taken(tmp_path):
    assert NumberField("length", "", limits=(0.3, 30)).value(TypedText(text="1,250"), "si") == 1.25
    assert make_spectrum("ec8", {"ag": "1,250", "ground": "B"}).ag == 1.25
    (file := tmp_path / "record.txt").write_text(f"Sampling rate: 1,000 Hz\nUnits: g\n{WAVE}")
    assert read_record(file).dt == 0.001
    frames = {"walls": (house := read_house(box())).walls, "storeys": house.storeys}
    settings = {"spectrum": house.spectrum, "load_factor": "1,250"}
    assert read_house(frames | {"settings": settings}).settings.load_factor == 1.25


def test_two_possible_readings_are_asked_about():
    with pytest.raises(InputError, match=r"1\.25 or as 1250"):
        NumberField("load", "", limits=(0, 20_000)).value(TypedText(text="1,250"), "si")


@pytest.mark.parametrize("setting", [{"ag": "1,250"}, {"load_factor": "1,250"}])
def test_the_sheets_decimal_mark_comes_first(setting):
    with pytest.raises(InputError, match="1250"):
        read_house(box(tau_m0="0.55", **setting))
