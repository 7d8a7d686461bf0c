"""What a file states about one component, before any option is applied."""

from dataclasses import dataclass

from cmw_ml.quantities import Floats

HEADER_LINES = 200


@dataclass(frozen=True)
class Peak:
    """A header's own peak, and the size of its last digit, in the unit of the values."""

    value: float
    rounding: float

    @classmethod
    def written(cls, text: str | None, scale: float = 1.0) -> "Peak | None":
        """None for a blank or a zero, which headers use for a peak that was not worked out."""
        digits, _, exponent = (text or "").lower().partition("e")
        try:
            value, decimals = abs(float(text or "")), len(digits.strip().partition(".")[2]) - int(exponent or 0)
        except ValueError:
            return None
        return cls(value * scale, 10.0**-decimals * scale) if value else None


@dataclass(frozen=True, eq=False)
class Stated:
    """The values as written, and None for whatever the file does not say.

    `position` is the column, counted from 1 with any column of times, or the channel. `spare` is how many samples
    the file may hold above its count. A `fault` or a `doubt` matters only if this component is the one that is used.
    """

    values: Floats
    dt: float | None
    unit: str | None
    samples: int | None
    label: str = ""
    position: int = 1
    peak: Peak | None = None
    spare: int = 0
    fault: str = ""
    doubt: str = ""
    simulated: bool = False
    cautions: tuple[str, ...] = ()
