"""Columns by whose values a study's scores are grouped, such as the mode of failure."""

from collections.abc import Sequence

import numpy as np

from cmw_ml.quantities import GROUP
from cmw_ml.tables.raw import RawTable
from cmw_ml.tables.row_filter import find_column
from cmw_ml.tables.table import Column, Table
from cmw_ml.walls.categories import category_key

BLANK = "(blank)"


def read_groups(raw: RawTable, names: Sequence[str]) -> dict[str, Column]:
    """Return each named column as text, under its name with the prefix `GROUP`.

    Values that differ only in case or spacing are one group, with the first spelling.
    """
    groups = {}
    for name in names:
        position = find_column(raw, name)
        raw.table.used_headers.add(raw.headers[position])
        spellings: dict[str, str] = {}
        texts = [spellings.setdefault(category_key(text), text) or BLANK for text in raw.texts(position)]
        no_faults = np.zeros(len(texts), dtype=bool)
        groups[GROUP + name] = Column(
            raw.headers[position], np.array(texts, dtype=object), no_faults, position=position
        )
    return groups


def add_groups(table: Table, groups: dict[str, Column]) -> None:
    """Add the groups to a table that has been read. One that is also a label or an input takes that column's text."""
    for name, group in groups.items():
        for column in table.columns.values():
            if column.position == group.position and column.values.dtype == object:
                group.values = np.where(column.values == "", BLANK, column.values).astype(object)
        table.columns[name] = group
