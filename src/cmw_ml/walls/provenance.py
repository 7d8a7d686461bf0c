"""What a table's walls are, in the words that go wherever they or their results appear."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from cmw_ml.phrases import count, listing
from cmw_ml.quantities import TARGET, UNREINFORCED, default_inputs

_ORIGINS = {"test": "tested", "simulated": "simulated"}
_KINDS = {
    "confined": "confined wall",
    "infilled_frame": "infilled frame",
    UNREINFORCED: "unreinforced wall",
    "stone": "unreinforced stone wall",
}
_STONE = ("stone", "piedra", "pedra")
_DEFAULTS = {"origin": "test", "system": "confined", "tau_m0_source": "measured"}


@dataclass(frozen=True)
class Provenance:
    label: str
    origin: str
    system: str
    walls: int
    campaigns: int
    estimated_tau_m0: int
    stone_walls: int = 0

    @classmethod
    def of(cls, walls: pd.DataFrame) -> "Provenance":
        labels = pd.DataFrame(
            {name: walls.get(name, default) for name, default in _DEFAULTS.items()}, index=walls.index
        )
        material = walls["material"] if "material" in walls else pd.Series("", index=walls.index)
        stone = (labels["system"] == UNREINFORCED) & material.astype(str).str.casefold().isin(_STONE)
        sizes = labels.assign(kind=labels["system"].mask(stone, "stone")).value_counts(["origin", "kind"])
        return cls(
            label=listing(
                count(int(size), f"{_ORIGINS[origin]} {_KINDS[kind]}")
                for (origin, kind), size in sorted(sizes.to_dict().items())
            ),
            origin="+".join(sorted(set(labels["origin"]))),
            system="+".join(sorted(set(labels["system"]))),
            walls=len(walls),
            campaigns=walls["campaign"].nunique() if "campaign" in walls else 0,
            estimated_tau_m0=int((labels["tau_m0_source"] == "estimated").sum()),
            stone_walls=int(stone.sum()),
        )

    @property
    def simulated(self) -> bool:
        return "simulated" in self.origin

    @property
    def caveat(self) -> str:
        """What cannot be concluded from these walls; empty for tests of confined walls."""
        sentences = []
        if self.simulated:
            sentences.append("Simulated walls are not tests: their results say nothing about real walls.")
        if "infilled_frame" in self.system:
            sentences.append(
                "Infilled frames are not confined masonry: their results say nothing about confined walls."
            )
        if UNREINFORCED in self.system:
            kind = "Stone walls" if self.stone_walls == self.walls else "Unreinforced walls"
            sentences.append(f"{kind} are not confined masonry: their results say nothing about confined walls.")
        return " ".join(sentences)

    @property
    def statement(self) -> str:
        """The walls, their campaigns and their caveats, in full sentences."""
        campaigns = f" in {count(self.campaigns, 'campaign')}" if self.campaigns else ""
        estimated = f"tau_m0 is estimated from f_m, not measured, for {count(self.estimated_tau_m0, 'wall')}."
        sentences = [f"{self.label}{campaigns}.", self.caveat, estimated if self.estimated_tau_m0 else ""]
        return " ".join(filter(None, sentences))


def identity(walls: pd.DataFrame) -> pd.DataFrame:
    """The specimen names, and whichever provenance columns say something other than the default."""
    telling = [name for name, default in _DEFAULTS.items() if name in walls and (walls[name] != default).any()]
    if "system" in telling and "material" in walls and (walls["system"] == UNREINFORCED).any():
        telling.append("material")
    return walls[["specimen", *telling]]


def repeated_walls(walls: pd.DataFrame, inputs: Sequence[str] | None = None) -> int:
    """How many walls repeat an earlier one in strength and in every input, of those that the table has."""
    inputs = default_inputs(walls.get("system", ())) if inputs is None else inputs
    names = [name for name in dict.fromkeys([*inputs, TARGET]) if name in walls]
    return int(walls.duplicated(names).sum()) if names else 0
