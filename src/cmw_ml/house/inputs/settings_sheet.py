"""The settings sheet: the assessment's settings, the columns that all walls share, and the site's spectrum."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.house.codes import CODE_OF, HOUSE_CODES
from cmw_ml.house.columns import BOND_BEAM_STEEL, ELASTIC_MODULUS, SETTING_FIELDS, SETTINGS_SHEET, SPECTRUM, role_of
from cmw_ml.house.derivation.table import HouseTable
from cmw_ml.house.derivation.values import HOUSE_LIMITS, check_own_columns
from cmw_ml.house.inputs.sources import cell_text
from cmw_ml.house.inputs.units import as_fraction
from cmw_ml.house.settings import DECLARED, DETAILS, SETTINGS, HouseSettings, setting_fault, show_setting
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.message import Message, Topic, grave
from cmw_ml.messages.phrases import quoted
from cmw_ml.spectra import PARAMETERS, ParameterError, SiteSpectrum, make_spectrum, parameter_name, spectrum_name
from cmw_ml.spectra.table_files import checked_points
from cmw_ml.tables.columns import fill_columns
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, Row, column_letter, is_blank
from cmw_ml.tables.headers import Field, Vocabulary, choose_claim, key, split_unit
from cmw_ml.tables.numbers import ambiguous, is_missing, is_number, parse_numbers, possible_readings
from cmw_ml.tables.positions import cell_at, filled
from cmw_ml.tables.reader import log_of
from cmw_ml.tables.table import Column, Table, about
from cmw_ml.tables.units import find_unit, states_no_unit
from cmw_ml.walls.labels import settle_labels
from cmw_ml.walls.limits import LEAST_STRESSES, NOT_SI, check_limits, unit_in_doubt
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.vocabulary import wall_fields

_CAUTION = re.compile(r"\s*(?:caution|advertencia|atenção)\s*:\s*(\S.*)", re.IGNORECASE | re.DOTALL)
_NAMES = {"spectrum": "espectro"} | {name: setting.aliases for name, setting in DECLARED.items()}
_CHOICES = {
    "none": "no, ninguno, ninguna, nenhum, nenhuma, cantilever, voladizo, sin acoplamiento",
    **{code.name: code.aliases for code in HOUSE_CODES.values()},
    "absent": "no, no hay, ausente, ausentes",
    "present": "yes, sí, sí hay, presente, presentes",
    "not_stated": "unknown, no indicado, sin indicar",
    "mean": "means, average, media, medias, promedio",
    "characteristic": "característica, características",
    "clay": "arcilla, barro, argila, cerámica",
    "calcium_silicate": "sílice-cal, sílico-calcáreo, sílico-calcário",
    "concrete": "concreto, hormigón, betão",
    "hollow": "hueca, hueco, huecas, vazado, furado",
    "solid": "sólida, sólido, maciza, macizo, macizas, maciço",
    "king_kong_artisanal": "King Kong artesanal, KK artesanal",
    "king_kong_industrial": "KK industrial",
    "rejilla_industrial": "rejilla",
    "frame": "pórtico, marco, modified wide column",
    "full": "total, completo, completa",
    "tributary_area": "área tributaria, área de influencia",
    "section": "cross-section, sección, seção, secção",
}


def setting_named(text: str, names: Iterable[str]) -> str | None:
    """R reduces the spectrum, and r is the steel ratio."""
    return _meant("reduction_factor" if text.strip() == "R" else text, names, _NAMES)


def choice_named(text: str, choices: Iterable[str]) -> str | None:
    """
    >>> choice_named("E.070", ["none", "peru_e070"]), choice_named("Hormigón", ["clay", "concrete"])
    ('peru_e070', 'concrete')
    """
    return _meant(text, choices, _CHOICES)


def _meant(text: str, names: Iterable[str], others: dict[str, str]) -> str | None:
    return next((name for name in names if key(text) in map(key, (name, *others.get(name, name).split(", ")))), None)


@dataclass(frozen=True)
class SettingRow:
    """`unit` is that of the unit column. A value that is formatted as a percentage is a fraction, and `formatted`."""

    row: int
    name: str
    value: object
    unit: str
    formatted: bool


def setting_header(rows: Sequence[Row]) -> tuple[int | None, dict[str, int]]:
    """The index of the header row, if there is one, and the place of each column."""
    vocabulary = Vocabulary(SETTING_FIELDS)
    for at, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        named = {
            c[0].field.name: place for place, cell in reversed(list(enumerate(row))) if (c := vocabulary.claims(cell))
        }
        if {"setting", "value"} <= named.keys():
            return at, named
    return None, {"setting": 0, "value": 1}


def read_setting_table(grid: Grid) -> Table:
    """Names and values as they stand. The usual layout would take a line of words for a note under the table."""
    log, (at, places) = log_of(grid), setting_header(grid.rows)
    start, header = (0, list(places)) if at is None else (at + 1, [str(cell).strip() for cell in grid.rows[at]])
    body = {number: row for number, row in enumerate(grid.rows[start:], start=start + 1) if filled(row)}
    table = Table(grid.source, np.array(list(body), dtype=np.int64), log, sheet=grid.sheet)
    for name, place in places.items():
        cells = np.array([cell_at(row, place) for row in body.values()], dtype=object)
        table.columns[name] = Column(header[place], cells, np.zeros(len(body), dtype=bool), position=place)
    for number, row in body.items():
        if not start and filled(row) == 1 and number == min(body):
            table.columns["setting"].values[0] = table.columns["value"].values[0] = ""  # A title.
        for place, cell in enumerate(row):
            split = grid.delimiter == "," and place == places["value"] + 1 and str(cell).isdecimal()
            split = split and is_number(row[place - 1])
            if split or (not is_blank(cell) and is_blank(cell_at(header, place))):
                text = tr(
                    "There is more after the value: {text} in column {letter}. Put a decimal comma or a list in "
                    "quotes, or give that column a header such as unit or note.",
                    text=quoted(cell),
                    letter=column_letter(place),
                )
                log.problems.append(table.at_cell(number, header[places["value"]], text))
                break
            if not (is_blank(cell) or place in places.values() or header[place] in table.unknown_headers):
                table.unknown_headers.append(header[place])
    _repeat_cautions(table)
    return table


def _repeat_cautions(table: Table) -> None:
    """A note that opens with "Caution:" goes wherever the results go, as that of drifts from a simulated curve must."""
    if "meaning" not in table.columns:
        return
    found = np.array([match[1] if (match := _CAUTION.match(str(c))) else "" for c in table.columns["meaning"].values])
    for text in filter(None, dict.fromkeys(found.tolist())):
        table.log.warnings.append(tr("The note in {rows} says: {text}", rows=table.where(found == text), text=text))


def entries_of(table: Table, grid: Grid) -> list[SettingRow]:
    """The rows that have a name or a value."""
    value, formats, entries = table.columns["value"], grid.looks.formats(), []
    for at, row in enumerate(table.rows.tolist()):
        name, cell = table.columns["setting"].values[at], value.values[at]
        unit = str(table.columns["unit"].values[at]).strip() if "unit" in table.columns else ""
        look = formats.get((row - 1, value.position or 0))
        if look and look.text and is_number(cell) and not isinstance(cell, str):
            cell = f"{cell_text(float(cell * look.scale))} {look.text}"
        if not (is_blank(name) and is_missing(cell)):
            unit = "" if states_no_unit(unit) else unit.strip("[]() ")
            entries.append(SettingRow(row, str(name).strip(), cell, unit, bool(look and look.percent)))
    return entries


SHARED = (
    *("tau_m0", "f_v0", "f_m", "f_y", "f_c", "r", "am_over_at", "elastic_modulus", "height", "thickness"),
    *("column_width", "column_depth", "column_count", "column_steel_area", "shear_span_ratio", "bond_beam_steel_area"),
)
ONE_ROW = {"ground": "soil"}  # Parameters of different spectra that share a row.


@lru_cache(maxsize=1024)
def setting_of(text: str) -> str | None:
    """What a row's name stands for, whichever the spectrum: a setting, a spectrum's parameter or a shared column."""
    bare = split_unit(text)[0]
    if name := setting_named(text, (SPECTRUM, *SETTINGS, *DETAILS)) or setting_named(bare, SETTINGS):
        return name
    if name := _parameter(None, text) or _parameter(None, bare):
        return ONE_ROW.get(name, name)
    fields = [each for each in (*wall_fields(), ELASTIC_MODULUS, BOND_BEAM_STEEL) if each.name in SHARED]
    return next((claim.field.name for claim in Vocabulary(fields).claims(text)), None)


def setting_cells(rows: Sequence[Sequence[str]]) -> dict[str, tuple[int, int]]:
    """The row and the column of each setting's value, blank or not."""
    header, places = setting_header([list(row) for row in rows])
    named = ((setting_of(row[places["setting"]]), at) for at, row in enumerate(rows) if at != header and row[1:])
    return {name: (at, places["value"]) for name, at in named if name}


