"""One wall, worked by hand: H 2400, L 3000, t 150 mm, f'm 6 MPa, so Em = 3000 and Gm = 1200 MPa."""

import numpy as np
import pandas as pd
import pytest

from cmw_ml import CmwWarning, InputError, published_predictor
from cmw_ml.curves import Curve
from cmw_ml.house import HouseSettings, curve_drifts, wall_backbones
from cmw_ml.reporting.house.backbone_plots import plot_backbones
from cmw_ml.reporting.style import figure_bytes, panel_figure

PLAIN = {"specimen": "A", "height": 2400, "length": 3000, "thickness": 150, "f_m": 6}
WALL = PLAIN | {"column_width": 200, "column_steel_area": 600, "f_y": 400, "f_c": 25, "axial_load": 135, "tau_m0": 0.5}


def points(wall, **settings):
    return wall_backbones(wall, settings=HouseSettings(**settings)).table


@pytest.mark.parametrize(
    ("settings", "stiffness"),
    [
        # I = 3.375e11 mm⁴. H³/3EI = 4.55111e-3 and 1.2H/GA = 5.33333e-3 mm/kN.
        ({}, 101.169),
        ({"coupling": "full"}, 154.533),  # H³/12EI = 1.13778e-3
        ({"unit_material": "concrete"}, 141.637),  # Em = 4200
        ({"unit_material": "calcium_silicate"}, 121.403),  # Em = 3600
    ],
)
def test_stiffness_of_a_plain_rectangle(settings, stiffness):
    assert points(PLAIN | {"peak_load": 200}, **settings)["stiffness_kN_per_mm"][0] == pytest.approx(stiffness, 1e-5)


@pytest.mark.parametrize(
    ("changes", "stiffness"),
    [
        # Ec/Em = 23500/3000. Each column adds 205000 mm² at 1400 mm: I = 3.375e11 + 8.04967e11 = 1.142467e12.
        ({}, 149.750),
        ({"column_count": 3}, 149.768),  # The middle one adds only its own 6.8333e8.
        ({"column_depth": 250}, 161.102),  # Each adds 361667 mm²: I = 1.757644e12, and H³/3EI = 8.7390e-4.
        ({"elastic_modulus": 23500}, 792.491),  # Em = Ec: a plain rectangle, 101.169 × 23500/3000.
    ],
)
def test_stiffness_of_the_transformed_section(changes, stiffness):
    assert points(WALL | changes)["stiffness_kN_per_mm"][0] == pytest.approx(stiffness, 2e-5)


@pytest.mark.parametrize(
    ("changes", "moment"),
    [
        ({}, 861.0),  # (240 + 67.5) kN × 2.8 m
        ({"column_steel_area": 0}, 189.0),
        # About the middle: steel 240 × 2.8; concrete 637.5 × 1.4; masonry 153 kN over 200 mm, at 1.2 m.
        ({"axial_load": 790.5}, 672 + 892.5 + 183.6),
    ],
)
def test_flexural_strength(changes, moment):
    assert points(WALL | changes)["flexural_strength_kNm"][0] == pytest.approx(moment)


def test_three_points():
    table = points(PLAIN | {"peak_load": 200})
    assert table["point"].tolist() == ["cracking", "peak", "ultimate"]
    assert table["force_kN"].tolist() == pytest.approx([140, 200, 160])
    assert table["displacement_mm"].tolist() == pytest.approx([140 / (0.6 * 101.169), 9.6, 18], 1e-5)


def test_each_setting_moves_its_point():
    ratios = {"cracking_force_ratio": 0.5, "cracking_stiffness_ratio": 1, "ultimate_force_ratio": 0.6}
    table = points(PLAIN | {"peak_load": 200}, peak_drift=0.005, ultimate_drift=0.02, **ratios)
    assert table["force_kN"].tolist() == pytest.approx([100, 200, 120])
    assert table["displacement_mm"].tolist() == pytest.approx([0.988444, 12, 48], 1e-5)


def test_the_peak_is_never_before_the_cracking_secant():
    table = points(PLAIN | {"peak_load": 1200})  # 1200 / 60.7014, and 10 % more
    assert table["displacement_mm"].tolist() == pytest.approx([13.8382, 19.7689, 21.7458], 1e-5)


def test_which_mode_governs():
    ratios = {"tau_m0": 0.5, "sigma_0": 0.3, "h_over_l": 0.8, "am_over_at": 2600 / 3000}
    shear, light = 450 * published_predictor().predict(ratios)[0], WALL | {"column_steel_area": 100}
    for table, force, mode in (
        (points(WALL), shear, "shear"),
        (points(light), (40 + 67.5) * 2.8 / 2.4, "flexure"),
        (points(light, coupling="full"), shear, "shear"),  # Flexure would need 250.8 kN.
    ):
        assert (table["force_kN"][1], table["governed_by"][1]) == (pytest.approx(force), mode)


