"""A workbook, a folder or three tables to a `House`. The house itself checks and derives its values."""

import copy
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.files import without_folders
from cmw_ml.house.columns import (
    JOINT_FIELDS,
    MASONRY_QUANTITIES,
    SETTINGS_SHEET,
    SPECTRUM,
    STOREY_FIELDS,
    STOREYS,
    TIE_COLUMN_QUANTITIES,
    WALL_FIELDS,
    WALLS,
    role_of,
)
from cmw_ml.house.derivation import values
from cmw_ml.house.derivation.derive import derive_house
from cmw_ml.house.derivation.needs import check_predictor_inputs
from cmw_ml.house.derivation.table import MAX_WALL_STOREYS, HouseTable, raise_problems, too_many
from cmw_ml.house.inputs import units
from cmw_ml.house.inputs.settings_sheet import (
    Choices,
    check_stress_units,
    read_choices,
    read_setting_table,
    read_spectrum,
    without_details,
)
from cmw_ml.house.inputs.sources import decimal_marks, open_sheets, source_name, without_objects
from cmw_ml.house.model import House
from cmw_ml.house.predictor_inputs import needed_columns, options_for
from cmw_ml.house.settings import NO_CODE, Assumption
from cmw_ml.house.wall.drift_predictors import DriftPredictors, open_drift_predictors
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import open_strength_predictor
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions
from cmw_ml.messages.message import Message
from cmw_ml.messages.phrases import quoted
from cmw_ml.spectra.site import SiteSpectrum
from cmw_ml.spectra.table_files import SPECTRUM_FIELDS
from cmw_ml.systems import CONCRETE, UNREINFORCED
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, is_blank
from cmw_ml.tables.headers import IGNORE, Vocabulary, key
from cmw_ml.tables.numbers import is_number, proven_marks
from cmw_ml.tables.reader import ReadOptions, log_of, read_table
from cmw_ml.tables.table import Table
from cmw_ml.walls.cells import read_house_walls
from cmw_ml.walls.labels import rows_of
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.vocabulary import mapped_name, wall_fields

#: A wall that has one of these has its own value for the shared column too.
_OWN_FORMS = {"tau_m0": "f_v0", "r": "column_steel_area", "column_steel_area": "r", "am_over_at": "column_width"}


def read_house(
    source: Any,
    predictor: Predictor | str | os.PathLike[str] | None = None,
    options: ReadOptions | None = None,
    *,
    drifts: DriftPredictors = None,
) -> House:
    """Read a house. Its doubts are left in its `cautions`, and its assessment warns of them.

    Args:
        source: A workbook, a folder of CSV files, a `House`, or a mapping with `walls`, `storeys` and `settings`. In a
            mapping, a table is a DataFrame, a list of dicts, or a list of rows with its header. The settings may also
            be a dict or a `HouseSettings`, and `spectrum` may be one from `cmw_ml.spectra.make_spectrum`.
        predictor: A predictor or its file; by default Eq. 8. Each wall with no `peak_load` needs its inputs.
        options: What the files cannot say for themselves: a column's meaning, the decimal mark or the encoding.
        drifts: The predictors of the drifts that the house will be assessed with. Their inputs are read too.

    Raises:
        InputError: With the problems of all sheets.
    """
    predictor = open_strength_predictor(predictor)
    drift_predictors = open_drift_predictors(drifts)
    if isinstance(source, House):
        house = copy.copy(source)
        house.learned_drifts = _names_of(drift_predictors) or source.learned_drifts
        return house.derived()
    return Reading(source, predictor, options, drift_predictors).house()


def _names_of(drifts: Sequence[Predictor]) -> tuple[str, ...]:
    """Return the names of the drifts that these predictors give."""
    return tuple(predictor.target.name for predictor in drifts)


def code_of(source: Any, options: ReadOptions | None = None) -> str:
    """Return the design code that a house's settings name, or `none` if they cannot be read."""
    with suppress(InputError), collect_cautions(quiet=True):
        reading = Reading(source, open_strength_predictor(None), options)
        choices, _ = reading.read_settings()
        if choices:
            return choices.settings.code
    return NO_CODE


