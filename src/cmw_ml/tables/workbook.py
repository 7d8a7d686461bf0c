"""xlsx, xls and ods workbooks to rows of cells."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from functools import cache, partial
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, Topic
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.tables.cell_looks import ods_looks, xls_looks, xlsx_looks
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Cell, Grid, Looks, Row, Shown
from cmw_ml.tables.limits import MAX_UNPACKED_BYTES, check_shape
from cmw_ml.tables.positions import holds_data
from cmw_ml.tables.units import unit_in_title

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    RuntimeError,
    ValueError,
    EOFError,
    KeyError,
    StopIteration,
)
_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def is_workbook(content: bytes) -> bool:
    """Return whether a file starts as an xlsx, ods or xls workbook does."""
    return content.startswith((_ZIP, _OLE))


def read_workbook_grid(content: bytes, source: str, sheet: str | int | None, score: Callable[[list[Row]], int]) -> Grid:
    """Read the named sheet, or else the only visible one in which `score` recognises a table."""
    return only_grid(read_workbook_grids(content, source, sheet, score), source)


def only_grid(grids: list[Grid], source: str) -> Grid:
    """Return the one grid of the list. Raise `InputError` if several sheets hold a table."""
    if len(grids) > 1:
        raise InputError(
            tr(
                "{source}: the sheets {names} each hold a table. Choose one [[with --sheet (data.sheet in "
                "params.yaml)|in the list]].",
                source=source,
                names=listing(quoted(grid.sheet) for grid in grids),
            )
        )
    return grids[0]


def read_workbook_grids(
    content: bytes, source: str, sheet: str | int | None, score: Callable[[list[Row]], int]
) -> list[Grid]:
    """Read the named sheet, or else each visible one in which `score` recognises a table."""
    try:
        parts = _check_archive(content, source) if content.startswith(_ZIP) else []
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: _rows(book, name, source) for name in _candidates(book, sheet, source)}
        scores = {name: score(rows) for name, rows in sheets.items()}
        numeric = [name for name, rows in sheets.items() if _holds_numbers(rows)]
        best = max(scores, key=lambda name: (scores[name], name in numeric, bool(sheets[name])))
        least_score = max(2, scores[best] / 2)
        chosen = [name for name, found in scores.items() if found >= least_score] or [best]
        grids = [_grid(content, parts, book, name, sheets[name], source) for name in chosen]
    except InputError:
        raise
    except _DAMAGE as error:
        raise _damaged(source, error) from None
    with_tables = [name for name in sheets if name in numeric or scores[name] >= 2]
    others = [name for name in with_tables if name not in chosen]
    if others:
        grids[0].warnings.append(
            tr(
                "Read {chosen} and passed over {others}, where there are numbers under other headers. Choose a sheet"
                " [[with --sheet.|in the list.]]",
                chosen=listing(map(quoted, chosen)),
                others=listing(map(quoted, others), most=12),
            )
        )
    hidden = [each.name for each in book.sheets_metadata if each.visible != SheetVisibleEnum.Visible]
    if sheet is None and hidden:
        text = tr("Hidden sheets are passed over: {hidden}.", hidden=listing(map(quoted, hidden), most=12))
        grids[0].notes.append(Message(text, topic=Topic.CHANGE))
    return grids


def read_every_grid(content: bytes, source: str) -> list[Grid]:
    """Return a grid for every worksheet, whatever it holds."""
    try:
        parts = _check_archive(content, source) if content.startswith(_ZIP) else []
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        return [_grid(content, parts, book, name, _rows(book, name, source), source) for name in names]
    except InputError:
        raise
    except _DAMAGE as error:
        raise _damaged(source, error) from None


def _damaged(source: str, error: Exception) -> InputError:
    return InputError(
        tr(
            "{source}: not a readable xlsx, xls or ods workbook ({error}). It may be damaged or have a password: "
            "open it and save it again.",
            source=source,
            error=error,
        )
    )


def _holds_numbers(rows: list[Row]) -> bool:
    return sum(holds_data(row, ()) for row in rows[: 2 * HEADER_SEARCH_ROWS]) >= 3


def _grid(content: bytes, parts: list[str], book: CalamineWorkbook, name: str, rows: list[Row], source: str) -> Grid:
    """Return a sheet's grid with its errors, hidden rows and formats. `parts` are the archive's file names."""
    where = tr("{source}, sheet {sheet}", source=source, sheet=quoted(name)) if len(book.sheet_names) > 1 else source
    grid = Grid(
        where,
        rows,
        notes=[tr("Read the sheet {name}.", name=quoted(name))],
        sheet=name,
        sheet_names=tuple(book.sheet_names),
    )
    looks: Looks | None = None
    if "xl/workbook.xml" in parts:
        looks = xlsx_looks(content, name)
    elif "content.xml" in parts:
        looks = ods_looks(content, name, len(rows), max(map(len, rows), default=0))
    elif not parts:
        looks = xls_looks(content, name)
    if looks is None:
        grid.warnings.append(tr("Error cells, hidden rows and number formats could not be checked. Save it as xlsx."))
        return grid
    grid.looks = looks
    grid.percent_rows = looks.percent_rows

    def merged_ranges() -> list[tuple[Cell, Cell]]:
        return grid.looks.merged or _merged(book, name)

    looks.formats = cache(partial(_merged_formats, looks.formats, merged_ranges, len(rows)))
    for (row, column), text in looks.unread.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    _spread_merged(rows, looks.merged)
    return grid


def _merged(book: CalamineWorkbook, name: str) -> list[tuple[Cell, Cell]]:
    return book.get_sheet_by_name(name).merged_cell_ranges or []


def _merged_formats(
    read: Callable[[], dict[Cell, Shown]], merged: Callable[[], list[tuple[Cell, Cell]]], height: int
) -> dict[Cell, Shown]:
    """Return the cells' formats, with that of a merged cell in every row that it spans."""
    formats = read()
    if not formats:
        return formats
    for (top, left), (bottom, _) in merged():
        if look := formats.get((top, left)):
            formats |= {(row, left): look for row in range(top, min(bottom + 1, height))}
    return formats


