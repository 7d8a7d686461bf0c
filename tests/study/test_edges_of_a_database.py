"""Tables that look right and are not: codes and slips in one direction, fractions, and headers that mislead."""

import numpy as np
import pandas as pd
import pytest

from cmw_ml import InputError, read_walls
from cmw_ml.walls.audit import audit
from cmw_ml.walls.reading import WallOptions, inspect_walls

from support.samples import cli

LOADS = np.linspace(150, 260, 12)


def two_directions():
    sizes = {"H [m]": 2, "L [m]": 2, "t [cm]": 20, "σ0 [kgf/cm2]": 4.0, "fm [MPa]": 5}
    return pd.DataFrame({"source": "A", **sizes, "Vmax+ [kN]": LOADS, "Vmax- [kN]": -LOADS})


def read(walls):
    options = WallOptions(
        default_system="unreinforced", combine="mean", inputs=["sigma_0"], columns={"source": "campaign"}
    )
    return inspect_walls(walls, options, ["tau"])


def test_a_code_in_the_negative_direction_is_no_load():
    walls = two_directions()
    walls.loc[3, "Vmax- [kN]"] = -999
    with pytest.raises(InputError, match="-999 looks like a code"):
        read(walls)


@pytest.mark.parametrize(("header", "value"), [("Vmax- [kN]", -1800), ("Vmax+ [kN]", 18)])
def test_a_slip_in_one_direction_is_quoted_from_its_cell(header, value):
    walls = two_directions()
    walls.loc[3, header] = value
    table = read(walls)
    found = audit(table)
    assert found["column"].tolist() == [header] and f"has {value}," in found["note"][0]
    assert any("more than 3 times the other" in warning for warning in table.warnings)


def test_the_audit_quotes_a_value_in_the_unit_of_its_header():
    walls = two_directions()
    walls.loc[3, "σ0 [kgf/cm2]"] = 0.4
    assert "has 0.4, about 0.1 times the 4 " in audit(read(walls))["note"][0]
    walls["σ0 [kgf/cm2]"] = [0.2, *np.linspace(1, 4, 11)]
    assert audit(read(walls)).empty


def test_a_checked_file_keeps_the_units_of_own_columns(tmp_path):
    walls = {"sigma_0": [0.3], "Bars (MPa)": [0.6], "Voids [-]": [0.2], "Axial load ratio": [4]}
    units = pd.DataFrame([["MPa", "", "", "%"]], columns=list(walls))
    pd.concat([units, pd.DataFrame(walls)]).to_csv(tmp_path / "a.csv", index=False)
    inputs = "sigma_0,Bars,Voids,Axial load ratio"
    assert cli("check", tmp_path / "a.csv", "--inputs", inputs, "--out", tmp_path / "b.csv").status == 0
    written = pd.read_csv(tmp_path / "b.csv").iloc[0]
    assert written[["Bars [MPa]", "Voids [fraction]", "Axial load ratio [%]"]].tolist() == [0.6, 0.2, 4]


@pytest.mark.parametrize("header", ["Voids [-]", "Voids [fraction]"])
@pytest.mark.usefixtures("no_figures")
def test_a_fraction_is_converted_for_a_predictor_that_learned_a_percentage(header, tmp_path):
    voids = np.linspace(10, 50, 12)
    pd.DataFrame({"Voids (%)": voids, "tau": 1 - voids / 100}).to_csv(tmp_path / "a.csv", index=False)
    flags = ["--inputs", "Voids", "--models", "regression", "--runs", "1", "--no-track", "--jobs", "1"]
    assert cli("study", tmp_path / "a.csv", "--out", tmp_path / "study", *flags).status == 0
    predictor = pd.read_pickle(tmp_path / "study/models/predictor.pkl")
    pd.DataFrame({"sigma_0": [0.3], header: [0.25]}).to_csv(tmp_path / "b.csv", index=False)
    for walls in (tmp_path / "b.csv", read_walls(tmp_path / "b.csv", require=[], extra_inputs=["Voids"])):
        assert predictor.predict(walls) == pytest.approx([0.75], abs=1e-6)


def test_a_slenderness_that_is_h_over_t_is_left_out_and_the_stated_system_stays(tmp_path):
    two_directions().drop(columns="Vmax- [kN]").assign(Esbeltez=10).to_csv(tmp_path / "a.csv", index=False)
    refused = cli("check", tmp_path / "a.csv", "--system", "unreinforced", "--inputs", "sigma_0,h_over_l")
    assert refused.err.splitlines()[-1].strip() == '--column "Esbeltez=ignore"'


def test_steel_and_concrete_with_no_masonry_suggest_concrete_walls(tmp_path):
    walls = {"f'c [MPa]": 35, "fy [MPa]": 420, "σ0 [MPa]": 1, "H/L": 1, "tau [MPa]": np.linspace(5, 9, 12)}
    pd.DataFrame(walls).to_csv(tmp_path / "a.csv", index=False)
    assert cli("check", tmp_path / "a.csv").err.splitlines()[-1].strip() == "--system concrete"
