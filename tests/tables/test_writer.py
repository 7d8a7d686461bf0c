import openpyxl
import pandas as pd
import pytest

from cmw_ml import read_walls
from cmw_ml.tables.writer import write_table

from support.samples import AWKWARD_NAMES, LAB_WALL

NAMES = [*AWKWARD_NAMES, "'=A1", "-1", "@x", "Muro ñ", 'a "b", c', "1e5"]


@pytest.fixture
def walls():
    return read_walls(pd.DataFrame([LAB_WALL | {"specimen": name, "campaign": name} for name in NAMES]))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_own_output_reads_back_unchanged(tmp_path, walls, suffix):
    write_table(walls, path := tmp_path / f"out{suffix}")
    again = read_walls(path)
    assert again["specimen"].tolist() == NAMES
    pd.testing.assert_frame_equal(again, walls, rtol=1e-15, atol=0)


def test_spreadsheets_get_no_formula(tmp_path, walls):
    write_table(walls, tmp_path / "out.xlsx")
    write_table(walls, tmp_path / "out.csv")
    assert {cell.data_type for cell in openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]} == {"s"}
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()[1].startswith("'=A1,")
