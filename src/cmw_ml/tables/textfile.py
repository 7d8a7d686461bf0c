"""Delimited text files to rows of cells."""

import codecs
import csv
import io
import re
from collections.abc import Callable
from itertools import islice

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid, Row
from cmw_ml.tables.limits import check_shape
from cmw_ml.tables.numbers import is_number

DELIMITERS = ",;\t|"
_WORD = re.compile(r"[^\W\deEnNaA]")  # Not a letter of 1e3 or NaN.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes, source: str, encoding: str | None = None) -> tuple[str, str]:
    """Return the text, with every line end as LF, and the encoding that it was read in."""
    encoding = encoding or _detect_encoding(content, source)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(
            tr("Unknown encoding {encoding!r}. Examples: utf-8, cp1252, cp1251.", encoding=encoding)
        ) from None
    except UnicodeError:
        raise InputError(
            tr(
                "{source}: not text in the encoding {encoding}. Save it as CSV UTF-8[[, or give --encoding]].",
                source=source,
                encoding=encoding,
            )
        ) from None
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), encoding


def _detect_encoding(content: bytes, source: str) -> str:
    """Return the encoding that a file's byte-order mark or its bytes show."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    if start.count(0) > len(start) / 3:
        zeros_come_second = start[1::2].count(0) > start[::2].count(0)
        return "utf-16-le" if zeros_come_second else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        # Western text has no long runs of accents, and does not form UTF-8 sequences by chance.
        has_run_of_accents = re.search(rb"[\x80-\xff]{4}", content)
        has_utf8_sequence = not content.decode("utf-8", "ignore").isascii()
        if has_run_of_accents or has_utf8_sequence:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                tr(
                    "{source}, line {line}: the encoding is neither UTF-8, UTF-16 nor Windows-1252, or this is no "
                    "text file. Save it as CSV UTF-8 or xlsx[[, or give --encoding]].",
                    source=source,
                    line=line,
                )
            ) from None
        return "cp1252"
    return "utf-8"


def read_text_grid(content: bytes, source: str, encoding: str | None, score: Callable[[list[Row]], int]) -> Grid:
    """Return a text file's cells, split at the delimiter under which `score` recognises the most headers."""
    text, encoding = decode(content, source, encoding)
    check_shape(source, text.count("\n"), 1)

    def fit(delimiter: str) -> tuple[int, int, int]:
        start = _split(text[:200_000], delimiter, source, HEADER_SEARCH_ROWS)
        return score(start), _clean_numbers(start), sum(map(len, start))

    delimiter = max(DELIMITERS, key=fit)
    found, numbers, _ = fit(delimiter)
    spaced = _aligned(text[:200_000])[:HEADER_SEARCH_ROWS] if found < 2 else []
    # A wordy header has known words between its spaces too, so the numbers must bear that split out.
    spaced_found = score(spaced)
    spaced_numbers = _clean_numbers(spaced)
    better_by_headers = spaced_found > max(found, 1) and spaced_numbers >= numbers
    better_by_numbers = not found and spaced_numbers > max(numbers, 0)
    if better_by_headers or better_by_numbers:
        rows = _aligned(text)
        check_shape(source, len(rows), max(map(len, rows)))
        if spaced_found:
            _check_alignment(rows, source, score)
        return Grid(source, rows, " ", [tr("Read as {encoding} text, split at spaces.", encoding=encoding)])
    check_shape(source, 1, text.partition("\n")[0].count(delimiter))
    lines = text.count("\n") + 1
    check_shape(source, lines, text.count(delimiter) // lines + 1)
    rows = _split(text, delimiter, source)
    check_shape(source, len(rows), max(map(len, rows), default=0))
    written_lines = lines - 1 if text.endswith("\n") else lines
    if len(rows) < written_lines:
        _check_quotes(rows, delimiter, source)
    return Grid(
        source,
        rows,
        delimiter=delimiter,
        notes=[tr("Read as {encoding} text, split at {delimiter!r}.", encoding=encoding, delimiter=delimiter)],
    )


def _clean_numbers(rows: list[Row]) -> int:
    """Return the count of cells that are numbers, less that of cells in which a wrong split leaves several.

    It chooses the delimiter where the headers do not.
    """
    cells = [cell for row in rows if len(row) > 1 for cell in row]
    total = 0
    for cell in cells:
        if not re.search(r"\d", cell):
            continue
        if is_number(cell) and " " not in cell.strip():
            total += 1
        elif re.search(r"\d[\s,;|]+-?\d", cell):
            total -= 1
    return total


def _split(text: str, delimiter: str, source: str, most: int | None = None) -> list[Row]:
    """Return the rows of CSV text. With `most`, return only the first ones, and none if they are not CSV."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return list(islice(reader, most))
    except csv.Error as error:
        if most is not None:
            return []
        raise InputError(
            tr(
                "{source}, line {line_num}: not readable as CSV ({error}). Look for an unclosed quote.",
                source=source,
                line_num=reader.line_num,
                error=error,
            )
        ) from None


def _check_quotes(rows: list[Row], delimiter: str, source: str) -> None:
    """Raise `InputError` for an unclosed quote. It takes the rows after it into one cell, unnoticed."""
    separators = max(1, max(map(len, rows)) - 2)
    for number, row in enumerate(rows, start=1):
        for cell in row:
            if "\n" in cell and cell.partition("\n")[2].count(delimiter) >= separators:
                raise InputError(
                    tr(
                        '{source}, row {number}: a quote (") opens and takes in the rows below. Close it or remove it.',
                        source=source,
                        number=number,
                    )
                )


def _aligned(text: str) -> list[Row]:
    """Return the rows of a text split at spaces. A line with words is split at its wide gaps, if it has any."""
    rows = []
    for line in text.split("\n"):
        if not _WORD.search(line):
            rows.append(line.split())
            continue
        stripped = line.strip()
        has_wide_gaps = re.search(r"  |\t", stripped)
        separator = r"\s{2,}|\t" if has_wide_gaps else r"\s+(?![(\[])"
        rows.append(re.split(separator, stripped))
    return rows


def _check_alignment(rows: list[Row], source: str, score: Callable[[list[Row]], int]) -> None:
    """Raise `InputError` if a row of numbers is not as long as the header.

    Between spaces an empty cell leaves no trace, and would shift the cells after it.
    """
    scores = [score([row]) for row in rows[:HEADER_SEARCH_ROWS]]
    header = scores.index(max(scores))
    width = len(rows[header])
    for number, row in enumerate(rows[header + 1 :], start=header + 2):
        if len(row) != width and any(map(is_number, row)):
            raise InputError(
                tr(
                    "{source}, row {number}: not {width} cells, like the header. Write NaN in an empty cell.",
                    source=source,
                    number=number,
                    width=width,
                )
            )


_ACTIVE = re.compile(r"'*[=+\-@\t\r]")


def escape(text: str) -> str:
    """Return a text with an apostrophe before it, if a spreadsheet would run it as a formula.

    >>> escape("=A1"), unescape(escape("=A1")), unescape(escape("'=A1"))
    ("'=A1", '=A1', "'=A1")
    """
    return f"'{text}" if _ACTIVE.match(text) else text


def unescape(text: str) -> str:
    """Return a text without the apostrophe that `escape` adds."""
    return text[1:] if text.startswith("'") and _ACTIVE.match(text) else text
