"""What a table's walls are, in the words that go wherever they or their results appear."""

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
#: By kind of wall. A kind is a system, or one of two cases that have words of their own.
_NAMINGS = {name: system.naming for name, system in SYSTEMS.items()} | {"stone": STONE, "assumed": ASSUMED_CONFINED}


@dataclass(frozen=True)
class Provenance:
    """What a table's walls are.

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
        is_stone = (labels["system"] == UNREINFORCED) & material.astype(str).str.casefold().isin(STONE_WORDS)
        is_assumed = (labels["system"] == CONFINED) & (labels["system_source"] == "assumed")
        labels["kind"] = labels["system"].mask(is_stone, "stone").mask(is_assumed, "assumed")
        sizes = sorted(labels.value_counts(["origin", "kind"]).to_dict().items())
        return cls(
            label=listing(_counted(_NAMINGS[kind], origin, int(size)) for (origin, kind), size in sizes),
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
        if 0 < self.stone_walls == self.walls:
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
        campaigns = count(self.campaigns, "campaign")
        walls = tr("{walls} in {campaigns}", walls=self.label, campaigns=campaigns) if self.campaigns else self.label
        estimated = tr(
            "tau_m0 is estimated from f_m, not measured, for {walls}.", walls=count(self.estimated_tau_m0, "wall")
        )
        sentences = [f"{walls}.", self.caveat, estimated if self.estimated_tau_m0 else ""]
        return joined(sentences)


def _counted(naming: Naming, origin: str, number: int) -> str:
    one, several = naming.simulated if origin == "simulated" else naming.tested
    return tr(one if number == 1 else several, number=number)


def identity(walls: pd.DataFrame) -> pd.DataFrame:
    """Return the specimen names, and whichever provenance columns say something other than the default."""
    telling = [name for name, default in _DEFAULTS.items() if name in walls and (walls[name] != default).any()]
    if "system" in telling and "material" in walls and (walls["system"] == UNREINFORCED).any():
        telling.append("material")
    return walls[["specimen", *telling]]


def repeated_walls(walls: pd.DataFrame, inputs: Sequence[str] | None = None) -> int:
    """Return how many walls repeat an earlier one in strength and in every input, of those that the table has."""
    inputs = default_inputs(walls.get("system", ())) if inputs is None else inputs
    names = [name for name in dict.fromkeys([*inputs, TARGET]) if name in walls]
    return int(walls.duplicated(names).sum()) if names else 0
