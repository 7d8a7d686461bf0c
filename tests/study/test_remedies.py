"""Someone who only pastes the last line of a refusal reaches a study at the second attempt."""

import shlex

import numpy as np
import pandas as pd
import pytest

from cmw_ml.walls.simulation import Simulation, simulate_walls
from cmw_ml.walls.stone import read_stone

from support.samples import cli
from support.stone import STONE_FLAGS

LAB = ["specimen", "campaign", "origin", "tau_m0", "f_y", "f_c", "height", "length", "thickness"]
LAB += ["column_width", "column_steel_area", "axial_load", "peak_load"]


def second_attempt(file, *flags):
    refused = cli("check", file, "--for", "study", *flags)
    assert refused.status == 2
    pasted = shlex.split(refused.err.splitlines()[-1])
    return refused.err, pasted, cli("check", file, "--for", "study", *flags, *pasted).table


def test_a_table_with_many_faults(tmp_path):
    walls = simulate_walls(Simulation(walls=30, campaigns=6))[LAB]
    messy = walls.astype(object).assign(
        height=walls["height"] / 1000,
        f_y=walls["f_y"] / 0.0980665,
        **{"Vmax+ [kN]": walls["peak_load"] * 1.1, "Vmax- [kN]": walls["peak_load"] * -0.9},
    )
    messy.loc[3, "f_c"] = "20-25"
    messy.loc[4, "f_c"] = -999
    messy.loc[5, "tau_m0"] = 0
    messy.drop(columns="peak_load").rename(columns={"height": "H $"}).to_csv(tmp_path / "a.csv", index=False)
    message, _, table = second_attempt(tmp_path / "a.csv")
    assert "--combine mean, min or max" in message and "may be wrong" not in message
    for name in ("height", "f_y", "peak_load"):
        assert table[name].tolist() == pytest.approx(walls[name].tolist())
    assert table[["f_c", "tau_m0"]].isna().sum().tolist() == [2, 1]


def test_reinforced_masonry_is_not_taken_for_slips_of_units(tmp_path):
    strengths = np.linspace(3, 9, 12)
    walls = {"Grouting": "full", "f'm [MPa]": 30, "σ0 [MPa]": strengths / 2, "H/L": 1, "tau [MPa]": strengths}
    pd.DataFrame(walls).to_csv(tmp_path / "a.csv", index=False)
    message, pasted, table = second_attempt(tmp_path / "a.csv")
    assert message.startswith("Error: The system may be wrong") and pasted == ["--system", "reinforced"]
    assert table["tau"].tolist() == pytest.approx(strengths)


@pytest.mark.parametrize(
    ("name", "system", "walls"),
    [("concrete_tan2022.xlsx", "concrete", 473), ("stone_vanin2017.xls", "unreinforced", 137)],
)
@pytest.mark.slow
def test_the_real_workbooks(name, system, walls, reference_data):
    message, _, table = second_attempt(reference_data / "walls" / name)
    assert message.startswith("Error: The system may be wrong")
    assert (len(table), set(table["system"])) == (walls, {system}) and table["campaign"].nunique() > 10


def test_general_flags_give_the_stone_walls_of_the_recipe(reference_data):
    file = reference_data / "walls" / "stone_vanin2017.xls"
    outcome = cli("check", file, *STONE_FLAGS)
    names = ["campaign", "sigma_0", "f_m", "h_over_l", "shear_span_ratio", "tau"]
    pd.testing.assert_frame_equal(outcome.table[names], read_stone(file).walls[names], check_dtype=False)
    assert outcome.table["tau"].mean() == pytest.approx(0.24774, abs=5e-6)
    assert "The audit found no repeated test" in outcome.err
