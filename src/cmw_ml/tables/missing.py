"""Cells that stand for a missing value: marks such as n.r., codes such as −999, and text that is no number."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cmw_ml.errors import Fix
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.tables.columns import cell_text
from cmw_ml.tables.grid import is_blank
from cmw_ml.tables.headers import is_named
from cmw_ml.tables.numbers import MISSING, is_number, readings
from cmw_ml.tables.raw import RawTable, without_numbers
from cmw_ml.tables.table import Column, Omission, Table

#: What compilers write where a publication reports nothing.
MARKS = MISSING | {
    *("?", "??", "/", "\\", "n.r.", "n.r", "n/r", "nr", "n.a", "n.d", "s.d.", "s/i", "s.i.", "null"),
    *("not reported", "not available", "unknown", "sin dato", "sin datos", "no reportado"),
}
_CODE = re.compile(r"-?9{2,}(\.9+)?")
_SHORTEST_POSITIVE_CODE = 999
_FAR_ABOVE = 1.5  # Times the largest of the other values.


def is_mark(cell: Any) -> bool:
    """Return whether a cell in a column of numbers stands for a missing value."""
    return isinstance(cell, str) and cell.strip().casefold() in MARKS


def is_mark_among_names(text: str) -> bool:
    """Return whether a cell in a column of names or categories is missing. Letters alone, such as NA, are a name.

    >>> [is_mark_among_names(text) for text in ("NA", "NR", "n/a", "n.r.", "NaN")]
    [False, False, True, True, True]
    """
    return text in ("nan", "NaN") or (is_mark(text) and not text.replace(" ", "").isalpha())


def is_unreadable(cell: Any) -> bool:
    """Return whether a cell is neither a number nor missing."""
    return isinstance(cell, bool) or not (is_blank(cell) or is_mark(cell) or is_number(cell))


def same_value(cell: Any, text: str) -> bool:
    """Return whether a cell holds what someone typed in an option, as text or as a number.

    >>> same_value(-999.0, "-999"), same_value("1,0", "1"), same_value(" Shear", "shear"), same_value(10.0, "1")
    (True, True, True, False)
    """
    written = cell_text(cell)
    if written.casefold().split() == text.casefold().split():
        return True
    return _numbers(written) & _numbers(text) != set()


def _numbers(text: str) -> set[float]:
    """Return the number that a text is. Of the two readings of 1.000, the one with decimals is taken."""
    return {min(readings(text).values(), key=abs)} if readings(text) else set()


def marks_for(header: str, name: str, missing: Sequence[str]) -> list[str]:
    """Return the user's marks that hold in one column. A mark written HEADER=MARK holds in that column alone.

    >>> marks_for("fm [MPa]", "f_m", ["-999", "fm=0", "H=1"])
    ['-999', '0']
    """
    marks = []
    for entry in missing:
        column, _, mark = entry.rpartition("=")
        if not column or column.strip() == name or is_named(header, column):
            marks.append(mark.strip())
    return marks


def blank_marks(raw: RawTable, position: int, own_marks: Sequence[str], holds_numbers: bool) -> None:
    """Blank the cells of one column that stand for a missing value, and list them."""
    cells = raw.cells[position]
    distinct = set(cells) - {None, ""}
    marks = {cell for cell in distinct if any(same_value(cell, mark) for mark in own_marks)} if own_marks else set()
    usual = is_mark if holds_numbers else is_mark_among_names
    marks |= {cell for cell in distinct if isinstance(cell, str) and not cell[-1].isdigit() and usual(cell)}
    marks = {cell for cell in marks if not is_blank(cell) and cell != "NaN"}  # That is how programs write a blank.
    if not marks:
        return
    places = [at for at, cell in enumerate(cells) if cell in marks]
    raw.table.log.remarks.append(
        tr(
            "Column {column}: {marks} is taken as a missing value in {rows}.",
            column=quoted(raw.headers[position]),
            marks=listing(sorted(quoted(cell_text(cell).strip()) for cell in marks), most=8, last="or"),
            rows=raw.table.where(places),
        )
    )
    for at in places:
        cells[at] = None


def blank_unreadable(raw: RawTable, position: int) -> None:
    """Blank the cells of one column that are no numbers, and list them."""
    cells = raw.cells[position]
    header = raw.headers[position]
    places = [at for at, cell in enumerate(cells) if is_unreadable(cell)]
    if not places:
        return
    raw.table.log.warnings.append(
        tr(
            "Column {column}: cells that are not numbers, such as {cell}, are taken as missing in {rows}.",
            column=quoted(header),
            cell=quoted(cells[places[0]]),
            rows=raw.table.where(places),
        )
    )
    for at in places:
        note = tr("{cell} is not a number, and is taken as missing.", cell=quoted(cells[at]))
        raw.table.omissions.append(Omission("unreadable", int(raw.table.rows[at]), header, note))
        cells[at] = None


def drop_rows_of_notes(raw: RawTable, numeric: Sequence[int]) -> None:
    """Leave out each row that has text, and no number, in the `numeric` columns."""
    columns = [raw.cells[position] for position in numeric]
    if not columns:
        return
    has_text = np.array([any(map(is_unreadable, row)) for row in zip(*columns, strict=True)])
    is_note = has_text & without_numbers(columns)
    if is_note.any() and not is_note.all():
        raw.table.log.warnings.append(tr("Left out, with text and no number: {rows}.", rows=raw.table.where(is_note)))
        raw.table.leave_out(is_note, "", tr("The row has text and no number."))
        raw.keep_rows(~is_note)


def check_codes(table: Table, column: Column) -> None:
    """Refuse a code such as −999 where it cannot be a value. Warn of any other code that stands far apart.

    It cannot be one among positive values, nor far beyond all the loads of a negative direction.
    """
    written = column.values / column.factor
    candidates = np.unique(written[(written <= -99) | (written >= _SHORTEST_POSITIVE_CODE)])
    codes = [f"{value:.12g}" for value in candidates if _CODE.fullmatch(f"{value:.12g}")]
    is_any_code = np.isin(written.round(6), [float(code) for code in codes])
    others = written[~is_any_code & ~np.isnan(written)]
    for code in codes:
        is_code = written.round(6) == float(code)
        is_far = len(others) > 0 and abs(float(code)) > _FAR_ABOVE * np.abs(others).max()
        if float(code) < 0 and ((others >= 0).all() or (is_far and (others <= 0).all())):
            table.log.problems.append(_code_message(table, column, is_code, code))
            table.fixes.append(Fix("missing", [code], column.header))
            column.faulty |= is_code
            column.values = np.where(is_code, np.nan, column.values)
        elif is_far:
            table.log.warnings.append(_code_message(table, column, is_code, code))


def _code_message(table: Table, column: Column, is_code: NDArray[np.bool_], code: str) -> Message:
    sentence = tr(
        "{code} looks like a code for a missing value. If it is one, [[give --missing {code} (data.missing in "
        "params.yaml)|name it as a mark for missing values]].",
        code=code,
    )
    text = tr(
        "column {column}, {rows}: {sentence}",
        column=quoted(column.header),
        rows=table.where(is_code),
        sentence=sentence,
    )
    rows = table.rows[is_code].tolist()
    return Message(text, table.sheet, rows[0], column.header, rows, sentence)
