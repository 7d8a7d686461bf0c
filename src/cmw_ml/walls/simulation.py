"""Simulated confined walls: Eq. 8, times a campaign effect and a wall's own scatter. They are not tests."""

from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, model_validator

from cmw_ml.errors import InputError
from cmw_ml.formulas.published import marques_lourenco_2010
from cmw_ml.quantities import PAPER_INPUTS, QUANTITIES, Floats
from cmw_ml.systems import INPUTS

_RANGES = {
    "tau_m0": (0.3, 1.1),
    "sigma_0": (0.0, 0.9),
    "h_over_l": (0.6, 1.5),
    "am_over_at": (0.75, 0.92),
    "r": (0.006, 0.025),
    "f_y": (280.0, 550.0),
    "f_c": (15.0, 32.0),
}
# Assumptions that give the ratios a size. They draw no random number, and have no part in tau.
_HEIGHT = 2400.0
_THICKNESS = 140.0
_COLUMNS = 2.0
_DIAGONAL_OVER_ROOT_F_M = 0.25


class Simulation(BaseModel):
    """The assumptions of the simulation; params.yaml explains each."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    seed: Annotated[int, Field(ge=0)] = 2010
    walls: Annotated[int, Field(ge=1, le=1_000_000)] = 105
    campaigns: Annotated[int, Field(ge=1)] = 20
    campaign_scatter: Annotated[float, Field(ge=0, le=1)] = 0.15
    wall_scatter: Annotated[float, Field(ge=0, le=1)] = 0.10
    spread_in_campaign: Annotated[float, Field(ge=0, le=1)] = 0.25
    ranges: dict[str, tuple[float, float]] = _RANGES

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        for name, (low, high) in self.ranges.items():
            if name not in INPUTS:
                raise ValueError(f"ranges names {name}, which is not one of {', '.join(INPUTS)}")
            quantity = QUANTITIES[name]
            if low > high or quantity.impossible(np.array([low, high])).any():
                raise ValueError(f"ranges.{name} must rise, within {quantity.span(quantity.possible)}")
        return self


def simulate_walls(simulation: Simulation | None = None) -> pd.DataFrame:
    """Return a table of simulated confined walls.

    Each campaign draws a window of every range, and its walls draw their inputs inside that window.
    """
    simulation = simulation or Simulation()
    ranges = _RANGES | simulation.ranges
    corners = np.meshgrid(*(ranges[name] for name in PAPER_INPUTS))
    weakest = marques_lourenco_2010(*corners).min()
    if weakest <= 0:
        raise InputError(
            f"simulate.ranges: Eq. 8 falls to {weakest:.3f} MPa inside these ranges. Narrow them until it is "
            "positive: raise the lowest tau_m0 or sigma_0, or lower the highest h_over_l or am_over_at."
        )
    random = np.random.default_rng(simulation.seed)
    size = simulation.walls
    spread = simulation.spread_in_campaign
    campaigns = min(simulation.campaigns, size)
    # Every campaign gets one wall, and the other walls join campaigns at random.
    of_other_walls = random.integers(campaigns, size=size - campaigns)
    campaign = np.sort(np.concatenate([np.arange(campaigns), of_other_walls]))
    inputs = {}
    for name in INPUTS:
        window_start = (1 - spread) * random.random(campaigns)[campaign]
        within_window = spread * random.random(size)
        share = window_start + within_window
        low, high = ranges[name]
        inputs[name] = (low + share * (high - low)).round(5)

    def scatter(sigma: float, draws: int) -> Floats:
        return random.lognormal(-(sigma**2) / 2, sigma, draws)  # Its mean is 1, so Eq. 8 stays the mean.

    mean_tau = marques_lourenco_2010(*(inputs[name] for name in PAPER_INPUTS))
    campaign_effect = scatter(simulation.campaign_scatter, campaigns)[campaign]
    wall_effect = scatter(simulation.wall_scatter, size)
    tau = mean_tau * campaign_effect * wall_effect
    ratios = inputs | {"tau": tau.round(5)}
    return pd.DataFrame(
        {
            "specimen": [f"simulated-{number + 1:03}" for number in range(size)],
            "campaign": [f"simulated campaign {number + 1:02}" for number in campaign],
            "origin": "simulated",
            "system": "confined",
            **ratios,
            **_lab_quantities(ratios),
        }
    )


def _lab_quantities(ratios: dict[str, Floats]) -> dict[str, Floats]:
    """Return the geometry, loads and f_m that give these ratios. A value that no real wall has is left blank."""
    h_over_l = ratios["h_over_l"]
    column_share = (1 - ratios["am_over_at"]) / _COLUMNS
    length = (_HEIGHT / h_over_l).round()
    # Adjust the length so that each size that follows from it is in its usual range.
    shares_of_length = (("column_width", np.maximum(column_share, 1e-9)), ("height", h_over_l), ("length", 1.0))
    for name, share in shares_of_length:
        low, high = QUANTITIES[name].usual
        length = np.clip(length, np.ceil(low / share), np.floor(high / share))
    width = _possible("column_width", column_share * length)
    a_t = length * _THICKNESS
    parts = {
        "height": h_over_l * length,
        "length": length,
        "thickness": np.full_like(length, _THICKNESS),
        "column_width": width,
        "column_depth": np.full_like(length, _THICKNESS),
        "column_count": np.full_like(length, _COLUMNS),
        "column_steel_area": ratios["r"] * width * _THICKNESS,
        "axial_load": ratios["sigma_0"] * a_t / 1000,
        "peak_load": ratios["tau"] * a_t / 1000,
        "a_t": a_t,
        "f_m": np.clip((ratios["tau_m0"] / _DIAGONAL_OVER_ROOT_F_M) ** 2, *QUANTITIES["f_m"].usual),
    }
    return {name: _possible(name, values) for name, values in parts.items()}


def _possible(name: str, values: Floats) -> Floats:
    """Return the values rounded to two decimals, with NaN for any that is impossible."""
    values = values.round(2)
    return np.where(QUANTITIES[name].impossible(values), np.nan, values)
