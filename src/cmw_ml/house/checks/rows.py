"""What the codes' checks are made of: the walls as the codes take them, a rule, and a row with its verdict."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cmw_ml.formulas.section import from_parts
from cmw_ml.house.columns import DIRECTIONS, column, is_confined, is_system, wall_names
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import QUANTITIES, Floats, Mask
from cmw_ml.systems import CONCRETE

PASS, FAIL, NOT_CHECKED = tr_later("pass"), tr_later("fail"), tr_later("not checked")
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
_MOST_TERMS = 40
ROUNDING = 1e-9  # A value on its limit may come back from another unit a rounding error away.


@dataclass(frozen=True)
class Rule:
    """`clause` is empty where we do not know its number. `mark` is a key of `settings.MARKS`."""

    clause: str
    check: str
    unit: str
    mark: str = "S"


@dataclass(frozen=True)
class Element:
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
    place: Element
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
class CodeResult:
    """What a code's module gives. `beyond` has sentences on what the code requires and we do not check."""

    rows: Sequence[Row]
    beyond: Sequence[str] = field(default=())
    assumptions: Sequence[Assumption] = field(default=())
    cautions: Sequence[str] = field(default=())
    columns: pd.DataFrame | None = None


def check_table(code: str, rows: Sequence[Row]) -> pd.DataFrame:
    records = [
        {"code": code, **vars(row.rule), **vars(row.place), "demand": row.demand, "capacity": row.capacity}
        | {"ratio": row.ratio, "verdict": row.verdict, "note": f"{row.lacks} {row.note}".strip()}
        for row in rows
    ]
    return pd.DataFrame(records, columns=list(_COLUMNS)).astype(_COLUMNS)


class Walls:
    """The walls of a `house`. `columns` has every quantity, blank where it is not known. `places` names each row."""

    def __init__(self, house: House) -> None:
        self.table = table = house.walls
        self.columns = {
            name: column(table, name) for name in (*QUANTITIES, "axial_load_service", "bond_beam_steel_area")
        }
        derived = from_parts(self.columns, len(table))
        self.columns |= {name: column(table, name, derived[name]) for name in ("a_t", "h_over_l")}
        self.count = column(table, "count", 1)
        self.storey = table["storey"].to_numpy(dtype=int)
        self.places = [Element(*key) for key in table[["storey", "direction", "specimen"]].to_numpy()]
        self.confined, self.concrete = is_confined(table), is_system(table, CONCRETE)
        #: The row and the place of each wall that a rule for masonry is about.
        self.masonry = [(at, place) for at, place in enumerate(self.places) if not self.concrete[at]]

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name]

    def values(self, at: int) -> dict[str, float]:
        return {name: values[at] for name, values in self.columns.items()}

    def by_storey(self) -> Iterator[tuple[Element, Mask]]:
        for storey in range(1, self.storey.max() + 1):
            for direction in DIRECTIONS:
                yield (
                    Element(storey, direction),
                    (self.storey == storey) & (self.table["direction"] == direction).to_numpy(),
                )

    def total(self, values: Floats, chosen: Mask) -> float:
        """Each row counts as many times as the walls that it stands for."""
        return float((values * self.count)[chosen].sum())

    def lacks(self, at: int, names: Iterable[str]) -> str:
        """Why a rule for confined walls with these inputs cannot be applied to this wall; empty if it can."""
        if not self.confined[at]:
            return tr("The wall is not confined, and the rule is for confined walls.")
        missing = ", ".join(name for name in names if np.isnan(self[name][at]))
        return tr("The walls table does not give {names}.", names=missing) if missing else ""

    def storey_row(self, rule: Rule, place: Element, demand: float, strengths: Floats, note: str, lacks: str) -> Row:
        """The sum of a storey's confined walls. One of unknown strength matters only if the others fall short."""
        chosen = (self.storey == place.storey) & (self.table["direction"] == place.direction).to_numpy()
        unknown, summed = chosen & self.confined & np.isnan(strengths), chosen & self.confined & ~np.isnan(strengths)
        capacity = self.total(strengths, summed)
        if unknown.any() and not capacity >= demand:
            text = tr("The code's strength of {walls} is not known.", walls=wall_names(self.table, unknown))
            return Row(rule, place, demand, math.nan, note, f"{lacks} {text}".strip())
        terms = [
            f"{f'{count:g} × ' if count > 1 else ''}{strength:.5g} kN"
            for count, strength in zip(self.count[summed], strengths[summed], strict=True)
        ]
        note += f" Σ = {' + '.join(terms) or '0 kN'}." if len(terms) <= _MOST_TERMS else ""
        if (chosen & ~summed).any():
            note += " " + tr("The sum leaves out {walls}.", walls=wall_names(self.table, chosen & ~summed))
        return Row(rule, place, demand, capacity, note, lacks)
