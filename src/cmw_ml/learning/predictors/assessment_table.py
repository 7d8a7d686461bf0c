"""The table that a predictor gives for some walls."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cmw_ml.quantities import Floats, Mask
from cmw_ml.targets import STRENGTH, Target
from cmw_ml.walls.provenance import identity


def assessment_table(
    walls: pd.DataFrame,
    estimates: Mapping[str, Floats],
    outside: Mapping[str, Mask],
    flags: Mapping[str, Mask],
    target: Target = STRENGTH,
) -> pd.DataFrame:
    """Return a row for each wall, with its predictions and what limits them.

    Args:
        walls: As the reader checked them.
        estimates: The predictions, under the keys `pred`, `lower`, `upper` and so on.
        outside: For each input, the walls that are outside its range.
        flags: For each flag, the walls that have it.
        target: What is predicted. The shear strength is also given in kN, and any other has a column `unit`.
    """
    table = walls[["specimen"]].copy()
    for name, values in estimates.items():
        table[target.column(name)] = values
    if not target.is_strength:
        table["unit"] = target.unit
    table["outside_range"] = _names_by_wall(outside, len(walls), " ")
    if target.is_strength and "a_t" in walls:
        for name, values in estimates.items():
            table[f"shear_{name}_kN"] = values * walls["a_t"].to_numpy() / 1000
    table["flag"] = _names_by_wall(flags, len(walls), "; ")
    for name, column in identity(walls).items():
        table[name] = column.to_numpy()
    return table


def _names_by_wall(masks: Mapping[str, Mask], walls: int, separator: str) -> np.ndarray:
    """Return, for each wall, the names of the masks that hold it."""
    names = np.full(walls, "", dtype=object)
    for name, mask in masks.items():
        names[mask] = [f"{earlier}{separator}{name}" if earlier else name for earlier in names[mask]]
    return names
