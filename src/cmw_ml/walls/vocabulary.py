"""The headers that a wall table may use: symbols, and English, Spanish and Portuguese words.

Case, accents, spacing, punctuation and linking words ("de la", "of the") do not matter.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from cmw_ml.errors import InputError
from cmw_ml.quantities import DEMANDS, QUANTITIES, TARGET
from cmw_ml.tables.headers import Field, key, split_own_unit, split_unit
from cmw_ml.tables.units import find_unit

LABELS = ("specimen", "campaign", "origin", "system", "tau_m0_source", "material", "system_source")

_ALIASES = {
    "specimen": "name of the wall, nombre del muro, "
    "specimen id, specimen name, wall, wall id, wall name, especimen, muro, probeta, id muro, "
    "provete, parede, corpo de prova, especime",
    "campaign": "test series, campaña, campanha, programa experimental",
    "origin": "origen, origem",
    "system": "structural system, sistema estructural, sistema",
    "tau_m0": "τm0, τmo, τm, v'm, f'v, diagonal shear strength, masonry shear strength, diagonal strength, "
    "diagonal compression strength, masonry diagonal shear strength, resistencia a compresión diagonal, "
    "resistencia diagonal, compresión diagonal, resistencia al corte de la albañilería, "
    "resistencia a cortante de la mampostería, resistencia al corte de la mampostería, "
    "resistência à compressão diagonal, compressão diagonal, resistência ao cisalhamento da alvenaria, "
    "resistência ao corte da alvenaria",
    "sigma_0": "σ0, σo, σ, σv, σn, axial stress, vertical stress, normal stress, precompression, "
    "esfuerzo axial, esfuerzo vertical, esfuerzo normal, tensión vertical, tensión normal, tensión axial, "
    "precompresión, tensão vertical, tensão normal, tensão axial, pré-compressão",
    "h_over_l": "altura sobre longitud, "
    "aspect ratio, slenderness, relación de aspecto, esbeltez, esbelteza, relação de aspecto, "
    "razão de aspecto, relación H/L, relação H/L, altura/longitud, height/length, altura/comprimento",
    "am_over_at": "masonry's share of the section, fracción de mampostería en la sección, "
    "fracción de albañilería en la sección, "
    "masonry area ratio, area ratio, relación de áreas, relação de áreas, razão de áreas",
    "r": "steel ratio of one column, cuantía de una columna, cuantía de un castillo, "
    "ρ, ρc, ρl, reinforcement ratio, steel ratio, longitudinal reinforcement ratio, cuantía, "
    "cuantía de acero, cuantía de refuerzo, cuantía longitudinal, taxa de armadura, taxa de aço",
    "f_y": "yield strength, yield stress, steel yield strength, steel strength, fluencia, esfuerzo de fluencia, "
    "límite de fluencia, tensión de fluencia, fluencia del acero, resistencia del acero, "
    "tensão de escoamento, tensão de cedência, resistência do aço",
    "f_c": "concrete strength, concrete compressive strength, resistencia del concreto, "
    "resistencia del hormigón, resistencia a compresión del concreto, resistência do betão, "
    "resistência à compressão do concreto",
    "tau": "τmax, τexp, τu, τ test, shear strength, peak shear stress, max shear stress, "
    "esfuerzo cortante máximo, resistencia al corte, resistencia a cortante, tensão de cisalhamento máxima, "
    "resistência ao cisalhamento",
    "height": "H, wall height, altura, alto, altura del muro, altura da parede",
    "length": "L, wall length, longitud, largo, longitud del muro, comprimento, comprimento da parede",
    "thickness": "t, wall thickness, espesor, espesor del muro, espessura, espessura da parede",
    "alpha_e070": "Peru's slenderness factor, factor de reducción por esbeltez, α, alfa",
    "shear_demand": "Ve, elastic shear, cortante elástico, cortante actuante, fuerza cortante actuante, "
    "cortante atuante, esforço transverso atuante",
    "moment_demand": "Me, elastic moment, momento elástico, momento actuante, momento flector, momento atuante, "
    "momento fletor",
    "shear_span_ratio": "luz de cortante sobre altura, "
    "H0/H, Ho/H, shear span/height, relación de luz de corte, razão de vão de corte",
    "column_width": "bc, largura do pilarete, "
    "tie column width, ancho de columna, ancho de castillo, ancho del pilar, largura do pilar",
    "column_depth": "dc, peralte de columna, peralte de castillo, espessura do pilarete, "
    "tie column depth, column thickness, espesor de columna, espesor de castillo, "
    "profundidad de columna, profundidad de castillo, espessura do pilar, profundidade do pilar",
    "column_count": "columns, number of columns, número de columnas, número de castillos, número de pilares, "
    "n columnas, no columnas, n castillos, n pilares",
    "column_steel_area": "steel of one column, acero de una columna, acero de un castillo, acero de castillo, "
    "As, steel area, área de acero, acero de columna, acero longitudinal, "
    "área de acero de columna, área de aço, área de armadura",
    "axial_load": "P, Pg, vertical load, axial force, carga axial, carga vertical, fuerza axial, força axial",
    "peak_load": "peak lateral force, fuerza lateral máxima, "
    "Vmax, Vexp, Vtest, Hmax, Fmax, peak force, maximum load, max load, peak lateral load, "
    "maximum lateral load, carga máxima, carga lateral máxima, cortante máximo, fuerza máxima, "
    "fuerza cortante máxima, força máxima, carga de pico, carga de ruptura, carga de rotura",
    "a_t": "whole cross-section, sección transversal completa, total area, gross area, área total, área bruta",
    "f_m": "masonry compressive strength, resistencia a compresión de la mampostería, "
    "resistencia a compresión de la albañilería, resistência à compressão da alvenaria",
    "f_v0": "resistencia inicial a cortante, "
    "fvo, initial shear strength, triplet shear strength, resistencia inicial al corte, "
    "resistência inicial ao corte",
}
_LOOSE_ALIASES = {
    "specimen": "id, name, nombre, nome",
    "campaign": "ref, programa, "
    "series, serie, study, estudio, estudo, reference, referencia, source, fuente, fonte, author, autor",
    "tau": "vmax, vexp, vtest",
    "sigma_0": "carga axial, carga vertical",
    "f_y": "fyk",
    "f_c": "fck",
    "thickness": "e",
    "axial_load": "N, esfuerzo axial, esforço axial, esforço normal",
    "peak_load": "V, Vu, shear strength, resistencia al corte, "
    "Vmax pos, Vmax neg, Vmax positive, Vmax negative, Vmax positivo, Vmax negativo, Vmax push, Vmax pull",
}
#: Headers that often mean something else: M/(V·L), a web's steel, H/t. As a named input, each keeps its own name.
_DOUBTFUL = {
    "shear_span_ratio": "shear span ratio, relación de luz de corte, razão de vão de corte",
    "r": "R, ρ, ρc, ρl, reinforcement ratio, steel ratio, longitudinal reinforcement ratio, cuantía, "
    "cuantía de acero, cuantía de refuerzo, cuantía longitudinal, taxa de armadura, taxa de aço",
    "h_over_l": "slenderness, esbeltez, esbelteza",
    "am_over_at": "area ratio, relación de áreas, relação de áreas, razão de áreas",
    "column_steel_area": "As, steel area, área de acero, acero longitudinal, área de aço, área de armadura",
    "column_width": "bc",
    "column_depth": "dc",
    "alpha_e070": "α, alfa",
}
#: Headers that are not read, but that a refusal proposes for a column that is missing.
_LIKELY = {
    "height": "hw",
    "length": "lw, width, wall width, ancho",
    "thickness": "tw, bw, web thickness, e",
    "f_m": "fc",
    "peak_load": "V, Vu, Vpeak, Vp, Pmax, Qmax, Qu, Hu, Fu, Vn exp, shear capacity, shear strength, strength",
    "campaign": "paper, paper no, publication, researcher, researchers, authors, investigator, autores, ref no",
}
_SIGN = re.compile(r"[+−]|-(?!\w)")


def _split(aliases: dict[str, str], name: str) -> tuple[str, ...]:
    return tuple(aliases[name].split(", ")) if name in aliases else ()


def is_doubtful(header: str, name: str) -> bool:
    """Return whether a header that resembles our quantity `name` often means something else.

    >>> is_doubtful("Shear Span Ratio", "shear_span_ratio"), is_doubtful("shear_span_ratio", "shear_span_ratio")
    (True, False)
    """
    bare = split_unit(header)[0].strip()  # Without its unit.
    return bare != name and key(bare) in map(key, _split(_DOUBTFUL, name))


def is_likely(header: str, name: str) -> bool:
    """Return whether an unknown header is often used for our column `name`."""
    return key(split_unit(header)[0]) in map(key, _split(_LIKELY, name))


def has_sign(name: str) -> bool:
    """Return whether a name has a + or a −, which tells it from the other direction of loading.

    >>> has_sign("d+"), has_sign("d- [mm]"), has_sign("in-situ")
    (True, True, False)
    """
    return bool(_SIGN.search(split_unit(name)[0]))


def input_names(names: Sequence[str], lacking: Collection[str] = ()) -> list[str]:
    """Return our own name for each input that can only be one of our quantities. Any other name stays.

    Args:
        names: The inputs as the user names them.
        lacking: The quantities that the walls' system does not have.

    >>> input_names(["σ0", "fy", "H/L", "ρl", "holes"]), input_names(["fy"], lacking=["f_y"])
    (['sigma_0', 'f_y', 'h_over_l', 'ρl', 'holes'], ['fy'])
    """
    usual = [name for name in QUANTITIES if name not in (*DEMANDS, *lacking)]  # An input named Ve is the user's own.
    known = {}
    for name in usual:
        for alias in (name, *_split(_ALIASES, name)):
            known[key(alias)] = name
    resolved = []
    for name in names:
        ours = known.get(key(name), name)
        keeps_its_name = is_doubtful(name, ours) or has_sign(name) or "%" in name
        resolved.append(name if keeps_its_name else ours)
    return resolved


def mapped_name(target: str) -> str:
    """Return the name in a column mapping's target, without its unit.

    >>> mapped_name("height [m]")
    'height'
    """
    return target.partition("[")[0].partition("(")[0].strip()


def wall_fields(
    extra_inputs: Sequence[str] = (), without: Sequence[str] = (), words: Sequence[str] = ()
) -> list[Field]:
    """Return the fields of a wall table, with the user's further inputs. Those in `words` are categorical."""
    for name in extra_inputs:
        is_label = name in LABELS and name != "material"
        reveals_target = name in (TARGET, "peak_load")
        if is_label or reveals_target:
            raise InputError(f"{name} cannot be an extra input: it is a label, or gives away the target.")
    labels = [name for name in LABELS if name not in extra_inputs]  # A numeric code for the material is an input.
    units: dict[str, str | None] = dict.fromkeys(labels)  # A label is text, and has no unit.
    for name, quantity in QUANTITIES.items():
        units[name] = quantity.unit
    known = [
        Field(name, unit, _split(_ALIASES, name), _split(_LOOSE_ALIASES, name))
        for name, unit in units.items()
        if name not in without
    ]
    own = []
    for name in extra_inputs:
        if name not in units:
            own_unit = None if name in words else ""
            own.append(own_field(name, own_unit))
    return known + own


