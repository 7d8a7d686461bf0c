"""An assessment's folder: a CSV file for each table, and the report."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, protect_inputs, publish, unwritable
from cmw_ml.house import HouseAssessment
from cmw_ml.house.assessment import TABLES
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.reporting.house.report import render_house_report
from cmw_ml.tables.writer import csv_bytes

REPORT = "report.html"
_OPTIONAL = ("damage.csv", "columns.csv")
#: Files whose names a user's own may have, and a header that only ours hold.
_OUR_HEADERS = {
    "walls.csv": b"flexure_exceeded",
    "storeys.csv": b"x_stiffness_mm",
    "damage.csv": b"beyond_ultimate",
    "columns.csv": b"beam_steel_required_mm2",
}


@dataclass(frozen=True)
class WrittenHouse:
    """`replaced` stood there before. `removed` belonged to an earlier run, and have no successor."""

    report: Path
    replaced: tuple[Path, ...]
    removed: tuple[Path, ...]


def check_folder(folder: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Refuse a place in which the results would replace an input, or any house's own tables."""
    folder = Path(folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(tr("{folder} is a file. Choose a folder for the results.", folder=folder))
    protect_inputs([folder, folder / REPORT, *(folder / f"{name}.csv" for name in TABLES)], inputs)
    for path in (folder / "walls.csv", folder / "storeys.csv", folder / "columns.csv"):
        if path.is_file() and not _is_ours(path):
            text = tr("{path} is not an earlier result, and may be a house's input. Choose another folder.", path=path)
            raise InputError(text)


def write_house(
    result: HouseAssessment, folder: PathLike, units: str = "si", inputs: Iterable[PathLike | None] = ()
) -> WrittenHouse:
    """Write each table as NAME.csv, always in SI, and report.html in `units`. No file of `inputs` is replaced.

    Earlier results stay whole until every new file is ready.

    Args:
        result: What `assess_house` returns.
        folder: It is made if it does not exist.
    """
    folder = Path(folder)
    check_folder(folder, inputs)
    report = render_house_report(result, units)
    targets = [*(folder / f"{name}.csv" for name in result.tables), folder / REPORT]
    replaced = tuple(path for path in targets if path.exists())
    stale = [path for name in _OPTIONAL if (path := folder / name).is_file() and path not in targets]
    removed = tuple(filter(_is_ours, stale))
    tables = {folder / f"{name}.csv": csv_bytes(table, ["direction"]) for name, table in result.tables.items()}
    publish(folder, tables | {folder / REPORT: report.encode("utf-8")}, removed)
    for path in set(stale) - set(removed):
        warn(tr("{path} is no result of a house's assessment, and is left as it was.", path=path))
    return WrittenHouse(folder / REPORT, replaced, removed)


def _is_ours(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return _OUR_HEADERS[path.name] in file.readline(4096)
    except OSError as error:
        raise unwritable(path, error) from error
