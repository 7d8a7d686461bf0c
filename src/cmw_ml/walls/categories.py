"""Categorical inputs, such as the kind of unit: telling them from numbers, and giving each category one spelling."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.tables.grid import NO_RESULT, is_blank
from cmw_ml.tables.headers import split_unit
from cmw_ml.tables.missing import is_mark, is_mark_among_names, is_unreadable, marks_for, same_value
from cmw_ml.tables.numbers import is_error
from cmw_ml.tables.raw import RawTable
from cmw_ml.tables.table import Table
from cmw_ml.walls.campaigns import campaign_key

#: In a unit's place in the column mapping, each says that numbers such as 1, 2 and 3 are codes of categories.
CATEGORICAL = ("words", "categories", "category", "categorical")
MOST_CATEGORIES = 40
_FEW_CATEGORIES = 5
_WHOLE_NUMBER = re.compile(r"(-?\d+)[.,]0{1,2}")


def declared_categorical(columns: Mapping[str, str]) -> list[str]:
    """Return the inputs that the column mapping declares as categorical.

    >>> declared_categorical({"Unit type": "unit [words]", "Alto": "height [m]"})
    ['unit']
    """
    names = []
    for target in columns.values():
        name, unit = split_unit(target)
        if unit.strip().casefold() in CATEGORICAL:
            names.append(name)
    return names


def holds_categories(raw: RawTable, position: int, missing: Sequence[str]) -> bool:
    """Return whether most cells of a column are words. Numbers with a few slips of typing are still numbers."""
    own_marks = marks_for(raw.headers[position], "", missing)
    cells = Counter(cell for cell in raw.cells[position] if not is_blank(cell))
    words = 0
    numbers = 0
    for cell, times in cells.items():
        is_missing = is_mark(cell) or any(same_value(cell, mark) for mark in own_marks)
        if is_missing or is_error(cell) or cell == NO_RESULT:
            continue
        if is_unreadable(cell):
            words += times
        else:
            numbers += times
    return words > numbers


def tidy_category(text: str) -> str:
    """Return a category with single spaces, and a whole number without its decimals.

    >>> [tidy_category(text) for text in ("1.0", "solid  clay", "007", "1.5")]
    ['1', 'solid clay', '007', '1.5']
    """
    whole = _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else " ".join(text.split())


def category_key(text: str) -> str:
    """Return a key that is the same for every spelling of a category."""
    return campaign_key(tidy_category(text))


def settle_categories(table: Table, name: str, announce: bool) -> None:
    """Give each category of a column one spelling. With `announce`, list the categories and check their number."""
    column = table.columns[name]
    table.log.problems += table.describe(name, column.values == NO_RESULT, lambda at: f"{NO_RESULT}.")
    first_spelling: dict[str, str] = {}
    settled = {}
    for text in dict.fromkeys(column.values):
        is_missing = not text or is_mark_among_names(text) or is_error(text)
        if is_missing:
            settled[text] = ""
        else:
            settled[text] = first_spelling.setdefault(category_key(text), tidy_category(text))
    column.values = np.array([settled[text] for text in column.values], dtype=object)
    if announce:
        _announce(table, column.header, Counter(filter(None, column.values)))


def _announce(table: Table, header: str, walls: Counter[str]) -> None:
    """Log a column's categories, and refuse too many. `walls` counts the walls in each category."""
    column = quoted(header)
    with_sizes = [f"{quoted(category, most=30)} ({size})" for category, size in walls.most_common()]
    shown = listing(with_sizes, most=12)
    mixes_numbers_and_words = len({category[0].isdigit() for category in walls}) > 1
    mostly_single = len(walls) > _FEW_CATEGORIES and 2 * len(walls) > walls.total()
    if len(walls) > MOST_CATEGORIES or mostly_single:
        text = tr(
            "column {column} holds {number} categories, which are too many to learn from: {kinds}. Group them into a "
            "few. If they are numbers, write each number alone.",
            column=column,
            number=len(walls),
            kinds=shown,
        )
        table.log.problems.append(table.at_column(header, text))
    elif mixes_numbers_and_words:
        text = tr(
            "Column {column} has numbers among words, and all are categories: {kinds}.", column=column, kinds=shown
        )
        table.log.warnings.append(text)
    else:
        table.log.remarks.append(tr("Column {column} is read as categories: {kinds}.", column=column, kinds=shown))
