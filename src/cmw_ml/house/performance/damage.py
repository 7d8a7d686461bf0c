"""The damage index of the house's equivalent oscillator under recorded ground motions."""

from collections.abc import Sequence

import pandas as pd

from cmw_ml.house.columns import DIRECTIONS
from cmw_ml.house.performance.cases import Case
from cmw_ml.house.performance.verdict import governing
from cmw_ml.motions import Record, assess_damage


def damage_table(cases: Sequence[Case], records: Sequence[Record], pgas: Sequence[float] | None) -> pd.DataFrame:
    """A row for each direction, record and level, for the case that governs that direction.

    Records are taken as recorded unless `pgas`, in g, are given.
    """
    tables, governs = [], [governing([case for case in cases if case.load.direction == each]) for each in DIRECTIONS]
    stiffest = min(governs, key=lambda pair: pair[1].oscillator.period)[0]
    for direction, (case, point) in zip(DIRECTIONS, governs, strict=True):
        table = assess_damage(
            records,
            pgas=pgas,
            unscaled=pgas is None,
            period=point.oscillator.period,
            strength=point.oscillator.yield_coefficient,
            check_sampling=case is stiffest,  # A record that suits the shorter period suits both.
        ).table
        table = table.drop(columns=["note", "floor_coefficient"])
        table.insert(0, "case", case.name)
        table.insert(1, "direction", direction)
        table["roof_displacement_mm"] = 1000 * point.gamma * table["peak_displacement_m"]
        table["beyond_ultimate"] = table["roof_displacement_mm"] > point.onsets[-1]
        table["sense"] = case.load.sign
        tables.append(table)
    return pd.concat(tables, ignore_index=True)