def own_field(name: str, unit: str | None) -> Field:
    """Return the field of a column of the user's own. It may be named by its whole header, unit and all.

    Args:
        name: The column's name.
        unit: None for a categorical column. Values are converted to a unit that we know. With any other, they stay
            as they are written, except that a percentage becomes a fraction.
    """
    known = find_unit(unit) if unit else None
    bare_name = split_own_unit(name)[0]
    field = Field(name, unit, (bare_name,), exact=has_sign(name))
    if known and known.symbol:
        return replace(field, unit=known.symbol)
    return replace(field, unit=None if unit is None else "", any_unit=True)


# Where a wall stands in a building. A table of tests uses these headers for other things, so only a house reads them.
# fmt: off
DIRECTION = Field("direction", None, (
    "dir", "direc", "wall direction", "orientation", "dirección", "dirección del muro", "orientación", "sentido",
    "direção", "direcção", "direção da parede", "orientação", "X/Y",
))
COUNT = Field("count", "", (
    "wall count", "number of walls", "no of walls", "quantity", "qty", "cantidad", "cant", "cantidad de muros",
    "número de muros", "n muros", "no muros", "nro muros", "veces", "n veces", "no veces", "número de veces",
    "repeticiones", "quantidade", "quant", "qtd", "qtde", "quantidade de paredes", "número de paredes", "n paredes",
    "no paredes", "repetições",
), any_unit=True)
STOREY = Field("storey", None, (
    "story", "floor", "level", "piso", "n piso", "no piso", "nivel", "planta", "entrepiso", "andar", "pavimento", "pav",
))
# fmt: on
PLACEMENT = (DIRECTION, COUNT, STOREY)

