"""Changes to a house's sheets, written in the sheets' own units, layout and decimal mark."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.house.columns import (
    JOINED,
    JOINT_FIELDS,
    SETTINGS_SHEET,
    STOREY_FIELDS,
    STOREYS,
    WALL_FIELDS,
    WALLS,
    role_of,
)
from cmw_ml.house.derivation.derive import WALL_COLUMNS
from cmw_ml.house.inputs.reading import Reading
from cmw_ml.house.inputs.settings_sheet import SHARED, setting_cells, setting_header
from cmw_ml.house.inputs.sheets import Sheets, header_row, usual_mark
from cmw_ml.house.inputs.sources import cell_text
from cmw_ml.house.model import House
from cmw_ml.house.settings import SETTINGS
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.labels import LABELS, label
from cmw_ml.messages.language import current_language, tr
from cmw_ml.messages.log import collect_cautions
from cmw_ml.quantities import Floats, Mask
from cmw_ml.tables.headers import Field, Vocabulary, split_unit
from cmw_ml.tables.numbers import parse_numbers
from cmw_ml.tables.reader import ReadOptions
from cmw_ml.tables.units import factor, find_unit
from cmw_ml.walls.campaigns import campaign_key
from cmw_ml.walls.vocabulary import wall_fields

FIELDS = {WALLS: (*wall_fields(), *WALL_FIELDS), STOREYS: STOREY_FIELDS, **JOINT_FIELDS}
_AS_WRITTEN = {"mm": "m", "mm²": "cm²"}  # The unit of a column or a setting that we add.


def written_name(name: str) -> str:
    """What to call a column or a setting in a sheet, in the reader's language."""
    if current_language() == "en" or name not in LABELS:
        return "wall" if name == "specimen" else name
    return label(name)[0].lower() + label(name)[1:]


def storey_text(storeys: Iterable[int]) -> str:
    """
    >>> storey_text([2]), storey_text([3, 1, 2]), storey_text([1, 3, 4])
    ('2', '1-3', '1; 3-4')
    """
    runs = [[storey for _, storey in run] for _, run in groupby(enumerate(sorted(storeys)), lambda at: at[1] - at[0])]
    return "; ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


