"""What a table's walls are, in the words that go wherever they or their results appear."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import count, listing
from cmw_ml.quantities import CONCRETE, TARGET, UNREINFORCED, default_inputs

#: One and several, by origin and kind.
_COUNTED = {
    ("test", "confined"): (tr_later("1 tested confined wall"), tr_later("{number:,} tested confined walls")),
    ("test", "infilled_frame"): (tr_later("1 tested infilled frame"), tr_later("{number:,} tested infilled frames")),
    ("test", UNREINFORCED): (tr_later("1 tested unreinforced wall"), tr_later("{number:,} tested unreinforced walls")),
    ("test", "stone"): (
        tr_later("1 tested unreinforced stone wall"),
        tr_later("{number:,} tested unreinforced stone walls"),
    ),
    ("test", CONCRETE): (tr_later("1 tested concrete wall"), tr_later("{number:,} tested concrete walls")),
    ("simulated", CONCRETE): (tr_later("1 simulated concrete wall"), tr_later("{number:,} simulated concrete walls")),
    ("simulated", "confined"): (tr_later("1 simulated confined wall"), tr_later("{number:,} simulated confined walls")),
    ("simulated", "infilled_frame"): (
        tr_later("1 simulated infilled frame"),
        tr_later("{number:,} simulated infilled frames"),
    ),
    ("simulated", UNREINFORCED): (
        tr_later("1 simulated unreinforced wall"),
        tr_later("{number:,} simulated unreinforced walls"),
    ),
    ("simulated", "stone"): (
        tr_later("1 simulated unreinforced stone wall"),
        tr_later("{number:,} simulated unreinforced stone walls"),
    ),
}
_STONE = ("stone", "piedra", "pedra")
_DEFAULTS = {"origin": "test", "system": "confined", "tau_m0_source": "measured"}


@dataclass(frozen=True)
class Provenance:
    """What a table's walls are.

    Attributes:
        label: Such as "88 tested infilled frames".
        origin: `test` or `simulated`. Several are joined by +.
        system: Such as `confined`. Several are joined by +.
        walls, campaigns, stone_walls: How many there are.
        estimated_tau_m0: How many walls have an estimated τm0.
    """

    label: str
    origin: str
    system: str
    walls: int
    campaigns: int
    estimated_tau_m0: int
    stone_walls: int = 0

    @classmethod
    def of(cls, walls: pd.DataFrame) -> "Provenance":
        """Of these `walls`."""
        labels = pd.DataFrame(
            {name: walls.get(name, default) for name, default in _DEFAULTS.items()}, index=walls.index
        )
        material = walls["material"] if "material" in walls else pd.Series("", index=walls.index)
        stone = (labels["system"] == UNREINFORCED) & material.astype(str).str.casefold().isin(_STONE)
        sizes = labels.assign(kind=labels["system"].mask(stone, "stone")).value_counts(["origin", "kind"])
        return cls(
            label=listing(
                tr(_COUNTED[origin, kind][int(size) != 1], number=int(size))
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
            sentences.append(tr("Simulated walls are not tests: their results say nothing about real walls."))
        if "infilled_frame" in self.system:
            sentences.append(
                tr("Infilled frames are not confined masonry: their results say nothing about confined walls.")
            )
        if UNREINFORCED in self.system and self.stone_walls == self.walls:
            sentences.append(
                tr("Stone walls are not confined masonry: their results say nothing about confined walls.")
            )
        elif UNREINFORCED in self.system:
            sentences.append(
                tr("Unreinforced walls are not confined masonry: their results say nothing about confined walls.")
            )
        if CONCRETE in self.system:
            sentences.append(
                tr("Concrete walls are not confined masonry: their results say nothing about confined walls.")
            )
        return " ".join(sentences)

    @property
    def statement(self) -> str:
        """The walls, their campaigns and their caveats, in full sentences."""
        campaigns = count(self.campaigns, "campaign")
        walls = tr("{walls} in {campaigns}", walls=self.label, campaigns=campaigns) if self.campaigns else self.label
        estimated = tr(
            "tau_m0 is estimated from f_m, not measured, for {walls}.", walls=count(self.estimated_tau_m0, "wall")
        )
        sentences = [f"{walls}.", self.caveat, estimated if self.estimated_tau_m0 else ""]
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
