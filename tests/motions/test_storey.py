"""A storey's strength: one direction, one storey, and every wall as often as it is counted."""

from pathlib import Path

import pytest

from cmw_ml import CmwWarning, InputError, published_predictor, read_walls
from cmw_ml.motions import storey_strength, storey_yield_coefficient

from support.samples import LAB_WALL, renamed, write_csv

CASES = Path(__file__).parents[1] / "cases" / "walls"
# Eq. 8 for LAB_WALL, times its 0.45 m², over 900 kN.
ONE = (1.0072 + 0.4897 * 0.5 + 0.5341 * 0.2 - 0.137 * 0.8 - 0.9966 * 13 / 15) * 450 / 900


def test_two_directions_are_never_added():
    path = CASES / "storey_two_directions.csv"
    with pytest.raises(InputError, match=r'column "Dir".*"X" or "Y" with --direction'):
        storey_strength(path, 900)
    for predictor in (None, published_predictor()):
        assert storey_yield_coefficient(path, 900, predictor, direction="x") == pytest.approx(0.1685, abs=5e-5)


def test_count_is_honoured():
    storey = storey_strength(CASES / "storey_wall_count.csv", 900)
    assert storey.yield_coefficient == pytest.approx(0.6741, abs=5e-5)
    assert "from 4 walls" in storey.notes[-1]


@pytest.mark.parametrize(
    ("direction", "values", "count", "asked"),
    [
        ("Dirección", ("X-X", "Eje Y"), "N° de muros", "X"),
        ("Direção", ("direção x", "YY"), "Quantidade", "X"),
        ("Sentido", ("Longitudinal", "Transversal"), "Cant. (und)", "longitudinal"),
        ("Muro", ("MX-1", "MY-1"), "count", "X"),
    ],
)
def test_headers_and_values(tmp_path, direction, values, count, asked):
    path = write_csv(tmp_path, *(LAB_WALL | {direction: value, count: 3} for value in values))
    with pytest.raises(InputError, match="more than one direction"):
        storey_strength(path, 900)
    assert storey_yield_coefficient(path, 900, direction=asked) == pytest.approx(3 * ONE)


@pytest.mark.parametrize(
    ("first", "second", "direction", "message"),
    [
        ({"Piso": 1}, {"Piso": 2}, None, "more than one storey"),
        ({"dir": "X"}, {"dir": None}, "X", 'row 3, column "dir": no direction'),
        ({"dir": "X"}, {"dir": "X"}, "Y", 'no wall in direction "Y"'),
        ({}, {}, "X", "Add a direction column"),
        ({"count": 1}, {"count": 1.5}, None, 'row 3, column "count": 1.5 is not a number of walls'),
    ],
)
def test_refusals(tmp_path, first, second, direction, message):
    with pytest.raises(InputError, match=message):
        storey_strength(write_csv(tmp_path, LAB_WALL | first, LAB_WALL | second), 900, direction=direction)


def test_faults_in_unused_columns_do_not_stop_it(tmp_path):
    faults = {"f_y": 4200, "f_c": "?", "column_steel_area": 2.84, "peak_load": ">180", "f_m": 65, "campaign": "idem"}
    path = write_csv(tmp_path, renamed(LAB_WALL, "height", "Libre", 2.4) | faults)
    storey = storey_strength(path, 900, reading={"columns": {"Libre": "height [m]"}})
    assert storey.yield_coefficient == pytest.approx(ONE)


def test_provenance_goes_with_the_result(tmp_path):
    with pytest.warns(CmwWarning, match="walls.csv holds 1 simulated confined wall"):
        storey = storey_strength(write_csv(tmp_path, LAB_WALL | {"origin": "simulated"}), 900)
    assert "simulated" in storey.basis and "not tests" in storey.cautions[0]


def test_table_that_lost_its_count_is_refused():
    with pytest.raises(InputError, match='read without "Dir" and "Cantidad"'):
        storey_strength(read_walls(CASES / "storey_wall_count.csv"), 900)
