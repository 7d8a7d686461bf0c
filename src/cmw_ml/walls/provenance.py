"""The origin and the system of a table's walls, and the text that states them beside every result."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from cmw_ml.messages.language import tr
from cmw_ml.messages.message import joined
from cmw_ml.messages.phrases import count, listing
from cmw_ml.quantities import TARGET
from cmw_ml.systems import (
    ASSUMED_CONFINED,
    CONFINED,
    STONE,
    STONE_WORDS,
    SYSTEMS,
    UNREINFORCED,
    Naming,
    default_inputs,
)

_DEFAULTS = {"origin": "test", "system": CONFINED, "tau_m0_source": "measured", "system_source": "stated"}
#: The wording for each kind of wall: each system, stone walls, and walls that are only assumed to be confined.
_NAMINGS = {name: system.naming for name, system in SYSTEMS.items()} | {"stone": STONE, "assumed": ASSUMED_CONFINED}


@dataclass(frozen=True)
class Provenance:
    """The origin, the system and the number of a table's walls.

    Attributes:
        label: Such as "88 tested infilled frames".
        origin: `test` or `simulated`. Several are joined by +.
        system: Such as `confined`. Several are joined by +.
        walls, campaigns, stone_walls: How many there are.
        estimated_tau_m0: How many walls have an estimated τm0.
        assumed_confined: How many walls are only assumed to be confined.
    """

    label: str
    origin: str
    system: str
    walls: int
    campaigns: int
    estimated_tau_m0: int
    stone_walls: int = 0
    assumed_confined: int = 0

    @classmethod
    def of(cls, walls: pd.DataFrame) -> "Provenance":
        """Return the origin and the system of the walls."""
        columns = {name: walls.get(name, default) for name, default in _DEFAULTS.items()}
        labels = pd.DataFrame(columns, index=walls.index)
        material = walls.get("material", pd.Series("", index=walls.index))
        names_stone = material.astype(str).str.casefold().isin(STONE_WORDS)
        is_stone = (labels["system"] == UNREINFORCED) & names_stone
        is_assumed = (labels["system"] == CONFINED) & (labels["system_source"] == "assumed")
        labels["kind"] = labels["system"].mask(is_stone, "stone").mask(is_assumed, "assumed")
        sizes = sorted(labels.value_counts(["origin", "kind"]).to_dict().items())
        groups = [_counted(_NAMINGS[kind], origin, int(size)) for (origin, kind), size in sizes]
        return cls(
            label=listing(groups),
            origin="+".join(sorted(set(labels["origin"]))),
            system="+".join(sorted(set(labels["system"]))),
            walls=len(walls),
            campaigns=walls["campaign"].nunique() if "campaign" in walls else 0,
            estimated_tau_m0=int((labels["tau_m0_source"] == "estimated").sum()),
            stone_walls=int(is_stone.sum()),
            assumed_confined=int(is_assumed.sum()),
        )

    @property
    def simulated(self) -> bool:
        """Whether any wall is simulated."""
        return "simulated" in self.origin

    @property
    def systems(self) -> list[str]:
        """The names of the walls' systems."""
        return [name for name in SYSTEMS if name in self.system.split("+")]

    @property
    def caveat(self) -> str:
        """What cannot be concluded from these walls; empty for tests of confined walls."""
        namings = [SYSTEMS[name].naming for name in self.systems]
        all_are_stone = self.stone_walls > 0 and self.stone_walls == self.walls
        if all_are_stone:
            namings = [STONE]
        if self.assumed_confined:
            namings.append(ASSUMED_CONFINED)
        sentences = [tr(naming.caveat) for naming in namings if naming.caveat]
        if self.simulated:
            sentences.insert(0, tr("Simulated walls are not tests: their results say nothing about real walls."))
        return joined(sentences)

    @property
    def statement(self) -> str:
        """The walls, their campaigns and their caveats, in full sentences."""
        walls = self.label
        if self.campaigns:
            walls = tr("{walls} in {campaigns}", walls=self.label, campaigns=count(self.campaigns, "campaign"))
        estimated = ""
        if self.estimated_tau_m0:
            estimated = tr(
                "tau_m0 is estimated from f_m, not measured, for {walls}.", walls=count(self.estimated_tau_m0, "wall")
            )
        return joined([f"{walls}.", self.caveat, estimated])


def _counted(naming: Naming, origin: str, number: int) -> str:
    """Return a phrase such as "88 tested infilled frames"."""
    one, several = naming.simulated if origin == "simulated" else naming.tested
    return tr(one if number == 1 else several, number=number)


def identity(walls: pd.DataFrame) -> pd.DataFrame:
    """Return the specimen names, and whichever provenance columns say something other than the default."""
    columns = ["specimen"]
    for name, default in _DEFAULTS.items():
        if name in walls and (walls[name] != default).any():
            columns.append(name)
    has_unreinforced = "system" in columns and (walls["system"] == UNREINFORCED).any()
    if has_unreinforced and "material" in walls:
        columns.append("material")
    return walls[columns]


def repeated_walls(walls: pd.DataFrame, inputs: Sequence[str] | None = None, target: str = TARGET) -> int:
    """Return how many walls repeat an earlier one in its result and in every input, of those that the table has."""
    if inputs is None:
        inputs = default_inputs(walls.get("system", ()))
    names = [name for name in dict.fromkeys([*inputs, target]) if name in walls]
    return int(walls.duplicated(names).sum()) if names else 0
