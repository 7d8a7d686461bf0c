"""What a result's column is called, what unit it is in, and how it is rounded and converted for people.

A column states its unit by its ending (`force_kN`), in brackets (`force [kN]`), or by being a wall's quantity.
A formula's column, and one that starts with `tau_` or `effect_`, is in MPa.
In a table with a `unit` column, that gives the unit of `demand` and `capacity` row by row.
"""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from cmw_ml.errors import InputError
from cmw_ml.formulas.codes import CODES
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.messages.labels import LABELS
from cmw_ml.messages.language import tr
from cmw_ml.quantities import EFFECT, QUANTITIES
from cmw_ml.reporting.names import readable
from cmw_ml.tables.units import G

#: For each system, what a unit becomes, and the factor.
SYSTEMS: dict[str, dict[str, tuple[str, float]]] = {
    "si": {},
    "tf": {
        "kN": ("tf", 1 / G),
        "kN·m": ("tf·m", 1 / G),
        "kN/mm": ("tf/mm", 1 / G),
        "MPa": ("kgf/cm²", 100 / G),
        **dict.fromkeys(("kPa", "kN/m²"), ("kgf/m²", 1000 / G)),
        "kN/m³": ("tf/m³", 1 / G),
    },
}
# A longer ending comes before one that it ends in.
_ENDINGS = {
    **{"kN_per_mm": "kN/mm", "tf_per_mm": "tf/mm", "m_per_s": "m/s", "kNm": "kN·m", "tfm": "tf·m"},
    **{"percent": "%", "mm2": "mm²", "m2": "m²"},
    **{unit: unit for unit in ("kN", "tf", "MPa", "mm", "m", "s", "g", "J")},
}
_OWN_UNITS = {"mass_t": "t"}  # Other names that end so, such as a_t, are no masses.
_ROW_UNIT, _IN_ROW_UNIT = "unit", ("demand", "capacity")
_ROW_SPELLINGS = {"kNm": "kN·m", "kN m": "kN·m"}
_WORDS = {"bsc": "BSC", "pga": "PGA", "ec8": "EC8", "f0": "F0", "over": "/", "tau": "τ", "pred": "predicted"}
_NO_STRESS = re.compile("_(over|ratio|source|estimated)")
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class ColumnFormat:
    """`name` is the header in a file. `factor` takes a value from the library's unit to `unit`."""

    name: str
    label: str
    unit: str = ""
    factor: float = 1.0

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def convert_unit(unit: str, units: str = "si") -> tuple[str, float]:
    """The unit that stands for this one in a system, and what to multiply by."""
    if units not in SYSTEMS:
        raise InputError(f"Unknown output units {units!r}. Choose {' or '.join(SYSTEMS)}.")
    return SYSTEMS[units].get(_ROW_SPELLINGS.get(unit, unit), (unit, 1.0))


def describe(name: str, units: str = "si") -> ColumnFormat:
    """A column of numbers, in a system of units.

    >>> describe("peak_force_kN").heading, describe("peak_force_kN", "tf").name, describe("f_m", "tf").name
    ('Peak force (kN)', 'peak_force_tf', 'f_m [kgf/cm2]')
    """
    stem, ending = name, None
    if name in QUANTITIES:
        label, own = QUANTITIES[name].symbol, QUANTITIES[name].unit
    elif name.startswith(EFFECT):
        of = name.removeprefix(EFFECT)
        label, own = tr("Effect of {name}", name=QUANTITIES[of].symbol if of in QUANTITIES else of), "MPa"
    elif name in FORMULAS:
        label, own = readable(name), "MPa"
    elif match := re.fullmatch(r"(.+) \[(.+)\]", name):
        stem, own = match.groups()
        label = label_of(stem)
    else:
        ending = next((ending for ending in _ENDINGS if name.endswith(f"_{ending}")), None)
        if ending:
            stem, own = name.removesuffix(f"_{ending}"), _ENDINGS[ending]
        else:
            own = "MPa" if name.startswith("tau_") and not _NO_STRESS.search(name) else _OWN_UNITS.get(name, "")
        label = tr(LABELS[name]) if name in LABELS else label_of(stem)
    unit, factor = convert_unit(own, units)
    if unit == own:
        return ColumnFormat(name, label, unit)
    new_ending = next((key for key, value in _ENDINGS.items() if ending and value == unit), None)
    return ColumnFormat(
        f"{stem}_{new_ending}" if new_ending else f"{stem} [{unit.replace('²', '2')}]", label, unit, factor
    )