class Reading:
    """A house's sheets by their roles. `problems` stop a whole sheet; the others are in each table's log.

    As far as `house` gets, it leaves the `choices` of the settings, and the walls as they are `written`: with a row for
    each storey, in known units, and with nothing derived or left out.
    """

    def __init__(
        self, source: Any, predictor: Predictor, options: ReadOptions | None = None, drifts: Sequence[Predictor] = ()
    ) -> None:
        self.name = source_name(source)
        self.options = _wall_options(options, predictor, drifts)
        self._source = source
        self._predictor = predictor
        self._learned_drifts = _names_of(drifts)
        source, self._settings, self._spectrum = without_objects(source)
        self._sheets = open_sheets(source, self.options.encoding)
        self.tables: dict[str, HouseTable] = {}
        self.problems: list[Message] = []
        self.written: HouseTable | None = None
        self.choices: Choices | None = None
        self.grids = _by_role(self._sheets, self.problems)
        self._options = _options_by_role(self.options, self.grids)

    def house(self) -> House:
        """Read all sheets and return the house, or raise one `InputError` with the problems of all of them."""
        walls = self.table(WALLS, _read_walls)
        storeys = self.table(STOREYS, _read_storeys)
        choices, spectrum = self.read_settings()
        self.choices = choices
        joints = {role: self.table(role, partial(_read_joints, role)) for role in JOINT_FIELDS}

        numbered = None  # The storeys, if they are 1, 2, 3 and so on.
        if storeys:
            units.settle_storey_units(storeys)
            if values.check_storeys(storeys):
                numbered = storeys
        house = None
        refusal = None
        if walls and _prepare(walls, self.grids[WALLS], storeys, numbered, choices):
            copied_columns = {name: replace(column) for name, column in walls.columns.items()}
            self.written = replace(walls, columns=copied_columns)
            walls.estimates_tau_m0 |= self.options.estimate_tau_m0
            if numbered and choices and spectrum and not choices.sheet.log.problems:
                try:
                    others: dict[str, Any] = self.others(choices) | joints
                    house = House(self.name, walls, numbered, choices.settings, spectrum, **others)
                except InputError as error:  # Its problems are in the tables' logs, and are raised with the others.
                    refusal = error
            else:
                settings = choices.settings if choices else None
                derive_house(walls, numbered, settings, learned_drifts=self._learned_drifts)
            if choices:
                check_predictor_inputs(walls, needed_columns(self._predictor), self._predictor.provenance.system)
        raise_problems(self.name, self.tables.values(), self.problems)
        if house is None:
            raise refusal or AssertionError("A house that could not be made has left no problem.")
        house.cautions = without_folders(house.cautions, [self._source])
        house.notes = without_folders(house.notes, [self._source])
        return house

    def table(self, role: str, read: Callable[[Grid, WallOptions], Table]) -> HouseTable | None:
        """Read the sheet of this `role` with `read`, and return its table, or None if there is none.

        A sheet that cannot be read adds to `problems`, so that the other sheets are still checked.
        """
        try:
            if role in self.grids:
                table = read(self.grids[role], self._options[role])
                self.tables[role] = HouseTable.of(table)
                self.tables[role].warn_of_unused()
        except InputError as error:
            self.problems.append(Message(error, self.grids[role].sheet))
        return self.tables.get(role)

    def read_settings(self) -> tuple[Choices | None, SiteSpectrum | None]:
        """Return the choices of the settings sheet and the site's spectrum. Either is None if it cannot be read."""
        sheet = self.table(SETTINGS_SHEET, lambda grid, _: read_setting_table(grid))
        if not sheet:
            return None, None
        grid = self.grids[SETTINGS_SHEET]
        options = self._options[SETTINGS_SHEET]
        choices = read_choices(sheet, grid, options, self._settings, self._spectrum)
        if self._spectrum or choices.spectrum is None:
            return choices, self._spectrum
        points = None
        if SPECTRUM in self.grids and choices.spectrum != "table":
            name = quoted(self.grids[SPECTRUM].sheet)
            text = tr("The sheet {sheet} is not used, since the setting spectrum is not table.", sheet=name)
            sheet.log.warnings.append(text)
        elif SPECTRUM in self.grids:
            points = self.table(SPECTRUM, _read_points)
            if points is None:
                return choices, None
        return choices, read_spectrum(choices, points)

    def others(self, choices: Choices) -> dict[str, Any]:
        """Return the arguments of `House` that come from the sheets which it is not given."""
        tables = [table for role, table in self.tables.items() if role not in (WALLS, STOREYS, *JOINT_FIELDS)]
        cautions: list[Message] = []
        notes: list[str] = []
        for table in tables:
            cautions += [warning.after(table.source) for warning in table.log.warnings]
            notes += [note.after(table.source) for note in (*table.log.remarks, *table.log.notes)]
        for name in self._sheets:
            if not role_of(name):
                notes.append(tr("The sheet {sheet} is not used.", sheet=quoted(name)))
        return {
            "given": frozenset(choices.values),
            "assumptions": tuple(map(Assumption, choices.sheet.log.assumptions)),
            "cautions": tuple(cautions),
            "notes": tuple(notes),
            "learned_drifts": self._learned_drifts,
        }


