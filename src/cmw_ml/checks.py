"""Refusing arguments that cannot be right in their unit."""

import math

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr

HEIGHTS = (100.0, 50_000.0)  # mm; from a small model to a building


def check_range(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    if not low <= value <= high:
        remedy = tr("Give it in {unit}.", unit=unit) if unit else tr("Correct it.")
        span = tr("{low} to {high}", low=f"{low:g}", high=f"{high:g} {unit}".strip())
        raise InputError(tr("{name} is {value:g}, outside {span}.", name=name, value=value, span=span) + f" {remedy}")


def check_positive(name: str, value: float | None, unit: str = "") -> None:
    """None is an optional argument that was not given."""
    if value is not None and not 0 < value < math.inf:
        if unit:
            raise InputError(
                tr("{name} is {value:g}; it must be above zero, in {unit}.", name=name, value=value, unit=unit)
            )
        raise InputError(tr("{name} is {value:g}; it must be above zero.", name=name, value=value))
