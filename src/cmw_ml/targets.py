"""What a study learns. Every step, table, figure, pickle and run takes its name and its unit from this record."""

from dataclasses import dataclass

from cmw_ml.messages.phrases import number


@dataclass(frozen=True)
class Target:
    """The quantity that is learned.

    Attributes:
        name: Of its column.
        label: What a sentence calls it.
        symbol: What an equation calls it.
        unit: Of its numbers. It is empty if none is known.
        meaning: A sentence that says how it is measured.
    """

    name: str
    label: str
    symbol: str
    unit: str
    meaning: str = ""

    def column(self, suffix: str) -> str:
        """Return the name of a column of predictions, such as `tau_pred`."""
        return f"{self.name}_{suffix}"

    def amount(self, value: float | None, decimals: int = 3) -> str:
        """Return a value with its unit."""
        return f"{number(value, decimals)} {self.unit}".rstrip()

    def with_unit(self, heading: str) -> str:
        """Return a heading with the unit in brackets."""
        return f"{heading} ({self.unit})" if self.unit else heading

    @property
    def title(self) -> str:
        """What a report's title calls it."""
        return "Lateral shear strength" if self == STRENGTH else self.label[0].upper() + self.label[1:]

    @property
    def noun(self) -> str:
        """The shortest words for it."""
        return "strength" if self == STRENGTH else self.label

    @property
    def in_unit(self) -> str:
        """The words that say what unit a number is in."""
        return f"in {self.unit}" if self.unit else "in the unit of your table"


STRENGTH = Target(
    "tau",
    "shear strength",
    "τ",
    "MPa",
    "τ is the peak lateral force over the section At, in MPa. At is length × thickness, unless the table gives At or "
    "deeper columns.",
)