def _filled_rows(grid: Grid) -> list[Sequence[Any]]:
    return [row for row in grid.rows if not all(map(is_blank, row))]


def _read_walls(grid: Grid, options: WallOptions) -> Table:
    total = len(_filled_rows(grid))
    if total > MAX_WALL_STOREYS + HEADER_SEARCH_ROWS:
        raise InputError(Message(too_many(total - 1)).after(grid.source))
    options = replace(options, fields=(*WALL_FIELDS, *options.fields), skip_target=False, used=None)
    return read_house_walls(grid, options)


def _read_storeys(grid: Grid, options: WallOptions) -> Table:
    """Read the storeys.

    The header "floor" names the storey, unless another header does or the kinds of floor stand under it.
    """
    storey, *others = STOREY_FIELDS
    other_aliases = tuple(alias for alias in storey.aliases if key(alias) != "floor")
    without_floor = replace(storey, aliases=other_aliases)
    vocabulary = Vocabulary([without_floor])
    texts = [cell for row in grid.rows for cell in row if isinstance(cell, str)]
    floor_is_a_kind = any(vocabulary.claims(text) or key(text) in values.FLOOR_KINDS for text in texts)
    if floor_is_a_kind:
        storey = without_floor
    return read_table(grid, [storey, *others], options)


def _read_points(grid: Grid, options: WallOptions) -> Table:
    """Read a spectrum's points. Two columns of numbers with no header can only be the period and the ordinate."""
    filled = _filled_rows(grid)
    first_row = filled[0] if filled else []
    first_cells = [cell for cell in first_row if not is_blank(cell)]
    starts_with_two_numbers = len(first_cells) == 2 and all(map(is_number, first_cells))
    if starts_with_two_numbers and max(map(len, grid.rows)) == 2:
        options = replace(options, columns={"1": "period", "2": "ordinate"})
    return read_table(grid, SPECTRUM_FIELDS, options)


def _read_joints(role: str, grid: Grid, options: WallOptions) -> Table:
    """Read the beams or the junctions. A sheet with no more than its header says that there are none."""
    vocabulary = Vocabulary(JOINT_FIELDS[role])
    filled = _filled_rows(grid)
    has_no_data = not filled or vocabulary.score_row(list(filled[-1])) > 1  # The last row is the header.
    if has_no_data:
        return Table(grid.source, np.empty(0, dtype=int), log_of(grid), sheet=grid.sheet)
    table = HouseTable.of(read_table(grid, JOINT_FIELDS[role], options))
    units.settle_beam_units(table)
    return table


def _prepare(
    walls: HouseTable, grid: Grid, storeys: HouseTable | None, numbered: HouseTable | None, choices: Choices | None
) -> bool:
    """Leave the walls in known units, with a row for each storey and with the values that the settings share.

    Return whether that could be done.
    """
    units.settle_wall_units(walls, grid)
    values.check_walls(walls)
    if choices:
        check_stress_units(walls, storeys, choices)
    if not values.spread_walls(walls, numbered):
        return False
    if choices:
        _share_columns(walls, choices.shared)
    units.settle_plan_units(walls, numbered)
    return True


def _share_columns(sheet: HouseTable, shared: Mapping[str, float]) -> None:
    """Give the settings' values to the walls that have none of their own. One that was refused is NaN.

    An unreinforced wall takes nothing of the tie columns, and a concrete wall nothing of the masonry.
    """
    # All blanks are found first, since a column that is filled here may be another's own form.
    blanks = {name: sheet.blank(name) & sheet.blank(_OWN_FORMS.get(name, name)) for name in shared}
    for name, value in shared.items():
        takes = blanks[name]
        if name in TIE_COLUMN_QUANTITIES:
            takes &= ~rows_of(sheet, UNREINFORCED)
        if name in MASONRY_QUANTITIES:
            takes &= ~rows_of(sheet, CONCRETE)
        sheet.put(name, np.where(takes, value, sheet[name]))
        takes_refused_value = takes & np.isnan(value)
        sheet.columns[name].faulty = sheet.columns[name].faulty | takes_refused_value
        if takes.any():
            sheet.log.notes.append(tr("{name} is from the settings in {rows}.", name=name, rows=sheet.where(takes)))