def detail_cells(sheet: str | None, rows: Sequence[Sequence[Any]]) -> set[tuple[int, int]]:
    """Return the row and the column of each of the report's details. They are text, whatever they look like."""
    if role_of(sheet or "") != SETTINGS_SHEET:
        return set()
    places = setting_header([list(row) for row in rows])[1]
    names = [str(cell_at(list(row), places["setting"])) for row in rows]
    return {(at, places["value"]) for at, name in enumerate(names) if setting_of(name) in DETAILS}


def without_details(grid: Grid) -> Grid:
    """Return a copy with the report's details blank, so that an address such as 12,5 proves no decimal mark."""
    details = detail_cells(grid.sheet, grid.rows)
    if not details:
        return grid
    rows = [list(row) for row in grid.rows]
    for row, column in details:
        if column < len(rows[row]):
            rows[row][column] = ""
    return replace(grid, rows=rows)


@dataclass
class Choices:
    """`entries` has the row of everything that was given, by its own name. A shared value that was refused is NaN."""

    sheet: HouseTable
    spectrum: str | None = None
    settings: HouseSettings = field(default_factory=HouseSettings)
    values: dict[str, Any] = field(default_factory=dict)
    shared: dict[str, float] = field(default_factory=dict)
    shared_columns: dict[str, Column] = field(default_factory=dict)
    parameters: dict[str, SettingRow] = field(default_factory=dict)
    entries: dict[str, SettingRow] = field(default_factory=dict)

    def refuse(self, entry: SettingRow | None, sentence: str, column: str = "value") -> None:
        header = self.sheet.columns[column].header
        self.sheet.log.problems.append(self.sheet.at_cell(entry.row, header, sentence) if entry else sentence)


