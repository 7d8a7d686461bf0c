"""How many metres of wall each storey lacks in each direction."""

import numpy as np
import pandas as pd

from cmw_ml.house.assessment import HouseAssessment
from cmw_ml.house.checks.peru_e070 import DENSITY_CLAUSE
from cmw_ml.house.checks.rows import FAIL
from cmw_ml.house.columns import column, is_confined
from cmw_ml.house.performance.verdict import analysed

_PLACE = ["storey", "direction"]
EASED_BY_MORE_WALL = ("kN", "%")  # The units of the rules on shear and on drift.


def shortfall(result: HouseAssessment) -> pd.DataFrame:
    """A row for each storey and direction, with the metres of confined wall to add. docs/advice.md has the columns.

    That for the density is exact. The others take the capacity to grow with the length of wall, which is an estimate.

    Args:
        result: What `assess_house` returns.
    """
    walls = result.house.walls
    length = column(walls, "length") * column(walls, "count", 1) / 1000
    table = walls[_PLACE].assign(
        wall_length_m=length,
        masonry=length * (confined := is_confined(walls)),
        section=length * confined * column(walls, "thickness"),
    )
    table = table.groupby(_PLACE).sum()
    thickness = (table.pop("section") / table.pop("masonry")).fillna(walls["thickness"].median())
    failed = result.checks[result.checks["verdict"] == FAIL]
    density = failed[failed["clause"] == DENSITY_CLAUSE].set_index(_PLACE)
    areas = column(result.house.storeys, "plan_area")[table.index.get_level_values("storey") - 1] / 1e6
    lacking = (density["demand"] - density["capacity"]).reindex(table.index, fill_value=0)
    ratio = failed[failed["unit"].isin(EASED_BY_MORE_WALL)].groupby(_PLACE)["ratio"].max().replace(np.inf, np.nan)
    table = table.assign(
        thickness_mm=thickness,
        for_density_m=np.where(lacking != 0, lacking * areas / (thickness / 1000), 0),
        for_shear_m=(ratio.reindex(table.index, fill_value=1) - 1) * table["wall_length_m"],
        for_pushover_m=(_over_the_ultimate(result).reindex(table.index, fill_value=1) - 1) * table["wall_length_m"],
    )
    return table.assign(shortfall_m=table.filter(like="for_").max(axis=1, skipna=False)).reset_index()


def rounded_up(metres: float) -> float:
    """To 0.1 m, as a shortfall is shown."""
    return float(np.ceil(10 * metres - 1e-6) / 10)


def _over_the_ultimate(result: HouseAssessment) -> pd.Series:
    """The spectrum over that of the ultimate state, in each storey that has a wall at its ultimate drift."""
    ratios: dict[tuple[int, object], float] = {}
    if result.valid_verdict:
        for direction, walls in result.walls.groupby("direction"):
            least = min(each.multiples[-1] for case, each in analysed(result.cases) if case.load.direction == direction)
            spent = walls[walls["drift_ratio"] >= min(walls["drift_ratio"].max(), 1) - 1e-6]
            ratios |= {(storey, direction): max(1 / least, 1) for storey in spent["storey"]}
    return pd.Series(list(ratios.values()), pd.MultiIndex.from_tuples(list(ratios), names=_PLACE), dtype=float)
