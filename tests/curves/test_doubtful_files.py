"""Sparse, frozen and mislabelled curves, and headers that are wordy, cut short or unknown."""

from pathlib import Path

import numpy as np
import pytest

from cmw_ml import InputError
from cmw_ml.curves import Curve, read_curve, summarise_curve, summarise_files
from cmw_ml.messages.log import collect_cautions
from cmw_ml.tables.reader import ReadOptions

CASES = Path(__file__).parents[1] / "cases" / "readers"


def test_a_sparse_curve_has_all_its_cycles_and_no_energy():
    sparse, full = (summarise_files([CASES / f"sparse_stops{name}.csv"]).table for name in ("", "_full"))
    assert sparse["cycles"].tolist() == full["cycles"].tolist() == [18, 18]
    assert sparse["dissipated_energy_J"].isna().all() and full["dissipated_energy_J"].round().tolist() == [7897, 8718]


@pytest.mark.parametrize("every", [2, 3])
def test_thinning_a_curve_loses_no_cycle(every):
    curve = read_curve(CASES / "sparse_stops_full.csv")
    thin = Curve(curve.displacement[::every], curve.force[::every])
    assert summarise_curve(thin)["cycles"].tolist() == [18, 18]


def test_noise_makes_no_cycle():
    random, path = np.random.default_rng(0), np.linspace(0, 1, 3000)
    d, f = (size * np.sin(6 * np.pi * path) + random.normal(0, size / 200, 3000) for size in (10, 100))
    assert summarise_curve(Curve(d, f))["cycles"].tolist() == [3, 3]


def test_a_frozen_force_is_named_by_its_rows():
    (caution,) = summarise_files([CASES / "frozen_force.csv"]).cautions
    assert "force is frozen in rows 117 to 141" in caution
    assert summarise_files([CASES / "frozen_force_undamaged.csv"]).cautions == ()


def test_a_frozen_gauge_and_a_load_cell_at_its_limit():
    curve = read_curve(CASES / "frozen_force_undamaged.csv")
    stuck = curve.displacement.copy()
    stuck[115:140] = stuck[115]
    for d, f, words in (
        (stuck, curve.force, "displacement is"),
        (curve.displacement, curve.force.clip(-70, 70), "force is"),
    ):
        with collect_cautions() as cautions:
            summarise_curve(Curve(d, f))
        assert any(f"{words} frozen" in caution for caution in cautions)


def test_an_ideal_plateau_is_not_frozen():
    d = np.linspace(0, 20, 200)
    with collect_cautions() as cautions:
        summarise_curve(Curve(d, np.minimum(25 * d, 100)))
    assert cautions == []


def test_magnitudes_that_cannot_be_in_the_stated_unit():
    options = ReadOptions(columns={"1": "displacement [mm]", "2": "force [kN]"})
    displacement, force = summarise_files([CASES / "bare_si.csv"], options).cautions
    assert "in m (16 mm)" in displacement and "in N (99.93 kN)" in force


def test_wordy_and_short_headers(tmp_path):
    assert read_curve(CASES / "wordy_header.csv", height=3000).force.max() == pytest.approx(448.7, abs=0.05)
    peaks = summarise_files([CASES / "short_word_pairs.xlsx"]).table.query("direction == 'positive'")["peak_force_kN"]
    assert peaks.tolist() == pytest.approx([99.933, 100])
    text = (CASES / "wordy_header.csv").read_text().replace("Building drift ratio", "Smoothed drift signal")
    (file := tmp_path / "other.csv").write_text(text)
    with pytest.raises(InputError, match=r'1 problem:\n.*If drift is one of "Smoothed'):
        read_curve(file, height=3000)


@pytest.mark.parametrize("header", ["位移(mm)\t荷载(kN)", "Perpindahan (mm)\tBeban (kN)", "Ötelenme\tYük\n(mm)\t(kN)"])
def test_unknown_headers_are_called_unknown_with_advice_that_works(header, tmp_path):
    body = (CASES / "chinese_headers.txt").read_text(encoding="utf-8").partition("\n")[2]
    (file := tmp_path / "curve.txt").write_text(f"{header}\n{body}", encoding="utf-8")
    with pytest.raises(InputError, match=r'row 1 are unknown.*"1=displacement \[mm\]" --column "2=force \[kN\]"'):
        read_curve(file)
    assert read_curve(file, ReadOptions(columns={"1": "displacement [mm]", "2": "force [kN]"})).force.max() == 99.933