def read_choices(
    sheet: HouseTable,
    grid: Grid,
    options: WallOptions,
    given: HouseSettings | None = None,
    site: SiteSpectrum | None = None,
) -> Choices:
    """`given` and `site` are settings and a spectrum that came as objects."""
    choices, entries = Choices(sheet), entries_of(sheet, grid)
    shareable = {
        each.name: each
        for each in (*wall_fields(options.extra_inputs), ELASTIC_MODULUS, BOND_BEAM_STEEL, *options.fields)
    }
    columns = Vocabulary([each for name, each in shareable.items() if name in (*SHARED, *options.extra_inputs)])
    naming = [entry for entry in entries if setting_named(entry.name, [SPECTRUM])]
    if site is None:
        _choose_spectrum(choices, naming)
    mark = options.decimal_mark or ("." if grid.delimiter == "," else None)
    for entry in entries:
        bare, unit = split_unit(entry.name)
        if name := setting_named(entry.name, DETAILS):
            if _take(choices, name, replace(entry, unit=""), ""):
                choices.values[name] = cell_text(entry.value).strip().removesuffix(" 00:00:00")
        elif name := setting_named(entry.name, (SPECTRUM, *SETTINGS)) or setting_named(bare, SETTINGS):
            if _take(choices, name, entry, unit) and name != SPECTRUM:
                _read_setting(choices, name, _decided(choices.entries[name], mark, name), mark)
        elif name := _parameter(choices.spectrum, entry.name) or _parameter(choices.spectrum, bare):
            if _take(choices, name, entry, "" if _parameter(choices.spectrum, entry.name) else unit):
                choices.parameters[name] = _decided(choices.entries[name], mark)
        elif claim := choose_claim(columns.claims(entry.name), entry.unit or _unit_in(entry.value, mark)):
            if _take(choices, claim.field.name, entry, columns.claims(entry.name)[0].unit or ""):
                _read_shared(choices, claim.field, choices.entries[claim.field.name], mark)
        elif not any(parameter_name(other, bare) for other in PARAMETERS) or not is_missing(entry.value):
            choices.refuse(entry, _unknown(entry.name, choices.spectrum, columns), "setting")
    for name in (SPECTRUM, *choices.parameters) if site else ():
        if name in choices.entries:
            choices.refuse(choices.entries[name], tr("The spectrum is given as an object too. Keep one of the two."))
    _settle(choices, given)
    return choices


