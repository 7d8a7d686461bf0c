"""A house as it was read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.house.bearings import Bearings
from cmw_ml.house.settings import HouseSettings
from cmw_ml.language import tr
from cmw_ml.quantities import Floats, Mask
from cmw_ml.spectra import SiteSpectrum

DIRECTIONS = ("X", "Y")


@dataclass(frozen=True)
class Assumption:
    """A whole sentence, and the key in `settings.MARKS` of its source; no key if the user gave it."""

    text: str
    mark: str = "A"


@dataclass(frozen=True, eq=False)
class House:
    """Lengths are in mm, areas in mm², forces in kN, moments in kN·m and strengths in MPa.

    `walls` is a wall table with a row for each wall in each storey, indexed from 0. It also has `storey` (from 1),
    `direction` and `count`. Every row has `height`, `length`, `thickness`, `axial_load`, and `f_m` or
    `elastic_modulus`. All rows have the centre `x` and `y`, or none does. `bearings` says which stands on which.

    `storeys` has a row for each storey from the ground up: `storey`, `height`, `weight`, and, blank where they are
    not known, `plan_area`, `plan_x`, `plan_y`, `x_mass` and `y_mass`. With positions, the last four are known.

    `given` names the settings that the user stated.
    """

    name: str
    walls: pd.DataFrame
    storeys: pd.DataFrame
    settings: HouseSettings
    spectrum: SiteSpectrum
    bearings: Bearings = field(repr=False)
    given: frozenset[str] = frozenset()
    assumptions: tuple[Assumption, ...] = ()
    cautions: tuple[str, ...] = ()
    notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def has_positions(self) -> bool:
        return not np.isnan(column(self.walls, "x")).any()

    @property
    def levels(self) -> Floats:
        """The height of each floor above the ground."""
        return self.storeys["height"].to_numpy(dtype=float).cumsum()

    @property
    def weights(self) -> Floats:
        return self.storeys["weight"].to_numpy(dtype=float)


def column(table: pd.DataFrame, name: str, default: Any = np.nan) -> Floats:
    """A numeric column, with the default where it is blank or absent."""
    values = table[name].to_numpy(dtype=float, na_value=np.nan) if name in table else np.full(len(table), np.nan)
    return np.where(np.isnan(values), default, values)


def wall_name(wall: Mapping[Any, Any]) -> str:
    if "storey" not in wall:
        return str(wall["specimen"])
    return tr("{wall} (storey {storey})", wall=wall["specimen"], storey=wall["storey"])


def wall_names(walls: pd.DataFrame, chosen: Mask, most: int = 6) -> str:
    """The chosen walls, for a message."""
    names = ", ".join(map(wall_name, walls[chosen].head(most).to_dict("records")))
    more = int(chosen.sum()) - most
    return tr("{names} and {more} more", names=names, more=more) if more > 0 else names