def _wall_options(options: ReadOptions | None, predictor: Predictor, drifts: Sequence[Predictor]) -> WallOptions:
    arguments = {}
    if options:
        arguments = {field.name: getattr(options, field.name) for field in fields(options)}
    given = WallOptions(**arguments)
    if given.sheet is not None:
        raise InputError(
            tr("A house's sheets are found by their names: walls, storeys and settings. Leave out --sheet.")
        )
    if given.drop_incomplete:
        raise InputError(tr("A house needs all its walls. Leave out --drop-incomplete, and complete or delete them."))
    return replace(given, **options_for(predictor, drifts))


def _by_role(sheets: Mapping[str, Grid], problems: list[Message]) -> dict[str, Grid]:
    """Return the sheets by their roles, and add to `problems` each role that is missing or repeated."""
    grids: dict[str, Grid] = {}
    for name, grid in sheets.items():
        role = role_of(name)
        if role in grids:
            text = tr(
                "{first} and {second} are both the sheet {role}. Rename one.",
                first=quoted(grids[role].sheet),
                second=quoted(name),
                role=role,
            )
            problems.append(Message(text, name))
        elif role:
            grids[role] = grid
    for role in (WALLS, STOREYS, SETTINGS_SHEET):
        if role not in grids:
            text = tr(
                "There is no sheet {role}, or file {role}.csv. Add it, or rename it.[[ For a filled example: cmw-ml "
                "template house.xlsx --form house]]",
                role=role,
            )
            problems.append(Message(text, role))
    return grids


def _options_by_role(options: WallOptions, grids: Mapping[str, Grid]) -> dict[str, WallOptions]:
    """Return the options for each sheet, with its own mapped columns and its decimal mark."""
    columns = _columns_by_role(options, grids)
    numeric = {role: without_details(grid) for role, grid in grids.items()}
    common_marks = decimal_marks(numeric.values())
    by_role = {}
    for role, grid in numeric.items():
        decimal = options.decimal or _decimal_mark(role, grid, common_marks)
        by_role[role] = replace(options, columns=columns[role], decimal=decimal)
    return by_role


def _columns_by_role(options: WallOptions, grids: Mapping[str, Grid]) -> dict[str, dict[str, str]]:
    """Return the mapped columns of each sheet.

    A mapped header goes to each sheet that has it and can take its target. A column's position, or a header that no
    such sheet has, goes to the first sheet that can take the target. The walls come first.
    """
    known = {WALLS: (*WALL_FIELDS, *wall_fields(options.extra_inputs)), STOREYS: STOREY_FIELDS, **JOINT_FIELDS}
    columns: dict[str, dict[str, str]] = {role: {} for role in (*grids, *known)}
    for header, target in options.columns.items():
        name = mapped_name(target)
        can_take = []
        for role, role_fields in known.items():
            if name == IGNORE or any(field.name == name for field in role_fields):
                can_take.append(role)
        is_position = str(header).isdecimal()
        roles = []
        if not is_position:
            roles = [role for role in can_take if role in grids and _has_header(grids[role], header)]
        if not roles:
            roles = can_take[:1] or [WALLS]
        for role in roles:
            columns[role][header] = target
    return columns


def _decimal_mark(role: str, grid: Grid, common_marks: set[str]) -> str | None:
    """Return a sheet's decimal mark, or None to leave it to the reader.

    The mark that some cell of the house proves also serves the sheets that prove none.
    """
    own_marks = proven_marks([cell for row in grid.rows for cell in row])
    if own_marks and role == SETTINGS_SHEET:
        marks = own_marks
    elif own_marks:
        # A table with a proof of its own is left to the usual reader, which looks at its columns of numbers alone.
        return None
    elif grid.delimiter == ",":
        return None
    else:
        marks = common_marks
    return min(marks) if len(marks) == 1 else None


def _has_header(grid: Grid, header: str) -> bool:
    mapping = Vocabulary((), {header: IGNORE})
    for row in grid.rows[:HEADER_SEARCH_ROWS]:
        for cell in row:
            if isinstance(cell, str) and mapping.mapped_as(cell.strip()):
                return True
    return False
