"""Remembering which cells we worked out, so that they follow an edit of their parts.

Each wall has a stamp, such as "a_t=450000 h_over_l=0.8 column_depth": what was worked out, and then the optional
columns that went into it. A cell that still holds its stamped value is ours; one that was changed is the user's.
A DataFrame carries the stamps in `attrs`, and a file in the column `STAMPS`.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from cmw_ml.formulas.section import RECIPES, TRIPLET_OVER_DIAGONAL, estimate_from_f_m, from_parts
from cmw_ml.quantities import Floats, Mask

STAMPS = "derived_by_cmw_ml"
ESTIMATE = "estimated_tau_m0"  # Its own word in a stamp, since it follows f_m and not f_v0.
_OPTIONAL_PARTS = ("column_depth", "column_count", "a_t")
_AS_SAVED = 1e-6  # A spreadsheet saves CSV with fewer digits than we wrote.


def write_stamps(columns: Mapping[str, Floats], derived: Mapping[str, Mask], walls: int) -> list[str]:
    """A stamp for each wall, from the cells of each column that were worked out."""
    words: list[list[str]] = [[] for _ in range(walls)]
    for name, cells in derived.items():
        for at in np.flatnonzero(cells):
            words[at].append(f"{name}={columns[_column_of(name)][at]:.9g}")
    for name in _OPTIONAL_PARTS:
        if name in columns:
            for at in np.flatnonzero(~np.isnan(columns[name]) & ~derived.get(name, np.zeros(walls, dtype=bool))):
                words[at] += [name] if words[at] else []
    return [" ".join(wall) for wall in words]


def attach_stamps(walls: pd.DataFrame, stamps: Sequence[str]) -> None:
    """They are kept as one string, because pandas copies `attrs` in depth at every step."""
    if any(stamps):
        walls.attrs[STAMPS] = json.dumps(list(zip(map(str, walls.index), _names(walls), stamps, strict=True)))


def stamps_of(walls: pd.DataFrame) -> list[str]:
    """Each wall's stamp, found by its name or else its index, so that sorting and selecting rows do no harm."""
    if STAMPS in walls:
        return [stamp if isinstance(stamp, str) else "" for stamp in walls[STAMPS]]
    by_name: dict[str, dict[str, str]] = defaultdict(dict)
    by_index = {}
    for index, name, stamp in json.loads(walls.attrs.get(STAMPS, "[]")):
        by_name[name][index] = by_index[index] = stamp
    stamps = []
    for index, name in zip(map(str, walls.index), _names(walls), strict=True):
        namesakes = by_name.get(str(name), by_index)
        stamps.append(next(iter(namesakes.values())) if len(namesakes) == 1 else namesakes.get(index, ""))
    return stamps


def derive_again(columns: Mapping[str, Floats], stamps: Sequence[str]) -> dict[str, Floats]:
    """For each word of the stamps, today's value in the cells that are still ours, and NaN in the others."""
    now = defaultdict(lambda: np.full(len(stamps), np.nan), columns)
    again = {}
    stamped = {name: each for name, each in _stamped_values(stamps, columns).items() if _column_of(name) in RECIPES}
    for name in sorted(stamped, key=lambda name: name != "a_t"):  # The ratios follow the new At.
        column = _column_of(name)
        recipes = from_parts(now, len(stamps))
        recipes |= {"tau_m0": now["f_v0"] / TRIPLET_OVER_DIAGONAL, ESTIMATE: estimate_from_f_m(now["f_m"])}
        ours = np.isclose(now[column], stamped[name], rtol=_AS_SAVED, atol=0) & ~np.isnan(recipes[name])
        if ours.any():
            again[name] = np.where(ours, recipes[name], np.nan)
            now[column] = np.where(ours, recipes[name], now[column])
    return again


def changed_columns(columns: Mapping[str, Floats], stamps: Sequence[str]) -> dict[str, Floats]:
    """The derived columns that an edit has outdated, as they should now be."""
    changed: dict[str, Floats] = {}
    with np.errstate(divide="ignore", invalid="ignore"):  # An impossible part is refused by the caller.
        again = derive_again(columns, stamps)
    for name, values in again.items():
        old = changed.get(column := _column_of(name), columns[column])
        if (outdated := ~np.isnan(values) & ~np.isclose(values, old, rtol=1e-9, atol=0)).any():
            changed[column] = np.where(outdated, values, old)
    return changed


def unchanged_cells(columns: Mapping[str, Floats], stamps: Sequence[str], need_parts: bool) -> dict[str, Mask]:
    """For each word of the stamps, the cells that are still ours. With `need_parts`, a ratio must have its parts."""
    with np.errstate(divide="ignore", invalid="ignore"):
        again = derive_again(columns, stamps)
    cells = {}
    for name, values in _stamped_values(stamps, columns).items():
        if need_parts and _column_of(name) in RECIPES:
            cells[name] = ~np.isnan(again.get(name, np.full(len(stamps), np.nan)))
        elif _column_of(name) in columns:
            cells[name] = np.isclose(columns[_column_of(name)], values, rtol=_AS_SAVED, atol=0)
    return cells


def _names(walls: pd.DataFrame) -> Iterable[str]:
    return walls.get("specimen", [""] * len(walls))


def _column_of(name: str) -> str:
    return "tau_m0" if name == ESTIMATE else name


def _stamped_values(stamps: Sequence[str], columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """Leaving a column out is no edit of the wall, so what rested on such a column is not worked out again."""
    stamped: dict[str, Floats] = defaultdict(lambda: np.full(len(stamps), np.nan))
    for at, stamp in enumerate(stamps):
        words = stamp.split()
        lost = {word for word in words if word in _OPTIONAL_PARTS and word not in columns}
        for name, _, value in (word.partition("=") for word in words):
            if value and lost.isdisjoint(RECIPES.get(_column_of(name), ("", ()))[1]):
                with suppress(ValueError):  # A damaged stamp leaves its cell as a given one.
                    stamped[name][at] = float(value)
    return stamped
