"""How a result prints: briefly at a prompt, and as its table in a notebook."""

from dataclasses import fields
from html import escape
from typing import Any

import numpy as np
import pandas as pd

_MOST_ROWS = 20


class Brief:
    """For a dataclass with `repr=False`. It shows its `table` if it has one, and otherwise its fields in short."""

    def __repr__(self: Any) -> str:
        if (table := getattr(self, "table", None)) is None:
            shown = ", ".join(f"{field.name}={_short(getattr(self, field.name))}" for field in fields(self))
            return f"{type(self).__name__}({shown})"
        text = table.to_string(
            index=False, max_rows=_MOST_ROWS, max_cols=8, max_colwidth=24, float_format="{:.4g}".format
        )
        return "\n".join([text, *self._remarks()])

    def _repr_html_(self: Any) -> str | None:
        table = getattr(self, "table", None)
        return None if table is None else as_html(table, self._remarks())

    def _remarks(self: Any) -> list[str]:
        """What must be read with its numbers."""
        return [*filter(None, [getattr(self, "basis", "")]), *getattr(self, "cautions", ())]


def as_html(table: pd.DataFrame, remarks: list[str]) -> str:
    html = table.to_html(index=False, max_rows=_MOST_ROWS, na_rep="", float_format="{:.4g}".format)
    return html + "".join(f"<p>{escape(remark)}</p>" for remark in remarks)


def _short(value: object) -> str:
    if isinstance(value, np.ndarray | pd.DataFrame):
        return f"<{' × '.join(map(str, value.shape))} values>"
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, tuple) and all(isinstance(each, float) for each in value):
        return f"({', '.join(map(_short, value))})"
    return text if len(text := repr(value)) <= 60 else f"<{type(value).__name__}>"
