"""Where a wall stands in a building, and how many like it there are.

A table of tests uses these headers for other things, so only a reader of buildings asks for them.
"""

import re

from cmw_ml.tables.headers import Field, key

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
    """X or Y, however it is written. Another word is kept, since only the user knows which axis is longitudinal.

    >>> [direction_of(text) for text in ("x-x", "Eje Y", "Direção X", "Transversal")]
    ['X', 'Y', 'X', 'transversal']
    """
    return match[1].upper() if (match := _AXIS.fullmatch(key(text))) else text.strip().casefold()


def direction_in_name(specimen: str) -> str:
    """
    >>> [direction_in_name(name) for name in ("X1", "MY-2", "Muro 3x", "W1")]
    ['X', 'Y', 'X', '']
    """
    return (match[1] or match[2]).upper() if (match := _AXIS_IN_NAME.fullmatch(key(specimen))) else ""