def _choose_spectrum(choices: Choices, entries: list[SettingRow]) -> None:
    if not entries or is_missing(entries[0].value):
        text = tr("There is no spectrum. Give the setting spectrum one of: {choices}.", choices=", ".join(PARAMETERS))
        choices.refuse(next(iter(entries), None), text)
        return
    try:
        choices.spectrum = spectrum_name(entries[0].value)
    except InputError as error:
        choices.refuse(entries[0], Message(error))


def _parameter(spectrum: str | None, text: str) -> str | None:
    """While the spectrum is unknown, nothing is said against the parameters of any."""
    return next(filter(None, (parameter_name(each, text) for each in ([spectrum] if spectrum else PARAMETERS))), None)


def _unit_in(value: object, mark: str | None) -> str:
    return next((unit.symbol for unit in parse_numbers([value], mark).units.values()), "")


def _decided(entry: SettingRow, mark: str | None, setting: str = "") -> SettingRow:
    """With a value such as 1,250 as a number, if the sheet's decimal mark or the setting's limits decide it."""
    if not (match := ambiguous(entry.value)) or match[3].strip():
        return entry
    limits = (
        SETTINGS[setting].limits
        if setting and not (SETTINGS[setting].percent or SETTINGS[setting].unit)
        else (-math.inf, math.inf)
    )
    numbers = possible_readings(match[1], mark, lambda number: limits[0] <= number <= limits[1])
    return replace(entry, value=numbers[0]) if len(numbers) == 1 else entry


def _take(choices: Choices, name: str, entry: SettingRow, unit_in_name: str) -> bool:
    """Keep an entry, with its one unit. A blank value leaves the default."""
    is_empty = is_blank(entry.value) if name in DETAILS else is_missing(entry.value)  # Nan is also a name.
    if is_empty:
        return False
    if name in choices.entries:
        text = tr("{name} is also given in row {row}. Keep one.", name=name, row=choices.entries[name].row)
        choices.refuse(entry, text, "setting")
        return False
    units = [unit for unit in (unit_in_name, entry.unit, _unit_in(entry.value, None)) if not states_no_unit(unit)]
    choices.entries[name] = replace(entry, unit=next(iter(units), ""))
    if len({find_unit(unit) or unit for unit in units}) > 1:
        choices.refuse(
            entry, tr("{name} has two units: {units}. Keep the right one.", name=name, units=", ".join(units))
        )
    return True


def _read_setting(choices: Choices, name: str, entry: SettingRow, mark: str | None) -> None:
    value: Any = str(entry.value).strip()
    if SETTINGS[name].choices:
        value = choice_named(value, SETTINGS[name].choices) or value
    elif SETTINGS[name].unit:
        if (value := _in_its_unit(choices, name, entry, mark)) is None:
            return
    else:
        numbers, unit = parse_numbers([entry.value], mark), find_unit(entry.unit or "1")
        if numbers.faults or unit is None or unit.kind != "ratio":
            text = tr("{name} is a plain number or a percentage. Take out {unit}.", name=name, unit=quoted(entry.unit))
            choices.refuse(entry, numbers.faults.get(0, text))
            return
        value = written = float(numbers.values[0])
        if not entry.formatted:
            value = written / 100 if unit.symbol == "%" else written if entry.unit else as_fraction(name, written)
            if SETTINGS[name].percent and not entry.unit and written:
                text = tr(
                    "{name} is written as {written:g}, with no unit, and is taken as {value}.",
                    name=name,
                    written=written,
                    value=show_setting(name, value),
                )
                choices.sheet.assume(text)
    if fault := setting_fault(name, value):
        choices.refuse(entry, fault)
    else:
        choices.values[name] = value


