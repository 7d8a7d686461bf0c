"""Two made-up tests in one file, and headers or titles that would change a curve's size."""

import warnings

import pytest

from cmw_ml import CmwWarning, InputError
from cmw_ml.curves import read_curves

TIPS = [(1, 30), (2, 55), (4, 80), (8, 100), (16, 90)]
LOOPS = [(0, 0), *((s * a * d, s * b * f) for d, f in TIPS for s in (1, -1) for a, b in ((1, 1), (0.2, 0))), (0.01, 0)]
HEADER = "Desplazamiento (mm);Carga (kN)"


def peaks(tmp_path, header, rows, **options):
    lines = [";".join(str(cell).replace(".", ",") for cell in row) for row in rows]
    (path := tmp_path / "walls.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
    return [curve.force.max() for curve in read_curves(path, **options)]


@pytest.mark.parametrize("name", ["Nombre del muro", "Murete", "Código", "Especimen N°", "Tipo de muro", "Prototipo"])
def test_a_column_of_names_parts_them(tmp_path, name):
    rows = [(wall, d, share * f) for wall, share in (("M1", 1), ("M2", 0.5)) for d, f in LOOPS]
    assert peaks(tmp_path, f"{name};{HEADER}", rows) == [100, 50]


@pytest.mark.parametrize(
    "header",
    ["Desp M1 (mm);Carga M1 (kN);Desp M2 (mm);Carga M2 (kN)", f"{HEADER};Desplazamiento W-2 (mm);Carga W-2 (kN)"],
)
def test_names_in_the_headers_part_them(tmp_path, header):
    assert peaks(tmp_path, header, [(d, f, d, f / 2) for d, f in LOOPS]) == [100, 50]


def test_cycles_that_start_small_again_are_named(tmp_path):
    with pytest.warns(CmwWarning, match=f"starts again in row {len(LOOPS) + 2}"):
        peaks(tmp_path, HEADER, LOOPS * 2)


def test_one_small_cycle_between_large_ones_is_no_new_test(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert peaks(tmp_path, HEADER, [*LOOPS[:17], *LOOPS[1:5], *LOOPS[17:]]) == [100]


@pytest.mark.parametrize("force", ["Carga (kgf) x 1000", "Carga x 10^3 (kgf)", "Carga (kN) ×0,1"])
def test_a_factor_in_a_header_is_refused(tmp_path, force):
    with pytest.raises(InputError, match="to multiply or to divide"):
        peaks(tmp_path, f"Desplazamiento (mm);{force}", LOOPS)


def test_a_factor_in_a_title_is_named(tmp_path):
    with pytest.warns(CmwWarning, match='"x 1000", and no factor is applied'):
        peaks(tmp_path, f"Valores de carga x 1000\n{HEADER}", LOOPS)


def test_a_comma_in_a_title_is_no_delimiter(tmp_path):
    header = "Carga en toneladas, desplazamientos en cm\nDesplazamiento;Carga"
    assert peaks(tmp_path, header, [(d / 10, f / 10) for d, f in LOOPS]) == pytest.approx([98.0665])


def test_drift_per_mille(tmp_path):
    (path := tmp_path / "wall.csv").write_text("Deriva (‰),Carga (kN)\n0,0\n1,50\n5,80\n", encoding="utf-8")
    assert read_curves(path, height=2400)[0].displacement == pytest.approx([0, 2.4, 12])
