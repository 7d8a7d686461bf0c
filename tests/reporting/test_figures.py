import numpy as np
import pandas as pd
import pytest
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from cmw_ml.quantities import EFFECT
from cmw_ml.reporting import plots, study_figures
from cmw_ml.reporting.study_figures import FIGURES
from cmw_ml.study.results import load_results


def test_fit_plot_has_equal_axes_a_one_to_one_line_and_every_point():
    ax = Figure().subplots()
    assert plots.plot_fit([0.2, 1.5], [-0.1, 0.9], ax) is ax
    low, high = ax.get_xlim()
    assert ax.get_ylim() == (low, high) and low < -0.1 and high > 1.5 and ax.get_aspect() == 1
    assert (ax.lines[0].get_xy1(), ax.lines[0].get_slope()) == ((0, 0), 1)
    assert ax.lines[1].get_xydata() == pytest.approx(np.array([[-0.1, 0.2], [0.9, 1.5]]))
    assert "MPa" in ax.get_xlabel() and "MPa" in ax.get_ylabel()


def test_error_bars_of_the_importances_stay_between_zero_and_one():
    importance = pd.DataFrame(
        {
            "model": "svm",
            "method": "1d",
            "input": ["tau_m0", "sigma_0", "r"],
            "importance": [0.85, 0.1, 0.05],
            "ci95": [0.3, 0.04, 0.2],
        }
    )
    ax = plots.plot_importance(importance, ["svm"], ax=Figure().subplots())
    (bars,) = [each for each in ax.containers if isinstance(each, BarContainer)]
    (error_bars,) = bars.errorbar.lines[2]
    ends = np.array(error_bars.get_segments())[:, :, 0]
    assert ends == pytest.approx(np.array([[0.55, 1.0], [0.06, 0.14], [0.0, 0.25]]))


def test_shap_gives_the_lowest_colour_to_a_minimum_that_most_walls_share():
    walls = pd.DataFrame({"sigma_0": [0.9, *[0.0] * 8, 0.4]})
    effects = pd.DataFrame({"model": "svm", "wall": walls.index + 1, f"{EFFECT}sigma_0": walls["sigma_0"] - 0.13})
    ax = plots.plot_shap(effects, walls, "svm", Figure().subplots())
    (points,) = ax.collections
    places_on_colour_bar = points.norm(points.get_array())
    assert places_on_colour_bar.tolist() == [1.0, *[0.0] * 8, 0.5]


@pytest.mark.parametrize("draw", FIGURES)
def test_figure_is_saved_in_three_formats_and_calls_simulated_walls_simulated(study, draw):
    figure = draw(load_results(study))
    assert figure.get_suptitle().startswith("48 simulated confined walls")
    assert not any(ax.get_ylabel().startswith("Test") for ax in figure.axes)
    assert (study / "reports" / "figures" / f"{draw.__name__}.png").read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in (study / "reports" / "figures" / f"{draw.__name__}.svg").read_bytes()
    assert (study / "reports" / "figures" / f"{draw.__name__}.pdf").read_bytes().startswith(b"%PDF")


def test_bytes_do_not_depend_on_the_number_of_processes(study, monkeypatch):
    monkeypatch.setattr(study_figures, "FIGURES", (study_figures.scores, study_figures.importance))
    results = load_results(study)
    assert study_figures.render_figures(results, 1) == study_figures.render_figures(results, 2)