def _in_its_unit(choices: Choices, name: str, entry: SettingRow, mark: str | None) -> float | None:
    """A length with no unit is in m if it is too small for mm. None means that a problem has been logged."""
    own, cell = SETTINGS[name].unit, _as_a_cell(choices, Field(name, SETTINGS[name].unit), entry, mark)
    for problem in cell.log.problems:
        choices.refuse(entry, problem.values.get("sentence", problem))
    value = float(cell[name][0])
    if value and not (entry.unit or cell.log.problems):
        value *= 1000 if own == "mm" and not setting_fault(name, 1000 * value) else 1
        text = tr(
            "{name} is written as {written:g}, with no unit, and is taken as {value}.",
            name=name,
            written=cell[name][0],
            value=show_setting(name, value),
        )
        choices.sheet.assume(text)
    return None if cell.log.problems else value


def _as_a_cell(choices: Choices, field: Field, entry: SettingRow, mark: str | None) -> HouseTable:
    cell, unit = HouseTable(choices.sheet.source, np.array([entry.row]), Log()), "" if entry.formatted else entry.unit
    fill_columns(cell, Grid(cell.source, []), Vocabulary([field]), [field.name], [unit], [[entry.value]], mark)
    return cell


def _read_shared(choices: Choices, shared: Field, entry: SettingRow, mark: str | None) -> None:
    """As a table of one wall, so that it has the units, the limits and the remedies of the walls' own column."""
    sheet, name, cell = choices.sheet, shared.name, _as_a_cell(choices, shared, entry, mark)
    settle_labels(cell)
    check_limits(cell, limits=HOUSE_LIMITS)
    check_own_columns(cell)
    choices.shared_columns[name] = replace(cell.columns[name], header=entry.name)
    choices.shared[name] = math.nan if cell.log.problems else float(cell[name][0])
    if name == "r" and not entry.unit and parse_numbers([entry.value], mark).values[0] >= 1:
        cell.log.problems.clear()
        cell.log.problems += [
            tr("r is the steel ratio, as a fraction. Add % if it is a percentage; or write reduction_factor for R.")
        ]
    for problem in cell.log.problems:
        choices.refuse(entry, problem.values.get("sentence", problem))
    sheet.log.warnings += cell.log.warnings
    sheet.log.notes += about(name, cell.log.notes)


def _unknown(text: str, spectrum: str | None, columns: Vocabulary) -> str:
    if not text:
        return tr("This value has no setting. Name it, or delete the row.")
    if owners := [other for other in PARAMETERS if parameter_name(other, split_unit(text)[0])]:
        return tr(
            "{name} is a parameter of {owners}, not of the spectrum {spectrum}. Leave it out, or change the spectrum.",
            name=quoted(text),
            owners=", ".join(owners),
            spectrum=spectrum,
        )
    names = (SPECTRUM, *PARAMETERS.get(spectrum or "", ()), *SETTINGS, *DETAILS, *columns.fields)
    known = {key(name): name for name in names}
    close = get_close_matches(key(split_unit(text[:200])[0]), known, n=1, cutoff=0.75)
    if meant := (known[close[0]] if close else columns.suggest(text, ())):
        return tr(
            "There is no setting {name}. Did you mean {meant}? Correct it, or delete the row.",
            name=quoted(text),
            meant=meant,
        )
    return tr(
        "There is no setting {name}. Delete the row, or use one of: {known}.",
        name=quoted(text),
        known=", ".join(known.values()),
    )


