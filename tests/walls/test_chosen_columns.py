"""A column is read only where it has a use."""

import pandas as pd
import pytest

from cmw_ml import InputError, read_walls
from cmw_ml.tables.headers import Field
from cmw_ml.walls.reading import WallOptions, inspect_walls
from cmw_ml.walls.vocabulary import STOREY

from support.samples import LAB_WALL, WALL, write_csv


@pytest.mark.parametrize(
    "others",
    [
        {"direction": "push", "count": "many", "storey": "?"},
        {"Ve": 120},
        {"Ve (mm/s)": 2, "Me": "lime"},
        {"Ve": 1e9, "Me": 3},
        {"te (mm)": 120, "t=e (mm)": 120},
    ],
)
def test_table_of_tests_keeps_its_own_meanings(others):
    pd.testing.assert_frame_equal(read_walls(LAB_WALL | others), read_walls(LAB_WALL))


def test_further_fields_come_back_with_their_rows(tmp_path):
    wall = LAB_WALL | {"specimen": "X1", "f_y": 4200}
    path = write_csv(tmp_path, wall | {"Piso": "1-3", "x (m)": -1.5}, wall | {"Piso": "4", "x (m)": 2})
    table = inspect_walls(path, WallOptions(fields=(STOREY, Field("x", "mm")), used=("sigma_0",)), ("x",))
    assert table.frame[["storey", "x", "sigma_0"]].to_numpy().tolist() == [["1-3", -1500, 0.2], ["4", 2000, 0.2]]
    assert (table.rows, table.headers["storey"], table.warnings) == ([2, 3], "Piso", [])
    assert "f_y" not in table.frame


def test_names_that_look_like_blanks(tmp_path):
    walls = read_walls(write_csv(tmp_path, *(WALL | {"specimen": name, "campaign": name} for name in ("NA", "ND"))))
    assert walls["campaign"].tolist() == walls["specimen"].tolist() == ["NA", "ND"]
    with pytest.raises(InputError, match="no value"):
        read_walls([WALL | {"campaign": name} for name in ("NA", "n/a")])
