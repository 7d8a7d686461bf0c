"""The equation of simulated walls, whose true effects are known."""

import pytest

from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.study.results import load_results
from cmw_ml.study.run import run_study
from cmw_ml.study.settings import Settings
from cmw_ml.systems import INPUTS
from cmw_ml.walls.simulation import simulate_walls


def slopes_on_the_default_walls(**options):
    _, recipe = make_recipes(["equation"], INPUTS, Settings().evaluate.seed, {"equation": options})
    model = recipe.fit_walls(simulate_walls())
    return {term.name: term.coefficients[0] for term in model.terms_}


def test_equation_of_the_default_walls_has_true_effects_with_their_signs():
    slopes = slopes_on_the_default_walls()
    assert set(slopes) == {"tau_m0", "sigma_0", "am_over_at"}
    assert slopes["tau_m0"] > 0 and slopes["sigma_0"] > 0
    assert slopes["am_over_at"] < 0  # As in Eq. 8, from which the walls are drawn.


def test_steel_seems_to_weaken_the_default_walls_if_its_sign_is_left_free():
    assert slopes_on_the_default_walls(signs={"r": 0})["r"] < 0


@pytest.mark.usefixtures("no_figures")
def test_text_names_a_significant_input_that_the_equation_leaves_out(tmp_path):
    changes = {
        "models.names": ["regression", "equation"],
        "models.options": {"equation": {"terms": ["tau_m0"]}},
        "evaluate.runs": 1,
    }
    run_study(tmp_path, Settings().changed(changes), tracked=False)
    regression = load_results(tmp_path).regression.query("model == 'regression'")
    p_values = regression.set_index("term")["mixed_p_value"]
    assert p_values["tau_m0"] < 0.001 and p_values["sigma_0"] < 0.001 and p_values["f_c"] > 0.05

    text = " ".join((tmp_path / "reports" / "equation.txt").read_text(encoding="utf-8").split())
    named = text.partition("Left out: The mixed model finds ")[2].partition(" significant, but")[0]
    assert "σ0 (p < 0.001)" in named
    assert "τm0" not in named and "fc" not in named