def _candidates(book: CalamineWorkbook, sheet: str | int | None, source: str) -> list[str]:
    """Return the name of the chosen sheet, or else those of the visible worksheets."""
    names = book.sheet_names
    if sheet is None:
        worksheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        visible = [each.name for each in worksheets if each.visible == SheetVisibleEnum.Visible]
        return visible or names
    named = [name for name in names if name.strip().casefold() == str(sheet).strip().casefold()]
    if named:
        return named[:1]
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return [names[int(sheet) - 1]]
    raise InputError(
        tr(
            "{source}: no sheet {sheet}. Name one of {names}, or count from 1.",
            source=source,
            sheet=quoted(sheet),
            names=listing(map(quoted, names)),
        )
    )


def _rows(book: CalamineWorkbook, name: str, source: str) -> list[Row]:
    sheet = book.get_sheet_by_name(name)
    if sheet.end is None:
        return []
    check_shape(source, sheet.end[0] + 1, sheet.end[1] + 1)
    rows: list[Row] = sheet.to_python(skip_empty_area=False)
    _spread_merged(rows, sheet.merged_cell_ranges or [])
    return rows


def _spread_merged(rows: list[Row], merged: list[tuple[Cell, Cell]]) -> None:
    """Copy a cell merged down a column, such as a campaign's name, into every row that it spans.

    A unit that is merged across columns is copied into each of them too.
    """
    for (top, left), (bottom, right) in merged:
        if top < bottom and top < len(rows) and left < len(rows[0]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
        elif top == bottom < len(rows) and right < len(rows[0]) and unit_in_title(rows[top][left]):
            rows[top][left : right + 1] = [rows[top][left]] * (right + 1 - left)


def _check_archive(content: bytes, source: str) -> list[str]:
    """Refuse what would unpack or spread beyond the limits. Return the names of the parts."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                tr(
                    "{source}: unpacks to more than the limit of {limit} MB. Copy the table alone to a new "
                    "workbook, or save it as CSV.",
                    source=source,
                    limit=MAX_UNPACKED_BYTES // 2**20,
                )
            )
        for member in archive.infolist():
            with archive.open(member) as stream:
                xml = stream.read(member.file_size + 1)  # An understated size fails its checksum here.
            if member.filename == "content.xml":
                _check_ods_extent(xml, source)
            elif "worksheets/" in member.filename:
                _check_xlsx_extent(xml, source)
        return archive.namelist()


def _check_xlsx_extent(xml: bytes, source: str) -> None:
    """Raise `InputError` if the filled cells of an xlsx sheet spread beyond the limits."""
    last_row = 0
    last_letters = b""
    for cell in _FILLED_CELL.finditer(xml):
        letters = cell[1]
        last_row = max(last_row, int(cell[2]))
        if (len(letters), letters) > (len(last_letters), last_letters):
            last_letters = letters
    columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(last_letters[::-1]))
    check_shape(source, last_row, columns)


def _check_ods_extent(xml: bytes, source: str) -> None:
    """Raise `InputError` if the filled cells of an ods sheet spread beyond the limits."""
    row = widest = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == f"{_ODS}table":
            row = widest = 0
        elif element.tag == f"{_ODS}table-row":
            row += int(element.get(f"{_ODS}number-rows-repeated", 1))
            column = 0
            for cell in element:
                column += int(cell.get(f"{_ODS}number-columns-repeated", 1))
                if any(key.endswith("value-type") for key in cell.attrib):
                    widest = max(widest, column)
                    check_shape(source, row, widest)
            element.clear()
