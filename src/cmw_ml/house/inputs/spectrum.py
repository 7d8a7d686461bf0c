"""The site's spectrum, from the settings and from a sheet of periods and ordinates."""

from typing import Any

from cmw_ml.house.inputs.choices import Choices
from cmw_ml.house.inputs.fields import SPECTRUM
from cmw_ml.house.inputs.findings import Findings
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.spectra import ParameterError, SiteSpectrum, make_spectrum
from cmw_ml.spectra.table_files import SPECTRUM_FIELDS, checked_points
from cmw_ml.tables.grid import Grid
from cmw_ml.tables.reader import ReadOptions, read_table

_COLUMNS = {"periods": "period", "ordinates": "ordinate"}
_IN_G = ("ag", "aa", "av", "z", "ordinates")
_IN_SECONDS = ("tb", "tc", "td", "tp", "tl", "corner_period", "periods")


def read_spectrum(choices: Choices, grid: Grid | None, options: ReadOptions, findings: Findings) -> SiteSpectrum | None:
    """`grid` is the spectrum sheet, if there is one. None means that a problem has been logged."""
    if choices.spectrum is None:
        return None
    points = None
    if grid and choices.spectrum != "table":
        text = tr("The sheet {sheet} is not used, since the setting spectrum is not table.", sheet=quoted(grid.sheet))
        choices.sheet.log.warnings.append(text)
    elif grid and not (points := findings.attempt(grid, lambda cells: read_table(cells, SPECTRUM_FIELDS, options))):
        return None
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
            points.refuse_column(_COLUMNS[error.parameter], str(error))
        else:
            choices.refuse(choices.entries.get(error.parameter, choices.entries.get(SPECTRUM)), str(error))
        return None


def _unit_fault(name: str, unit: str | None) -> str | None:
    own = ("g",) if name in _IN_G else ("s", "sec", "seg") if name in _IN_SECONDS else ()
    if not unit or unit.casefold() in own:
        return None
    if own:
        return tr("{name} is in {own}, not in {unit}. Convert it.", name=name, own=own[0], unit=quoted(unit))
    return tr("{name} has no unit. Take out {unit}.", name=name, unit=quoted(unit))
