"""Sheets with their forces and stresses in the other system of units. Lengths stay as they are."""

import math
from collections.abc import Sequence

from cmw_ml.house.columns import SETTINGS_SHEET, role_of
from cmw_ml.house.inputs.editing import FIELDS
from cmw_ml.house.inputs.settings_sheet import setting_header, setting_of
from cmw_ml.house.inputs.sheets import Sheets, doubtful_cells, header_row, usual_mark
from cmw_ml.house.inputs.sources import cell_text
from cmw_ml.house.settings import DETAILS
from cmw_ml.tables.headers import Vocabulary, split_unit
from cmw_ml.tables.numbers import parse_numbers
from cmw_ml.tables.units import Unit, factor, find_unit

_TO_TF = {"kN": "tf", "kN·m": "tf·m", "MPa": "kgf/cm²", "GPa": "kgf/cm²", "kPa": "kgf/m²", "kN/m³": "tf/m³"}
_TO_SI = {
    **dict.fromkeys(("tf", "kgf"), "kN"),
    **dict.fromkeys(("tf·m", "tf·cm", "kgf·m", "kgf·cm"), "kN·m"),
    **dict.fromkeys(("kgf/m²", "tf/m²"), "kN/m²"),
    **dict.fromkeys(("tf/m³", "kgf/m³"), "kN/m³"),
    "kgf/cm²": "MPa",
}
_CLOSE = 5e-6


def in_system(sheets: Sheets, units: str) -> Sheets:
    """A copy in `si` or `tf`. A column with no stated unit stays, and so does a sheet with a doubtful number.

    >>> in_system({"storeys": [["storey", "weight [kN]"], ["1", "720"]]}, "tf")
    {'storeys': [['storey', 'weight [tf]'], ['1', '73.4196']]}
    """
    targets, doubtful = _TO_TF if units == "tf" else _TO_SI, {cell[0] for cell in doubtful_cells(sheets)}
    changed = {name: [list(row) for row in rows] for name, rows in sheets.items()}
    for name, rows in ((name, rows) for name, rows in changed.items() if name not in doubtful):
        mark = usual_mark(rows)
        if (role := role_of(name)) == SETTINGS_SHEET:
            places = setting_header(rows)[1]
            for row in (row for row in rows if row[1:] and setting_of(row[places["setting"]]) not in (None, *DETAILS)):
                titles = [(row, places[each]) for each in ("setting", "unit") if each in places]
                _convert(titles, [(row, places["value"])], targets, mark, ("stress", "unit weight"))
        elif role in FIELDS and (header := header_row(rows)) is not None:
            vocabulary = Vocabulary(FIELDS[role])
            for at, text in enumerate(rows[header]):
                owns = [find_unit(claim.field.unit or "") for claim in vocabulary.claims(text)]
                titles, cells = (
                    [(row, at) for row in part] for part in (rows[header : header + 2], rows[header + 1 :])
                )
                _convert(titles, cells, targets, mark, [own.kind for own in owns if own])
    return changed


Places = Sequence[tuple[list[str], int]]


def _convert(titles: Places, cells: Places, targets: dict[str, str], mark: str, kinds: Sequence[str]) -> None:
    """The unit stands in the first title's brackets, alone in the second, or in each cell."""
    stated: Unit | None = None
    for (row, at), in_brackets in zip(titles, (True, False), strict=False):
        name, text = split_unit(row[at]) if in_brackets else ("", row[at])
        if (unit := find_unit(text)) and unit.symbol in targets and unit.kind in kinds:
            stated, row[at] = unit, f"{name} [{targets[unit.symbol]}]" if name else targets[unit.symbol]
    numbers = parse_numbers([row[at] for row, at in cells], mark)
    for index, ((row, at), value) in enumerate(zip(cells, numbers.values.tolist(), strict=True)):
        unit = numbers.units.get(index, stated)
        if unit and unit.symbol in targets and unit.kind in kinds and math.isfinite(value):
            text = cell_text(_shortest(value * factor(unit, targets[unit.symbol])), mark)
            row[at] = f"{text} {targets[unit.symbol]}" if index in numbers.units else text


def _shortest(value: float) -> float:
    """So that a number comes back as it was typed."""
    rounded = (float(f"{value:.{digits}g}") for digits in range(1, 8))
    return next(each for each in rounded if abs(each - value) <= _CLOSE * abs(value))
