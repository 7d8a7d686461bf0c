"""A table as a page shows it: headings with units, and rounded cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cmw_ml.messages.labels import LABELS
from cmw_ml.messages.language import tr
from cmw_ml.reporting.columns import describe, printable, rounded
from cmw_ml.reporting.house.words import ratio_text, word


@dataclass(frozen=True)
class ShownColumn:
    """One column. `kind` is its class in the style sheet: number, word, name, text, workings or mark."""

    label: str
    cells: Sequence[str]
    kind: str = "number"
    unit: str = ""


@dataclass(frozen=True)
class ShownTable:
    """`flagged` holds the positions of the rows that stand out."""

    fields: Sequence[ShownColumn]
    flagged: frozenset[int] = frozenset()

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(field.cells for field in self.fields), strict=True))


def shown_table(*fields: ShownColumn, flagged: Iterable[Any] = ()) -> ShownTable:
    """Columns that are blank throughout are left out. `flagged` has a truth for each row."""
    chosen = frozenset(at for at, flag in enumerate(flagged) if flag)
    return ShownTable([field for field in fields if any(field.cells)], chosen)


def numbers(values: pd.Series, units: str = "si", label: str = "") -> ShownColumn:
    """The series' name gives the unit, and the label unless one is given."""
    column = describe(str(values.name), units)
    return ShownColumn(label or column.label, rounded(values.astype(float) * column.factor), unit=column.unit)


def ratios(values: pd.Series, label: str = "") -> ShownColumn:
    return ShownColumn(_label(values, label), [ratio_text(value) for value in values])


def words(values: pd.Series, label: str = "") -> ShownColumn:
    """The program's own identifiers, translated."""
    return ShownColumn(_label(values, label), [word(value) for value in values], "word")


def texts(values: pd.Series, label: str = "", kind: str = "text") -> ShownColumn:
    """Text that stays as it is."""
    return ShownColumn(
        _label(values, label), ["" if pd.isna(value) else printable(str(value)) for value in values], kind
    )


def wall_keys(table: pd.DataFrame) -> tuple[ShownColumn, ...]:
    return (
        texts(table["specimen"], tr("Wall"), "name"),
        numbers(table["storey"]),
        texts(table["direction"], tr("Along"), "word"),
    )


def _label(values: pd.Series, label: str) -> str:
    return label or tr(LABELS[str(values.name)])
