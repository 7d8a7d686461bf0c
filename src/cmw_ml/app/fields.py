"""A number in a form: how it is shown in either system of units, and how its text is read."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from cmw_ml.app.state import TypedText, Units
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.tables.numbers import either_reading, possible_readings
from cmw_ml.tables.units import factor, find_unit

_ANY = (-1e12, 1e12)


@dataclass(frozen=True)
class NumberField:
    """`unit` and `limits` are the library's. `shown` is the unit on the page with SI, and then with tf.

    `blank` says what leaving it blank means.
    """

    name: str
    label: str
    unit: str = ""
    shown: tuple[str, str] | None = None
    limits: tuple[float, float] = _ANY
    required: bool = False
    may_be_zero: bool = False
    symbol: str = ""
    blank: str = ""
    whole: bool = False

    def unit_in(self, units: Units) -> str:
        return self.shown[units == "tf"] if self.shown else self.unit

    def text(self, entry: TypedText, units: Units) -> str:
        """What was typed, in the units now shown. Text that is no number stays as it is."""
        if self.unit_in(entry.units) == self.unit_in(units):
            return entry.text
        try:
            return f"{self._number(entry) / self._scale(units):.5g}"
        except InputError:
            return entry.text

    def value(self, entry: TypedText, units: Units) -> float | None:
        """In the library's unit; None if it is blank. The remedy of a fault is in the units now shown."""
        if not entry.text.strip():
            if self.required:
                raise InputError(tr("Give a value."))
            return None
        if not self._is_possible(value := self._number(entry)):
            raise InputError(tr("Give a value from {span}.", span=self.span(self.limits, units)))
        if self.whole and value % 1:
            raise InputError(tr("Give a whole number."))
        return min(max(value, self.limits[0]), self.limits[1]) if value else value

    def amount(self, value: float, units: Units) -> str:
        return f"{value / self._scale(units):.3g} {self.unit_in(units)}".strip()

    def span(self, limits: tuple[float, float], units: Units) -> str:
        """Each end is rounded inward, so that it can be typed as it is shown."""
        low, high = (
            float(Context(4, rounding).create_decimal(f"{limit / self._scale(units):.10g}"))
            for limit, rounding in zip(limits, (ROUND_CEILING, ROUND_FLOOR), strict=True)
        )
        return tr("{low} to {high}", low=f"{low:g}", high=f"{high:g} {self.unit_in(units)}".strip())

    def _number(self, entry: TypedText) -> float:
        scale = self._scale(entry.units)
        numbers = sorted(possible_readings(entry.text, possible=lambda number: self._is_possible(number * scale)))
        if not numbers:
            raise InputError(tr("This is not a number. Write one such as 2.4 or 2,4, with no unit."))
        if len(numbers) > 1 and self._is_possible(numbers[0] * scale):
            raise InputError(either_reading(numbers))
        return numbers[0] * scale

    def _is_possible(self, value: float) -> bool:
        low, high = self.limits
        slack = 1e-12  # A limit typed in another unit comes back a rounding error away.
        return low - slack * abs(low) <= value <= high + slack * abs(high) or (self.may_be_zero and value == 0)

    def _scale(self, units: Units) -> float:
        unit = find_unit(self.unit_in(units))
        return factor(unit, self.unit) if self.shown and unit else 1.0
