"""What a table's walls are, in the words that go wherever they or their results appear."""

from dataclasses import dataclass

import pandas as pd

from cmw_ml.phrases import count, listing
from cmw_ml.quantities import INPUTS, TARGET

_KINDS = {
    ("test", "confined"): "tested confined wall",
    ("simulated", "confined"): "simulated confined wall",
    ("test", "infilled_frame"): "tested infilled frame",
    ("simulated", "infilled_frame"): "simulated infilled frame",
}
_DEFAULTS = {"origin": "test", "system": "confined", "tau_m0_source": "measured"}


@dataclass(frozen=True)
class Provenance:
    label: str
    origin: str
    system: str
    walls: int
    campaigns: int
    estimated_tau_m0: int

    @classmethod
    def of(cls, walls: pd.DataFrame) -> "Provenance":
        labels = pd.DataFrame(
            {name: walls.get(name, default) for name, default in _DEFAULTS.items()}, index=walls.index
        )
        sizes = labels.groupby(["origin", "system"]).size()
        return cls(
            label=listing(count(int(size), _KINDS[kind]) for kind, size in sizes.items()),
            origin="+".join(sorted(set(labels["origin"]))),
            system="+".join(sorted(set(labels["system"]))),
            walls=len(walls),
            campaigns=walls["campaign"].nunique() if "campaign" in walls else 0,
            estimated_tau_m0=int((labels["tau_m0_source"] == "estimated").sum()),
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
    return walls[["specimen", *telling]]


def repeated_walls(walls: pd.DataFrame) -> int:
    """How many walls repeat an earlier one in every input and in strength."""
    return int(walls.duplicated([*INPUTS, TARGET]).sum())