class HouseEditor:
    """It holds a copy of the `sheets`, and reads them again after each change.

    `house` is None while they have a problem, which is then in `error`. `walls` has a row for each wall in each storey,
    as it is written, and is None if there is none or they cannot be read. Values are in mm, kN and MPa.
    """

    def __init__(
        self,
        sheets: Sheets,
        predictor: Predictor,
        options: ReadOptions | None = None,
        drifts: tuple[Predictor, ...] = (),
    ) -> None:
        self.sheets = {name: [list(row) for row in rows] for name, rows in sheets.items()}
        self.predictor = predictor
        self.options = options
        self.drifts = drifts
        self.read()

    def read(self) -> None:
        reading = Reading(self.sheets, self.predictor, self.options, self.drifts)
        self._marks = {name: usual_mark(rows) for name, rows in self.sheets.items()}
        self.house: House | None = None
        self.error: InputError | None = None
        try:
            with collect_cautions(quiet=True):
                self.house = reading.house()
        except InputError as error:
            self.error = error
        self.walls, self.choices = reading.written, reading.choices
        self.tables, self.storeys = reading.tables, reading.tables.get(STOREYS)

    def copy(self) -> "HouseEditor":
        return HouseEditor(self.sheets, self.predictor, self.options, self.drifts)

    def checked(self) -> House:
        if self.house is None:
            raise self.error or AssertionError
        return self.house

    def name_of(self, role: str) -> str:
        for name, rows in self.sheets.items():
            if role_of(name) == role and rows:
                return name
        raise InputError(tr("The sheet {role} is missing or empty. Start from an empty house.", role=role))

    def rows(self, role: str) -> list[list[str]]:
        return self.sheets[self.name_of(role)]

    def of_the_house(self) -> np.ndarray:
        """For each wall of `house`, its position in `walls`. A pier that is left out has none."""
        assert self.walls
        kept = self.tables[WALLS]
        places = {place: at for at, place in enumerate(zip(self.walls.rows, self.walls["storey"], strict=True))}
        return np.array([places[place] for place in zip(kept.rows, kept["storey"], strict=True)])

    def cell(self, role: str, name: str, value: Any) -> tuple[int, str]:
        """The position of a column, which is added if need be, and a value as that column writes it."""
        position, scale, unit = self._column(role, name)
        if isinstance(value, str):
            return position, value
        return position, f"{self._number(role, value / scale)} {unit}".strip() if np.isfinite(value) else ""

    def _number(self, role: str, value: float) -> str:
        return cell_text(float(f"{value:z.7g}"), self._marks[self.name_of(role)])

    def position(self, role: str, name: str) -> int | None:
        table, rows = self.tables.get(role), self.rows(role)
        if table and name in table.columns and table.columns[name].position is not None:
            return table.columns[name].position
        vocabulary = Vocabulary(FIELDS[role])
        claims = enumerate(vocabulary.claims(header)[:1] for header in rows[header_row(rows) or 0])
        return next((at for at, claim in claims if claim and claim[0].field.name == name and not claim[0].loose), None)

    def _column(self, role: str, name: str) -> tuple[int, float, str]:
        """Its position, the factor from its numbers to ours, and the unit if its cells each state one."""
        rows, table = self.rows(role), self.tables.get(role)
        headers, own = rows[header_row(rows) or 0], next(each.unit for each in FIELDS[role] if each.name == name)
        if (position := self.position(role, name)) is None:
            position = len(headers)
            for row in rows:
                row += [""] * (position + 1 - len(row))
            headers[position] = written_name(name)
        if not own:
            read = table.columns.get(name) if table else None
            return position, read.factor if read else 1.0, ""
        if table and name in table.columns and table.columns[name].position == position:
            in_cells = parse_numbers([rows[row - 1][position] for row in table.rows], None).units.values()
            unit = next((unit for unit in in_cells if Field(name, own).accepts(unit.symbol)), None)
            return (position, factor(unit, own), unit.symbol) if unit else (position, table.columns[name].factor, "")
        if not Field(name, own).accepts(split_unit(headers[position])[1]):
            headers[position] += f" [{_AS_WRITTEN.get(own, own)}]"
        return position, _scale(split_unit(headers[position])[1], own), ""

    def has_own(self, name: str) -> Mask:
        """For each wall, whether its own cell holds this value."""
        assert self.walls
        rows, position = self.rows(WALLS), self.position(WALLS, name)
        return np.array([position is not None and bool(rows[row - 1][position].strip()) for row in self.walls.rows])

    def change_walls(self, changes: Mapping[str, Floats], removed: Mask | None = None) -> None:
        """`changes` has a value for each wall, and NaN for one that stays. A row whose storeys then differ is split.

        A value that all walls share stays in the settings.
        """
        assert self.walls
        walls, cells = self.walls, dict[str, list[tuple[int, str] | None]]()
        for name, values in changes.items():
            if name in SHARED and not self.has_own(name).any() and np.ptp(values) == 0:
                self.put_setting(name, values[0])
            elif not np.isnan(values).all():
                written = {value: self.cell(WALLS, name, value) for value in set(values[~np.isnan(values)])}
                cells[name] = [written.get(value) for value in values]
        rows, gone = self.rows(WALLS), np.zeros(len(walls.rows), dtype=bool) if removed is None else removed
        for number in sorted(set(walls.rows), reverse=True):
            versions: dict[tuple[str, ...], list[int]] = {}
            for at in np.flatnonzero((here := walls.rows == number) & ~gone):
                row = dict(enumerate(rows[number - 1])) | dict(filter(None, (each[at] for each in cells.values())))
                versions.setdefault(tuple(row.values()), []).append(walls["storey"][at])
            rows[number - 1 : number] = new = [list(version) for version in versions]
            for copy, storeys in zip(new, versions.values(), strict=True):
                if len(storeys) < here.sum():
                    copy[self._column(WALLS, "storey")[0]] = storey_text(storeys)
        self._drop_joints({(campaign_key(walls["specimen"][at]), walls["storey"][at]) for at in np.flatnonzero(gone)})
        self.read()

    def _drop_joints(self, gone: set[tuple[str, int]]) -> None:
        """The user's own beams and junctions go with their walls."""
        for role in JOINT_FIELDS if gone and self.house else ():
            if not (table := self.tables.get(role)) or not len(table.rows):
                continue
            ends = zip(*(table[end] for end in JOINED), table["storey"], strict=True)
            kept = np.array([gone.isdisjoint((campaign_key(str(end)), at) for end in pair) for *pair, at in ends])
            for number in sorted(set(table.rows[~kept]), reverse=True):
                if storeys := table["storey"][kept & (table.rows == number)].tolist():
                    self.rows(role)[number - 1][self._column(role, "storey")[0]] = storey_text(storeys)
                else:
                    del self.rows(role)[number - 1]

    def add_row(self, role: str, values: Mapping[str, Any], like: Sequence[str] = ()) -> None:
        """Under the table's last row, with the other cells `like` those of another. Call `read` after the last one."""
        cells, rows = dict(self.cell(role, name, value) for name, value in values.items()), self.rows(role)
        filled = [at for at, row in enumerate(rows) if sum(map(bool, row)) > 1]
        at = max([header_row(rows) or 0, *filled]) + 1
        rows.insert(at, [cells.get(place, like[place] if place < len(like) else "") for place in range(len(rows[0]))])

    def put(self, role: str, row: int, name: str, value: Any) -> None:
        """`row` is the sheet's own number. Call `read` after the last one."""
        position, text = self.cell(role, name, value)
        self.rows(role)[row - 1][position] = text

    def setting_rows(self) -> dict[str, int]:
        """The position of each setting that has a row, blank or not."""
        return {name: row for name, (row, _) in setting_cells(self.rows(SETTINGS_SHEET)).items()}

    def put_setting(self, name: str, value: Any, after: str = "", note: str = "") -> int:
        """In its row, or in a new one `after` another setting or last. Call `read` after the last one."""
        rows, found = self.rows(SETTINGS_SHEET), self.setting_rows()
        for row in rows:
            row += [""] * (2 - len(row))
        places = setting_header(rows)[1]
        if (at := found.get(name)) is None:
            rows.insert(at := found.get(after, len(rows) - 1) + 1, [""] * len(rows[0]))
            rows[at][places["setting"]] = written_name(name)
            if "meaning" in places:
                rows[at][places["meaning"]] = note
        row, own = rows[at], _unit_of(name)
        unit = split_unit(row[places["setting"]])[1] or (row[places["unit"]] if "unit" in places else "")
        suffix = ""
        if own and not Field(name, own).accepts(unit):
            in_cell = parse_numbers([row[places["value"]]], None).units.get(0)
            unit = in_cell.symbol if in_cell else _AS_WRITTEN.get(own, own)
            if "unit" in places:
                row[places["unit"]] = unit
            else:
                suffix = f" {unit}"
        if not isinstance(value, str):
            value = self._number(SETTINGS_SHEET, value / _scale(unit, own)) + suffix
        row[places["value"]] = value
        return at


def _unit_of(setting: str) -> str:
    if setting in SETTINGS:
        return SETTINGS[setting].unit
    return (WALL_COLUMNS[setting].unit or "") if setting in SHARED else ""


def _scale(unit: str, own: str) -> float:
    return factor(found, own) if (found := find_unit(unit)) and unit else 1.0
