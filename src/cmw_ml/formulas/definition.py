"""What every formula and code declares about itself, and how it takes its inputs from a table."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError, warn
from cmw_ml.formulas.section import disagrees, from_parts
from cmw_ml.phrases import count, listing, quoted
from cmw_ml.quantities import QUANTITIES, UNREINFORCED, Floats, Mask, limits_by_system

Columns = Mapping[str, Floats]


@dataclass(frozen=True)
class Definition:
    """A function whose arguments are named after columns of the wall table.

    `limits` is the part of `validity` that can be checked wall by wall.
    """

    function: Callable[..., Floats]
    source: str
    validity: str
    verification: str
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def inputs(self) -> tuple[str, ...]:
        parameters = inspect.signature(self.function).parameters.values()
        return tuple(parameter.name for parameter in parameters if parameter.default is parameter.empty)

    def __call__(self, columns: Columns) -> Floats:
        names = inspect.signature(self.function).parameters
        return self.function(**{name: columns[name] for name in names if name in columns})

    def lacks(self, columns: Columns) -> list[str]:
        return [name for name in self.inputs if name not in columns or np.isnan(columns[name]).all()]

    def outside(self, columns: Columns) -> Mask:
        """The walls known to lie outside the source's range."""
        mask = np.zeros(len(columns[self.inputs[0]]), dtype=bool)
        for name, (low, high) in self.limits.items():
            if name in columns:
                mask |= (columns[name] < low) | (columns[name] > high)
        return mask

    def flags(self, columns: Columns, values: Floats, walls: pd.DataFrame) -> list[str]:
        """What a reader of these values must be told, wall by wall."""
        blank = listing((n for n in self.inputs if np.isnan(columns[n]).any()), last="or")
        scope = listing(
            f"{name} {low:g}" + (f" to {high:g}" if high > low else "") for name, (low, high) in self.limits.items()
        )
        return [
            f"{self.name} {finding} for {name_walls(walls, mask)}."
            for finding, mask in (
                ("gives a strength at or below zero, which has no physical meaning,", values <= 0),
                (f"is outside its range of validity ({scope})", self.outside(columns)),
                (f"is left blank, for lack of {blank},", np.isnan(values)),
            )
            if mask.any()
        ]


def name_walls(walls: pd.DataFrame, mask: Mask) -> str:
    names = walls["specimen"].to_numpy() if "specimen" in walls else walls.index.to_numpy()
    shown = [quoted(name) for name in names[mask][:8]]
    return f"{count(int(mask.sum()), 'wall')} ({', '.join(shown)}{', …' if mask.sum() > len(shown) else ''})"


def as_frame(walls: Any) -> pd.DataFrame:
    """Take a DataFrame, one wall as a dict or a Series, a dict of columns or a list of dicts."""
    if isinstance(walls, pd.DataFrame):
        return walls
    if isinstance(walls, Mapping | pd.Series):
        walls = dict(walls)
        return pd.DataFrame([walls] if all(np.ndim(value) == 0 for value in walls.values()) else walls)
    if isinstance(walls, list) and all(isinstance(wall, Mapping) for wall in walls):
        return pd.DataFrame(walls)
    raise InputError(
        f"Walls are taken by column name, which a {type(walls).__name__} does not have. "
        "Give a DataFrame, such as cmw_ml.read_walls returns, or a dict."
    )


def checked_columns(walls: pd.DataFrame, allow_tension: bool = False) -> dict[str, Floats]:
    """The table's known quantities as arrays. A value that cannot be in the table's unit is refused."""
    columns = {}
    unreinforced = walls["system"].isin([UNREINFORCED]).to_numpy() if "system" in walls else np.zeros(len(walls), bool)
    for name in (name for name in QUANTITIES if name in walls):
        try:
            values = walls[name].to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError):
            raise InputError(f"Column {name} holds text. Read the table with cmw_ml.read_walls.") from None
        signed = allow_tension and name in ("sigma_0", "axial_load")
        for quantity, rows in limits_by_system(name, unreinforced):
            if (wrong := rows & quantity.impossible(np.abs(values) if signed else values)).any():
                raise InputError(
                    f"{name} is outside {quantity.span(quantity.possible)} for {name_walls(walls, wrong)}: "
                    f"{values[wrong][0]:g}. Check the unit; cmw_ml.read_walls converts one that the header states."
                )
        columns[name] = values
    for name, derived in from_parts(columns, len(walls)).items():
        if name in columns and (stale := disagrees(name, columns[name], derived)).any():
            warn(
                f"{name} disagrees with the geometry and loads for {name_walls(walls, stale)}, and is used as given. "
                "After changing those, drop the derived columns and pass the table through cmw_ml.read_walls again."
            )
    return columns
