"""The walls of a house as the codes take them."""

from collections.abc import Iterable, Iterator

import numpy as np

from cmw_ml.formulas.section import from_parts
from cmw_ml.house.checks.rows import Place
from cmw_ml.house.house import DIRECTIONS, House, column, wall_names
from cmw_ml.language import tr
from cmw_ml.quantities import QUANTITIES, Floats, Mask


class Walls:
    """`columns` has every quantity, blank where it is not known. `places` names each row."""

    def __init__(self, house: House) -> None:
        self.table = table = house.walls
        self.columns = {name: column(table, name) for name in (*QUANTITIES, "axial_load_service")}
        derived = from_parts(self.columns, len(table))
        self.columns |= {name: column(table, name, derived[name]) for name in ("a_t", "h_over_l")}
        self.count = column(table, "count", 1)
        self.storey = table["storey"].to_numpy(dtype=int)
        self.places = [Place(*key) for key in table[["storey", "direction", "specimen"]].to_numpy()]
        systems = table["system"].fillna("confined") if "system" in table else ["confined"] * len(table)
        self.confined = np.array([system == "confined" for system in systems])

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name]

    def values(self, at: int) -> dict[str, float]:
        return {name: values[at] for name, values in self.columns.items()}

    def by_storey(self) -> Iterator[tuple[Place, Mask]]:
        for storey in range(1, self.storey.max() + 1):
            for direction in DIRECTIONS:
                yield (
                    Place(storey, direction),
                    (self.storey == storey) & (self.table["direction"] == direction).to_numpy(),
                )

    def total(self, values: Floats, chosen: Mask) -> float:
        """Each row counts as many times as the walls that it stands for."""
        return float((values * self.count)[chosen].sum())

    def lacks(self, at: int, names: Iterable[str]) -> str:
        """Why a rule for confined walls with these inputs cannot be applied to this wall; empty if it can."""
        if not self.confined[at]:
            return tr("The wall's system is not confined, and the rule is for confined walls.")
        missing = ", ".join(name for name in names if np.isnan(self[name][at]))
        return tr("The walls table does not give {names}.", names=missing) if missing else ""

    def sum_lacks(self, strengths: Floats, chosen: Mask) -> str:
        if not (unknown := chosen & np.isnan(strengths)).any():
            return ""
        return tr("The code's strength of {walls} is not known.", walls=wall_names(self.table, unknown))
