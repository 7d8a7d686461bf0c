"""Units as people write them. Pint does the arithmetic, and loads only when there is some to do."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any


@dataclass(frozen=True)
class Unit:
    """A supported unit: its symbol, the kind of quantity, its definition for Pint, and its other spellings."""

    symbol: str
    kind: str
    definition: str
    spellings: tuple[str, ...] = ()


def _moment(force: str, length: str, definition: str, *other_forces: str) -> Unit:
    """Return a unit of moment, which is written with a dot, a dash, a cross or nothing between its parts."""
    spellings = (f"{name}{sign}{length}" for name in (force, *other_forces) for sign in ("", "-", "x", "×", "_"))
    return Unit(f"{force}·{length}", "moment", definition, tuple(spellings))


def _acceleration(symbol: str, *others: str) -> Unit:
    """Return a unit of acceleration, with the usual ways to write "per second squared"."""
    spellings = []
    if symbol.endswith("/s²"):
        length = symbol.removesuffix("/s²")
        seconds = ("s", "sec", "seg")
        spellings += [f"{length}/{second}2" for second in seconds]
        for first, second in product(seconds, repeat=2):
            spellings += [f"{length}/{first}{second}", f"{length}/{first}/{second}"]
        spellings += [f"{length}s2", f"{length}s-2"]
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
    """Return a unit's text without its case, spaces, brackets and signs for a product or a power."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\s.^*·⋅∙•()\[\]]", "", folded)


_BY_SPELLING = {_spelling(text): unit for unit in UNITS for text in (unit.symbol, *unit.spellings)}


def find_unit(text: str, like: str | None = None) -> Unit | None:
    """Return the unit that a text spells, or None.

    An acceleration or a time is found only if `like` is a unit of that kind.

    >>> find_unit("Kg/cm^2").symbol, find_unit("CM/SEC/SEC", like="g").symbol, find_unit("g")
    ('kgf/cm²', 'cm/s²', None)
    """
    unit = _BY_SPELLING.get(_spelling(text))
    if unit and unit.kind in _WHERE_EXPECTED:
        is_expected = like and unit in units_like(like)
        return unit if is_expected else None
    return unit


def find_acceleration_unit(text: str) -> str | None:
    """Return the symbol of a unit of acceleration, however it is written, or None."""
    unit = find_unit(text, like="g")
    if unit and unit.kind == "acceleration":
        return unit.symbol
    return None


def unit_in_title(cell: Any) -> Unit | None:
    """Return the unit that a cell is, or has in brackets, unless it is that of a plain ratio.

    >>> unit_in_title("Cargas (tf) de ensayo").symbol
    'tf'
    """
    if not isinstance(cell, str):
        return None
    in_brackets = re.findall(r"[(\[]([^()\[\]]+)[)\]]", cell)
    for text in (cell, *in_brackets):
        unit = find_unit(text)
        if unit and unit.symbol:
            return unit
    return None


def states_no_unit(text: str) -> bool:
    """Return whether the text in a unit's place is blank or only dashes."""
    return not _spelling(text).strip("-–—")


def is_dimensionless(text: str) -> bool:
    """Return whether a text says that numbers have no unit. A blank says nothing.

    >>> [is_dimensionless(text) for text in ("-", "fraction", "%", "")]
    [True, True, False, False]
    """
    if not _spelling(text):
        return False
    unit = find_unit(text)
    is_plain_ratio = unit is not None and not unit.symbol
    return is_plain_ratio or states_no_unit(text)


def units_like(symbol: str) -> list[Unit]:
    """Return every supported unit of the same kind as `symbol`."""
    kind = _BY_SPELLING[_spelling(symbol)].kind
    return [unit for unit in UNITS if unit.kind == kind]


def factor(unit: Unit, symbol: str) -> float:
    """Return the factor that converts a value in `unit` to the unit `symbol`."""
    target = _BY_SPELLING[_spelling(symbol)]
    if unit == target:
        return 1.0
    if unit.kind == "acceleration":
        return ACCELERATIONS[unit.symbol] / ACCELERATIONS[target.symbol]
    converted = _registry().Quantity(1.0, unit.definition).to(target.definition)
    # Twelve digits hold every factor exactly enough, and drop the noise of Pint's own arithmetic.
    return float(f"{converted.magnitude:.12g}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
