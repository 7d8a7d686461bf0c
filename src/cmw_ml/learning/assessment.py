"""The table that every predictor gives for some walls."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from cmw_ml.quantities import Floats, Mask
from cmw_ml.walls.provenance import identity


def ranges_of(walls: pd.DataFrame, inputs: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Of each input that is a number."""
    numbers = walls[list(inputs)].select_dtypes("number")
    return {str(name): (float(values.min()), float(values.max())) for name, values in numbers.items()}


def beyond(walls: pd.DataFrame, ranges: Mapping[str, tuple[float, float]]) -> dict[str, Mask]:
    """For each input that some wall has outside its range, those walls."""
    outside = {}
    for name, (low, high) in ranges.items():
        if name in walls:
            values, slack = walls[name].to_numpy(), 1e-9 * max(abs(low), abs(high))
            outside[name] = (values < low - slack) | (values > high + slack)
    return {name: mask for name, mask in outside.items() if mask.any()}


def assessment_table(
    walls: pd.DataFrame, strengths: Mapping[str, Floats], outside: Mapping[str, Mask], flags: Mapping[str, Mask]
) -> pd.DataFrame:
    table = walls[["specimen"]].copy()
    for name, values in strengths.items():
        table[f"tau_{name}"] = values
    table["outside_range"] = _words(outside, len(walls), " ")
    if "a_t" in walls:
        for name, values in strengths.items():
            table[f"shear_{name}_kN"] = values * walls["a_t"].to_numpy() / 1000
    table["flag"] = _words(flags, len(walls), "; ")
    for name, column in identity(walls).items():
        table[name] = column.to_numpy()
    return table


def _words(masks: Mapping[str, Mask], walls: int, separator: str) -> np.ndarray:
    """For each wall, the names of the masks that hold it."""
    words = np.full(walls, "", dtype=object)
    for name, mask in masks.items():
        words[mask] = [f"{earlier}{separator}{name}" if earlier else name for earlier in words[mask]]
    return words
