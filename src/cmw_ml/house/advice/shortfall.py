"""How many metres of wall each storey lacks in each direction."""

import numpy as np
import pandas as pd

from cmw_ml.house.assessment import HouseAssessment
from cmw_ml.house.checks.rows import DENSITY, DRIFT, FAIL, NOT_CHECKED, SHEAR, THICKNESS
from cmw_ml.house.columns import WALL_KEY, column, is_confined
from cmw_ml.house.confined_geometry import MOST_SLENDER
from cmw_ml.house.performance.verdict import analysed
from cmw_ml.quantities import Floats

PLACE = ["storey", "direction"]
#: The kinds of check that more wall answers.
EASED_BY_MORE_WALL = (SHEAR, DRIFT, DENSITY)


def shortfall(result: HouseAssessment) -> pd.DataFrame:
    """A row for each storey and direction, with the metres of confined wall to add. docs/advice.md has the columns.

    That for the density is exact. The others take the capacity to grow with the length of wall, which is an estimate.
    A length that cannot be worked out is blank, and never 0.

    Args:
        result: What `assess_house` returns.
    """
    walls = result.house.walls
    length = column(walls, "length") * column(walls, "count", 1) / 1000
    confined = length * is_confined(walls)
    sums = walls[PLACE].assign(length=length, confined=confined, section=confined * column(walls, "thickness"))
    sums = sums.groupby(PLACE).sum()
    usual = (sums["section"] / sums["confined"]).fillna(walls["thickness"].median())
    least = walls[PLACE].assign(least=least_thickness(result)).groupby(PLACE)["least"].max()
    thickness = np.maximum(usual, least)

    places = sums.index
    areas = column(result.house.storeys, "plan_area")[places.get_level_values("storey") - 1] / 1e6
    density = _lacking_density(result.checks, places)
    ratios = _highest_ratios(result.checks, places)
    table = pd.DataFrame(
        {
            "wall_length_m": sums["length"],
            "thickness_mm": thickness,
            "for_density_m": np.where(density == 0, 0, density * areas / (thickness / 1000)),
            "for_shear_m": (ratios.replace(np.inf, np.nan) - 1) * sums["length"],
            "for_pushover_m": (_over_the_ultimate(result, places) - 1) * sums["length"],
        }
    )
    parts = table.filter(like="for_")
    largest = parts.max(axis=1)
    is_known = (parts.notna().all(axis=1) | (largest > 0)) & ~np.isinf(ratios)
    return table.assign(shortfall_m=largest.where(is_known)).reset_index()


def least_thickness(result: HouseAssessment) -> Floats:
    """Return the least thickness of each wall, by the code or else by our own limit, rounded up to 10 mm."""
    walls = result.house.walls
    rows = result.checks[result.checks["kind"] == THICKNESS].drop_duplicates(WALL_KEY)
    by_the_code = walls[WALL_KEY].merge(rows, how="left", on=WALL_KEY)["demand"].to_numpy(dtype=float)
    least = np.fmax(by_the_code, column(walls, "height") / MOST_SLENDER)
    return 10 * np.ceil(least / 10 - 1e-9)


def rounded_up(metres: float) -> float:
    """Round up to 0.1 m, as a shortfall is shown."""
    return float(np.ceil(10 * metres - 1e-6) / 10)


def _lacking_density(checks: pd.DataFrame, places: pd.Index) -> pd.Series:
    """Return the density that each place lacks. It is NaN where the code's check was not made."""
    rows = checks[checks["kind"] == DENSITY].set_index(PLACE)
    lacking = (rows["demand"] - rows["capacity"]).where(rows["verdict"] == FAIL, 0)
    return lacking.mask(rows["verdict"] == NOT_CHECKED).reindex(places, fill_value=0)


def _highest_ratios(checks: pd.DataFrame, places: pd.Index) -> pd.Series:
    """Return the highest ratio of the failing checks of shear or drift, or 1 if none fails.

    It is NaN where none fails, and the code's check of the storey's shear, or of every wall's, was not made.
    """
    failed = checks[(checks["verdict"] == FAIL) & checks["kind"].isin([SHEAR, DRIFT])]
    highest = failed.groupby(PLACE)["ratio"].max().reindex(places)
    shear = checks[checks["kind"] == SHEAR]
    unmade = shear.assign(unmade=shear["verdict"] == NOT_CHECKED).groupby([*PLACE, "check"])["unmade"].all()
    is_unknown = unmade.groupby(PLACE).any().reindex(places, fill_value=False)
    return highest.mask(highest.isna() & ~is_unknown.astype(bool), 1)


def _over_the_ultimate(result: HouseAssessment, places: pd.Index) -> pd.Series:
    """Return the spectrum over that of the ultimate state, in each storey that governs. Other storeys have 1.

    It is NaN where the pushover does not apply.
    """
    ratios = pd.Series(np.nan, places)
    verdict = result.valid_verdict
    if verdict is None:
        return ratios
    ratios[places.get_level_values("storey").isin(verdict.scope.covered)] = 1
    for direction, walls in result.walls.groupby("direction"):
        least = min(each.multiples[-1] for case, each in analysed(result.cases) if case.load.direction == direction)
        spent = walls[walls["drift_ratio"] >= min(walls["drift_ratio"].max(), 1) - 1e-6]
        ratios[places.isin([(storey, direction) for storey in spent["storey"]])] = max(1 / least, 1)
    return ratios


def places_that_fall_short(result: HouseAssessment) -> pd.DataFrame:
    """Return each storey and direction that is known to lack wall, even where the length is not."""
    table = shortfall(result)
    failed = result.checks[(result.checks["verdict"] == FAIL) & result.checks["kind"].isin(EASED_BY_MORE_WALL)]
    return pd.concat([table.loc[table["shortfall_m"] > 0, PLACE], failed[PLACE]]).drop_duplicates()
