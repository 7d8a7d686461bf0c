"""Units as people write them. Pint does the arithmetic, and loads only when there is some to do."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any


@dataclass(frozen=True)
class Unit:
    symbol: str
    kind: str
    definition: str
    spellings: tuple[str, ...] = ()


def _moment(force: str, length: str, definition: str, *other_forces: str) -> Unit:
    """A moment is written with a dot, a dash, a cross or nothing between its two parts."""
    spellings = (f"{name}{sign}{length}" for name in (force, *other_forces) for sign in ("", "-", "x", "×", "_"))
    return Unit(f"{force}·{length}", "moment", definition, tuple(spellings))


def _acceleration(symbol: str, *others: str) -> Unit:
    length, seconds = symbol.removesuffix("/s²"), ("s", "sec", "seg")
    squares = [f"/{a}2" for a in seconds] + [f"/{a}{sign}{b}" for a in seconds for b in seconds for sign in ("", "/")]
    spellings = [length + square for square in (*squares, "s2", "s-2")] if length != symbol else []
    return Unit(symbol, "acceleration", f"{ACCELERATIONS[symbol]} m/s**2", (*spellings, *others))


FRACTION = "fraction"  # The unit of a plain ratio, where it needs a name.
G = 9.80665  # m/s², exact: it defines the kilogram-force.
#: In m/s².
ACCELERATIONS = {"g": G, "m/s²": 1.0, "cm/s²": 0.01, "mm/s²": 0.001, "g/10": G / 10, "%g": G / 100, "mg": G / 1000}
#: In a table of walls, g, s and MS2 are symbols and names. So these kinds are found only where one is expected.
_WHERE_EXPECTED = ("acceleration", "time")

UNITS = (
    Unit("MPa", "stress", "MPa", ("n/mm2", "nmm-2", "mn/m2")),
    Unit("kgf/cm²", "stress", "kgf/cm**2", ("kg/cm2", "kp/cm2", "kg-f/cm2")),
    Unit("kPa", "stress", "kPa", ("kn/m2",)),
    Unit("psi", "stress", "psi", ("lb/in2", "lbf/in2")),
    Unit("ksi", "stress", "ksi"),
    Unit("Pa", "stress", "Pa", ("n/m2",)),
    Unit("tf/m²", "stress", "force_metric_ton/m**2", ("t/m2", "tonf/m2", "ton/m2")),
    Unit("kgf/m²", "stress", "kgf/m**2", ("kg/m2", "kp/m2")),
    Unit("daN/cm²", "stress", "decanewton/cm**2"),
    Unit("kN/cm²", "stress", "kN/cm**2"),
    Unit("kgf/mm²", "stress", "kgf/mm**2", ("kg/mm2",)),
    Unit("GPa", "stress", "GPa", ("kn/mm2",)),
    Unit("mm", "length", "mm", ("millimetres", "millimeters", "milímetros", "milimetros")),
    Unit("m", "length", "m", ("mts", "metres", "meters", "metros")),
    Unit("cm", "length", "cm", ("centimetres", "centimeters", "centímetros", "centimetros")),
    Unit("in", "length", "inch", ("inch", "inches", "pulg", "pol", "pulgadas", "polegadas")),
    Unit("ft", "length", "foot", ("feet",)),
    Unit("mm²", "area", "mm**2"),
    Unit("cm²", "area", "cm**2"),
    Unit("m²", "area", "m**2"),
    Unit("in²", "area", "inch**2", ("pulg2",)),
    Unit("kN/m³", "unit weight", "kN/m**3"),
    Unit("tf/m³", "unit weight", "force_metric_ton/m**3", ("t/m3", "tonf/m3", "ton/m3")),
    Unit("kgf/m³", "unit weight", "kgf/m**3", ("kg/m3",)),
    Unit("kN", "force", "kN", ("kilonewton", "kilonewtons")),
    Unit("N", "force", "N", ("newton", "newtons")),
    Unit("kgf", "force", "kgf", ("kg", "kp", "kg-f", "kilogramos", "quilogramas", "kilograms")),
    Unit(
        "tf",
        "force",
        "force_metric_ton",
        ("tonf", "t", "ton", "tn", "tnf", "tonelada", "toneladas", "ton-f", "t-f", "tonnes", "tons"),
    ),
    Unit("daN", "force", "decanewton"),
    Unit("kip", "force", "kip", ("kips",)),
    Unit("lbf", "force", "lbf", ("lb", "lbs", "pounds", "libras")),
    _moment("kN", "m", "kN*m"),
    _moment("tf", "m", "force_metric_ton*m", "tonf", "t", "ton", "tn", "tnf"),
    _moment("tf", "cm", "force_metric_ton*cm", "tonf", "t", "ton", "tn", "tnf"),
    _moment("kgf", "m", "kgf*m", "kg", "kp"),
    _moment("kgf", "cm", "kgf*cm", "kg", "kp"),
    _moment("kN", "cm", "kN*cm"),
    _moment("kN", "mm", "kN*mm"),
    _moment("N", "m", "N*m"),
    _moment("N", "mm", "N*mm"),
    _moment("kip", "ft", "kip*foot", "kips"),
    _moment("kip", "in", "kip*inch", "kips"),
    _moment("lbf", "ft", "lbf*foot", "lb"),
    _moment("lbf", "in", "lbf*inch", "lb"),
    Unit(
        "",
        "ratio",
        "dimensionless",
        ("1", "fraction", "ratio", "adim", "adimensional", "mm/mm", "m/m", "mm2/mm2", "cm2/cm2", "rad"),
    ),
    Unit("%", "ratio", "percent", ("percent", "pct", "porcentaje", "percentagem", "porcentagem")),
    Unit("‰", "ratio", "mm/m", ("mm/m", "por mil", "per mille")),
    _acceleration("g", "g's"),
    _acceleration("m/s²"),
    _acceleration("cm/s²", "gal", "gals", "gales"),
    _acceleration("mm/s²"),
    _acceleration("g/10"),
    _acceleration("%g"),
    _acceleration("mg", "millig", "milli-g"),
    Unit("s", "time", "s", ("sec", "seg", "seconds", "segundos")),
)


def _spelling(text: str) -> str:
    return re.sub(r"[\s.^*·⋅∙•()\[\]]", "", unicodedata.normalize("NFKC", text).casefold())


_BY_SPELLING = {_spelling(text): unit for unit in UNITS for text in (unit.symbol, *unit.spellings)}


def find_unit(text: str, like: str | None = None) -> Unit | None:
    """An acceleration or a time is found only if `like` is a unit of that kind.

    >>> find_unit("Kg/cm^2").symbol, find_unit("CM/SEC/SEC", like="g").symbol, find_unit("g")
    ('kgf/cm²', 'cm/s²', None)
    """
    unit = _BY_SPELLING.get(_spelling(text))
    if unit and unit.kind in _WHERE_EXPECTED:
        return unit if like and unit in units_like(like) else None
    return unit


def find_acceleration_unit(text: str) -> str | None:
    """The symbol of a unit of acceleration, however it is written."""
    return unit.symbol if (unit := find_unit(text, like="g")) and unit.kind == "acceleration" else None


def unit_in_title(cell: Any) -> Unit | None:
    """The unit that a cell is, or has in brackets, unless it is that of a plain ratio.

    >>> unit_in_title("Cargas (tf) de ensayo").symbol
    'tf'
    """
    texts = [cell, *re.findall(r"[(\[]([^()\[\]]+)[)\]]", cell)] if isinstance(cell, str) else []
    return next((unit for unit in map(find_unit, texts) if unit and unit.symbol), None)


def states_no_unit(text: str) -> bool:
    return not _spelling(text).strip("-–—")


def is_dimensionless(text: str) -> bool:
    """Return whether a text says that numbers have no unit. A blank says nothing.

    >>> [is_dimensionless(text) for text in ("-", "fraction", "%", "")]
    [True, True, False, False]
    """
    unit = find_unit(text)
    return bool(_spelling(text)) and (states_no_unit(text) or (unit is not None and not unit.symbol))


def units_like(symbol: str) -> list[Unit]:
    """Every supported unit that measures what `symbol` does."""
    kind = _BY_SPELLING[_spelling(symbol)].kind
    return [unit for unit in UNITS if unit.kind == kind]


def factor(unit: Unit, symbol: str) -> float:
    """What to multiply a value in `unit` by to have it in `symbol`."""
    target = _BY_SPELLING[_spelling(symbol)]
    if unit == target:
        return 1.0
    if unit.kind == "acceleration":
        return ACCELERATIONS[unit.symbol] / ACCELERATIONS[target.symbol]
    # Twelve digits hold every factor exactly enough, and drop the noise of Pint's own arithmetic.
    return float(f"{_registry().Quantity(1.0, unit.definition).to(target.definition).magnitude:.12g}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
