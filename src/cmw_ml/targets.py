"""What a study learns. Every step, table, figure, pickle and run takes its name and its unit from this record."""

from dataclasses import dataclass

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import number, quoted, three_digits
from cmw_ml.quantities import OWN_FORMULA, QUANTITIES, TARGET

#: The prefixes of a column of the target by a formula of the user's: for τ, and for any other target.
FORMULA_PREFIXES = (OWN_FORMULA, "predicted_by ")


@dataclass(frozen=True)
class Target:
    """The quantity that is learned.

    Attributes:
        name: Of its column.
        label: What a sentence calls it.
        symbol: What an equation calls it.
        unit: Of its numbers. It is empty if none is known.
        meaning: A sentence that says how it is measured.
        caveat: What must be said wherever its results are shown.
        possible: The least and the greatest value that a test can give. They are our judgement.
        aliases: Other headers for it, with commas between them.
        force: For a stress, the column of the force that gives it over the section At.
        same_result: The columns that state the same result in another way, and so cannot be inputs.
    """

    name: str
    label: str
    symbol: str
    unit: str
    meaning: str = ""
    caveat: str = ""
    possible: tuple[float, float] = (0.0, float("inf"))
    aliases: str = ""
    force: str = ""
    same_result: tuple[str, ...] = ()

    @property
    def is_strength(self) -> bool:
        """Whether it is the shear strength τ, which alone has published formulas, codes and expected signs."""
        return self.name == TARGET

    @property
    def results(self) -> tuple[str, ...]:
        """Its own column, and those that give it away."""
        return (self.name, *self.same_result)

    @property
    def title(self) -> str:
        """What a report's title calls it."""
        if self.is_strength:
            return "Lateral shear strength"
        return self.label.capitalize() if self.name in TARGETS else self.label

    @property
    def noun(self) -> str:
        """The shortest words for it."""
        return "strength" if self.is_strength else self.label

    @property
    def in_unit(self) -> str:
        """The words that say what unit a number is in."""
        return f"in {self.unit}" if self.unit else "in the unit of your table"

    def column(self, suffix: str) -> str:
        """Return the name of a column of predictions, such as `tau_pred`."""
        return f"{self.name}_{suffix}"

    def formula_column(self, formula: str) -> str:
        """Return the name of the column that holds this target by one of the user's formulas."""
        of_strength, of_others = FORMULA_PREFIXES
        return (of_strength if self.is_strength else of_others) + formula

    def show(self, value: float | None, decimals: int = 3) -> str:
        """Return a value as text. Only the size of τ is known, so any other target keeps about three digits."""
        return number(value, decimals) if self.is_strength else three_digits(value, decimals)

    def amount(self, value: float | None, decimals: int = 3) -> str:
        """Return a value with its unit."""
        return f"{self.show(value, decimals)} {self.unit}".rstrip()

    def with_unit(self, heading: str) -> str:
        """Return a heading with the unit in brackets."""
        return f"{heading} ({self.unit})" if self.unit else heading


STRENGTH = Target(
    TARGET,
    tr_later("shear strength"),
    QUANTITIES[TARGET].symbol,
    QUANTITIES[TARGET].unit,
    meaning="τ is the peak lateral force over the section At, in MPa. At is length × thickness, unless the table gives "
    "At or deeper columns.",
    force="peak_load",
    same_result=("peak_load",),
)
PEAK_DRIFT = Target(
    "peak_drift",
    tr_later("drift at the peak"),
    "δp",
    "%",
    meaning="δp is the lateral displacement at the peak force over the wall's height, in %.",
    possible=(0.005, 20),
    aliases="drift at peak, deriva pico, deriva en el pico, distorsión pico, distorsión en el pico, deriva no pico, "
    "dmax, δmax, δp, dpeak, δpeak",
)
ULTIMATE_DRIFT = Target(
    "ultimate_drift",
    tr_later("ultimate drift"),
    "δu",
    "%",
    meaning="δu is the ultimate lateral displacement over the wall's height, in %, as the table's authors define it.",
    caveat=tr_later("A test that ended before its wall failed gives only a lower bound of the ultimate drift."),
    possible=(0.01, 25),
    aliases="deriva última, distorsión última, drift último, du, δu",
)
CRACKING_STRENGTH = Target(
    "tau_cr",
    tr_later("cracking stress"),
    "τcr",
    "MPa",
    meaning="τcr is the lateral force at the first cracking over the section At, in MPa.",
    possible=(0.002, 6),
    aliases="cracking strength, cracking stress, τcr, esfuerzo de agrietamiento, resistencia al agrietamiento, "
    "tensão de fissuração",
    force="cracking_load",
    same_result=("cracking_load",),
)
TARGETS = {target.name: target for target in (STRENGTH, PEAK_DRIFT, ULTIMATE_DRIFT, CRACKING_STRENGTH)}


def target_named(name: str, unit: str = "") -> Target:
    """Return the record of one of our targets, of one of our quantities, or of a column of the user's in this unit."""
    if name in TARGETS:
        return TARGETS[name]
    if name in QUANTITIES:
        quantity = QUANTITIES[name]
        same_result = (TARGET,) if name == STRENGTH.force else ()
        return Target(name, quantity.symbol, quantity.symbol, quantity.unit, same_result=same_result)
    bare_name = name.removesuffix(f"[{unit}]").removesuffix(f"({unit})").strip() or name
    return Target(name, bare_name, bare_name, unit)


def require_strength(target: Target) -> None:
    """Refuse the target of a predictor that was given as a strength, unless it is the shear strength."""
    if not target.is_strength:
        text = tr(
            "This predictor gives {column}, and a predictor of the shear strength is needed here.[[ Give a predictor "
            "of peak_drift or ultimate_drift to --drifts of cmw-ml house or cmw-ml backbone (drifts= in Python).]]",
            column=quoted(target.name),
        )
        raise InputError(text)


def is_formula_column(name: str) -> bool:
    """Return whether a column holds the target by one of the user's formulas."""
    return name.startswith(FORMULA_PREFIXES)


def formula_of(column: str) -> str:
    """Return the user's name for the formula in a column. Any other column's name comes back as it is."""
    return column.partition(" ")[2] if is_formula_column(column) else column
