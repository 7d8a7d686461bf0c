"""Record which cells were derived, so that they are updated when the user edits their parts.

Each wall has a stamp, such as "a_t=450000 h_over_l=0.8 column_depth": the derived values, and then the optional
columns that went into them. A cell that still holds its stamped value counts as derived; a changed one, as given.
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
ESTIMATE = "estimated_tau_m0"  # It has its own name in a stamp, since it follows f_m and not f_v0.
_OPTIONAL_PARTS = ("column_depth", "column_count", "a_t")
_AS_SAVED = 1e-6  # A spreadsheet saves CSV with fewer digits than we wrote.


def write_stamps(columns: Mapping[str, Floats], derived: Mapping[str, Mask], walls: int) -> list[str]:
    """Return a stamp for each wall. `derived` marks the cells of each column that were derived."""
    words: list[list[str]] = [[] for _ in range(walls)]
    for name, cells in derived.items():
        for at in np.flatnonzero(cells):
            value = columns[_column_of(name)][at]
            words[at].append(f"{name}={value:.9g}")
    for name in _OPTIONAL_PARTS:
        if name not in columns:
            continue
        is_derived = derived.get(name, np.zeros(walls, dtype=bool))
        is_given = ~np.isnan(columns[name]) & ~is_derived
        for at in np.flatnonzero(is_given):
            if words[at]:
                words[at].append(name)
    return [" ".join(wall) for wall in words]


def attach_stamps(walls: pd.DataFrame, stamps: Sequence[str]) -> None:
    """Store the stamps in the frame's `attrs`, each with its wall's index and name.

    They are kept as one string, because pandas makes a deep copy of `attrs` at every step.
    """
    if any(stamps):
        records = list(zip(map(str, walls.index), _names(walls), stamps, strict=True))
        walls.attrs[STAMPS] = json.dumps(records)


def stamps_of(walls: pd.DataFrame) -> list[str]:
    """Return each wall's stamp. It is found by name or else by index, so rows may be sorted or selected."""
    if STAMPS in walls:
        return [stamp if isinstance(stamp, str) else "" for stamp in walls[STAMPS]]
    by_name: dict[str, dict[str, str]] = defaultdict(dict)
    by_index = {}
    for index, name, stamp in json.loads(walls.attrs.get(STAMPS, "[]")):
        by_name[name][index] = stamp
        by_index[index] = stamp
    stamps: list[str] = []
    for index, name in zip(map(str, walls.index), _names(walls), strict=True):
        candidates = by_name.get(str(name), by_index)
        if len(candidates) == 1:
            stamps.extend(candidates.values())
        else:
            stamps.append(candidates.get(index, ""))
    return stamps


def derive_again(columns: Mapping[str, Floats], stamps: Sequence[str]) -> dict[str, Floats]:
    """Return each stamped quantity, derived from the current parts. A cell that no longer counts as derived is NaN."""
    current = defaultdict(lambda: np.full(len(stamps), np.nan), columns)
    again = {}
    stamped = _stamped_values(stamps, columns)
    names = [name for name in stamped if _column_of(name) in RECIPES]
    names.sort(key=lambda name: name != "a_t")  # At comes first, since the ratios follow the new At.
    for name in names:
        column = _column_of(name)
        derived = from_parts(current, len(stamps))
        derived["tau_m0"] = current["f_v0"] / TRIPLET_OVER_DIAGONAL
        derived[ESTIMATE] = estimate_from_f_m(current["f_m"])
        is_unedited = np.isclose(current[column], stamped[name], rtol=_AS_SAVED, atol=0)
        to_update = is_unedited & ~np.isnan(derived[name])
        if to_update.any():
            again[name] = np.where(to_update, derived[name], np.nan)
            current[column] = np.where(to_update, derived[name], current[column])
    return again


def changed_columns(columns: Mapping[str, Floats], stamps: Sequence[str]) -> dict[str, Floats]:
    """Return the new values of each derived column that an edit of its parts has outdated."""
    changed: dict[str, Floats] = {}
    with np.errstate(divide="ignore", invalid="ignore"):  # An impossible part is refused by the caller.
        again = derive_again(columns, stamps)
    for name, values in again.items():
        column = _column_of(name)
        old = changed.get(column, columns[column])
        outdated = ~np.isnan(values) & ~np.isclose(values, old, rtol=1e-9, atol=0)
        if outdated.any():
            changed[column] = np.where(outdated, values, old)
    return changed


def unchanged_cells(columns: Mapping[str, Floats], stamps: Sequence[str], need_parts: bool) -> dict[str, Mask]:
    """Return, for each stamped quantity, the cells that still hold their stamped value.

    With `need_parts`, a ratio counts only where the table still has its parts.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        again = derive_again(columns, stamps)
    cells = {}
    for name, values in _stamped_values(stamps, columns).items():
        column = _column_of(name)
        if need_parts and column in RECIPES:
            cells[name] = ~np.isnan(again.get(name, np.full(len(stamps), np.nan)))
        elif column in columns:
            cells[name] = np.isclose(columns[column], values, rtol=_AS_SAVED, atol=0)
    return cells


def _names(walls: pd.DataFrame) -> Iterable[str]:
    return walls.get("specimen", [""] * len(walls))


def _column_of(name: str) -> str:
    return "tau_m0" if name == ESTIMATE else name


def _stamped_values(stamps: Sequence[str], columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """Return the values in the stamps, by quantity, except those derived from an optional column that is now gone.

    Leaving a column out is no edit of the wall, so what rested on such a column is not derived again.
    """
    stamped: dict[str, Floats] = defaultdict(lambda: np.full(len(stamps), np.nan))
    for at, stamp in enumerate(stamps):
        words = stamp.split()
        lost = {word for word in words if word in _OPTIONAL_PARTS and word not in columns}
        for word in words:
            name, _, value = word.partition("=")
            _, parts = RECIPES.get(_column_of(name), ("", ()))
            if value and lost.isdisjoint(parts):
                with suppress(ValueError):  # A damaged stamp leaves its cell as a given one.
                    stamped[name][at] = float(value)
    return stamped
