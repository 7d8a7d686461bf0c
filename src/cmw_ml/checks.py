"""Refusing arguments that cannot be right in their unit."""

import math

from cmw_ml.errors import InputError

HEIGHTS = (100.0, 50_000.0)  # mm; from a small model to a building


def check_range(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    if not low <= value <= high:
        remedy = f"Give it in {unit}." if unit else "Correct it."
        raise InputError(f"{name} is {value:g}, outside {f'{low:g} to {high:g} {unit}'.strip()}. {remedy}")


def check_positive(name: str, value: float | None, unit: str = "") -> None:
    """None is an optional argument that was not given."""
    if value is not None and not 0 < value < math.inf:
        raise InputError(f"{name} is {value:g}; it must be above zero{f', in {unit}' if unit else ''}.")
