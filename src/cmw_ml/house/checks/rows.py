"""One check, the rule that gives its verdict, and the table of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from cmw_ml.house.house import Assumption
from cmw_ml.language import mark

PASS, FAIL, NOT_CHECKED = mark("pass"), mark("fail"), mark("not checked")
_COLUMNS = {
    "code": "str",
    "clause": "str",
    "check": "str",
    "storey": "Int64",
    "direction": "str",
    "specimen": "object",
    "demand": "float",
    "capacity": "float",
    "unit": "str",
    "ratio": "float",
    "verdict": "str",
    "mark": "str",
    "note": "str",
}
ROUNDING = 1e-9  # A value on its limit may come back from another unit a rounding error away.


@dataclass(frozen=True)
class Rule:
    """`clause` is empty where we do not know its number. `mark` is a key of `settings.MARKS`."""

    clause: str
    check: str
    unit: str
    mark: str = "S"


@dataclass(frozen=True)
class Place:
    """A wall, or with no `specimen` the walls of a storey in one direction."""

    storey: int
    direction: str
    specimen: str | None = None


@dataclass(frozen=True)
class Row:
    """A value that is not known is NaN. `lacks` is a sentence on the input that is missing.

    A row that lacks an input never passes. It fails if what is known is enough: its demand is then a lower bound.
    """

    rule: Rule
    place: Place
    demand: float
    capacity: float
    note: str = ""
    lacks: str = ""

    @property
    def verdict(self) -> str:
        if self.capacity <= 0 or self.demand > self.capacity * (1 + ROUNDING):
            return FAIL
        return NOT_CHECKED if self.lacks or math.isnan(self.demand + self.capacity) else PASS

    @property
    def ratio(self) -> float:
        if self.verdict == NOT_CHECKED:
            return math.nan
        return self.demand / self.capacity if self.capacity > 0 else math.inf


@dataclass(frozen=True)
class Findings:
    """What a code's module gives. `beyond` has sentences on what the code requires and we do not check."""

    rows: Sequence[Row]
    beyond: Sequence[str] = field(default=())
    assumptions: Sequence[Assumption] = field(default=())
    cautions: Sequence[str] = field(default=())


def check_table(code: str, rows: Sequence[Row]) -> pd.DataFrame:
    records = [
        {"code": code, **vars(row.rule), **vars(row.place), "demand": row.demand, "capacity": row.capacity}
        | {"ratio": row.ratio, "verdict": row.verdict, "note": f"{row.lacks} {row.note}".strip()}
        for row in rows
    ]
    return pd.DataFrame(records, columns=list(_COLUMNS)).astype(_COLUMNS)
