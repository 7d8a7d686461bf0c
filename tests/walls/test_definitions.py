"""Defined columns, as the reader works them out."""

import numpy as np
import pandas as pd
import pytest

from cmw_ml import CmwWarning, InputError, read_walls

WALLS = pd.DataFrame(
    {
        "specimen": ["W1", "W2"],
        "height [m]": [2.0, 3.0],
        "length [m]": [4.0, 4.0],
        "thickness [mm]": [100, 100],
        "sigma_0 [kPa]": [400, 0],
        "f_m": [8.0, 5.0],
        "Holes (%)": [30, 45],
        "Brick": ["clay", "concrete"],
        "Vmax [kN]": [200, 100],
    }
)


def read(define, require=(), **options):
    return read_walls(WALLS, define=define, require=require, system="unreinforced", **options)


def test_our_quantities_are_in_our_units_and_headers_as_typed():
    walls = read({"ratio": "sigma_0 / f_m", "solid": "100 - `Holes (%)`", "tall": "`height [m]` + height + ratio"})
    assert walls["ratio"].tolist() == pytest.approx([0.05, 0])
    assert walls["solid"].tolist() == pytest.approx([70, 55])
    assert walls["tall"].tolist() == pytest.approx([2002.05, 3003])
    assert walls["h_over_l"].tolist() == [0.5, 0.75]


def test_a_defined_name_is_not_taken_for_one_of_our_aliases():
    walls = read({"precompression": "sigma_0 / f_m"}, extra_inputs=["precompression"])
    assert walls[["precompression", "sigma_0"]].iloc[0].tolist() == pytest.approx([0.05, 0.4])


def test_a_wall_with_no_finite_value_is_named_and_is_missing():
    with pytest.warns(CmwWarning, match='"ratio" has no finite value for 1 wall \\("W2"\\), in row'):
        assert np.isnan(read({"ratio": "f_m / sigma_0"})["ratio"]).tolist() == [False, True]
    with pytest.raises(InputError, match="division by zero"):
        read({"ratio": "f_m / sigma_0"}, extra_inputs=["ratio"])


@pytest.mark.parametrize(
    "define",
    [{"x": "tau / f_m"}, {"v": "peak_load", "x": "v / f_m"}, {"x": "`Vmax [kN]` / length"}, {"x": "`Vmax` * 2"}],
)
def test_an_input_that_depends_on_the_target_is_refused(define):
    with pytest.raises(InputError, match="gives away the target"):
        read(define, extra_inputs=["x"])


@pytest.mark.parametrize(
    ("define", "words"),
    [
        ({"x": "sigma0 / f_m"}, 'Did you mean "sigma_0"'),
        ({"x": "Holes / 2"}, "between backticks"),
        ({"x": "y + 1", "y": "f_m"}, "not defined before"),
        ({"x": "`Hole size` / 2"}, 'no column "Hole size"'),
        ({"x": "f_c / 2"}, 'no column "f_c"'),
        ({"x": "`Brick` * 2"}, "Brick"),
        ({"sigma_0": "f_m / 2"}, "one of our columns"),
        ({"my ratio": "f_m / 2"}, "only letters"),
        ({"x": "2 + 2"}, "no column"),
    ],
)
def test_refusals(define, words):
    with pytest.raises(InputError, match=words):
        read(define)