def _settle(choices: Choices, given: HouseSettings | None) -> None:
    if given:
        choices.settings = replace(given, **choices.values)
        return
    values = dict(choices.values)
    if "code" not in choices.entries and choices.spectrum in CODE_OF:
        values["code"] = CODE_OF[choices.spectrum]
        choices.sheet.assume(tr("No code is given, so it is {code}, of the spectrum's country.", code=values["code"]))
    if defaults := [name for name in SETTINGS if name not in values]:
        text = tr("These settings are not given, and keep their defaults: {names}.", names=", ".join(defaults))
        choices.sheet.assume(Message(text, topic=Topic.DEFAULT))
    try:
        choices.settings = HouseSettings(**values)
    except InputError as error:
        named = [name for name in choices.entries if about(name, error.problems)]
        choices.refuse(choices.entries[named[-1]] if named else None, Message(error))


_COLUMNS = {"periods": "period", "ordinates": "ordinate"}
_IN_G = ("ag", "aa", "av", "z", "ordinates")
_IN_SECONDS = ("tb", "tc", "td", "tp", "tl", "corner_period", "periods")


def read_spectrum(choices: Choices, points: HouseTable | None) -> SiteSpectrum | None:
    """`points` is the spectrum sheet, if there is one. None means that a problem has been logged."""
    assert choices.spectrum
    parameters: dict[str, Any] = {name: entry.value for name, entry in choices.parameters.items()}
    for name, entry in choices.parameters.items():
        if fault := _unit_fault(name, entry.unit):
            choices.refuse(entry, fault)
            return None
    if points:
        for name in [name for name in _COLUMNS if name in choices.parameters]:
            text = tr("{name} is also given in the spectrum sheet. Keep one.", name=name)
            choices.refuse(choices.parameters[name], text)
        parameters |= {name: values.tolist() for name, values in zip(_COLUMNS, checked_points(points), strict=True)}
        if points.log.problems:
            return None
    try:
        return make_spectrum(choices.spectrum, parameters)
    except ParameterError as error:
        if points and error.parameter in _COLUMNS:
            points.refuse_column(_COLUMNS[error.parameter], Message(error))
        else:
            choices.refuse(choices.entries.get(error.parameter, choices.entries.get(SPECTRUM)), Message(error))
        return None


def _unit_fault(name: str, unit: str | None) -> str | None:
    own = "g" if name in _IN_G else "s" if name in _IN_SECONDS else ""
    if name == "vs30":
        is_right = not unit or key(unit) in ("ms", "mseg", "msec")
        return (
            None
            if is_right
            else tr("{name} is in {own}, not in {unit}. Convert it.", name=name, own="m/s", unit=quoted(unit))
        )
    if not unit or (own and find_unit(unit, like=own) == find_unit(own, like=own)):
        return None
    if own:
        return tr("{name} is in {own}, not in {unit}. Convert it.", name=name, own=own, unit=quoted(unit))
    return tr("{name} has no unit. Take out {unit}.", name=name, unit=quoted(unit))


def check_stress_units(walls: HouseTable, storeys: HouseTable | None, choices: Choices) -> None:
    """A strength in kgf/cm² that is taken as MPa makes the house ten times as strong."""
    own, shared = (
        {name: column for name, column in columns.items() if name in LEAST_STRESSES}
        for columns in (walls.columns, choices.shared_columns)
    )
    other = next((column for column in (*own.values(), *shared.values()) if column.unit in NOT_SI), None)
    if other is None:
        columns = [column for sheet in (walls, storeys) if sheet for column in sheet.columns.values()]
        technical = any(column.unit in NOT_SI for column in columns)
        choices.sheet.log.warnings += [
            grave(tr("{name} states no unit, and is taken as MPa. Give its unit.", name=quoted(column.header)))
            for name, column in shared.items()
            if unit_in_doubt(name, column, technical)
        ]
        return
    text = tr(
        "It states no unit, while {other} is in {unit}. Give its unit.", other=quoted(other.header), unit=other.unit
    )
    for name in [name for name, column in own.items() if unit_in_doubt(name, column, technical=True)]:
        walls.refuse_column(name, text)
    for name in [name for name, column in shared.items() if unit_in_doubt(name, column, technical=True)]:
        choices.refuse(choices.entries[name], text)
