import numpy as np
import pytest
from matplotlib.figure import Figure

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


@pytest.mark.parametrize("draw", FIGURES)
def test_figure_is_saved_twice_and_calls_simulated_walls_simulated(study, draw):
    figure = draw(load_results(study))
    assert figure.get_suptitle().startswith("48 simulated confined walls")
    assert not any(ax.get_ylabel().startswith("Test") for ax in figure.axes)
    assert (study / "reports" / "figures" / f"{draw.__name__}.png").read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in (study / "reports" / "figures" / f"{draw.__name__}.svg").read_bytes()


def test_bytes_do_not_depend_on_the_number_of_processes(study, monkeypatch):
    monkeypatch.setattr(study_figures, "FIGURES", (study_figures.scores, study_figures.importance))
    results = load_results(study)
    assert study_figures.render_figures(results, 1) == study_figures.render_figures(results, 2)
