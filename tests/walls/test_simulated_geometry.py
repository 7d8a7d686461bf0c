import hashlib

import numpy as np
import pytest

from cmw_ml.formulas import CODES
from cmw_ml.formulas.codes import evaluate_codes
from cmw_ml.quantities import INPUTS
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.reading import WallOptions, inspect_walls
from cmw_ml.walls.simulation import Simulation, simulate_walls

RELEASED = ["specimen", "campaign", "origin", "system", *INPUTS, "tau"]


@pytest.mark.parametrize(
    ("settings", "checksum"),
    [
        ({}, "308a40113dd94484"),
        (
            {
                "seed": 7,
                "walls": 12,
                "campaigns": 3,
                "wall_scatter": 0.3,
                "ranges": {"h_over_l": (0.2, 1.0), "am_over_at": (0.5, 1.0)},
            },
            "07203c42fb68dcb7",
        ),
    ],
)
def test_released_columns_keep_their_place_and_values(settings, checksum):
    """The checksums are of the tables that commit cdcf13f gives."""
    text = simulate_walls(Simulation(**settings)).iloc[:, : len(RELEASED)].to_csv(lineterminator="\n")
    assert hashlib.sha256(text.encode()).hexdigest().startswith(checksum)


def test_geometry_by_hand():
    ratios = {"tau_m0": 0.5, "sigma_0": 0.3, "h_over_l": 0.8, "am_over_at": 0.9, "r": 0.01}
    wall = simulate_walls(Simulation(walls=1, ranges={name: (x, x) for name, x in ratios.items()})).iloc[0]
    # L = 2400 / 0.8; bc = 0.1 × 3000 / 2; As = 0.01 × 150 × 140; P = 0.3 × 3000 × 140 N; fm = (0.5 / 0.25)²
    assert wall[["length", "column_width", "column_steel_area", "axial_load", "f_m"]].tolist() == [
        3000,
        150,
        210,
        126,
        4,
    ]


def test_default_table_reads_in_silence_and_serves_every_code(tmp_path):
    write_table(simulate_walls(), tmp_path / "walls.csv")
    table = inspect_walls(tmp_path / "walls.csv", WallOptions(), RELEASED)
    assert (table.warnings, table.remarks) == ([], [])
    assert (evaluate_codes(table.frame)[[f"{name}_nominal_kN" for name in CODES]] > 0).all(axis=None)


@pytest.mark.parametrize(
    "ranges",
    [
        {"am_over_at": (1, 1), "tau_m0": (0.6, 1)},
        {"am_over_at": (0.1, 1), "h_over_l": (0.1, 6), "tau_m0": (3, 4), "sigma_0": (2, 3)},
        {"am_over_at": (0.1, 0.2), "h_over_l": (0.1, 0.2), "tau_m0": (0.02, 0.1), "r": (0.09, 0.1)},
        {"am_over_at": (0.9, 0.99), "tau_m0": (0.6, 1), "r": (0.0006, 0.001)},
        {"sigma_0": (7, 8), "h_over_l": (0.1, 0.3), "r": (0, 0)},
    ],
)
def test_extreme_ranges_give_parts_that_agree_with_the_ratios(tmp_path, ranges):
    walls = simulate_walls(Simulation(ranges=ranges, campaign_scatter=0, wall_scatter=0, spread_in_campaign=1))
    write_table(walls, tmp_path / "walls.csv")
    table = inspect_walls(tmp_path / "walls.csv", WallOptions(), RELEASED)
    assert not [warning for warning in table.warnings if "disagrees" in warning]
    assert np.allclose(table.frame[RELEASED[4:]], walls[RELEASED[4:]], rtol=1e-12)
