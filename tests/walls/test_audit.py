"""The audit finds what was planted, and little else."""

import numpy as np
import pandas as pd
import pytest

from cmw_ml.study.settings import Settings
from cmw_ml.study.table import read_study_table
from cmw_ml.walls.audit import DOUBTS, audit
from cmw_ml.walls.reading import WallOptions, inspect_walls
from cmw_ml.walls.simulation import Simulation, simulate_walls

from concrete_table import CONCRETE_COLUMNS, CONCRETE_INPUTS

INPUTS = ["tau_m0", "sigma_0", "h_over_l", "f_c", "Joint"]


def table(walls=60, campaigns=10):
    simulated = simulate_walls(Simulation(walls=walls, campaigns=campaigns))
    joint = np.random.default_rng(0).uniform(8, 15, walls)
    return simulated.assign(Joint=joint)[["specimen", "campaign", *INPUTS, "tau"]].round(3)


def findings(walls, **options):
    return audit(inspect_walls(walls, WallOptions(inputs=INPUTS, **options), ["tau"]))


@pytest.mark.parametrize(("walls", "campaigns"), [(60, 10), (2000, 200)])
def test_a_sound_table_has_next_to_no_finding(walls, campaigns):
    assert len(findings(table(walls, campaigns))) <= walls / 1000


def test_a_rounded_copy_in_another_campaign_is_a_repeat():
    walls = table()
    copy = walls[3:4].round(2).assign(specimen="copy", campaign=walls["campaign"].iloc[-1], f_c=round(walls["f_c"][3]))
    found = findings(pd.concat([walls, copy], ignore_index=True))
    assert found[["kind", "specimen", "other"]].to_numpy().tolist() == [["repeat", "simulated-004", "copy"]]


def test_walls_that_are_built_alike_in_one_campaign_are_no_repeat():
    walls = table()
    assert findings(pd.concat([walls, walls[3:4].assign(specimen="twin")], ignore_index=True)).empty


@pytest.mark.parametrize(
    ("first", "second", "is_similar"),
    [
        ("Meli & Salgado 1969", "Meli and Salgado (1969)", True),
        ("Alcocer et al. 1996", "Alcoser et al.1996", True),
        ("[80] Massone,2009", "Massone 2009", True),
        ("Meli 1990", "Meli 1990a", False),
        ("Meli 1990a", "Meli 1990b", False),
        ("Meli 1990", "Meli 1991", False),
        ("Li 2015", "Lu 2015", False),
        ("Series A", "Series B", False),
        ("[117] Baek 2017", "[153] Baek 2017", False),
    ],
)
def test_sources_that_are_spelt_in_two_ways(first, second, is_similar):
    walls = table().replace({"simulated campaign 01": first, "simulated campaign 02": second})
    assert findings(walls)["other"].tolist() == [second] * is_similar


@pytest.mark.parametrize(("column", "times"), [("Joint", 10), ("Joint", 0.01), ("Joint", 1000), ("tau", 0.1)])
def test_a_slip_of_the_decimal_point(column, times):
    walls = table()
    walls.loc[20, column] *= times
    found = findings(walls)
    assert found[["kind", "specimen", "column"]].to_numpy().tolist() == [["outlier", "simulated-021", column]]


def test_a_whole_campaign_that_is_ten_times_off_is_far_from_its_prediction():
    walls = table()
    is_off = walls["campaign"] == "simulated campaign 03"
    walls.loc[is_off, "tau"] /= 10
    assert findings(walls)["specimen"].tolist() == walls["specimen"][is_off].tolist()


def test_what_the_reading_left_out_is_listed():
    walls = table().astype({"Joint": object}).assign(Mode=["shear"] * 59 + ["flexure"])
    walls.loc[1, "Joint"] = "10; 12"
    walls.loc[2, "tau"] = np.nan
    found = findings(walls, unreadable="blank", fill_gaps=True, keep={"Mode": ["shear"]})
    assert found[["kind", "specimen", "column"]].to_numpy().tolist() == [
        ["unreadable", "simulated-002", "Joint"],
        ["left_out", "simulated-060", "Mode"],
        ["left_out", "simulated-003", "tau"],
    ]


def test_the_real_repeat_among_the_concrete_walls(reference_data):
    data = {"path": reference_data / "walls" / "concrete_tan2022.xlsx", "system": "concrete", "gaps": "fill"}
    settings = Settings(data=data | {"columns": CONCRETE_COLUMNS, "inputs": CONCRETE_INPUTS})
    found = audit(read_study_table(settings))
    assert ["HF1T-B", "S8"] in found[["specimen", "other"]].to_numpy().tolist()
    assert found["kind"].isin(DOUBTS).sum() < 473 / 20


def test_few_doubts_among_the_infilled_frames(fresco):
    assert len(audit(inspect_walls(fresco.walls, WallOptions(require_default_inputs=True), ["tau"]))) < 88 / 20
