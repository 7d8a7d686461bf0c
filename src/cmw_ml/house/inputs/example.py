"""A made-up house of two storeys, to try the assessment on and to start one's own from."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, write_bytes
from cmw_ml.house.inputs.sheets import Sheets, workbook_bytes
from cmw_ml.house.inputs.sources import cell_text
from cmw_ml.house.settings import DETAILS, SETTINGS
from cmw_ml.messages.labels import choice_label
from cmw_ml.messages.language import current_language, current_locale, tr, tr_later
from cmw_ml.spectra import PARAMETERS

_MADE_UP = tr_later("A made-up house, not a real building. Replace its values with your own.")
# Each column and setting has its English name, its Spanish name and its help. The reader must know both names, so they
# are not left to the catalogue.
_WALL_COLUMNS = (
    ("wall", "muro", tr_later("Name of the wall, the same in each storey")),
    ("storey", "piso", tr_later("A number from 1 at the ground, or a range such as 1-2")),
    ("direction", "dirección", tr_later("X or Y: the axis along the wall")),
    ("x [m]", "x [m]", tr_later("Centre of the wall in plan")),
    ("y [m]", "y [m]", tr_later("Leave x and y blank in every row for no torsion")),
    ("length [m]", "longitud [m]", tr_later("Overall length, tie columns included")),
    ("thickness [m]", "espesor [m]", tr_later("Thickness of the masonry")),
    ("column_count", "número de columnas", tr_later("Number of tie columns; blank means 2")),
    ("tributary_area [m2]", "área tributaria [m2]", tr_later("Floor area that the wall carries, in one storey")),
    ("axial_load [kN]", "carga axial [kN]", tr_later("Optional; blank means a share of the weight above")),
    (
        "axial_load_service [kN]",
        "carga de servicio [kN]",
        tr_later("Optional; with the full live load. Blank means that it is worked out"),
    ),
)
# A plan of 7.5 m by 10 m between axes, with party walls along Y. Openings cut the walls along X, so those are thicker.
_PLAN = (
    # name, x, y, length, thickness, tie columns, tributary area
    ("X1", 1.4, 0, 2.8, 0.23, 2, 4.5),
    ("X2", 6.1, 0, 2.8, 0.23, 2, 4.5),
    ("X3", 1.6, 3.5, 3.2, 0.23, 2, 8.5),
    ("X4", 6.0, 3.5, 3.0, 0.23, 2, 8.0),
    ("X5", 1.6, 6.5, 3.2, 0.23, 2, 8.5),
    ("X6", 6.0, 6.5, 3.0, 0.23, 2, 8.0),
    ("X7", 1.5, 10, 3.0, 0.23, 2, 4.5),
    ("X8", 6.2, 10, 2.6, 0.23, 2, 4.0),
    ("Y1", 0, 2.5, 5.0, 0.13, 3, 5.0),
    ("Y2", 0, 7.5, 5.0, 0.13, 3, 5.0),
    ("Y3", 7.5, 2.5, 5.0, 0.13, 3, 5.0),
    ("Y4", 7.5, 7.5, 5.0, 0.13, 3, 5.0),
    ("Y5", 3.2, 5, 3.0, 0.13, 2, 4.5),
)
_STOREY_COLUMNS = (
    ("storey", "piso", tr_later("From 1 at the ground")),
    ("height [m]", "altura [m]", tr_later("From floor to floor")),
    (
        "weight [kN]",
        "peso [kN]",
        tr_later("Seismic weight of this storey alone, at the floor over it. Blank means that it is worked out"),
    ),
    ("plan_area [m2]", "área en planta [m2]", tr_later("For the density of walls")),
    ("plan_x [m]", "dimensión x [m]", tr_later("Size of the plan along X")),
    ("plan_y [m]", "dimensión y [m]", tr_later("Size of the plan along Y")),
    ("x_mass [m]", "centro de masa x [m]", tr_later("Centre of mass, from the origin of the walls")),
    ("y_mass [m]", "centro de masa y [m]", tr_later("Blank means the middle of the walls")),
    ("floor", "techo", tr_later("rigid for a slab over the storey; light for timber or sheets")),
)
_STOREYS = ((1, 2.6, 720, 75, 7.5, 10, 3.75, 5), (2, 2.6, 500, 75, 7.5, 10, 3.75, 5))
_PERU = PARAMETERS["peru_e030_2026"]
_SETTINGS = (
    (
        "spectrum",
        "espectro",
        "peru_e030_2026",
        "",
        tr_later("Peru E.030 2026, Peru E.030 2018, Colombia NSR-10, Argentina 2018, EC8 or table"),
    ),
    ("zone", "zona", 4, "", _PERU["zone"]),
    ("soil", "suelo", "S1", "", _PERU["soil"]),
    ("importance", "factor de uso", 1, "", _PERU["importance"]),
    (
        "code",
        "norma",
        "peru_e070",
        "",
        tr_later("Peru E.070, Mexico NTC 2023, Colombia NSR-10, Argentina 2018 or none"),
    ),
    ("reduction_factor", "factor de reducción", 3, "", SETTINGS["reduction_factor"].meaning),
    ("coupling", "acoplamiento", "frame", "", SETTINGS["coupling"].meaning),
    ("slab_thickness", "espesor de losa", 0.12, "m", SETTINGS["slab_thickness"].meaning),
    ("beam_depth", "peralte de viga", 0.2, "m", SETTINGS["beam_depth"].meaning),
    ("beam_steel_area", "acero de viga", 1.42, "cm2", SETTINGS["beam_steel_area"].meaning),
    ("accidental_eccentricity", "excentricidad accidental", 5, "%", SETTINGS["accidental_eccentricity"].meaning),
    (
        "strengths",
        "resistencias",
        "characteristic",
        "",
        tr_later("What the strengths below are: mean or characteristic"),
    ),
    ("floor_load", "carga muerta", 4, "kN/m2", SETTINGS["floor_load"].meaning),
    ("live_load", "carga viva", 2, "kN/m2", SETTINGS["live_load"].meaning),
    ("unit_material", "material de la unidad", "clay", "", tr_later("clay, calcium silicate or concrete")),
    ("tau_m0", "v'm", 0.8, "MPa", tr_later("Shear strength of the masonry, from diagonal compression")),
    ("f_m", "f'm", 6.4, "MPa", tr_later("Compressive strength of the masonry")),
    ("f_c", "f'c", 17.5, "MPa", tr_later("Compressive strength of the tie columns' concrete")),
    ("f_y", "fy", 420, "MPa", tr_later("Yield strength of their steel")),
    ("column_width", "ancho de columna", 0.25, "m", tr_later("Side of a tie column in the wall's plane")),
    ("column_steel_area", "acero de columna", 5.16, "cm2", tr_later("Longitudinal steel of one tie column")),
    ("bond_beam_steel_area", "acero de solera", 5.16, "cm2", tr_later("Longitudinal steel of a wall's bond beam")),
    ("project", "proyecto", "", "", DETAILS["project"]),
    ("owner", "propietario", "", "", DETAILS["owner"]),
    ("address", "dirección", "", "", DETAILS["address"]),
    ("engineer", "ingeniero", "", "", DETAILS["engineer"]),
    ("date", "fecha", "", "", DETAILS["date"]),
)
_BRICK = ("brick", "ladrillo", "", "", SETTINGS["brick"].meaning)
_OF_THE_SITE_AND_MASONRY = ("zone", "soil", "tau_m0", "f_m")
_TO_START_FROM = tr_later("The values that are filled in are usual ones, to start from. Check each against your house.")
_IN_MEXICO = {"columna": "castillo", "solera": "dala", "de la unidad": "de las piezas"}


def example_house() -> Sheets:
    """The three sheets as rows of text, in the current language. `read_house` and `assess_house` take them."""
    walls = [(name, "1-2", name[0], *rest, "", "") for name, *rest in _PLAN]
    return _sheets(walls, _STOREYS, _SETTINGS, [tr(_MADE_UP)] * 3)


def empty_house() -> Sheets:
    """One storey with no walls, and with the site and the masonry still to be chosen."""
    settings = [(*row[:2], "", *row[3:]) if row[0] in _OF_THE_SITE_AND_MASONRY else row for row in _SETTINGS]
    masonry = [row for row in settings if row[0] in ("tau_m0", "f_m")]
    settings = [*settings[:5], _BRICK, *masonry, *(row for row in settings[5:] if row not in masonry)]
    return _sheets([], [(1, 2.6, *[""] * 6)], settings, ["", "", tr(_TO_START_FROM)])


Rows = Sequence[tuple[Any, ...]]


def _sheets(walls: Rows, storeys: Rows, settings: Rows, titles: list[str]) -> Sheets:
    spanish = current_language() == "es"
    tables: dict[str, Rows] = {
        "muros" if spanish else "walls": [*_headers(_WALL_COLUMNS), *walls],
        "pisos" if spanish else "storeys": [
            *_headers(_STOREY_COLUMNS),
            *((*row, "rígido" if spanish else "rigid") for row in storeys),
        ],
        "parámetros" if spanish else "settings": [
            ("parámetro", "valor", "unidad", "significado") if spanish else ("setting", "value", "unit", "meaning"),
            *((_name(row), choice_label(row[2]) if spanish else row[2], row[3], tr(row[4])) for row in settings),
        ],
    }
    return {
        name: [[cell_text(cell) for cell in row] for row in [(title, *[""] * (len(rows[0]) - 1)), *rows][not title :]]
        for title, (name, rows) in zip(titles, tables.items(), strict=True)
    }


def _name(names: Sequence[str]) -> str:
    name = names[current_language() == "es"]
    for word, own in _IN_MEXICO.items() if current_locale() == "es-MX" else ():
        name = name.replace(word, own)
    return name


def _headers(columns: tuple[tuple[str, str, str], ...]) -> list[tuple[object, ...]]:
    return [tuple(tr(column[2]) for column in columns), tuple(map(_name, columns))]


def write_house_template(path: PathLike) -> None:
    """Write a new workbook, or a folder of CSV files for a name with no ending. Nothing is ever replaced."""
    path = Path(path)
    if path.exists() and not (path.is_dir() and not path.suffix and not any(path.iterdir())):
        raise InputError(tr("{path} exists already. Choose another name, or delete it first.", path=path))
    if path.suffix.lower() == ".xlsx":
        write_bytes(path, workbook_bytes(example_house()))
        return
    if path.suffix:
        raise InputError(
            tr("A house has three sheets. End {path} in .xlsx, or give no ending for a folder of CSV files.", path=path)
        )
    for name, rows in example_house().items():
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        write_bytes(path / f"{name}.csv", text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig"))
