"""The example house as files to edit."""

import csv
import io
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, write_bytes
from cmw_ml.house.example import example_house
from cmw_ml.house.sheets import workbook_bytes
from cmw_ml.language import tr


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
