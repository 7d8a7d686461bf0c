"""An assessment's folder: a CSV file for each table, and the report."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, left_by_stopped_run, locked, protect_inputs, publish, unwritable
from cmw_ml.house import Advice, HouseAssessment
from cmw_ml.house.assessment import TABLES
from cmw_ml.house.inputs.sheets import workbook_bytes
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.reporting.columns import printable
from cmw_ml.reporting.house.report import render_house_report
from cmw_ml.reporting.names import for_readers, for_typists
from cmw_ml.tables.writer import csv_bytes

REPORT = "report.html"
NOTES, OPTIONS = "reading_notes.txt", "options"
_OPTIONAL = ("damage.csv", "columns.csv", "options.csv", "shortfall.csv")
#: Files whose names a user's own may have, and a header that only ours hold.
_OUR_HEADERS = {
    "walls.csv": b"flexure_exceeded",
    "storeys.csv": b"x_stiffness_mm",
    "damage.csv": b"beyond_ultimate",
    "columns.csv": b"beam_steel_required_mm2",
    "options.csv": b"multiple_beyond_ultimate",
    "shortfall.csv": b"shortfall_m",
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
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError(tr("{folder} is a file. Choose a folder for the results.", folder=folder))
    results = [folder / name for name in (REPORT, NOTES, *(f"{table}.csv" for table in TABLES))]
    with locked(folder):  # Another run may be moving its files.
        protect_inputs([folder, *results, *_earlier_files(folder)], inputs)
        _refuse_others(folder / name for name in ("walls.csv", "storeys.csv", "columns.csv"))


def _refuse_others(paths: Iterable[Path], ours: Collection[Path] = ()) -> None:
    for path in paths:
        if path.is_file() and path not in ours and not (path.name in _OUR_HEADERS and _is_ours(path)):
            text = tr("{path} is not an earlier result, and may be a house's input. Choose another folder.", path=path)
            raise InputError(text)


def _earlier_files(folder: Path) -> list[Path]:
    """Return the earlier results that no header marks as ours: the options, and whatever a killed run left."""
    return list(dict.fromkeys([*_earlier_options(folder), *left_by_stopped_run(folder)]))


def _earlier_options(folder: Path) -> list[Path]:
    """The workbooks that an earlier options.csv lists."""
    if not ((table := folder / "options.csv").is_file() and _is_ours(table)):
        return []
    rows = len(table.read_bytes().splitlines()) - 1
    return [path for number in range(1, rows + 1) if (path := folder / OPTIONS / f"{number}.xlsx").is_file()]


def write_house(
    result: HouseAssessment,
    folder: PathLike,
    units: str = "si",
    inputs: Iterable[PathLike | None] = (),
    advice: Advice | None = None,
) -> WrittenHouse:
    """Write each table as NAME.csv, always in SI, and report.html in `units`. No file of `inputs` is replaced.

    Earlier results stay whole until every new file is ready. Runs that write to one folder take turns.

    Args:
        result: What `assess_house` returns.
        folder: It is made if it does not exist.
        advice: What `advise_house` returns. It adds options.csv, shortfall.csv, and each option as options/N.xlsx.
    """
    folder = Path(folder)
    inputs = list(inputs)
    check_folder(folder, inputs)
    files = {folder / f"{name}.csv": csv_bytes(table, ["direction"]) for name, table in result.tables.items()}
    files[folder / NOTES] = "".join(f"{for_typists(note)}\n" for note in result.house.notes).encode(errors="replace")
    advice_files = _advice_files(advice, folder) if advice else {}
    files |= advice_files
    files[folder / REPORT] = render_house_report(result, units, advice).encode("utf-8")
    with locked(folder):
        check_folder(folder, inputs)  # The folder may have changed while the report was drawn.
        earlier = _earlier_files(folder)
        _refuse_others(advice_files, earlier)
        replaced = tuple(path for path in files if path.exists())
        optional = [folder / name for name in _OPTIONAL]
        stale = [path for path in optional if path.is_file() and path not in files and path not in earlier]
        removed = (*filter(_is_ours, stale), *(path for path in earlier if path not in files))
        publish(folder, files, removed)
    for path in set(stale) - set(removed):
        warn(tr("{path} is no result of a house's assessment, and is left as it was.", path=path))
    return WrittenHouse(folder / REPORT, replaced, removed)


def _advice_files(advice: Advice, folder: Path) -> dict[Path, bytes]:
    table = advice.table.assign(needs=[printable(for_readers(option.needs)) for option in advice.options])
    workbooks = {
        folder / OPTIONS / f"{number}.xlsx": workbook_bytes(option.sheets)
        for number, option in enumerate(advice.options, start=1)
    }
    tables = {"options.csv": csv_bytes(table), "shortfall.csv": csv_bytes(advice.shortfall, ["direction"])}
    return workbooks | {folder / name: content for name, content in tables.items()}


def _is_ours(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return _OUR_HEADERS[path.name] in file.readline(4096)
    except OSError as error:
        raise unwritable(path, error) from error
