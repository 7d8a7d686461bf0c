"""A spectrum's parameters as people write them, and the error that names the one at fault."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message
from cmw_ml.messages.phrases import quoted
from cmw_ml.tables.numbers import either_reading, possible_readings

IMPORTANCE = (0.5, 2.0)


class ParameterError(InputError):
    """A fault in a spectrum's parameter.

    Args:
        message: The cause and the remedy.
        parameter: Its name as written, or as `PARAMETERS` has it if it is missing; or else `spectrum`.
    """

    def __init__(self, message: str, parameter: str = "spectrum") -> None:
        super().__init__(message)
        self.parameter = parameter


def spelling(text: object) -> str:
    """
    >>> spelling("T_P"), spelling("Perú E.030")
    ('tp', 'perue030')
    """
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", str(text)).casefold())


def is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    return value is None or (isinstance(value, float) and math.isnan(value))


class Parameters:
    """The values for one spectrum, by their own names. `written` has each name as the user spelled it."""

    def __init__(self, spectrum: str, values: Mapping[str, Any], written: Mapping[str, str]) -> None:
        self.spectrum, self._values, self._written = spectrum, values, written

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def fault(self, name: str, message: str) -> ParameterError:
        return ParameterError(message, self._written.get(name, name))

    def number(self, name: str, low: float, high: float, unit: str = "", default: float | None = None) -> float:
        if default is not None and name not in self:
            return default
        return self._number(name, self._value(name), low, high, unit)

    def numbers(self, name: str, low: float, high: float, unit: str) -> tuple[float, ...]:
        value = self._value(name)
        items = _split(value) if isinstance(value, str) else value if isinstance(value, Iterable) else [value]
        return tuple(self._number(name, item, low, high, unit) for item in items)

    def choice(self, name: str, choices: Collection[str], prefix: str = "") -> str:
        """One of the choices. `prefix` is a pattern of what may stand before it, as in Z4."""
        value = self._value(name)
        text = re.sub(r"(?<=\d)[.,]0+$", "", str(value).strip().casefold())
        for choice in choices:
            short = re.sub(f"^(?:{prefix})", "", choice.casefold())
            if re.fullmatch(f"(?:(?:{prefix})[ _-]*)*{short}", text):
                return choice
        message = tr(
            "{name} is {value}, which the spectrum {spectrum} does not have. Choose one of: {choices}.",
            name=name,
            value=quoted(value),
            spectrum=self.spectrum,
            choices=", ".join(choices),
        )
        raise self.fault(name, message)

    def _value(self, name: str) -> Any:
        if name not in self:
            raise self.fault(
                name, tr("The spectrum {spectrum} needs {name}. Give it.", spectrum=self.spectrum, name=name)
            )
        return self._values[name]

    def _number(self, name: str, value: Any, low: float, high: float, unit: str) -> float:
        text = value.strip().removesuffix(unit) if isinstance(value, str) else f"{value}"
        numbers = possible_readings(text, None if isinstance(value, str) else ".", lambda each: low <= each <= high)
        if len(numbers) > 1 and low <= numbers[0] <= high:
            raise self.fault(name, Message(either_reading(numbers)).after(name))
        number = min(numbers, key=abs, default=math.nan)
        if not low <= number <= high:
            message = tr(
                "{name} has the value {value}. Give a number from {low:g} to {high}.",
                name=name,
                value=quoted(value) if math.isnan(number) else f"{number:g}",
                low=low,
                high=f"{high:g} {unit}".strip(),
            )
            raise self.fault(name, message)
        return number


def _split(text: str) -> list[str]:
    """A comma is a decimal mark only where spaces or semicolons part the numbers, and there is no point.

    >>> _split("0, 0.5,1"), _split("0; 0,5; 1"), _split("0,1,2")
    (['0', '0.5', '1'], ['0', '0,5', '1'], ['0', '1', '2'])
    """
    text = text.strip().strip("[]()").strip()
    commas_part = "." in text or not re.search(r"[;\s]", text)
    return re.split(r"\s*[;,]\s*|\s+" if commas_part else r"\s*;\s*|,?\s+", text.rstrip(";,"))
