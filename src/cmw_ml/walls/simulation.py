"""Simulated confined walls: Eq. 8, times a campaign effect and a wall's own scatter. They are not tests."""

from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, model_validator

from cmw_ml.errors import InputError
from cmw_ml.formulas.published import marques_lourenco_2010
from cmw_ml.quantities import INPUTS, PAPER_INPUTS, QUANTITIES, Floats

_RANGES = {
    "tau_m0": (0.3, 1.1),
    "sigma_0": (0.0, 0.9),
    "h_over_l": (0.6, 1.5),
    "am_over_at": (0.75, 0.92),
    "r": (0.006, 0.025),
    "f_y": (280.0, 550.0),
    "f_c": (15.0, 32.0),
}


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
            if low > high or QUANTITIES[name].impossible(np.array([low, high])).any():
                raise ValueError(f"ranges.{name} must rise, within {QUANTITIES[name].span(QUANTITIES[name].possible)}")
        return self


def simulate_walls(simulation: Simulation | None = None) -> pd.DataFrame:
    """Each campaign draws a window of every range, and its walls draw their inputs inside that window."""
    simulation = simulation or Simulation()
    ranges = _RANGES | simulation.ranges
    corners = np.meshgrid(*(ranges[name] for name in PAPER_INPUTS))
    if (weakest := marques_lourenco_2010(*corners).min()) <= 0:
        raise InputError(
            f"simulate.ranges: Eq. 8 falls to {weakest:.3f} MPa inside these ranges. Narrow them until it is "
            "positive: raise the lowest tau_m0 or sigma_0, or lower the highest h_over_l or am_over_at."
        )
    random = np.random.default_rng(simulation.seed)
    size, spread = simulation.walls, simulation.spread_in_campaign
    campaigns = min(simulation.campaigns, size)
    campaign = np.sort(np.r_[np.arange(campaigns), random.integers(campaigns, size=size - campaigns)])
    inputs = {}
    for name in INPUTS:
        share = (1 - spread) * random.random(campaigns)[campaign] + spread * random.random(size)
        inputs[name] = (ranges[name][0] + share * np.ptp(ranges[name])).round(5)

    def scatter(sigma: float, draws: int) -> Floats:
        return random.lognormal(-(sigma**2) / 2, sigma, draws)  # Its mean is 1, so Eq. 8 stays the mean.

    tau = marques_lourenco_2010(*(inputs[name] for name in PAPER_INPUTS))
    tau = tau * scatter(simulation.campaign_scatter, campaigns)[campaign] * scatter(simulation.wall_scatter, size)
    return pd.DataFrame(
        {
            "specimen": [f"simulated-{number + 1:03}" for number in range(size)],
            "campaign": [f"simulated campaign {number + 1:02}" for number in campaign],
            "origin": "simulated",
            "system": "confined",
            **inputs,
            "tau": tau.round(5),
        }
    )
