"""A house's sheets and columns: their names in English, Spanish and Portuguese, and how a column is taken."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import UNREINFORCED
from cmw_ml.tables.headers import Field, key
from cmw_ml.targets import PEAK_DRIFT, ULTIMATE_DRIFT, Target
from cmw_ml.walls.target_column import target_fields
from cmw_ml.walls.vocabulary import PLACEMENT

DIRECTIONS = ("X", "Y")
WALL_KEY = ["specimen", "storey", "direction"]  # A list, since pandas takes a tuple for one column.
WALLS, STOREYS, SETTINGS_SHEET, SPECTRUM = "walls", "storeys", "settings", "spectrum"
BEAMS, JUNCTIONS = "beams", "junctions"
_SHEETS = {
    WALLS: "wall, muros, muro, paredes, parede",
    STOREYS: "storey, stories, story, floors, levels, pisos, piso, niveles, plantas, entrepisos, andares, pavimentos",
    SETTINGS_SHEET: "setting, parameters, options, ajustes, configuración, parámetros, opciones, configurações, "
    "configuração, definições, opções",
    SPECTRUM: "espectro",
    BEAMS: "vigas, dinteles",
    JUNCTIONS: "encuentros, uniones, encontros",
}


def role_of(sheet: str) -> str | None:
    """
    >>> role_of("Muros "), role_of("Configurações"), role_of("Notes")
    ('walls', 'settings', None)
    """
    return next((role for role, names in _SHEETS.items() if key(sheet) in map(key, (role, *names.split(", ")))), None)


def _field(name: str, unit: str | None, aliases: str, *loose: str) -> Field:
    return Field(name, unit, tuple(aliases.split(", ")), loose)


def _each_axis(name: str, aliases: str) -> list[Field]:
    return [_field(name.replace("#", axis), "mm", aliases.replace("#", axis)) for axis in "xy"]


def _drift_field(target: Target) -> Field:
    """Return a drift's field, with the headers that a study reads. A wall's drift is a fraction, and a study's in %."""
    (field,) = target_fields(target)
    return replace(field, unit="", unit_decides=False)


ELASTIC_MODULUS = _field(
    "elastic_modulus",
    "MPa",
    "Em, modulus of elasticity, Young's modulus, masonry modulus, módulo de elasticidad, módulo elástico, "
    "módulo de elasticidade",
    "E",
)
BOND_BEAM_STEEL = _field(
    "bond_beam_steel_area", "mm²", "bond beam steel, acero de solera, acero de viga solera, acero de dala"
)
DRIFTS = (_drift_field(PEAK_DRIFT), _drift_field(ULTIMATE_DRIFT))
WALL_FIELDS = (
    *PLACEMENT,
    *_each_axis(
        "#", "#c, #g, # centre, # center, centre #, center #, # centro, centro #, coordinate #, coordenada #, coord #"
    ),
    _field(
        "tributary_area",
        "mm²",
        "trib area, A trib, área tributaria, área trib, área de influencia, área aferente, área de aporte",
    ),
    _field(
        "axial_load_service",
        "kN",
        "Pm, service load, service axial load, carga de servicio, carga axial de servicio, carga de serviço",
    ),
    ELASTIC_MODULUS,
    BOND_BEAM_STEEL,
    *DRIFTS,
    # In a table of tests, V, Vu and Vmax are strengths. In a house they are as often demands, so they are not taken.
    _field(
        "peak_load",
        "kN",
        "peak force, peak lateral load, peak lateral force, fuerza lateral máxima, "
        "carga pico, fuerza pico, carga de rotura, carga de ruptura",
    ),
)
STOREY_FIELDS = (
    PLACEMENT[2],
    _field(
        "height",
        "mm",
        "H, storey height, story height, floor height, altura, altura de piso, altura de entrepiso, pé-direito, "
        "altura do andar, altura do pavimento",
    ),
    _field("weight", "kN", "W, P, seismic weight, storey weight, story weight, peso, peso sísmico, peso del piso"),
    _field("plan_area", "mm²", "Ap, area, floor area, área en planta, área de planta, área em planta, área techada"),
    *_each_axis(
        "plan_#",
        "L#, plan along #, planta en #, dimension #, length #, planta #, longitud #, dimensão #, comprimento #",
    ),
    *_each_axis(
        "#_mass",
        "#cm, #m, cm#, mass #, centre of mass #, center of mass #, # masa, centro de masa #, centro de masas #, "
        "# massa, centro de massa #",
    ),
    _field("floor", None, "floor type, roof, diaphragm, techo, tipo de techo, diafragma, losa, cubierta, laje"),
    _field("floor_load", "kPa", "dead load, carga muerta, carga de piso, carga permanente"),
    _field("live_load", "kPa", "carga viva, sobrecarga, carga acidental"),
)
JOINED, BEAM_SIZES = ("wall", "other_wall"), ("depth", "width", "steel_area")
JUNCTION_FIELDS = (
    PLACEMENT[2],
    _field("wall", None, "from, first wall, wall 1, wall a, specimen, muro, desde, muro 1, parede"),
    _field("other_wall", None, "to, second wall, wall 2, wall b, otro muro, hasta, muro 2, outra parede"),
)
BEAM_FIELDS = (
    *JUNCTION_FIELDS,
    _field("depth", "mm", "beam depth, h, peralte, peralte de viga, altura"),
    _field("width", "mm", "beam width, b, ancho, largura"),
    _field("steel_area", "mm²", "beam steel area, As, steel, acero, acero de viga, aço"),
)
JOINT_FIELDS = {BEAMS: BEAM_FIELDS, JUNCTIONS: JUNCTION_FIELDS}
SETTING_FIELDS = (
    _field("setting", None, "parameter, name, key, option, ajuste, parámetro, nombre, opción, configuração, nome"),
    _field("value", None, "valor"),
    _field("unit", None, "units, unidad, unidades, unidade"),
    _field(
        "meaning",
        None,
        "note, notes, comment, comments, description, help, significado, nota, notas, comentario, comentarios, "
        "descripción, descrição, observaciones, ayuda",
    ),
)
RIGID_FLOOR, LIGHT_FLOOR = "rigid", "light"
MASONRY_QUANTITIES = ("tau_m0", "f_v0", "f_m", "elastic_modulus", "am_over_at")
TIE_COLUMN_QUANTITIES = (
    *("column_width", "column_depth", "column_count", "column_steel_area"),
    *("r", "f_y", "f_c", "am_over_at"),
)