def test_a_walls_own_values_prevail_and_are_named():
    own = {"specimen": "B", "peak_load": 90, "peak_drift": 0.005, "ultimate_drift": 0.01}
    with pytest.warns(CmwWarning, match='"peak_load" replaces the prediction for B,'):
        result = wall_backbones(pd.DataFrame([WALL, WALL | own], index=[7, 3]))
    assert result.table["governed_by"].tolist() == ["shear"] * 3 + ["given"] * 3
    assert result.table["displacement_mm"][[1, 2, 4, 5]].tolist() == pytest.approx([9.6, 18, 12, 24])
    assert result.basis.startswith("Where you gave no peak_load") and "replaces" in repr(result)
    assert "The table's own peak_drift prevails for B." in [each.text for each in result.assumptions]


def test_says_when_flexure_is_not_checked():
    result = wall_backbones({name: value for name, value in WALL.items() if name != "f_y"})
    assert [text[:29] for text in result.cautions] == ["Flexure is not checked for A,"]


@pytest.mark.parametrize(
    ("wall", "message"),
    [
        (PLAIN, "column tau_m0"),
        (WALL | {"f_m": None}, "stiffness of A is unknown"),
        (WALL | {"peak_drift": 0.4}, "peak_drift.*%"),
        (WALL | {"elastic_modulus": 3}, "elastic_modulus"),
        (WALL | {"peak_drift": 0.01}, "ultimate_drift is not above peak_drift for A"),
        (WALL | {"axial_load": 2700, "tau_m0": 1.5}, "crushes A"),
    ],
)
def test_refusals(wall, message):
    with pytest.raises(InputError, match=message):
        wall_backbones(wall)


def both_ways(positive, negative):
    d, f = np.array([*((-d, -f) for d, f in negative[::-1]), (0, 0), *positive], dtype=float).T
    return Curve(d, f, "test")


FALLS_AT_20, FALLS_AT_15 = [(2, 70), (10, 100), (30, 60)], [(2, 70), (8, 100), (22, 60)]
HOLDS = [(2, 70), (8, 100), (12, 95)]


@pytest.mark.parametrize(
    ("negative", "asked", "expected"),
    [
        (FALLS_AT_15, None, ("negative", 0.004, 0.0075)),
        (FALLS_AT_15, "positive", ("positive", 0.005, 0.01)),
        (HOLDS, None, ("positive", 0.005, 0.01)),
    ],
)
def test_drifts_of_a_curve(negative, asked, expected):
    drifts = curve_drifts(both_ways(FALLS_AT_20, negative), 2000, asked)
    assert (drifts.direction, drifts.peak_drift, drifts.ultimate_drift) == pytest.approx(expected)
    assert drifts.fell and not drifts.cautions and f"{expected[0]} direction" in drifts.basis
    table = wall_backbones(WALL, drifts=drifts).table
    assert table["displacement_mm"][1:].tolist() == pytest.approx([2400 * drift for drift in expected[1:]])


def test_a_curve_that_never_falls_says_so():
    with pytest.warns(CmwWarning, match="never fell to 80 %"):
        drifts = curve_drifts(both_ways(HOLDS, []), 2000)
    assert (drifts.fell, drifts.ultimate_drift) == (False, 0.006)
    assert wall_backbones(WALL, drifts=drifts).cautions == drifts.cautions


def test_a_doubtful_fit_says_so():
    with pytest.warns(CmwWarning, match="is doubtful in its positive direction"):
        curve_drifts(Curve([0, 1, 9, 10, 10.5], [0, 65, 69, 100, 50]), 2000)


@pytest.mark.parametrize(
    ("positive", "height", "direction", "message"),
    [
        (HOLDS[:2], 2000, None, "no point between its peak and its ultimate"),
        (FALLS_AT_20, 2000, "negative", "Choose one of: positive"),
        (FALLS_AT_20, 2.0, None, "height"),
        ([(d / 100, f) for d, f in FALLS_AT_20], 2000, None, "displacement's unit"),
    ],
)
def test_curves_that_give_no_drifts(positive, height, direction, message):
    with pytest.raises(InputError, match=message):
        curve_drifts(both_ways(positive, []), height, direction)


@pytest.mark.parametrize(("walls", "legend"), [(2, [r"\$0^\$", r"\$1^\$", "Peak load given"]), (40, None)])
def test_plot(walls, legend):
    rows = [PLAIN | {"specimen": f"${at}^$", "peak_load": 98.0665 + at} for at in range(walls)]
    table = wall_backbones(pd.DataFrame(rows)).table
    figure = panel_figure([lambda ax: plot_backbones(table, ax, "tf")])
    (ax,) = figure.axes
    assert ax.lines[0].get_ydata() == pytest.approx([0, 7, 10, 8]) and ax.get_ylabel() == "Force (tf)"
    assert [text.get_text() for text in ax.get_legend().get_texts()] == (legend or ["Peak load given (40)"])
    assert figure_bytes(figure, "png").startswith(b"\x89PNG")
