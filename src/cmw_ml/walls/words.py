"""Inputs that are words, such as the kind of unit."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from cmw_ml.language import tr
from cmw_ml.phrases import listing, quoted
from cmw_ml.tables.formats import NO_RESULT
from cmw_ml.tables.headers import split_unit
from cmw_ml.tables.numbers import is_error, is_missing, is_number
from cmw_ml.tables.table import Table
from cmw_ml.walls.labels import campaign_key

WORDS = "words"  # In a unit's place in the column mapping, it says that numbers such as 1, 2 and 3 are codes.
MOST_KINDS = 40


def declared_words(columns: Mapping[str, str]) -> list[str]:
    """
    >>> declared_words({"Unit type": "unit [words]", "Alto": "height [m]"})
    ['unit']
    """
    return [name for name, unit in map(split_unit, columns.values()) if unit.strip().casefold() == WORDS]


def holds_words(cells: np.ndarray) -> bool:
    """A column of numbers with a few slips of typing is still one of numbers."""
    filled = [cell for cell in cells if not is_missing(cell) and not is_error(cell) and cell != NO_RESULT]
    return 2 * sum(map(is_number, filled)) < len(filled)


def settle_words(table: Table, name: str, found: bool) -> None:
    """Give each kind one spelling. Where the reader `found` that they are words, it says so and checks it."""
    column = table.columns[name]
    table.log.problems += table.describe(name, column.values == NO_RESULT, lambda at: f"{NO_RESULT}.")
    first: dict[str, str] = {}
    column.values = np.array(
        [
            "" if is_missing(text) or is_error(text) else first.setdefault(campaign_key(text), " ".join(text.split()))
            for text in column.values
        ],
        dtype=object,
    )
    if not found:
        return
    kinds, header = Counter(filter(None, column.values)), quoted(column.header)
    shown = listing((f"{quoted(word, most=30)} ({walls})" for word, walls in kinds.most_common()), most=12)
    if len(kinds) > MOST_KINDS or (len(kinds) > 5 and 2 * len(kinds) > kinds.total()):
        text = tr(
            "column {column} holds {number} different words, which are too many to learn from: {kinds}. Group them "
            "into a few kinds. If they are numbers, write each number alone.",
            column=header,
            number=len(kinds),
            kinds=shown,
        )
        table.log.problems.append(table.at_column(column.header, text))
    elif any(word[0].isdigit() for word in kinds):
        text = tr(
            "Column {column} has numbers among its words, and all are read as words: {kinds}.",
            column=header,
            kinds=shown,
        )
        table.log.warnings.append(text)
    else:
        table.log.remarks.append(tr("Column {column} is read as words: {kinds}.", column=header, kinds=shown))
