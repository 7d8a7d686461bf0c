"""The settings sheet: the assessment's settings, the columns that all walls share, and the spectrum's parameters."""

import math
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.house.inputs.fields import ELASTIC_MODULUS, SPECTRUM
from cmw_ml.house.inputs.findings import Findings, Sheet
from cmw_ml.house.inputs.scales import as_fraction
from cmw_ml.house.inputs.setting_rows import Entry, choice_named, entries_of, setting_named
from cmw_ml.house.inputs.walls import check_modulus
from cmw_ml.house.settings import PERU, SETTINGS, HouseSettings, setting_fault, show_setting
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.spectra import PARAMETERS, parameter_name, spectrum_name
from cmw_ml.tables.columns import fill_columns
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.headers import Field, Vocabulary, choose_claim, key, split_unit
from cmw_ml.tables.numbers import is_missing, parse_numbers
from cmw_ml.tables.table import Column, Log
from cmw_ml.tables.units import find_unit, states_no_unit
from cmw_ml.walls.labels import settle_labels
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.vocabulary import wall_fields

SHARED = (
    *("tau_m0", "f_v0", "f_m", "f_y", "f_c", "r", "am_over_at", "elastic_modulus", "height", "thickness"),
    *("column_width", "column_depth", "column_count", "column_steel_area", "shear_span_ratio"),
)
_CODE_OF = {"peru_e030_2018": PERU, "colombia_nsr10": "colombia_nsr10", "argentina_2018": "argentina_2018"}


@dataclass
class Choices:
    """`entries` has the row of everything that was given, by its own name. A shared value that was refused is NaN."""

    sheet: Sheet
    spectrum: str | None = None
    settings: HouseSettings = field(default_factory=HouseSettings)
    values: dict[str, Any] = field(default_factory=dict)
    shared: dict[str, float] = field(default_factory=dict)
    shared_columns: dict[str, Column] = field(default_factory=dict)
    parameters: dict[str, Entry] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)

    def refuse(self, entry: Entry | None, sentence: str, column: str = "value") -> None:
        header = self.sheet.columns[column].header
        self.sheet.log.problems.append(self.sheet.at_cell(entry.row, header, sentence) if entry else sentence)


def read_choices(sheet: Sheet, grid: Grid, options: WallOptions, findings: Findings) -> Choices:
    choices, entries = Choices(sheet), entries_of(sheet, grid)
    shareable = {each.name: each for each in (*wall_fields(options.extra_inputs), ELASTIC_MODULUS, *options.fields)}
    columns = Vocabulary([each for name, each in shareable.items() if name in (*SHARED, *options.extra_inputs)])
    _choose_spectrum(choices, [entry for entry in entries if setting_named(entry.name, [SPECTRUM])])
    mark = options.decimal_mark or ("." if grid.delimiter == "," else None)
    for entry in entries:
        bare, unit = split_unit(entry.name)
        if name := setting_named(entry.name, (SPECTRUM, *SETTINGS)) or setting_named(bare, SETTINGS):
            if _take(choices, name, entry, unit) and name != SPECTRUM:
                _read_setting(choices, name, choices.entries[name], mark, findings)
        elif name := _parameter(choices.spectrum, entry.name) or _parameter(choices.spectrum, bare):
            if _take(choices, name, entry, "" if _parameter(choices.spectrum, entry.name) else unit):
                choices.parameters[name] = choices.entries[name]
        elif claim := choose_claim(columns.claims(entry.name), entry.unit or _unit_in(entry.value, mark)):
            if _take(choices, claim.field.name, entry, columns.claims(entry.name)[0].unit or ""):
                _read_shared(choices, claim.field, choices.entries[claim.field.name], mark)
        elif not any(parameter_name(other, bare) for other in PARAMETERS) or not is_missing(entry.value):
            choices.refuse(entry, _unknown(entry.name, choices.spectrum, columns), "setting")
    _settle(choices, findings)
    return choices


def _choose_spectrum(choices: Choices, entries: list[Entry]) -> None:
    if not entries or is_missing(entries[0].value):
        text = tr("There is no spectrum. Give the setting spectrum one of: {choices}.", choices=", ".join(PARAMETERS))
        choices.refuse(next(iter(entries), None), text)
        return
    try:
        choices.spectrum = spectrum_name(entries[0].value)
    except InputError as error:
        choices.refuse(entries[0], str(error))


def _parameter(spectrum: str | None, text: str) -> str | None:
    """While the spectrum is unknown, nothing is said against the parameters of any."""
    return next(filter(None, (parameter_name(each, text) for each in ([spectrum] if spectrum else PARAMETERS))), None)


def _unit_in(value: object, mark: str | None) -> str:
    return next((unit.symbol for unit in parse_numbers([value], mark).units.values()), "")


def _take(choices: Choices, name: str, entry: Entry, unit_in_name: str) -> bool:
    """Keep an entry, with its one unit. A blank value leaves the default."""
    if is_missing(entry.value):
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


def _read_setting(choices: Choices, name: str, entry: Entry, mark: str | None, findings: Findings) -> None:
    value: Any = str(entry.value).strip()
    if SETTINGS[name].choices:
        value = choice_named(value, SETTINGS[name].choices) or value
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
                findings.assume(text)
    if fault := setting_fault(name, value):
        choices.refuse(entry, fault)
    else:
        choices.values[name] = value


def _read_shared(choices: Choices, shared: Field, entry: Entry, mark: str | None) -> None:
    """As a table of one wall, so that it has the units, the limits and the remedies of the walls' own column."""
    sheet, name = choices.sheet, shared.name
    cell = Sheet(sheet.source, np.array([entry.row]), Log())
    unit = "" if entry.formatted else entry.unit
    fill_columns(cell, Grid(sheet.source, []), Vocabulary([shared]), [name], [unit], [[entry.value]], mark)
    settle_labels(cell)
    check_limits(cell)
    check_modulus(cell)
    choices.shared_columns[name] = replace(cell.columns[name], header=entry.name)
    choices.shared[name] = math.nan if cell.log.problems else float(cell[name][0])
    if name == "r" and not entry.unit and parse_numbers([entry.value], mark).values[0] >= 1:
        cell.log.problems[:] = [
            tr("r is the steel ratio, as a fraction. Add % if it is a percentage; or write reduction_factor for R.")
        ]
    for problem in cell.log.problems:
        choices.refuse(entry, problem.partition(f"{quoted(name)}: ")[2] or problem)
    sheet.log.warnings += cell.log.warnings
    sheet.log.notes += [note for note in cell.log.notes if quoted(name) in note]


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
    known = {key(name): name for name in (SPECTRUM, *PARAMETERS.get(spectrum or "", ()), *SETTINGS, *columns.fields)}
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


def _settle(choices: Choices, findings: Findings) -> None:
    values = dict(choices.values)
    if "code" not in choices.entries and choices.spectrum in _CODE_OF:
        values["code"] = _CODE_OF[choices.spectrum]
        findings.assume(tr("No code is given, so it is {code}, of the spectrum's country.", code=values["code"]))
    if defaults := [name for name in SETTINGS if name not in values]:
        findings.assume(
            tr("These settings are not given, and keep their defaults: {names}.", names=", ".join(defaults))
        )
    try:
        choices.settings = HouseSettings(**values)
    except InputError as error:
        named = [name for name in values if name in str(error) and name in choices.entries]
        choices.refuse(choices.entries[named[-1]] if named else None, str(error))