def column(table: pd.DataFrame, name: str, default: Any = np.nan) -> Floats:
    """A numeric column, with the default where it is blank or absent."""
    values = table[name].to_numpy(dtype=float, na_value=np.nan) if name in table else np.full(len(table), np.nan)
    return np.where(np.isnan(values), default, values)


def is_system(walls: Any, system: str) -> Mask:
    """A wall with no system is confined."""
    systems = walls["system"] if "system" in walls.columns else np.full(len(walls["length"]), None)
    return np.array([(each if isinstance(each, str) else "confined") == system for each in systems], dtype=bool)


def is_confined(walls: Any) -> Mask:
    """Confined masonry needs a tie column at each end."""
    lone = np.asarray(walls["column_count"] < 2) if "column_count" in walls.columns else False
    return is_system(walls, "confined") & ~np.asarray(lone)


def unpredicted(walls: Any, system: str) -> Mask:
    """The walls without two tie columns, unless the predictor's own `system` is unreinforced too."""
    lone = is_system(walls, "confined") & ~is_confined(walls)
    return (lone | is_system(walls, UNREINFORCED)) & (system != UNREINFORCED)


def wall_name(wall: Mapping[Any, Any]) -> str:
    if "storey" not in wall:
        return str(wall["specimen"])
    return tr("{wall} (storey {storey})", wall=wall["specimen"], storey=wall["storey"])


def wall_names(walls: pd.DataFrame, chosen: Mask, most: int = 6) -> str:
    """The chosen walls, for a message."""
    names = ", ".join(map(wall_name, walls[chosen].head(most).to_dict("records")))
    more = int(chosen.sum()) - most
    return tr("{items} and {more} more", items=names, more=more) if more > 0 else names


def walls_by_storey(walls: pd.DataFrame) -> str:
    """Return the names of all these walls, storey by storey."""
    return "; ".join(
        tr("{wall} (storey {storey})", wall=", ".join(map(str, names)), storey=storey)
        for storey, names in walls.groupby("storey")["specimen"]
    )


def from_the_top(values: Floats, axis: int = 0) -> Floats:
    """For each storey, the sum over it and those above."""
    return np.flip(np.flip(values, axis).cumsum(axis), axis)
