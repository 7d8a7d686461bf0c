"""The rows of the settings sheet, and the words that people use in them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cmw_ml.house.inputs.fields import SETTING_FIELDS
from cmw_ml.house.inputs.sources import cell_text
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, Row, column_letter, is_blank
from cmw_ml.tables.headers import Vocabulary, key
from cmw_ml.tables.numbers import is_missing, is_number
from cmw_ml.tables.positions import cell_at, filled
from cmw_ml.tables.table import Column, Log, Table
from cmw_ml.tables.units import states_no_unit

_CAUTION = re.compile(r"\s*(?:caution|advertencia|atenção)\s*:\s*(\S.*)", re.IGNORECASE | re.DOTALL)
_NAMES = {
    "spectrum": "espectro",
    "code": "design code, norma, código, reglamento, regulamento",
    "reduction_factor": "q, behaviour factor, behavior factor, factor de reducción, coeficiente de reducción, "
    "fator de redução",
    "load_factor": "factor de carga, fator de carga",
    "strengths": "resistencias",
    "unit_material": "material de la unidad, material de las unidades, material de las piezas, material da unidade",
    "unit_type": "tipo de unidad, tipo de pieza, tipo de unidade",
    "coupling": "acoplamiento, acoplamento",
    "accidental_eccentricity": "eccentricity, excentricidad, excentricidad accidental, excentricidade acidental",
    "peak_drift": "deriva pico, deriva en el pico, distorsión pico",
    "ultimate_drift": "deriva última, distorsión última",
    "load_sharing": "reparto de carga, reparto de cargas, distribución de cargas, distribuição de cargas",
    "strength_variation": "variación de la resistencia, variação da resistência",
}
_CHOICES = {
    "none": "no, ninguno, ninguna, nenhum, nenhuma, cantilever, voladizo, sin acoplamiento",
    "peru_e070": "Perú, E.070, NTE E.070, E.070 2006, Perú E.070 2006",
    "mexico_2023": "México, NTC 2023, NTCM 2023",
    "colombia_nsr10": "Colombia, NSR-10",
    "argentina_2018": "Argentina, CIRSOC 103, INPRES-CIRSOC 103",
    "not_stated": "unknown, no indicado, sin indicar",
    "mean": "means, average, media, medias, promedio",
    "characteristic": "característica, características",
    "clay": "arcilla, barro, argila, cerámica",
    "calcium_silicate": "sílice-cal, sílico-calcáreo, sílico-calcário",
    "concrete": "concreto, hormigón, betão",
    "hollow": "hueca, hueco, huecas, vazado, furado",
    "solid": "sólida, sólido, maciza, macizo, macizas, maciço",
    "full": "total, completo, completa",
    "tributary_area": "área tributaria, área de influencia",
    "section": "cross-section, sección, seção, secção",
}


def setting_named(text: str, names: Iterable[str]) -> str | None:
    """R reduces the spectrum, and r is the steel ratio."""
    return "reduction_factor" if text.strip() == "R" else _meant(text, names, _NAMES)


def choice_named(text: str, choices: Iterable[str]) -> str | None:
    """
    >>> choice_named("E.070", ["none", "peru_e070"]), choice_named("Hormigón", ["clay", "concrete"])
    ('peru_e070', 'concrete')
    """
    return _meant(text, choices, _CHOICES)


def _meant(text: str, names: Iterable[str], others: dict[str, str]) -> str | None:
    return next((name for name in names if key(text) in map(key, (name, *others.get(name, name).split(", ")))), None)


@dataclass(frozen=True)
class Entry:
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
    log, (at, places) = Log([*grid.notes], [], [*grid.warnings]), setting_header(grid.rows)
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


def entries_of(table: Table, grid: Grid) -> list[Entry]:
    """The rows that have a name or a value."""
    value, formats, entries = table.columns["value"], grid.marks.formats(), []
    for at, row in enumerate(table.rows.tolist()):
        name, cell = table.columns["setting"].values[at], value.values[at]
        unit = str(table.columns["unit"].values[at]).strip() if "unit" in table.columns else ""
        look = formats.get((row - 1, value.position or 0))
        if look and look.text and is_number(cell) and not isinstance(cell, str):
            cell = f"{cell_text(float(cell * look.scale))} {look.text}"
        if not (is_blank(name) and is_missing(cell)):
            unit = "" if states_no_unit(unit) else unit.strip("[]() ")
            entries.append(Entry(row, str(name).strip(), cell, unit, bool(look and look.percent)))
    return entries
