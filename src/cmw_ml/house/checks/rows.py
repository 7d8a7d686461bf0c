"""What the codes' checks are made of: the walls as the codes take them, a rule, and a row with its verdict."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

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
    "kind": "str",
}
#: The kinds of rule. The advice and the plans go by these, and never by a code's clauses.
SHEAR = "shear"
DRIFT = "drift"
DENSITY = "density"
THICKNESS = "thickness"
AXIAL_STRESS = "axial_stress"
COLUMN_SPACING = "column_spacing"
CONFINEMENT = "confinement"
REGULARITY = "regularity"
EXTREME_IRREGULARITY = "extreme_irregularity"
SCOPE = "scope"
_MOST_TERMS = 40
ROUNDING = 1e-9  # A value on its limit may come back from another unit a rounding error away.


@dataclass(frozen=True)
class Rule:
    """`clause` is empty where we do not know its number. `mark` is a key of `settings.MARKS`."""

    clause: str
    check: str
    unit: str
    mark: str = "S"
    kind: str = SHEAR


@dataclass(frozen=True)
class Element:
    """A wall; with no `specimen`, the walls of a storey in one direction; and with no `storey`, the house."""

    storey: int | None = None
    direction: str = ""
    specimen: str | None = None


@dataclass(frozen=True)
class Row:
    """A value that is not known is NaN. `lacks` is a sentence on the input that is missing.

    A row that lacks an input never passes. It fails if what is known is enough: its demand is then a lower bound.
    `is_met` is for a rule that has no numbers, and rests on what the user states.
    """

    rule: Rule
    place: Element
    demand: float
    capacity: float
    note: str = ""
    lacks: str = ""
    is_met: bool | None = None

    @property
    def verdict(self) -> str:
        if self.is_met is not None:
            return PASS if self.is_met else FAIL
        if self.capacity <= 0 or self.demand > self.capacity * (1 + ROUNDING):
            return FAIL
        return NOT_CHECKED if self.lacks or math.isnan(self.demand + self.capacity) else PASS

    @property
    def ratio(self) -> float:
        if self.verdict == NOT_CHECKED or self.is_met is not None:
            return math.nan
        return self.demand / self.capacity if self.capacity > 0 else math.inf


class Values(NamedTuple):
    """What a rule finds for one wall. They are the fields of a `Row`."""

    demand: float = math.nan
    capacity: float = math.nan
    note: str = ""
    lacks: str = ""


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

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name]

    def values(self, at: int) -> dict[str, float]:
        return {name: values[at] for name, values in self.columns.items()}

    def rows(
        self, rule: Rule, check: Callable[[int], Values], inputs: Iterable[str] = (), masonry: bool = False
    ) -> list[Row]:
        """Return a row for every wall, so that none is passed over. This is how each rule for walls is applied.

        Args:
            rule: It is for confined walls, unless it is for all `masonry`.
            check: Gives the values of the wall at a position. It is called only where the rule can be applied.
            inputs: The columns that it needs.
        """
        rows = []
        for at, place in enumerate(self.places):
            lacks = self.lacks(at, inputs, masonry)
            values = Values(lacks=lacks) if lacks else check(at)
            rows.append(Row(rule, place, *values))
        return rows

    def by_storey(self) -> Iterator[tuple[int, Element, Mask]]:
        """Yield each storey and direction: the storey's position from 0, its place, and its walls."""
        for storey in range(1, self.storey.max() + 1):
            for direction in DIRECTIONS:
                place = Element(storey, direction)
                yield storey - 1, place, self.at_place(place)

    def at_place(self, place: Element) -> Mask:
        """Return the walls of one storey and direction."""
        return (self.storey == place.storey) & (self.table["direction"] == place.direction).to_numpy()

    def total(self, values: Floats, chosen: Mask) -> float:
        """Each row counts as many times as the walls that it stands for."""
        return float((values * self.count)[chosen].sum())

    def lacks(self, at: int, names: Iterable[str], masonry: bool = False) -> str:
        """Return why a rule with these inputs cannot be applied to a wall, or an empty text if it can."""
        if self.concrete[at]:
            return tr("The wall is of concrete, and the rule is for masonry.")
        if not (self.confined[at] or masonry):
            return tr("The wall is not confined, and the rule is for confined walls.")
        missing = ", ".join(name for name in names if np.isnan(self[name][at]))
        return tr("The walls table does not give {names}.", names=missing) if missing else ""

    def storey_row(self, rule: Rule, place: Element, demand: float, strengths: Floats, note: str, lacks: str) -> Row:
        """Sum the `strengths` of a storey. A confined wall with none matters only if the others fall short."""
        chosen = self.at_place(place)
        unknown = chosen & self.confined & np.isnan(strengths)
        summed = chosen & ~np.isnan(strengths)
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
