"""A made-up box of four walls and two storeys, as the sheets that `read_house` takes."""

import pytest

from cmw_ml import InputError
from cmw_ml.house import read_house
from cmw_ml.house.inputs.example import example_house

HEADER = ["wall", "storey", "direction", "x [m]", "y [m]", "length [m]", "thickness [m]"]
WALLS = [
    ["A", "1-2", "X", 3, 0, 4, 0.15],
    ["B", "1-2", "X", 3, 8, 2, 0.15],
    ["C", "1-2", "Y", 0, 4, 3, 0.15],
    ["D", "1-2", "Y", 6, 4, 3, 0.15],
]
STOREYS = [["storey", "height [m]", "weight [kN]"], [1, 2.5, 360], [2, 2.4, 240]]
SETTINGS = {"spectrum": "ec8", "ag": 0.25, "ground": "B", "tau_m0": 0.5, "f_m": 5, "column_width": 200}


def box(walls=WALLS, header=HEADER, storeys=STOREYS, columns=None, **settings):
    """`columns` adds to the walls. A setting of None is left out."""
    columns = columns or {}
    rows = [[*row, *(cells[at] for cells in columns.values())] for at, row in enumerate(walls)]
    return {
        "walls": [[*header, *columns], *rows],
        "storeys": [list(row) for row in storeys],
        "settings": [["setting", "value"], *([k, v] for k, v in (SETTINGS | settings).items() if v is not None)],
    }


def unplaced(walls=WALLS, **more):
    return box([[*row[:3], *row[5:]] for row in walls], [*HEADER[:3], *HEADER[5:]], **more)


def with_storeys(columns, **more):
    rows = [[*row, *(cells[at] for cells in columns.values())] for at, row in enumerate(STOREYS[1:])]
    return box(storeys=[[*STOREYS[0], *columns], *rows], **more)


def problems(source, *arguments):
    with pytest.raises(InputError) as raised:
        read_house(source, *arguments)
    assert raised.value.problems and all(problem in str(raised.value) for problem in raised.value.problems)
    return raised.value.problems


def problem(source, *arguments):
    """The one problem, as its place and its text."""
    (found,) = problems(source, *arguments)
    return (found.sheet, found.row, found.column), found


def assumed(house):
    return " ".join(assumption.text for assumption in house.assumptions)


def weak_house():
    """The made-up example with four storeys of thin walls, on soft soil."""
    sheets = example_house()
    (_, walls), (_, storeys), (_, settings) = sheets.items()
    for row in walls[3:]:
        row[1], row[6] = "1-4", "0.13"
    storeys[3:] = [[str(number), "2.6", "720", "85", *storeys[3][4:]] for number in range(1, 5)]
    settings[4][1] = "S3"
    return sheets
