"""A workbook, a folder or a mapping of tables, to a grid of raw cells for each sheet."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import (
    JOINT_FIELDS,
    SETTING_FIELDS,
    SETTINGS_SHEET,
    SPECTRUM,
    STOREY_FIELDS,
    STOREYS,
    WALL_FIELDS,
    WALLS,
    role_of,
)
from cmw_ml.house.settings import HouseSettings
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import quoted
from cmw_ml.spectra.site import SiteSpectrum
from cmw_ml.spectra.table_files import SPECTRUM_FIELDS
from cmw_ml.tables.grid import Grid, Row
from cmw_ml.tables.headers import Vocabulary
from cmw_ml.tables.limits import check_shape, read_bytes
from cmw_ml.tables.numbers import ambiguous, proven_marks
from cmw_ml.tables.textfile import read_text_grid
from cmw_ml.tables.workbook import is_workbook, read_every_grid
from cmw_ml.walls.vocabulary import wall_fields

_STOREY_LIST = re.compile(r"\s*[1-9]\d?[,.]\d\d?\s*")


def source_name(source: Any) -> str:
    return Path(source).resolve().name if isinstance(source, str | os.PathLike) else tr("The house")


def without_objects(source: Any) -> tuple[Any, HouseSettings | None, SiteSpectrum | None]:
    """The source with its tables alone, and the settings and the spectrum if it has them as objects."""
    if not isinstance(source, Mapping):
        return source, None, None
    tables, settings, spectrum = {}, None, None
    for name, table in source.items():
        if isinstance(table, HouseSettings):
            settings = table
        elif isinstance(table, SiteSpectrum):
            spectrum = table
        elif isinstance(table, Mapping) and isinstance(table.get(SPECTRUM), SiteSpectrum):
            spectrum, tables[name] = table[SPECTRUM], {key: value for key, value in table.items() if key != SPECTRUM}
        else:
            tables[name] = table
    if (settings or spectrum) and SETTINGS_SHEET not in map(role_of, map(str, tables)):
        tables[SETTINGS_SHEET] = {}
    return tables, settings, spectrum


def open_sheets(source: Any, encoding: str | None = None, others: bool = False) -> dict[str, Grid]:
    """By the names that they have in the source. With `others`, every CSV file of a folder is read."""
    if isinstance(source, Mapping):
        return {str(name): _from_table(str(name), table) for name, table in source.items()}
    if not isinstance(source, bytes | str | os.PathLike):
        raise InputError(
            tr("A house is a workbook, a folder of CSV files, or a mapping with walls, storeys and settings.")
        )
    if not isinstance(source, bytes) and Path(source).is_dir():
        return _from_folder(Path(source), encoding, others)
    content, name = (source, tr("The workbook")) if isinstance(source, bytes) else (read_bytes(source), str(source))
    if not is_workbook(content):
        raise InputError(
            tr(
                "{source} is not a workbook. Give one with the sheets walls, storeys and settings, or the folder "
                "that holds walls.csv, storeys.csv and settings.csv.[[ To start one: cmw-ml template house.xlsx "
                "--form house]]",
                source=name,
            )
        )
    return {str(grid.sheet): grid for grid in read_every_grid(content, name)}


def decimal_marks(grids: Iterable[Grid]) -> set[str]:
    """The decimal marks that some cell proves. "1,2" may list storeys, so it proves nothing."""
    cells = [cell for grid in grids for row in grid.rows for cell in row if isinstance(cell, str)]
    return proven_marks([cell for cell in cells if not _STOREY_LIST.fullmatch(cell)])


def _from_folder(folder: Path, encoding: str | None, others: bool) -> dict[str, Grid]:
    known = {
        WALLS: (*WALL_FIELDS, *wall_fields()),
        STOREYS: STOREY_FIELDS,
        SETTINGS_SHEET: SETTING_FIELDS,
        SPECTRUM: SPECTRUM_FIELDS,
        **JOINT_FIELDS,
    }
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in (".csv", ".tsv"))
    except OSError as error:
        text = tr("{source} cannot be read ({cause}). Name a readable folder.", source=folder, cause=error.strerror)
        raise InputError(text) from None
    grids = {}
    for path in paths:
        role = role_of(path.stem)
        if path.name.startswith((".", "~")) or not (role or others):
            continue
        if path.stem in grids:
            raise InputError(
                tr("{source} has two files named {name}. Keep one.", source=folder, name=quoted(path.stem))
            )
        grid = read_text_grid(read_bytes(path), str(path), encoding, Vocabulary(known.get(role or "", ())).score)
        grid.sheet, grids[path.stem] = path.stem, grid
    return grids


def _from_table(name: str, table: Any) -> Grid:
    source = tr("Sheet {sheet}", sheet=quoted(name))
    try:
        rows = [[_plain(cell) for cell in row] for row in _rows(table, role_of(name) == SETTINGS_SHEET)]
    except (TypeError, ValueError):
        text = tr("{source} is not a table. Give a DataFrame, a list of dicts or a list of rows.", source=source)
        raise InputError(text) from None
    check_shape(source, len(rows), max(map(len, rows), default=0))
    return Grid(source, rows, sheet=name)


def _rows(table: Any, are_settings: bool) -> list[Row]:
    if isinstance(table, Mapping | pd.Series):
        is_columns = not are_settings or all(np.ndim(cells) == 1 for _, cells in table.items())
        if not (is_columns and len(table)):
            return [["setting", "value"], *map(list, table.items())]
        table = pd.DataFrame(dict(table))
    if isinstance(table, pd.DataFrame):
        table = table.reset_index() if table.index.name and table.index.name not in table else table
        return [[str(header) for header in table.columns], *map(list, table.astype(object).to_numpy())]
    rows = list(table)
    if rows and all(isinstance(row, Mapping) for row in rows):
        headers = list(dict.fromkeys(header for row in rows for header in row))
        return [[str(header) for header in headers], *([row.get(header) for header in headers] for row in rows)]
    if any(isinstance(row, str | bytes | Mapping) for row in rows):
        raise TypeError
    return [list(row) for row in rows]


def _plain(cell: Any) -> Any:
    """A list, of storeys or of a spectrum's ordinates, becomes the text that a user would type."""
    if isinstance(cell, list | tuple | range | np.ndarray | pd.Series):
        return "; ".join(cell_text(_plain(each)) for each in cell)
    cell = cell.item() if isinstance(cell, np.generic) else cell
    return "" if pd.isna(cell) else cell


def cell_text(cell: Any, mark: str = ".") -> str:
    """A cell as text. A number is written so that it cannot be taken for thousands.

    >>> cell_text(2.0), cell_text(0.125), cell_text(3.125), cell_text(2.5, ",")
    ('2', '0.125', '3.1250', '2,5')
    """
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    text = f"{cell:.15g}"
    return (text + "0" * bool(ambiguous(text))).replace(".", mark)
