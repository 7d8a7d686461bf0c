import pandas as pd
import pytest

import cmw_ml
from cmw_ml import CmwWarning, InputError
from cmw_ml.formulas import CODES, FORMULAS, catalogue, evaluate

from support.samples import REFERENCE, WALL


@pytest.mark.parametrize("name", FORMULAS)
def test_formula_matches_its_check_values(name):
    expected = pd.read_csv(REFERENCE / "formula_values.csv")
    assert cmw_ml.formulas.evaluate(expected)[name].tolist() == pytest.approx(expected[name].tolist(), abs=6e-6)


def test_negative_strength_is_kept_and_flagged():
    wall = {"tau_m0": 0.2, "sigma_0": 0, "h_over_l": 2, "am_over_at": 0.93}
    with pytest.warns(CmwWarning, match="at or below zero"):
        assert evaluate(wall, ["marques_lourenco_2010"]).iloc[0, 0] == pytest.approx(-0.096, abs=5e-4)


def test_wall_outside_a_range_of_validity_is_flagged():
    with pytest.warns(CmwWarning, match="lafuente_1998 is outside its range"):
        evaluate(WALL | {"h_over_l": 1.22}, ["lafuente_1998"])


def test_formula_needs_only_its_own_inputs():
    with pytest.warns(CmwWarning, match="is left out"):
        assert list(evaluate({"tau_m0": 0.5, "sigma_0": 0.3})) == ["inpres_cirsoc_1983", "moroni_1996"]
    with pytest.raises(InputError, match="needs r, f_y and f_c"):
        evaluate({"tau_m0": 0.5, "sigma_0": 0.3}, ["riahi_2009"])


def test_wrong_unit_gives_no_number():
    with pytest.raises(InputError, match="f_y is outside"):
        evaluate(WALL | {"f_y": 4200})


def test_catalogue_says_which_codes_were_not_checked():
    table = catalogue().set_index("name")
    assert list(table.index) == [*FORMULAS, *CODES]
    unchecked = table.index[table["verification"].str.contains("Not checked against the official text")]
    assert list(unchecked) == ["mexico_2023", "peru_e070", "colombia_nsr10"]