_AXIS = re.compile(r"(?:along|in|en|em|dir|direction|direccion|direcc?ao|sentido|axis|eje|eixo)?([xy])\1?(?:dir|axis)?")
_WALL = r"(?:m|w|p|muro|wall|parede)?"
_AXIS_IN_NAME = re.compile(rf"{_WALL}([xy])\d+[a-z]?|{_WALL}\d+([xy])")


def direction_of(text: str) -> str:
    """Return X or Y for any spelling of these directions, and any other word in lower case.

    Another word is kept because only the user knows which axis is longitudinal.

    >>> [direction_of(text) for text in ("x-x", "Eje Y", "Direção X", "Transversal")]
    ['X', 'Y', 'X', 'transversal']
    """
    match = _AXIS.fullmatch(key(text))
    if match:
        return match[1].upper()
    return text.strip().casefold()


def direction_in_name(specimen: str) -> str:
    """Return the direction, X or Y, in a wall's name, or an empty text if it has none.

    >>> [direction_in_name(name) for name in ("X1", "MY-2", "Muro 3x", "W1")]
    ['X', 'Y', 'X', '']
    """
    match = _AXIS_IN_NAME.fullmatch(key(specimen))
    if not match:
        return ""
    axis = match[1] or match[2]
    return axis.upper()