def label_of(name: str) -> str:
    """A column's name in words, with no unit."""
    for prefix in (*CODES, *QUANTITIES):
        if name.startswith(f"{prefix}_") and "_" in prefix:
            start = readable(prefix) if prefix in CODES else QUANTITIES[prefix].symbol
            return start + name.removeprefix(prefix).replace("_", " ")
    first, *others = (_WORDS.get(word, word) for word in name.split("_"))
    return " ".join([first[0].upper() + first[1:] if len(first) > 1 else first, *others])


def holds_numbers(values: pd.Series) -> bool:
    return is_numeric_dtype(values := values.infer_objects()) and not is_bool_dtype(values)


def columns_of(table: pd.DataFrame, units: str = "si", verbatim: Collection[str] = ()) -> list[ColumnFormat]:
    """`verbatim` are a user's own columns, whose names say nothing sure about a unit."""
    columns = []
    for name in map(str, table.columns):
        if name in verbatim and name not in QUANTITIES:
            columns.append(ColumnFormat(name, name))
        elif table[name].isna().all() or not table[name].map(lambda cell: isinstance(cell, str)).any():
            columns.append(describe(name, units))
        else:
            columns.append(ColumnFormat(name, label_of(name)))
    return columns


def in_units(table: pd.DataFrame, units: str, verbatim: Collection[str] = ()) -> pd.DataFrame:
    """A copy in a system of units, unrounded, in which each converted column's header states its unit."""
    converted, columns = table.copy(), columns_of(table, units, verbatim)
    for name, column in zip(table.columns, columns, strict=True):
        if column.factor != 1:
            converted[name] = pd.to_numeric(table[name]) * column.factor
    if units != "si" and has_row_units(table):
        changes = [convert_unit(unit, units) if isinstance(unit, str) else (unit, 1.0) for unit in table[_ROW_UNIT]]
        converted[_ROW_UNIT] = [unit for unit, _ in changes]
        for name in table.columns.intersection(list(_IN_ROW_UNIT)):
            converted[name] = pd.to_numeric(table[name]) * [factor for _, factor in changes]
    return converted.set_axis([column.name for column in columns], axis=1)


def has_row_units(table: pd.DataFrame) -> bool:
    return _ROW_UNIT in table and any(name in table for name in _IN_ROW_UNIT)


def rounded(values: pd.Series) -> list[str]:
    """Numbers with the same decimals: about four digits of the largest, and at least two of the smallest.

    >>> rounded(pd.Series([118.737079, 2.5, None])), rounded(pd.Series([2.0, 1e-9]))
    (['118.7', '2.5', ''], ['2.000', '1.0e-09'])
    """
    numbers = values.to_numpy(dtype=float, na_value=math.nan).tolist()
    powers = [math.floor(math.log10(abs(number))) for number in numbers if number and math.isfinite(number)]
    ordinary = [power for power in powers if power > -_MOST_DECIMALS] or [0]
    decimals = min(max(0, 3 - max(*ordinary, 0), 2 - max(ordinary), 1 - min(ordinary)), _MOST_DECIMALS)
    finite = [number for number in numbers if math.isfinite(number)]
    while decimals and all(math.isclose(number, round(number, decimals - 1), rel_tol=1e-12) for number in finite):
        decimals -= 1

    def text(number: float) -> str:
        if math.isnan(number):
            return ""
        return f"{number:.1e}" if 0 < abs(number) < 10 ** (1 - _MOST_DECIMALS) else f"{number:z.{decimals}f}"

    return [text(number) for number in numbers]


def cells(table: pd.DataFrame, name: str) -> list[str]:
    """A column as people read it. Text is on one line, with nothing that a terminal would act on."""
    values = table[name]
    if not holds_numbers(values):
        return [_text(cell) for cell in values]
    if name in _IN_ROW_UNIT and has_row_units(table):
        return [rounded(values.iloc[[row]])[0] for row in range(len(values))]
    return rounded(values)


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


def _text(cell: object) -> str:
    if pd.api.types.is_bool(cell):
        return tr("yes") if cell else tr("no")
    if isinstance(cell, float):
        return rounded(pd.Series([cell]))[0]
    return "" if cell is None or cell is pd.NA else printable(str(cell))
