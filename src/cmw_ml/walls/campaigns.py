"""The campaign of each wall: carried down as compilers write it, and given one spelling."""

import unicodedata

import numpy as np

from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import count, quoted
from cmw_ml.tables.headers import key
from cmw_ml.tables.missing import is_mark, is_mark_among_names
from cmw_ml.tables.raw import RawTable
from cmw_ml.tables.table import Table

_DITTO_SIGNS = ('"', "''", "”", "“", "〃", "„", "»", '-"-', "-//-", "-II-")
_DITTO_WORDS = ("ibid", "ibidem", "ib", "idem", "id", "ditto", "op cit", "loc cit", "same as above", "as above")
#: These mean "as above" for a source, and may be real categories in another column.
_SAME_SOURCE = ("same", "do", "mismo", "el mismo", "igual", "mesmo", "o mesmo")


def campaign_key(name: str) -> str:
    """Return a name without its case, spaces and accents."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if not letter.isspace() and not unicodedata.combining(letter))


def is_ditto(text: str, is_source: bool) -> bool:
    """Return whether a cell means "as in the row above".

    >>> [is_ditto(text, is_source=True) for text in ("Ibid.", "op. cit.", '"', "same", "Ibidapo 2010", "ID")]
    [True, True, True, True, False, False]
    """
    if text in _DITTO_SIGNS:
        return True
    is_initials = len(text) == 2 and text.isupper()
    words = (*_DITTO_WORDS, *_SAME_SOURCE) if is_source else _DITTO_WORDS
    return not is_initials and key(text) in map(key, words)


def carry_ditto_down(raw: RawTable, position: int, is_source: bool) -> None:
    """Replace each "ibid." or ditto mark in a column by the last name above it, and say so once."""
    texts = raw.texts(position)
    marks = {text for text in set(texts) if is_ditto(text, is_source)}
    if not marks:
        return
    header = raw.headers[position]
    above = None
    carried = []
    for at, text in enumerate(texts):
        if text not in marks:
            if text:
                above = raw.cells[position][at]
        elif above is not None:
            raw.cells[position][at] = above
            carried.append(at)
        else:
            sentence = tr("{text} has no name above it. Write the name in full.", text=quoted(text))
            raw.table.log.problems.append(raw.table.at_cell(int(raw.table.rows[at]), header, sentence))
    if carried:
        raw.table.log.remarks.append(
            tr(
                "Column {column}: {text} means the name above it, which is carried down to {rows}.",
                column=quoted(header),
                text=quoted(texts[carried[0]]),
                rows=count(len(carried), "row"),
            )
        )


def carry_campaigns_down(raw: RawTable) -> None:
    """Fill in the campaign where a compiler names it on the first row of its group alone, or writes "ibid.".

    Where the names are mostly repeated on every row, an empty cell is a missing value, and stays one.
    """
    position = raw.position_of("campaign")
    if position is None:
        return
    carry_ditto_down(raw, position, is_source=True)
    texts = raw.texts(position)
    names = np.array(["" if is_mark_among_names(text) else campaign_key(text) for text in texts], dtype=object)
    is_empty = np.array(texts, dtype=object) == ""
    before_an_empty_cell = np.flatnonzero(is_empty[1:] & (names[:-1] != ""))
    if not names[0] or not len(before_an_empty_cell):
        return
    is_repeated = (before_an_empty_cell > 0) & (names[before_an_empty_cell] == names[before_an_empty_cell - 1])
    if is_repeated.mean() > 0.5:
        return
    last_named = np.maximum.accumulate(np.where(is_empty, 0, np.arange(len(names))))
    raw.cells[position] = [raw.cells[position][at] for at in last_named]
    is_carried = is_empty & (names[last_named] != "")
    raw.table.log.remarks.append(
        tr(
            "Column {column} names a campaign on the first row of its group alone. The name is carried down to {rows}.",
            column=quoted(raw.headers[position]),
            rows=count(int(is_carried.sum()), "row"),
        )
    )


def settle_campaigns(table: Table) -> None:
    """Give every campaign one spelling. A column with no name in it is dropped."""
    column = table.columns["campaign"]
    first_spelling: dict[str, str] = {}
    settled = {}
    for text in dict.fromkeys(column.values):
        if not text or is_mark_among_names(text):
            settled[text] = ""
            continue
        settled[text] = first_spelling.setdefault(campaign_key(text), text)
        if is_mark(text):
            table.log.remarks.append(
                tr("Campaign {text} is read as a name. If it means unknown, blank it.", text=quoted(text))
            )
        if settled[text] != text:
            table.log.notes.append(
                tr("Campaign {text} is the same as {spelling}.", text=quoted(text), spelling=quoted(settled[text]))
            )
    column.values = np.array([settled[text] for text in column.values], dtype=object)
    if not first_spelling:
        del table.columns["campaign"]
