"""Remembering which cells we worked out, so that they follow an edit of their parts.

Each wall has a mark, such as "a_t=450000 h_over_l=0.8 column_depth": what was worked out, and then the optional
columns that went into it. A cell that still holds its marked value is ours; one that was changed is the user's.
A DataFrame carries the marks in `attrs`, and a file in the column `MARKS`.
"""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from cmw_ml.formulas.section import RECIPES, TRIPLET_OVER_DIAGONAL, estimate_from_f_m, from_parts
from cmw_ml.quantities import Floats, Mask

MARKS = "derived_by_cmw_ml"
ESTIMATE = "estimated_tau_m0"  # Its own word in a mark, since it follows f_m and not f_v0.
_OPTIONAL_PARTS = ("column_depth", "column_count", "a_t")
_AS_SAVED = 1e-6  # A spreadsheet saves CSV with fewer digits than we wrote.


def write_marks(columns: Mapping[str, Floats], derived: Mapping[str, Mask], walls: int) -> list[str]:
    """A mark for each wall, from the cells of each column that were worked out."""
    words: list[list[str]] = [[] for _ in range(walls)]
    for name, cells in derived.items():
        for at in np.flatnonzero(cells):
            words[at].append(f"{name}={columns[_column_of(name)][at]:.9g}")
    for name in _OPTIONAL_PARTS:
        if name in columns:
            for at in np.flatnonzero(~np.isnan(columns[name]) & ~derived.get(name, np.zeros(walls, dtype=bool))):
                words[at] += [name] if words[at] else []
    return [" ".join(wall) for wall in words]


def attach_marks(walls: pd.DataFrame, marks: Sequence[str]) -> None:
    """They are kept as one string, because pandas copies `attrs` in depth at every step."""
    if any(marks):
        walls.attrs[MARKS] = json.dumps(list(zip(map(str, walls.index), walls["specimen"], marks, strict=True)))


def marks_of(walls: pd.DataFrame) -> list[str]:
    """Each wall's mark, found by its name or else its index, so that sorting and selecting rows do no harm."""
    if MARKS in walls:
        return [mark if isinstance(mark, str) else "" for mark in walls[MARKS]]
    by_name: dict[str, dict[str, str]] = defaultdict(dict)
    by_index = {}
    for index, name, mark in json.loads(walls.attrs.get(MARKS, "[]")):
        by_name[name][index] = by_index[index] = mark
    marks = []
    for index, name in zip(map(str, walls.index), walls.get("specimen", [""] * len(walls)), strict=True):
        namesakes = by_name.get(str(name), by_index)
        marks.append(next(iter(namesakes.values())) if len(namesakes) == 1 else namesakes.get(index, ""))
    return marks


def derive_again(columns: Mapping[str, Floats], marks: Sequence[str]) -> dict[str, Floats]:
    """For each word of the marks, today's value in the cells that are still ours, and NaN in the others."""
    now = defaultdict(lambda: np.full(len(marks), np.nan), columns)
    again = {}
    marked = _marked_values(marks, columns)
    for name in sorted(marked, key=lambda name: name != "a_t"):  # The ratios follow the new At.
        column = _column_of(name)
        recipes = from_parts(now, len(marks))
        recipes |= {"tau_m0": now["f_v0"] / TRIPLET_OVER_DIAGONAL, ESTIMATE: estimate_from_f_m(now["f_m"])}
        ours = np.isclose(now[column], marked[name], rtol=_AS_SAVED, atol=0) & ~np.isnan(recipes[name])
        if ours.any():
            again[name] = np.where(ours, recipes[name], np.nan)
            now[column] = np.where(ours, recipes[name], now[column])
    return again


def changed_columns(columns: Mapping[str, Floats], marks: Sequence[str]) -> dict[str, Floats]:
    """The derived columns that an edit has outdated, as they should now be."""
    changed: dict[str, Floats] = {}
    with np.errstate(divide="ignore", invalid="ignore"):  # An impossible part is refused by the caller.
        again = derive_again(columns, marks)
    for name, values in again.items():
        old = changed.get(column := _column_of(name), columns[column])
        if (outdated := ~np.isnan(values) & ~np.isclose(values, old, rtol=1e-9, atol=0)).any():
            changed[column] = np.where(outdated, values, old)
    return changed


def _column_of(name: str) -> str:
    return "tau_m0" if name == ESTIMATE else name


def _marked_values(marks: Sequence[str], columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """Leaving a column out is no edit of the wall, so what rested on such a column is not worked out again."""
    marked: dict[str, Floats] = defaultdict(lambda: np.full(len(marks), np.nan))
    for at, mark in enumerate(marks):
        words = mark.split()
        lost = {word for word in words if word in _OPTIONAL_PARTS and word not in columns}
        for name, _, value in (word.partition("=") for word in words):
            if value and _column_of(name) in RECIPES and lost.isdisjoint(RECIPES[_column_of(name)][1]):
                with suppress(ValueError):  # A damaged mark leaves its cell as a given one.
                    marked[name][at] = float(value)
    return marked
